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
"""How far beyond the site and its connections a way round a barrier is sought."""
_FINE_CELLS = 2_000_000  # connections join the fine grid while it stays under this, or twice the area's
_COARSE_CELLS = 300_000
_PATCH_CELLS = 250  # half the side of the fine grid round a far connection
OVERLAP_CELLS = 3
"""Coarse cells by which the coarse grid reaches into the fine one."""


@dataclass(frozen=True)
class Extents:
    fine: Grid
    coarse: Grid
    """Its cells are an odd multiple of the fine ones, so its centres are fine centres too."""

    def patch(self, point: Floats) -> Grid:
        """A fine grid that gets a far connection out of its town."""
        half_m = min(max(_PATCH_CELLS * self.fine.cell_m, 4 * self.coarse.cell_m), 1000 * self.fine.cell_m)
        return Grid.covering(padded((*point, *point), half_m), self.fine.cell_m)


def joint_bounds(*boxes: Bounds) -> Bounds:
    corners = np.array(boxes)
    return (*corners[:, :2].min(0), *corners[:, 2:].max(0))


def core_bounds(area: Grid, nearest: Sequence[Floats]) -> Bounds:
    """The site with the nearest source of each kind."""
    return joint_bounds(area.bounds, *((*point, *point) for point in nearest))


def plan_extents(
    area: Grid, nearest: Sequence[Floats], barriers: Sequence[Bounds], coarse_cell_m: float | None
) -> Extents:
    core = core_bounds(area, nearest)
    wide = joint_bounds(padded(core, max(3000, span_m(core) / 3)), *(padded(box, 1000) for box in barriers))
    wide = shapely.box(*wide).intersection(shapely.box(*padded(core, LONGEST_WAY_ROUND_M))).bounds
    wanted_m = coarse_cell_m or math.sqrt(shapely.box(*wide).area / _COARSE_CELLS)
    coarse_m = (2 * max(round((wanted_m / area.cell_m - 1) / 2), 0 if coarse_cell_m else 1) + 1) * area.cell_m

    bounds, budget = area.bounds, max(_FINE_CELLS, 2 * area.size)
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
