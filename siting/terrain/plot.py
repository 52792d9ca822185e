"""The plant's square plot: which way it is turned, and where it fits at all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from siting.feedback import in_threads
from siting.terrain.grid import Grid
from siting.terrain.segments import Segments, distance_m, nearest_on_grid
from siting.units import Floats, Ints, Mask

_TURNS = np.radians([0, 45, 15, -15, 30, -30, 7.5, -7.5])  # away from facing the nearest edge
_PLAY_M = 0.01
_SQUARES_AT_ONCE = 10_000
_CORNERS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


@dataclass(frozen=True)
class Edge:
    """Outlines from which a plot keeps a distance."""

    segments: Segments
    setback_m: float

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.segments.shapes())


def squares(centres: Floats, side_m: float, angles: Floats) -> np.ndarray:
    turns = np.cos(angles) + 1j * np.sin(angles)  # Wine, on which we test, lacks the complex exp
    corners = side_m / 2 * _CORNERS * turns[:, None]
    return np.asarray(shapely.polygons(centres[:, None] + np.stack([corners.real, corners.imag], -1)))


def fitting_angles(centres: Floats, facing: Floats, side_m: float, edges: Sequence[Edge]) -> Floats:
    """For each centre the first turn at which the square clears every edge; NaN if there is none."""
    angles, left = np.full(len(centres), np.nan), np.arange(len(centres))
    for turn in _TURNS:
        tried = squares(centres[left], side_m - 2 * _PLAY_M, facing[left] + turn)
        clear = np.ones(len(left), bool)
        for edge in edges:
            which = np.flatnonzero(clear)
            clear[which[edge.tree.query(tried[which], "dwithin", edge.setback_m)[0]]] = False
        angles[left[clear]], left = facing[left[clear]] + turn, left[~clear]
    return angles


def no_fit(grid: Grid, allowed: Mask, side_m: float, edges: Sequence[Edge]) -> Mask:
    """The allowed cells round which the square fits in no turn. Only those near an edge need trying."""
    corner_m = side_m / math.sqrt(2)
    room_m, facing = np.full(grid.size, corner_m, np.float32), np.zeros(grid.size, np.float32)
    for edge in edges:
        apart_m, segment = nearest_on_grid(edge.segments, grid, allowed, edge.setback_m + corner_m)
        nearer = np.flatnonzero(allowed.ravel() & (apart_m.ravel() - edge.setback_m < room_m))
        centres = grid.centres(nearer)
        room_m[nearer] = apart_m.ravel()[nearer] - edge.setback_m
        facing[nearer] = _bearing(centres, edge.segments[segment.ravel()[nearer]].feet(centres))
    unfit = room_m < side_m / 2 - _PLAY_M
    doubtful = np.flatnonzero(~unfit & (room_m < np.float32(corner_m)))

    def try_turns(cells: Ints) -> None:
        unfit[cells] = np.isnan(fitting_angles(grid.centres(cells), facing[cells], side_m, edges))

    in_threads(
        partial(try_turns, cells) for cells in np.array_split(doubtful, 1 + len(doubtful) // _SQUARES_AT_ONCE)
    )
    return unfit.reshape(grid.shape)


def plot_at(centre: Floats, side_m: float, edges: Sequence[Edge]) -> shapely.Polygon:
    """Square to the nearest edge, or as near to that as fits."""
    feet = np.array([edge.segments.nearest(centre)[1] for edge in edges])
    nearest = np.argmin(distance_m(feet, centre) - [edge.setback_m for edge in edges])
    facing = _bearing(centre, feet[[nearest]])
    angle = fitting_angles(centre[None], facing, side_m, edges)
    return squares(centre[None], side_m, np.where(np.isnan(angle), facing, angle))[0]


def _bearing(start: Floats, end: Floats) -> Floats:
    return np.asarray(np.arctan2((end - start)[:, 1], (end - start)[:, 0]))
