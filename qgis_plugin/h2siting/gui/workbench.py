"""The toolbar button and the menu, and what ties the dialogs, the panel and the project together."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QFileDialog

from h2siting.about import ICON, TITLE
from h2siting.engine.settings import find_engine
from h2siting.errors import NoEngineError, PluginError
from h2siting.gui.engine_dialog import EngineDialog
from h2siting.gui.jobs import abandon_jobs
from h2siting.gui.map_tools import show_layers
from h2siting.gui.panel import Panel
from h2siting.gui.siting_dialog import SitingDialog
from h2siting.results.layers import load_results
from h2siting.results.pages import as_html
from h2siting.results.runs import SUMMARY, read_summary


class Workbench:
    def __init__(self, iface: Any, provider: Any) -> None:
        self._iface, self._project = iface, QgsProject.instance()
        self.dialog, self.engine_dialog = SitingDialog(iface), EngineDialog(iface.mainWindow())
        self.panel = Panel(iface)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        self.panel.hide()
        self._links: list[tuple[Any, Any]] = [
            (provider.results_written, self.show_results),
            (provider.case_started, self.dialog.open_case),
            (self.dialog.results_written, self.show_results),
            (self.dialog.wants_engine, self.engine_dialog.offer),
            (self.dialog.wants_osm, self.start_from_osm),
            (self.dialog.strip.warned, self.warn),
            (self.dialog.tool.refused, self.warn),
            (self._project.cleared, self._follow_project),
            (self._project.readProject, self._follow_project),
            (self._project.writeProject, self._keep_choices),
            (self._project.legendLayersAdded, self._offer_layers),
            (self._project.layersRemoved, self._follow_layers),
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        self.actions = self._add_actions()

    def _add_actions(self) -> list[Any]:
        entries: dict[str, Callable[[], None]] = {
            "Site an Electrolyser…": self.open_dialog,
            "Load Example": self.load_example,
            "Start from a Map or Turbines…": self.start_from_osm,
            "Run a Case File…": lambda: self._open_algorithm("run_case", "run"),
            "Open Results…": self._ask_for_results,
            "Results Panel": lambda: self.panel.setUserVisible(True),
            "Engine…": self.engine_dialog.offer,
        }
        actions = [QAction(text, self._iface.mainWindow()) for text in entries]
        for action, slot in zip(actions, entries.values()):
            action.triggered.connect(lambda _=False, slot=slot: slot())
            self._iface.addPluginToMenu(TITLE, action)
        actions[0].setIcon(QIcon(ICON))
        actions[0].setObjectName("h2siting_open")
        actions[0].setToolTip(f"{TITLE}: site an electrolyser")
        self._iface.addToolBarIcon(actions[0])
        return actions

    def unload(self) -> None:
        abandon_jobs()
        for signal, slot in self._links:
            signal.disconnect(slot)
        self._iface.removeToolBarIcon(self.actions[0])
        for action in self.actions:
            self._iface.removePluginMenu(TITLE, action)
        self.dialog.tool.stop()
        self.panel.unload()
        self._iface.removeDockWidget(self.panel)
        for window in (self.dialog, self.engine_dialog):
            window.hide()
        for made in (*self.actions, self.dialog, self.engine_dialog, self.panel):
            made.deleteLater()

    def open_dialog(self) -> None:
        self.dialog.present()
        self._with_engine(self.dialog.present)

    def load_example(self) -> None:
        self.dialog.present()
        self._with_engine(self.dialog.load_example)

    def start_from_osm(self) -> None:
        self._open_algorithm("start_case", "case")

    def show_results(self, folder: Path) -> None:
        try:
            group = load_results(self._project, folder)
        except PluginError as error:
            self.warn(str(error))
            return
        layers = [node.layer() for node in group.findLayers()]
        if not self._project.crs().isValid():
            self._project.setCrs(layers[-1].crs())
        show_layers(self._iface, layers)
        self.panel.list_runs(folder)
        self.panel.setUserVisible(True)
        count = len(read_summary(folder)["notices"])
        if count:
            self.warn(
                f"Please read the {'notice' if count == 1 else f'{count} notices'} in the results panel."
            )

    def warn(self, text: str) -> None:
        self._iface.messageBar().pushWarning(TITLE, as_html(text))

    def _with_engine(self, action: Callable[[], None]) -> None:
        try:
            find_engine()
        except NoEngineError as error:
            self.engine_dialog.offer(error, action)
        else:
            action()

    def _open_algorithm(self, name: str, folder_stem: str) -> None:
        def show() -> None:
            import processing  # a plugin itself, which may load after this one

            lasting = {"OUTPUT": str(self.dialog.next_folder(folder_stem))}  # the default is temporary
            self.algorithm_dialog = processing.createAlgorithmDialog(f"h2siting:{name}", lasting)
            self.algorithm_dialog.show()

        self._with_engine(show)

    def _ask_for_results(self) -> None:
        window, start = self._iface.mainWindow(), self._project.homePath()
        path, _ = QFileDialog.getOpenFileName(window, "Open results", start, f"Results ({SUMMARY})")
        if path:
            self.show_results(Path(path).parent)

    def _follow_project(self, *_: Any) -> None:
        """A run that is under way belongs to the project that was closed."""
        self.dialog.strip.abandon()
        self.dialog.recall()
        self.panel.list_runs()
        if self.dialog.strip.note.text():
            self.warn(self.dialog.strip.note.text())

    def _keep_choices(self, *_: Any) -> None:
        """Also what is typed in the open dialog, and with paths from where the project goes now."""
        self.dialog.remember()

    def _offer_layers(self) -> None:
        self.dialog.guess_layers()

    def _follow_layers(self) -> None:
        self.panel.list_runs()
