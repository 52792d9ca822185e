"""Clicks on the map, in degrees."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsProject
from qgis.gui import QgsMapTool, QgsVertexMarker
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from h2siting.case.reader import DEGREES
from h2siting.language import tr
from h2siting.results.styles import ACCENT

_REACH_PX = 22


class PointTool(QgsMapTool):
    """A right click or Esc gives the earlier tool back."""

    picked = pyqtSignal(float, float)
    """Longitude and latitude."""
    refused = pyqtSignal(str)

    def __init__(self, canvas: Any, snaps: bool) -> None:
        super().__init__(canvas)
        self._snaps = snaps
        self._earlier: Any = None
        self.last_click: Any = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    def start(self) -> None:
        if self.canvas().mapTool() is not self:
            self._earlier = self.canvas().mapTool()
            self.canvas().setMapTool(self)
        self.canvas().setFocus()

    def stop(self) -> None:
        if self.canvas().mapTool() is self:
            self.canvas().unsetMapTool(self)
            if self._earlier:
                self.canvas().setMapTool(self._earlier)

    def canvasReleaseEvent(self, event: Any) -> None:
        crs = self.canvas().mapSettings().destinationCrs()
        if event.button() != Qt.MouseButton.LeftButton:
            self.stop()
        elif not crs.isValid():
            self.refused.emit(tr("The project has no coordinate system. Set one under Project > Properties."))
        else:
            self._pick(event.snapPoint() if self._snaps else event.mapPoint(), crs)

    def keyReleaseEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.stop()

    def _pick(self, point: Any, crs: Any) -> None:
        to_degrees = QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem(DEGREES), QgsProject.instance())
        try:
            place = to_degrees.transform(point)
        except QgsCsException:
            self.refused.emit(tr("That point lies outside the project's coordinate system."))
        else:
            self.last_click = point
            self.picked.emit(place.x(), place.y())


def show_layers(iface: Any, layers: list[Any]) -> None:
    """Zoom to the layers, with a margin."""
    iface.layerTreeCanvasBridge().setCanvasLayers()  # or it zooms to a project's first layers after us
    canvas = iface.mapCanvas()
    settings = canvas.mapSettings()
    extent, *others = (settings.layerExtentToOutputExtent(layer, layer.extent()) for layer in layers)
    for other in others:
        extent.combineExtentWith(other)
    extent.scale(1.1)
    canvas.setExtent(extent)
    canvas.refresh()


class DragTool(PointTool):
    """Moves the places that `places()` gives: editors with a `point()` and a `set_point()`."""

    def __init__(self, canvas: Any, places: Callable[[], list[Any]]) -> None:
        super().__init__(canvas, snaps=False)
        self._places = places
        self._handles: list[tuple[Any, Any]] = []
        self._held: tuple[Any, Any] | None = None
        self.picked.connect(self._drop)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def start(self) -> None:
        """Brings every handle into view."""
        super().start()
        self.show_handles()
        view = self.canvas().extent()
        outside = [marker.center() for _, marker in self._handles if not view.contains(marker.center())]
        for point in outside:
            view.combineExtentWith(point.x(), point.y())
        if outside:
            view.scale(1.15)
            self.canvas().setExtent(view)
            self.canvas().refresh()

    def show_handles(self) -> None:
        self._hide_handles()
        crs = self.canvas().mapSettings().destinationCrs()
        if self.canvas().mapTool() is not self or not crs.isValid():
            return
        to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem(DEGREES), crs, QgsProject.instance())
        for editor in self._places():
            point = editor.point()
            with suppress(QgsCsException):
                if point:
                    self._handles.append((editor, _handle(self.canvas(), to_map.transform(*point))))

    def deactivate(self) -> None:
        self._hide_handles()
        super().deactivate()

    def canvasPressEvent(self, event: Any) -> None:
        def pixels(handle: tuple[Any, Any]) -> int:
            return int((self.toCanvasCoordinates(handle[1].center()) - event.pos()).manhattanLength())

        near = [handle for handle in self._handles if pixels(handle) <= _REACH_PX]
        self._held, self._pressed = min(near, key=pixels, default=None), event.pos()

    def canvasMoveEvent(self, event: Any) -> None:
        if self._held:
            self._held[1].setCenter(event.mapPoint())

    def canvasReleaseEvent(self, event: Any) -> None:
        """A click moves nothing."""
        is_moved = self._held and (event.pos() - self._pressed).manhattanLength() > 3
        if is_moved or event.button() != Qt.MouseButton.LeftButton:
            super().canvasReleaseEvent(event)
        self.show_handles()

    def _drop(self, lon: float, lat: float) -> None:
        if self._held:
            self._held[0].set_point([lon, lat])

    def _hide_handles(self) -> None:
        for _, marker in self._handles:
            self.canvas().scene().removeItem(marker)
        self._handles, self._held = [], None


def _handle(canvas: Any, point: Any) -> Any:
    marker = QgsVertexMarker(canvas)
    marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
    marker.setIconSize(_REACH_PX)
    marker.setPenWidth(3)
    marker.setColor(QColor(ACCENT))
    marker.setCenter(point)
    return marker
