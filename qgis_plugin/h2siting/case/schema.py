"""A field for each key of the engine's schema that `fields.py` does not declare. Each is named by its key."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from h2siting.about import MODES, TABLES
from h2siting.case.fields import ANY_SHAPE, FIELD, Choice, Choices, Field, File, Number, Text, Vector
from h2siting.language import fmt, tr

CUSTOMERS = "customers"
PIN = "site.position"
SWITCHED = tuple(name for name, table in TABLES.items() if table["optional"])
"""The tables that a case may lack."""
_DECLARED = {field.key for field in FIELD.values()}
_SHAPES = {PIN: ("point",), "site.parcels": ("polygon",)}
_UNITS = {"share": tr("0 to 1"), "years": tr("years"), "months": tr("months")}
_UNITS["€/(kWh/h) a year"] = "€/(kWh/h)/a"


@dataclass(frozen=True)
class Amount(Number):
    auto: bool = False
    """Whether it takes the word auto."""


@dataclass(frozen=True)
class Switch(Field):
    default: bool = False


class Column(Text):
    """The heading of an attribute of the layer that it belongs to."""


def _fields(prefix: str, entry: Mapping[str, Any], is_part: bool = False) -> Iterator[Field]:
    key = f"{prefix}.{entry['key']}"
    if key in _DECLARED and entry["kind"] != "layer":
        return
    is_a_list = entry["many"] and entry["kind"] != "choice"
    if is_a_list or entry["kind"] == "other":  # these stay overrides
        return
    if key not in _DECLARED:
        yield _field(key, entry, is_part)
    for part in entry["parts"]:
        yield from _fields(key, part, True)


def _field(key: str, entry: Mapping[str, Any], is_part: bool) -> Field:
    kind, default = entry["kind"], entry["default"]
    about = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", entry["help"]).replace("`", "")
    if entry["low"] is not None:
        about += fmt(" ({:,.10g} … {:,.10g})", entry["low"], entry["high"])
    unit = _UNITS.get(entry["unit"], entry["unit"])
    common = key, key, entry["label"], unit, about, entry["required"], entry["rare"] and not is_part
    if kind in ("number", "whole"):
        open_text = tr("a number, or auto") * entry["auto"] if default is None else fmt("{}", default)
        return Amount(*common, placeholder=open_text, auto=entry["auto"])
    if kind == "layer":
        shapes = _SHAPES.get(key, ANY_SHAPE)
        return Vector(*common, shapes=shapes, clickable=not entry["parts"], attributes=bool(entry["parts"]))
    if kind == "flag":
        if default is None:
            return Choice(*common, options=(("", "Automatic"), ("true", "Yes"), ("false", "No")))
        return Switch(*common, default=default)
    if kind == "choice":
        if entry["many"]:
            return Choices(*common, options=MODES)
        others = ((word, _label(word)) for word in entry["choices"] if word != default)
        return Choice(*common, options=(("", _label(default or "")), *others))
    if kind in ("series", "file"):
        return File(*common)
    if key.endswith("_column"):
        return Column(*common)
    return Text(*common, placeholder=tr("YYYY-MM-DD") * (kind == "date") or tr("from the file") * is_part)


def _label(word: str) -> str:
    return {"lcoh": "Lowest LCoH", "npv": "Highest NPV"}.get(word, word.replace("_", " ").capitalize())


BY_TABLE = {
    name: tuple(field for entry in table["fields"] for field in _fields(name, entry))
    for name, table in TABLES.items()
    if name == CUSTOMERS or not table["repeated"]
}
SCHEMA_FIELDS = tuple(field for name, fields in BY_TABLE.items() if name != CUSTOMERS for field in fields)
ANY_FIELD = {**FIELD, **{field.name: field for field in SCHEMA_FIELDS}}
_BY_KEY = {field.key: field for field in (*ANY_FIELD.values(), *BY_TABLE[CUSTOMERS])}


def owner_of(field: Field) -> Field | None:
    """The layer or file of which this field is a key."""
    if field.key == "prospects.demand_column":
        return _BY_KEY["prospects.source"]
    return _BY_KEY.get(re.sub(r"\[\d+\]", "", field.key).rpartition(".")[0])


def numbered(name: str, number: int) -> str:
    """customers[2].at for customers.at."""
    return name.replace(CUSTOMERS, f"{CUSTOMERS}[{number}]", 1)


def customer_fields(count: int) -> list[Field]:
    return [
        replace(field, name=numbered(field.name, number), key=numbered(field.key, number))
        for number in range(1, count + 1)
        for field in BY_TABLE[CUSTOMERS]
    ]
