"""The least-cost method: one cost-distance field from all sources of a kind prices every cell.

The search runs in stages, each seeded by those before it: fine grids round the site and round far
connections, a coarse grid between and beyond them, and the site's again if that found better ways in.
"""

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
from siting.terrain.ways import Route, Sources
from siting.units import Floats, Index, Ints

_CHUNK = 65_536
_ROUTES_KEPT = 200
_COARSE_GAIN = 0.02  # a way through the coarse grid must save this share, since it is priced less exactly
_MOST_WAYS_OUT = 60  # points tried along source lines that lie wholly within barriers


def connections(given: Sources, obstacles: Obstacles, area: shapely.Geometry, dig_out: bool) -> Connections:
    """Lines are joined anywhere outside barriers. With `dig_out`, one that lies wholly in a barrier, like
    a lake's shore, is joined at some of its points."""
    sources = given.segments
    is_point = sources.length_m == 0
    covered = (
        obstacles.holds(sources.start)
        & obstacles.holds(sources.end)
        & obstacles.holds((sources.start + sources.end) / 2)
    )
    is_sunk = ~is_point & ~np.isin(sources.owner, sources.owner[~covered])
    sunk = np.flatnonzero(is_sunk & dig_out)
    shares = np.linspace(0, 1, 9)[:, None, None]
    along = (sources.start[sunk] * (1 - shares) + sources.end[sunk] * shares).reshape(-1, 2)
    nearest = np.argsort(shapely.distance(area, shapely.points(along)), kind="stable")[: 10 * _MOST_WAYS_OUT]
    nearest = nearest[:: 1 + (len(nearest) - 1) // _MOST_WAYS_OUT or 1]
    points = np.r_[sources.start[is_point], along[nearest]]
    lines = np.flatnonzero(~is_point & ~is_sunk)
    return Connections(
        lines=sources[lines],
        line_segment=lines,
        points=points,
        ways_out=np.array([obstacles.way_out(point, area) for point in points]).reshape(-1, 2),
        point_segment=np.r_[np.flatnonzero(is_point), np.tile(sunk, len(shares))[nearest]],
        surcharge_eur=np.zeros(len(sources)) if given.eur is None else given.eur - given.eur.min(),
    )


def search(
    sources: Connections, extents: Extents, patches: Sequence[Grid], surface_on: Callable[[Grid], Surface]
) -> list[Stage]:
    """The stages in order; the last one covers the site."""
    site, coarse = surface_on(extents.fine), surface_on(extents.coarse)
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
    ways_in = ways_in[ways_in.cost_m < (1 - _COARSE_GAIN) * first.totals(ways_in.cell)[0]]
    return [*stages, run_stage(site, first.links + ways_in)] if len(ways_in.cell) else [first]


class RoutedWays:
    """Reads the lengths off the last stage, and keeps of the stages only what it takes to draw a route."""

    def __init__(
        self, sources: Sources, stages: Sequence[Stage], land: Land, slack: float, keep_ends: bool
    ) -> None:
        self._sources, self._grid, self._cells, self._slack = sources, land.grid, land.cells, slack
        self._stages = [stage.trace() for stage in stages]
        self._routes: dict[int, Route] = {}
        site, grid, count, prices = stages[-1], stages[-1].surface.grid, len(land.cells), sources.eur
        length_m, weighted_m, crossings_eur = (np.zeros(count, np.float32) for _ in range(3))
        is_even = all(stage.surface.is_even for stage in stages)
        self._links, self._origin = site.links, np.zeros(count * (keep_ends or prices is not None), np.int32)
        for start in range(0, count, _CHUNK):
            part = slice(start, start + _CHUNK)
            own = land.cells[part]  # renumbered on the routing grid, whose rows are longer
            cells = (
                grid.cells_at(land.grid.centres(0))
                + own
                + own // land.grid.cols * (grid.cols - land.grid.cols)
            )
            cost_m, metres, eur = site.totals(cells)
            length_m[part] = np.where(np.isfinite(cost_m), slack * metres, np.inf)
            if len(site.field.toll):
                crossings_eur[part] = eur
            if len(self._origin) and len(site.links.cell):
                self._origin[part] = origin = site.field.origin[site.field.at(cells)]
                eur = eur if prices is None else eur + (prices - prices.min())[site.links.segment[origin]]
            if not is_even:
                weighted_m[part] = slack * np.maximum(cost_m - eur / site.surface.eur_per_m, 0)
        segment, _, of_cell = self.ends(slice(None))
        connection_eur = 0.0 if prices is None else prices.astype(np.float32)[segment][of_cell]
        self.reach = Reach(
            length_m,
            None if is_even else weighted_m,
            crossings_eur if crossings_eur.any() else 0.0,
            connection_eur,
        )

    def ends(self, part: slice) -> tuple[Ints, Floats, Index]:
        if not len(self._links.cell):
            return np.zeros(1, int), np.zeros((1, 2)), self._origin[part]
        return self._links.segment, self._links.end, self._origin[part]

    def route(self, cell: int) -> Route:
        if cell not in self._routes:
            if len(self._routes) >= _ROUTES_KEPT:
                self._routes.clear()
            self._routes[cell] = self._straightened(cell)
        return self._routes[cell]

    def _straightened(self, cell: int) -> Route:
        """The cell's route, straightened on each stage's grid and priced as it is drawn."""
        stage, start = self._stages[-1], self._grid.centres(cell)
        pieces: list[tuple[Surface, Floats]] = []
        while True:
            grid = stage.surface.grid
            path = stage.trails.path(int(grid.cells_at(start)))
            link, points = stage.link_at(path[-1]), grid.centres(path)
            if link.stage < 0:
                break
            pieces.append((stage.surface, stage.surface.straightened(points)))
            stage, start = self._stages[int(link.stage)], points[-1]
        points = stage.surface.straightened(np.vstack([points, link.way_out]))
        segment, end = int(link.segment), link.end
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
        if not np.isfinite(weighted_m + crossings_eur):  # grazes a barrier's margin within rounding
            index = np.searchsorted(self._cells, cell)
            reach = Reach(*(float(v[index]) if np.ndim(v) else v for v in vars(self.reach).values()))
        return Route(line, reach, segment)

    def _squared_up(
        self, surface: Surface, segment: int, end: Floats, points: Floats
    ) -> tuple[int, Floats, Floats]:
        """End on the nearest point of a source line if that is cheaper than where the grid's steps led."""
        segments, prices = self._sources.segments, self._sources.eur
        nearest, foot = segments.nearest(points[-2])
        if prices is not None and prices[nearest] > prices[segment]:
            nearest, foot = segment, segments[segment].feet(points[-2])
        last = just_short(points[-2], foot)
        old, new = surface.cost_m(points[-2], np.array([points[-1], last]))
        return (nearest, foot, np.vstack([points[:-1], last])) if new < old else (segment, end, points)
