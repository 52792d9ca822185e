"""What straight routes pay to the roads, railways and water on their way."""

from collections.abc import Collection, Sequence

from siting.case.preset import Scalars
from siting.inputs.geo.site import SiteLayers
from siting.inputs.memo import remembered
from siting.routes.kind import RouteId
from siting.terrain.grid import widest_bounds
from siting.terrain.land import Land
from siting.terrain.routing.cost_factors import Feature, derived_features
from siting.terrain.routing.obstacles import Obstacles
from siting.terrain.routing.stage import just_short
from siting.units import Floats


class LegPricer:
    """A function that prices the crossings of straight legs."""

    def __init__(self, features: Sequence[Feature]) -> None:
        self._obstacles = Obstacles(features)

    def __call__(self, start: Floats, end: Floats) -> Floats:
        """Return the euros that each leg pays, which are infinite if a barrier lies across it."""
        return self._obstacles.crossings_eur(start, just_short(start, end))


def straight_crossings(
    layers: SiteLayers, land: Land, routes: Collection[RouteId], values: Scalars
) -> dict[RouteId, LegPricer]:
    """Return a pricer for each route that can meet anything."""
    bounds = widest_bounds(layers.span.bounds)
    return remembered(
        "straight crossings",
        [land, bounds, [route.text for route in routes]],
        values,
        lambda values: _pricers(list(derived_features(layers, land, bounds, values)), routes),
    )


def _pricers(features: list[Feature], routes: Collection[RouteId]) -> dict[RouteId, LegPricer]:
    pricers = {}
    for route in routes:
        if met := [feature for feature in features if route.works.laid_like in feature.rule.applies_to]:
            pricers[route] = LegPricer(met)
    return pricers
