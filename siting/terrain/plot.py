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

_TURNS = np.radians([0, 45, 15, -15, 30, -30, 7.5, -7.5])
"""The rotations that are tried, in this order. At 0, a side of the plot faces the nearest edge."""
_PLAY_M = 0.01
"""A plot may overlap an edge by this much, so that rounding does not reject an exact fit."""
_SQUARES_AT_ONCE = 10_000
_CORNERS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


@dataclass(frozen=True)
class Edge:
    """Outlines from which a plot keeps a distance."""

    segments: Segments
    setback_m: float

    @cached_property
    def tree(self) -> shapely.STRtree:
        """Return a spatial index of the segments."""
        return shapely.STRtree(self.segments.shapes())


def squares(centres: Floats, side_m: float, angles: Floats) -> np.ndarray:
    """Return a square polygon around each centre, rotated anticlockwise by its angle in radians."""
    turns = np.cos(angles) + 1j * np.sin(angles)  # Wine, on which we test, lacks the complex exp
    corners = side_m / 2 * _CORNERS * turns[:, None]
    return np.asarray(shapely.polygons(centres[:, None] + np.stack([corners.real, corners.imag], -1)))


def fitting_angles(centres: Floats, facing: Floats, side_m: float, edges: Sequence[Edge]) -> Floats:
    """Return for each centre the first angle at which the square clears every edge, or NaN if none does.

    `facing` is the direction from each centre to its nearest edge, in radians. Eight rotations from there are tried.
    """
    angles = np.full(len(centres), np.nan)
    unsolved = np.arange(len(centres))
    for turn in _TURNS:
        tried = squares(centres[unsolved], side_m - 2 * _PLAY_M, facing[unsolved] + turn)
        is_clear = np.ones(len(unsolved), bool)
        for edge in edges:
            still_clear = np.flatnonzero(is_clear)
            too_near, _ = edge.tree.query(tried[still_clear], "dwithin", edge.setback_m)
            is_clear[still_clear[too_near]] = False
        solved = unsolved[is_clear]
        angles[solved] = facing[solved] + turn
        unsolved = unsolved[~is_clear]
    return angles


def no_fit(grid: Grid, allowed: Mask, side_m: float, edges: Sequence[Edge]) -> Mask:
    """Return a mask of the allowed cells around which the square plot fits at none of the angles that are tried.

    A cell with less room than half a side never fits, and one with room for the corners always does. Angles are
    tried only for the cells in between.
    """
    corner_m = side_m / math.sqrt(2)
    room_m = np.full(grid.size, corner_m, np.float32)
    facing = np.zeros(grid.size, np.float32)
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

    batches = np.array_split(doubtful, 1 + len(doubtful) // _SQUARES_AT_ONCE)
    in_threads(partial(try_turns, cells) for cells in batches)
    return unfit.reshape(grid.shape)


def plot_at(centre: Floats, side_m: float, edges: Sequence[Edge]) -> shapely.Polygon:
    """Return the square plot around a centre. A side faces the nearest edge, unless only another angle fits."""
    feet = np.array([foot for _, foot in (edge.segments.nearest(centre) for edge in edges)])
    nearest = np.argmin(distance_m(feet, centre) - [edge.setback_m for edge in edges])
    facing = _bearing(centre, feet[[nearest]])
    angle = fitting_angles(centre[None], facing, side_m, edges)
    return squares(centre[None], side_m, np.where(np.isnan(angle), facing, angle))[0]


def _bearing(start: Floats, end: Floats) -> Floats:
    """Return the direction from each start to its end, in radians anticlockwise from east."""
    east_m, north_m = (end - start).T
    return np.asarray(np.arctan2(north_m, east_m))
