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
        failed = [code for code in sorted(solution.obeyed) if not _passes(free, code)]
        if not failed:
            return []
        costs = []
        # A rule of place that the free optimum keeps may still bind once another rule has moved the plant.
        for code in sorted({*failed, *solution.obeyed.intersection(PLACE_RULES)}):
            relaxed = free if failed == [code] else search(solution.problem, solution.obeyed - {code})
            costs.append(_cost([code], solution, relaxed))
    costs = [cost for cost in costs if _gain(solution, cost) > 1]
    together = _cost(failed, solution, free)
    if (
        len(failed) > 1
        and _gain(solution, together) > 1.05 * sum(_gain(solution, cost) for cost in costs) + 1
    ):
        costs.append(together)
    return sorted(costs, key=lambda cost: -_gain(solution, cost))


def _passes(free: Solution, code: str) -> bool:
    """Return whether the optimum of a search that obeyed nothing passes a check all the same."""
    if code in PLACE_RULES:
        survey, _ = places_that_pass(replace(free.problem, pin=None), [code])
        return survey.candidate_at(free.survey.centre(free.optimum.candidate)) is not None
    obeying = replace(free.option, obeyed=replace(free.option.obeyed, codes=frozenset([code])))
    return bool(np.isfinite(obeying.lcoh_eur_per_kg(free.lengths)))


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
