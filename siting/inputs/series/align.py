"""Time series to hourly means, and several of them onto one run of hours."""

import calendar
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.series.reader import TimeSeries
from siting.units import HOURS_PER_YEAR

SEASONAL_TOLERANCE = 0.04
"""The share of the hours that may fall in other months than an even year would put them in."""


@dataclass(frozen=True)
class Hours:
    """The hours for which every series has a value."""

    table: pd.DataFrame
    """A column for each series, without NaN, on a rising UTC index. Hours with a gap are left out."""

    @property
    def year_scale(self) -> float:
        """Multiplies a sum over `table` to give a year of 8,760 hours."""
        return HOURS_PER_YEAR / len(self.table)


def hourly(series: TimeSeries) -> pd.Series:
    """Means over the part of each UTC hour that has data, NaN where none has. Directions average as vectors."""
    if series.quantity != "wind_direction":
        return _hourly_mean(series.values, series.step_h)
    angle = np.radians(series.values)
    east, north = _hourly_mean(np.sin(angle), series.step_h), _hourly_mean(np.cos(angle), series.step_h)
    return np.degrees(np.arctan2(east, north)).round(9) % 360


def _hourly_mean(values: pd.Series, step_h: float) -> pd.Series:
    step_s = round(step_h * 3600)
    # Steps that do not divide an hour are cut into equal pieces that do.
    piece_s = math.gcd(step_s, 3600)
    offsets = np.arange(0, step_s, piece_s).astype("timedelta64[s]")
    starts = values.index.tz_convert(None).to_numpy()[:, None] + offsets
    pieces = pd.Series(values.to_numpy().repeat(len(offsets)), pd.DatetimeIndex(starts.ravel(), tz="UTC"))
    return pieces.resample("h").mean().rename(values.name)


def join(series: Mapping[str, TimeSeries]) -> Hours:
    """Hourly means of all series on the hours of the first, which should be the wind. Keys name the columns.

    Another series is joined on instants if it shares at least half of its own or the first's hours.
    Otherwise it is laid on by month, day and hour, with a notice. Gaps and seasonal bias give notices too.
    """
    (lead_key, lead), *others = series.items()
    table = hourly(lead).dropna().to_frame(lead_key)
    own_hours = len(table)
    for key, other in others:
        table[key] = _laid_on(table.index, lead, other)
    table = table.dropna()
    names = " and ".join(dict.fromkeys(one.name for one in series.values()))
    if table.empty:
        raise InputError(f"{names} have no hour of the year in common. Give series for the same months.")
    if len(table) < own_hours:
        notice(
            "align",
            f"{own_hours - len(table):,} hours of {lead.name} were left out, as another series lacks them.",
        )
    coverage = len(table) / ((table.index[-1] - table.index[0]) / pd.Timedelta(hours=1) + 1)
    if len(table) != HOURS_PER_YEAR or coverage < 1:
        notice(
            "align",
            f"{names}: {len(table):,} hours have data, {100 * coverage:.1f} % of the period. "
            "Results are scaled to a year of 8,760 hours.",
        )
    _warn_of_seasons(table.index, names)
    return Hours(table)


def _laid_on(index: pd.DatetimeIndex, lead: TimeSeries, other: TimeSeries) -> np.ndarray:
    values = hourly(other).dropna()
    dated = lead.dated and other.dated
    if dated and index.isin(values.index).sum() >= min(len(index), len(values)) / 2:
        return np.asarray(values.reindex(index))
    if other.name != lead.name:
        why = "are from different years" if dated else "do not both have time stamps"
        notice(
            "align",
            f"{lead.name} and {other.name} {why}, and were aligned by calendar. "
            "Any correlation between them, such as low prices in strong wind, "
            f"{'is lost' if dated else 'holds only if they are from the same year'}.",
        )
    # Of several years the fullest is used, not their mean, which would flatten the peaks.
    fullness = values.groupby(values.index.year).transform("size").to_numpy()
    values = values.iloc[np.argsort(-fullness, kind="stable")]
    by_hour = values.groupby(_hour_of_year(values.index)).first()
    wanted = _hour_of_year(index)
    leap_day = (wanted // 100 == 229) & ~np.isin(wanted, by_hour.index)
    return np.asarray(by_hour.reindex(wanted - 100 * leap_day))


def _hour_of_year(index: pd.DatetimeIndex) -> np.ndarray:
    """Month, day and hour as the digits MMDDHH."""
    return np.asarray(index.month * 10_000 + index.day * 100 + index.hour)


def _warn_of_seasons(index: pd.DatetimeIndex, names: str) -> None:
    even = np.array([calendar.monthrange(2001, month)[1] for month in range(1, 13)]) / 365
    shares = np.bincount(index.month, minlength=13)[1:] / len(index)
    if np.abs(shares - even).sum() / 2 > SEASONAL_TOLERANCE:
        thin = ", ".join(calendar.month_abbr[int(month) + 1] for month in np.flatnonzero(shares < 0.9 * even))
        notice(
            "align",
            f"{names}: the data does not cover the seasons evenly{f' (too little of {thin})' * bool(thin)}. "
            "Yearly figures may have a seasonal bias; whole years avoid it.",
        )
