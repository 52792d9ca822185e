"""The least-cost method: one cost-distance field from all sources of a kind prices every cell.

The search runs in stages, each seeded by those before it: fine grids round the site and round far
connections, a coarse grid between and beyond them, and the site's again if that found better ways in.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from siting.routes.reach import Reach
from siting.terrain.grid import Grid, padded
from siting.terrain.land import Land
from siting.terrain.routing.extents import OVERLAP_CELLS, Extents
from siting.terrain.routing.obstacles import Obstacles
from siting.terrain.routing.stage import SHORT_M, Connections, Stage, handover, just_short, run_stage
from siting.terrain.routing.surface import Surface
from siting.terrain.segments import distance_m
from siting.terrain.ways import Route, RouteEnds, Sources
from siting.units import Floats

_CHUNK = 65_536
_ROUTES_KEPT = 200
_COARSE_GAIN = 0.02  # a way through the coarse grid must save this share, since it is priced less exactly
_MOST_WAYS_OUT = 60  # points tried along source lines that lie wholly within barriers


def connections(given: Sources, obstacles: Obstacles, area: shapely.Geometry, dig_out: bool) -> Connections:
    """Return the lines and points at which routes can join the sources, given the barriers.

    A point in a barrier is joined by the shortest way out of it. A line is joined anywhere outside barriers. A line
    that lies wholly in barriers, such as a lake's shore, is joined at some of its points with `dig_out`, and else
    not at all.
    """
    sources = given.segments
    is_point = sources.length_m == 0
    covered = (
        obstacles.holds(sources.start)
        & obstacles.holds(sources.end)
        & obstacles.holds((sources.start + sources.end) / 2)
    )
    is_buried = ~is_point & ~np.isin(sources.owner, sources.owner[~covered])
    buried = np.flatnonzero(is_buried & dig_out)
    shares = np.linspace(0, 1, 9)[:, None, None]
    along = (sources.start[buried] * (1 - shares) + sources.end[buried] * shares).reshape(-1, 2)
    nearest = np.argsort(shapely.distance(area, shapely.points(along)), kind="stable")[: 10 * _MOST_WAYS_OUT]
    stride = max(math.ceil(len(nearest) / _MOST_WAYS_OUT), 1)
    nearest = nearest[::stride]
    points = np.r_[sources.start[is_point], along[nearest]]
    lines = np.flatnonzero(~is_point & ~is_buried)
    return Connections(
        lines=sources[lines],
        line_segment=lines,
        points=points,
        ways_out=np.array([obstacles.way_out(point, area) for point in points]).reshape(-1, 2),
        point_segment=np.r_[np.flatnonzero(is_point), np.tile(buried, len(shares))[nearest]],
        surcharge_eur=np.zeros(len(sources)) if given.eur is None else given.eur - given.eur.min(),
    )


def search(
    sources: Connections, extents: Extents, patches: Sequence[Grid], surface_on: Callable[[Grid], Surface]
) -> list[Stage]:
    """Run the search, and return the stages that its routes pass through. The last stage covers the site.

    If the coarse grid finds no better way into the site, the site's first stage is the only one.
    """
    site = surface_on(extents.fine)
    coarse = surface_on(extents.coarse)
    stages = [run_stage(fine, sources.links(fine)) for fine in (*map(surface_on, patches), site)]
    first = stages[-1]

    # The coarse grid serves only where the site's fine one does not.
    inner = coarse.grid.within(padded(site.grid.bounds, -OVERLAP_CELLS * coarse.grid.cell_m))
    coarse = replace(coarse, factor=np.where(inner, np.float32(np.inf), coarse.factor))

    def shared_with(fine: Surface) -> Floats:
        return coarse.grid.centres(np.flatnonzero(coarse.grid.within(fine.grid.bounds) & ~inner))

    links = sources.links(coarse)
    for number, stage in enumerate(stages):
        links += handover(stages, number, coarse, shared_with(stage.surface))
    stages.append(run_stage(coarse, links))

    ways_in = handover(stages, len(stages) - 1, site, shared_with(site))
    ways_in = ways_in[ways_in.cost_m < (1 - _COARSE_GAIN) * first.totals(ways_in.cell).cost_m]
    if not len(ways_in.cell):
        return [first]
    return [*stages, run_stage(site, first.links + ways_in)]


class RoutedWays:
    """The least-cost routes of one kind from every allowed cell.

    The figures of all cells are read off the last stage, and multiplied by `slack`. Of the stages it keeps only what
    it takes to draw a route.
    """

    def __init__(
        self, sources: Sources, stages: Sequence[Stage], land: Land, slack: float, keep_ends: bool
    ) -> None:
        self._sources = sources
        self._grid = land.grid
        self._cells = land.cells
        self._slack = slack
        self._stages = [stage.trace() for stage in stages]
        self._routes: dict[int, Route] = {}
        site = stages[-1]
        grid = stages[-1].surface.grid
        count = len(land.cells)
        prices = sources.eur
        length_m, weighted_m, crossings_eur = (np.zeros(count, np.float32) for _ in range(3))
        is_even = all(stage.surface.is_even for stage in stages)
        self._links = site.links
        needs_ends = keep_ends or prices is not None
        self._origin = np.zeros(count if needs_ends else 0, np.int32)
        """For each allowed cell, the link at which its route enters the site's grid."""
        for start in range(0, count, _CHUNK):
            part = slice(start, start + _CHUNK)
            # The land's cells are renumbered on the routing grid, whose rows are longer.
            own = land.cells[part]
            first_cell = grid.cells_at(land.grid.centres(0))
            cells = first_cell + own + own // land.grid.cols * (grid.cols - land.grid.cols)
            cost_m, metres, eur = site.totals(cells)
            length_m[part] = np.where(np.isfinite(cost_m), slack * metres, np.inf)
            if len(site.field.toll):
                crossings_eur[part] = eur
            if len(self._origin) and len(site.links.cell):
                origin = site.field.origin[site.field.at(cells)]
                self._origin[part] = origin
                if prices is not None:  # The cost also holds the surcharge for a dearer source.
                    eur = eur + (prices - prices.min())[site.links.segment[origin]]
            if not is_even:
                weighted_m[part] = slack * np.maximum(cost_m - eur / site.surface.eur_per_m, 0)
        ends = self.ends(slice(None))
        connection_eur = 0.0 if prices is None else prices.astype(np.float32)[ends.segment][ends.of_cell]
        self.reach = Reach(
            length_m,
            None if is_even else weighted_m,
            crossings_eur if crossings_eur.any() else 0.0,
            connection_eur,
        )

    def ends(self, part: slice) -> RouteEnds:
        """Return where the routes end for a slice of the allowed cells. It needs `keep_ends`, or priced sources."""
        if not len(self._links.cell):
            return RouteEnds(np.zeros(1, int), np.zeros((1, 2)), self._origin[part])
        return RouteEnds(self._links.segment, self._links.end, self._origin[part])

    def route(self, cell: int) -> Route:
        """Return the route from one cell, straightened and priced as it is drawn. Recent routes are remembered."""
        if cell not in self._routes:
            if len(self._routes) >= _ROUTES_KEPT:
                self._routes.clear()
            self._routes[cell] = self._straightened(cell)
        return self._routes[cell]

    def _straightened(self, cell: int) -> Route:
        """Follow a cell's route back through the stages, straighten it on each grid, and price the result."""
        stage = self._stages[-1]
        start = self._grid.centres(cell)
        pieces: list[tuple[Surface, Floats]] = []
        while True:
            grid = stage.surface.grid
            path = stage.trails.path(int(grid.cells_at(start)))
            link = stage.link_at(path[-1])
            points = grid.centres(path)
            if link.stage < 0:
                break
            pieces.append((stage.surface, stage.surface.straightened(points)))
            stage = self._stages[int(link.stage)]
            start = points[-1]
        points = stage.surface.straightened(np.vstack([points, link.way_out]))
        segment = int(link.segment)
        end = link.end
        is_buried = distance_m(link.way_out, end) > 2 * SHORT_M
        if not is_buried:
            segment, end, points = self._squared_up(stage.surface, segment, end, points)
        inside_m = float(distance_m(points[-1], end))
        pieces.append((stage.surface, points))

        priced = [surface.legs(points[:-1], points[1:]) for surface, points in pieces]
        weighted_m, crossings_eur = (
            float(np.concatenate(parts).sum()) for parts in zip(*priced, strict=True)
        )
        line = np.vstack([self._grid.centres(cell), *(points[1:] for _, points in pieces)])
        line = np.vstack([line if is_buried else line[:-1], end])
        length_m = float(distance_m(line[:-1], line[1:]).sum())
        connection_eur = 0.0 if self._sources.eur is None else float(self._sources.eur[segment])
        reach = Reach(
            self._slack * length_m, self._slack * (weighted_m + inside_m), crossings_eur, connection_eur
        )
        if not np.isfinite(weighted_m + crossings_eur):
            # The drawn line touches a barrier's margin within rounding, so the field's figures are used.
            index = np.searchsorted(self._cells, cell)
            reach = Reach(*(float(v[index]) if np.ndim(v) else v for v in vars(self.reach).values()))
        return Route(line, reach, segment)

    def _squared_up(
        self, surface: Surface, segment: int, end: Floats, points: Floats
    ) -> tuple[int, Floats, Floats]:
        """Return the route's source segment, its end and its points, with a better last leg if there is one.

        The grid's steps seldom lead to the nearest point of a source line. That point is taken if it is cheaper to
        reach.
        """
        segments = self._sources.segments
        prices = self._sources.eur
        nearest, foot = segments.nearest(points[-2])
        if prices is not None and prices[nearest] > prices[segment]:
            nearest = segment
            foot = segments[segment].feet(points[-2])
        last = just_short(points[-2], foot)
        old_m, new_m = surface.cost_m(points[-2], np.array([points[-1], last]))
        if new_m < old_m:
            return nearest, foot, np.vstack([points[:-1], last])
        return segment, end, points
