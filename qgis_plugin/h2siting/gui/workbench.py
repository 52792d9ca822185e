"""The toolbar button and the menu, and what ties the dock, the engine's set-up and the project together."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QFileDialog

from h2siting.about import ICON, TITLE
from h2siting.engine.settings import find_engine
from h2siting.errors import NoEngineError
from h2siting.gui.dock import Dock
from h2siting.gui.engine_dialog import EngineDialog
from h2siting.gui.help import show_help
from h2siting.gui.jobs import abandon_jobs
from h2siting.language import tr
from h2siting.results.html import as_html
from h2siting.results.layers import is_result
from h2siting.results.runs import SUMMARY


class Workbench:
    def __init__(self, iface: Any, provider: Any) -> None:
        self._iface, self._project = iface, QgsProject.instance()
        self.dock, self.engine_dialog = Dock(iface), EngineDialog(iface.mainWindow())
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.dock.hide()
        self._ticked = QTimer(self.dock, singleShot=True, interval=0, timeout=self.dock.results.follow_map)
        self._links: list[tuple[Any, Any]] = [
            (provider.results_written, self.show_results),
            (provider.case_started, self.dock.open_case),
            (self.dock.wants_engine, self.engine_dialog.offer),
            (self.dock.warned, self.warn),
            (self.engine_dialog.replacing, self._release_engine),
            (self._project.cleared, self._follow_project),
            (self._project.readProject, self._follow_project),
            (self._project.writeProject, self._keep_choices),
            (self._project.writeMapLayer, self.dock.layers.leave_out_layer),
            (self._project.legendLayersAdded, self._offer_layers),
            (self._project.layersRemoved, self._follow_layers),
            (self._project.layerTreeRoot().visibilityChanged, self._follow_ticks),
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        self.actions = self._add_actions()

    def _add_actions(self) -> list[Any]:
        """The ways to start a case are also in the dock."""
        starts: dict[str, Callable[[], None]] = {
            tr("Load Example"): lambda: self._in_dock(self.dock.load_example),
            tr("Load Example with Customers"): lambda: self._in_dock(
                lambda: self.dock.load_example("customers.toml")
            ),
            tr("Start from a Map or Turbines…"): lambda: self._open_algorithm("start_case", "case"),
            tr("Open a Case File…"): lambda: self._in_dock(self._ask_for_case),
            tr("Open Results…"): self._ask_for_results,
            tr("Reset"): lambda: self._in_dock(self.dock.case.reset),
        }
        entries: dict[str, Callable[[], None]] = {
            tr("Site an Electrolyser"): lambda: self._in_dock(self.dock.present),
            **starts,
            tr("Run a Case File…"): lambda: self._open_algorithm("run_case", "run"),
            tr("Engine…"): self.engine_dialog.offer,
            tr("Help"): lambda: show_help(self.dock),
        }
        actions = [QAction(text, self._iface.mainWindow()) for text in entries]
        for action, slot in zip(actions, entries.values()):
            action.triggered.connect(lambda _=False, slot=slot: slot())
            self._iface.addPluginToMenu(TITLE, action)
        self.dock.menu.insertActions(self.dock.follows, actions[1 : 1 + len(starts)])
        self.dock.menu.insertSeparator(self.dock.follows)
        actions[0].setIcon(QIcon(ICON))
        actions[0].setObjectName("h2siting_open")
        actions[0].setToolTip(f"{TITLE}: {actions[0].text()}")
        self._iface.addToolBarIcon(actions[0])
        return actions

    def unload(self) -> None:
        for signal, slot in self._links:
            signal.disconnect(slot)
        self.dock.unload()
        abandon_jobs()
        self._iface.removeToolBarIcon(self.actions[0])
        for action in self.actions:
            self._iface.removePluginMenu(TITLE, action)
        self._iface.removeDockWidget(self.dock)
        self.engine_dialog.hide()
        for made in (*self.actions, self.engine_dialog, self.dock):
            made.deleteLater()

    def show_results(self, folder: Path) -> None:
        self.dock.show_results(folder)

    def warn(self, text: str) -> None:
        self._iface.messageBar().pushWarning(TITLE, as_html(text))

    def _in_dock(self, action: Callable[[], None]) -> None:
        self.dock.present()
        self._with_engine(action)

    def _with_engine(self, action: Callable[[], None]) -> None:
        try:
            find_engine()
        except NoEngineError as error:
            self.engine_dialog.offer(error, action)
        else:
            action()

    def _release_engine(self) -> None:
        self.dock.working.outdate()
        self.dock.working.link.stop()

    def _open_algorithm(self, name: str, folder_stem: str) -> None:
        def show() -> None:
            import processing  # a plugin itself, which may load after this one

            lasting = {"OUTPUT": str(self.dock.case.next_folder(folder_stem))}  # the default is temporary
            self.algorithm_dialog = processing.createAlgorithmDialog(f"h2siting:{name}", lasting)
            self.algorithm_dialog.show()

        self._with_engine(show)

    def _ask_for_case(self) -> None:
        path = self._ask_for_file(tr("Open a Case File…"), tr("Case files (*.toml)"))
        if path:
            self.dock.read_case(Path(path))

    def _ask_for_results(self) -> None:
        path = self._ask_for_file(tr("Open Results…"), f"{tr('Results')} ({SUMMARY})")
        if path:
            self.show_results(Path(path).parent)

    def _ask_for_file(self, title: str, kinds: str) -> str:
        window, start = self._iface.mainWindow(), self._project.homePath()
        return str(QFileDialog.getOpenFileName(window, title.rstrip("…"), start, kinds)[0])

    def _follow_project(self, *_: Any) -> None:
        self.dock.follow_project()

    def _keep_choices(self, document: Any) -> None:
        """Also what was typed last, and with paths from where the project goes now."""
        self.dock.case.remember()
        self.dock.layers.leave_out_group(document)

    def _offer_layers(self, layers: list[Any]) -> None:
        if self.dock.isVisible() and not all(map(is_result, layers)):
            self.dock.case.guess_layers()

    def _follow_layers(self) -> None:
        self.dock.results.list_runs()

    def _follow_ticks(self, *_: Any) -> None:
        self._ticked.start()
