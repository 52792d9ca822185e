"""Which lines of a road layer are roads for trucks or railways, and how they run."""

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.road_tags import tag_of, truck_tags

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
TRUCK_CLASSES = frozenset(
    {
        *_MAIN_ROADS,
        *(f"{road}_link" for road in _MAIN_ROADS),
        *("unclassified", "residential", "living_street", "service", "road", "track"),
        *(f"track_grade{grade}" for grade in range(1, 6)),
    }
)  # fmt: skip
OTHER_CLASSES = frozenset(
    {
        "footway", "footpath", "path", "cycleway", "steps", "bridleway", "pedestrian", "corridor", "sidewalk",
        "crossing", "platform", "elevator", "via_ferrata", "proposed", "planned", "construction", "abandoned",
        "disused", "razed", "dismantled", "no", "raceway", "busway", "bus_guideway", "bus_stop", "escape",
    }
)  # fmt: skip
RAIL_CLASSES = ("rail", "light_rail", "narrow_gauge")
_CLASS_COLUMNS = ("highway", "fclass", "type", "road_class")
_NO = ("", "no", "f", "false", "0", "0.0", "n")
_ONEWAY = {
    **dict.fromkeys(("yes", "true", "1", "1.0", "f", "ft"), 1),  # Geofabrik: F is from the first vertex,
    **dict.fromkeys(("-1", "-1.0", "reverse", "t", "tf"), -1),  # T is towards it,
    **dict.fromkeys(("no", "false", "0", "0.0", "b", "reversible", "alternating"), 0),  # and B is both.
}
_DRIVEWAYS = ("driveway", "parking_aisle", "drive-through", "emergency_access")
_PAVED = (
    "asphalt", "paved", "concrete", "concrete:plates", "concrete:lanes", "paving_stones", "sett", "chipseal",
)  # fmt: skip
_SOFT_GRADE = 5
_UNKNOWN_TRACK_GRADE = 3
_SURFACE_GRADES = {
    **dict.fromkeys(_PAVED, 1),
    **dict.fromkeys(("compacted", "gravel", "fine_gravel"), 2),
    **dict.fromkeys(("ground", "dirt", "earth", "grass", "sand", "mud", "woodchips"), _SOFT_GRADE),
}
_ROUGH = ("very_bad", "horrible", "very_horrible", "impassable")


def roads_and_railways(lines: GeoDataFrame, name: str) -> GeoDataFrame:
    """Return the truck roads and the railways of a layer, with these columns added.

    - `road_class`: the class in OpenStreetMap's words, or "".
    - `way_kind`: one of `WAY_KINDS`.
    - `oneway`: 1 along the line, -1 against it, and 0 both ways.
    - `level`: 0 on the ground, above 0 on bridges, and below 0 in tunnels.
    - `grade`: from 1 (paved) to 5 (soft). `is_graded` says whether a class or a surface shows it.
    - `is_driveway`: whether it leads only to a house or a car park.
    - `truck_tags`, `barrier_tags`: the packed tags of the line, and of a point on it such as a gate.
    """
    classes, unclassed = _classes(lines)
    tags = pd.concat([tag_of(lines, tag) for tag in ("railway", *_CLASS_COLUMNS)], axis=1)
    is_rail = tags.isin(RAIL_CLASSES).any(axis=1)
    is_rail &= ~classes.isin(TRUCK_CLASSES)  # rails in a street
    usable = ~(classes.isin(OTHER_CLASSES) | unclassed | is_rail)
    if is_rail.all():
        raise InputError(
            f"site.roads: {name} has railways, but no road for trucks. Give a layer that has both."
        )
    if not (usable | is_rail).all():
        counts = classes[~usable & ~is_rail].replace("", "not a highway").value_counts()
        listed = ", ".join(f"{kind} {count:,}" for kind, count in counts.items())
        if not usable.any():
            raise InputError(f"site.roads: {name} has no road for trucks ({listed}). Give a layer that has.")
        count = int(counts.sum())
        what = "line that is no truck road" if count == 1 else "lines that are not truck roads"
        notice("no_truck_roads_left_out", f"{name}: left out {count:,} {what} ({listed}).")
    road_class = classes.where(classes.isin(TRUCK_CLASSES), "").str.replace(r"_grade\d", "", regex=True)
    grade = _stated_grade(lines, classes)
    roads = lines.assign(
        road_class=road_class,
        oneway=_oneway(lines, classes),
        level=_level(lines),
        way_kind=np.where(is_rail, "railway", _kinds(lines, classes)),
        grade=grade.fillna((road_class == "track").map({True: _UNKNOWN_TRACK_GRADE, False: 1})).astype(int),
        is_graded=grade.notna() | (road_class != ""),
        is_driveway=tag_of(lines, "service").isin(_DRIVEWAYS),
        truck_tags=truck_tags(lines, name),
        barrier_tags=tag_of(lines, "barrier_tags"),
    )
    return roads[usable | is_rail].reset_index(drop=True)


def _stated_grade(lines: GeoDataFrame, classes: pd.Series) -> pd.Series:
    """Return the grade that the tags give, or NaN. A soft surface overrules a good grade."""
    stated = pd.to_numeric((tag_of(lines, "tracktype") + classes).str.extract(r"grade([1-5])", expand=False))
    surface = tag_of(lines, "surface").map(_SURFACE_GRADES).astype(float)
    is_soft = (surface == _SOFT_GRADE) | tag_of(lines, "smoothness").isin(_ROUGH)
    return stated.fillna(surface).mask(is_soft, _SOFT_GRADE)


def _kinds(lines: GeoDataFrame, classes: pd.Series) -> np.ndarray:
    kinds = {
        "motorway": classes.str.startswith("motorway") | (tag_of(lines, "motorroad") == "yes"),
        "main_road": classes.str.startswith(("trunk", "primary", "secondary")),
        "track": classes.str.startswith("track"),
    }
    return np.select(list(kinds.values()), list(kinds), "minor_road")


def _classes(lines: GeoDataFrame) -> tuple[pd.Series, pd.Series]:
    """Return the OSM class of each line, and whether OSM shows it to be something else, such as a stream."""
    tags = (tag_of(lines, column) for column in _CLASS_COLUMNS)
    classes = next((tag for tag in tags if tag.isin(TRUCK_CLASSES | OTHER_CLASSES).any()), None)
    if classes is None:
        classes = pd.Series("", index=lines.index, dtype=object)
    others = [tag_of(lines, tag) != "" for tag in ("waterway", "railway", "power", "aerialway", "other_tags")]
    from_osm = tag_of(lines, "osm_id") != ""
    return classes, (classes == "") & (classes != "").any() & (np.any(others, axis=0) | from_osm)


def _oneway(lines: GeoDataFrame, classes: pd.Series) -> pd.Series:
    tag = tag_of(lines, "oneway")
    implied = (classes == "motorway") | tag_of(lines, "junction").isin(("roundabout", "circular"))
    if not (tag == "b").any() and not (tag_of(lines, "fclass") != "").any():
        tag = tag.replace({"t": "true", "f": "false"})  # Not Geofabrik's letters, but dBase's.
    stated = tag.map(_ONEWAY)
    return stated.where(stated.notna(), implied.astype(int)).astype(int)


def _level(lines: GeoDataFrame) -> np.ndarray:
    """Return the level of each line: bridges above 0 and tunnels below, by OSM's `layer` where it agrees."""
    layer = pd.to_numeric(tag_of(lines, "layer"), errors="coerce").fillna(0).clip(-9, 9).to_numpy(dtype=int)
    bridge = ~tag_of(lines, "bridge").isin(_NO)
    tunnel = ~tag_of(lines, "tunnel").isin((*_NO, "building_passage"))
    return np.where(bridge, np.maximum(layer, 1), np.where(tunnel, np.minimum(layer, -1), 0))
