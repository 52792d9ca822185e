"""Offers to set the engine up, or to use one that exists."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QDialog, QGroupBox, QLayout, QVBoxLayout

from h2siting.about import TITLE, VERSION
from h2siting.engine.command import SET_UP, Engine
from h2siting.engine.install import WAKES_LABEL, Wishes
from h2siting.engine.settings import VARIABLE, choose_path, chosen_path, ready_engine, set_up_engine
from h2siting.errors import NoPythonError, PluginError, explain
from h2siting.gui.jobs import JobStrip
from h2siting.gui.widgets import Note, button, row_of, stack
from h2siting.language import tr

_OFFER = tr(
    "The engine goes into a private Python environment in your QGIS profile. QGIS itself is not changed, and "
    "you need no administrator rights. Its libraries are downloaded once from the Python Package Index, and "
    "take about 1 GB of disk space."
)
_FETCH = tr(
    "A private Python is fetched from GitHub by uv, a tool from the Python Package Index. It goes into your QGIS "
    "profile, and nothing else on this computer changes."
)


class EngineDialog(QDialog):
    replacing = pyqtSignal()
    """The engine is about to be replaced. Windows cannot remove one that runs."""

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("{}: engine", TITLE))
        self._then: Callable[[], None] | None = None
        self.status, self.strip, self.path = Note(), JobStrip(), QgsFileWidget()
        self.path.lineEdit().setPlaceholderText(tr("The siting command, or siting.exe"))
        self.path.setMinimumWidth(24 * self.fontMetrics().height())
        self.install_button = button(tr("Download and set up"), self._install)
        self.install_button.setDefault(True)
        self.use_button = button(tr("Use this"), self._use_path)
        private, existing = QGroupBox(tr("Set it up for me")), QGroupBox(tr("Or use an installed one"))
        self.wakes = QCheckBox(WAKES_LABEL, checked=True)
        self.pythons = self._python_group()
        stack(QVBoxLayout(private), Note(_OFFER), self.wakes, row_of(self.install_button, None))
        stack(QVBoxLayout(existing), row_of(self.path, self.use_button))
        close = row_of(None, button(tr("Close"), self.close))
        layout = stack(QVBoxLayout(self), self.status, private, self.pythons, existing, self.strip, close)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        for group in (private, self.pythons, existing):
            self.strip.busy_changed.connect(group.setDisabled)
        self.strip.failed.connect(self._show_failure)

    def _python_group(self) -> Any:
        """Hidden until no Python is found."""
        self.python = QgsFileWidget()
        self.python.lineEdit().setPlaceholderText(tr("Or point at python.exe or python3"))
        self.fetch_button = button(
            tr("Fetch a Python and set up"), lambda: self._install(fetches_python=True)
        )
        self.python_button = button(tr("Set up with this"), self._install_with_python)
        group = QGroupBox(tr("The engine needs a Python"), visible=False)
        rows = row_of(self.fetch_button, None), row_of(self.python, self.python_button)
        stack(QVBoxLayout(group), Note(_FETCH), *rows)
        return group

    def _show_failure(self, error: Exception) -> None:
        if isinstance(error, NoPythonError):
            self.pythons.show()
        self.show()

    def offer(self, error: Exception | None = None, then: Callable[[], None] | None = None) -> None:
        """Say what is wrong, or else check the engine. `then` is called once it works."""
        self._then = then
        self.path.setFilePath(chosen_path())
        self.show()
        self.raise_()
        if self.strip.job is None:
            self.strip.note.tell("")
            if error:
                self._show_problem(error)
            else:
                self.strip.start(tr("Checking the engine"), _engine_or_problem, self._show_status)

    def _install(self, python: Path | None = None, fetches_python: bool = False) -> None:
        self.replacing.emit()
        wishes = Wishes(self.wakes.isChecked(), python, fetches_python)
        self.strip.start(tr("Setting up the engine"), partial(set_up_engine, wishes), self._changed)

    def _install_with_python(self) -> None:
        path = self.python.filePath().strip().strip('"')
        if path:
            self._install(Path(path))
        else:
            self.python.lineEdit().setFocus()

    def _use_path(self) -> None:
        """An empty path goes back to the private engine."""
        path = self.path.filePath().strip().strip('"')

        def keep(engine: Engine | None) -> None:
            self.replacing.emit()
            choose_path(path)
            self._changed(engine)

        self.strip.start(
            tr("Checking the engine"), lambda feedback: path and Engine(Path(path)).check(feedback), keep
        )

    def _changed(self, _: Engine | None) -> None:
        self.path.setFilePath(chosen_path())
        self.strip.start(tr("Checking the engine"), _engine_or_problem, self._show_status)

    def _show_status(self, engine: Engine | PluginError) -> None:
        if isinstance(engine, PluginError):
            self._show_problem(engine)
            return
        self.status.tell(tr("Engine {} is ready:\n{}{}", VERSION, engine.path, _variable_note()))
        then, self._then = self._then, None
        if then:
            self.hide()
            then()

    def _show_problem(self, error: Exception) -> None:
        self.status.tell(explain(error).replace(f" {SET_UP}", "") + _variable_note())


def _engine_or_problem(feedback: Any) -> Engine | PluginError:
    try:
        return ready_engine(feedback)
    except PluginError as error:
        return error


def _variable_note() -> str:
    return tr("\nThe variable {} is set, and goes before the choices below.", VARIABLE) * bool(
        os.environ.get(VARIABLE)
    )
