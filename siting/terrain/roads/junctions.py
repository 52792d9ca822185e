"""Cuts road lines into links between junctions.

Roads join where they share a vertex, or where a loose end stops at or near another road. Lines that only
cross do not join, and a bridge or tunnel joins the ground only at its ends.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from siting.terrain.segments import Segments, distance_m, legs
from siting.units import Floats, Ints, Mask, Shapes


@dataclass(frozen=True)
class RoadLinks:
    """The stretches of road between junctions."""

    segments: Segments
    """In order along each link; `owner` is the link."""
    road: Ints
    """For each link, the line that it is part of."""
    tail: Ints
    head: Ints
    """The junctions at which each link starts and ends."""

    @property
    def length_m(self) -> Floats:
        """Return the length of each link."""
        return np.bincount(self.segments.owner, self.segments.length_m).astype(float)


@dataclass(frozen=True)
class _Vertices:
    """The vertices of all lines, in order along each."""

    points: Floats
    road: Ints
    node: Ints
    """Vertices that are joined have the same number."""


def cut_at_junctions(lines: Shapes, level: Ints, is_open: Mask, snap_m: float) -> RoadLinks:
    """Return the links of the open lines.

    The closed lines only show which ends are not loose, so that no truck jumps a short closed piece.
    """
    points, road = shapely.get_coordinates(lines, return_index=True)
    is_end = _is_end(road)
    node = _numbered(points, np.where(is_end, 0, level[road]))
    is_loose = is_end & (np.bincount(node)[node] == 1)
    kept = is_open[road]
    vertices = _Vertices(points[kept], road[kept], np.unique(node[kept], return_inverse=True)[1])
    return _links(_with_ends_joined(vertices, np.flatnonzero(is_loose[kept]), level, snap_m))


def _is_end(road: Ints) -> Mask:
    changes = road[1:] != road[:-1]
    is_end: Mask = np.r_[True, changes] | np.r_[changes, True]
    return is_end


def _numbered(points: Floats, level: Ints) -> Ints:
    """Return a number for each point, which is the same for those in one centimetre and on one level."""
    keys = np.column_stack([np.round(points * 100), level]).astype(np.int64)
    order = np.lexsort(keys.T)
    node = np.empty(len(keys), np.int64)
    node[order] = np.cumsum(np.r_[False, np.diff(keys[order], axis=0).any(1)])
    return node


def _with_ends_joined(vertices: _Vertices, loose: Ints, level: Ints, snap_m: float) -> _Vertices:
    """Return the vertices with each loose end added to the roads that it stops at."""
    points = vertices.points
    road = vertices.road
    first = np.flatnonzero(road[1:] == road[:-1])
    pieces = Segments(points[first], points[first + 1], road[first])
    tree = shapely.STRtree(legs(pieces.start, pieces.end))
    which, piece = tree.query(shapely.points(points[loose]), "dwithin", snap_m)
    end = loose[which]
    before = first[piece]

    is_end = _is_end(road)
    at_its_end = [is_end[i] & (distance_m(points[i], points[end]) <= snap_m) for i in (before, before + 1)]
    same_level = level[road[end]] == level[road[before]]
    on_ground = level[road[before]] == 0
    joins = (same_level | on_ground | at_its_end[0] | at_its_end[1]) & (end != before) & (end != before + 1)
    end = end[joins]
    before = before[joins]

    joined = pieces[piece[joins]]
    share = distance_m(joined.feet(points[end]), points[before]) / (joined.length_m + 1)
    order = np.argsort(np.r_[np.arange(len(points)), before + share], kind="stable")
    return _Vertices(
        np.r_[points, points[end]][order],
        np.r_[road, road[before]][order],
        np.r_[vertices.node, vertices.node[end]][order],
    )


def _links(vertices: _Vertices) -> RoadLinks:
    node = vertices.node
    first = np.flatnonzero(vertices.road[1:] == vertices.road[:-1])
    starts_link = (np.bincount(node)[node] > 1)[first] | np.r_[True, np.diff(first) > 1]
    ends_link = np.r_[starts_link[1:], True]
    return RoadLinks(
        Segments(vertices.points[first], vertices.points[first + 1], np.cumsum(starts_link) - 1),
        vertices.road[first[starts_link]],
        node[first[starts_link]],
        node[first[ends_link] + 1],
    )
