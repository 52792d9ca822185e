"""From public data, an OpenStreetMap extract or a turbine layout to a case."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from h2siting.about import SERVERS
from h2siting.algorithms.base import FolderAlgorithm
from h2siting.case.fields import FIELD
from h2siting.case.parameters import DATA_FILES, described, field_parameters
from h2siting.case.reader import Reader
from h2siting.case.started import start_case
from h2siting.case.text import split_settings
from h2siting.case.wording import START_LABELS
from h2siting.errors import PluginError
from h2siting.language import tr

_NEAR = tr("Picks the farm on the map. Not needed with a turbine layer.")
_DOWNLOAD = tr(
    "The download asks {} for the map, the mean wind and the terrain, and so tells them where the farm is.",
    ", ".join(SERVERS),
)
_WIND = tr("A series of wind speed or power, ERA5 or NEWA NetCDF, a WAsP file, or a GeoTIFF of mean speeds.")
_TEXTS = {
    "WIND_KEYS": ("--wind-key", tr("What the file leaves open, such as unit = kW; timezone = Europe/Berlin")),
    "COUNTRY": ("--country", tr("Such as DEU. Default: the one in which the map puts the farm.")),
    "OVERPASS_URL": ("--overpass-url", tr("The address of another server for the map.")),
}
_RADIUS = tr("Takes every turbine this close. Default: the group of turbines nearest to the point.")


class StartCase(FolderAlgorithm):
    NAME = "start_case"
    TITLE = tr("Start from a map or turbines")
    HELP = tr(
        "Prepares the layers and the case for a wind farm, as the command siting init does.\nClick a point"
        " in the farm, and either tick the download or give an OpenStreetMap extract (.osm.pbf or .osm). "
        "A layer of turbines and a wind file take the place of the public ones.\nNothing is downloaded "
        "unless you tick it. {}\nThe layers are added to the project, and the H2 Siting dock opens with "
        "them. It lists what was found and assumed: confirm that before you trust a result.",
        _DOWNLOAD,
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        osm = QgsProcessingParameterFile(
            "OSM", START_LABELS["--osm"], optional=True, fileFilter="OpenStreetMap (*.pbf *.osm)"
        )
        near = QgsProcessingParameterPoint("NEAR", START_LABELS["--near"], optional=True)
        radius = QgsProcessingParameterNumber(
            "RADIUS_M", START_LABELS["--radius-m"], optional=True, minValue=1
        )
        (turbines,) = field_parameters(FIELD["TURBINES"])
        download = QgsProcessingParameterBoolean(
            "DOWNLOAD", tr("{}: map, mean wind and terrain", START_LABELS["--download"]), defaultValue=False
        )
        wind = QgsProcessingParameterFile(
            "WIND", START_LABELS["--wind"], optional=True, fileFilter=DATA_FILES
        )
        hub = QgsProcessingParameterNumber(
            "HUB_HEIGHT_M",
            START_LABELS["--hub-height-m"],
            QgsProcessingParameterNumber.Type.Double,
            optional=True,
        )
        self.addParameter(described(near, _NEAR))
        self.addParameter(described(download, _DOWNLOAD))
        self.addParameter(osm)
        self.addParameter(described(radius, _RADIUS))
        self.addParameter(
            described(turbines, tr("A layout of your own, in place of the extract's turbines."))
        )
        self.addParameter(QgsProcessingParameterPoint("DEMAND", START_LABELS["--demand"], optional=True))
        self.addParameter(described(wind, _WIND))
        self.addParameter(described(hub, tr("Default: the turbines' own, or a guess.")))
        for name, (flag, about) in _TEXTS.items():
            text = QgsProcessingParameterString(name, START_LABELS[flag], optional=True)
            self.addParameter(described(text, about, advanced=True))
        self.add_folder(tr("Folder for the case"), tr("Open the case in the H2 Siting dock"))
        self.addOutput(QgsProcessingOutputFile("CASE", tr("Case file")))

    def read(self, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        super().read(parameters, context, feedback)
        reader = Reader(self.parameterDefinitions(), parameters, context)
        self.turbines, osm = reader.value(FIELD["TURBINES"]), reader.text("OSM")
        downloads = self.parameterAsBoolean(parameters, "DOWNLOAD", context)
        if not (osm or self.turbines or downloads):
            raise PluginError(
                tr("Tick the download, or give an OpenStreetMap extract or a layer of turbines.")
            )
        flags = {"--osm": osm, "--radius-m": reader.text("RADIUS_M"), "--wind": reader.text("WIND")}
        flags["--hub-height-m"] = reader.text("HUB_HEIGHT_M")
        flags.update({flag: reader.text(name) for name, (flag, _) in _TEXTS.items()})
        keys = [f"--wind-key={key}" for key in split_settings(flags.pop("--wind-key"))]
        for flag, name in (("--near", "NEAR"), ("--demand", "DEMAND")):
            point = reader.point(name, START_LABELS[flag])
            flags[flag] = f"{point['lon']},{point['lat']}" if point else ""
        self.flags = (
            [f"{flag}={value}" for flag, value in flags.items() if value] + keys + ["--download"] * downloads
        )

    def work(self, feedback: Any) -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as scratch:
            layout = self.turbines and Path(scratch, self.turbines.save(Path(scratch), feedback)["path"])
            started = start_case(
                self.folder, self.flags + ([f"--turbines={layout}"] if layout else []), feedback
            )
        for heading, lines in started.report.items():
            for line in lines:
                feedback.pushInfo(f"{heading}: {line}")
        if self.load:
            self.provider().hand_over(started, feedback)
        return {"OUTPUT": str(self.folder), "CASE": str(started.path)}
