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

_MOST_CELLS = 100_000
"""A site with many more cells than this is priced under the paper's rules on coarser cells."""


@dataclass(frozen=True)
class Step:
    """One group of rules on the way from the paper's model to the case's preset."""

    label: str
    lcoh_eur_per_kg: float
    """The LCoH with this step and all before it, at the place and by the mode that are then cheapest."""
    mode: str


def bridge(solution: Solution) -> list[Step]:
    """Return the steps from the paper's LCoH to that of the solution.

    The list is empty if the preset has no steps, or if the paper's rules leave no design. The case's own overrides
    hold throughout. The land and the routes are the paper's until the preset's last step. The plant is the paper's
    in all of the preset's steps; if the solution has another plant, one more step shows that. A step after which
    nothing is feasible is counted with the next.
    """
    case = solution.case
    steps = dict(preset_steps(case.preset))
    if not steps:
        return []
    overrides = {name: value for name, value in case.parameters.items() if name in overridden(solution)}

    # The factor is odd, so that the centre of each coarse cell is the centre of a fine one.
    coarser = 2 * round((math.sqrt(solution.survey.land.grid.size / _MOST_CELLS) - 1) / 2) + 1
    site = case.site.model_copy(update={"cell_size_m": case.site.cell_size_m * max(coarser, 1)})

    def as_paper(**values: float) -> Case:
        return case.model_copy(
            update={
                "site": site,
                "preset": DEFAULT_PRESET,
                "parameters": values | overrides,
                "risk": None,
                "prospects": None,
            }
        )

    try:
        paper = solve(as_paper(), memo=solution.memo.copy())
    except InfeasibleError:
        return []
    plant = paper.option.production.plant
    found = [Step("The paper's model", paper.best.lcoh_eur_per_kg, paper.best.mode)]
    trees = CellTrees(paper.survey, paper.index)
    last_label, _ = steps.popitem()
    changed: dict[str, float] = {}
    for label, names in steps.items():
        changed |= {name: solution.values[name] for name in names}
        found += _cheapest(label, as_paper(**changed), plant, paper, trees)
    if plant != solution.option.production.plant:
        found += _cheapest(last_label, case, plant, solution, CellTrees(solution.survey, solution.index))
        last_label = "Plant chosen anew"
    return [*found, Step(last_label, solution.best.lcoh_eur_per_kg, solution.best.mode)]


def _cheapest(label: str, case: Case, plant: Plant, solution: Solution, trees: CellTrees) -> list[Step]:
    """Return the step with the cheapest of the solution's schemes under the case's values, or none if all fail."""
    factory = OptionFactory(solution.factory.supply, values_of(case))
    by_name = {(mode.customer, mode.name): mode for modes in modes_of(case) for mode in modes}
    options = []
    for old in solution.options:
        scheme = tuple(by_name[mode.customer, mode.name] for mode in old.scheme)
        options.append(factory.option(scheme, plant))
    outcome = optima(options, trees, 1)
    lcoh = outcome.lcoh_eur_per_kg.item()
    if not np.isfinite(lcoh):
        return []
    return [Step(label, lcoh, options[outcome.winner.item()].mode.name)]
