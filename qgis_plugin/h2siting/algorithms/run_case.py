"""From a case file to results."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterString

from h2siting.algorithms.base import RunAlgorithm
from h2siting.case.parameters import described
from h2siting.case.text import split_settings
from h2siting.language import tr
from h2siting.results.runs import run_case


class RunCase(RunAlgorithm):
    NAME = "run_case"
    TITLE = tr("Run a case file")
    HELP = tr(
        "Runs a case file (TOML) as the command siting run does, and gives the same results.\n"
        "Every earlier run has one, as case.toml in its results folder. Choose another folder for the new "
        "results. In batch mode this runs many cases, or one case with many settings."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(
            QgsProcessingParameterFile("CASE", tr("Case file"), fileFilter=tr("Case files (*.toml)"))
        )
        settings = QgsProcessingParameterString("SETTINGS", tr("Changes to the case"), optional=True)
        about = tr("Such as electrolyser.power_mw = 5; parameters.wacc = 0.07")
        self.addParameter(described(settings, about, advanced=True))
        self.add_results()

    def read(self, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        super().read(parameters, context, feedback)
        self.case = Path(self.parameterAsFile(parameters, "CASE", context))
        self.settings = split_settings(self.parameterAsString(parameters, "SETTINGS", context))

    def work(self, feedback: Any) -> dict[str, Any]:
        run_case(self.case, self.folder, feedback, self.settings)
        return self.results(feedback)
