"""What any map of a site shows: the colour scale, and the layers cut down to what is worth drawing."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import shapely

from siting.analysis.checks import evidence_of
from siting.inputs.geo.site import SiteLayers
from siting.outputs.symbology import CONNECTIONS, UNMAPPED, WATER, WAYS, natural_colour
from siting.search.solution import Solution
from siting.terrain.grid import padded, span_m
from siting.units import Bounds, Floats, Shapes

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature

COLOUR_MAP = "viridis_r"  # perceptually even; the cheapest cells are the brightest


def colour_range(values: Floats) -> tuple[float, float, bool]:
    """The ends of the scale, and whether its top is cut so that a few dear cells do not flatten the rest."""
    finite = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    low, high = float(finite.min()), float(finite.max())
    usual = float(np.quantile(finite[:: 1 + len(finite) // 200_000], 0.98))
    is_cut = high - low > 1.5 * (usual - low) > 0
    return low, max(usual if is_cut else high, low + 1e-3), is_cut


@dataclass(frozen=True)
class Backdrop:
    name: str
    colour: str
    shapes: Shapes


def view_of(solution: Solution) -> tuple[Bounds, shapely.Geometry]:
    """The site and its routes with room round them, and what within that deserves the most detail."""
    layers, routes = solution.survey.layers, [line for *_, line in solution.routes(solution.optimum)]
    focus = shapely.GeometryCollection(
        [layers.area.envelope, *list(layers.span.geoms)[1:], *shapely.simplify(routes, 200)]
    )
    return padded(focus.bounds, max(2500, span_m(focus.bounds))), focus


def connections_of(layers: SiteLayers, customers: Sequence[str]) -> list[tuple[str, str, Shapes]]:
    """Kind, label and shapes of everything that routes lead to."""
    found = [(kind, CONNECTIONS[kind][0], getattr(layers, kind)) for kind in ("pocc", "water")]
    found += [
        ("demand", name, target.shapes) for name, target in zip(customers, layers.customers, strict=True)
    ]
    return [*found, ("heat", CONNECTIONS["heat"][0], layers.heat.shapes)] if layers.heat else found


def thinned(shapes: Shapes, bounds: Bounds, focus: shapely.Geometry, most_points: int) -> Shapes:
    """The parts within the bounds, simplified, and if they are still too many those nearest the focus."""
    shapes = shapely.get_parts(shapely.clip_by_rect(shapes, *bounds))
    for tolerance_m in (0.5, 2, 5):
        shapes = shapely.simplify(shapes, tolerance_m)
        if shapely.get_num_coordinates(shapes).sum() <= most_points:
            return shapes
    shapes = shapes[np.argsort(shapely.distance(focus, shapely.envelope(shapes)), kind="stable")]
    while shapely.get_num_coordinates(shapes).max() > most_points / 4:
        tolerance_m *= 2
        large = shapely.get_num_coordinates(shapes) > most_points / 4
        shapes[large] = shapely.simplify(shapes[large], tolerance_m, preserve_topology=False)
    return shapes[np.cumsum(shapely.get_num_coordinates(shapes)) <= most_points]


def terrain_backdrops(
    features: tuple["Feature", ...], bounds: Bounds, focus: shapely.Geometry
) -> list[Backdrop]:
    backdrops, tints = [], cycle(("#b5a58a", "#a05fa8", "#c98a4b", "#c9778a"))
    features = tuple(feature for feature in features if not feature.is_way)
    all_points = 1 + sum(shapely.get_num_coordinates(feature.shapes).sum() for feature in features)
    for feature in sorted(
        features, key=lambda feature: (feature.rule.crossing_eur is not None, feature.rule.barrier)
    ):
        rule, natural = feature.rule, natural_colour(feature.name)
        if rule.factor is not None:
            dear = natural or next(tints)
            effect, colour = f"× {rule.factor:g}", dear if rule.factor >= 1 else "#d9b84a"
        elif rule.barrier:
            effect, colour = "barrier", natural or (WATER if rule.invert else "#7a4a3c")
        else:
            effect, colour = f"{rule.crossing_eur:,.0f} € to cross", natural or "#8a5a9b"
        points = shapely.get_num_coordinates(feature.shapes).sum()
        shapes = thinned(feature.shapes, bounds, focus, 1000 + int(36_000 * points / all_points))
        backdrops += [Backdrop(f"{feature.name} ({effect})", colour, shapes)] * bool(len(shapes))
    return backdrops


def site_backdrops(solution: Solution) -> list[Backdrop]:
    """Return what lies under a run's map: the land that the layers do not cover, and then the terrain."""
    bounds, focus = view_of(solution)
    terrain = terrain_backdrops(solution.survey.features, bounds, focus)
    wide = padded(bounds, 2 * span_m(bounds))
    unmapped = thinned(np.array([evidence_of(solution).unmapped_land(wide)]), wide, focus, 4000)
    unmapped = unmapped[shapely.get_dimensions(unmapped) == 2]
    return [Backdrop("No data here", UNMAPPED, unmapped), *terrain] if len(unmapped) else terrain


def way_backdrops(layers: SiteLayers, bounds: Bounds, focus: shapely.Geometry) -> dict[str, Shapes]:
    """The roads and railways by kind, from the bottom up."""
    if (ways := layers.ways) is None:
        return {}
    found = {kind: np.asarray(ways.geometry[ways.way_kind == kind].values, object) for kind in WAYS}
    thin = {
        kind: thinned(lines, bounds, focus, 15_000 if kind == "minor_road" else 6000)
        for kind, lines in found.items()
    }
    return {kind: lines for kind, lines in thin.items() if len(lines)}
