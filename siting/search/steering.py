"""Lets the design checks steer the search: the optimum is the cheapest design that passes them."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from siting.case.preset import choice
from siting.costs.limits import fits_plot
from siting.errors import InfeasibleError
from siting.feedback import Progress
from siting.routes.kinds import route_kinds
from siting.search.problem import Problem
from siting.search.searching import places_that_pass, search
from siting.search.solution import Solution
from siting.terrain.place_rules import PLACE_RULES, place_bans


def best_that_passes(problem: Problem, progress: Progress) -> Solution:
    """Return the best design that passes the checks which the parameters `obey_…` ask for.

    If none passes them all, as many as possible are kept, the gravest first. The others then fail in the findings.
    """
    asked = [code for code in _asked_for(problem) if _may_pass(problem, code)]
    if asked and (solution := _if_feasible(problem, asked, progress)):
        return solution
    solution = search(problem, (), progress)
    for code in asked:  # Each is added to those that were kept so far, if some design then remains.
        wider = {*solution.obeyed, code}
        if wider != set(asked):
            solution = _if_feasible(problem, wider, progress) or solution
    return solution


def _asked_for(problem: Problem) -> list[str]:
    """Return the codes of the checks to obey, gravest first. Ice throw is last, since an expert's report can allow it."""
    of_routes = [limit.code for kind in route_kinds() if kind.works for limit in kind.works.limits]
    codes = ["homes", *of_routes, "plot_size", "ice_throw"]
    return [code for code in codes if choice(problem.factory.values, f"obey_{code}") == "yes"]


def _may_pass(problem: Problem, code: str) -> bool:
    """Return False if a quick look shows that a check has no data, or that no design can pass it."""
    values = problem.factory.values
    if code in PLACE_RULES:
        with suppress(InfeasibleError):
            places_that_pass(problem, [code])
            return code in place_bans(problem.case, problem.survey, values)
        return False
    if code == "plot_size":
        space = problem.space
        least_mw = space.sizes_mw[0] if space.sizes_mw else space.fixed.electrolyser_mw
        smallest = (
            replace(space.fixed, electrolyser_mw=least_mw, technology=one) for one in space.technologies
        )
        return any(fits_plot(plant, problem.survey.land.plot_side_m**2, values) for plant in smallest)
    return True


def _if_feasible(problem: Problem, obeyed: Collection[str], progress: Progress) -> Solution | None:
    try:
        return search(problem, obeyed, progress)
    except InfeasibleError:
        return None
