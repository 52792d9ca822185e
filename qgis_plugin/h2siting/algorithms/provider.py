"""The provider `h2siting`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtGui import QIcon

from h2siting.about import ICON, TITLE, VERSION
from h2siting.algorithms.run_case import RunCase
from h2siting.algorithms.set_up_engine import SetUpEngine
from h2siting.algorithms.site_electrolyser import SiteElectrolyser
from h2siting.algorithms.start_case import StartCase

_POLL_MS = 100


def _processing_tasks() -> set[int]:
    manager = QgsApplication.taskManager()
    return {
        manager.taskId(task) for task in manager.activeTasks() if task.inherits("QgsProcessingAlgRunnerTask")
    }


class Provider(QgsProcessingProvider):
    """In a model even post-processing runs on a worker. The signals carry results to the main thread."""

    results_written = pyqtSignal(object)
    """The folder."""
    case_started = pyqtSignal(object)
    """A `StartedCase`."""
    _handed = pyqtSignal(object, bool)

    def __init__(self) -> None:
        super().__init__()
        self._handed.connect(self._take)

    def hand_over(self, made: object, feedback: Any) -> None:
        """Signals a folder of results or a started case. A step of a model does so once the model has ended:
        QGIS may crash if a layer is added just as a worker starts the next step."""
        self._handed.emit(made, feedback.inherits("QgsProcessingMultiStepFeedback"))

    def _take(self, made: object, is_step: bool) -> None:
        awaited = _processing_tasks() if is_step else set()

        def emit_if_ended() -> None:
            if awaited & _processing_tasks():
                QTimer.singleShot(_POLL_MS, emit_if_ended)
            else:
                with suppress(RuntimeError):  # the plugin was unloaded
                    (self.results_written if isinstance(made, Path) else self.case_started).emit(made)

        emit_if_ended()

    def id(self) -> str:
        return "h2siting"

    def name(self) -> str:
        return TITLE

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> Any:
        return QIcon(ICON)

    def loadAlgorithms(self) -> None:
        for algorithm in (SiteElectrolyser, RunCase, StartCase, SetUpEngine):
            self.addAlgorithm(algorithm())
