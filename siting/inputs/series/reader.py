"""The one reader of time series. `align` brings its results to hours and joins them."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from siting.case.sources import Series
from siting.errors import InputError, about
from siting.feedback import notice
from siting.inputs.series.columns import height_in, value_column
from siting.inputs.series.stamps import read_clock
from siting.inputs.series.timeline import dated_steps, undated_steps
from siting.inputs.tables.reader import Sheet, fold, read_table
from siting.inputs.tables.value_units import UNITS, Measure, Unit, column_unit, unit_names
from siting.units import Floats

MISSING_MARKS = (-999, -999.9, -999.99, -9999, -9999.9, -99999, -32768)
"""Numbers that loggers and weather services write for a missing value."""
_MORE_MARKS: dict[Measure, tuple[float, ...]] = {
    "wind_speed": (-99, -99.9, -9, -1, 99.9, 999, 999.9, 9999),
    "wind_direction": (-99, -1, 990, 999, 9999),  # 990 is a variable wind.
}
_RANGES: dict[Measure, tuple[float, float, str]] = {
    "power": (-5000, 5000, "MW"),
    "wind_speed": (0, 75, "m/s"),
    "wind_direction": (-180, 360.5, "degrees"),
    "price": (-5000, 20_000, "€/MWh"),
    "hydrogen": (0, 1e6, "kg/h"),
}
_OTHER_CURRENCY = (
    r"[$£]|(?<![a-z])(usd|gbp|dkk|sek|nok|pln|chf|czk|huf|ron|bgn|aud|cad|øre|öre|kr)\b|(dkk|sek|nok)\b"
)
OVERLOAD = 1.25
"""No plant delivers more than this multiple of its rating."""


@dataclass(frozen=True)
class TimeSeries:
    """One quantity at the file's own time step."""

    values: pd.Series
    """On an even UTC DatetimeIndex of interval starts; NaN where missing. In MW (never negative), m/s,
    degrees from 0 to 360, €/MWh or kg/h."""
    step_h: float
    quantity: Measure
    name: str
    """The file's, for messages."""
    dated: bool = True
    """False if the file has no stamps. The index then starts on 1 January of a stand-in year."""
    per_unit: bool = False
    """True if power is a share of the rating, and not MW. `Series.rated_power_mw` is only checked here:
    scaling to another plant is the caller's step."""
    height_m: float | None = None
    """Of a wind measurement, from the case or the heading."""

    @property
    def coverage(self) -> float:
        """The share of the steps from first to last that have a value."""
        return float(self.values.notna().mean())


def read_series(source: Series, key: str, quantity: Measure) -> TimeSeries:
    """Read one column of a CSV or XLSX file. `key` is the case key, for messages."""
    with about(key):
        sheet = read_table(source)
        clock = read_clock(sheet, source)
        column = value_column(sheet, source, quantity, clock.columns if clock else [])
        raw = _without_marks(sheet, column, quantity)
        unit = _unit(sheet, column, source, quantity, raw)
        steps = (
            dated_steps(raw, clock, sheet, source)
            if clock
            else undated_steps(raw, sheet, source.step_minutes)
        )
        step_h = (
            (steps.index[1] - steps.index[0]).total_seconds() / 3600
            if len(steps) > 1
            else steps["step_h"].iloc[0]
        )
        _check_step(step_h, quantity, sheet.name)
        values = steps["value"] * unit.factor / (steps["step_h"] if unit.per_step else 1)
        per_unit = unit.name in ("pu", "%")
        _check_range(values, quantity, unit, sheet.name)
        if quantity == "power":
            values = _checked_power(values, unit, 1 if per_unit else source.rated_power_mw, sheet.name)
        return TimeSeries(
            values=(values % 360 if quantity == "wind_direction" else values).rename(quantity),
            step_h=float(step_h),
            quantity=quantity,
            name=sheet.name,
            dated=clock is not None,
            per_unit=per_unit,
            height_m=_height_m(sheet, column, source) if quantity.startswith("wind") else None,
        )


def _without_marks(sheet: Sheet, column: int, quantity: Measure) -> Floats:
    values = sheet.numbers(column)
    marked = np.isin(values, MISSING_MARKS + _MORE_MARKS.get(quantity, ()))
    if marked.any():
        notice(f"{sheet.name}: took {marked.sum():,} values such as {values[marked][0]:g} as missing.")
    values[marked] = np.nan
    if np.isnan(values).all():
        raise InputError(f'{sheet.name} has no values in "{sheet.label(column)}". Name another column.')
    if (huge := np.abs(values) > 1e15).any():
        raise InputError(f"{sheet.place(int(huge.argmax()), column)} is absurdly large. Correct it.")
    return values


def _unit(sheet: Sheet, column: int, source: Series, quantity: Measure, raw: Floats) -> Unit:
    label = sheet.label(column)
    if quantity == "price":
        currencies = sheet.matching("currency|währung", range(len(sheet.headings)))
        text = " ".join(
            [label, str(sheet.columns[column][0]), *(str(sheet.columns[c][0]) for c in currencies)]
        )
        if other := re.search(_OTHER_CURRENCY, fold(text)):
            raise InputError(
                f'{sheet.name} gives "{label}" in {other[0].upper()}. Convert the prices to euros.'
            )
    if unit := column_unit(sheet, column, quantity, source.unit):
        return unit
    unknown_unit = re.search(r"[(\[][^)\]]*(/|w\b)", fold(label))
    if quantity.startswith("wind") and not unknown_unit:
        unit = UNITS[quantity][0]
        notice(f'{sheet.name} states no unit for "{label}". Took {unit.name}. If not, set unit.')
        return unit
    if quantity == "power" and 0.5 < np.nanmax(raw) <= 1.1 and not (source.rated_power_mw or unknown_unit):
        notice(
            f'{sheet.name} states no unit for "{label}". Took it as a share of the rating. If not, set unit.'
        )
        return next(unit for unit in UNITS["power"] if unit.name == "pu")
    raise InputError(
        f'{sheet.name} states no known unit for "{label}", whose largest value is {np.nanmax(raw):,g}.\n'
        f'Name it in the case: unit = "..." with one of {unit_names(quantity)}.'
    )


def _check_step(step_h: float, quantity: Measure, name: str) -> None:
    longest_h = 24 if quantity in ("price", "hydrogen") else 6
    if step_h > longest_h:
        raise InputError(
            f"{name} has a time step of {step_h:,g} hours, which hides the calms and peaks that matter.\n"
            "Give hourly values or finer. If they are, check time_column and day_first."
        )
    if step_h > 1:
        notice(f"{name} has a time step of {step_h:g} hours. Each value holds for all of them.")


def _check_range(values: pd.Series, quantity: Measure, unit: Unit, name: str) -> None:
    low, high, ours = _RANGES[quantity]
    if not values.notna().any():
        raise InputError(
            f"{name} has no row with both a time stamp and a value. Check column and time_column."
        )
    if len(outside := values[(values < low) | (values > high)]):
        likely = " Is it kW given as MW, or W as kW?" if quantity == "power" else ""
        raise InputError(
            f"{name}, read in {unit.name}, has {outside.iloc[0]:,g} {ours} at "
            f"{outside.index[0]:%Y-%m-%d %H:%M} UTC, outside {low:,g} to {high:,g}.{likely}\n"
            "Check column and unit, or empty that cell."
        )
    mean, long = values.mean(), values.count() >= 500
    if quantity == "wind_speed" and long and mean > 16:
        raise InputError(f'{name} has a mean wind of {mean:.1f} m/s. Is it in km/h? Then set unit = "km/h".')
    if quantity == "price" and long and (values.abs().max() < 3 or mean > 2000):
        raise InputError(
            f"{name} has a mean price of {mean:,g} €/MWh. Are €/kWh and €/MWh confused? Set unit."
        )
    if quantity == "wind_direction" and long and values.max() < 6.3:
        raise InputError(f'{name} has no direction above 6.3°. If it is in radians, set unit = "rad".')


def _checked_power(values: pd.Series, unit: Unit, rating: float | None, name: str) -> pd.Series:
    peak = values.max()
    if rating and peak > OVERLOAD * rating:
        likely = "Is it kW given as MW, or W as kW? " if peak > 200 * rating else ""
        raise InputError(
            f"{name}, read in {unit.name}, peaks at {peak / rating:,.3g} times its rating.\n"
            f"{likely}Check unit and rated_power_mw."
        )
    if rating and 0 < peak < 0.005 * rating:
        raise InputError(
            f"{name}, read in {unit.name}, never reaches 1 % of its rating.\n"
            "Is it MW given as kW? Check unit and rated_power_mw."
        )
    if values.mean() < 0:
        raise InputError(f"{name} is mostly negative. Give the power that is generated as positive values.")
    if negative := int((values < 0).sum()):
        notice(f"{name}: {negative:,} negative values, such as a turbine's own use in a calm, count as zero.")
    return values.clip(lower=0)


def _height_m(sheet: Sheet, column: int, source: Series) -> float | None:
    stated = height_in(sheet.headings[column])
    if stated and source.height_m and stated != source.height_m:
        notice(f"{sheet.name} suggests a height of {stated:g} m, but height_m = {source.height_m:g} holds.")
    return source.height_m or stated
