"""The working case on the map. Its layers live in memory and in a scratch folder, so no project stores them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsFeature,
    QgsGeometry,
    QgsHueSaturationFilter,
    QgsLayerTreeGroup,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)

from h2siting.errors import PluginError
from h2siting.language import tr
from h2siting.results import styles
from h2siting.results.layers import HEAT_MAP, LAYERS, LIVE, add_result, group_title, insert_group

_GROUP = "h2siting_working"
_TYPES = {"rank": "integer"}


class LiveLayers:
    def __init__(self) -> None:
        self._project = QgsProject.instance()
        self._heat_map: Path | None = None
        self._title, self._is_faded = "", False

    def layers(self) -> dict[str, Any]:
        """By their name in design.gpkg."""
        found = ((layer.customProperty(LIVE), layer) for layer in self._project.mapLayers().values())
        return {name: layer for name, layer in found if name}

    def show(self, answer: Mapping[str, Any], heat_map: Path) -> None:
        summary, layers = answer["summary"], self.layers()
        group, place = self._group(), 0
        if group is None:
            group = insert_group(self._project, QgsLayerTreeGroup(""))
        group.setCustomProperty(_GROUP, True)
        crs = QgsCoordinateReferenceSystem(summary["crs"])
        for source, title, style, is_visible in LAYERS:
            layer, rows = layers.get(source), answer["layers"].get(source)
            if source == HEAT_MAP:
                layer = self._heat_layer(layer, heat_map, title)
                styles.style_lcoh(layer, summary, answer["colour_range"])
            elif rows:
                is_new, layer = layer is None, _memory_layer(rows, title) if layer is None else layer
                _fill(layer, rows, crs)
                if is_new or source.endswith(("routes", "optimum")):
                    style(layer, summary)
            else:
                if layer is not None:
                    self._project.removeMapLayer(layer)
                continue
            if source not in layers:
                layer.setCustomProperty(LIVE, source)
                add_result(self._project, group, layer, is_visible, place)
            place = min(place + 1, len(group.children()))
            layer.triggerRepaint()
        self._title = group_title(tr("Working case"), summary)
        self.mark(is_current=True)
        self.fade(False)

    def mark(self, is_current: bool) -> None:
        """What is out of date loses its figures."""
        group = self._group()
        title = self._title if is_current else tr("Working case: out of date")
        if group is not None and group.name() != title:
            group.setName(title)
            for source, layer in self.layers().items():
                if source != HEAT_MAP and layer.labeling() is not None:
                    layer.setLabelsEnabled(is_current)
                    layer.triggerRepaint()

    def fade(self, is_faded: bool) -> None:
        if is_faded == self._is_faded:
            return
        self._is_faded, modes = is_faded, QgsHueSaturationFilter.GrayscaleMode
        for source, layer in self.layers().items():
            if source == HEAT_MAP:
                grey = modes.GrayscaleLuminosity if is_faded else modes.GrayscaleOff
                layer.hueSaturationFilter().setGrayscaleMode(grey)
                node = self._project.layerTreeRoot().findLayer(layer)
                if node is not None:
                    node.setExpanded(not is_faded)  # its legend has prices
            else:
                layer.setOpacity(0.35 if is_faded else 1)
            layer.triggerRepaint()

    def remove(self) -> None:
        self._project.removeMapLayers([layer.id() for layer in self.layers().values()])
        group = self._group()
        if group is not None and not group.children():
            group.parent().removeChildNode(group)

    def leave_out_group(self, document: Any) -> None:
        """Of a project that is being written."""
        ids = {layer.id() for layer in self.layers().values()}
        nodes = document.elementsByTagName("layer-tree-layer")
        for node in [nodes.at(index).toElement() for index in range(nodes.count())]:
            if node.attribute("id") in ids:
                group = node.parentNode()
                group.removeChild(node)
                kinds = ("layer-tree-layer", "layer-tree-group")
                is_empty = all(group.firstChildElement(kind).isNull() for kind in kinds)
                if is_empty and group.parentNode().nodeName() == "layer-tree-group":
                    group.parentNode().removeChild(group)

    def leave_out_layer(self, layer: Any, element: Any, _: Any) -> None:
        """QGIS adds the element after this call, and a null one adds nothing."""
        if layer.customProperty(LIVE):
            element.clear()

    def _group(self) -> Any:
        return _find_group(self._project.layerTreeRoot())

    def _heat_layer(self, layer: Any, path: Path, title: str) -> Any:
        if layer is None:
            layer = QgsRasterLayer(str(path), title, "gdal")
        else:
            layer.setDataSource(str(path), layer.name(), "gdal", QgsDataProvider.ProviderOptions())
        if not layer.isValid():
            raise PluginError(tr("QGIS cannot open {}. Run the case again.", path))
        if self._heat_map:
            with suppress(OSError):  # Windows locks what is still being drawn
                self._heat_map.unlink()
        self._heat_map = path
        return layer


def _find_group(parent: Any) -> Any:
    groups = (group if group.customProperty(_GROUP) else _find_group(group) for group in parent.findGroups())
    return next((group for group in groups if group is not None), None)


def _memory_layer(rows: Sequence[Mapping[str, Any]], title: str) -> Any:
    kind = QgsWkbTypes.displayString(
        QgsWkbTypes.multiType(QgsGeometry.fromWkt(rows[0]["geometry"]).wkbType())
    )
    types = {name: "string" for row in rows for name, value in row.items() if isinstance(value, str)}
    names = (name for name in rows[0] if name != "geometry")
    fields = "".join(f"&field={name}:{({**types, **_TYPES}).get(name, 'double')}" for name in names)
    layer = QgsVectorLayer(f"{kind}?crs=EPSG:4326{fields}", title, "memory")
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    layer.setReadOnly(True)
    return layer


def _fill(layer: Any, rows: Sequence[Mapping[str, Any]], crs: Any) -> None:
    features, fields = [], layer.fields()
    for row in rows:
        feature, shape = QgsFeature(fields), QgsGeometry.fromWkt(row["geometry"])
        shape.convertToMultiType()
        feature.setGeometry(shape)
        values = (row.get(name) for name in fields.names())
        feature.setAttributes([int(value) if isinstance(value, bool) else value for value in values])
        features.append(feature)
    if layer.crs() != crs:
        layer.setCrs(crs)
    layer.dataProvider().truncate()
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
