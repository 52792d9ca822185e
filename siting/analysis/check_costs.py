"""What it costs to pass each design check that steered the search."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from siting.analysis.checks import design_checks
from siting.analysis.money import appraisal_of
from siting.analysis.named import analysis
from siting.findings.finding import Finding, Severity, note
from siting.search.searching import places_that_pass, search
from siting.search.solution import Solution
from siting.terrain.place_rules import PLACE_RULES
from siting.units import euros

_LEAST_EUR_PER_KG = 0.0005
_LEAST_NPV_EUR = 1000
_WORTH_TELLING = 1  # as a multiple of those two
_MOST_SAMPLED_CELLS = 5000
_CLEARLY_MORE = 1.05
_TO_PASS = {
    "homes": "Keeping the distance to homes",
    "ice_throw": "Keeping clear of ice throw",
    "plot_size": "Keeping the plant within its plot",
    "cable_voltage": "Keeping the cable's voltage",
    "pipe_flow": "Doing without a pipe that cannot carry the flow",
}
_MENDED_BY = {
    "plot_size": "Raise site.footprint_m2 to allow a larger plant. ",
    "cable_voltage": "A higher parameters.cable_kv may avoid that. ",
    "pipe_flow": 'Set distribution.pipeline = "hydraulic" to try wider pipes. ',
}


@dataclass(frozen=True)
class CheckCost:
    """What the optimum would gain if some checks were waived. The fields are the keys of `check_costs` in a summary."""

    checks: list[str]
    eur_per_kg: float
    """The fall in the LCoH. It can be negative if the plant is chosen by its NPV."""
    npv_eur: float | None
    """The rise in the NPV, if there is one."""


@analysis
def check_costs(solution: Solution) -> list[CheckCost]:
    """Return the cost of each obeyed check that has one, found by searching again without it.

    Several checks may bar the same designs. If waiving them all gains more than their sum, that is listed too.
    """
    if not solution.obeyed:
        return []
    with solution.memo.in_use():
        free = search(solution.problem, ())
        suspects = _may_bind(solution, free)
        costs = []
        for code in suspects:
            relaxed = free if suspects == [code] else search(solution.problem, solution.obeyed - {code})
            costs.append(_cost([code], solution, relaxed))
    costs = [cost for cost in costs if _gain(solution, cost) > _WORTH_TELLING]
    if len(suspects) > 1:
        together = _cost(suspects, solution, free)
        one_by_one = sum(_gain(solution, cost) for cost in costs)
        if _gain(solution, together) > _CLEARLY_MORE * one_by_one + _WORTH_TELLING:
            costs.append(together)
    return sorted(costs, key=lambda cost: -_gain(solution, cost))


def _may_bind(solution: Solution, free: Solution) -> list[str]:
    """Return the checks that may have a cost: those that the free optimum fails, and those that then come into play.

    Obeying one check moves the plant, and there it may fail another. So they are obeyed in turn until none fails.
    """
    suspects: list[str] = []
    tried = free
    while failed := [code for code in sorted(solution.obeyed - set(suspects)) if not _passes(tried, code)]:
        suspects += failed
        if set(suspects) == solution.obeyed:
            break
        tried = search(solution.problem, suspects)
    return sorted(suspects)


def _passes(tried: Solution, code: str) -> bool:
    """Return whether the optimum of a search passes a check that it did not have to obey."""
    if code in PLACE_RULES:
        survey, _ = places_that_pass(replace(tried.problem, pin=None), [code])
        return survey.candidate_at(tried.survey.centre(tried.optimum.candidate)) is not None
    obeying = replace(tried.option, obeyed=replace(tried.option.obeyed, codes=frozenset([code])))
    return bool(np.isfinite(obeying.lcoh_eur_per_kg(tried.lengths)))


def _cost(codes: list[str], solution: Solution, relaxed: Solution) -> CheckCost:
    npv_eur = appraisal_of(solution).npv_eur
    relaxed_npv_eur = appraisal_of(relaxed).npv_eur
    gain_eur = None if npv_eur is None or relaxed_npv_eur is None else relaxed_npv_eur - npv_eur
    return CheckCost(codes, solution.best.lcoh_eur_per_kg - relaxed.best.lcoh_eur_per_kg, gain_eur)


def _gain(solution: Solution, cost: CheckCost) -> float:
    """Return the gain in the case's objective, as a multiple of the least that is worth telling."""
    if solution.case.sizing.objective == "npv" and cost.npv_eur is not None:
        return cost.npv_eur / _LEAST_NPV_EUR
    return cost.eur_per_kg / _LEAST_EUR_PER_KG


def check_cost_notes(solution: Solution) -> Iterator[Finding]:
    """Yield a note for each cost, with the way to waive the check."""
    for cost in check_costs(solution):
        if solution.case.sizing.objective == "npv" and cost.npv_eur is not None:
            amount = f"{euros(cost.npv_eur)} of NPV"
        else:
            amount = f"{cost.eur_per_kg:.{2 if cost.eur_per_kg >= 0.01 else 3}f} €/kg"
        first, *others = (_TO_PASS.get(code, f"Passing the check {code}") for code in cost.checks)
        what = " and ".join([first, *(text[0].lower() + text[1:] for text in others)])
        mend = "".join(_MENDED_BY.get(code, "") for code in cost.checks)
        waivers = " and ".join(f'parameters.obey_{code} = "no"' for code in cost.checks)
        verb = "together cost" if others else "costs"
        yield note("check_cost", f"{what} {verb} {amount}.", f"{mend}To waive the rule, set {waivers}.")


def barred_land_notes(solution: Solution) -> Iterator[Finding]:
    """Yield a note if the checks of the routes leave part of the allowed land blank on the heat map."""
    of_routes = sorted(solution.obeyed - {*PLACE_RULES, "plot_size"})
    is_blank = np.isinf(solution.prices.lowest)
    if not (of_routes and is_blank.any()):
        return
    lengths = solution.survey.lengths_at(
        np.flatnonzero(is_blank)[:: 1 + is_blank.sum() // _MOST_SAMPLED_CELLS]
    )
    for code in of_routes:
        waived = (replace(option, obeyed=option.obeyed.without(code)) for option in solution.options)
        is_freed = np.any([np.isfinite(option.lcoh_eur_per_kg(lengths)) for option in waived], axis=0)
        if (share := is_freed.mean() * is_blank.mean()) >= 0.005:
            yield note(
                "land_fails_check",
                f"The heat map is blank on {share:.0%} of the allowed land, where this plant would fail the check of its "
                f"{code.replace('_', ' ')}.",
            )


def unmet_check_notes(solution: Solution) -> Iterator[Finding]:
    """Yield a note if the optimum fails checks that the search was asked to obey."""
    unmet = [
        finding.code
        for finding in design_checks(solution)
        if finding.severity in (Severity.STOP, Severity.WARNING)
        and str(solution.values.get(f"obey_{finding.code}")) == "yes"
    ]
    if unmet:
        names = " and ".join(code.replace("_", " ") for code in unmet)
        where = "at the chosen position " if solution.unpinned else ""
        yield note(
            "no_design_passes",
            f"No design {where}passes all checks. This is the best one, and it fails: {names}.",
        )
