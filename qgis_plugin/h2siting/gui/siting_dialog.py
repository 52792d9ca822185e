"""The dialog behind the toolbar button."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext, QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QStandardPaths, pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QLabel, QMessageBox, QTextBrowser, QVBoxLayout

from h2siting.about import TITLE
from h2siting.case.choices import choices_of
from h2siting.case.draft import draft_case
from h2siting.case.fields import FIELD, NEW_PROJECT
from h2siting.case.leftovers import without_example
from h2siting.case.started import StartedCase, copy_example
from h2siting.engine.settings import find_engine
from h2siting.errors import NoEngineError, PluginError
from h2siting.folders import unused
from h2siting.gui.case_layers import CaseLayers
from h2siting.gui.editors import LayerEditor
from h2siting.gui.form import Form
from h2siting.gui.jobs import JobStrip
from h2siting.gui.map_tools import PointTool, show_layers
from h2siting.gui.memory import recall, remember
from h2siting.gui.widgets import button, hint, row_of, stack
from h2siting.results.pages import bullets
from h2siting.results.runs import run_draft

_CONFIRM = (
    "<p>Results name each guess until you change it, or <a href='#'>confirm them all as they are</a>.</p>"
)


class SitingDialog(QDialog):
    results_written = pyqtSignal(object)
    wants_engine = pyqtSignal(object, object)
    """The error, and what to do again once there is an engine."""
    wants_osm = pyqtSignal()

    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mainWindow())
        self.setWindowTitle(TITLE)
        self._iface, self._project = iface, QgsProject.instance()
        self._again = self.run
        self._picking: LayerEditor | None = None
        self.tool = PointTool(iface.mapCanvas(), snaps=True)
        self.tool.picked.connect(self._take_point)
        self.tool.deactivated.connect(self._end_picking)
        self._build()
        self.recall()

    def _build(self) -> None:
        self.form, self.strip, self.report = Form(), JobStrip(), QTextBrowser(openLinks=False)
        self.form.addTab(self.report, "To confirm")
        self.report.anchorClicked.connect(lambda _: self.confirm_guesses())
        self.folder = QgsFileWidget(toolTip="Each run gets a subfolder, with its case file and its layers.")
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.example_button = button(
            "Load example", self.load_example, "Loads and runs an invented wind farm."
        )
        osm = button(
            "Start from a map…", self.wants_osm.emit, "Prepares the layers from public data or an extract."
        )
        self.reset_button = button("Reset", self.reset, "Empties every field, for another site.")
        self.run_button = button("Run", self.run)
        self.run_button.setDefault(True)
        buttons = row_of(
            self.example_button,
            osm,
            self.reset_button,
            None,
            hint("* needed"),
            self.run_button,
            button("Close", self.close),
        )
        stack(
            QVBoxLayout(self), self.form, row_of(QLabel("Results folder"), self.folder), self.strip, buttons
        )
        for widget in (self.form, self.folder, self.example_button, osm, self.reset_button, self.run_button):
            self.strip.busy_changed.connect(widget.setDisabled)
        self.strip.failed.connect(self._show_failure)
        for editor in self.form.layer_editors():
            editor.wants_point.connect(self._start_picking)
        self.form.editors["AREA"].box.activated.connect(lambda _: self._leave_example())
        self.resize(56 * self.fontMetrics().height(), 38 * self.fontMetrics().height())

    def present(self) -> None:
        self.show()
        self.raise_()
        self.activateWindow()

    def recall(self) -> None:
        """Show the choices of the project that is open now."""
        moved: list[str] = []
        choices = recall(self._project, moved.append)
        self.folder.setFilePath(choices.get("FOLDER", ""))
        self._restore(choices)
        if moved:
            self.strip.note.tell(f"The project was copied or moved. It now uses {', '.join(moved)}.")

    def _restore(self, choices: dict[str, Any]) -> None:
        self.form.restore(choices)
        self._guesses, self._example = choices.get("GUESSES", {}), choices.get("EXAMPLE", {})
        self._show_report(choices.get("REPORT", {}))
        self.strip.note.tell("")

    def reset(self) -> None:
        if self._may_replace("an empty case"):
            self._restore(dict(NEW_PROJECT))
            self.form.setCurrentIndex(0)
            self.guess_layers()

    def _leave_example(self) -> bool:
        """Another area is another site, into which nothing invented may carry. Gives whether it is one."""
        state = self.form.state()
        if not self._example or state.get("AREA", {}).get("layer") == self._example["AREA"]["layer"]:
            return False
        self._restore(without_example(state, self._example))
        self.guess_layers()
        self.strip.note.tell("This is another site, so the example's name, figures and layers were cleared.")
        return True

    def remember(self) -> None:
        choices = {
            **self.form.state(),
            "FOLDER": self.folder.filePath(),
            "REPORT": self._report,
            "GUESSES": self._guesses,
            "EXAMPLE": self._example,
        }
        remember(
            self._project,
            {name: value for name, value in choices.items() if value or name in self.form.editors},
        )

    def showEvent(self, event: Any) -> None:
        self.folder.lineEdit().setPlaceholderText(str(self._default_folder()))
        self.guess_layers()

    def guess_layers(self) -> None:
        if self.isVisible():
            for editor in self.form.layer_editors():
                editor.refresh()
            self._leave_example()

    def hideEvent(self, event: Any) -> None:
        self.remember()

    def run(self) -> None:
        self._again = self.run
        if self._leave_example():
            return
        self.remember()
        context = QgsProcessingContext()
        context.setProject(self._project)
        try:
            tables = draft_case(self.form.values(), context)
            find_engine()
        except PluginError as error:
            self.strip.fail(error)
            return
        state = self.form.state()
        changed = {_table_key(name) for name, guess in self._guesses.items() if state.get(name) != guess}
        tables["guesses"] = [
            key for key in dict.fromkeys(map(_table_key, self._guesses)) if key not in changed
        ]
        folder = self.next_folder("run")
        self.strip.start("Finding the best place", partial(run_draft, tables, folder), self._finish)

    def load_example(self) -> None:
        self._again = self.load_example
        if self.strip.job is None and self._may_replace("the example"):
            folder = self.next_folder("example")
            self.strip.start("Copying the example", partial(copy_example, folder), self._run_example)

    def open_case(self, case: StartedCase) -> None:
        self.present()
        if self._may_replace("the new case"):
            try:
                self._fill(case)
            except PluginError as error:
                self.strip.fail(error)

    def _fill(self, case: StartedCase) -> None:
        layers = CaseLayers()
        choices = choices_of(case.tables, layers.layer_id)
        layers.add_to(self._project, f"{case.tables.get('name', case.path.parent.name)}: layers")
        self._example = {}
        self.form.restore_case(choices)
        guessed = (name for name in FIELD if _table_key(name) in case.tables.get("guesses", {}))
        self._guesses = {name: self.form.state().get(name) for name in guessed}
        self._show_report(case.report)
        self.form.setCurrentIndex(self.form.indexOf(self.report) if self._report else 0)
        show_layers(self._iface, [self.form.editors["AREA"].box.layer()])
        self.remember()

    def _run_example(self, case: StartedCase) -> None:
        self._fill(case)
        self._example = self.form.state()
        self.run()

    def _finish(self, folder: Path) -> None:
        self.hide()
        self.results_written.emit(folder)

    def _may_replace(self, what: str) -> bool:
        """Guessed layers are not worth a question, but typed figures are."""
        typed = {name for name, value in self.form.state().items() if value != self._example.get(name)}
        if typed - set(NEW_PROJECT) <= {editor.field.name for editor in self.form.layer_editors()}:
            return True
        answer = QMessageBox.question(
            self, TITLE, f"Replace your choices in this dialog with those of {what}?"
        )
        return bool(answer == QMessageBox.StandardButton.Yes)

    def _show_report(self, report: dict[str, list[str]]) -> None:
        self._report = {heading: lines for heading, lines in report.items() if lines}
        page = "".join(bullets(heading, lines) for heading, lines in self._report.items())
        self.report.setHtml(_CONFIRM * bool(self._guesses) + page)
        self.form.setTabVisible(self.form.indexOf(self.report), bool(self._report))

    def confirm_guesses(self) -> None:
        self._guesses = {}
        self._show_report(self._report)

    def _show_failure(self, error: Exception) -> None:
        self.present()
        if isinstance(error, NoEngineError):
            self.strip.note.tell("")
            self.wants_engine.emit(error, self._again)

    def _default_folder(self) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return Path(self._project.homePath() or documents) / TITLE

    def next_folder(self, stem: str) -> Path:
        """A relative path starts beside the project, not in QGIS's working directory."""
        return unused(self._default_folder().parent / (self.folder.filePath().strip() or TITLE), stem)

    def _start_picking(self, editor: LayerEditor) -> None:
        self._picking = editor
        self.hide()
        self.tool.start()
        self._iface.messageBar().pushInfo(TITLE, f"Click “{editor.field.label}” on the map. Esc cancels.")

    def _take_point(self, lon: float, lat: float) -> None:
        if self._picking:
            self._picking.set_point([lon, lat])
        self.tool.stop()

    def _end_picking(self) -> None:
        if self._picking:
            self._picking = None
            self.present()


def _table_key(name: str) -> str:
    """A file is guessed as a whole, with its keys: wind.climate for wind.climate.roughness_m."""
    return ".".join(FIELD[name].key.split(".")[:2])
