"""The slow steps before the search, each with the parts of the case that it depends on."""

from collections.abc import Mapping
from dataclasses import replace

from geopandas import GeoDataFrame

from siting.case.model import Case, roads_obstruct, routing_of
from siting.case.preset import Scalars
from siting.energy.supply import Supply, read_supply
from siting.inputs.geo.prospects import read_prospects
from siting.inputs.geo.site import SiteLayers, read_site
from siting.inputs.memo import remembered
from siting.terrain.grid import widest_bounds
from siting.terrain.land import allowed_land
from siting.terrain.survey import Survey, survey_site


def layers_of(case: Case) -> SiteLayers:
    places = (
        case.site.model_copy(update={"position": None}),
        [one.at for one in case.customers],
        case.heat.at if case.heat else None,
    )
    return remembered("layers", places, {}, lambda _: read_site(*places))


def prospects_of(case: Case, layers: SiteLayers) -> GeoDataFrame | None:
    if (prospects := case.prospects) is None:
        return None
    return remembered(
        "prospects", [prospects, layers.crs.srs, layers.area], {}, lambda _: read_prospects(prospects, layers)
    )


def supply_of(case: Case, layers: SiteLayers, values: Scalars) -> Supply:
    wind = case.wind.model_copy(update={"electricity_cost_eur_per_mwh": None})
    demands = [
        case.distribution.demand,
        case.heat and case.heat.demand,
        [one.demand for one in case.customers],
    ]
    farm = [case.site.turbines, case.site.area, layers.crs.srs, case.electrolyser.capacity_factor]
    inputs = [wind, farm, case.pv, case.operation.prices, demands]
    supply = remembered("supply", inputs, values, lambda values: read_supply(case, layers.turbines, values))
    return replace(supply, case=case, _curves={})


def survey_of(case: Case, layers: SiteLayers, values: Scalars, eur_per_m: Mapping[str, float]) -> Survey:
    site = case.site.model_copy(update={"position": None, "demand": None})
    water_bounds = site.dem and values["level_water_min_m2"] and widest_bounds(layers.span.bounds)
    on_parcels = (
        layers.parcels is not None
        and layers.parcels[layers.parcels.intersects(layers.area.envelope)].geometry
    )
    inputs = [site, case.exclusions, layers.crs.srs, water_bounds, on_parcels]
    land = remembered(
        "land", inputs, values, lambda values: allowed_land(case.site, case.exclusions, layers, values)
    )
    has_prices = (
        roads_obstruct(values)
        or any(rule.crossing_eur for rule in case.terrain)
        or layers.pocc_eur.any()
        or layers.water_eur.any()
    )
    inputs = [
        layers,
        land,
        case.terrain,
        routing_of(case),
        list(eur_per_m),
        list(eur_per_m.values()) if has_prices else None,
    ]
    return remembered(
        "survey", inputs, values, lambda values: survey_site(case, layers, land, values, eur_per_m)
    ).undrawn_copy()
