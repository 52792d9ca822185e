"""The main job, step by step: from a case to its solution."""

from collections.abc import Iterable
from dataclasses import replace

from siting.case.document import reading_notices
from siting.case.model import Case, values_of
from siting.case.preset import Scalars, preset_notices
from siting.costs.cable import cable_eur_per_m
from siting.costs.modes import MODE_LABELS, Menu, modes_of, routes_of
from siting.costs.pipeline import pipeline_eur_per_m, radius_mm
from siting.costs.trucks import road_eur_per_m
from siting.energy.production import Plant, constant_efficiency
from siting.errors import InfeasibleError
from siting.feedback import Progress, collect_notices, no_progress
from siting.inputs.geo.crs import WGS84, transformer
from siting.inputs.geo.site import read_position
from siting.inputs.memo import Memo
from siting.lengths import kind_of
from siting.search.caveats import caveats
from siting.search.cells.optimum import Pick, price_site
from siting.search.customers.schemes import best_schemes
from siting.search.infeasible import report_infeasible, within_reach
from siting.search.options import OptionFactory
from siting.search.risk.inputs import spreads_of
from siting.search.sizing import SearchSpace, best_options, merit, search_space_of
from siting.search.solution import Solution, Unpinned
from siting.search.steps import layers_of, prospects_of, supply_of, survey_of
from siting.terrain.segments import distance_m
from siting.terrain.survey import Survey
from siting.units import Floats, Quantity, metres


def solve(case: Case, progress: Progress = no_progress, memo: Memo | None = None) -> Solution:
    """What `memo` holds is used where it still stands, and replaced where not."""
    memo = memo or Memo()
    with collect_notices() as notices, memo.in_use():
        notices += (*preset_notices(case.preset), *reading_notices(case))
        values, menu = values_of(case), modes_of(case)
        spreads_of(case, values)  # a fault in them should not wait for the routes
        progress("Reading the inputs", 0.0)
        layers = layers_of(case)
        position = read_position(case.site.position, layers.crs) if case.site.position else None
        prospects = prospects_of(case, layers)
        factory = OptionFactory(supply_of(case, layers, values), values)
        space = search_space_of(factory.supply, values)
        progress("Finding the allowed land and measuring routes", 0.2)
        survey = survey_of(case, layers, values, route_prices(_routes(case, menu), space.fixed, values))
        menu = within_reach(case, menu, survey) if len(menu) > 1 else menu
        solution = _search(factory, menu, space, survey, progress)
        if position is not None:
            with collect_notices():  # they would be those of the free search again
                pinned = _search(
                    factory,
                    menu,
                    space,
                    replace(survey.undrawn_copy(), pin=_pin(position, survey)),
                    progress,
                )
            solution = replace(pinned, unpinned=Unpinned(solution.best, solution.appraisal.npv_eur))
        solution = replace(solution, notices=notices, possible_buyers=prospects, memo=memo)
        if case.risk:
            progress(f"Drawing {case.risk.samples:,} samples", 0.7)
        notices += caveats(solution)
        return solution


def _search(
    factory: OptionFactory, menu: Menu, space: SearchSpace, survey: Survey, progress: Progress
) -> Solution:
    case = factory.supply.case
    if len(menu) > 1:
        progress("Choosing the customers' modes", 0.5)
        options = best_schemes(factory, menu, space, survey)
    else:
        if not space.is_empty:
            progress("Sizing the plant", 0.5)
        options = best_options(factory, menu[0], space, survey)
    progress(f"Pricing {len(survey.cells):,} cells", 0.6)
    prices = price_site(options, survey, factory.values, case.sizing.min_delivery_kg_per_year)
    report_infeasible(case, options, prices, survey)

    def score(pick: Pick) -> float:
        if case.sizing.objective == "lcoh":
            return float(prices.best_eur_per_kg[pick[0]])
        return float(merit(case, options[pick[0]], survey.lengths.take(pick[1]))[0])

    optimum = min(prices.best_of_mode, key=score)
    return Solution(factory, survey, menu, options, prices, optimum, [])


def _pin(point: Floats, survey: Survey) -> int:
    if (candidate := survey.candidate_at(point)) is not None:
        return candidate
    land, cell = survey.land, survey.land.grid.cells_at(point)
    is_inside = cell >= 0 and land.in_area.ravel()[cell]
    why = (
        f"on excluded land ({land.removals[land.removed_by.ravel()[cell] - 1].name})"
        if is_inside
        else "outside site.area"
    )
    centres = land.grid.centres(survey.cells)
    nearest = centres[distance_m(centres, point).argmin()]
    lon, lat = transformer(survey.layers.crs, WGS84).transform(*nearest.tolist())
    raise InfeasibleError(
        f"site.position lies {why}.\nThe nearest place for the plant is {metres(float(distance_m(nearest, point)))} away: "
        f"{{ lon = {lon:.6f}, lat = {lat:.6f} }}."
    )


def _routes(case: Case, menu: Menu) -> tuple[str, ...]:
    """Those that the modes need. A prospect may go by truck, though no customer does."""
    trucked = case.prospects and set(case.distribution.modes or MODE_LABELS) != {"pipeline"}
    return (*routes_of(mode for modes in menu for mode in modes), *["road"] * bool(trucked))


def route_prices(routes: Iterable[str], plant: Plant, values: Scalars) -> dict[str, float]:
    """CAPEX per metre of each route, to weigh a detour against a crossing."""
    production = constant_efficiency(plant.electrolyser_mw, 1.0, values)
    eur_per_m: dict[str, Quantity] = {
        "cable": cable_eur_per_m(production, values),
        "water": values["water_pipe_capex_eur_per_m"],
        "road": road_eur_per_m(values),
        "pipeline": pipeline_eur_per_m(radius_mm(production.electrolyser_mw, values), values),
    }
    used = {route: kind_of(route) for route in routes}
    return {
        route: float(values.get(f"{kind}_routing_eur_per_m") or eur_per_m.get(kind, 0))
        for route, kind in used.items()
    }
