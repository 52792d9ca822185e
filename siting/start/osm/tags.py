"""What OpenStreetMap's tags mean for a site."""

from collections.abc import Mapping

from siting.inputs.geo import road_tags
from siting.inputs.geo.roads import RAIL_CLASSES, TRUCK_CLASSES

Tags = Mapping[str, str]

LINE_THEMES = ("roads", "streams", "railways", "power_lines", "runways", "coast")
POINT_THEMES = ("substations", "water_points", "places", "buildings", "works")
"""Mapped as nodes or as areas."""

_BUILDING_COLUMNS = (
    *("name", "building", "building:use", "building:flats", "building:levels", "addr:housenumber"),
    *("amenity", "tourism", "man_made", "power"),
)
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
    "substations": ("name", "substation", "voltage", "operator"),
    "water_points": ("name", "man_made"),
    "buildings": _BUILDING_COLUMNS,
    "addresses": _BUILDING_COLUMNS,
    "places": ("name", "place"),
    "settlements": ("name", "landuse", "amenity", "tourism"),
    "protected": ("name", "boundary", "leisure", "protect_class", "protection_title"),
    "works": ("name", "man_made", "power", "landuse", "plant:source"),
    "grounds": ("name", "leisure", "landuse", "amenity"),
    "streams": ("name", "waterway"),
    "power_lines": ("name", "voltage"),
    **dict.fromkeys(("lakes", "rivers"), ("name", "water", "landuse")),
    **dict.fromkeys(("forest", "wetland", "bare_ground", "quarries"), ("name", "landuse", "natural")),
    **dict.fromkeys(("airfields", "runways"), ("name", "aeroway")),
    "military": ("name", "military"),
}
"""The tags that are kept. Of other themes it is the name."""

WATER_WORKS = ("wastewater_plant", "water_works", "water_tower")
PLACES = (
    *("isolated_dwelling", "farm", "hamlet", "village", "town", "city"),
    *("neighbourhood", "quarter", "suburb"),
)
_SUBSTATIONS = ("substation", "sub_station")
_WORKS = (
    "works",
    "storage_tank",
    "silo",
    "gasometer",
    "pumping_station",
    "reservoir_covered",
    "petroleum_well",
)
_THEME_VALUES: Mapping[str, Mapping[str, tuple[str, ...]]] = {
    "settlements": {
        "landuse": ("residential", "static_caravan"),
        "tourism": ("camp_site", "caravan_site"),
        "amenity": ("hospital", "nursing_home", "school", "kindergarten", "prison"),
    },
    "farmyards": {"landuse": ("farmyard",)},
    "business_land": {"landuse": ("industrial", "commercial", "retail", "port", "depot")},
    "open_land": {
        "landuse": ("farmland", "meadow", "grass", "orchard", "vineyard", "brownfield", "greenfield"),
        "natural": ("grassland", "heath", "scrub", "fell", "tundra", "sand", "bare_rock", "scree"),
    },
    "forest": {"landuse": ("forest",), "natural": ("wood",)},
    "wetland": {"natural": ("wetland", "mud"), "landuse": ("salt_pond", "aquaculture")},
    "bare_ground": {"natural": ("beach", "dune", "glacier")},
    "protected": {"boundary": ("protected_area", "national_park"), "leisure": ("nature_reserve",)},
    "monuments": {"historic": ("archaeological_site",)},
    "quarries": {"landuse": ("quarry", "landfill")},
    "cemeteries": {"landuse": ("cemetery",), "amenity": ("grave_yard",)},
    "grounds": {
        "leisure": ("park", "golf_course", "pitch", "sports_centre", "stadium", "playground", "marina"),
        "landuse": ("allotments", "recreation_ground", "village_green"),
    },
    "works": {"man_made": _WORKS, "landuse": ("railway", "greenhouse_horticulture")},
    "airfields": {"aeroway": ("aerodrome", "airstrip", "heliport", "runway", "apron")},
    "substations": {"power": _SUBSTATIONS},
    "water_points": {"man_made": WATER_WORKS},
    "places": {"place": PLACES},
}
"""The themes that one tag decides, each with its keys and their values."""
_THEME_OF_TAG = {
    (key, value): theme
    for theme, keys in _THEME_VALUES.items()
    for key, values in keys.items()
    for value in values
}
_NO_BUILDING = ("no", "entrance", "demolished", "razed")

PLANT_TAGS = (("power", "plant"), ("site", "wind_farm"))
WIND_PLANT_TAG = ("plant:source", "wind")
DWELLING_KEYS = ("addr:housenumber", "building")
"""A node with one of these keys may stand for a home."""
PLACE_TAGS = (
    *(("place", kind) for kind in PLACES),
    *(("man_made", kind) for kind in _WORKS),
    ("power", "sub_station"),
)
"""With `NODE_TAGS`, the nodes that have a theme."""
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
    *_THEME_OF_TAG,
    *(("landuse", kind) for kind in ("reservoir", "basin", "solar", "military")),
    *((key, "solar") for key in ("plant:source", "generator:source")),
    *((key, "") for key in ("building", "aeroway", "military")),
    ("natural", "water"),
    ("waterway", "riverbank"),
    ("power", "plant"),
)
"""With `LINE_TAGS` and `FAR_TAGS`, what a server must be asked for to serve `themes_of`. Empty is any value."""
WIDE_TAGS = (
    *(tag for tag, theme in _THEME_OF_TAG.items() if theme in ("forest", "wetland", "protected", "quarries")),
    ("natural", "water"),
    ("landuse", "military"),
    ("military", ""),
)
"""The areas that may be wide enough to enclose a whole window."""

_FLOWING = ("river", "canal", "stream", "ditch", "drain", "lock")


def is_turbine(tags: Tags) -> bool:
    """Return whether a node with one of `TURBINE_TAGS` stands. Planned and dismantled ones lack the key `power`."""
    return tags.get("power") == "generator" and tags.get("location") not in ("roof", "rooftop")


def themes_of(tags: Tags) -> list[str]:
    """Return the themes to which an object with these tags belongs."""
    tag = tags.get
    is_water = tag("natural") == "water" or tag("landuse") in ("reservoir", "basin")
    is_river = (is_water and tag("water") in _FLOWING) or tag("waterway") == "riverbank"
    is_open = tag("tunnel", "no") == "no"
    is_solar = "solar" in (tag("plant:source"), tag("generator:source"), tag("landuse"))
    is_building = tag("building", "no") not in _NO_BUILDING
    holds = {
        "roads": tag("highway") in TRUCK_CLASSES and tag("area") != "yes",
        "buildings": is_building,
        "lakes": is_water and not is_river,
        "rivers": is_river,
        "solar_parks": is_solar and tag("location") not in ("roof", "rooftop") and "building" not in tags,
        "works": tag("power") == "plant" and not is_solar and tag("plant:source", "wind") != "wind",
        "military": tag("landuse") == "military" or tag("military", "no") != "no",
        "streams": tag("waterway") in ("river", "canal", "stream") and is_open,
        "railways": tag("railway") in RAIL_CLASSES and is_open,
        "runways": tag("aeroway") in ("runway", "airstrip"),
        "power_lines": tag("power") == "line",
        "coast": tag("natural") == "coastline",
    }
    listed = [_THEME_OF_TAG[pair] for pair in tags.items() if pair in _THEME_OF_TAG]
    if is_building:  # A school or a silo that is one building needs no second entry.
        listed = [theme for theme in listed if theme in ("substations", "water_points")]
    return list(dict.fromkeys([*(theme for theme, held in holds.items() if held), *listed]))
