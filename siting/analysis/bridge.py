"""From the paper's figure to that of the case's preset, one group of rules at a time."""

import math
from dataclasses import dataclass

import numpy as np

from siting.analysis.parameters import overridden
from siting.analysis.risk.hindsight import optima
from siting.case.model import Case, values_of
from siting.case.preset import DEFAULT_PRESET, preset_steps
from siting.costs.modes import modes_of
from siting.energy.production import Plant
from siting.errors import InfeasibleError
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.options import OptionFactory
from siting.search.solution import Solution
from siting.search.solve import solve

_MOST_CELLS = 100_000  # about; a larger site is priced under the paper's rules on coarser cells


@dataclass(frozen=True)
class Step:
    label: str
    lcoh_eur_per_kg: float
    """With this step and all before it, at the place and by the mode that are then cheapest."""
    mode: str


def bridge(solution: Solution) -> list[Step]:
    """Empty if the preset has no steps, or if the paper's rules leave no design.

    The case's own overrides hold throughout. The plant is the paper's until the end, and so are the land and the
    routes until the last step. A step after which nothing is feasible is counted with the next.
    """
    case, steps = solution.case, dict(preset_steps(solution.case.preset))
    if not steps:
        return []
    own = {name: value for name, value in case.parameters.items() if name in overridden(solution)}

    coarser = 2 * round((math.sqrt(solution.survey.land.grid.size / _MOST_CELLS) - 1) / 2) + 1
    site = case.site.model_copy(update={"cell_size_m": case.site.cell_size_m * max(coarser, 1)})

    def as_paper(**values: float) -> Case:
        return case.model_copy(
            update={
                "site": site,
                "preset": DEFAULT_PRESET,
                "parameters": values | own,
                "risk": None,
                "prospects": None,
            }
        )

    try:
        paper = solve(as_paper(), memo=solution.memo.copy())
    except InfeasibleError:
        return []
    plant, best = paper.option.production.plant, solution.best
    found = [Step("The paper's model", paper.best.lcoh_eur_per_kg, paper.best.mode)]
    trees, last = CellTrees(paper.survey, paper.index), steps.popitem()[0]
    changed: dict[str, float] = {}
    for label, names in steps.items():
        changed |= {name: solution.values[name] for name in names}
        found += _cheapest(label, as_paper(**changed), plant, paper, trees)
    if plant != solution.option.production.plant:
        found += _cheapest(last, case, plant, solution, CellTrees(solution.survey, solution.index))
        last = "Plant chosen anew"
    return [*found, Step(last, best.lcoh_eur_per_kg, best.mode)]


def _cheapest(label: str, case: Case, plant: Plant, solution: Solution, trees: CellTrees) -> list[Step]:
    factory = OptionFactory(solution.factory.supply, values_of(case))
    modes = {(mode.customer, mode.name): mode for modes in modes_of(case) for mode in modes}
    options = [
        factory.option(tuple(modes[m.customer, m.name] for m in old.scheme), plant)
        for old in solution.options
    ]
    outcome = optima(options, trees, 1)
    lcoh = float(outcome.lcoh_eur_per_kg[0])
    return [Step(label, lcoh, options[outcome.winner[0]].mode.name)] if np.isfinite(lcoh) else []
