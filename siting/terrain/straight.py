"""The straight method: distances as the crow flies, times a detour factor."""

from collections.abc import Callable, Mapping

import numpy as np
import shapely
from pyproj import CRS

from siting.case.model import roads_obstruct
from siting.case.preset import Scalars
from siting.inputs.geo.crs import transformer
from siting.inputs.geo.site import SiteLayers
from siting.inputs.memo import remembered
from siting.routes.kind import RouteId
from siting.routes.reach import Drive, Reach
from siting.terrain.land import Land
from siting.terrain.segments import Segments, distance_m, nearest_on_grid
from siting.terrain.ways import Route, RouteEnds, Sources, Ways
from siting.units import Cells, Floats

_LEGS_AT_ONCE = 20_000


class StraightWays:
    """The routes by the paper's method: the straight distance to the cheapest source, times a detour factor.

    The cheapest source has the lowest sum of connection price and route cost. Crossings are priced afterwards, and
    do not change which source is taken.
    """

    def __init__(
        self,
        sources: Sources,
        land: Land,
        detour: float,
        eur_per_m: float,
        crossings_eur: Callable[[Floats, Floats], Floats] | None = None,
    ) -> None:
        self._sources = sources
        self._grid = land.grid
        self._detour = detour
        self._crossings_eur = crossings_eur
        lowest_m: Floats | None = None
        for eur, which in sources.by_price():
            apart_m, nearest = nearest_on_grid(sources.segments[which], land.grid, land.allowed)
            # The connection price counts as the straight metres that it would pay for.
            cost_m = apart_m + np.float32(eur / max(eur_per_m * detour, 1.0))
            if lowest_m is None:
                lowest_m = cost_m
                self._distance_m = apart_m
                self._segment = which.astype(np.int32)[nearest]
            else:
                better = cost_m < lowest_m
                lowest_m[better] = cost_m[better]
                self._distance_m[better] = apart_m[better]
                self._segment[better] = which[nearest[better]]

        self._cells = land.cells
        self.reach = self._reach(land.cells)

    def _reach(self, cells: Cells) -> Reach:
        """Return the figures of the routes from some cells. The length is infinite if a barrier is in the way."""
        length_m = self._distance_m.ravel()[cells] * np.float32(self._detour)
        prices = self._sources.eur
        connection_eur = 0.0 if prices is None else prices.astype(np.float32)[self._segment.ravel()[cells]]
        if self._crossings_eur is None:
            return Reach(length_m, connection_eur=connection_eur)
        parts = np.array_split(np.atleast_1d(cells), 1 + np.size(cells) // _LEGS_AT_ONCE)
        eur = np.concatenate(
            [self._crossings_eur(self._grid.centres(part), self._ends(part).point) for part in parts]
        )
        eur = eur.astype(np.float32).reshape(np.shape(cells))
        length_m = np.where(np.isfinite(eur), length_m, np.float32(np.inf))
        return Reach(length_m, crossings_eur=np.nan_to_num(eur, posinf=0), connection_eur=connection_eur)

    def ends(self, part: slice) -> RouteEnds:
        """Return where the routes end for a slice of the allowed cells."""
        return self._ends(self._cells[part])

    def _ends(self, cells: Cells) -> RouteEnds:
        segment = self._segment.ravel()[cells]
        feet = self._sources.segments[segment].feet(self._grid.centres(cells))
        return RouteEnds(segment, feet, of_cell=slice(None))

    def route(self, cell: int) -> Route:
        """Return the straight route from one cell, given by its number on the land's grid."""
        end = self._ends(cell)
        return Route(np.array([self._grid.centres(cell), end.point]), self._reach(cell), int(end.segment))


def straight_ways(
    layers: SiteLayers,
    land: Land,
    sources: Mapping[RouteId, Sources],
    values: Scalars,
    eur_per_m: Mapping[RouteId, float],
) -> dict[RouteId, Ways]:
    """Return the straight way of each route from every allowed cell."""
    pricers = {}
    if roads_obstruct(values) or len(land.water):
        from siting.terrain.routing.straight_crossings import straight_crossings  # loads numba

        pricers = straight_crossings(layers, land, sources, values)

    def measure(route: RouteId) -> Ways:
        ends = sources[route]
        pricer = pricers.get(route)
        detour = values[f"{route.works.laid_like}_detour"]
        if route.customer is not None:
            detour *= _scale_to_customer(layers, route.customer)
        steering_price = None if ends.eur is None else eur_per_m[route]
        return remembered(
            f"route {route.text}",
            [land, ends.content, detour, steering_price, pricer],
            {},
            lambda _: StraightWays(ends, land, detour, eur_per_m[route], pricer),
        )

    return {route: measure(route) for route in sources}


def straight_drive(layers: SiteLayers, customer: int, land: Land, values: Scalars) -> Drive:
    """Return the drive from every allowed cell to a customer: the straight distance times a detour factor."""
    segments = Segments.of(layers.customers[customer].shapes)
    on_grid_m, _ = nearest_on_grid(segments, land.grid, land.allowed)
    apart_m = on_grid_m.ravel()[land.cells]
    detour = np.float32(_scale_to_customer(layers, customer) * values["drive_detour"])
    return Drive.plain(apart_m * detour, values["truck_speed_km_h"])


def _scale_to_customer(layers: SiteLayers, customer: int) -> float:
    """Return the true distance from the site to a customer, over the distance on the map."""
    site, place = shapely.get_coordinates([layers.area.centroid, layers.customers[customer].anchor])
    return _ground_scale(layers.crs, site, place)


def _ground_scale(crs: CRS, a: Floats, b: Floats) -> float:
    """Return the geodesic distance between two points over their map distance. Under 20 km it is taken as 1."""
    if distance_m(a, b) < 20_000:
        return 1.0
    geod = crs.get_geod()
    assert geod is not None
    assert crs.geodetic_crs is not None
    lon, lat = transformer(crs, crs.geodetic_crs).transform(*np.array([a, b]).T)
    return float(geod.line_length(lon, lat) / distance_m(a, b))
