"""Sets the engine up without the plugin's dialogs."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterBoolean, QgsProcessingParameterFile

from h2siting.algorithms.base import Algorithm
from h2siting.engine.install import WAKES_LABEL, Wishes
from h2siting.engine.settings import set_up_engine
from h2siting.language import tr


class SetUpEngine(Algorithm):
    NAME = "set_up_engine"
    TITLE = tr("Set up the engine")
    HELP = tr(
        "Installs the engine that does the calculations into a private Python environment in this QGIS "
        "profile. It downloads libraries from the Python Package Index, and needs Python 3.11 or newer. If this "
        "computer has none, it can fetch one with uv, from GitHub. QGIS's own Python is not changed."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(QgsProcessingParameterBoolean("WAKES", WAKES_LABEL, defaultValue=True))
        self.addParameter(
            QgsProcessingParameterBoolean("FETCH_PYTHON", tr("Fetch a Python"), defaultValue=False)
        )
        self.addParameter(QgsProcessingParameterFile("PYTHON", tr("Or use this Python"), optional=True))
        self.addOutput(QgsProcessingOutputString("ENGINE", tr("The siting command")))

    def read(self, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        wakes, fetches = (
            self.parameterAsBoolean(parameters, name, context) for name in ("WAKES", "FETCH_PYTHON")
        )
        python = self.parameterAsFile(parameters, "PYTHON", context)
        self.wishes = Wishes(wakes, Path(python) if python else None, fetches)

    def work(self, feedback: Any) -> dict[str, Any]:
        return {"ENGINE": str(set_up_engine(self.wishes, feedback).path)}
