"""A case as the dialog's choices. A key that has no field becomes an override, so nothing is lost."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from h2siting.case.fields import FIELDS, OVERRIDES, Choice, Choices, Field, File, Flag, Number, Raster, Vector
from h2siting.case.text import value_text
from h2siting.case.zones import ZONE_TABLES, zone_cells

_LAYER_KEYS = {field.key for field in FIELDS if isinstance(field, (Vector, Raster))}


def choices_of(
    tables: Mapping[str, Any], layer_id: Callable[[Mapping[str, Any], str], str]
) -> dict[str, Any]:
    """`layer_id(source, field name)` opens a source as a layer. The name is empty for a zone."""
    left = dict(_flat({name: table for name, table in tables.items() if name != "guesses"}))
    choices: dict[str, Any] = {}
    for field in FIELDS:
        key = f"{field.key}.path" if isinstance(field, File) else field.key
        if isinstance(field, (Vector, Raster)):
            choices[field.name] = _layer_choice(left.pop(key, None), field, layer_id)
        elif key in left and _takes(field, left[key]):
            choices[field.name] = value_text(left.pop(key)) if isinstance(field, Number) else left.pop(key)
    for table in ZONE_TABLES:
        rows = (zone_cells(table, layer_id(zone["source"], ""), zone) for zone in left.pop(table.key, []))
        choices[table.name] = [cell for row in rows for cell in row]
    left.pop("format_version", None)
    lines = (f"{key} = {value_text(value)}" for key, value in left.items())
    return {**choices, OVERRIDES: "\n".join(lines)}


def _flat(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tables.items():
        if isinstance(value, dict) and prefix + name not in _LAYER_KEYS:
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _takes(field: Field, value: Any) -> bool:
    if isinstance(field, (Number, Flag)):
        return bool(value == "auto") == isinstance(field, Flag)
    if isinstance(field, Choice):
        return set(value if isinstance(field, Choices) else [value]) <= set(dict(field.options))
    return True


def _layer_choice(
    source: Mapping[str, Any] | None, field: Field, layer_id: Callable[[Mapping[str, Any], str], str]
) -> dict[str, Any]:
    if source is None:
        return {}
    return (
        {"point": [source["lon"], source["lat"]]}
        if "lon" in source
        else {"layer": layer_id(source, field.name)}
    )
