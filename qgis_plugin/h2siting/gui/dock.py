"""The dock beside the map. After the first Run, every change of an input is computed at once."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QApplication,
    QInputDialog,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QTabWidget,
    QWidget,
)

from h2siting.about import TITLE
from h2siting.case.started import StartedCase, copy_example, read_case
from h2siting.case.wording import dock_words
from h2siting.errors import InputError, NoEngineError, PluginError, explain
from h2siting.folders import safe_name
from h2siting.form.case_page import CasePage
from h2siting.gui.headline import Headline
from h2siting.gui.help import show_help
from h2siting.gui.jobs import JobStrip
from h2siting.gui.map_bar import MapBar
from h2siting.gui.map_tools import show_layers
from h2siting.gui.preview_page import PreviewPage
from h2siting.gui.result_page import ResultPage, ScenarioPage
from h2siting.gui.widgets import button, column, hint, row_of
from h2siting.language import LANGUAGE, tr
from h2siting.live.layers import LiveLayers
from h2siting.live.working_case import WorkingCase
from h2siting.results.layers import WORKING, heat_map_in, load_results
from h2siting.results.sheet import make_sheet

_TYPING_MS = 400  # a pause that ends a number
_GREY_MS = 700  # a change that is quicker does not make the map flicker
_DETAILS_MS = 600


class Dock(QgsDockWidget):
    wants_engine = pyqtSignal(object, object)
    """The error, and what to do again once there is an engine."""
    warned = pyqtSignal(str)

    def __init__(self, iface: Any) -> None:
        super().__init__(TITLE, iface.mainWindow())
        self.setObjectName("h2siting_panel")
        self._iface, self._project = iface, QgsProject.instance()
        self._again: Callable[[], None] = self.run
        self._has_run = self._zooms = False
        self.working, self.layers, self.case = WorkingCase(), LiveLayers(), CasePage()
        self.form = self.case.form
        self._typing = QTimer(self, singleShot=True, timeout=self._submit)
        self._grey = QTimer(self, singleShot=True, interval=_GREY_MS, timeout=self._fade_map)
        self._details = QTimer(self, singleShot=True, interval=_DETAILS_MS, timeout=self.working.add_details)
        self._build()
        self._connect()
        self.follow_project()

    def _build(self) -> None:
        self.headline, self.strip, self.tabs = Headline(), JobStrip(), QTabWidget()
        self.results, self.preview = ResultPage(self._iface, self.working), PreviewPage(self.case)
        self.scenarios, self.tools = ScenarioPage(self.results, self.working), MapBar(self._iface, self.form)
        self.tabs.addTab(self.case, tr("Inputs"))
        self.tabs.addTab(self.preview, tr("Preview"))
        self.tabs.addTab(self.results, tr("Results"))
        self.tabs.addTab(self.scenarios, tr("Scenarios"))
        self.menu, self.start_button = QMenu(self), QPushButton(tr("Start"))
        self.start_button.setMenu(self.menu)
        self.follows = self.menu.addAction(tr("Compute Each Change at Once"))
        self.follows.setCheckable(True)
        self.follows.setChecked(True)
        self.run_button = button(
            tr("Run"), self.run, tr("Reads all layers afresh. Changes then follow by themselves.")
        )
        self.run_button.setStyleSheet("QPushButton { font-weight: 600 }")
        self.keep_button = button(
            tr("Keep…"), self.keep, tr("Saves a named scenario with its report and files.")
        )
        self.print_button = button(
            tr("Print A3"), self.print_sheet, tr("Keeps the result and makes a print layout of it.")
        )
        self.back_button = button(tr("Back to the working case"), lambda: self.results.choose(WORKING))
        self.help_button = button(tr("Help"), lambda: show_help(self))
        buttons = (self.start_button, self.run_button, self.keep_button, self.print_button, self.help_button)
        for one in (*buttons, *self.tools.findChildren(QPushButton)):
            one.setMinimumWidth(self.fontMetrics().horizontalAdvance(one.text()) + 18)
        made = hint(tr("The translation is model-made. The engine's messages stay English."))
        body = column(
            QWidget(),
            row_of(*buttons),
            self.headline,
            self.form.levers,
            self.back_button,
            self.tools,
            self.tabs,
            self.strip,
            made,
        )
        made.setVisible(LANGUAGE != "en")
        body.layout().setContentsMargins(6, 4, 6, 4)
        body.layout().setStretchFactor(self.tabs, 1)
        body.setMinimumWidth(28 * self.fontMetrics().height())
        self.setWidget(body)

    def _connect(self) -> None:
        working = self.working
        for signal, slot in (
            (self.form.changed, self._follow_change),
            (working.copies.outdated, self._follow_change),
            (self.preview.confirmed, self._follow_change),
            (working.link.lost, self._recover),
            (working.solved, self._draw),
            (working.changed, self._follow_work),
            (working.previewed, self._show_preview),
            (working.progressed, self._show_progress),
            (working.not_kept, self._tell_not_kept),
            (working.failed, self._show_failure),
            (self.case.replaced, self._start_over),
            (self.results.switched, self._show_state),
            (self.tools.inspected, self._inspect),
            (self.tools.refused, self.warned),
            (self.strip.warned, self.warned),
            (self.strip.failed, self._offer_engine),
            (self.strip.cancel.clicked, self._cancel),
            (self.tabs.currentChanged, self._follow_tab),
            (self.headline.linkActivated, self._follow_link),
            *((entry.returnPressed, self._hurry) for entry in self.findChildren(QLineEdit)),
        ):
            signal.connect(slot)

    def present(self) -> None:
        """The engine starts now, so that it has loaded when it is needed."""
        self.setUserVisible(True)
        self.case.guess_layers()
        with suppress(PluginError):
            self.working.link.start()

    def follow_project(self) -> None:
        """What is under way belongs to the project that was closed."""
        self.strip.abandon()
        if self.working.keeping:
            self.working.cancel()
        self.case.recall()
        self.results.list_runs()
        self.results.follow_map()

    def unload(self) -> None:
        self.tools.stop()
        self.working.cancel()
        self._start_over("")
        self._iface.mapCanvas().scene().removeItem(self.results.marker)

    def closeEvent(self, event: Any) -> None:
        self.tools.stop()
        self.case.remember()
        super().closeEvent(event)

    def run(self) -> None:
        self._again = self.run
        self.form.settle()
        if not self.case.leave_example():
            self._zooms, self._has_run = not self.working.summary, True
            self.working.copies.clear()
            self.results.choose(WORKING)
            self._submit(is_asked=True)
            self.tabs.setCurrentWidget(self.case if self.form.show_missing() else self.results)

    def load_example(self, name: str = "case.toml") -> None:
        self._again = partial(self.load_example, name)
        if self.strip.job is None and self.case.may_replace():
            work = partial(copy_example, self.case.next_folder("example"), name)
            self.strip.start(tr("Copying the example"), work, self._run_example)

    def read_case(self, path: Path) -> None:
        self._again = partial(self.read_case, path)
        if self.strip.job is None:
            self.strip.start(tr("Reading the inputs"), partial(read_case, path), self.open_case)

    def open_case(self, case: StartedCase) -> None:
        self.present()
        if self.case.may_replace():
            try:
                self._fill(case)
            except PluginError as error:
                self.strip.fail(error)
            else:
                self.tabs.setCurrentWidget(self.preview if self.case.report else self.case)
                self._follow_tab()

    def keep(self, name: str = "", then: Callable[[], None] = lambda: None) -> None:
        """Asks for a name if none is given."""
        if not name:
            name, is_agreed = QInputDialog.getText(
                self, TITLE, tr("Name of the scenario"), text=self._free_name()
            )
            if not (is_agreed and name.strip()):
                return

        def show(folder: Path) -> None:
            self.strip.note.tell(tr("Kept in {}", folder))
            if self.show_results(folder, zooms=False):
                then()

        self.form.settle()
        try:
            self.working.keep(name.strip(), self.case.next_folder(safe_name(name)), show)
        except (PluginError, OSError) as error:
            self.strip.fail(error)

    def print_sheet(self) -> None:
        """Of a kept result, since the working case would change under the layout's figures."""
        if self.results.folder() == WORKING:
            self.keep(self._free_name(), self.print_sheet)
        else:
            self._iface.openLayoutDesigner(make_sheet(self._project, self.results.folder()))

    def show_results(self, folder: Path, zooms: bool = True) -> bool:
        try:
            layers = [node.layer() for node in load_results(self._project, folder).findLayers()]
        except PluginError as error:
            self.warned.emit(str(error))
            return False
        self.setUserVisible(True)
        if zooms:
            self._zoom(layers)
            self.tabs.setCurrentWidget(self.results)
        self.results.list_runs(reads=folder)
        self.results.choose(folder)
        return True

    def _free_name(self) -> str:
        name, taken = self.working.summary["name"], {one["name"] for one in self.results.kept.values()}
        names = [name, *(f"{name} {number}" for number in range(2, len(taken) + 2))]
        return str(next(one for one in names if one not in taken))

    def _fill(self, case: StartedCase, is_example: bool = False) -> None:
        self.case.fill(case, is_example)
        editors = (self.form.editors[name].box.layer() for name in ("AREA", "TURBINES"))
        self._zoom([layer for layer in editors if layer])

    def _run_example(self, case: StartedCase) -> None:
        self._fill(case, is_example=True)
        self.run()

    def _start_over(self, why: str) -> None:
        """Nothing of the last case's result may stand beside another's inputs."""
        self._has_run = False
        self._typing.stop()
        self.working.clear()
        self.layers.remove()
        self.preview.show_answer(None)
        self.tools.refresh()
        self.strip.note.tell(why)
        if why and not self.isVisible():
            self.warned.emit(why)

    def _follow_change(self) -> None:
        is_wanted = (self._has_run and self.follows.isChecked()) or self.preview.isVisible()
        self.preview.show_answer(None)
        self.working.outdate(is_busy=is_wanted)
        if self._has_run and self.results.folder() != WORKING:
            self.results.choose(WORKING, pans=False)
        self._typing.stop()
        if is_wanted:
            is_typed = isinstance(QApplication.focusWidget(), (QLineEdit, QPlainTextEdit))
            self._typing.start(_TYPING_MS if is_typed else 0)

    def _submit(self, is_asked: bool = False) -> None:
        self._typing.stop()
        self.strip.note.tell("")
        runs = is_asked or (self._has_run and self.follows.isChecked())
        try:
            self.case.remember()
            self.working.submit(
                self.case.draft(), runs, previews=(self.preview.isVisible() and not is_asked) or not runs
            )
        except (PluginError, OSError) as error:
            self.working.fail(error)

    def _hurry(self) -> None:
        """Enter ends a number, so there is no pause to wait for."""
        self.form.settle()
        if self._typing.isActive():
            self._submit()

    def _recover(self) -> None:
        """A new engine must know the result, to tell a cell's figures."""
        if self.working.is_current:
            self._submit(is_asked=True)

    def _cancel(self) -> None:
        if self.working.is_busy or self.working.keeping:
            self._typing.stop()
            self.working.cancel()

    def _follow_tab(self, *_: Any) -> None:
        self._show_state()
        if self.preview.isVisible() and not self.preview.answer and not self._typing.isActive():
            if self.working.is_current:
                self.working.preview()
            else:
                self._submit()

    def _follow_link(self, link: str) -> None:
        if link == "#example":
            self.load_example()
        else:
            self.tabs.setCurrentWidget(self.results)

    def _draw(self, answer: dict[str, Any], heat_map: Path) -> None:
        try:
            self.layers.show(answer, heat_map)
        except PluginError as error:
            self.working.fail(error)
            return
        if self._zooms:
            self._zoom(list(self.layers.layers().values()))
        self._zooms = False
        self.results.choose(self.results.folder(), pans=False)
        if not self.working.keeping:
            self.strip.note.tell("")
        self._details.start()

    def _zoom(self, layers: list[Any]) -> None:
        if layers:
            if not self._project.crs().isValid():
                self._project.setCrs(layers[-1].crs())
            show_layers(self._iface, heat_map_in(layers) or layers)

    def _inspect(self, lon: float, lat: float, point: Any) -> None:
        self.tabs.setCurrentWidget(self.results)
        self.results.show_cell(lon, lat, point)

    def _follow_work(self) -> None:
        self.layers.mark(self.working.is_current)
        if not self.working.is_busy:
            self._fade_map()
        elif not self._grey.isActive():
            self._grey.start()
        self.results.follow_work()
        self._show_state()

    def _fade_map(self) -> None:
        self._grey.stop()
        self.layers.fade(not self.working.is_current)

    def _show_state(self) -> None:
        working, summary, is_kept = self.working, self.results.summary(), self.results.folder() != WORKING
        if summary:
            self.headline.show_result(summary, is_kept)
        elif working.summary and not is_kept:
            self.headline.show_stale(working.summary, working.is_busy)
        else:
            self.headline.show_empty(working.is_busy)
        is_another = is_kept and (not working.is_current or summary.get("best") != working.summary["best"])
        hides = (
            is_another and self.tabs.currentWidget() is not self.case
        )  # its figures are not from these prices
        self.form.levers.setVisible(not hides)
        self.back_button.setVisible(hides)
        self.keep_button.setEnabled(bool(summary) and not is_kept and not working.keeping)
        self.print_button.setEnabled(bool(summary) and (is_kept or not working.keeping))
        self.strip.show_work(working.is_busy or bool(working.keeping))
        self.scenarios.refresh()

    def _show_progress(self, step: str, share: float) -> None:
        if self.working.is_busy or self.working.keeping:
            self.strip.bar.setValue(round(100 * share))
            self.strip.note.tell(step)

    def _show_preview(self, answer: dict[str, Any]) -> None:
        self.preview.show_answer(answer)
        if not self.working.keeping:
            self.strip.note.tell("")

    def _show_failure(self, error: Exception) -> None:
        self.strip.fail(InputError(dock_words(str(error))) if isinstance(error, InputError) else error)
        self.preview.show_answer(None, has_failed=True)
        self._show_state()

    def _tell_not_kept(self, error: Exception) -> None:
        """In the message bar, since the next change would wipe the dock's own message."""
        self.strip.note.tell("")
        self.warned.emit(tr("The scenario was not kept. {}", dock_words(explain(error))))

    def _offer_engine(self, error: Exception) -> None:
        if isinstance(error, NoEngineError):
            self.wants_engine.emit(error, self._again)
