"""A case whose data is still in QGIS, and writing it to a folder."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from h2siting.case.fields import CURVES, FIELD, FIELDS, OVERRIDES, needed_text
from h2siting.case.parameters import site_parameters
from h2siting.case.reader import Reader
from h2siting.case.sources import DataFile, Features
from h2siting.case.text import parse_overrides, put, toml_text
from h2siting.case.zones import ZONE_TABLES
from h2siting.errors import PluginError

_DATA = "<data>"  # holds a table's source until it has a path


def draft_case(values: Mapping[str, Any], context: Any) -> dict[str, Any]:
    """The tables of the case, with a source in place of each path. Call it on the main thread."""
    reader = Reader(site_parameters(), values, context)
    tables: dict[str, Any] = {}
    given = {field.name: reader.value(field) for field in FIELDS}
    if given["POWER_MW"] is not None and given["AUTO_SIZE"]:
        raise PluginError(f'{FIELD["POWER_MW"].label}: give either a size or "{FIELD["AUTO_SIZE"].label}".')
    for field in FIELDS:
        if given[field.name] is not None:
            put(tables, field.key, _as_table(given[field.name]))
    for table in ZONE_TABLES:
        tables[table.key] = [{**zone, "source": _as_table(zone["source"])} for zone in reader.zones(table)]
    for key, value in parse_overrides(reader.text(OVERRIDES)):
        put(tables, key, value)
    missing = list(_missing(tables))
    if missing:
        raise PluginError(needed_text(missing))
    return tables


def _missing(tables: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    def has(*names: str) -> bool:
        keys = (FIELD[name].key.split(".") for name in names)
        return any(key in tables.get(table, {}) for table, key in keys)

    groups: list[tuple[str, ...]] = [(field.name,) for field in FIELDS if field.required]
    if not has("CAPACITY_FACTOR"):
        groups += [("RATED_POWER_MW",), ("WEIBULL_SCALE_M_S", "CLIMATE", "WIND_SPEED", "WIND_POWER")]
        groups += [] if has("WIND_POWER") else [CURVES]
    return (names for names in (*groups, ("POWER_MW", "AUTO_SIZE")) if not has(*names))


def write_case(tables: Mapping[str, Any], folder: Path, feedback: Any) -> Path:
    """Write the case and a copy of all its data into an empty folder. `guesses` is a list of keys."""

    def saved(node: Any) -> Any:
        if isinstance(node, list):
            return [saved(item) for item in node]
        if not isinstance(node, dict):
            return node
        keys = node[_DATA].save(folder, feedback) if _DATA in node else {}
        return {**keys, **{name: saved(value) for name, value in node.items() if name != _DATA}}

    path, written = folder / "case.toml", saved(dict(tables))
    parts = (key.split(".") for key in written.pop("guesses", ()))
    guesses = {
        f'"{table}.{key}"': written[table][key] for table, key in parts if key in written.get(table, {})
    }
    if guesses:
        written["guesses"] = guesses
    path.write_bytes(toml_text(written).encode("utf-8"))
    return path


def _as_table(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_table(item) for item in value]
    return {_DATA: value} if isinstance(value, (Features, DataFile)) else value
