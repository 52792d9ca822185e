"""The least-cost search for all routes of a case, each on a thread of its own."""

import threading
import warnings
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from rasterio.errors import NotGeoreferencedWarning

from siting.case.model import Case
from siting.case.preset import Scalars, choice
from siting.case.sections.site import Laying
from siting.feedback import checkpoint, in_threads, notice
from siting.inputs.geo.site import SiteLayers
from siting.inputs.memo import Memo, remembered
from siting.routes.kind import RouteId
from siting.routes.kinds import ACCESS_ROAD, CABLE
from siting.terrain.grid import Grid, widest_bounds
from siting.terrain.land import Land
from siting.terrain.routing.cost_factors import Feature, Ground, derived_features, read_features
from siting.terrain.routing.extents import Extents, core_bounds, plan_extents
from siting.terrain.routing.least_cost import RoutedWays, connections, search
from siting.terrain.routing.obstacles import Obstacles
from siting.terrain.routing.stage import Connections
from siting.terrain.routing.surface import Surface
from siting.terrain.segments import distance_m
from siting.terrain.water import near_the_way
from siting.terrain.ways import Sources, Ways
from siting.units import Bounds, Floats

T = TypeVar("T")
_RASTERIO = threading.Lock()  # Rasterio changes the warning filters of the whole process while it works.
_MOST_PATCHES = 3  # far points of one kind that get a fine grid of their own


def route_all(
    case: Case,
    layers: SiteLayers,
    land: Land,
    sources: Mapping[RouteId, Sources],
    values: Scalars,
    eur_per_m: Mapping[RouteId, float],
) -> tuple[dict[RouteId, Ways], tuple[Feature, ...]]:
    """Return the least-cost way of each route from every allowed cell, and the terrain that they were laid over."""
    middle = np.array(layers.area.centroid.coords[0])
    nearest = {route: _worth_reaching(sources[route], middle, eur_per_m[route]) for route in sources}
    bounds = widest_bounds(core_bounds(land.grid, [point for points in nearest.values() for point in points]))
    near_water = near_the_way(land.water, layers)
    features = remembered(
        "terrain",
        [land, case.terrain, bounds, near_water],
        values,
        lambda values: _features(case, layers, land, bounds, values),
    )
    barriers = [f.source_bounds for f in features if f.rule.barrier and f.source_bounds]
    local = [point for route in nearest if not route.works.leads_to_buyer for point in nearest[route]]
    corridor_m = case.routing.corridor_cell_size_m
    common = plan_extents(land.grid, local, barriers, corridor_m)
    shared = _Shared(case, layers, features, Memo(), (common.fine, common.coarse))

    def measure(route: RouteId) -> Ways:
        # The routes of the site share their grids. That to a buyer widens them for itself alone.
        extents = common
        if route.works.leads_to_buyer:
            extents = plan_extents(land.grid, local + nearest[route], barriers, corridor_m)
        # A price steers a route only where it may pay to go round a crossing, or on to a cheaper source.
        steers = sources[route].eur is not None or any(
            f.rule.crossing_eur for f in features if route.works.laid_like in f.rule.applies_to
        )
        price = eur_per_m[route] if steers else 1.0
        inputs = [features, land, sources[route].content, astuple(extents), price]
        return remembered(
            f"route {route.text}",
            inputs,
            values,
            lambda values: _route(route, sources[route], extents, land, shared, price, values),
        )

    longest_first = sorted(sources, key=lambda route: not route.works.leads_to_buyer)
    with warnings.catch_warnings():  # rasterio silences this one itself, but another thread may undo that
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        found = in_threads(partial(measure, route) for route in longest_first)
    ways = dict(zip(longest_first, found, strict=True))
    return {route: ways[route] for route in sources}, features


def _features(
    case: Case, layers: SiteLayers, land: Land, bounds: Bounds, values: Scalars
) -> tuple[Feature, ...]:
    """Return the case's own terrain features, followed by those derived from the roads and the DEM."""
    cell_m = land.grid.cell_m
    given = remembered(
        "terrain layers",
        [case.terrain, layers.crs.srs, bounds, cell_m],
        values,
        lambda values: read_features(case.terrain, layers.crs, bounds, cell_m, values["barrier_clearance_m"]),
    )
    return (*given, *derived_features(layers, land, bounds, values))


@dataclass(frozen=True)
class _Shared:
    """The grids and obstacles that several routes need. Each is made once, by the route that asks first."""

    case: Case
    layers: SiteLayers
    features: tuple[Feature, ...]
    memo: Memo
    common: tuple[Grid, ...]
    """The site's grids. The crossings on any other are large and serve one route, so they are not kept."""

    def _once(self, key: object, make: Callable[[], T]) -> T:
        return self.memo.recall(key, None, {}, lambda _: make())

    def _features_met(self, kind: Laying, only_factors: bool) -> tuple[int, ...]:
        """Return the indices of the features that apply to a kind of route, or of those with a factor only."""
        rules = enumerate(feature.rule for feature in self.features)
        return tuple(
            i
            for i, rule in rules
            if kind in rule.applies_to and (not only_factors or rule.factor is not None)
        )

    def obstacles(self, kind: Laying) -> Obstacles:
        """Return the barriers and priced lines that apply to a kind of route."""
        met = self._features_met(kind, only_factors=False)
        return self._once(met, lambda: Obstacles([self.features[i] for i in met]))

    def ground(self, grid: Grid, is_coarse: bool) -> Ground:
        """Return the terrain's factors and slopes, rasterised on a grid."""

        def rasterised() -> Ground:
            with _RASTERIO:
                return Ground(grid, self.features, self.case.site.dem, self.layers.crs, is_coarse)

        return self._once((grid, is_coarse), rasterised)

    def surface(
        self, kind: Laying, grid: Grid, is_coarse: bool, slope_cost: float, eur_per_m: float
    ) -> Surface:
        """Return what it costs a kind of route to cross a grid."""
        ground = self.ground(grid, is_coarse)
        obstacles = self.obstacles(kind)
        # Kinds of route that meet the same factors, and pay the same for slope, share one array.
        slope_cost_in_use = None if ground.slope is None else slope_cost
        factor_key = (ground, self._features_met(kind, only_factors=True), slope_cost_in_use)
        factor = self._once(factor_key, lambda: ground.factor(kind, slope_cost))
        find = partial(obstacles.on_grid, grid)
        crossings = self._once((obstacles, grid), find) if grid in self.common else find()
        return Surface(grid, factor, obstacles, crossings, eur_per_m)


def _route(
    route: RouteId,
    sources: Sources,
    extents: Extents,
    land: Land,
    shared: _Shared,
    eur_per_m: float,
    values: Scalars,
) -> Ways:
    """Return the least-cost ways of one route from every allowed cell."""
    kind = route.works.laid_like
    area = shared.layers.area
    slack = values["route_slack" if choice(values, "least_cost_allowance") == "slack" else f"{kind}_detour"]
    linked = connections(sources, shared.obstacles(kind), area, dig_out=route != ACCESS_ROAD)
    _report_ways_out(sources.key, linked)
    if route.kind == CABLE:
        _report_dem_gaps(shared.ground(extents.fine, is_coarse=False))
    meets_terrain = any(kind in feature.rule.applies_to for feature in shared.features)
    patches = _patches(linked, extents, np.array(area.centroid.coords[0])) if meets_terrain else []

    def surface_on(grid: Grid) -> Surface:
        checkpoint()
        return shared.surface(
            kind, grid, grid == extents.coarse, values[f"{kind}_slope_cost"], max(eur_per_m * slack, 1.0)
        )

    return RoutedWays(
        sources, search(linked, extents, patches, surface_on), land, slack, keep_ends=route == ACCESS_ROAD
    )


def _worth_reaching(sources: Sources, middle: Floats, eur_per_m: float) -> list[Floats]:
    """Return, for each connection price, the nearest source point, unless it cannot be the cheapest.

    A point is dropped if its price and half its straight way cost more than another's price and twice that one's
    way.
    """
    found = [(eur, sources.segments[which].nearest(middle).foot) for eur, which in sources.by_price()]
    lowest_eur = min(eur + 2 * eur_per_m * distance_m(point, middle) for eur, point in found)
    return [point for eur, point in found if eur + eur_per_m * distance_m(point, middle) / 2 <= lowest_eur]


def _patches(linked: Connections, extents: Extents, middle: Floats) -> list[Grid]:
    """Return fine grids around the nearest few source points that lie on the coarse grid but off the fine one."""
    far = linked.ways_out[extents.fine.cells_at(linked.ways_out) < 0]
    far = far[extents.coarse.cells_at(far) >= 0]
    return [extents.patch(point) for point in far[np.argsort(distance_m(far, middle))[:_MOST_PATCHES]]]


def _report_ways_out(key: str, linked: Connections) -> None:
    inside_m = distance_m(linked.points, linked.ways_out)
    if inside_m.any():
        notice(
            "connection_in_barrier",
            f"{key} lies inside a barrier. Its route leaves by the shortest way ({inside_m.max():,.0f} m).",
        )


def _report_dem_gaps(ground: Ground) -> None:
    if ground.slope is not None and (gaps := np.isnan(ground.slope).mean()) >= 0.001:
        notice(
            "slope_assumed",
            f"site.dem has no height for {gaps:.1%} of the land routed over. The mean slope is used there.",
            "Add tiles that cover the land around the site.",
        )
