"""What OpenStreetMap's tags say about driving a lorry with dangerous goods on a road."""

import re

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

_ACCESS_KEYS = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")  # the most specific decides
_OPEN = {"", "yes", "designated", "permissive", "official", "unknown", "discouraged"}
_FOR_ACCESS = {"destination", "delivery", "private", "customers", "permit", "local"}
# Hydrogen has the ADR tunnel code B/D, so tunnels from B on are closed to it. LOHC endangers water.
_HAZMAT_KEYS = ("hazmat", "hazmat:explosive", "hazmat:water", *(f"hazmat:{group}" for group in "BCDE"))
_TUNNEL_KEY = "hazmat:adr_tunnel_cat"
_LIMIT_KEYS = {
    "weight_t": ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv"),
    "height_m": ("maxheight", "maxheight:physical"),
    "width_m": ("maxwidth", "maxwidth:physical"),
    "length_m": ("maxlength", "maxlength:hgv"),
}
LIMITS = tuple(_LIMIT_KEYS)
KEYS = (
    *_ACCESS_KEYS, *_HAZMAT_KEYS, _TUNNEL_KEY, *(key for keys in _LIMIT_KEYS.values() for key in keys),
    "tracktype", "surface", "smoothness", "service", "motorroad", "ford",
)  # fmt: skip
"""All that are read here."""

_PAVED = (
    "asphalt",
    "paved",
    "concrete",
    "concrete:plates",
    "concrete:lanes",
    "paving_stones",
    "sett",
    "chipseal",
)
_SURFACE_GRADES = {
    **dict.fromkeys(_PAVED, 1),
    **dict.fromkeys(("compacted", "gravel", "fine_gravel"), 2),
    **dict.fromkeys(("ground", "dirt", "earth", "grass", "sand", "mud", "woodchips"), 5),
}
_UNKNOWN_TRACK = 3
_ROUGH = ("very_bad", "horrible", "very_horrible", "impassable")
_PER_UNIT = {"": 1, "t": 1, "m": 1, "kg": 0.001, "st": 0.907, "lbs": 0.000454, "ft": 0.3048, "cm": 0.01}


def tag_of(lines: GeoDataFrame, tag: str) -> pd.Series:
    """An attribute as lower-case text, from its column or else from GDAL's `other_tags`; "" where unset."""
    columns, tag = {str(column).lower(): column for column in lines.columns}, tag.lower()

    def text(*spellings: str) -> pd.Series:
        if (column := next((name for name in spellings if name in columns), None)) is None:
            return pd.Series("", index=lines.index, dtype=object)
        values = lines[columns[column]]
        return values.astype(object).where(values.notna(), "").map(lambda value: str(value).strip().lower())

    underscored = tag.replace(":", "_")
    own = text(tag, underscored, tag[:10], underscored[:10])  # a shapefile cuts its headings
    if "other_tags" not in columns:
        return own
    packed = text("other_tags").str.extract(f'"{re.escape(tag)}"=>"([^"]*)"', expand=False)
    return own.where(own != "", packed.fillna(""))


def restrictions(lines: GeoDataFrame, classes: pd.Series) -> dict[str, pd.Series]:
    """The columns `ban`, `for_access`, `is_driveway`, `grade` and `max_…` that `SiteLayers.roads` describes."""
    access = pd.Series("", index=lines.index, dtype=object)
    for key in _ACCESS_KEYS:
        access = access.where(access != "", tag_of(lines, key))
    words = {text: {word.strip() for word in text.split(";")} for text in set(access)}
    is_open = access.map(lambda text: bool(words[text] & _OPEN))
    for_access = access.map(lambda text: bool(words[text] & _FOR_ACCESS)) & ~is_open
    hazmat = pd.concat([tag_of(lines, key) for key in _HAZMAT_KEYS], axis=1)
    no_hazmat = (hazmat == "no").any(axis=1) | tag_of(lines, _TUNNEL_KEY).isin(list("bcde"))
    is_driveway = tag_of(lines, "service").isin(
        ("driveway", "parking_aisle", "drive-through", "emergency_access")
    )
    bans = {
        "no access": ~is_open & ~for_access,
        "no dangerous goods": no_hazmat,
        "a ford": tag_of(lines, "ford") == "yes",
    }
    return {
        "ban": pd.Series(np.select(list(bans.values()), list(bans), ""), lines.index),
        "for_access": for_access | is_driveway | hazmat.isin(_FOR_ACCESS).any(axis=1),
        "is_driveway": is_driveway,
        "grade": _grade(lines, classes),
        **{f"max_{name}": _least(lines, keys) for name, keys in _LIMIT_KEYS.items()},
    }


def _grade(lines: GeoDataFrame, classes: pd.Series) -> pd.Series:
    """From 1 (paved) to 5 (soft). A soft surface overrules a good grade, and a hard one stands in for none."""
    stated = pd.to_numeric((tag_of(lines, "tracktype") + classes).str.extract(r"grade([1-5])", expand=False))
    surface = tag_of(lines, "surface").map(_SURFACE_GRADES).astype(float)
    by_class = classes.str.startswith("track").map({True: _UNKNOWN_TRACK, False: 1})
    grade = stated.fillna(surface).fillna(by_class)
    return grade.mask((surface == 5) | tag_of(lines, "smoothness").isin(_ROUGH), 5).astype(int)


def _least(lines: GeoDataFrame, keys: tuple[str, ...]) -> pd.Series:
    tags = [tag_of(lines, key) for key in keys]
    limits = [tag.map({text: limit_of(text) for text in set(tag)}) for tag in tags]
    return pd.concat(limits, axis=1).min(axis=1)


def limit_of(text: str) -> float:
    """A limit in tonnes or metres; infinite for none. Of several, as for lanes, the lowest."""
    if feet := re.match(r"(\d+)\s*'\s*(\d*)", text):
        return 0.3048 * int(feet[1]) + 0.0254 * int(feet[2] or 0)
    found = re.findall(r"(\d+(?:[.,]\d+)?)\s*([a-z]*)", re.sub(r",(?=\d{3}\b)", "", text))
    limits = [float(number.replace(",", ".")) * _PER_UNIT.get(unit, 1) for number, unit in found]
    return min(filter(None, limits), default=np.inf)  # tables write 0 for none
