"""The one reader of time series. `align` brings its results to hours and joins them."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from siting.case.sections.sources import Series
from siting.errors import InputError, about
from siting.feedback import notice, report
from siting.findings.finding import warning
from siting.inputs.place import ANYWHERE, Place
from siting.inputs.series.meters import amounts_between, question_meter
from siting.inputs.series.netcdf import read_netcdf
from siting.inputs.series.netcdf_file import is_netcdf
from siting.inputs.series.oddities import question_spikes, without_stuck_values
from siting.inputs.series.table_series import read_table_series
from siting.inputs.series.time_series import TimeSeries
from siting.inputs.series.timeline import Reading, with_repeats
from siting.inputs.units.conversion import Measure, Unit

_RANGES: dict[Measure, tuple[float, float, str]] = {
    "power": (-5000, 5000, "MW"),
    "wind_speed": (0, 75, "m/s"),
    "wind_direction": (-180, 360.5, "degrees"),
    "price": (-5000, 20_000, "€/MWh"),
    "hydrogen": (0, 1e6, "kg/h"),
}
_AMOUNTS = ("power", "hydrogen")
OVERLOAD = 1.25
"""No plant delivers more than this multiple of its rating."""


def read_series(source: Series, key: str, quantity: Measure, place: Place = ANYWHERE) -> TimeSeries:
    """Read one quantity from a table or a NetCDF file. `key` is the case key, for messages.

    Of several grid points and heights, those nearest to `place` are taken.
    """
    name = source.path.name
    with about(key):
        _check_keys(source, quantity)
        read = read_netcdf if is_netcdf(source.path) else read_table_series
        reading = read(source, quantity, place)
        step_h = reading.step_h
        _check_step(step_h, quantity, name)
        if source.cumulative:
            reading = amounts_between(reading, name, key)
        elif source.cumulative is None and quantity in _AMOUNTS:
            question_meter(reading, name, key)
        _check_period(reading, name)
        _question_sparse_rows(reading, source, key)
        series = TimeSeries(
            values=_converted(reading, source, quantity).rename(quantity),
            step_h=step_h,
            quantity=quantity,
            name=name,
            dated=reading.dated,
            per_unit=reading.unit.is_share,
            height_m=reading.height_m,
            key=key,
            gaps=source.gaps,
            repeat=source.repeat,
        )
        question_spikes(series)
        series = without_stuck_values(series, source.constant_runs)
        if not series.coverage:
            raise InputError(
                f"{name} holds nothing but runs of one value. Check column, or remove constant_runs."
            )
        return _with_zeros(series) if source.gaps == "zero" else series


def _check_keys(source: Series, quantity: Measure) -> None:
    if source.currency_per_eur and quantity != "price":
        raise InputError("currency_per_eur counts only for prices. Remove it.")
    if source.cumulative and quantity not in _AMOUNTS:
        raise InputError("cumulative counts only for energy and hydrogen. Remove it.")
    if source.gaps == "zero" and quantity == "price":
        raise InputError('A missing price is not zero. Set gaps = "fill", or complete the file.')
    if source.path.suffix.lower() in (".lib", ".wrg", ".rsf", ".tif", ".tiff"):
        raise InputError(
            f"{source.path.name} is a wind climate or a map, with no times in it. Give it as wind.climate."
        )


def _converted(reading: Reading, source: Series, quantity: Measure) -> pd.Series:
    """Return the values in our unit, after checking their range."""
    name = source.path.name
    unit = reading.unit
    values = reading.steps["value"] * unit.factor / (reading.steps["step_h"] if unit.per_step else 1)
    _check_range(values, quantity, unit, name)
    if quantity == "price" and source.omitted_repeats is None:
        _mention_omitted_repeats(reading.steps, unit, name)
    if quantity == "power":
        return _checked_power(values, unit, 1 if unit.is_share else source.rated_power_mw, name)
    return values % 360 if quantity == "wind_direction" else values


def _with_zeros(series: TimeSeries) -> TimeSeries:
    if series.quantity == "wind_direction":  # A calm has no direction.
        return series
    if count := int(series.values.isna().sum()):
        notice(
            "gaps_as_zero", f"{series.name}: {count:,} steps without a value count as zero, as the case says."
        )
    return replace(series, values=series.values.fillna(0))


def _mention_omitted_repeats(steps: pd.DataFrame, unit: Unit, name: str) -> None:
    """Say so if rows are absent and no price follows itself, as when only the changes are written."""
    values = steps["value"]
    filled = with_repeats(steps)["value"]
    if filled.count() > values.count() and (values.diff() == 0).sum() <= steps.index.normalize().nunique():
        notice(
            "repeats_may_be_omitted",
            f"{name} has no row for {filled.count() - values.count():,} steps, which count as missing.",
            "If it leaves out prices while they repeat, as ENTSO-E does, set omitted_repeats = true: the mean is "
            f"then {filled.mean() * unit.factor:.2f} €/MWh, not {values.mean() * unit.factor:.2f}.",
        )


def _check_step(step_h: float, quantity: Measure, name: str) -> None:
    longest_h = 24 if quantity in ("price", "hydrogen") else 6
    if step_h > longest_h:
        remedy = "Give hourly values or finer. If they are, check time_column and day_first."
        if quantity == "hydrogen":
            remedy = (
                "Give daily values or finer. If they are, check time_column and day_first. "
                'If days without a row have no demand, set gaps = "zero" and step_minutes = 1440.'
            )
        raise InputError(
            f"{name} has a time step of {step_h:,g} hours, which hides the calms and peaks that matter.\n{remedy}"
        )
    if step_h > 1:
        notice(
            "long_time_step", f"{name} has a time step of {step_h:g} hours. Each value holds for all of them."
        )


def _question_sparse_rows(reading: Reading, source: Series, key: str) -> None:
    """Warn if rows in kg/h lie hours apart, and the case says that gaps are zero. Each may be just one hour."""
    if (
        source.gaps == "zero"
        and not source.step_minutes
        and reading.step_h > 1
        and reading.unit.name.endswith("/h")
    ):
        statement = (
            f"{source.path.name} has a row every {reading.step_h:g} hours. "
            "Each value was taken for all of them, so the hours between the rows are not zero."
        )
        remedy = f"If a row is one hour, set step_minutes = 60. If not, set step_minutes = {60 * reading.step_h:g}."
        report([warning("sparse_rows_held", statement, remedy, [key])])


def _check_period(reading: Reading, name: str) -> None:
    """Refuse "daily demand (kg)" in hourly rows, which may be the amount of each row or a rate."""
    unit = reading.unit
    step_h = reading.step_h
    if unit.key_period_h and not np.allclose(reading.steps["step_h"].dropna(), unit.key_period_h):
        raise InputError(
            f"unit is for {unit.key_period_h:g} h, but {name} gives its values in {unit.name} for each row of "
            f"{reading.steps['step_h'].max():g} h.\nRemove unit, or correct the file's heading."
        )
    if unit.period_h and not math.isclose(unit.period_h, step_h):
        raise InputError(
            f"{name} has a row for every {step_h:g} h, but its heading speaks of {unit.period_h:g} h.\n"
            f'Say what a value is: unit = "{unit.name}" for the amount in its row, or a rate such as '
            f'unit = "{unit.name}/{unit.period_h:g} h".'
        )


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
        notice(
            "negative_power",
            f"{name}: {negative:,} negative values, such as a turbine's own use in a calm, count as zero.",
        )
    return values.clip(lower=0)
