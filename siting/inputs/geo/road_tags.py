"""Finds the tags of OpenStreetMap that concern a lorry, among the attributes of a road layer.

What they mean for our truck is decided in `siting.terrain.roads.passage`.
"""

import re
from collections.abc import Mapping
from functools import cache
from itertools import product

import pandas as pd
from geopandas import GeoDataFrame

from siting.feedback import notice

MODES = ("vehicle", "motor_vehicle", "motorcar", "goods", "hgv", "hgv_articulated")
"""The kinds of vehicle whose rules concern an articulated lorry, from the widest to the narrowest."""
LIMIT_KEYS = {
    "weight_t": ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating"),
    "axle_load_t": ("maxaxleload",),
    "bogie_load_t": ("maxbogieweight",),
    "axles": ("maxaxles",),
    "height_m": ("maxheight", "maxheight:physical", "maxheight:legal"),
    "width_m": ("maxwidth", "maxwidth:physical"),
    "length_m": ("maxlength", "maxlength:physical"),
}
"""For each measure of the truck, the keys that limit it."""
TRAILER_KEYS = ("trailer", "hgv:trailer")
# Hydrogen has the ADR tunnel code B/D, so tunnels from B on are closed to it. LOHC endangers water.
HAZMAT_KEYS = ("hazmat", *(f"hazmat:{goods}" for goods in ("explosive", "flammable", "water", *"abcde")))
TUNNEL_KEYS = ("hazmat:adr_tunnel_cat", "hazmat:tunnel_cat")
PURPOSES = ("destination", "delivery")
"""As the end of a key, these mark a value that holds only for traffic with business on the road."""
UNCLEAR = ":unclear"
"""Is added to the key of a column whose heading was cut, so that its vehicle or direction is lost."""

KEYS = (
    "access", "vehicle", "motor_vehicle", "motorcar", "hgv", "hazmat", "maxweight", "maxheight", "maxwidth",
    "maxlength", "tracktype", "surface", "smoothness", "service", "motorroad", "ford", "other_tags", "barrier_tags",
)  # fmt: skip
"""The columns that a draft's road layer may have for trucks. Rarer tags are packed into `other_tags`."""

_SHAPEFILE_LETTERS = 10
_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def tag_of(lines: GeoDataFrame, tag: str) -> pd.Series:
    """Return an attribute as lower-case text, from its column or from GDAL's `other_tags`. Unset is ""."""
    columns = {str(column).lower(): column for column in lines.columns}
    underscored = tag.replace(":", "_")
    spellings = (tag, underscored, tag[:_SHAPEFILE_LETTERS], underscored[:_SHAPEFILE_LETTERS])
    found = [columns[spelling] for spelling in spellings if spelling in columns]
    own = _as_text(lines[found[0]]) if found else pd.Series("", index=lines.index, dtype=object)
    if "other_tags" not in columns or tag == "other_tags":
        return own
    others = _as_text(lines[columns["other_tags"]])
    packed = others.str.extract(f'"{re.escape(tag)}"=>"([^"]*)"', expand=False)
    return own.where(own != "", packed.fillna(""))


def truck_tags(lines: GeoDataFrame, name: str) -> pd.Series:
    """Return the tags of each line that may keep a lorry off it, packed into one text."""
    keys = {column: key for column in lines.columns if (key := _key_of_column(str(column)))}
    texts = [_as_text(lines[column]) for column in keys]
    unclear = [
        str(column)
        for (column, key), text in zip(keys.items(), texts, strict=True)
        if key.endswith(UNCLEAR) and (text != "").any()
    ]
    if unclear:
        notice(
            "road_headings_cut",
            f"{name} has headings that were cut short ({', '.join(unclear)}), so it is not known for which vehicle "
            "or direction their limits hold. They count for every lorry, in both directions.",
            "Save the roads as a GeoPackage, with the whole names of the tags.",
            ["site.roads"],
        )

    @cache
    def tags_of_row(others: str, *values: str) -> str:
        tags = {key: value for key, value in unpack(others).items() if concerns_trucks(key)}
        for key, value in zip(keys.values(), values, strict=True):
            if value:
                _add(tags, key, value)
        return pack(tags)

    rows = zip(tag_of(lines, "other_tags"), *texts, strict=True)
    return pd.Series([tags_of_row(*row) for row in rows], index=lines.index, dtype=object)


def concerns_trucks(key: str) -> bool:
    """Return whether a tag with this key may open or close a road to a lorry."""
    return key.lower() in _all_keys()


def pack(tags: Mapping[str, str]) -> str:
    """Return the tags as one text, in the form of GDAL's `other_tags`."""

    def quoted(text: str) -> str:
        return '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'

    return ",".join(f"{quoted(key)}=>{quoted(value)}" for key, value in tags.items())


def unpack(text: str) -> dict[str, str]:
    """Return the tags that `pack` or GDAL wrote into one text."""

    def plain(escaped: str) -> str:
        return re.sub(r"\\(.)", r"\1", escaped)

    return {plain(key): plain(value) for key, value in _PAIR.findall(text)}


def _as_text(values: pd.Series) -> pd.Series:
    filled = values.astype(object).where(values.notna(), "")
    return filled.map(lambda value: str(value).strip().lower()).astype(object)


def _add(tags: dict[str, str], key: str, value: str) -> None:
    """Add the value of a column. Only a conditional value has an @, whatever was cut from the heading."""
    if "@" in value and not key.endswith(":conditional"):
        key = key.removesuffix(UNCLEAR) + ":conditional"
    if key in tags and key.endswith((UNCLEAR, ":conditional")):
        value = f"{tags[key]}{'|' if key.endswith(UNCLEAR) else ';'}{value}"
    tags[key] = value


def _key_of_column(heading: str) -> str | None:
    """Return the key that a heading stands for, in which underscores may stand for colons.

    A shapefile cuts a heading to ten letters, and numbers those that are then alike, as in `maxweigh_1`.
    """
    heading = heading.lower().replace(":", "_")
    keys = {key.replace(":", "_"): key for key in _all_keys()}
    if heading in keys:
        return keys[heading]
    if len(heading) != _SHAPEFILE_LETTERS:
        return None
    stem = re.sub(r"_?\d+$", "", heading)
    fitting = sorted((key for spelling, key in keys.items() if spelling.startswith(stem)), key=_by_length)
    if not fitting:
        return None
    shortest = fitting[0]
    if stem == heading and all(key.startswith(shortest) for key in fitting):
        return shortest
    return shortest.partition(":")[0] + UNCLEAR


def _by_length(key: str) -> tuple[int, str]:
    return len(key), key


@cache
def _all_keys() -> frozenset[str]:
    """Return every key of the form `restriction[:mode][:lanes][:direction][:conditional]` that is read."""
    limits = [key for keys in LIMIT_KEYS.values() for key in keys]
    by_mode = [f"{key}:{mode}" for key in ("access", "oneway", *limits) for mode in MODES]
    stems = ["access", *MODES, *TRAILER_KEYS, *HAZMAT_KEYS, *TUNNEL_KEYS, *limits, *by_mode]
    endings = ("", ":conditional", *(f":{purpose}" for purpose in PURPOSES))
    forms = product(stems, ("", ":lanes"), ("", ":forward", ":backward"), endings)
    plain = ("oneway:conditional", "ford", "barrier", "locked", "locked:conditional")
    return frozenset([*map("".join, forms), *plain])
