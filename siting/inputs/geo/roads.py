"""Which lines of a road layer a truck can use, and in which direction."""

import re

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.errors import InputError
from siting.feedback import notice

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
_CLASS_COLUMNS = ("highway", "fclass", "type", "road_class")
_NO = ("", "no", "f", "false", "0", "0.0", "n")
_ONEWAY = {
    **dict.fromkeys(("yes", "true", "1", "1.0", "f", "ft"), 1),  # Geofabrik: F is from the first vertex,
    **dict.fromkeys(("-1", "-1.0", "reverse", "t", "tf"), -1),  # T is towards it,
    **dict.fromkeys(("no", "false", "0", "0.0", "b", "reversible", "alternating"), 0),  # and B is both.
}


def truck_roads(lines: GeoDataFrame, name: str) -> GeoDataFrame:
    """The truck roads, with the columns `road_class`, `oneway` and `level` added."""
    classes, unclassed = _classes(lines)
    usable = ~(classes.isin(OTHER_CLASSES) | unclassed)
    if not usable.all():
        counts = classes[~usable].replace("", "not a highway").value_counts()
        listed = ", ".join(f"{kind} {count:,}" for kind, count in counts.items())
        if not usable.any():
            raise InputError(f"site.roads: {name} has no road for trucks ({listed}). Give a layer that has.")
        count = int((~usable).sum())
        what = "line that is no truck road" if count == 1 else "lines that are not truck roads"
        notice(f"{name}: left out {count:,} {what} ({listed}).")
    roads = lines.assign(
        road_class=classes.where(classes.isin(TRUCK_CLASSES), "").str.replace(r"_grade\d", "", regex=True),
        oneway=_oneway(lines, classes),
        level=_level(lines),
    )
    return roads[usable].reset_index(drop=True)


def _tag(lines: GeoDataFrame, tag: str) -> pd.Series:
    """An attribute as lower-case text, from its column or else from GDAL's `other_tags`; "" where unset."""
    columns = {str(column).lower(): column for column in lines.columns}

    def text(column: str) -> pd.Series:
        if column not in columns:
            return pd.Series("", index=lines.index, dtype=object)
        values = lines[columns[column]]
        return values.astype(object).where(values.notna(), "").map(lambda value: str(value).strip().lower())

    own = text(tag)
    if "other_tags" not in columns:
        return own
    packed = text("other_tags").str.extract(f'"{re.escape(tag)}"=>"([^"]*)"', expand=False)
    return own.where(own != "", packed.fillna(""))


def _classes(lines: GeoDataFrame) -> tuple[pd.Series, pd.Series]:
    """The OSM class of each line, and whether OSM shows it to be something else, such as a stream."""
    tags = (_tag(lines, column) for column in _CLASS_COLUMNS)
    classes = next((tag for tag in tags if tag.isin(TRUCK_CLASSES | OTHER_CLASSES).any()), None)
    if classes is None:
        classes = pd.Series("", index=lines.index, dtype=object)
    others = [_tag(lines, tag) != "" for tag in ("waterway", "railway", "power", "aerialway", "other_tags")]
    from_osm = _tag(lines, "osm_id") != ""
    return classes, (classes == "") & (classes != "").any() & (np.any(others, axis=0) | from_osm)


def _oneway(lines: GeoDataFrame, classes: pd.Series) -> pd.Series:
    tag = _tag(lines, "oneway")
    implied = (classes == "motorway") | _tag(lines, "junction").isin(("roundabout", "circular"))
    if not (tag == "b").any() and not (_tag(lines, "fclass") != "").any():
        tag = tag.replace({"t": "true", "f": "false"})  # Not Geofabrik's letters, but dBase's.
    stated = tag.map(_ONEWAY)
    return stated.where(stated.notna(), implied.astype(int)).astype(int)


def _level(lines: GeoDataFrame) -> np.ndarray:
    """Bridges above 0 and tunnels below, by OSM's `layer` where it agrees."""
    layer = pd.to_numeric(_tag(lines, "layer"), errors="coerce").fillna(0).clip(-9, 9).to_numpy(dtype=int)
    bridge = ~_tag(lines, "bridge").isin(_NO)
    tunnel = ~_tag(lines, "tunnel").isin((*_NO, "building_passage"))
    return np.where(bridge, np.maximum(layer, 1), np.where(tunnel, np.minimum(layer, -1), 0))
