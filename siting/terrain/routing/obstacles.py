"""The barriers and priced lines of one kind of route, as exact shapes."""

from collections.abc import Sequence

import numpy as np
import shapely

from siting.terrain.grid import Grid, padded
from siting.terrain.kernel.crossings import Crossings, find_crossings
from siting.terrain.routing.cost_factors import Feature
from siting.terrain.segments import Segments, distance_m, legs
from siting.units import Floats, Mask, Shapes

# Priced lines are shifted by this tiny amount, so that a hand-drawn one never passes exactly through a centre.
_NUDGE_M = np.sqrt([2, 7]) * 1e-5
_CHUNK_POINTS = 200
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
        leg, piece = self._piece_tree.query(lines, "intersects")
        eur = np.bincount(leg, self._piece_eur[piece], len(lines)).astype(float)
        barred, _ = self._chunk_tree.query(lines, "intersects")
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
