"""All the geography of a case: its candidate cells, their lengths, and the routes that are drawn for some of them.

Every candidate has *estimated* figures, which come from the routing grid. A route that is *drawn* is straighter than
the grid's steps, so its exact figures replace the estimates of its cell: what is drawn is then what is priced.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely

from siting.inputs.geo.site import SiteLayers
from siting.routes.kind import RouteId
from siting.routes.kinds import ACCESS_ROAD, DRIVE, DRIVE_BACK
from siting.routes.lengths import Column, Lengths
from siting.routes.reach import Drive, Reach
from siting.terrain.land import Land
from siting.terrain.roads.access import Access
from siting.terrain.segments import Segments
from siting.terrain.ways import Route, Ways
from siting.units import Cells, Floats, Ints, Mask

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature


@dataclass(frozen=True)
class Survey:
    """What was measured of a site. It never changes: drawing a route gives a new survey that shares its arrays."""

    layers: SiteLayers
    land: Land
    features: tuple["Feature", ...]
    cells: Ints
    """The grid cell of each candidate."""
    estimates: Lengths
    """The figures of every candidate, without those of the drawn routes."""
    ways: Mapping[RouteId, Ways]
    access: Access
    pin: int | None = None
    """The candidate that the plant is pinned to."""
    drawn: Mapping[tuple[int, RouteId], Route] = field(default_factory=dict)
    """The routes that are drawn, by candidate."""
    exact: Mapping[Column, Mapping[int, float]] = field(default_factory=dict)
    """The figures of those routes, by candidate."""

    @property
    def drawn_candidates(self) -> Ints:
        """Return the candidates that have a drawn route."""
        return np.unique([candidate for candidate, _ in self.drawn]).astype(int)

    def lengths_at(self, candidates: Cells, routes: Collection[RouteId] | None = None) -> Lengths:
        """Return the figures of some candidates in double precision: exact where drawn, and else estimated."""
        lengths = self.estimates if routes is None else self.estimates.only(routes)
        is_at = {drawn: np.asarray(candidates) == drawn for drawn, _ in self.drawn}
        is_at = {drawn: where for drawn, where in is_at.items() if where.any()}
        columns = {}
        for column, array in lengths.columns().items():
            taken = np.array(array[candidates], np.float64, order="C")
            for drawn, figure in self.exact.get(column, {}).items():
                if drawn in is_at:
                    taken[is_at[drawn]] = figure
            columns[column] = taken[()]
        return lengths.with_columns(columns)

    def column(self, column: Column) -> Floats:
        """Return one figure of every candidate: exact where drawn, and else estimated."""
        array: Floats = getattr(self.estimates[column.route], column.field)
        if figures := self.exact.get(column):
            array = array.copy()
            array[list(figures)] = list(figures.values())
        return array

    def raster(self, per_candidate: np.ndarray, elsewhere: float) -> np.ndarray:
        """Return the values of the candidates, laid out on the grid."""
        raster = np.full(self.land.grid.shape, elsewhere, np.asarray(per_candidate).dtype)
        raster[self._allowed] = per_candidate
        return raster

    @cached_property
    def _allowed(self) -> Mask:
        return self.land.allowed

    def centre(self, candidate: int) -> Floats:
        """Return the coordinates of a candidate."""
        return self.land.grid.centres(self.cells[candidate])

    def candidate_at(self, point: Floats) -> int | None:
        """Return the candidate whose cell holds the point, or None if no plant can stand there."""
        cell = self.land.grid.cells_at(point)
        candidate = int(np.searchsorted(self.cells, cell))
        return candidate if candidate < len(self.cells) and self.cells[candidate] == cell else None

    def on_land(self, land: Land) -> "Survey":
        """Return the survey of fewer candidates: those that this land allows. No route of it is drawn."""
        is_kept = land.allowed.ravel()[self.cells]
        estimates = self.estimates if is_kept.all() else self.estimates.apply(lambda array: array[is_kept])
        return Survey(
            self.layers, land, self.features, self.cells[is_kept], estimates, self.ways, self.access
        )

    def with_drawn(self, candidate: int, routes: Collection[RouteId]) -> "Survey":
        """Return the survey with these routes of a candidate drawn, as far as they exist."""
        drawn = dict(self.drawn)
        exact = {column: dict(figures) for column, figures in self.exact.items()}
        columns = self.estimates.columns()
        for route in routes:
            if route not in self.ways or (candidate, route) in drawn:
                continue
            if not np.isfinite(columns[Column(route, "length_m")][candidate]):
                continue
            drawn[candidate, route] = self.ways[route].route(int(self.cells[candidate]))
            for changed, figures in self._figures_of(route, drawn[candidate, route]).items():
                for name, value in vars(figures).items():
                    if (column := Column(changed, name)) in columns:
                        # Rounded like the estimates, so that a cell read back from lengths.tif costs the same.
                        rounded = columns[column].dtype.type(np.ravel(value)[0])
                        exact.setdefault(column, {})[candidate] = float(rounded)
        return replace(self, drawn=drawn, exact=exact)

    def _figures_of(self, route: RouteId, drawn: Route) -> dict[RouteId, Reach | Drive]:
        """Return the figures that a drawn route settles. Every drive on the roads starts with the access road."""
        figures: dict[RouteId, Reach | Drive] = {route: drawn.reach}
        if route == ACCESS_ROAD:
            for customer, trips in self.access.trips.items():
                on_roads = trips.drive(np.array([drawn.segment]), drawn.points[-1:])
                figures[RouteId(DRIVE, customer)] = trips.off_road(on_roads, drawn.reach.length_m)
        return figures

    def lines(self, candidate: int, routes: Collection[RouteId]) -> dict[RouteId, shapely.LineString]:
        """Return a candidate's routes as lines from the plant outwards."""
        drawn = self.with_drawn(candidate, routes).drawn
        lines: dict[RouteId, Floats] = {}
        for route in routes:
            if route.kind == DRIVE:
                lines |= self._drive_lines(route, drawn[candidate, ACCESS_ROAD])
            elif (candidate, route) in drawn:
                lines[route] = drawn[candidate, route].points
        return {route: shapely.LineString(points) for route, points in lines.items()}

    def _drive_lines(self, drive: RouteId, road: Route) -> dict[RouteId, Floats]:
        """Return the way to a customer, and the way back if one-way roads make it another."""
        trips = self.access.trips.get(drive.number)
        if trips is None:
            start = road.points[0]
            _, end = Segments.of(self.layers.customers[drive.number].shapes).nearest(start)
            return {drive: np.array([start, end])}
        there, back = (np.vstack([road.points, way]) for way in trips.ways(road.segment, road.points[-1]))
        if there.shape == back.shape and np.allclose(there, back, rtol=0, atol=0.01):
            return {drive: there}
        return {drive: there, RouteId(DRIVE_BACK, drive.number): back[::-1]}
