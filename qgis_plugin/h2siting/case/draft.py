"""A case whose data is still in QGIS, and writing it to a folder."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from h2siting.case.fields import CURVES, FIELD, FIELDS, OVERRIDES, needed_text
from h2siting.case.parameters import field_parameters, site_parameters
from h2siting.case.reader import Reader
from h2siting.case.schema import CUSTOMERS, SCHEMA_FIELDS, SWITCHED, customer_fields
from h2siting.case.sources import DataFile, Features
from h2siting.case.text import parse_overrides, put, toml_text
from h2siting.case.zones import ZONE_TABLES
from h2siting.errors import PluginError
from h2siting.language import tr

_DATA = "<data>"  # holds a table's source until it has a path


def draft_case(values: Mapping[str, Any], context: Any) -> dict[str, Any]:
    """The tables of the case, with a source in place of each path. Call it on the main thread.

    The dock also gives the schema's fields, the number of customers, and True for each table that is switched on.
    """
    count = values.get(CUSTOMERS, 0)
    more = [*SCHEMA_FIELDS, *customer_fields(count)]
    more = [field for field in more if values.get(field.name) is not None or f"{field.name}_POINT" in values]
    definitions = [*site_parameters(), *(one for field in more for one in field_parameters(field))]
    reader = Reader(definitions, values, context)
    tables: dict[str, Any] = {name: {} for name in SWITCHED if values.get(name)}
    if count:
        tables[CUSTOMERS] = [{} for _ in range(count)]
    given = {field.name: reader.value(field) for field in (*FIELDS, *more)}
    if given["POWER_MW"] is not None and given["AUTO_SIZE"]:
        size, auto = FIELD["POWER_MW"].label, FIELD["AUTO_SIZE"].label
        raise PluginError(tr('{}: give either a size or "{}".', size, auto))
    for field in (*FIELDS, *more):
        if given[field.name] is not None:
            put(tables, field.key, _as_table(given[field.name]))
    for table in ZONE_TABLES:
        tables[table.key] = [{**zone, "source": _as_table(zone["source"])} for zone in reader.zones(table)]
    for key, value in parse_overrides(reader.text(OVERRIDES)):
        put(tables, key, value)
    for table in ZONE_TABLES:  # An override goes before what the layer carries.
        for zone in tables[table.key]:
            zone.update({key: value for key, value in zone.pop("marks").items() if key not in zone})
    for layer in tables.get("site", {}).values():
        if isinstance(layer, dict) and "price_column" in layer and isinstance(layer.get(_DATA), Features):
            layer[_DATA] = replace(layer[_DATA], attributes=True)
    missing = list(_missing(tables))
    if missing:
        raise PluginError(needed_text(missing))
    return tables


def _missing(tables: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    def has(*names: str) -> bool:
        keys = (FIELD[name].key.split(".") for name in names)
        return any(key in tables.get(table, {}) for table, key in keys)

    groups: list[tuple[str, ...]] = [(field.name,) for field in FIELDS if field.required]
    if CUSTOMERS in tables:
        groups.remove(("DEMAND",))
    if not has("CAPACITY_FACTOR"):
        groups += [("RATED_POWER_MW",), ("WEIBULL_SCALE_M_S", "CLIMATE", "WIND_SPEED", "WIND_POWER")]
        groups += [] if has("WIND_POWER") else [CURVES]
    return (names for names in (*groups, ("POWER_MW", "AUTO_SIZE")) if not has(*names))


def sources_in(node: Any) -> Iterator[Features | DataFile]:
    if isinstance(node, (Features, DataFile)):
        yield node
    elif isinstance(node, (dict, list)):
        for item in node.values() if isinstance(node, dict) else node:
            yield from sources_in(item)


def with_sources(node: Any, files: Mapping[Features, DataFile]) -> Any:
    """A copy in which a file stands for each layer."""
    if isinstance(node, list):
        return [with_sources(item, files) for item in node]
    if isinstance(node, dict):
        return {name: with_sources(value, files) for name, value in node.items()}
    return files[node] if isinstance(node, Features) else node


def write_case(tables: Mapping[str, Any], folder: Path, feedback: Any) -> Path:
    """Write the case and a copy of all its data into an empty folder. `guesses` is a list of keys.

    Without `feedback`, the case names its files where they are.
    """

    def saved(node: Any) -> Any:
        if isinstance(node, list):
            return [saved(item) for item in node]
        if not isinstance(node, dict):
            return node
        keys = {}
        if _DATA in node:
            keys = node[_DATA].in_place() if feedback is None else node[_DATA].save(folder, feedback)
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
