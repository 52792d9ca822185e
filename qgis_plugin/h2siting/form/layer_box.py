"""A list of the project's layers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import Any

from qgis.core import QgsIconUtils, QgsProject, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtWidgets import QComboBox, QSizePolicy

from h2siting.language import tr
from h2siting.results.layers import is_result

OF_A_CASE = "h2siting/case"
"""Marks the layers of the example or of a draft, which are never guessed for another site."""
_SHAPES = {
    QgsWkbTypes.GeometryType.PointGeometry: "point",
    QgsWkbTypes.GeometryType.LineGeometry: "line",
    QgsWkbTypes.GeometryType.PolygonGeometry: "polygon",
}


def shape_of(layer: Any) -> str | None:
    if isinstance(layer, QgsVectorLayer):
        return _SHAPES.get(layer.geometryType())
    return "raster" if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal" else None


class LayerBox(QComboBox):
    """Unlike QGIS's own, it never moves on to another layer when the chosen one is removed."""

    def __init__(self, shapes: Collection[str], empty_text: str) -> None:
        super().__init__()
        self._shapes, self._empty_text = shapes, empty_text
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.choose("")

    def layer_id(self) -> str:
        return str(self.currentData() or "")

    def layer(self) -> Any:
        return QgsProject.instance().mapLayer(self.layer_id())

    def choose(self, layer_id: str) -> None:
        """List the layers afresh, and show this one."""
        nodes = self.nodes()
        counts = Counter(node.name() for node in nodes)
        self.clear()
        self.addItem(self._empty_text, "")
        for node in nodes:
            group = f" ({node.parent().name()})" if counts[node.name()] > 1 and node.parent().name() else ""
            self.addItem(QgsIconUtils.iconForLayer(node.layer()), node.name() + group, node.layerId())
        if self.findData(layer_id) < 0:
            layer = QgsProject.instance().mapLayer(layer_id)
            self.addItem(layer.name() if layer else tr("(layer no longer in the project)"), layer_id)
        self.setCurrentIndex(self.findData(layer_id))

    def nodes(self) -> list[Any]:
        nodes = QgsProject.instance().layerTreeRoot().findLayers()
        return [
            node for node in nodes if shape_of(node.layer()) in self._shapes and not is_result(node.layer())
        ]

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # scrolling the form must not change the case

    def showPopup(self) -> None:
        self.choose(self.layer_id())
        super().showPopup()
