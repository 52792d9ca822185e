"""Areas whose outline an extract has cut open. All shapes are in metres.

What is missing of an outline lies beyond the extract's data. So loose ends at the edge of the data are joined
along that edge, which leaves one question: which side of the outline is the inside. Other loose ends are joined
by a straight line, which is a guess.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np
import shapely
from shapely.ops import substring

from siting.inputs.geo.outlines import faces_of

AT_THE_EDGE_M = 300
"""A loose end this near to the edge of the data was cut there."""
_HARMLESS_LINK_M = 50
_SMALL_SHARE = 0.15
_NARROW_MOUTH = 0.1
_ENOUGH_BUILDINGS = 20
_EMPTY_SHARE = 0.05
_MOST_ENDS = 400


@dataclass(frozen=True)
class Closure:
    """What is made of a cut outline."""

    area: shapely.Geometry
    """The land that counts as inside. It may be empty."""
    guessed: tuple[shapely.LineString, ...] = ()
    """The straight lines that stand in for missing stretches within the data."""
    undecided: tuple[shapely.LineString, ...] = ()
    """The stretches of the outline of which nobody can tell the inside."""


def close_outline(
    outer: shapely.Geometry, inner: shapely.Geometry, extent: shapely.Polygon, buildings: shapely.STRtree
) -> Closure:
    """Return the area within the lines `outer` and outside the rings `inner`, as far as the data reaches.

    `extent` is where the extract has data. `buildings` are those that cannot stand in such an area. They tell
    its inside from its outside.
    """
    chains = shapely.get_parts(shapely.line_merge(outer))
    rings = chains[shapely.is_closed(chains)]
    loose = [chain for chain in chains if not chain.is_closed and chain.intersects(extent)]
    holes = shapely.union_all(faces_of(shapely.get_parts(inner)))
    whole = shapely.union_all(faces_of(rings))
    stray_holes = holes.difference(whole).intersection(extent)
    if not loose:
        # A hole lies inside the outline. If no outline runs through the data, all of the data is inside too.
        if len(rings) or stray_holes.area == 0:
            return Closure(whole.difference(holes))
        all_round = polygons_of(extent.difference(holes))
        if _count(buildings, all_round) < _ENOUGH_BUILDINGS:
            return Closure(all_round)
        return Closure(whole, undecided=tuple(shapely.get_parts(inner)))
    if 2 * len(loose) > _MOST_ENDS:
        return Closure(whole.difference(holes), undecided=tuple(loose))
    loops, along_edge, straight = _loops(loose, extent)
    guess = reduce(shapely.symmetric_difference, map(_filled, loops)).intersection(extent)
    guessed = tuple(link for link in straight if link.length > _HARMLESS_LINK_M)
    is_narrow = shapely.length([*along_edge, *straight]).sum() < _NARROW_MOUTH * shapely.length(loose).sum()
    inside = _inside(guess, extent, stray_holes, buildings, is_narrow, can_turn=not guessed)
    if inside is None:
        return Closure(whole.difference(holes), undecided=tuple(loose))
    return Closure(polygons_of(inside.union(whole).difference(holes)), guessed)


def polygons_of(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """Return the shape without the lines and points that an overlay may leave in it."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def _loops(
    chains: list[shapely.LineString], extent: shapely.Polygon
) -> tuple[list[np.ndarray], list[shapely.LineString], list[shapely.LineString]]:
    """Join the ends in pairs, the nearest first. Return the loops, the links along the edge and the other links."""
    ends = [shapely.Point(chain.coords[end]) for chain in chains for end in (0, -1)]
    is_cut = ~shapely.intersects(extent.buffer(-AT_THE_EDGE_M), ends)
    links: dict[int, tuple[int, np.ndarray]] = {}
    along_edge, straight = [], []
    for one, other in sorted(
        combinations(range(len(ends)), 2), key=lambda pair: _apart_m(ends, is_cut, *pair)
    ):
        if one in links or other in links:
            continue
        if is_cut[one] and is_cut[other]:
            link = _along(extent.exterior, ends[one], ends[other])
            along_edge.append(link)
        else:
            link = shapely.LineString([ends[one], ends[other]])
            straight.append(link)
        links[one] = other, shapely.get_coordinates(link)
        links[other] = one, shapely.get_coordinates(link)[::-1]
    loops = []
    while links:
        end, stretches = next(iter(links)), []
        while end in links:
            start, link_points = links.pop(end)
            del links[start]
            points = shapely.get_coordinates(chains[start // 2])
            stretches += [link_points, points[::-1] if start % 2 else points]
            end = start ^ 1  # the other end of the same chain
        loops.append(np.concatenate(stretches))
    return loops, along_edge, straight


def _apart_m(ends: list[shapely.Point], is_cut: np.ndarray, one: int, other: int) -> tuple[bool, float]:
    """Return the key that sorts pairs of ends. An end at the edge belongs to another one at the edge."""
    return bool(is_cut[one] != is_cut[other]), ends[one].distance(ends[other])


def _along(edge: shapely.LinearRing, start: shapely.Point, end: shapely.Point) -> shapely.LineString:
    """Return the shorter way along the edge from one point to the other."""
    corners = shapely.get_coordinates(edge)
    twice_round = shapely.LineString([*corners, *corners[1:]])
    start_m, end_m = edge.project(start), edge.project(end)
    if end_m - start_m > edge.length / 2:
        start_m += edge.length
    elif start_m - end_m > edge.length / 2:
        end_m += edge.length
    return shapely.LineString([*start.coords, *substring(twice_round, start_m, end_m).coords, *end.coords])


def _filled(loop: np.ndarray) -> shapely.Geometry:
    return polygons_of(shapely.make_valid(shapely.Polygon(loop)))


def _inside(
    guess: shapely.Geometry,
    extent: shapely.Polygon,
    holes: shapely.Geometry,
    buildings: shapely.STRtree,
    is_narrow: bool,
    can_turn: bool,
) -> shapely.Geometry | None:
    """Return the guess, or the rest of the extent if the evidence says so, or None if nothing decides."""
    guess = polygons_of(guess)
    rest = polygons_of(extent.difference(guess))
    if holes.area > 0 and can_turn:
        return guess if guess.intersection(holes).area > holes.area / 2 else rest
    in_guess, in_rest = (_count(buildings, side) for side in (guess, rest))
    if in_guess >= _ENOUGH_BUILDINGS and in_rest * guess.area < _EMPTY_SHARE * in_guess * rest.area:
        return rest if can_turn and in_rest < _EMPTY_SHARE * in_guess else None
    if in_rest >= _ENOUGH_BUILDINGS and in_guess * rest.area < _EMPTY_SHARE * in_rest * guess.area:
        return guess
    return guess if is_narrow or guess.area < _SMALL_SHARE * extent.area else None


def _count(buildings: shapely.STRtree, side: shapely.Geometry) -> int:
    return len(buildings.query(side, "contains"))
