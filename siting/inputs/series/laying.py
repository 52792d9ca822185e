"""Lays a series of prices, PV or demand on the hours of the wind, so that it has a value for each."""

import numpy as np
import pandas as pd

from siting.feedback import notice, report
from siting.findings.finding import note, warning
from siting.inputs.series import filling
from siting.inputs.series.gaps import MOST_FILLED_SHARE, SLIGHT_SHARE, ask_about_rest_of_year, settle_gaps
from siting.inputs.series.time_series import TimeSeries, hourly, hourly_mean
from siting.units import Floats, Mask


def laid_on(index: pd.DatetimeIndex, used: Mask, lead: TimeSeries, other: TimeSeries) -> Floats:
    """Return a value of `other` for every hour of `index`. Only gaps in the `used` hours are questioned.

    An hour takes the same instant, else the same hour of another year, else its place in the repeated series.
    """
    own = pd.DataFrame(
        {"value": hourly(other), "lacking": hourly_mean(other.values.isna().astype(float), other.step_h)}
    )
    own["filled"] = _filled(own["value"].to_numpy(), other)
    laid = filling.by_calendar(own, index)
    shared = index.isin(own.index) & lead.dated & other.dated
    if shared[used].sum() < min(used.sum(), len(own)) / 2:
        shared[:] = False
    laid.loc[shared] = own.reindex(index[shared])
    beyond = laid["filled"].isna().to_numpy()
    if _is_repeated(other, len(own), beyond[used], lead):
        return _repetition(own, index, used, lead, other)
    _mention_calendar(lead, other, int((used & ~shared & ~beyond).sum()), bool(shared.any()))
    settle_gaps(other, laid["lacking"].fillna(1).to_numpy()[used], index[used])
    if other.gaps == "zero":
        if count := int(beyond[used].sum()):
            notice("gaps_as_zero", f"{other.name}: {count:,} hours outside its period count as zero.")
        return np.asarray(laid["filled"].fillna(0))
    return filling.from_like_hours(laid["filled"].to_numpy())


def _filled(values: Floats, series: TimeSeries) -> Floats:
    return np.nan_to_num(values) if series.gaps == "zero" else filling.from_like_hours(values)


def _is_repeated(series: TimeSeries, span_h: int, beyond: Mask, lead: TimeSeries) -> bool:
    """Return whether the series' period stands for the hours beyond it. In doubt, the user is asked."""
    if beyond.all() and series.repeat is False:
        raise ask_about_rest_of_year(series, len(beyond), lead)
    if series.repeat is not None or beyond.mean() <= SLIGHT_SHARE:
        return bool(series.repeat and beyond.any())
    if series.is_demand and filling.is_typical_period(span_h):
        return True
    if beyond.mean() > MOST_FILLED_SHARE:
        raise ask_about_rest_of_year(series, int(beyond.sum()), lead)
    return False


def _repetition(
    own: pd.DataFrame, index: pd.DatetimeIndex, used: Mask, lead: TimeSeries, other: TimeSeries
) -> Floats:
    period_h = filling.period_of(len(own), other.gaps == "zero")
    start = own.index[0]
    period = own.reindex(pd.date_range(start, periods=period_h, freq="h"))
    if not (lead.dated and other.dated):  # Weekdays are unknown, so the date places it.
        start += pd.DateOffset(years=index[0].year - start.year)
    lacking = filling.repeated(period["lacking"].fillna(1).to_numpy(), start, index)
    settle_gaps(other, lacking[used], index[used])
    days = period_h // filling.DAY_H
    what = {1: "one day", 7: "one week"}.get(days, f"{days} days")
    statement = f"{other.name} was repeated as {what} for all the hours of {lead.name}, so it has no seasons."
    if other.repeat and other.quantity == "hydrogen":
        report([note("period_repeated", statement, keys=[other.key])])
    else:
        remedy = (
            "Give a whole year." if other.repeat else "Give a whole year, or confirm this with repeat = true."
        )
        report([warning("period_repeated", statement, remedy, [other.key])])
    values = filling.repeated(_filled(period["value"].to_numpy(), other), start, index)
    # What the file holds beyond its last whole week keeps its own place.
    places = np.asarray((index - start) // pd.Timedelta(hours=1))
    rest = (places >= period_h) & (places < len(own) - 1)
    values[rest] = own["filled"].to_numpy()[places[rest]]
    return values


def _mention_calendar(lead: TimeSeries, other: TimeSeries, count: int, shares_instants: bool) -> None:
    if not count or other.name == lead.name:
        return
    correlation = "Any correlation between them, such as low prices in strong wind,"
    if shares_instants:
        statement = (
            f"{count:,} hours of {lead.name} lie outside {other.name}, and took its values from another year."
        )
        if count > filling.DAY_H:
            statement += f" {correlation} is lost in those hours."
    elif lead.dated and other.dated:
        statement = (
            f"{lead.name} and {other.name} are from different years, and were aligned by calendar. "
            f"{correlation} is lost."
        )
    else:
        statement = (
            f"{lead.name} and {other.name} do not both have time stamps, and were aligned by calendar. "
            f"{correlation} holds only if they are from the same year."
        )
    notice("aligned_by_calendar", statement)
