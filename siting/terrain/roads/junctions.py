"""Cuts road lines into links between junctions.

Roads join where they share a vertex, or where a loose end stops at or near another road. Lines that only
cross do not join, and a bridge or tunnel joins the ground only at its ends.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from siting.terrain.segments import Segments, distance_m, legs
from siting.units import Floats, Ints, Shapes


@dataclass(frozen=True)
class RoadLinks:
    segments: Segments
    """In order along each link; `owner` is the link."""
    road: Ints
    """For each link, the line that it is part of."""
    tail: Ints
    head: Ints
    """The junctions at which each link starts and ends."""

    @property
    def length_m(self) -> Floats:
        return np.bincount(self.segments.owner, self.segments.length_m).astype(float)


def cut_at_junctions(lines: Shapes, level: Ints, snap_m: float) -> RoadLinks:
    points, road = shapely.get_coordinates(lines, return_index=True)
    changes = road[1:] != road[:-1]
    is_end = np.r_[True, changes] | np.r_[changes, True]
    keys = np.column_stack([np.round(points * 100), np.where(is_end, 0, level[road])]).astype(np.int64)
    order = np.lexsort(keys.T)
    node = np.empty(len(keys), np.int64)
    node[order] = np.cumsum(np.r_[False, np.diff(keys[order], axis=0).any(1)])

    # A loose end becomes a vertex of each road that it stops at.
    first = np.flatnonzero(~changes)
    pieces = Segments(points[first], points[first + 1], road[first])
    loose = np.flatnonzero(is_end & (np.bincount(node)[node] == 1))
    tree = shapely.STRtree(legs(pieces.start, pieces.end))
    which, piece = tree.query(shapely.points(points[loose]), "dwithin", snap_m)
    end, before = loose[which], first[piece]
    at_its_end = [is_end[i] & (distance_m(points[i], points[end]) <= snap_m) for i in (before, before + 1)]
    same_level = level[road[end]] == level[road[before]]
    on_ground = level[road[before]] == 0
    joins = (same_level | on_ground | at_its_end[0] | at_its_end[1]) & (end != before) & (end != before + 1)
    end, before = end[joins], before[joins]
    joined = pieces[piece[joins]]
    share = distance_m(joined.feet(points[end]), points[before]) / (joined.length_m + 1)
    order = np.argsort(np.r_[np.arange(len(points)), before + share], kind="stable")
    points = np.r_[points, points[end]][order]
    node = np.r_[node, node[end]][order]
    road = np.r_[road, road[before]][order]

    first = np.flatnonzero(road[1:] == road[:-1])
    starts_link = (np.bincount(node)[node] > 1)[first] | np.r_[True, np.diff(first) > 1]
    ends_link = np.r_[starts_link[1:], True]
    return RoadLinks(
        Segments(points[first], points[first + 1], np.cumsum(starts_link) - 1),
        road[first[starts_link]],
        node[first[starts_link]],
        node[first[ends_link] + 1],
    )
