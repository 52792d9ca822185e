"""Which lines are the outline of some land, as drawings hold it: closed, nearly closed, or in pieces."""

import numpy as np
import shapely

from siting.feedback import notice
from siting.units import Ints, Mask, Shapes

CLOSING_GAP = 0.01
"""A line counts as closed if its ends are nearer than this share of its length."""
JOINING_GAP_M = 2.0
"""Two loose ends this near are joined."""

_TOUCH_M = 0.01
_MOSTLY_OUTLINES = 0.75


def fill_outlines(
    shapes: Shapes, unit_m: float, name: str, fill: bool | None, lines_count: bool
) -> tuple[Ints, Shapes]:
    """Single shapes with their outlines as polygons, and for each the row that it comes from.

    `unit_m` is the length of the coordinates' unit. If `lines_count`, a loop in a network of lines stays a
    line. With `fill`, all that the lines enclose is filled, whatever the gap.
    """
    is_line = shapely.get_dimensions(shapes) == 1
    if fill is False or not is_line.any():
        return np.arange(len(shapes)), shapes
    lines, touch = shapes[is_line], _TOUCH_M / unit_m
    closed = _is_closed(lines)
    chains = _chains(lines[~closed], JOINING_GAP_M / unit_m)
    rings = np.concatenate([lines[closed], chains[_is_closed(chains)]])
    loose = chains[~_is_closed(chains)]
    if lines_count and not fill:
        rings = rings[~_on_polygons(rings, shapes[shapely.get_dimensions(shapes) == 2], touch)]
        looped = _in_network(rings, loose, touch)
        if looped.any() or _seem_outlines(loose):
            notice(
                "outlines_left_open",
                f"{name}: some lines surround land, but are open or part of a network, so the land within "
                "them does NOT count.",
                "If they are outlines, add fill = true to the source; if not, fill = false.",
            )
        rings = rings[~looped]
    if fill:
        rings = np.concatenate([rings, _enclosing(loose)])
    if not len(rings):
        return np.arange(len(shapes)), shapes
    _report(rings, unit_m, name, lines_count and not fill)
    return _replaced(shapes, rings)


def _gaps(lines: Shapes) -> np.ndarray:
    return np.asarray(shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1)))


def _is_closed(lines: Shapes) -> Mask:
    return np.asarray(
        (shapely.get_num_points(lines) >= 4) & (_gaps(lines) <= CLOSING_GAP * shapely.length(lines))
    )


def _ends(lines: Shapes) -> Shapes:
    """All first points, then all last ones."""
    return np.concatenate([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])


def _chains(lines: Shapes, reach: float) -> Shapes:
    """The lines joined end to end, up to where three meet. One drawn twice counts once."""
    if len(lines) < 2:
        return lines
    lines = lines[np.unique(shapely.to_wkb(shapely.normalize(lines)), return_index=True)[1]]
    xy, counts = np.unique(shapely.get_coordinates(_ends(lines)), axis=0, return_counts=True)
    free = shapely.points(xy[counts == 1])
    one, other = shapely.STRtree(free).query_nearest(free, reach, exclusive=True, all_matches=False)
    nearest = np.full(len(free), -1)
    nearest[one] = other
    mutual = (nearest[other] == one) & (one < other)
    bridges = shapely.shortest_line(free[one[mutual]], free[other[mutual]])
    merged = shapely.line_merge(shapely.multilinestrings(np.concatenate([lines, bridges])))
    return np.asarray(shapely.get_parts(merged))


def _on_polygons(rings: Shapes, polygons: Shapes, touch: float) -> Mask:
    """Rings that only trace a polygon of the same layer, as round a hatch and its holes."""
    ring, polygon = shapely.STRtree(polygons).query(rings, "dwithin", touch)
    traced = shapely.covers(shapely.buffer(shapely.boundary(polygons[polygon]), touch), rings[ring])
    return np.isin(np.arange(len(rings)), ring[traced])


def _in_network(rings: Shapes, loose: Shapes, touch: float) -> Mask:
    """Rings on which two other lines have a vertex, or one that leads on to others. One stray line makes no network."""
    ring_length = shapely.length(rings).sum()
    if ring_length >= _MOSTLY_OUTLINES * (ring_length + shapely.length(loose).sum()):
        return np.zeros(len(rings), bool)
    xy, owner = shapely.get_coordinates(loose, return_index=True)
    ring, vertex = shapely.STRtree(shapely.points(xy)).query(rings, "dwithin", touch)
    met = shapely.STRtree(loose).query(loose[owner[vertex]], "dwithin", touch)[0]  # each meets itself
    return np.asarray(np.bincount(ring[met], minlength=len(rings)) >= 2)


def faces_of(lines: Shapes) -> Shapes:
    return np.asarray(shapely.get_parts(shapely.polygonize([shapely.union_all(lines)])))


def _seem_outlines(loose: Shapes) -> bool:
    """Whether a line bends back as three sides of a square do, or several enclose something."""
    return bool((_gaps(loose) < 0.4 * shapely.length(loose)).any() or not shapely.polygonize(loose).is_empty)


def _enclosing(loose: Shapes) -> Shapes:
    """Rings round all that the lines enclose, and the other bent lines, which a straight one will close."""
    faces = faces_of(loose)
    used = shapely.STRtree(loose).query(faces, "intersects")[1]
    others = np.delete(loose, used)
    return np.concatenate([shapely.get_exterior_ring(faces), others[shapely.get_num_points(others) >= 3]])


def _report(rings: Shapes, unit_m: float, name: str, guessed: bool) -> None:
    gap_m = _gaps(rings).max() * unit_m
    statement = f"{name}: took {len(rings):,} closed lines as polygons. One inside another is not a hole."
    if gap_m >= 0.005:
        statement += f" Gaps of up to {gap_m:,.2f} m were closed."
    remedy = "To keep them as lines, add fill = false to the source." if guessed else ""
    notice("outlines_filled", statement, remedy)


def _replaced(shapes: Shapes, rings: Shapes) -> tuple[Ints, Shapes]:
    """Each ring's polygon takes the place and the attributes of its first piece."""
    lines = np.flatnonzero(shapely.get_dimensions(shapes) == 1)
    tree = shapely.STRtree(shapes[lines])
    ring, piece = tree.query(rings, "covers")
    first = np.full(len(rings), len(lines))
    np.minimum.at(first, ring, piece)
    pieceless = first == len(lines)  # cut out of lines that cross
    first[pieceless] = tree.nearest(rings[pieceless])
    kept = np.delete(np.arange(len(shapes)), lines[piece])
    polygons = np.array([shapely.Polygon(line.coords) for line in rings], object)
    rows = np.concatenate([kept, lines[first]])
    order = np.argsort(rows, kind="stable")
    return rows[order], np.concatenate([shapes[kept], polygons])[order]
