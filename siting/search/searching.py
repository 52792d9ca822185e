"""One search: chooses each option's plant, prices every cell by every option, and takes the best."""

from collections.abc import Collection
from dataclasses import replace

from siting.case.preset import Scalars
from siting.costs.limits import Obeyed
from siting.errors import InfeasibleError
from siting.feedback import Progress, collect_notices, no_progress
from siting.inputs.memo import remembered
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.cells.index import CellIndex
from siting.search.cells.optimum import Pick, price_site
from siting.search.customers.schemes import best_schemes
from siting.search.infeasible import report_infeasible
from siting.search.objective import objective_of
from siting.search.problem import Problem
from siting.search.sizing import best_options
from siting.search.solution import Solution
from siting.terrain.land import Ban
from siting.terrain.place_rules import place_bans, survey_clear_of
from siting.terrain.survey import Survey


def search(problem: Problem, obeyed: Collection[str], progress: Progress = no_progress) -> Solution:
    """Return the best design that passes the design checks with these codes. Raise `InfeasibleError` if none does."""
    case = problem.case
    menu = problem.menu
    survey, index = places_that_pass(problem, obeyed)
    # The copy shares the factory's years of operation, which no check changes.
    factory = replace(problem.factory, obeyed=Obeyed(frozenset(obeyed), survey.land.plot_side_m**2))
    if len(menu) > 1:
        progress("Choosing the customers' modes", 0.5)
        options = best_schemes(factory, menu, problem.space, CellTrees(survey, index))
    else:
        if not problem.space.is_empty:
            progress("Sizing the plant", 0.5)
        options = best_options(factory, menu[0], problem.space, CellTrees(survey, index))
    progress(f"Pricing {len(survey.cells):,} cells", 0.6)
    prices = price_site(options, survey, index, factory.values, case.sizing.min_delivery_kg_per_year)
    with collect_notices() as notices:
        report_infeasible(case, options, prices)

    def score(pick: Pick) -> float:
        if case.sizing.objective == "lcoh":
            return float(prices.best_eur_per_kg[pick.option])
        lengths = prices.survey.lengths_at(pick.candidate)
        return float(objective_of(case, options[pick.option], lengths).score)

    # Each mode has its place by the LCoH already. The objective chooses among the modes.
    optimum = min(prices.best_of_mode, key=score)
    return Solution(problem, factory, index, options, prices, optimum, tuple(notices))


def places_that_pass(problem: Problem, obeyed: Collection[str]) -> tuple[Survey, CellIndex]:
    """Return the survey without the cells that fail one of these checks, and its index.

    Raise `InfeasibleError` if no cell is left, or if the plant is pinned to one that fails.
    """
    values = problem.factory.values
    survey = problem.survey
    index = problem.index
    kept: list[str] = []
    bans = place_bans(problem.case, survey, values) if obeyed else {}
    for code, ban in bans.items():
        if code in obeyed:
            kept.append(code)  # The memo holds one survey for each set of rules.
            survey, index = _clear_of(f"places that pass {kept}", survey, ban, values)
    if problem.pin is None:
        return survey, index
    pin = survey.candidate_at(problem.survey.centre(problem.pin))
    if pin is None:
        raise InfeasibleError("site.position fails a design check.")
    return replace(survey, pin=pin), index


def _clear_of(step: str, survey: Survey, ban: Ban, values: Scalars) -> tuple[Survey, CellIndex]:
    def narrow(values: Scalars) -> tuple[Survey, CellIndex]:
        narrowed = survey_clear_of(survey, ban, values)
        return narrowed, CellIndex(narrowed)

    # The ban's shapes come from the survey, so they need not be named as inputs.
    return remembered(step, [survey, ban.setback_m], values, narrow)
