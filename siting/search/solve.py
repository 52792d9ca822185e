"""The main job, step by step: from a case to its solution."""

from dataclasses import replace

from siting.case.document import reading_notices
from siting.case.model import Case, values_of
from siting.case.preset import Scalars, preset_notices
from siting.costs.modes import MODE_LABELS, Menu, modes_of, routes_of
from siting.energy.production import Plant, constant_efficiency
from siting.errors import InfeasibleError
from siting.feedback import Progress, collect_notices, no_progress, report
from siting.inputs.geo.crs import WGS84, transformer
from siting.inputs.geo.site import read_position
from siting.inputs.memo import Memo
from siting.routes.kind import RouteId
from siting.routes.kinds import ACCESS_ROAD
from siting.search.infeasible import within_reach
from siting.search.options import OptionFactory
from siting.search.problem import Problem
from siting.search.search_space import search_space_of
from siting.search.solution import Solution
from siting.search.spreads import spreads_of
from siting.search.steering import best_that_passes
from siting.search.steps import layers_of, prospects_of, supply_of, survey_of
from siting.terrain.evidence import read_stated_evidence
from siting.terrain.segments import distance_m
from siting.terrain.survey import Survey
from siting.units import Floats, metres


def solve(case: Case, progress: Progress = no_progress, memo: Memo | None = None) -> Solution:
    """Return the solution of a case. The steps in `memo` are used where they still hold, and replaced where not."""
    memo = memo or Memo()
    with collect_notices() as notices, memo.in_use():
        report([*preset_notices(case.preset), *reading_notices(case)])
        values = values_of(case)
        menu = modes_of(case)
        spreads_of(case, values)  # A fault in the risk inputs should not wait for the routes.
        progress("Reading the inputs", 0.0)
        layers = layers_of(case)
        position = read_position(case.site.position, layers.crs) if case.site.position else None
        read_stated_evidence(case, layers)
        possible_buyers = prospects_of(case, layers)
        factory = OptionFactory(supply_of(case, layers, values), values)
        space = search_space_of(factory.supply, values)
        progress("Finding the allowed land and measuring routes", 0.2)
        survey, index = survey_of(case, layers, values, _routing_prices(case, menu, space.fixed, values))
        if len(menu) > 1:
            menu = within_reach(case, menu, survey)
        problem = Problem(factory, menu, space, survey, index)
        solution = best_that_passes(problem, progress)
        if position is not None:
            pinned = best_that_passes(replace(problem, pin=_pin(position, survey)), progress)
            solution = replace(pinned, unpinned=solution)
        report(solution.notices)
    return replace(solution, notices=tuple(notices), possible_buyers=possible_buyers, memo=memo)


def _pin(point: Floats, survey: Survey) -> int:
    """Return the candidate at `site.position`, or raise an error that names the nearest one."""
    if (candidate := survey.candidate_at(point)) is not None:
        return candidate
    land = survey.land
    cell = land.grid.cells_at(point)
    if cell >= 0 and land.in_area.ravel()[cell]:
        where = f"on excluded land ({land.removals[land.removed_by.ravel()[cell] - 1].name})"
    else:
        where = "outside site.area"
    centres = land.grid.centres(survey.cells)
    nearest = centres[distance_m(centres, point).argmin()]
    lon, lat = transformer(survey.layers.crs, WGS84).transform(*nearest.tolist())
    raise InfeasibleError(
        f"site.position lies {where}.\nThe nearest place for the plant is {metres(float(distance_m(nearest, point)))} away: "
        f"{{ lon = {lon:.6f}, lat = {lat:.6f} }}."
    )


def _routing_prices(case: Case, menu: Menu, plant: Plant, values: Scalars) -> dict[RouteId, float]:
    """Return each route that the case needs, with the price per metre by which it weighs a detour against a crossing.

    A site is routed once, so this is the price for a typical plant, unless a parameter sets it.
    """
    routes = list(routes_of(mode for modes in menu for mode in modes))
    if case.prospects and set(case.distribution.modes or MODE_LABELS) != {"pipeline"}:
        routes.append(ACCESS_ROAD)  # A prospect may go by truck, though no customer does.
    typical = constant_efficiency(plant.electrolyser_mw, 1.0, values)

    def eur_per_m(route: RouteId) -> float:
        if not route.is_built:
            return 0.0
        return float(
            values.get(f"{route.kind.name}_routing_eur_per_m") or route.works.eur_per_m(typical, values)
        )

    return {route: eur_per_m(route) for route in routes}
