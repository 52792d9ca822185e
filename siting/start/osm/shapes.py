"""Geometry from OpenStreetMap's ways, which an extract may have cut."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import osmium
import shapely

from siting.inputs.geo.outlines import faces_of

_WKB = osmium.geom.WKBFactory()


@dataclass(frozen=True)
class Way:
    line: shapely.LineString | shapely.MultiLineString
    is_whole: bool
    """The extract holds all its nodes."""
    is_closed: bool


def way_wkb(way: Any) -> tuple[bytes, bool]:
    """The way's line, broken where nodes are missing, and whether none is."""
    try:
        return bytes.fromhex(_WKB.create_linestring(way)), True
    except (osmium.InvalidLocationError, RuntimeError):
        runs = groupby(way.nodes, lambda node: node.location.valid())
        lines = [[(node.lon, node.lat) for node in run] for is_known, run in runs if is_known]
        is_whole = sum(map(len, lines)) == len(way.nodes)
        return shapely.MultiLineString([line for line in lines if len(set(line)) > 1]).wkb, is_whole


def way_of(way: Any) -> Way:
    wkb, is_whole = way_wkb(way)
    return Way(shapely.from_wkb(wkb), is_whole, len(way.nodes) > 3 and way.is_closed())


def way_area(way: Way) -> shapely.Geometry:
    """What a closed way encloses; if it is cut, what its remaining nodes do."""
    corners = shapely.get_coordinates(way.line)
    if not way.is_closed or len(corners) < 3:
        return shapely.Polygon()
    return shapely.make_valid(shapely.polygons(corners), method="structure", keep_collapsed=False)


def relation_area(outer: Sequence[Way], inner: Sequence[Way]) -> shapely.Geometry:
    """What the rings that close enclose, less the holes, with the islands in the holes."""
    faces, hollows = (faces_of(np.array([way.line for way in ways], object)) for ways in (outer, inner))
    holes = shapely.union_all(hollows)
    islands = [face for face in faces if holes.contains(face)]
    return shapely.union_all([shapely.union_all(faces).difference(holes), *islands])


def rings_close(ways: Sequence[Way]) -> bool:
    lines = shapely.get_parts([way.line for way in ways])
    ends = Counter(line.coords[end] for line in lines for end in (0, -1))
    return all(way.is_whole for way in ways) and all(count % 2 == 0 for count in ends.values())
