"""The case in the dock: its form, what in it is guessed or invented, and where its results go."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext, QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QStandardPaths, pyqtSignal
from qgis.PyQt.QtWidgets import QLabel, QMessageBox, QWidget

from h2siting.about import TITLE
from h2siting.case.choices import choices_of
from h2siting.case.draft import draft_case
from h2siting.case.fields import NEW_PROJECT
from h2siting.case.leftovers import without_example
from h2siting.case.schema import ANY_FIELD
from h2siting.case.started import StartedCase
from h2siting.folders import unused
from h2siting.form.case_layers import CaseLayers
from h2siting.form.form import Form
from h2siting.form.memory import recall, remember
from h2siting.gui.widgets import column, hint, row_of
from h2siting.language import tr


class CasePage(QWidget):
    replaced = pyqtSignal(str)
    """The form holds another case. The text, if any, tells the user why."""

    def __init__(self) -> None:
        super().__init__()
        self._project = QgsProject.instance()
        self.guesses: dict[str, Any] = {}
        self.report: dict[str, list[str]] = {}
        self._example: dict[str, Any] = {}
        self.form = Form()
        self.folder = QgsFileWidget(
            toolTip=tr("Each kept scenario gets a subfolder, with its case and layers.")
        )
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        foot = row_of(QLabel(tr("Results folder")), self.folder, hint(tr("* needed")))
        foot.layout().setContentsMargins(4, 0, 4, 4)
        foot.layout().setStretch(1, 1)
        column(self, self.form, foot)
        self.form.editors["AREA"].box.activated.connect(lambda _: self.leave_example())

    def draft(self) -> dict[str, Any]:
        context = QgsProcessingContext()
        context.setProject(self._project)
        tables, state = draft_case(self.form.values(), context), self.form.state()
        changed = {_table_key(name) for name, guess in self.guesses.items() if state.get(name) != guess}
        keys = dict.fromkeys(map(_table_key, self.guesses))
        return {**tables, "guesses": [key for key in keys if key not in changed]}

    def recall(self) -> None:
        """Show the choices of the project that is open now."""
        moved: list[str] = []
        choices = recall(self._project, moved.append)
        self.folder.setFilePath(choices.get("FOLDER", ""))
        why = tr("The project was copied or moved. It now uses {}.", ", ".join(moved))
        self._restore(choices, why * bool(moved))

    def remember(self) -> None:
        choices = {
            **self.form.state(),
            "FOLDER": self.folder.filePath(),
            "REPORT": self.report,
            "GUESSES": self.guesses,
            "EXAMPLE": self._example,
        }
        remember(
            self._project,
            {name: value for name, value in choices.items() if value or name in self.form.editors},
        )

    def reset(self) -> None:
        if self.may_replace():
            self._restore(dict(NEW_PROJECT))
            self.guess_layers()

    def fill(self, case: StartedCase, is_example: bool = False) -> None:
        """Its layers join the project."""
        layers = CaseLayers()
        choices = choices_of(case.tables, layers.layer_id, layers.mark)
        layers.add_to(self._project, tr("{}: layers", case.tables.get("name", case.path.parent.name)))
        self.form.restore_case(choices)
        state = self.form.state()
        guessed = (name for name in ANY_FIELD if _table_key(name) in case.tables.get("guesses", {}))
        self.guesses = {name: state.get(name) for name in guessed}
        self.report = {heading: lines for heading, lines in case.report.items() if lines}
        self._example = state if is_example else {}
        self.remember()
        self.replaced.emit("")

    def leave_example(self) -> bool:
        """Another area is another site, into which nothing invented may carry. Gives whether it is one."""
        state = self.form.state()
        if not self._example or state.get("AREA", {}).get("layer") == self._example["AREA"]["layer"]:
            return False
        why = tr("This is another site, so the example's name, figures and layers were cleared.")
        self._restore(without_example(state, self._example), why)
        self.guess_layers()
        return True

    def guess_layers(self) -> None:
        self.folder.lineEdit().setPlaceholderText(str(self._default_folder()))
        for editor in self.form.layer_editors():
            editor.refresh()
        self.leave_example()

    def may_replace(self) -> bool:
        """Guessed layers are not worth a question, but typed figures are."""
        typed = {name for name, value in self.form.state().items() if value != self._example.get(name)}
        if typed - set(NEW_PROJECT) <= {editor.field.name for editor in self.form.layer_editors()}:
            return True
        answer = QMessageBox.question(self, TITLE, tr("Replace the inputs? Kept scenarios stay as they are."))
        return bool(answer == QMessageBox.StandardButton.Yes)

    def next_folder(self, stem: str) -> Path:
        """A relative path starts beside the project, not in QGIS's working directory."""
        return unused(self._default_folder().parent / (self.folder.filePath().strip() or TITLE), stem)

    def _restore(self, choices: dict[str, Any], why: str = "") -> None:
        self.form.restore(choices)
        self.guesses, self._example = choices.get("GUESSES", {}), choices.get("EXAMPLE", {})
        self.report = choices.get("REPORT", {})
        self.replaced.emit(why)

    def _default_folder(self) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return Path(self._project.homePath() or documents) / TITLE


def _table_key(name: str) -> str:
    """A file is guessed as a whole, with its keys: wind.climate for wind.climate.roughness_m."""
    return ".".join(ANY_FIELD[name].key.split(".")[:2])
