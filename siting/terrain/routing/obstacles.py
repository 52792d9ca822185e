"""The barriers and priced lines of one kind of route, as exact shapes."""

from collections.abc import Sequence

import numpy as np
import shapely

from siting.terrain.grid import Grid, padded
from siting.terrain.kernel.crossings import Crossings, find_crossings
from siting.terrain.routing.cost_factors import Feature
from siting.terrain.segments import Segments, distance_m, legs
from siting.units import Floats, Ints, Mask, Shapes

# Priced lines are shifted by this tiny amount, so that a hand-drawn one never passes exactly through a centre.
_NUDGE_M = np.sqrt([2, 7]) * 1e-5
_CHUNK_POINTS = 200
_PART_M = 100
_MOST_PARTS = 20_000
_FEW_SHAPES = 1000
_CLUSTER_M = 300  # barriers that touch within this distance of a connection count as one block to get out of


class Obstacles:
    """The barriers and priced lines of some features, indexed for quick tests."""

    def __init__(self, features: Sequence[Feature]) -> None:
        none = [np.empty(0, object)]
        self.barriers: Shapes = np.concatenate(none + [f.shapes for f in features if f.rule.barrier])
        priced = [feature for feature in features if feature.rule.crossing_eur]
        lines = np.concatenate(none + [feature.shapes for feature in priced])
        self._lines: Shapes = shapely.transform(lines, lambda points: points + _NUDGE_M)
        self._line_eur = np.repeat(
            [f.rule.crossing_eur or 0.0 for f in priced], [len(f.shapes) for f in priced]
        )
        pieces = Segments.of(self._lines)
        self._piece_eur = self._line_eur[pieces.owner]
        self._piece_tree = shapely.STRtree(legs(pieces.start, pieces.end))
        self._barrier_tree = shapely.STRtree(self.barriers)
        self._chunk_tree = shapely.STRtree(_in_chunks(self.barriers))

    def crossings_eur(self, start: Floats, end: Floats) -> Floats:
        """Return what each straight leg pays for the lines that it crosses, or infinity if it meets a barrier."""
        lines = legs(start, end)
        leg, piece = _met(self._piece_tree, lines, start, end)
        eur = np.bincount(leg, self._piece_eur[piece], len(lines)).astype(float)
        barred, _ = _met(self._chunk_tree, lines, start, end)
        eur[barred] = np.inf
        return eur

    def on_grid(self, grid: Grid) -> Crossings:
        """Return which moves on a grid cross a barrier's outline or a priced line."""
        window = padded(grid.bounds, 2 * grid.cell_m)
        shapes = np.r_[shapely.boundary(grid.near(self.barriers)), self._lines]
        price = np.r_[np.full(len(shapes) - len(self._lines), np.inf), self._line_eur]
        pieces = Segments.of(shapely.segmentize(shapely.clip_by_rect(shapes, *window), 3 * grid.cell_m))
        start, end = grid.to_cells(pieces.start), grid.to_cells(pieces.end)
        return find_crossings(grid.shape, start, end, price[pieces.owner])

    def holds(self, points: Floats) -> Mask:
        """Return whether each point lies in a barrier."""
        held = np.zeros(len(points), bool)
        in_barrier, _ = self._chunk_tree.query(shapely.points(points), "intersects")
        held[in_barrier] = True
        return held

    def way_out(self, point: Floats, area: shapely.Geometry) -> Floats:
        """Return the point itself if it is free, and else the nearest free point just outside its barrier.

        A hole in the barrier, such as a closed yard, counts as outside only if the site area lies in it.
        """
        place = shapely.Point(point)
        holding = self._barrier_tree.query(place, "intersects")
        if not len(holding):
            return point
        around = self._barrier_tree.query(place, "dwithin", _CLUSTER_M)
        parts = shapely.get_parts(shapely.union_all(self.barriers[around]))
        block = parts[np.argmin(shapely.distance(parts, place))]
        rings = [
            block.exterior,
            *(ring for ring in block.interiors if shapely.Polygon(ring).intersects(area)),
        ]
        if shapely.Polygon(block.exterior).contains(area) and len(rings) > 1:
            rings = list(block.interiors)  # the sea round an island: the way out leads to the nearest shore
        outline = Segments.of(np.array(rings, object))
        foot = outline.nearest(point).foot
        # Of 16 points at 1 cm around the foot, take the one that is farthest from the barrier.
        angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        steps = foot + 0.01 * np.column_stack([np.cos(angles), np.sin(angles)])
        clear = shapely.distance(block, shapely.points(steps)) - 1e-6 * distance_m(steps, point)
        return np.asarray(steps[np.argmax(clear)])


def _met(tree: shapely.STRtree, lines: Shapes, start: Floats, end: Floats) -> Ints:
    """Return two rows: each leg with each shape of the tree that it meets.

    The box of a long leg through a town holds thousands of buildings that it misses. So the tree is asked with
    the small boxes of the leg's parts, and only what lies in those is tested exactly.
    """
    start, end = (np.broadcast_to(points, (len(lines), 2)) for points in (start, end))
    parts = np.ceil(distance_m(start, end) / _PART_M).astype(int).clip(min=1)
    if len(tree) < _FEW_SHAPES or not len(lines) < parts.sum() <= _MOST_PARTS:
        return np.asarray(tree.query(lines, "intersects"))
    leg = np.repeat(np.arange(len(lines)), parts)
    number = np.arange(len(leg)) - (np.cumsum(parts) - parts)[leg]
    step = ((end - start) / parts[:, None])[leg]
    first = start[leg] + number[:, None] * step
    low = np.minimum(first, first + step) - 1e-6
    high = np.maximum(first, first + step) + 1e-6
    part, shape = tree.query(shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1]))
    near_leg, near_shape = np.divmod(
        np.unique(leg[part] * len(tree.geometries) + shape), len(tree.geometries)
    )
    shapely.prepare(lines)
    is_met = shapely.intersects(lines[near_leg], tree.geometries[near_shape])
    return np.array([near_leg[is_met], near_shape[is_met]])


def _in_chunks(polygons: Shapes) -> Shapes:
    """Return the polygons cut into quarters until each has few corners, so that no test walks a whole coastline."""
    done = []
    for _ in range(10):
        large = shapely.get_num_coordinates(polygons) > _CHUNK_POINTS
        done.append(polygons[~large])
        west, south, east, north = shapely.bounds(polygons[large]).T
        x, y = (west + east) / 2, (south + north) / 2
        quarters = shapely.box(
            [west, x, west, x], [south, south, y, y], [x, east, x, east], [y, y, north, north]
        )
        polygons = shapely.get_parts(shapely.intersection(polygons[large], quarters).ravel())
    return np.concatenate([*done, polygons])
