"""What OpenStreetMap's tags mean for a site."""

from collections.abc import Mapping

from siting.inputs.geo import road_tags
from siting.inputs.geo.roads import RAIL_CLASSES, TRUCK_CLASSES

Tags = Mapping[str, str]

LINE_THEMES = ("roads", "streams", "railways", "power_lines", "runways", "coast")
POINT_THEMES = ("substations", "water_points")
"""Mapped as nodes or as areas."""

COLUMNS = {
    "turbines": ("name", "generator:output:electricity", "rotor:diameter", "height:hub"),
    "roads": (
        "name",
        "highway",
        "oneway",
        "junction",
        "bridge",
        "tunnel",
        "layer",
        "railway",
        *road_tags.KEYS,
    ),
    "railways": ("name", "railway", "bridge"),
    "substations": ("name", "substation", "voltage"),
    "water_points": ("name", "man_made"),
}
"""The tags that are kept. Of other themes it is the name."""

WATER_WORKS = ("wastewater_plant", "water_works", "water_tower")
NODE_TAGS = (("power", "substation"), *(("man_made", kind) for kind in WATER_WORKS))
TURBINE_TAGS = (("generator:source", "wind"), ("generator:method", "wind_turbine"))
FAR_TAGS = (
    ("natural", "coastline"),
    ("railway", "rail"),
    *(
        ("highway", road + link)
        for road in ("motorway", "trunk", "primary", "secondary", "tertiary")
        for link in ("", "_link")
    ),
)
"""What is read on the whole way to the demand."""

LINE_TAGS = (
    *(("highway", kind) for kind in TRUCK_CLASSES),
    *(("railway", kind) for kind in RAIL_CLASSES),
    *(("waterway", kind) for kind in ("river", "canal", "stream")),
    ("power", "line"),
)
AREA_TAGS = (
    *NODE_TAGS,
    *(("landuse", kind) for kind in ("residential", "forest", "reservoir", "basin", "quarry", "landfill")),
    *(("landuse", kind) for kind in ("solar", "military")),
    *(("natural", kind) for kind in ("water", "wood", "wetland")),
    *(("boundary", kind) for kind in ("protected_area", "national_park")),
    *((key, "solar") for key in ("plant:source", "generator:source")),
    *((key, "") for key in ("building", "aeroway", "military")),
    ("waterway", "riverbank"),
    ("leisure", "nature_reserve"),
)
"""With `LINE_TAGS` and `FAR_TAGS`, what a server must be asked for to serve `themes_of`. Empty is any value."""

_FLOWING = ("river", "canal", "stream", "ditch", "drain", "lock")


def is_turbine(tags: Tags) -> bool:
    """For a node with one of `TURBINE_TAGS`. Planned and dismantled ones have another key than `power`."""
    return tags.get("power") == "generator" and tags.get("location") not in ("roof", "rooftop")


def themes_of(tags: Tags) -> list[str]:
    tag = tags.get
    is_water = tag("natural") == "water" or tag("landuse") in ("reservoir", "basin")
    is_river = (is_water and tag("water") in _FLOWING) or tag("waterway") == "riverbank"
    is_open = tag("tunnel", "no") == "no"
    is_solar = "solar" in (tag("plant:source"), tag("generator:source"), tag("landuse"))
    holds = {
        "roads": tag("highway") in TRUCK_CLASSES and tag("area") != "yes",
        "buildings": tag("building", "no") != "no",
        "settlements": tag("landuse") == "residential",
        "forest": tag("landuse") == "forest" or tag("natural") == "wood",
        "lakes": is_water and not is_river,
        "rivers": is_river,
        "wetland": tag("natural") == "wetland",
        "protected": tag("boundary") in ("protected_area", "national_park")
        or tag("leisure") == "nature_reserve",
        "quarries": tag("landuse") in ("quarry", "landfill"),
        "solar_parks": is_solar and tag("location") not in ("roof", "rooftop") and "building" not in tags,
        "airfields": tag("aeroway") in ("aerodrome", "airstrip", "heliport", "runway", "apron"),
        "military": tag("landuse") == "military" or tag("military", "no") != "no",
        "streams": tag("waterway") in ("river", "canal", "stream") and is_open,
        "railways": tag("railway") in RAIL_CLASSES and is_open,
        "runways": tag("aeroway") in ("runway", "airstrip"),
        "power_lines": tag("power") == "line",
        "coast": tag("natural") == "coastline",
        "substations": tag("power") == "substation",
        "water_points": tag("man_made") in WATER_WORKS,
    }
    return [theme for theme, held in holds.items() if held]
