"""The slow steps before the search, each with the parts of the case that it depends on.

`remembered` runs a step again only if one of its listed inputs has changed, or a parameter that it read. A key that
a step does not depend on is blanked in its inputs, so that a change to that key redoes nothing.
"""

from collections.abc import Mapping
from dataclasses import replace

from geopandas import GeoDataFrame

from siting.case.model import Case, roads_obstruct, routing_of
from siting.case.preset import Scalars
from siting.energy.supply import Supply, read_supply
from siting.inputs.geo.prospects import read_prospects
from siting.inputs.geo.site import SiteLayers, read_site
from siting.inputs.memo import remembered
from siting.routes.kind import RouteId
from siting.search.cells.index import CellIndex
from siting.terrain.grid import widest_bounds
from siting.terrain.land import Land, allowed_land
from siting.terrain.survey import Survey
from siting.terrain.surveying import destination_of, survey_site


def layers_of(case: Case) -> SiteLayers:
    """Return the site's layers, with the places of the customers and of the heat buyer."""
    site = case.site.model_copy(update={"position": None})
    customer_places = [customer.at for customer in case.customers]
    heat_place = case.heat.at if case.heat else None
    inputs = (site, customer_places, heat_place)
    return remembered("layers", inputs, {}, lambda _: read_site(site, customer_places, heat_place))


def prospects_of(case: Case, layers: SiteLayers) -> GeoDataFrame | None:
    """Return the layer of possible customers, or None if the case has none."""
    if (prospects := case.prospects) is None:
        return None
    return remembered(
        "prospects", [prospects, layers.crs.srs, layers.area], {}, lambda _: read_prospects(prospects, layers)
    )


def supply_of(case: Case, layers: SiteLayers, values: Scalars) -> Supply:
    """Return the farm's supply of electricity, with the series of prices and demands that go with it."""
    wind = case.wind.model_copy(update={"electricity_cost_eur_per_mwh": None})
    demands = [case.heat and case.heat.demand, bool(case.customers), [one.demand for one in case.buyers]]
    farm = [case.site.turbines, case.site.area, layers.crs.srs, case.electrolyser.capacity_factor]
    inputs = [wind, farm, case.pv, case.operation.prices, demands]
    supply = remembered("supply", inputs, values, lambda values: read_supply(case, layers.turbines, values))
    # A remembered supply holds the case that it was read for, and the curves that were computed for that case.
    return replace(supply, case=case, _curves={})


def _land_of(case: Case, layers: SiteLayers, values: Scalars) -> Land:
    """Return the land on which the plant may stand."""
    site = case.site.model_copy(update={"position": None, "demand": None})
    water_bounds = site.dem and values["level_water_min_m2"] and widest_bounds(layers.span.bounds)
    parcels = None
    if layers.parcels is not None:
        parcels = layers.parcels[layers.parcels.intersects(layers.area.envelope)].geometry
    inputs = [site, case.exclusions, layers.crs.srs, water_bounds, parcels]
    return remembered(
        "land", inputs, values, lambda values: allowed_land(case.site, case.exclusions, layers, values)
    )


def survey_of(
    case: Case, layers: SiteLayers, values: Scalars, eur_per_m: Mapping[RouteId, float]
) -> tuple[Survey, CellIndex]:
    """Return the survey of the routes in `eur_per_m`, with the index that speeds up searches of it."""
    land = _land_of(case, layers, values)
    # A price per metre steers a route only where a crossing or a connection has a price to weigh against it.
    ends = [destination_of(route, layers) for route in eur_per_m if route.is_built]
    has_prices = (
        roads_obstruct(values)
        or any(rule.crossing_eur for rule in case.terrain)
        or any(end and end.connection_eur is not None and end.connection_eur.any() for end in ends)
    )
    inputs = [
        layers,
        land,
        case.terrain,
        routing_of(case),
        [route.text for route in eur_per_m],
        list(eur_per_m.values()) if has_prices else None,
    ]

    def measure(values: Scalars) -> tuple[Survey, CellIndex]:
        survey = survey_site(case, layers, land, values, eur_per_m)
        return survey, CellIndex(survey)

    return remembered("survey", inputs, values, measure)
