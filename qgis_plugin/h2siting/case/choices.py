"""A case as the dock's choices. A key that has no field becomes an override, so nothing is lost."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from h2siting.about import TABLES
from h2siting.case.fields import FIELDS, OVERRIDES, Choice, Choices, Field, File, Flag, Number, Raster, Vector
from h2siting.case.schema import ANY_FIELD, BY_TABLE, CUSTOMERS, SWITCHED, Amount, numbered
from h2siting.case.text import value_text
from h2siting.case.zones import MARKS, ZONE_TABLES, zone_cells

_LAYER_KEYS = {
    field.key for field in (*ANY_FIELD.values(), *BY_TABLE[CUSTOMERS]) if isinstance(field, (Vector, Raster))
}
NAMED = "named:"
_COLUMNS = ("name_column", "price_column")
LayerId = Callable[[Mapping[str, Any], str], str]


def choices_of(
    tables: Mapping[str, Any], layer_id: LayerId, mark: Callable[[str, str, Any], None]
) -> dict[str, Any]:
    """Return the state of the dock's form for a case.

    `layer_id(source, field name)` opens a source as a layer. For a zone the name is empty, or `NAMED` and its own.
    `mark(layer id, key, value)` stores a key on that layer.
    """
    left = dict(_flat({name: table for name, table in tables.items() if name != "guesses"}))
    choices: dict[str, Any] = {field.name: {} for field in FIELDS if isinstance(field, (Vector, Raster))}
    choices.update(_take(left, ANY_FIELD.values(), layer_id))
    choices.update({name: True for name in SWITCHED if name in tables})
    for number, customer in enumerate(left.pop(CUSTOMERS, []), 1):
        own = dict(_flat({CUSTOMERS: customer}))
        choices.setdefault(CUSTOMERS, []).append(_take(own, BY_TABLE[CUSTOMERS], layer_id))
        left.update({numbered(key, number): value for key, value in own.items()})
    for table in ZONE_TABLES:
        choices[table.name] = []
        for zone in left.pop(table.key, []):
            layer = layer_id(zone["source"], _title(zone))
            choices[table.name] += zone_cells(table, layer, zone)
            for key in MARKS[table.key]:
                if key in zone:
                    mark(layer, key, zone[key])
    left.pop("format_version", None)
    lines = (f"{key} = {value_text(value)}" for key, value in left.items())
    return {**choices, OVERRIDES: "\n".join(lines)}


def _title(zone: Mapping[str, Any]) -> str:
    """A zone takes its layer's name, by which the engine tells homes."""
    return "" if zone.get("invert") or "name" not in zone else NAMED + str(zone["name"])


def _take(left: dict[str, Any], fields: Iterable[Field], layer_id: LayerId) -> dict[str, Any]:
    """The states of the fields. What they hold is taken out of `left`."""
    choices: dict[str, Any] = {}
    for field in fields:
        key = f"{field.key}.path" if isinstance(field, File) else field.key
        if key in left and isinstance(field, (Vector, Raster)):
            choices[field.name] = _layer_choice(left.pop(key), field, layer_id)
        elif key in left and _takes(field, left[key]):
            value = left.pop(key)
            is_number = isinstance(field, Number) and value != "auto"
            choices[field.name] = value_text(value) if is_number else value
        elif key in left and isinstance(field, Choice) and left[key] == _default(field):
            del left[key]
    return choices


def _default(field: Field) -> Any:
    table, _, key = field.key.partition(".")
    entries = TABLES.get(table, {}).get("fields", ())
    return next((entry["default"] for entry in entries if entry["key"] == key), None)


def _flat(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tables.items():
        if isinstance(value, dict) and prefix + name not in _LAYER_KEYS:
            yield from _flat(value, f"{prefix}{name}.")
        elif isinstance(value, dict):
            yield prefix + name, {key: part for key, part in value.items() if key not in _COLUMNS}
            yield from ((f"{prefix}{name}.{key}", value[key]) for key in _COLUMNS if key in value)
        else:
            yield prefix + name, value


def _takes(field: Field, value: Any) -> bool:
    if isinstance(field, (Number, Flag)) and not isinstance(field, Amount):
        return bool(value == "auto") == isinstance(field, Flag)
    if isinstance(field, Choice):
        return set(value if isinstance(field, Choices) else [value]) <= set(dict(field.options))
    return True


def _layer_choice(source: Mapping[str, Any], field: Field, layer_id: LayerId) -> dict[str, Any]:
    return (
        {"point": [source["lon"], source["lat"]]}
        if "lon" in source
        else {"layer": layer_id(source, field.name)}
    )
