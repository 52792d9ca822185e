"""The engine's messages in the plugin's words."""

from __future__ import annotations

import re

from h2siting import language
from h2siting.case.fields import FIELDS
from h2siting.case.schema import BY_TABLE
from h2siting.case.zones import ZONE_TABLES
from h2siting.language import tr

_LABELS = {field.key: field.label for field in reversed(FIELDS) if "." in field.key}
_TABLES = {table.key: table.label for table in ZONE_TABLES}
_LAST_PARTS = {key.rpartition(".")[2]: label for key, label in _LABELS.items() if key.count(".") == 1}
_NAMES = {**{name: label for name, label in _LAST_PARTS.items() if "_" in name}, **_LABELS}
_THOUSANDS = re.compile(r"(?<![\d.,])\d{1,3}(,\d{3})+(\.\d+)?(?= (M?€|(k?m|kg|t|h|ha|[kM]Wh?)\b|m²))")
_OF_THE_SCHEMA = {field.key: field for fields in BY_TABLE.values() for field in fields}
TITLES = {
    "site": tr("Site"),
    "wind": tr("Wind farm"),
    "electrolyser": tr("Electrolyser"),
    "customers": tr("Customers"),
    "heat": tr("Heat"),
    "oxygen": tr("Oxygen"),
    "prospects": tr("Possible customers"),
    "operation": tr("Operation"),
    "pv": "PV",
    "battery": tr("Battery"),
    "distribution": tr("Delivery"),
    "routing": tr("Routes"),
    "sizing": tr("Sizing"),
    "finance": tr("Finance"),
    "risk": tr("Risk"),
    "rfnbo": "RFNBO",
}
"""Of the case's tables."""
START_LABELS = {
    "--osm": tr("OpenStreetMap extract"),
    "--turbines": tr("Turbines"),
    "--near": tr("A point in the wind farm"),
    "--radius-m": tr("Radius round that point (m)"),
    "--demand": tr("Point of demand"),
    "--download": tr("Download what is missing"),
    "--wind-key": tr("Keys for the wind file"),
    "--wind": tr("Wind file"),
    "--hub-height-m": tr("Hub height (m)"),
    "--country": tr("Country for the wind atlas"),
    "--overpass-url": tr("Overpass server"),
}
_PLACES = {
    **START_LABELS,
    "[wind]": tr("Wind farm"),
    "[[exclusions]]": tr("Exclusions"),
    "[[terrain]]": tr("Terrain"),
}


def start_words(message: str) -> str:
    """For `siting init`, whose flags are the fields of an algorithm, and whose tables are tabs."""
    for name, label in _PLACES.items():
        message = re.sub(f"{re.escape(name)}( LON,LAT| FILE| METRES| NAME=VALUE)?", f"“{label}”", message)
    return plain_words(message)


def dock_words(message: str) -> str:
    """The dock has a field for nearly every key. Beside German figures, 84,092 € would read as 84 €."""
    if language.LANGUAGE == "de":
        message = _THOUSANDS.sub(lambda match: match[0].replace(",", "\u202f"), message)

    def label(match: re.Match[str]) -> str:
        field = _OF_THE_SCHEMA.get(f"{match[1]}.{match[3]}")
        title = tr("Customer {}", match[2]) if match[2] else TITLES.get(match[1])
        return tr("“{}”", f"{title}: {field.label}") if field else match[0]

    return plain_words(re.sub(r"(?<![\w./\\])([a-z]+)(?:\[(\d+)\])?\.(\w+(?:\.\w+)?)", label, message))


def plain_words(message: str) -> str:
    """Case keys that have a field become its label. Other keys stay, since overrides take them."""

    def label(match: re.Match[str]) -> str:
        return f"“{_NAMES[match[0]]}”" if match[0] in _NAMES else match[0]

    message = re.sub(r"^case\.toml: ", "", message, flags=re.MULTILINE)
    message = re.sub(
        rf"\b({'|'.join(_TABLES)})\[(\d+)\](\.source)?\.?",
        lambda match: tr("{}, row {}", _TABLES[match[1]], match[2]) + " " * match[0].endswith("."),
        message,
    )
    return re.sub(r"(?<![\w./\\])[a-z]\w*(\.\w+)*", label, message)
