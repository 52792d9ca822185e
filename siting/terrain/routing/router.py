"""Runs the least-cost search for all kinds of route, each on a thread."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars, choice
from siting.case.site import RouteKind
from siting.feedback import notice
from siting.inputs.geo.site import SiteLayers
from siting.terrain.grid import Grid
from siting.terrain.land import Land
from siting.terrain.routing.cost_factors import Feature, Ground, derived_features, read_features
from siting.terrain.routing.extents import Extents, core_bounds, plan_extents, widest_bounds
from siting.terrain.routing.least_cost import RoutedWays, connections, search
from siting.terrain.routing.obstacles import Obstacles
from siting.terrain.routing.stage import Connections, just_short
from siting.terrain.routing.surface import Surface
from siting.terrain.segments import Segments, distance_m
from siting.terrain.ways import SOURCE_KEYS, Ways
from siting.units import Floats

_MOST_PATCHES = 3  # far points of one kind that get a fine grid of their own


def route_all(
    case: Case,
    layers: SiteLayers,
    land: Land,
    sources: Mapping[RouteKind, Segments],
    values: Scalars,
    eur_per_m: Mapping[RouteKind, float],
) -> tuple[dict[RouteKind, Ways], tuple[Feature, ...]]:
    middle = np.array(layers.area.centroid.coords[0])
    nearest = [segments.nearest(middle)[1] for segments in sources.values()]
    bounds = widest_bounds(core_bounds(land.grid, nearest))
    features = read_features(
        case.terrain, layers.crs, bounds, land.grid.cell_m, values["barrier_clearance_m"]
    )
    features += tuple(derived_features(layers, land, bounds, values))
    barriers = [f.source_bounds for f in features if f.rule.barrier and f.source_bounds]
    extents = plan_extents(land.grid, nearest, barriers, case.routing.corridor_cell_size_m)

    # Kinds that meet the same barriers and priced lines share them.
    met = {kind: tuple(i for i, f in enumerate(features) if kind in f.rule.applies_to) for kind in sources}
    obstacles = {numbers: Obstacles([features[i] for i in numbers]) for numbers in set(met.values())}
    linked = {
        kind: connections(sources[kind], obstacles[met[kind]], layers.area, kind != "road")
        for kind in sources
    }
    patches = {kind: _patches(linked[kind], extents, middle) if met[kind] else [] for kind in sources}
    for kind in sources:
        _report_ways_out(SOURCE_KEYS[kind], linked[kind])

    grids = {extents.fine, extents.coarse}.union(*patches.values())
    grounds = {
        grid: Ground(grid, features, case.site.dem, layers.crs, grid == extents.coarse) for grid in grids
    }
    _report_dem_gaps(grounds[extents.fine])
    crossings = {
        (numbers, grid): obstacles[numbers].on_grid(grid)
        for numbers, grid in {
            (met[k], g) for k in sources for g in (extents.fine, extents.coarse, *patches[k])
        }
    }

    def route(kind: RouteKind) -> Ways:
        slack = values[
            "route_slack" if choice(values, "least_cost_allowance") == "slack" else f"{kind}_detour"
        ]

        def surface_on(grid: Grid) -> Surface:
            factor = grounds[grid].factor(kind, values[f"{kind}_slope_cost"])
            price = max(eur_per_m[kind] * slack, 1.0)
            return Surface(grid, factor, obstacles[met[kind]], crossings[met[kind], grid], price)

        stages = search(linked[kind], extents, patches[kind], surface_on)
        return RoutedWays(sources[kind], stages, land.grid, slack)

    with ThreadPoolExecutor() as pool:
        return dict(zip(sources, pool.map(route, sources), strict=True)), features


def straight_crossings(
    layers: SiteLayers, land: Land, kinds: Iterable[RouteKind], values: Scalars
) -> dict[RouteKind, Callable[[Floats, Floats], Floats]]:
    """For the straight method: what legs pay to the roads and railways on their way; infinite if they are barred."""
    features = list(
        derived_features(layers, land, widest_bounds(layers.area.union(layers.demand).bounds), values)
    )

    def pricer(obstacles: Obstacles) -> Callable[[Floats, Floats], Floats]:
        return lambda start, end: obstacles.crossings_eur(start, just_short(start, end))

    met = {kind: [feature for feature in features if kind in feature.rule.applies_to] for kind in kinds}
    return {kind: pricer(Obstacles(met[kind])) for kind in met if met[kind]}


def _patches(linked: Connections, extents: Extents, middle: Floats) -> list[Grid]:
    far = linked.ways_out[extents.fine.cells_at(linked.ways_out) < 0]
    far = far[extents.coarse.cells_at(far) >= 0]
    return [extents.patch(point) for point in far[np.argsort(distance_m(far, middle))[:_MOST_PATCHES]]]


def _report_ways_out(key: str, linked: Connections) -> None:
    inside_m = distance_m(linked.points, linked.ways_out)
    if inside_m.any():
        notice(
            f"{key} lies inside a barrier. Its route leaves by the shortest way ({inside_m.max():,.0f} m)."
        )


def _report_dem_gaps(ground: Ground) -> None:
    if ground.slope is not None and (gaps := np.isnan(ground.slope).mean()) >= 0.001:
        notice(
            f"site.dem has no height for {gaps:.1%} of the land routed over. The mean slope is used there."
        )
