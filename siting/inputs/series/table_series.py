"""A time series from a table: its rows, clock, column, unit and height."""

import numpy as np

from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.place import Place
from siting.inputs.series.columns import column_height_m, value_columns
from siting.inputs.series.components import from_components, is_component
from siting.inputs.series.currency import price_unit
from siting.inputs.series.rows import chosen_rows, disabled_rows
from siting.inputs.series.stamps import Clock, read_clock
from siting.inputs.series.statements import stated_height_m, stated_missing
from siting.inputs.series.timeline import Reading, dated_steps, undated_steps
from siting.inputs.tables.account import Reason, name_left_out
from siting.inputs.tables.reader import read_table
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.value_units import column_unit, title_unit
from siting.inputs.units.conversion import EXAMPLES, OWN_UNITS, SHARE, Measure, Unit
from siting.units import Floats

MISSING_MARKS = (-999, -999.9, -999.99, -9999, -9999.9, -99999, -32768)
"""Numbers that loggers and weather services write for a missing value."""
_MORE_MARKS: dict[Measure, tuple[float, ...]] = {
    "wind_speed": (-99, -99.9, -9, -1, 99.9, 999, 999.9, 9999),
    "wind_direction": (-99, -1, 990, 999, 9999),  # 990 is a variable wind.
}
_COMPONENT_MARKS = (-99, -99.9, 99.9, 999, 999.9, 9999)


def read_table_series(source: Series, quantity: Measure, place: Place) -> Reading:
    """Read one quantity from a table. Each row gives a value, or is named as left out."""
    is_wind = quantity.startswith("wind")
    sheet = chosen_rows(read_table(source), source.where, place, is_wind)
    clock = read_clock(sheet, source)
    columns = value_columns(sheet, source, quantity, clock.columns if clock else [], place)
    if len(columns) == 2:
        east, north = (_values(sheet, column, source, _COMPONENT_MARKS, clock) for column in columns)
        notice(
            "wind_components",
            f"{sheet.name}: took {sheet.listing(columns)} as the eastward and northward wind.",
        )
        raw = from_components(east, north, quantity)
        unit = (
            _components_unit(sheet, columns, source, raw) if quantity == "wind_speed" else OWN_UNITS[quantity]
        )
    elif is_wind and is_component(sheet.headings[columns[0]]):
        raise InputError(
            f'"{sheet.label(columns[0])}" of {sheet.name} is one component of the wind. Give a file with both u and v.'
        )
    else:
        raw = _values(sheet, columns[0], source, _MORE_MARKS.get(quantity, ()), clock)
        unit = _unit(sheet, columns[0], source, quantity, raw)
    return Reading(
        steps=dated_steps(raw, clock, sheet, source) if clock else undated_steps(raw, sheet, source),
        unit=unit,
        dated=clock is not None,
        height_m=_height_m(sheet, columns[0], source) if is_wind else None,
        heading=sheet.headings[columns[0]],
        marks_end=bool(clock and clock.marks_end),
    )


def _values(
    sheet: Sheet, column: int, source: Series, more_marks: tuple[float, ...], clock: Clock | None
) -> Floats:
    """Return a column's values. Rows whose cell is empty, a code or disabled are NaN, and are named."""
    values = sheet.numbers(column)
    label = sheet.label(column)
    given = [] if source.missing_value is None else [source.missing_value]
    marked = np.isin(values, [*MISSING_MARKS, *more_marks, *stated_missing(sheet), *given])
    reasons = disabled_rows(sheet, column, source.where)
    if marked.any():
        words = f'with a code for a missing value in "{label}", such as {values[marked][0]:g}'
        reasons[Reason("missing_value_codes", words)] = marked
    if source.gaps != "zero":
        reasons[Reason("rows_without_value", f'without a value in "{label}"')] = np.isnan(values)
    unnamed = np.isin(np.arange(len(values)), clock.rows) if clock else np.ones(len(values), bool)
    for reason, rows in reasons.items():
        name_left_out(sheet.name, np.array(sheet.lines)[rows & unnamed], reason)
        unnamed &= ~rows
        values[rows] = np.nan
    if np.isnan(values).all():
        raise InputError(f'{sheet.name} has no values in "{label}". Name another column.')
    if (huge := np.abs(values) > 1e15).any():
        raise InputError(f"{sheet.place(int(huge.argmax()), column)} is absurdly large. Correct it.")
    return values


def _unit(sheet: Sheet, column: int, source: Series, quantity: Measure, raw: Floats) -> Unit:
    if quantity == "price":
        return price_unit(sheet, column, source, raw)
    if unit := column_unit(sheet, column, quantity, source.unit):
        return unit
    label = sheet.label(column)
    remedy = "If that is wrong, set unit."
    if quantity == "power" and 0.5 < np.nanmax(raw) <= 1.1 and not source.rated_power_mw:
        notice(
            "unit_assumed",
            f'{sheet.name} states no unit for "{label}". Took it as a share of the rating.',
            remedy,
        )
        return SHARE
    if unit := title_unit(sheet, quantity):
        notice(
            "unit_from_title",
            f'{sheet.name}: took {unit.name} for "{label}" from the lines above it.',
            remedy,
        )
        return unit
    if quantity.startswith("wind"):
        unit = OWN_UNITS[quantity]
        notice("unit_assumed", f'{sheet.name} states no unit for "{label}". Took {unit.name}.', remedy)
        return unit
    raise InputError(
        f'{sheet.name} states no known unit for "{label}", whose largest value is {np.nanmax(raw):,g}.\n'
        f'Name it in the case: unit = "...", such as {EXAMPLES[quantity]}.'
    )


def _components_unit(sheet: Sheet, columns: tuple[int, ...], source: Series, raw: Floats) -> Unit:
    unit = _unit(sheet, columns[0], source, "wind_speed", raw)
    other = column_unit(sheet, columns[1], "wind_speed", source.unit)
    if other and not other.equals(unit):
        raise InputError(f"{sheet.name} gives {sheet.listing(columns)} in different units. Use one unit.")
    return unit


def _height_m(sheet: Sheet, column: int, source: Series) -> float | None:
    stated = column_height_m(sheet, column)
    if not stated and (stated := stated_height_m(sheet)) and not source.height_m:
        notice(
            "height_from_title",
            f"{sheet.name}: took the height of {stated:g} m from the lines above the headings.",
            "If that is wrong, set height_m.",
        )
    if stated and source.height_m and stated != source.height_m:
        notice(
            "height_overruled",
            f"{sheet.name} suggests a height of {stated:g} m, but the case's {source.height_m:g} m holds.",
        )
    return source.height_m or stated
