"""From layers and figures to results."""

from __future__ import annotations

from typing import Any

from h2siting.algorithms.base import RunAlgorithm
from h2siting.case.draft import draft_case
from h2siting.case.parameters import site_parameters, with_places
from h2siting.case.wording import plain_words
from h2siting.errors import PluginError
from h2siting.language import tr
from h2siting.results.runs import run_draft


class SiteElectrolyser(RunAlgorithm):
    NAME = "site_electrolyser"
    TITLE = tr("Site an electrolyser")
    HELP = tr(
        "Prices hydrogen (LCoH, in €/kg delivered) for every cell of a wind farm and every way of delivery, "
        "and finds the cheapest.\n"
        "Give the area, the grid connection, the water supply and the point of demand. The last three may be "
        "points clicked on the map. Trucks also need roads.\n"
        "For the wind, give the farm's rating, the Weibull figures and the specific power. The advanced "
        "parameters take a power curve or a time series instead.\n"
        "Exclusions say where the plant may not stand, and terrain says what land costs to cross. Each row "
        "names a layer. A terrain's effect is barrier, factor or crossing_eur. Outside and Selected take yes "
        "or no.\n"
        "The results folder also gets the case file and a copy of the layers, so that the run can be repeated."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in site_parameters():
            self.addParameter(parameter)
        self.add_results()

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> Any:
        try:
            return super().checkParameterValues(with_places(parameters), context)
        except PluginError as error:
            return False, str(error)

    def read(self, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        super().read(parameters, context, feedback)
        self.tables = draft_case(parameters, context)

    def work(self, feedback: Any) -> dict[str, Any]:
        run_draft(self.tables, self.folder, feedback)
        return self.results(feedback, plain_words)
