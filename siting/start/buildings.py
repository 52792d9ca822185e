"""Which buildings are homes. A building that may be one counts as one.

The values of the tags are those of the wiki page "Key:building". Every size is our assumption.
"""

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting.start.layers import Layers, near, shapes_of
from siting.start.report import Report

SHED_M2 = 20
"""A smaller building without an address is no home."""
LARGEST_HOUSE_M2 = 400
"""Among works and shops, a building up to this size that has an address may be a caretaker's home."""
HALL_M2 = 2000
"""A larger rectangle without an address is a hall or a stable, unless it stands in a village or a farmyard."""
FOUNDATION_M = 20
_ADDRESS_REACH_M = 5
_LONE_ADDRESS_M = 30
_STREET_REACH_M = 100
_TOWER_M2 = 150
_RECTANGLE_SHARE = 0.9

_HOMES = (
    *("house", "detached", "semidetached_house", "semi", "semi_detached", "terrace", "terraced_house"),
    *("apartments", "flats", "residential", "bungalow", "farm", "farmhouse", "cabin", "chalet", "villa"),
    *("manor", "cottage", "dormitory", "barracks", "houseboat", "static_caravan", "mobile_home"),
    *("stilt_house", "ger", "annexe", "allotment_house", "presbytery", "monastery", "hotel", "motel"),
    *("hostel", "guest_house", "hospital", "nursing_home", "social_facility", "prison", "school"),
    *("kindergarten", "childcare", "college", "university"),
)
"""With homes go the places where people sleep, or where children or patients stay."""
_NO_HOMES = (
    *("industrial", "warehouse", "factory", "manufacture", "hangar", "service", "transformer_tower"),
    *("substation", "tech_cab", "water_tower", "storage_tank", "silo", "slurry_tank", "digester"),
    *("barn", "cowshed", "stable", "sty", "livestock", "chicken_coop", "farm_auxiliary", "agricultural"),
    *("greenhouse", "glasshouse", "shed", "garage", "garages", "carport", "parking", "roof"),
    *("boathouse", "container", "bunker", "ruins", "collapsed", "bridge", "toilets", "kiosk", "shelter"),
    *("tower", "transportation", "grandstand", "riding_hall", "sports_hall", "supermarket", "church"),
    *("chapel", "wayside_shrine"),
)
_WORKPLACES = ("commercial", "retail", "office")
"""In a village these often have flats above them."""
_USES = ("building", "building:use", "amenity", "tourism")
_PLANT_ITEMS = (
    "storage_tank",
    "silo",
    "tower",
    "mast",
    "water_tower",
    "pumping_station",
    "gasometer",
    "works",
)
STREETS = ("residential", "living_street")


def with_homes_marked(layers: Layers, towers: shapely.Geometry, report: Report) -> Layers:
    """Return the layers with the columns `home` ("yes", "maybe" or "no") and `why` in `buildings`.

    The turbines' own towers are left out. An address with no building near it becomes a point that may be a home.
    """
    buildings = _with_lone_addresses(layers)
    if buildings is not None:
        is_tower = buildings.dwithin(towers, FOUNDATION_M) & (buildings.area < _TOWER_M2)
        is_tower = (is_tower | buildings.intersects(towers)) & ~_is_stated_home(buildings)
        buildings = buildings[~is_tower]
    others = {name: layer for name, layer in layers.items() if name not in ("buildings", "addresses")}
    if buildings is None or buildings.empty:
        return others
    buildings = buildings.assign(**_verdicts(buildings, layers))
    counts = buildings["home"].value_counts()
    report.assumed.append(
        f"{counts.get('yes', 0):,} buildings are homes by their tags, {counts.get('maybe', 0):,} may be homes and "
        f"count as such, and {counts.get('no', 0):,} are none. The columns home and why of their layer say which."
    )
    return others | {"buildings": buildings}


def _with_lone_addresses(layers: Layers) -> GeoDataFrame | None:
    buildings, addresses = layers.get("buildings"), layers.get("addresses")
    if addresses is None:
        return buildings
    lone = addresses[~near(addresses, shapes_of(layers, "buildings"), _LONE_ADDRESS_M)]
    return pd.concat([buildings, lone], ignore_index=True).fillna("")


def _is_stated_home(buildings: GeoDataFrame) -> pd.Series:
    has_flats = ~buildings["building:flats"].isin(("", "0"))
    return buildings[list(_USES)].isin([*_HOMES, "apartment"]).any(axis=1) | has_flats


def _verdicts(buildings: GeoDataFrame, layers: Layers) -> dict[str, np.ndarray]:
    """Return for each building whether it is a home and why. The first reason that applies decides."""
    kind, area_m2 = buildings["building"], buildings.area
    middles = buildings.representative_point()
    has_address = buildings["addr:housenumber"] != ""
    has_address |= near(buildings, shapes_of(layers, "addresses"), _ADDRESS_REACH_M)
    at_work = near(middles, work_land(layers))
    in_village = near(middles, shapes_of(layers, "settlements")) & ~at_work
    on_a_street = near(buildings, streets_of(layers), _STREET_REACH_M)
    is_house_sized = area_m2.between(0, LARGEST_HOUSE_M2, inclusive="right")
    is_plant_item = buildings["man_made"].isin(_PLANT_ITEMS) | ~buildings["power"].isin(("", "generator"))
    is_hall = (
        (area_m2 > HALL_M2) & ~in_village & ~on_a_street & ~near(buildings, shapes_of(layers, "farmyards"))
    )
    # A farm with its wings is often drawn as one outline, and that is no rectangle.
    is_hall[is_hall] = (
        area_m2[is_hall] > _RECTANGLE_SHARE * buildings[is_hall].minimum_rotated_rectangle().area
    )
    reasons = [
        (_is_stated_home(buildings), "yes", "its tags"),
        (kind.isin(_NO_HOMES) | is_plant_item, "no", "its tags"),
        (kind.isin(_WORKPLACES) & in_village, "maybe", "a shop or office among homes"),
        (kind.isin(_WORKPLACES), "no", "its tags"),
        (at_work & has_address & is_house_sized, "maybe", "an address and a house's size"),
        (at_work, "no", "on industrial or commercial land"),
        (has_address, "maybe", "an address"),
        (area_m2.between(0, SHED_M2, inclusive="neither"), "no", "too small"),
        (is_hall, "no", "a hall in open land"),
    ]
    applies, homes, whys = zip(*reasons, strict=True)
    return {
        "home": np.select(applies, homes, "maybe"),
        "why": np.select(applies, whys, "its use is not mapped"),
    }


def work_land(layers: Layers) -> np.ndarray:
    """Return the polygons in which people work and do not live."""
    return shapes_of(
        layers, "business_land", "works", "water_points", "substations", "quarries", "solar_parks"
    )


def streets_of(layers: Layers) -> np.ndarray:
    """Return the roads that are mapped as serving homes."""
    if "roads" not in layers:
        return np.empty(0, object)
    return np.asarray(layers["roads"].geometry[layers["roads"]["highway"].isin(STREETS)].to_numpy())
