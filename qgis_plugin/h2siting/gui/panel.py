"""The results panel: the ranking of modes and the costs, at the optimum or at a clicked cell."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsDockWidget, QgsVertexMarker
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QColor, QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QComboBox, QTextBrowser, QVBoxLayout, QWidget

from h2siting.about import PICK_ICON, ROUTES, TITLE
from h2siting.engine.settings import ready_engine
from h2siting.errors import PluginError, explain
from h2siting.gui.jobs import Job
from h2siting.gui.map_tools import PointTool, show_layers
from h2siting.gui.widgets import button, row_of, stack
from h2siting.results.layers import open_runs, show_only, visible_run
from h2siting.results.pages import as_html, cell_page, optimum_page
from h2siting.results.runs import read_summary

_FILES = {"Web map": "map.html", "Report": "report.html", "Folder": ""}


class Panel(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__(TITLE, iface.mainWindow())
        self.setObjectName("h2siting_panel")
        self._iface = iface
        self._summary: dict[str, Any] = {}
        self._job: Job | None = None
        self.tool = PointTool(iface.mapCanvas(), snaps=False)
        self.tool.picked.connect(self.show_cell)
        self.tool.refused.connect(self._tell)
        self.marker = QgsVertexMarker(iface.mapCanvas())
        self.marker.setColor(QColor(ROUTES["cable"][1]))
        self.marker.setPenWidth(3)
        self._build()
        self.list_runs()

    def _build(self) -> None:
        self.runs, self.page = QComboBox(), QTextBrowser(openLinks=False)
        self.runs.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.runs.activated.connect(self._switch_run)
        self.inspect = button("Inspect a cell", self._toggle_tool, "Click the map to see that cell's costs.")
        self.inspect.setIcon(QIcon(PICK_ICON))
        self.inspect.setCheckable(True)
        self.tool.deactivated.connect(lambda: self.inspect.setChecked(False))
        self.tools = row_of(self.inspect, button("Show the optimum", self.show_optimum))
        self.files = {name: button(text, partial(self._open, name)) for text, name in _FILES.items()}
        body = QWidget()
        stack(QVBoxLayout(body), self.runs, self.tools, self.page, row_of(*self.files.values()))
        body.setMinimumWidth(21 * self.fontMetrics().height())
        self.setWidget(body)

    def folder(self) -> Path | None:
        return Path(self.runs.currentData()) if self.runs.count() else None

    def list_runs(self, wanted: Path | None = None) -> None:
        """List the runs that have layers in the project."""
        shown = self.folder()
        self.runs.clear()
        for folder, title in open_runs(QgsProject.instance()).items():
            self.runs.addItem(title, str(folder))
        self.runs.setCurrentIndex(
            max(self.runs.findData(str(wanted or shown or visible_run(QgsProject.instance()))), 0)
        )
        if shown and not wanted and self.folder() not in (None, shown):  # the run that was shown is gone
            show_only(QgsProject.instance(), self.folder())
        if wanted or shown is None or self.folder() != shown:
            self.show_optimum()

    def _switch_run(self) -> None:
        """The map follows. It stays where it is if the run is in view, so that two runs can be compared."""
        layers, canvas = show_only(QgsProject.instance(), self.folder()), self._iface.mapCanvas()
        extents = (canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()) for layer in layers)
        if layers and not any(extent.intersects(canvas.extent()) for extent in extents):
            show_layers(self._iface, layers)
        self.show_optimum()

    def show_optimum(self) -> None:
        self._forget_cell()
        folder, self._summary = self.folder(), {}
        try:
            if folder is None:
                raise PluginError("The project has no results yet. Press the H2 Siting button to make some.")
            self._summary = read_summary(folder)
            self.page.setHtml(optimum_page(self._summary))
        except PluginError as error:
            self._tell(str(error))
            self.tool.stop()
        self.tools.setEnabled(bool(self._summary))
        for name, opener in self.files.items():
            opener.setEnabled(bool(self._summary) and name in ("", *self._summary["files"]))

    def show_cell(self, lon: float, lat: float) -> None:
        self._forget_cell()
        arguments = ("inspect", self.folder(), f"--at={lon},{lat}", "--json")
        self.marker.setCenter(self.tool.last_click)
        self.marker.show()
        self._tell("Pricing the cell…")
        self._job = Job(
            "Pricing a cell",
            lambda feedback: ready_engine(feedback).ask(feedback, *arguments),
            lambda cell: self.page.setHtml(cell_page(cell, self._summary)),
            lambda error: self._tell(explain(error)),
        ).start()

    def unload(self) -> None:
        self.tool.stop()
        self.tool.canvas().scene().removeItem(self.marker)

    def closeEvent(self, event: Any) -> None:
        self.tool.stop()
        self.show_optimum()
        super().closeEvent(event)

    def _forget_cell(self) -> None:
        """A late answer must not show under another click or another run."""
        if self._job:
            self._job.abandon()
        self.marker.hide()

    def _toggle_tool(self) -> None:
        if self.inspect.isChecked():
            self.tool.start()
        else:
            self.tool.stop()

    def _open(self, name: str) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(Path(self.runs.currentData(), name))))

    def _tell(self, text: str) -> None:
        self.page.setHtml(f"<p>{as_html(text)}</p>")
