"""The grids on which routes are sought: a fine one over the site, and a coarse one round it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from siting.errors import InputError
from siting.limits import MAX_CELLS
from siting.terrain.grid import FARTHEST_ROUTE_M, Grid, padded, span_m
from siting.units import Bounds, Floats

LONGEST_WAY_ROUND_M = FARTHEST_ROUTE_M - 5000
"""A way round a barrier is sought up to this far beyond the site and its connections."""
_FINE_CELLS = 2_000_000
"""The fine grid grows to take in connections while it has at most this many cells, or twice those of the area."""
_COARSE_CELLS = 300_000
_PATCH_CELLS = 250  # half the side of the fine grid round a far connection
OVERLAP_CELLS = 3
"""The coarse grid reaches this many of its cells into the fine one."""


@dataclass(frozen=True)
class Extents:
    """The two grids of one search."""

    fine: Grid
    coarse: Grid
    """The coarse cell size is an odd multiple of the fine one, so each coarse centre is a fine centre too."""

    def patch(self, point: Floats) -> Grid:
        """Return a fine grid around a far connection, on which the route finds its way between nearby barriers."""
        half_m = min(max(_PATCH_CELLS * self.fine.cell_m, 4 * self.coarse.cell_m), 1000 * self.fine.cell_m)
        return Grid.covering(padded((*point, *point), half_m), self.fine.cell_m)


def joint_bounds(*boxes: Bounds) -> Bounds:
    """Return the smallest bounds that hold all the given ones."""
    corners = np.array(boxes)
    return (*corners[:, :2].min(0), *corners[:, 2:].max(0))


def core_bounds(area: Grid, nearest: Sequence[Floats]) -> Bounds:
    """Return the bounds of the site's grid together with the given points."""
    return joint_bounds(area.bounds, *((*point, *point) for point in nearest))


def plan_extents(
    area: Grid, nearest: Sequence[Floats], barriers: Sequence[Bounds], coarse_cell_m: float | None
) -> Extents:
    """Return the fine and the coarse grid for routes from the site to the points in `nearest`.

    The coarse grid leaves room to go round the barriers. Without `coarse_cell_m`, its cell size is chosen to give
    about 300,000 cells. The fine grid takes in as many of the points as its size allows, the nearest first. A grid
    past the limit raises `InputError`.
    """
    core = core_bounds(area, nearest)
    wide = joint_bounds(padded(core, max(3000, span_m(core) / 3)), *(padded(box, 1000) for box in barriers))
    wide = shapely.box(*wide).intersection(shapely.box(*padded(core, LONGEST_WAY_ROUND_M))).bounds
    wanted_m = coarse_cell_m or math.sqrt(shapely.box(*wide).area / _COARSE_CELLS)
    odd_multiple = 2 * round((wanted_m / area.cell_m - 1) / 2) + 1
    least_multiple = 1 if coarse_cell_m else 3
    coarse_m = max(odd_multiple, least_multiple) * area.cell_m

    bounds = area.bounds
    budget = max(_FINE_CELLS, 2 * area.size)
    for point in sorted(nearest, key=lambda point: shapely.box(*area.bounds).distance(shapely.Point(point))):
        larger = joint_bounds(bounds, (*point, *point))
        if Grid.covering(larger, area.cell_m).size <= min(budget, MAX_CELLS):
            bounds = larger
    margin_m = max((OVERLAP_CELLS + 1) * coarse_m, min(1000, 100 * area.cell_m))
    fine = Grid.covering(padded(bounds, margin_m), area.cell_m)
    coarse = Grid.covering(joint_bounds(wide, fine.bounds), coarse_m)
    if max(fine.size, coarse.size) > 1.5 * MAX_CELLS:
        raise InputError(
            f"The routes need a grid of {max(fine.size, coarse.size):,} cells, past the limit.\n"
            f"Raise {'site.cell_size_m' if fine.size > coarse.size else 'routing.corridor_cell_size_m'}."
        )
    return Extents(fine, coarse)
