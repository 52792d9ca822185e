"""Brings several time series onto the hours of the wind. A gap in one of them never shortens another."""

import calendar
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from siting.errors import InputError
from siting.feedback import notice, report
from siting.findings.finding import warning
from siting.inputs.series.filling import DAY_H, from_like_hours
from siting.inputs.series.gaps import check_shift, refuse_omitted_calms, settle_gaps
from siting.inputs.series.laying import laid_on
from siting.inputs.series.time_series import TimeSeries, hourly
from siting.units import HOURS_PER_YEAR

SEASONAL_TOLERANCE = 0.04
"""The share of the hours that may fall in other months, or at other times of day, than in an even year."""


@dataclass(frozen=True)
class Hours:
    """The hours for which the wind is known, with a value of every series."""

    table: pd.DataFrame
    """A column for each series, without NaN, on a rising UTC index."""

    @property
    def year_scale(self) -> float:
        """Return the factor from a sum over `table` to a year of 8,760 hours."""
        return HOURS_PER_YEAR / len(self.table)


def join(series: Mapping[str, TimeSeries]) -> Hours:
    """Return the hourly means of all series on the hours of the first, which is the wind. Keys name the columns.

    Only the wind's own gaps are left out. Those of another series are filled, or the user is asked what they mean.
    """
    (lead_key, lead), *others = series.items()
    table = _lead_hours(lead).to_frame(lead_key)
    used = table[lead_key].notna().to_numpy()
    for key, other in others:
        values = laid_on(table.index, used, lead, other)
        table[key] = values
        check_shift(lead, other, values[used].mean(), values.mean(), is_from_gaps=True)
        other_h = len(other.values) * other.step_h
        if len(table) < min(other_h, HOURS_PER_YEAR) - DAY_H:
            check_shift(lead, other, values[used].mean(), other.values.mean(), is_from_gaps=False)
    table = table[used]
    coverage = len(table) / ((table.index[-1] - table.index[0]) / pd.Timedelta(hours=1) + 1)
    if len(table) != HOURS_PER_YEAR or coverage < 1:
        notice(
            "scaled_to_a_year",
            f"{lead.name}: {len(table):,} hours have data, {100 * coverage:.1f} % of the period. "
            "Results are scaled to a year of 8,760 hours.",
        )
    _warn_of_seasons(table.index, lead)
    _warn_of_times_of_day(table.index, lead)
    return Hours(table)


def _lead_hours(lead: TimeSeries) -> pd.Series:
    """Return the wind for every hour from its first to its last, with NaN in the gaps that are left out."""
    if lead.repeat is not None:
        raise InputError(
            f"{lead.key}: repeat does not apply to the wind, which is scaled to a year. Remove it."
        )
    refuse_omitted_calms(lead)
    hours = hourly(lead)
    if lead.gaps != "fill":
        return hours
    settle_gaps(lead, hours.isna().to_numpy(float), hours.index)
    return pd.Series(from_like_hours(hours.to_numpy()), hours.index)


def _warn_of_seasons(index: pd.DatetimeIndex, lead: TimeSeries) -> None:
    even = np.array([calendar.monthrange(2001, month)[1] for month in range(1, 13)]) / 365
    shares = np.bincount(index.month, minlength=13)[1:] / len(index)
    if np.abs(shares - even).sum() / 2 > SEASONAL_TOLERANCE:
        thin = ", ".join(calendar.month_abbr[int(month) + 1] for month in np.flatnonzero(shares < 0.9 * even))
        statement = (
            f"{lead.name} does not cover the seasons evenly{f' (too little of {thin})' if thin else ''}. "
            "Yearly figures may have a seasonal bias."
        )
        report([warning("seasonal_bias", statement, "Give whole years.", [lead.key])])


def _warn_of_times_of_day(index: pd.DatetimeIndex, lead: TimeSeries) -> None:
    shares = np.bincount(index.hour, minlength=DAY_H) / len(index)
    if len(index) >= 14 * DAY_H and np.abs(shares - 1 / DAY_H).sum() / 2 > SEASONAL_TOLERANCE:
        statement = f"{lead.name} lacks some times of day more than others, so yearly figures may be biased."
        remedy = 'Complete it. If the gaps mean no output, set gaps = "zero".'
        report([warning("time_of_day_bias", statement, remedy, [lead.key])])
