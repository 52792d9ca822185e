"""Exact distances from many cells to points, lines and outlines.

A distance transform is off by up to a cell and cannot see past its grid, and a spatial index takes
microseconds for each cell. Here the grid is halved again and again, each block keeping only the segments
that can be nearest to one of its cells.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import shapely

from siting.terrain.grid import Grid
from siting.units import Floats, Index, Ints, Mask, Quantity, Shapes

_BLOCK_PAIRS = 40_000
"""A block with no more pairs of a cell and a segment than this is measured outright, and not halved again."""


class NearestSegment(NamedTuple):
    """The segment that lies nearest to a point."""

    segment: int
    foot: Floats
    """The point on the segment that is nearest."""


@dataclass(frozen=True)
class Segments:
    """The straight pieces of some shapes. A point is a piece of no length."""

    start: Floats
    end: Floats
    owner: Ints
    """The index of the shape that each segment came from."""

    @classmethod
    def of(cls, shapes: Shapes) -> Self:
        """Return the segments of the lines, the points and the polygons' outlines."""
        shapes = np.asarray(shapes, object)
        outlines = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
        parts, owner = shapely.get_parts(outlines, return_index=True)
        points, part = shapely.get_coordinates(parts, return_index=True)
        joined = np.flatnonzero(part[:-1] == part[1:])
        alone = np.flatnonzero(np.bincount(part)[part] == 1)
        first = np.r_[joined, alone]
        second = np.r_[joined + 1, alone]
        return cls(points[first], points[second], owner[part[first]])

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, which: Index) -> "Segments":
        return Segments(self.start[which], self.end[which], self.owner[which])

    @property
    def length_m(self) -> Floats:
        """Return the length of each segment."""
        return np.asarray(distance_m(self.start, self.end))

    def shapes(self) -> Shapes:
        """Return the segments as shapely lines.

        One of no length becomes a point, since GEOS overlooks such a line when it tests distances.
        """
        return np.where(self.length_m > 0, legs(self.start, self.end), shapely.points(self.start))

    def feet(self, points: Floats) -> Floats:
        """Return the point on each segment that is nearest to a given point. Give one point, or one per segment."""
        along = self.end - self.start
        share = np.sum((points - self.start) * along, -1) / np.maximum(np.sum(along**2, -1), 1e-18)
        feet: Floats = self.start + np.clip(share, 0, 1)[..., None] * along
        return feet

    def nearest(self, point: Floats) -> NearestSegment:
        """Return the index of the segment that is nearest to one point, and the nearest point on it."""
        feet = self.feet(point)
        index = int(np.argmin(distance_m(feet, point)))
        return NearestSegment(index, feet[index])


def distance_m(a: Floats, b: Floats) -> Floats:
    """Return the straight distances between points, which have x and y on their last axis."""
    return np.sqrt((a[..., 0] - b[..., 0]) ** 2 + (a[..., 1] - b[..., 1]) ** 2)


def legs(start: Floats, end: Floats) -> Shapes:
    """Return a straight shapely line from each start to its end."""
    lines: Shapes = shapely.linestrings(np.stack(np.broadcast_arrays(start, end), axis=-2))
    return lines


def nearest_on_grid(
    segments: Segments, grid: Grid, wanted: Mask, limit_m: float = np.inf
) -> tuple[Floats, Ints]:
    """Return two grids: the distance from each cell's centre to the nearest segment, and that segment's index.

    The distance is exact for wanted cells within the limit. Elsewhere it may be too large or infinite.
    """
    distance = np.full(grid.shape, np.inf, np.float32)
    index = np.zeros(grid.shape, np.int32)
    xs, ys = grid.axes()
    along = segments.end - segments.start
    table = np.vstack([segments.start.T, along.T, 1 / np.maximum(np.sum(along**2, -1), 1e-18)])
    blocks = [(0, grid.rows, 0, grid.cols, np.arange(len(segments)))] if len(segments) else []
    while blocks:
        top, bottom, left, right, kept = blocks.pop()
        window = np.s_[top:bottom, left:right]
        if not wanted[window].any():
            continue
        x, y = xs[left:right], ys[top:bottom]
        kept = kept[_can_be_nearest(table[:, kept], x, y, limit_m)]
        if not len(kept):
            continue
        if len(kept) * len(x) * len(y) <= _BLOCK_PAIRS or len(x) * len(y) == 1:
            squared = _squared_distance_m2(table[:, kept, None, None], x, y[:, None])
            distance[window] = np.sqrt(squared.min(0))
            index[window] = kept[squared.argmin(0) if len(kept) > 1 else 0]
        elif len(y) > len(x):
            middle = (top + bottom) // 2
            blocks += [(top, middle, left, right, kept), (middle, bottom, left, right, kept)]
        else:
            middle = (left + right) // 2
            blocks += [(top, bottom, left, middle, kept), (top, bottom, middle, right, kept)]
    return distance, index


def _squared_distance_m2(table: Floats, x: Quantity, y: Quantity) -> Floats:
    """Return the squared distances from points to segments.

    The table has a column for each segment: its start, its vector, and one over its squared length.
    """
    start_x, start_y, along_x, along_y, inverse = table
    dx, dy = x - start_x, y - start_y
    if not (along_x.any() or along_y.any()):  # points only
        return np.asarray(dx**2 + dy**2)
    share = np.clip(dx * (along_x * inverse) + dy * (along_y * inverse), 0, 1)
    return np.asarray((dx - share * along_x) ** 2 + (dy - share * along_y) ** 2)


def _can_be_nearest(table: Floats, x: Floats, y: Floats, limit_m: float) -> Mask:
    """Return which segments may be the nearest, within the limit, to some cell of the block with these axes."""
    radius_m = np.hypot(x[-1] - x[0], y[-1] - y[0]) / 2
    from_middle = np.sqrt(_squared_distance_m2(table, (x[0] + x[-1]) / 2, (y[0] + y[-1]) / 2))
    return np.asarray(from_middle - radius_m <= min(from_middle.min() + radius_m, limit_m) + 1e-6)
