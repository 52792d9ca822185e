"""How much the place matters: the dearest cell, and the land that is nearly as good as the optimum."""

import numpy as np
import shapely

from siting.analysis.named import analysis
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.solution import Solution


@analysis
def worst_eur_per_kg(solution: Solution) -> float:
    """Return the LCoH of the dearest cell that any mode serves, by that cell's cheapest mode."""
    lowest = solution.prices.lowest
    return float(lowest[np.isfinite(lowest)].max())


def saving_share(solution: Solution) -> float:
    """Return what the optimum saves against the dearest cell, as a share of that cell's LCoH."""
    return max(1 - solution.best.lcoh_eur_per_kg / worst_eur_per_kg(solution), 0.0)


@analysis
def near_optimum(solution: Solution) -> shapely.MultiPolygon:
    """Return the land whose LCoH is within `near_optimum_share` of the lowest."""
    least = float(solution.prices.lowest.min())
    limit = least + abs(least) * solution.values["near_optimum_share"]
    is_near = solution.survey.raster(solution.prices.lowest <= limit, False)
    return shapely.MultiPolygon(list(solution.survey.land.grid.outlines(is_near)))


def demand_km(solution: Solution) -> float:
    """Return the straight distance from the optimum to the first customer."""
    plant = shapely.Point(solution.best.x, solution.best.y)
    return float(solution.survey.layers.demand.distance(plant)) / 1000


@analysis
def cell_trees(solution: Solution) -> CellTrees:
    """Return the trees with which sweeps and samples find their cheapest cell."""
    return CellTrees(solution.survey, solution.index, drop_dominated=solution.case.risk is not None)
