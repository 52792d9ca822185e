"""What the algorithms share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import ogr
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputString,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFolderDestination,
)
from qgis.PyQt.QtGui import QIcon

from h2siting.about import ICON
from h2siting.admission import admit_vector
from h2siting.case.parameters import described
from h2siting.errors import PluginError, explain
from h2siting.language import tr
from h2siting.results.figures import digest
from h2siting.results.layers import free_folder
from h2siting.results.runs import read_summary

_OPTIONAL_LAYERS = {
    "plot": tr("Plot"),
    "deliveries": tr("Customers"),
    "parcels": tr("Best parcels"),
    "prospects": tr("Possible customers"),
}


class Algorithm(QgsProcessingAlgorithm):
    """A subclass reads its parameters in `read`, on the main thread, and works in `work`, on any."""

    NAME: str
    TITLE: str
    HELP: str

    def read(self, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        pass

    def work(self, feedback: Any) -> dict[str, Any]:
        raise NotImplementedError

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        with _as_processing_errors():
            self.read(parameters, context, feedback)
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        with _as_processing_errors():
            return self.work(feedback)

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        return self.HELP

    def icon(self) -> Any:
        return QIcon(ICON)

    def createInstance(self) -> Algorithm:
        return type(self)()


class FolderAlgorithm(Algorithm):
    """Writes to the folder OUTPUT, and can show it in the project."""

    def add_folder(self, label: str, load_label: str) -> None:
        load = QgsProcessingParameterBoolean("LOAD", load_label, defaultValue=True)
        self.addParameter(described(load, tr("Has no effect in qgis_process.")))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", label))

    def read(self, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        self.load = self.parameterAsBoolean(parameters, "LOAD", context)
        asked = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()
        self.folder = free_folder(context.project(), asked)
        if self.folder != asked:
            feedback.pushWarning(
                tr("The results in {} are open in the project. These go to {}.", asked, self.folder)
            )


class RunAlgorithm(FolderAlgorithm):
    """Ends in the results of a siting run."""

    def add_results(self) -> None:
        self.add_folder(tr("Results folder"), tr("Add the results to the project"))
        self.addOutput(QgsProcessingOutputNumber("LCOH_EUR_PER_KG", tr("Lowest LCoH (€/kg)")))
        self.addOutput(QgsProcessingOutputString("MODE", tr("Cheapest mode")))
        self.addOutput(QgsProcessingOutputRasterLayer("LCOH", tr("LCoH of each cell")))
        self.addOutput(QgsProcessingOutputVectorLayer("OPTIMUM", tr("Optimum")))
        self.addOutput(QgsProcessingOutputVectorLayer("ROUTES", tr("Routes")))
        self.addOutput(QgsProcessingOutputNumber("NPV_EUR", tr("Net present value (€)")))
        self.addOutput(QgsProcessingOutputString("WARNINGS", tr("Warnings")))
        for name, title in _OPTIONAL_LAYERS.items():
            self.addOutput(QgsProcessingOutputVectorLayer(name.upper(), title))
        self.addOutput(QgsProcessingOutputHtml("MAP", tr("Web map")))

    def results(self, feedback: Any, reword: Callable[[str], str] = str) -> dict[str, Any]:
        summary = read_summary(self.folder)
        for notice in (*summary["warnings"], *summary["notices"]):
            feedback.pushWarning(reword(notice))
        for line in digest(summary):
            feedback.pushInfo(line)
        design = self.folder / "design.gpkg"
        package = ogr.Open(admit_vector(design))
        present = {package.GetLayer(index).GetName() for index in range(package.GetLayerCount())}
        if self.load:
            self.provider().hand_over(self.folder, feedback)
        return {
            "OUTPUT": str(self.folder),
            "LCOH_EUR_PER_KG": summary["best"]["lcoh_eur_per_kg"],
            "MODE": summary["best"]["mode"],
            "LCOH": str(self.folder / "lcoh.tif"),
            "OPTIMUM": f"{self.folder / 'design.gpkg'}|layername=optimum",
            "ROUTES": f"{self.folder / 'design.gpkg'}|layername=routes",
            "NPV_EUR": summary["finance"]["npv_eur"],
            "WARNINGS": "\n".join(map(reword, summary["warnings"])),
            **{
                name.upper(): f"{design}|layername={name}" if name in present else None
                for name in _OPTIONAL_LAYERS
            },
            "MAP": str(self.folder / "map.html"),
        }


@contextmanager
def _as_processing_errors() -> Iterator[None]:
    try:
        yield
    except (PluginError, OSError) as error:
        raise QgsProcessingException(explain(error)) from None
