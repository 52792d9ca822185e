"""Land from OpenStreetMap's coastlines, which have it on their left."""

import numpy as np
import shapely

from siting.units import Floats, Shapes

_SIDE_M = 0.05
_GAP_M = 2000


def land_within(coast: Shapes, box: shapely.Polygon) -> tuple[shapely.Geometry, bool]:
    """The land in the box, and whether the coast had to be completed because it stops inside it."""
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapely.get_parts(coast)), True))
    added = _completion([line for line in lines if not line.is_closed], box)
    edges = shapely.union_all([*lines, *added, box.boundary])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    faces = faces[shapely.intersects(box, shapely.point_on_surface(faces))]
    return shapely.union_all(faces[_land_votes(faces, lines, added) >= 0]), bool(added)


def _completion(open_lines: list[shapely.LineString], box: shapely.Polygon) -> list[shapely.LineString]:
    """Bridge short gaps, and carry each other loose end on out of the box in its line's overall direction."""
    ends = np.array([[line.coords[0], line.coords[-1]] for line in open_lines]).reshape(-1, 2, 2)
    is_loose = shapely.contains_xy(box, ends[..., 0], ends[..., 1])
    added = []
    for line in np.flatnonzero(is_loose[:, 1]):
        gaps_m = np.where(is_loose[:, 0], np.hypot(*(ends[:, 0] - ends[line, 1]).T), np.inf)
        if open_lines[line].length < 2 * gaps_m[line]:  # a stub is no island
            gaps_m[line] = np.inf
        if gaps_m[following := gaps_m.argmin()] <= _GAP_M:
            added.append(shapely.LineString([ends[line, 1], ends[following, 0]]))
            is_loose[line, 1] = is_loose[following, 0] = False
    for line, end in zip(*np.nonzero(is_loose), strict=True):
        outwards = ends[line, end] - ends[line, 1 - end]
        ray = [ends[line, end], ends[line, end] + outwards / np.hypot(*outwards) * box.length]
        added.append(shapely.LineString(ray if end else ray[::-1]))
    return added


def _land_votes(faces: Shapes, lines: Shapes, added: list[shapely.LineString]) -> Floats:
    """For each face the metres of coast that have it on their left, less those that have it on their right."""
    votes = np.zeros(len(faces))
    for group, weight in ((lines, 1.0), (shapely.segmentize(np.array(added, object), 100), 1e-6)):
        points, owner = shapely.get_coordinates(group, return_index=True)
        is_step = (owner[1:] == owner[:-1]) & np.diff(points, axis=0).any(axis=1)
        start, step = points[:-1][is_step], np.diff(points, axis=0)[is_step]
        metres = np.hypot(*step.T)
        left = step[:, ::-1] * (-1, 1) / metres[:, None]
        for side in (1, -1):
            probes = shapely.STRtree(shapely.points(start + step / 2 + side * _SIDE_M * left))
            face, probe = probes.query(faces, "contains")
            votes += side * weight * np.bincount(face, metres[probe], len(faces))
    return votes
