"""The main job, step by step: from a case to its solution."""

from collections.abc import Sequence

import numpy as np

from siting.case.document import reading_notices
from siting.case.model import Case, values_of
from siting.case.preset import Scalars, preset_notices
from siting.case.site import RouteKind
from siting.costs.cable import cable_eur_per_m
from siting.costs.lcoh import Option
from siting.costs.modes import Mode, modes_of
from siting.costs.pipeline import pipeline_eur_per_m, radius_mm
from siting.costs.trucks import road_eur_per_m
from siting.energy.production import Plant, constant_efficiency
from siting.energy.supply import read_supply
from siting.errors import InfeasibleError
from siting.feedback import Progress, collect_notices, no_progress, notice
from siting.search.caveats import caveats, why_infeasible
from siting.search.optimum import Prices, price_site
from siting.search.options import OptionFactory
from siting.search.sampling import spreads_of
from siting.search.sizing import best_options, freedom_of, merit
from siting.search.solution import Solution
from siting.search.survey_cache import SurveyCache
from siting.terrain.survey import Survey
from siting.units import Quantity


def solve(case: Case, progress: Progress = no_progress, cache: SurveyCache | None = None) -> Solution:
    with collect_notices() as notices:
        notices += (*preset_notices(case.preset), *reading_notices(case))
        values, modes = values_of(case), modes_of(case)
        spreads_of(case, values)  # a fault in them should not wait for the routes
        cache = cache or SurveyCache()
        progress("Reading the inputs", 0.0)
        layers = cache.layers(case)
        factory = OptionFactory(read_supply(case, layers.turbines, values), values)
        freedom = freedom_of(factory.supply, values)
        progress("Finding the allowed land and measuring routes", 0.2)
        survey = cache.survey(case, layers, values, route_prices(modes, freedom.fixed, values))
        if not freedom.is_empty:
            progress("Sizing the plant", 0.5)
        options = best_options(factory, modes, freedom, survey)
        progress(f"Pricing {len(survey.cells):,} cells", 0.6)
        prices = price_site(options, survey, values, case.sizing.min_delivery_kg_per_year)
        _report_infeasible(case, options, prices, survey)
        optimum = min(
            enumerate(prices.best_of_mode),
            key=lambda pick: float(merit(case, options[pick[0]], survey.lengths.take(pick[1]))[0]),
        )
        solution = Solution(factory, survey, options, prices, optimum, notices)
        if case.risk:
            progress(f"Drawing {case.risk.samples:,} samples", 0.7)
        notices += caveats(solution)
        return solution


def route_prices(modes: Sequence[Mode], plant: Plant, values: Scalars) -> dict[RouteKind, float]:
    """CAPEX per metre of each kind of route that the modes need, to weigh a detour against a crossing."""
    made = constant_efficiency(plant.electrolyser_mw, 1.0, values)
    eur_per_m: dict[RouteKind, Quantity] = {
        "cable": cable_eur_per_m(made, values),
        "water": values["water_pipe_capex_eur_per_m"],
        "road": road_eur_per_m(values),
        "pipeline": pipeline_eur_per_m(radius_mm(made.electrolyser_mw, values), values),
    }
    used = [kind for kind in eur_per_m if any(kind in mode.routes for mode in modes)]
    return {kind: float(values[f"{kind}_routing_eur_per_m"] or eur_per_m[kind]) for kind in used}


def _report_infeasible(case: Case, options: Sequence[Option], prices: Prices, survey: Survey) -> None:
    reasons: dict[str, list[str]] = {}
    for option, pick in zip(options, enumerate(prices.best_of_mode), strict=True):
        if not np.isfinite(prices.by_mode[pick]):
            reasons.setdefault(
                why_infeasible(option, survey, case.sizing.min_delivery_kg_per_year), []
            ).append(option.mode.name)
    lines = [f"Not feasible: {', '.join(names)}. {reason}" for reason, names in reasons.items()]
    if not np.isfinite(prices.lowest).any():
        raise InfeasibleError("\n".join(["No mode can deliver the hydrogen from any cell.", *lines]))
    for line in lines:
        notice(line)
