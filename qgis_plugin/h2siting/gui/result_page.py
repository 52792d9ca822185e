"""The tabs Results and Scenarios: the working case or a kept one, a clicked cell, and all side by side."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsVertexMarker
from qgis.PyQt.QtCore import Qt, QUrl, pyqtSignal
from qgis.PyQt.QtGui import QColor, QDesktopServices, QTextOption
from qgis.PyQt.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from h2siting.about import ROUTES
from h2siting.errors import PluginError, explain
from h2siting.gui.map_tools import show_layers
from h2siting.gui.widgets import button, column, row_of
from h2siting.language import tr
from h2siting.live.working_case import WorkingCase
from h2siting.results.html import aside, paragraph
from h2siting.results.layers import WORKING, heat_map_in, open_runs, show_only, visible_run
from h2siting.results.pages import cell_page, comparison_page, result_page
from h2siting.results.runs import read_summary

_FILES = {tr("Web map"): "map.html", tr("Report"): "report.html", tr("Folder"): ""}


class Page(QTextBrowser):
    """Keeps its place while its text is replaced, also across a short one."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)
        self._html, self._place = "", 0

    def show_html(self, html: str, from_the_top: bool = False) -> None:
        if html != self._html:
            bar = self.verticalScrollBar()
            self._place = 0 if from_the_top else bar.value() if bar.maximum() else self._place
            self._html = html
            self.setHtml(html)
            self.document().size()  # lays it out
            bar.setValue(self._place)


class ResultPage(QWidget):
    switched = pyqtSignal()
    """Another result is shown."""

    def __init__(self, iface: Any, working: WorkingCase) -> None:
        super().__init__()
        self._iface, self._working, self._project = iface, working, QgsProject.instance()
        self.kept: dict[Path, dict[str, Any]] = {}
        self._faults: dict[Path, str] = {}
        self._asked = 0
        self.marker = QgsVertexMarker(iface.mapCanvas())
        self.marker.setColor(QColor(ROUTES["cable"][1]))
        self.marker.setPenWidth(3)
        self.marker.hide()
        self.runs, self.page = QComboBox(), Page()
        self.runs.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.runs.activated.connect(lambda _: self.choose(self.folder()))
        self.back = button(tr("Back to the result"), self.show_result)
        self.files = {name: button(text, partial(self._open, name)) for text, name in _FILES.items()}
        self._file_row = row_of(*self.files.values())
        column(self, self.runs, self.back, self.page, self._file_row).layout().setContentsMargins(4, 4, 4, 4)

    def folder(self) -> Path:
        """Of the result that is shown, or `WORKING`."""
        return Path(self.runs.currentData() or WORKING)

    def summary(self) -> dict[str, Any]:
        """Of the result that is shown. Empty if there is none, or if it is out of date."""
        if self.folder() == WORKING:
            return self._working.summary if self._working.is_current else {}
        return self.kept.get(self.folder(), {})

    def list_runs(self, reads: Path | None = None) -> None:
        """List the results that have layers in the project. That in `reads` is read again."""
        shown, runs = self.folder(), open_runs(self._project)
        self.kept = {folder: one for folder, one in self.kept.items() if folder in runs and folder != reads}
        self.runs.clear()
        self.runs.addItem(tr("Working case"), str(WORKING))
        for folder, title in runs.items():
            self.runs.addItem(title, str(folder))
            try:
                self.kept[folder] = self.kept.get(folder) or read_summary(folder)
            except PluginError as error:
                self._faults[folder] = str(error)
        self.runs.setCurrentIndex(max(self.runs.findData(str(shown)), 0))
        if self.folder() != shown:  # the result that was shown is gone
            show_only(self._project, WORKING)
        self.show_result()
        self.switched.emit()

    def follow_map(self) -> None:
        """Show the result that is switched on in the Layers panel."""
        index = self.runs.findData(str(visible_run(self._project)))
        if index not in (-1, self.runs.currentIndex()):
            self.runs.setCurrentIndex(index)
            self.show_result()
            self.switched.emit()

    def choose(self, folder: Path, pans: bool = True) -> None:
        """The map follows. It stays where it is if the farm is in view, so that two results can be compared."""
        self.runs.setCurrentIndex(max(self.runs.findData(str(folder)), 0))
        farm, canvas = heat_map_in(show_only(self._project, folder)), self._iface.mapCanvas()
        extents = (canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()) for layer in farm)
        if pans and farm and not any(extent.intersects(canvas.extent()) for extent in extents):
            show_layers(self._iface, farm)
        self.show_result()
        self.switched.emit()

    def follow_work(self) -> None:
        """A clicked cell stays while only the details arrive."""
        if self.folder() == WORKING and not (self._working.is_current and self.marker.isVisible()):
            self.show_result()

    def show_result(self) -> None:
        self._working.link.forget(self._asked)
        self.marker.hide()
        self.back.hide()
        summary, is_working = self.summary(), self.folder() == WORKING
        waits = is_working and not self._working.has_details
        pending = (self._working.details_fault or tr("Being computed…")) * waits
        self.page.show_html(result_page(summary, pending) if summary else aside(self._excuse()))
        self._file_row.setVisible(bool(summary) and not is_working)
        for name, opener in self.files.items():
            opener.setEnabled(name in ("", *summary.get("files", ())))

    def show_cell(self, lon: float, lat: float, point: Any) -> None:
        """A late answer must not show under another click or another result."""
        link, summary = self._working.link, self.summary()
        if summary:
            link.forget(self._asked)
            self.marker.setCenter(point)
            self.marker.show()
            self.back.show()
            self.page.show_html(aside(tr("Being computed…")))
            folder = {} if self.folder() == WORKING else {"folder": self.folder()}
            self._asked = link.ask(
                {"do": "inspect", "lon": lon, "lat": lat, **folder},
                lambda cell: self.page.show_html(cell_page(cell, summary), from_the_top=True),
                lambda error: self.page.show_html(paragraph(explain(error))),
            )

    def _excuse(self) -> str:
        if self.folder() != WORKING:
            return self._faults.get(self.folder(), "")
        if self._working.is_busy:
            return tr("Being computed…")
        return tr("These inputs have no result yet. Press Run.")

    def _open(self, name: str) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.folder() / name)))


class ScenarioPage(QWidget):
    def __init__(self, results: ResultPage, working: WorkingCase) -> None:
        super().__init__()
        self._results, self._working = results, working
        self._left_out: set[str] = set()
        self.list, self.page = QListWidget(), Page()
        self.list.setMaximumHeight(5 * self.fontMetrics().lineSpacing())
        self.list.itemChanged.connect(self._tick)
        column(self, self.list, self.page).layout().setContentsMargins(4, 4, 4, 4)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        self.list.clear()
        for folder, title, _ in self._scenarios():
            item = QListWidgetItem(title)
            item.setData(Qt.ItemDataRole.UserRole, str(folder))
            item.setCheckState(
                Qt.CheckState.Unchecked if str(folder) in self._left_out else Qt.CheckState.Checked
            )
            self.list.addItem(item)
        self.list.setVisible(bool(self.list.count()))
        self._compare()

    def showEvent(self, event: Any) -> None:
        self.refresh()

    def _scenarios(self) -> list[tuple[Path, str, dict[str, Any]]]:
        """From the oldest on. The working case counts only while it is current."""
        kept = list(self._results.kept.items())
        order = {folder: self._results.runs.findData(str(folder)) for folder, _ in kept}
        names = [summary["name"] for _, summary in kept]
        found = [
            (folder, one["name"] + f" ({folder.name})" * (names.count(one["name"]) > 1), one)
            for folder, one in sorted(kept, key=lambda item: -order[item[0]])
        ]
        return found + [(WORKING, tr("Working case"), self._working.summary)] * self._working.is_current

    def _tick(self, item: Any) -> None:
        self._left_out ^= {item.data(Qt.ItemDataRole.UserRole)}
        self._compare()

    def _compare(self) -> None:
        chosen = [
            (title, one) for folder, title, one in self._scenarios() if str(folder) not in self._left_out
        ]
        advice = aside(tr("Press Keep to save a scenario. Those that you tick stand side by side."))
        self.page.show_html(advice * (len(chosen) < 2) + (comparison_page(chosen) if chosen else ""))
