"""Exclusions and terrain as tables with a row for each layer. Processing holds a table as one flat list."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from h2siting.case.text import parse_number, value_text
from h2siting.errors import PluginError
from h2siting.language import tr

EFFECTS = {"barrier": tr("Barrier"), "factor": tr("Cost factor"), "crossing_eur": tr("€ per crossing")}
FLAGS = ("invert", "selected")
MARKS = {"exclusions": ("homes", "shows"), "terrain": ("shows",)}
"""The keys of a zone that have no column. The layer carries them, so they stay with it when rows move."""


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    help: str


@dataclass(frozen=True)
class ZoneTable:
    name: str
    """The parameter's name in Processing."""
    key: str
    label: str
    columns: tuple[Column, ...]

    def rows(self, cells: Sequence[object]) -> list[dict[str, str]]:
        """By column key, without the empty rows."""
        keys = [column.key for column in self.columns]
        texts = [_cell_text(cell) for cell in cells]
        if any(texts) and len(texts) % len(keys):
            headings = ", ".join(column.heading for column in self.columns)
            raise PluginError(tr("{}: each row needs {} values ({}).", self.label, len(keys), headings))
        rows = (texts[start : start + len(keys)] for start in range(0, len(texts), len(keys)))
        return [dict(zip(keys, row)) for row in rows if any(row)]


_LAYER = Column("layer", tr("Layer"), tr("A layer of the project, or the path of a file."))
_COMMON = (
    Column(
        "invert",
        tr("Outside"),
        tr("Take everything outside the layer's polygons, such as the sea round land."),
    ),
    Column("selected", tr("Selected"), tr("Take only the selected features.")),
    Column("classes", tr("Raster classes"), tr("For a raster: the values that count, such as 23 24 25.")),
)
EXCLUSIONS = ZoneTable(
    "EXCLUSIONS",
    "exclusions",
    tr("Exclusions"),
    (_LAYER, Column("setback_m", tr("Setback (m)"), tr("The distance that the plant keeps.")), *_COMMON),
)
TERRAIN = ZoneTable(
    "TERRAIN",
    "terrain",
    tr("Terrain"),
    (
        _LAYER,
        Column(
            "effect",
            tr("Effect"),
            tr("A barrier, a factor on the price of a metre, or a price for each crossing."),
        ),
        Column("value", tr("Value"), tr("The factor, or the price in €.")),
        Column("buffer_m", tr("Buffer (m)"), tr("Widens the layer on each side.")),
        *_COMMON,
        Column("applies_to", tr("Only for"), tr("Any of: cable water road pipeline. Empty means all four.")),
    ),
)
ZONE_TABLES = (EXCLUSIONS, TERRAIN)


def set_mark(layer: Any, key: str, value: object) -> None:
    """Store one of `MARKS` on a layer, which saves it with the project."""
    layer.setCustomProperty(f"h2siting/{key}", json.dumps(value))


def marks_of(layer: Any, table: ZoneTable) -> dict[str, Any]:
    """Return those of `MARKS` that a layer carries and that this table takes."""
    stored = {key: layer.customProperty(f"h2siting/{key}") for key in MARKS[table.key]}
    return {key: json.loads(text) for key, text in stored.items() if text}


def _cell_text(cell: object) -> str:
    if isinstance(cell, (int, float)):
        return value_text(cell)
    return str(cell).strip() if cell else ""  # QGIS's NULL is false


def is_yes(text: str, label: str) -> bool:
    if text.lower() not in ("", "no", "false", "0", "yes", "true", "1"):
        raise PluginError(tr('{}: "{}" must be yes or no.', label, text))
    return text.lower() in ("yes", "true", "1")


def zone_rules(row: Mapping[str, str], label: str) -> dict[str, Any]:
    """A row's keys for the case, all but its source."""
    rules: dict[str, Any] = {
        key: parse_number(row[key], label) for key in ("setback_m", "buffer_m") if row.get(key)
    }
    if is_yes(row["invert"], label):
        rules["invert"] = True
    if row["classes"]:
        if not re.fullmatch(r"-?\d+([\s,;]+-?\d+)*", row["classes"]):
            raise PluginError(tr("{}: list the raster classes as whole numbers, such as 23 24 25.", label))
        rules["classes"] = [int(number) for number in re.split(r"[\s,;]+", row["classes"])]
    if row.get("applies_to"):
        rules["applies_to"] = re.findall(r"[^\s,;]+", row["applies_to"].lower())
    return {**rules, **_effect(row["effect"].lower(), row["value"], label)} if "effect" in row else rules


def _effect(effect: str, value: str, label: str) -> dict[str, Any]:
    if effect not in EFFECTS:
        raise PluginError(tr("{}: the effect must be one of {}.", label, ", ".join(EFFECTS)))
    if (effect == "barrier") == bool(value):
        raise PluginError(tr("{}: a barrier takes no value, and a factor or a crossing needs one.", label))
    return {effect: parse_number(value, label) if value else True}


def zone_cells(table: ZoneTable, layer: str, rules: Mapping[str, Any]) -> list[str]:
    """The row for a zone of a case: the inverse of `zone_rules`."""
    effect = next((key for key in EFFECTS if rules.get(key, False) is not False), "")
    row = {
        "layer": layer,
        "effect": effect,
        "value": "" if effect in ("", "barrier") else value_text(rules[effect]),
        "invert": "yes" if rules.get("invert") else "",
        **{key: " ".join(map(str, rules.get(key, ()))) for key in ("classes", "applies_to")},
        **{key: value_text(rules[key]) for key in ("setback_m", "buffer_m") if rules.get(key)},
    }
    return [row.get(column.key, "") for column in table.columns]
