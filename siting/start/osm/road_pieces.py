"""Roads with all that concerns a lorry. A gate or bollard is a node, so it gets a short piece of its road."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import shapely
from osmium.filter import KeyFilter
from osmium.osm import NODE

from siting.inputs.geo import road_tags
from siting.inputs.geo.crs import GEOD
from siting.start.osm.passes import objects, require_few
from siting.units import Floats

Obstacles = Mapping[tuple[float, float], str]
"""The packed tags of nodes that may stop a lorry, by longitude and latitude."""

_NODE_KEYS = ("barrier", "ford", *(key for keys in road_tags.LIMIT_KEYS.values() for key in keys))
_REACH_M = 2  # of a barrier's piece, on each side


def read_obstacles(path: Path, window: shapely.Geometry) -> Obstacles:
    """Return the barriers, fords and limits that are mapped as nodes within the bounds of a window."""
    west, south, east, north = window.bounds
    obstacles = {}
    for node in objects(path, NODE, KeyFilter(*_NODE_KEYS)):
        if node.location.valid() and west <= node.lon <= east and south <= node.lat <= north:
            kept = {key: value for key, value in node.tags if road_tags.concerns_trucks(key)}
            obstacles[node.lon, node.lat] = road_tags.pack(kept)
            require_few(len(obstacles), path)
    return obstacles


def road_pieces(
    tags: Mapping[str, str], line: shapely.Geometry, obstacles: Obstacles
) -> Iterator[tuple[dict[str, str], shapely.Geometry]]:
    """Yield a road in pieces, each with its tags. A piece at an obstacle has that node's tags as `barrier_tags`."""
    rare = {key: tags[key] for key in tags if key not in road_tags.KEYS and road_tags.concerns_trucks(key)}
    own = {**tags, "other_tags": road_tags.pack(rare), "barrier_tags": ""}
    if not any((lon, lat) in obstacles for lon, lat in shapely.get_coordinates(line).tolist()):
        yield own, line
        return
    for part in shapely.get_parts(line):
        for barrier_tags, points in _cut(shapely.get_coordinates(part), obstacles):
            yield own | {"barrier_tags": barrier_tags}, shapely.LineString(points)


def _cut(points: Floats, obstacles: Obstacles) -> Iterator[tuple[str, list[Floats]]]:
    """Yield the pieces of a line in order, each with the tags of its obstacle or ""."""
    plain: list[Floats] = []
    for number, point in enumerate(points):
        barrier_tags = obstacles.get((point[0], point[1]))
        if barrier_tags is None:
            plain.append(point)
            continue
        before = [_towards(point, points[number - 1])] if number > 0 else []
        after = [_towards(point, points[number + 1])] if number + 1 < len(points) else []
        if before:
            yield "", [*plain, *before]
        yield barrier_tags, [*before, point, *after]
        plain = list(after)
    if plain:
        yield "", plain


def _towards(point: Floats, neighbour: Floats) -> Floats:
    """Return where the piece of an obstacle ends: a few metres on, and at most a third of the way to the next node."""
    *_, apart_m = GEOD.inv(*point, *neighbour)
    return np.asarray(point + (neighbour - point) * _REACH_M / max(apart_m, 3 * _REACH_M))
