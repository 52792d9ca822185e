"""What straight routes pay to the roads, railways and water on their way."""

from collections.abc import Callable, Iterable

from siting.case.preset import Scalars
from siting.inputs.geo.site import SiteLayers
from siting.inputs.memo import remembered
from siting.terrain.grid import widest_bounds
from siting.terrain.land import Land
from siting.terrain.routing.cost_factors import Feature, derived_features
from siting.terrain.routing.obstacles import Obstacles
from siting.terrain.routing.stage import just_short
from siting.terrain.ways import rules_of
from siting.units import Floats

Pricer = Callable[[Floats, Floats], Floats]
"""Given the starts and ends of legs, the euros that each pays; infinite if it is barred."""


def straight_crossings(
    layers: SiteLayers, land: Land, routes: Iterable[str], values: Scalars
) -> dict[str, Pricer]:
    """For those routes that can meet anything."""
    bounds = widest_bounds(layers.span.bounds)
    return remembered(
        "straight crossings",
        [land, bounds, list(routes)],
        values,
        lambda values: _pricers(list(derived_features(layers, land, bounds, values)), routes),
    )


def _pricers(features: list[Feature], routes: Iterable[str]) -> dict[str, Pricer]:
    def pricer(obstacles: Obstacles) -> Pricer:
        return lambda start, end: obstacles.crossings_eur(start, just_short(start, end))

    met = {
        name: [feature for feature in features if rules_of(name) in feature.rule.applies_to]
        for name in routes
    }
    return {name: pricer(Obstacles(met[name])) for name in met if met[name]}
