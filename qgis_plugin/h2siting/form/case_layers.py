"""The layers of a started case, as a group of the project."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsMarkerSymbol, QgsRasterLayer, QgsVectorLayer

from h2siting.about import ROUTES
from h2siting.admission import admit_raster, admit_vector
from h2siting.case.choices import NAMED
from h2siting.case.fields import FIELD
from h2siting.case.zones import set_mark
from h2siting.errors import PluginError
from h2siting.folders import unused
from h2siting.form.layer_box import OF_A_CASE, shape_of
from h2siting.language import tr
from h2siting.results.styles import INK, PARCELS

_MARKERS = {
    "POCC": {"name": "square", "color": ROUTES["cable"][1]},
    "WATER": {"name": "circle", "color": ROUTES["water"][1]},
    "DEMAND": {"name": "diamond", "color": ROUTES["pipeline"][1], "size": "4.5"},
    "customers.at": {"name": "diamond", "color": ROUTES["pipeline"][1], "size": "4.5"},
    "TURBINES": {"name": "triangle", "color": INK},
}
_LAND = "land"
_TINTS = {
    "#9cc7e8": ("water", "lake", "stream", "river", "wetland"),
    "#bcd9b0": ("wood", "forest", "protected"),
    "#e2dcd2": ("settlement",),
}


class CaseLayers:
    """Opens each source once. Nothing enters the project before `add_to`."""

    def __init__(self) -> None:
        self._layers: dict[str, Any] = {}
        self._filtered: list[tuple[Mapping[str, Any], Any]] = []

    def layer_id(self, source: Any, role: str = "") -> str:
        key = json.dumps(source, sort_keys=True)
        if key not in self._layers:
            self._layers[key] = _open_heights(source) if role == "DEM" else _open(source, role)
            if "where" in source:
                self._filtered.append((source, self._layers[key]))
        return str(self._layers[key].id())

    def mark(self, layer_id: str, key: str, value: object) -> None:
        """Store a key of a zone on the layer that was opened for it."""
        set_mark(next(layer for layer in self._layers.values() if layer.id() == layer_id), key, value)

    def add_to(self, project: Any, title: str) -> list[Any]:
        """Points over lines over polygons, and the land under all. Earlier cases are switched off."""
        self._set_filters()
        order = ("point", "line", "polygon", "raster", None)
        layers = sorted(
            self._layers.values(), key=lambda layer: (order.index(shape_of(layer)), layer.name() == _LAND)
        )
        if not project.mapLayers() or not project.crs().isValid():
            project.setCrs(next(iter(self._layers.values())).crs())
        for earlier in project.layerTreeRoot().findGroups():
            nodes = earlier.findLayers()
            if nodes and all(node.layer() and node.layer().customProperty(OF_A_CASE) for node in nodes):
                earlier.setItemVisibilityChecked(False)
                earlier.setExpanded(False)
        group = project.layerTreeRoot().insertGroup(0, title)
        for layer in layers:
            layer.setCustomProperty(OF_A_CASE, True)
            node = group.addLayer(project.addMapLayer(layer, False))
            node.setItemVisibilityChecked(shape_of(layer) != "raster")  # it would hide the base map
        return layers

    def _set_filters(self) -> None:
        """Only once all are open: in QGIS 3.22, a GeoPackage's layers opened after a filtered one may lose their CRS."""
        for source, layer in self._filtered:
            if not layer.setSubsetString(source["where"]):
                raise _not_for_the_dock(Path(source["path"]))


def _open_heights(source: Any) -> Any:
    """Several tiles become one virtual raster beside them."""
    tiles = source if isinstance(source, list) else [source]
    files = [admit_raster(Path(tile["path"])) for tile in tiles]
    path = Path(files[0])
    if len(tiles) > 1:
        path = unused(path.parent, "terrain", ".vrt")
        gdal.BuildVRT(str(path), files[::-1], resolution="highest")
    layer = QgsRasterLayer(
        str(path), FIELD["DEM"].label, "gdal", QgsRasterLayer.LayerOptions(loadDefaultStyle=False)
    )
    if not layer.isValid() or any(set(tile) != {"path"} for tile in tiles):
        raise PluginError(tr('The dock cannot take the elevation as the case has it. Use "Run a case file".'))
    return layer


def _open(source: Mapping[str, Any], role: str) -> Any:
    path = Path(source["path"])
    try:
        uri = admit_vector(path)
    except PluginError as error:  # the engine reads more formats than QGIS, and has a guard of its own
        raise _not_for_the_dock(path) from error
    if "layer" in source:
        uri += f"|layername={source['layer']}"
    name = role[len(NAMED) :] if role.startswith(NAMED) else source.get("layer", path.stem)
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    layer = QgsVectorLayer(uri, FIELD[role].label if role in FIELD else name, "ogr", options)
    is_plain = set(source) <= {"path", "layer", "where"}
    if not (is_plain and layer.isValid()):
        raise _not_for_the_dock(path)
    if shape_of(layer):
        layer.renderer().setSymbol(_symbol(layer, role))
    return layer


def _not_for_the_dock(path: Path) -> PluginError:
    return PluginError(tr('The dock cannot take {} as the case has it. Use "Run a case file".', path.name))


def _symbol(layer: Any, role: str) -> Any:
    tints = (tint for tint, words in _TINTS.items() if any(word in layer.name().lower() for word in words))
    colour = "#f3f0e8" if layer.name() == _LAND else next(tints, "#b5b0a8")
    if shape_of(layer) == "point":
        plain = {"size": "3.4", "color": colour, "outline_color": "#ffffff", "outline_width": "0.3"}
        return QgsMarkerSymbol.createSimple({**plain, **_MARKERS.get(role, {})})
    if shape_of(layer) == "line":
        colour = ROUTES["pipeline"][1] if role == "customers.at" else colour
        return QgsLineSymbol.createSimple(
            {"line_color": "#8a8f96" if role == "ROADS" else colour, "line_width": "0.5"}
        )
    if role == "site.parcels":
        return QgsFillSymbol.createSimple({"style": "no", "outline_color": PARCELS, "outline_width": "0.1"})
    if role == "AREA":
        return QgsFillSymbol.createSimple({"style": "no", "outline_color": INK, "outline_width": "0.4"})
    return QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"})
