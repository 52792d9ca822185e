"""Runs the least-cost search for all kinds of route, each on a thread."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars, choice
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
from siting.terrain.segments import distance_m
from siting.terrain.ways import Sources, Ways, rules_of
from siting.units import Floats

_OF_THE_SITE = ("cable", "water", "road")
_MOST_PATCHES = 3  # far points of one kind that get a fine grid of their own


def route_all(
    case: Case,
    layers: SiteLayers,
    land: Land,
    sources: Mapping[str, Sources],
    values: Scalars,
    eur_per_m: Mapping[str, float],
) -> tuple[dict[str, Ways], tuple[Feature, ...]]:
    middle = np.array(layers.area.centroid.coords[0])
    nearest = {name: _worth_reaching(sources[name], middle, eur_per_m[name]) for name in sources}
    bounds = widest_bounds(core_bounds(land.grid, [point for points in nearest.values() for point in points]))
    features = read_features(
        case.terrain, layers.crs, bounds, land.grid.cell_m, values["barrier_clearance_m"]
    )
    features += tuple(derived_features(layers, land, bounds, values))
    barriers = [f.source_bounds for f in features if f.rule.barrier and f.source_bounds]
    # The routes of the site share their grids. That to a buyer widens them for itself alone.
    local = [point for name in nearest if name in _OF_THE_SITE for point in nearest[name]]
    extents = {
        name: plan_extents(
            land.grid,
            local + nearest[name] * (name not in _OF_THE_SITE),
            barriers,
            case.routing.corridor_cell_size_m,
        )
        for name in sources
    }

    # Routes that meet the same barriers and priced lines share them.
    met = {
        name: tuple(i for i, f in enumerate(features) if rules_of(name) in f.rule.applies_to)
        for name in sources
    }
    obstacles = {numbers: Obstacles([features[i] for i in numbers]) for numbers in set(met.values())}
    linked = {
        name: connections(sources[name], obstacles[met[name]], layers.area, name != "road")
        for name in sources
    }
    patches = {name: _patches(linked[name], extents[name], middle) if met[name] else [] for name in sources}
    for name in sources:
        _report_ways_out(sources[name].key, linked[name])

    grids = {name: (extents[name].fine, extents[name].coarse, *patches[name]) for name in sources}
    coarse = {one.coarse for one in extents.values()}
    grounds = {
        grid: Ground(grid, features, case.site.dem, layers.crs, grid in coarse)
        for grid in set().union(*grids.values())
    }
    _report_dem_gaps(grounds[max((one.fine for one in extents.values()), key=lambda grid: grid.size)])
    wanted = {(met[name], grid) for name in sources for grid in grids[name]}
    crossings = {(numbers, grid): obstacles[numbers].on_grid(grid) for numbers, grid in wanted}

    def route(name: str) -> Ways:
        kind = rules_of(name)
        slack = values[
            "route_slack" if choice(values, "least_cost_allowance") == "slack" else f"{kind}_detour"
        ]

        def surface_on(grid: Grid) -> Surface:
            factor = grounds[grid].factor(kind, values[f"{kind}_slope_cost"])
            return Surface(
                grid,
                factor,
                obstacles[met[name]],
                crossings[met[name], grid],
                max(eur_per_m[name] * slack, 1.0),
            )

        return RoutedWays(
            sources[name], search(linked[name], extents[name], patches[name], surface_on), land.grid, slack
        )

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(zip(sources, pool.map(route, sources), strict=True)), features


def _worth_reaching(sources: Sources, middle: Floats, eur_per_m: float) -> list[Floats]:
    """The nearest source, and those farther off whose lower price could pay for the way."""
    found = [(eur, sources.segments[which].nearest(middle)[1]) for eur, which in sources.by_price()]
    lowest_eur = min(eur + 2 * eur_per_m * distance_m(point, middle) for eur, point in found)
    return [point for eur, point in found if eur + eur_per_m * distance_m(point, middle) / 2 <= lowest_eur]


def straight_crossings(
    layers: SiteLayers, land: Land, routes: Iterable[str], values: Scalars
) -> dict[str, Callable[[Floats, Floats], Floats]]:
    """For the straight method: what legs pay to the roads and railways on their way; infinite if they are barred."""
    features = list(derived_features(layers, land, widest_bounds(layers.span.bounds), values))

    def pricer(obstacles: Obstacles) -> Callable[[Floats, Floats], Floats]:
        return lambda start, end: obstacles.crossings_eur(start, just_short(start, end))

    met = {
        name: [feature for feature in features if rules_of(name) in feature.rule.applies_to]
        for name in routes
    }
    return {name: pricer(Obstacles(met[name])) for name in met if met[name]}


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
