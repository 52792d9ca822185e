"""Values for the hours that a series lacks: from like hours, from its own repetition, or from another year."""

import numpy as np
import pandas as pd

from siting.units import Floats, Ints

DAY_H = 24
WEEK_H = 168
_WORKING_WEEK_H = 96
"""A longer period, such as Monday morning to Friday evening, is a week with gaps."""


def from_like_hours(values: Floats) -> Floats:
    """Return hourly values with each gap filled from the nearest week that has that hour.

    Failing that, the nearest day with that hour serves, and then the nearest hour. Real values are copied,
    since a mean would flatten the peaks.
    """
    filled = values.copy()
    for period_h in (WEEK_H, DAY_H, 1):
        for phase in np.unique(np.flatnonzero(np.isnan(filled)) % period_h):
            like = filled[phase::period_h]
            known = np.flatnonzero(~np.isnan(like))
            if len(known):
                nearest = np.searchsorted((known[:-1] + known[1:]) / 2, np.arange(len(like)))
                filled[phase::period_h] = like[known[nearest]]
    return filled


def is_typical_period(span_h: int) -> bool:
    """Return whether so many hours look like one day, one week, or up to four whole weeks."""
    is_whole_weeks = any(abs(span_h - weeks * WEEK_H) <= 1 for weeks in range(1, 5))
    return span_h <= DAY_H + 1 or _WORKING_WEEK_H < span_h <= WEEK_H or is_whole_weeks


def period_of(span_h: int, gaps_are_zero: bool) -> int:
    """Return the hours after which a series repeats: whole weeks, or whole days if it is shorter.

    One hour too many comes from the change of clocks, or from a last row at midnight.
    """
    if span_h <= _WORKING_WEEK_H:
        return max(-(-(span_h - 1) // DAY_H), 1) * DAY_H
    weeks, rest_h = divmod(span_h, WEEK_H)
    ends_at_weekend = gaps_are_zero and rest_h > _WORKING_WEEK_H
    if not weeks or ends_at_weekend or rest_h == WEEK_H - 1:
        weeks += 1
    return weeks * WEEK_H


def repeated(period: Floats, start: pd.Timestamp, index: pd.DatetimeIndex) -> Floats:
    """Return the values at the hours of `index`, if the period that begins at `start` goes on for ever."""
    places: Ints = np.asarray((index - start) // pd.Timedelta(hours=1))
    return period[places % len(period)]


def by_calendar(hours: pd.DataFrame, index: pd.DatetimeIndex) -> pd.DataFrame:
    """Return the row of `hours` with the same month, day and hour as each of `index`, or NaN.

    Rows with a `value` come first. Of several years the fullest is used, since their mean would flatten the peaks.
    """
    fullness = hours["value"].groupby(hours.index.year).transform("count").to_numpy()
    ranked = hours.iloc[np.lexsort((-fullness, hours["value"].isna().to_numpy()))]
    ranked = ranked.set_axis(_hour_of_year(ranked.index))
    by_hour = ranked[~ranked.index.duplicated()]
    wanted = _hour_of_year(index)
    leap_day = (wanted // 100 == 229) & ~np.isin(wanted, by_hour.index)
    return by_hour.reindex(wanted - 100 * leap_day).set_axis(index)


def _hour_of_year(index: pd.DatetimeIndex) -> np.ndarray:
    """Return month, day and hour as the digits MMDDHH."""
    return np.asarray(index.month * 10_000 + index.day * 100 + index.hour)
