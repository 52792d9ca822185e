"""The dock's tools on the map: inspect a cell, pin the plant, drag a place, and pick a field's point."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from h2siting.about import TITLE
from h2siting.case.schema import PIN
from h2siting.form.form import Form
from h2siting.gui.map_tools import DragTool, PointTool
from h2siting.gui.widgets import button, column, row_of
from h2siting.language import tr


class MapBar(QWidget):
    inspected = pyqtSignal(float, float, object)
    """Longitude, latitude, and the point on the canvas."""
    refused = pyqtSignal(str)

    def __init__(self, iface: Any, form: Form) -> None:
        super().__init__()
        self._iface, self._pin, canvas = iface, form.editors[PIN], iface.mapCanvas()
        self._picking: Any = None
        inspector, pinner = PointTool(canvas, snaps=False), PointTool(canvas, snaps=False)
        self._dragger, self._picker = DragTool(canvas, form.places), PointTool(canvas, snaps=True)
        self._tools = (inspector, pinner, self._dragger, self._picker)
        self.inspect = _switch(inspector, tr("Inspect a cell"), tr("Click the map to see that cell's costs."))
        self.pin = _switch(pinner, tr("Pin plant"), tr("Click the map to put the plant there."))
        self.drag = _switch(
            self._dragger,
            tr("Drag places"),
            tr("Drag a customer or a connection by its ring. Its layer stays as it is."),
        )
        self.unpin = button(
            tr("Unpin"), lambda: self._pin.restore(None), tr("Let the search place the plant.")
        )
        column(self, row_of(self.inspect, self.drag, self.pin, self.unpin))
        inspector.picked.connect(lambda lon, lat: self.inspected.emit(lon, lat, inspector.last_click))
        pinner.picked.connect(lambda lon, lat: self._pin.set_point([lon, lat]))
        self._picker.picked.connect(self._take_point)
        for tool in self._tools:
            tool.refused.connect(self.refused)
        form.wants_point.connect(self._start_picking)
        form.changed.connect(self.refresh)

    def refresh(self) -> None:
        self.unpin.setEnabled(self._pin.point() is not None)
        self._dragger.show_handles()

    def stop(self) -> None:
        for tool in self._tools:
            tool.stop()

    def _start_picking(self, editor: Any) -> None:
        self._picking = editor
        self._picker.start()
        self._iface.messageBar().pushInfo(
            TITLE, tr("Click “{}” on the map. Esc cancels.", editor.field.label)
        )

    def _take_point(self, lon: float, lat: float) -> None:
        with suppress(RuntimeError):  # its customer was removed meanwhile
            self._picking.set_point([lon, lat])
        self._picker.stop()


def _switch(tool: PointTool, text: str, tip: str) -> Any:
    made = button(text, lambda: tool.start() if made.isChecked() else tool.stop(), tip)
    made.setCheckable(True)
    tool.deactivated.connect(partial(made.setChecked, False))
    return made
