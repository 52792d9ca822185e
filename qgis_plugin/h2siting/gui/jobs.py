"""Work in the background, and the strip that shows its progress and its end."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsProcessingFeedback, QgsTask
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from h2siting.about import TITLE
from h2siting.errors import CancelledError, PluginError, explain
from h2siting.gui.widgets import Note
from h2siting.language import tr

_running: set[Job] = set()  # a task dies with its last Python reference


class Feedback(QgsProcessingFeedback):
    step = pyqtSignal(str)
    warned = pyqtSignal(str)

    def setProgressText(self, text: str) -> None:
        self.step.emit(text)

    def pushWarning(self, text: str) -> None:
        self.warned.emit(text)

    def pushConsoleInfo(self, text: str) -> None:
        QgsMessageLog.logMessage(text, TITLE, Qgis.MessageLevel.Info)


class Job(QgsTask):
    """Calls `work(feedback)` on a worker, then `done(result)` or `failed(error)` on the main thread."""

    def __init__(
        self,
        title: str,
        work: Callable[[Any], Any],
        done: Callable[[Any], None],
        failed: Callable[[Any], None],
    ) -> None:
        super().__init__(f"{TITLE}: {title}", QgsTask.Flag.CanCancel)
        self.feedback = Feedback(False)
        self.feedback.progressChanged.connect(self.setProgress)
        self._work, self._done, self._failed = work, done, failed
        self._result: Any = None
        self._error: Exception | None = CancelledError()
        self._is_wanted = True

    def start(self) -> Job:
        _running.add(self)
        QgsApplication.taskManager().addTask(self)
        return self

    def cancel(self) -> None:
        self.feedback.cancel()
        super().cancel()

    def is_running(self) -> bool:
        return self in _running

    def abandon(self) -> None:
        """Cancel, and call nobody back."""
        self._is_wanted = False
        if self in _running:
            self.cancel()

    def run(self) -> bool:
        try:
            self._result, self._error = self._work(self.feedback), None
        except (PluginError, OSError) as error:
            self._error = error
        except Exception:  # QGIS would swallow it
            self._error = PluginError(tr("The plugin met a fault of its own:\n{}", traceback.format_exc(-2)))
        return self._error is None

    def finished(self, _: bool) -> None:
        _running.discard(self)
        if not self._is_wanted:
            return
        try:
            if self._error:
                raise self._error
            self._done(self._result)
        except (PluginError, OSError) as error:
            self._failed(error)


def abandon_jobs() -> None:
    for job in list(_running):
        job.abandon()


class JobStrip(QWidget):
    """Runs one job at a time."""

    busy_changed = pyqtSignal(bool)
    failed = pyqtSignal(object)
    warned = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.job: Job | None = None
        self.note, self.bar, self.cancel = Note(), QProgressBar(), QPushButton(tr("Cancel"))
        self.cancel.setAutoDefault(False)
        self.cancel.clicked.connect(self.stop)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.bar, 1)
        row.addWidget(self.cancel)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.note)
        column.addLayout(row)
        self._set_job(None)

    def start(self, title: str, work: Callable[[Any], Any], done: Callable[[Any], None]) -> None:
        def finish(result: Any) -> None:
            self._set_job(None)
            self.note.tell("")
            done(result)

        job = Job(title, work, finish, self.fail)
        job.feedback.step.connect(self.note.tell)
        job.feedback.warned.connect(self.warned)
        job.feedback.progressChanged.connect(self._show_progress, Qt.ConnectionType.QueuedConnection)
        self.bar.setValue(0)
        self.note.tell(title)
        self._set_job(job)
        job.start()

    def stop(self) -> None:
        if self.job:
            self.job.cancel()

    def abandon(self) -> None:
        if self.job:
            self.job.abandon()
            self._set_job(None)

    def fail(self, error: Exception) -> None:
        self._set_job(None)
        self.note.tell(explain(error), is_error=not isinstance(error, CancelledError))
        self.failed.emit(error)

    def show_work(self, is_working: bool) -> None:
        """For work that is none of its jobs."""
        for widget in (self.bar, self.cancel):
            widget.setVisible(is_working or self.job is not None)

    def _show_progress(self, percent: float) -> None:
        self.bar.setValue(int(percent))

    def _set_job(self, job: Job | None) -> None:
        self.job = job
        self.bar.setVisible(job is not None)
        self.cancel.setVisible(job is not None)
        self.busy_changed.emit(job is not None)
