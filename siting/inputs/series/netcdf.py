"""Wind from NetCDF, such as ERA5's components and NEWA's speeds, at the point and height nearest to the farm."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from siting import limits
from siting.case.sections.sources import Series
from siting.errors import InputError, suggestion
from siting.feedback import notice
from siting.inputs.place import Place
from siting.inputs.series.columns import height_in
from siting.inputs.series.components import component_pairs, from_components, is_component
from siting.inputs.series.netcdf_file import check_count, netcdf_files, open_netcdf
from siting.inputs.series.netcdf_place import grid_point
from siting.inputs.series.netcdf_times import instants_of, time_axis
from siting.inputs.series.timeline import Reading, StampedRows, even_steps
from siting.inputs.tables.headings import fold
from siting.inputs.units.conversion import OWN_UNITS, Measure, Statement, Unit, settled_unit, statement_in
from siting.units import Floats

_VARIABLES = {
    "wind_speed": r"(ws|si|wind ?speed|wspd) ?\d*m?",
    "wind_direction": r"(wd|wind ?(from )?direction|wdir) ?\d*m?",
}
_HEIGHTS = ("height", "heightaboveground")
_TABLE_KEYS = ("where", "sheet", "time_column")
_UNWRITTEN = 1e15
"""Below NetCDF's default fill value, which files do not declare."""


@dataclass(frozen=True)
class _Level:
    """The wind at one height: one variable, or u and v."""

    variables: tuple[str, ...]
    height_m: float | None
    index: dict[str, int] = field(default_factory=dict)


def read_netcdf(source: Series, quantity: Measure, place: Place) -> Reading:
    """Read the wind speed or direction from a NetCDF file, or from a zip of them."""
    name = source.path.name
    if quantity not in _VARIABLES:
        raise InputError(
            f"{name} is NetCDF, from which only wind speed and direction are read. Save the series as CSV."
        )
    if key := next((key for key in _TABLE_KEYS if getattr(source, key)), None):
        raise InputError(f"{key} does not apply to the NetCDF file {name}. Remove it.")
    pieces, held = [], list[str]()
    with netcdf_files(source.path) as paths:
        for path in paths:
            with open_netcdf(path, name) as dataset:
                held += map(str, dataset.data_vars)
                if levels := _levels(dataset, source.column, quantity):
                    level = _chosen(levels, source, place)
                    pieces.append((_series(dataset, level, source, quantity, place), level.height_m))
                    steps_read = sum(len(piece) for piece, _ in pieces)
                    check_count(steps_read, limits.MAX_TIME_STEPS, "time steps", name)
    if not pieces:
        is_mistyped = source.column and source.column not in held
        hint = suggestion(source.column or "", held) if is_mistyped else f"It has: {', '.join(held[:30])}."
        raise InputError(
            f"{name} has no {quantity.replace('_', ' ')} in time, nor both u and v. {hint}\n"
            'Get both components, such as u100 and v100, or name the variable: column = "..."'
        )
    if len({height_m for _, height_m in pieces}) > 1:
        raise InputError(f"The files in {name} have the wind at different heights. Choose one with height_m.")
    values = pd.concat([piece for piece, _ in pieces])
    rows = StampedRows(values.index.to_numpy("datetime64[s]").astype(np.int64), values.to_numpy())
    steps = even_steps(
        rows, source.stamps == "end", source, lambda: "Give a file with one value for each time."
    )
    return Reading(steps, OWN_UNITS[quantity], True, source.height_m or pieces[0][1])


def _levels(dataset: Any, column: str | None, quantity: Measure) -> list[_Level]:
    names = [str(name) for name, variable in dataset.data_vars.items() if _is_series(dataset, variable)]
    pairs: list[tuple[str, ...]] = [
        (names[u], names[v]) for u, v in component_pairs(names, range(len(names)))
    ]
    options: list[tuple[str, ...]]
    if column:
        named: list[tuple[str, ...]] = [
            (name,) for name in names if fold(name) == fold(column) and not _is_component(dataset[name])
        ]
        options = [pair for pair in pairs if fold(column) in map(fold, pair)] or named
    else:
        options = [(name,) for name in names if re.fullmatch(_VARIABLES[quantity], fold(name))]
        options += [pair for pair in pairs if not re.search(r"\dn$", pair[0])]  # u10n is ERA5's neutral wind.
    return [level for option in options for level in _heights(dataset[option[0]], option)]


def _is_series(dataset: Any, variable: Any) -> bool:
    return variable.dtype.kind in "iuf" and time_axis(dataset, variable) is not None


def _is_component(variable: Any) -> bool:
    described = " ".join(str(variable.attrs.get(key, "")) for key in ("long_name", "standard_name"))
    return is_component(described) or bool(re.fullmatch(r"[uv]\d+n?", str(variable.name)))


def _heights(variable: Any, option: tuple[str, ...]) -> list[_Level]:
    axis = _coordinate(variable.coords, _HEIGHTS)
    if axis is not None and axis.ndim == 1:
        return [
            _Level(option, float(z), {axis.dims[0]: i}) for i, z in enumerate(axis.values[:1000]) if z > 0
        ]
    # WS10 inherits the scalar height of the WS beside it, so its name comes first.
    stated = height_in(option[0]) or (float(axis) if axis is not None and axis.ndim == 0 else None)
    return [_Level(option, stated or None)]


def _chosen(levels: list[_Level], source: Series, place: Place) -> _Level:
    name, heights = source.path.name, sorted({level.height_m for level in levels if level.height_m})
    if heights:
        wanted = source.height_m or place.nearest_height_m(heights)
        if wanted not in heights:
            raise InputError(
                f"height_m = {wanted:g}, but {name} has the wind at {', '.join(f'{z:g}' for z in heights)} m.\n"
                "Choose one of them, or remove height_m. The hub's height is wind.hub_height_m."
            )
        levels = [level for level in levels if level.height_m == wanted]
    levels = [level for level in levels if len(level.variables) == 1] or levels
    if len(levels) > 1:
        names = ", ".join(level.variables[0] for level in levels)
        raise InputError(
            f'{name} has the wind in several variables: {names}.\nName one in the case: column = "..."'
        )
    height = f" at {levels[0].height_m:g} m" if levels[0].height_m else ""
    notice("variable_chosen", f"{name}: took {' and '.join(levels[0].variables)} as the wind{height}.")
    return levels[0]


def _coordinate(variables: Any, names: tuple[str, ...]) -> Any:
    return next((variables[name] for name in variables if str(name).lower() in names), None)


def _series(dataset: Any, level: _Level, source: Series, quantity: Measure, place: Place) -> pd.Series:
    """Return the wind in m/s or degrees, on instants in UTC."""
    name = source.path.name
    point = grid_point(dataset, place, name) | level.index
    times = time_axis(dataset, dataset[level.variables[0]])
    measure: Measure = "wind_speed" if len(level.variables) == 2 else quantity
    given = source.unit if measure == quantity else None
    parts = [
        _values(dataset[variable].isel(point, missing_dims="ignore"), times.dims[0], source)
        * _unit(dataset[variable], measure, given, name).factor
        for variable in level.variables
    ]
    values = from_components(parts[0], parts[1], quantity) if len(parts) == 2 else parts[0]
    if np.isnan(values).all():
        raise InputError(
            f"{name} has no values at the grid point nearest to the farm. Get data for the site."
        )
    series = pd.Series(values, pd.DatetimeIndex(instants_of(times, ~np.isnan(values), source)))
    if count := int(series.index.isna().sum()):
        notice("rows_without_time", f"{name}: left out {count:,} steps without a time.")
    return series[series.index.notna()]


def _values(variable: Any, time: str, source: Series) -> Floats:
    name = source.path.name
    if any(re.search("pressure|isobaric|^(model.)?level$", str(axis)) for axis in variable.coords):
        raise InputError(
            f"{name} has the wind on pressure or model levels. Get it at a height, such as u100 and v100."
        )
    for dimension, size in variable.sizes.items():
        if dimension != time and size > (2 if dimension == "expver" else 1):
            raise InputError(
                f'{name} has {size:,} values of "{dimension}" for each time and place. Save one of them.'
            )
    check_count(variable.sizes[time], limits.MAX_TIME_STEPS, "time steps", name)
    table = variable.transpose(time, ...).values.astype(float).reshape(variable.sizes[time], -1)
    table[~(np.abs(table) < _UNWRITTEN) | (table == source.missing_value)] = np.nan
    # Old files keep ERA5 and its preliminary months in two versions, of which each hour has one.
    return np.asarray(np.where(np.isnan(table[:, 0]), table[:, -1], table[:, 0]))


def _unit(variable: Any, measure: Measure, given: str | None, name: str) -> Unit:
    written = str(variable.attrs.get("units", "")).strip()
    stated = statement_in(written, measure, is_bracketed=True)
    if written and not stated:
        stated = Statement(is_unclear=True)
    if unit := settled_unit(stated, given, measure, f"{variable.name} ({written})", name):
        return unit
    unit = OWN_UNITS[measure]
    notice(
        "unit_assumed",
        f"{name} states no unit for {variable.name}. Took {unit.name}.",
        "If that is wrong, set unit.",
    )
    return unit
