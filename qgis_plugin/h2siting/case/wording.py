"""The engine's messages in the dialog's words."""

from __future__ import annotations

import re

from h2siting.case.fields import FIELDS
from h2siting.case.zones import ZONE_TABLES

_LABELS = {field.key: field.label for field in reversed(FIELDS) if "." in field.key}
_TABLES = {table.key: table.label for table in ZONE_TABLES}
_LAST_PARTS = {key.rpartition(".")[2]: label for key, label in _LABELS.items() if key.count(".") == 1}
_NAMES = {**{name: label for name, label in _LAST_PARTS.items() if "_" in name}, **_LABELS}
START_LABELS = {
    "--osm": "OpenStreetMap extract",
    "--turbines": "Turbines",
    "--near": "A point in the wind farm",
    "--radius-m": "Radius round that point (m)",
    "--demand": "Point of demand",
    "--download": "Download what is missing",
    "--wind-key": "Keys for the wind file",
    "--wind": "Wind file",
    "--hub-height-m": "Hub height (m)",
    "--country": "Country for the wind atlas",
    "--overpass-url": "Overpass server",
}
_PLACES = {
    **START_LABELS,
    "[wind]": "Wind and plant",
    "[[exclusions]]": "Exclusions",
    "[[terrain]]": "Terrain",
}


def start_words(message: str) -> str:
    """For `siting init`, whose flags are the fields of an algorithm, and whose tables are tabs."""
    for name, label in _PLACES.items():
        message = re.sub(f"{re.escape(name)}( LON,LAT| FILE| METRES| NAME=VALUE)?", f"“{label}”", message)
    return plain_words(message)


def plain_words(message: str) -> str:
    """Case keys that have a field become its label. Other keys stay, since overrides take them."""

    def label(match: re.Match[str]) -> str:
        return f"“{_NAMES[match[0]]}”" if match[0] in _NAMES else match[0]

    message = re.sub(r"^case\.toml: ", "", message, flags=re.MULTILINE)
    message = re.sub(
        rf"\b({'|'.join(_TABLES)})\[(\d+)\](\.source)?\.?",
        lambda match: f"{_TABLES[match[1]]}, row {match[2]}{' ' * match[0].endswith('.')}",
        message,
    )
    return re.sub(r"(?<![\w./\\])[a-z]\w*(\.\w+)*", label, message)
