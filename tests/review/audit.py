"""Holds the passed checks of a run against the raw OpenStreetMap file. It shares no code with `init` or the checks.

python -m tests.review.audit EXTRACT RESULTS
"""

import json
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import osmium
import shapely

KEYS = "building highway railway waterway natural landuse leisure boundary place power man_made amenity aeroway military"
TAGS = [*KEYS.split(), "tunnel", "bridge", "addr:housenumber", "generator:source", "name"]
DWELLINGS = (
    "house residential apartments detached semidetached_house terrace farm bungalow dormitory hotel cabin"
)
BUILT_ON = "residential cemetery military quarry allotments landfill"


def raw_map(path, crs):
    """Every tagged node, way and closed area. The member ways of a water relation count as banks."""
    banks = {
        member.ref
        for relation in osmium.FileProcessor(str(path), osmium.osm.RELATION)
        if relation.tags.get("natural") == "water" or relation.tags.get("waterway") == "riverbank"
        for member in relation.members
        if member.type == "w"
    }
    rows, factory = [], osmium.geom.WKBFactory()
    for thing in osmium.FileProcessor(str(path)).with_areas():
        tags = {tag: thing.tags.get(tag, "") for tag in TAGS}
        is_bank = thing.is_way() and thing.id in banks
        if thing.is_relation() or not (is_bank or any(tags[key] for key in KEYS.split())):
            continue
        if thing.is_node():
            shape = shapely.Point(thing.lon, thing.lat)
        elif thing.is_way():
            points = [(node.lon, node.lat) for node in thing.nodes if node.location.valid()]
            shape = shapely.LineString(points) if len(points) > 1 else None
        else:
            shape = shapely.from_wkb(factory.create_multipolygon(thing)) if thing.num_rings()[0] else None
        if shape is not None:
            rows.append(tags | {"is_bank": is_bank, "geometry": shape})
    raw = gpd.GeoDataFrame(rows, crs=4326).to_crs(crs)
    return raw.set_geometry(raw.make_valid())


def facts(raw, folder):
    """What the raw map shows at the optimum, in metres and counts."""
    plot = gpd.read_file(folder / "design.gpkg", layer="plot").geometry[0]
    routes = gpd.read_file(folder / "design.gpkg", layer="routes")
    built = routes[~routes.kind.str.startswith("drive")].union_all()
    areas = raw[raw.area > 0]

    def nearest(rows):
        return float(np.min(rows.distance(plot).to_numpy(), initial=np.inf))

    def along(rows):
        return built.intersection(rows[rows.intersects(built)].union_all()).length

    plain = areas[areas.building == "yes"]
    in_village = plain.sindex.query(areas[areas.landuse == "residential"].geometry, "intersects")[1]
    water = areas[(areas.natural == "water") | (areas.waterway == "riverbank")]
    protected = areas[
        areas.boundary.isin(["protected_area", "national_park"]) | (areas.leisure == "nature_reserve")
    ]
    is_works = areas.man_made.isin(["wastewater_plant", "water_works", "works"]) | (
        areas.power == "substation"
    )
    is_taken = (
        areas.landuse.isin(BUILT_ON.split()) | (areas.building != "") | (areas.military != "") | is_works
    )
    is_wet_or_wooded = areas.natural.isin(["water", "wood", "wetland"]) | (areas.landuse == "forest")
    ways = raw[(raw.length > 0) & (raw.area == 0) & (raw.tunnel == "")]
    is_road = ways.highway.str.contains(
        "motorway|trunk|primary|secondary|tertiary|unclassified|residential|service|track"
    )
    return {
        "home_m": min(
            nearest(areas[areas.building.isin(DWELLINGS.split())]), nearest(plain.iloc[in_village])
        ),
        "any_building_m": nearest(areas[areas.building != ""]),
        "street_m": nearest(ways[ways.highway.isin(["residential", "living_street"])]),
        "village_point_m": nearest(raw[raw.place.isin(["town", "village", "hamlet"]) & (raw.length == 0)]),
        "turbine_m": nearest(raw[raw["generator:source"] == "wind"]),
        "road_m": nearest(ways[is_road | (ways.railway == "rail")]),
        "plot_on_taken_land_m2": plot.intersection(
            areas[(is_taken | is_wet_or_wooded) & areas.intersects(plot)].union_all()
        ).area,
        "routes_in_buildings_m": along(areas[~areas.building.isin(["", "roof", "no"])]),
        "routes_in_water_m": along(water),
        "routes_near_river_axis_m": along(ways[ways.waterway == "river"].buffer(20).to_frame("geometry")),
        "banks_crossed": int(raw[raw.is_bank].intersects(built).sum()),
        "plot_protected": bool(protected.intersects(plot).any()),
        "routes_protected_m": along(protected),
        "weighted_extra_m": extra_weighted_m(folder),
    }


def extra_weighted_m(folder):
    """The metres that the routes pay for beyond their length, as drawn."""
    best = json.loads((folder / "summary.json").read_text(encoding="utf-8"))["best"]
    return sum(metres - best["lengths_m"][kind] for kind, metres in best["weighted_lengths_m"].items()) / 1.27


def false_passes(found, summary):
    """The passed checks that the raw map contradicts."""
    texts = {one["code"]: one["text"] for one in summary["findings"] if one["severity"] == "passed"}
    wet_m = max(found["routes_in_water_m"], found["routes_near_river_axis_m"] - 100)
    contradicted = {
        "homes": found["home_m"] < 179.5 or found["village_point_m"] < 179.5,
        "off_road": found["road_m"] < 2,
        "plot_land": found["plot_on_taken_land_m2"] > 1,
        "protected": found["plot_protected"] or found["routes_protected_m"] > 25,
        "crossings": found["routes_in_buildings_m"] > 1 or wet_m > 25 + found["weighted_extra_m"],
        "ice_throw": "ice_throw" in texts and found["turbine_m"] < 0.99 * told_turbine_m(texts["ice_throw"]),
    }
    return sorted(code for code in texts if contradicted.get(code))


def told_turbine_m(text):
    """The distance in "The nearest turbine is 1,234 m away"."""
    number, unit = text.split()[4:6]
    return float(number.replace(",", "")) * (1000 if unit == "km" else 1)


def audit(extract, folder):
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    found = facts(raw_map(extract, summary["crs"]), folder)
    return found, false_passes(found, summary)


if __name__ == "__main__":
    print(*audit(Path(sys.argv[1]), Path(sys.argv[2])), sep="\n")
