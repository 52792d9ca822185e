"""When a gap may be filled, and when the user must say what it means. The shares are our assumptions."""

import math

import numpy as np
import pandas as pd

from siting.errors import InputError
from siting.feedback import report
from siting.findings.finding import note, warning
from siting.inputs.series.time_series import TimeSeries
from siting.units import Floats

SLIGHT_SHARE = 0.01
"""Gaps up to this share of the time hardly move a result, whatever they mean."""
MOST_FILLED_SHARE = 0.1
"""Larger gaps are filled only if the case says so."""
_WARNED_SHARE = 0.05
_MOST_SHIFT = 0.1
"""Leaving out the wind's gaps may move the mean of a demand by this share at most."""
_WARNED_SHIFT = 0.03


def settle_gaps(series: TimeSeries, lacking: Floats, index: pd.DatetimeIndex) -> None:
    """Tell the user that gaps are filled, or refuse gaps that may mean zero or are too large.

    `lacking` is the share of each hour of `index` for which the series has no value.
    """
    share = float(lacking.mean())
    if not share or series.gaps == "zero":
        return
    lack = (
        f"{series.name} has no value for {math.ceil(lacking.sum()):,} of {len(index):,} hours ({share:.1%})"
    )
    may_be_zero = series.quantity != "price"
    if series.gaps is None and share > SLIGHT_SHARE:
        writes_zeros = bool((series.values == 0).any())
        pattern = _pattern(lacking, index)
        if may_be_zero and (pattern or not writes_zeros or share > MOST_FILLED_SHARE):
            what = "demand" if series.is_demand else "output"
            raise InputError(
                f"{series.key}: {lack}{pattern}. Do these gaps mean no {what}?\n"
                'If so, set gaps = "zero". If the values are unknown, set gaps = "fill" to copy them from like hours.'
            )
        if share > MOST_FILLED_SHARE:
            raise InputError(
                f"{series.key}: {lack}{pattern}.\nIf rows are left out while the price stays the same, set "
                'omitted_repeats = true. Otherwise complete the file, or set gaps = "fill" to copy them from like hours.'
            )
    finding = warning if share > _WARNED_SHARE else note
    remedy = 'If they mean zero, set gaps = "zero".' if may_be_zero and series.gaps is None else ""
    report(
        [finding("gaps_filled", f"{lack}. They were filled from like hours nearby.", remedy, [series.key])]
    )


def _pattern(lacking: Floats, index: pd.DatetimeIndex) -> str:
    """Return words for gaps that keep to the clock or the week, or "" if they do not."""
    by_hour = pd.Series(lacking).groupby(index.hour).mean()
    if by_hour.max() > by_hour.min() + 0.5:
        return ", mostly at the same times of day"
    by_weekday = pd.Series(lacking).groupby(index.day_of_week).mean()
    if len(index) > 14 * 24 and by_weekday.max() > by_weekday.min() + 0.5:
        return ", mostly on the same days of the week"
    return ""


def ask_about_rest_of_year(series: TimeSeries, beyond_h: int, lead: TimeSeries) -> InputError:
    """Return the question for a series whose period is much shorter than the wind's."""
    span_h = len(series.values) * series.step_h
    remedy = "Give a series for the same months, or set repeat = true if its period is typical of the rest."
    if series.quantity != "price":
        remedy += ' If the rest is zero, set repeat = false and gaps = "zero".'
    return InputError(
        f"{series.key}: {series.name} covers {span_h:,.0f} hours, and has nothing for {beyond_h:,} "
        f"of {lead.name}.\n{remedy}"
    )


def refuse_omitted_calms(lead: TimeSeries) -> None:
    """Refuse wind or power that is never zero, and has gaps just where it falls towards zero."""
    values = lead.values
    is_gap = values.isna()
    if lead.gaps or is_gap.mean() <= SLIGHT_SHARE or (values == 0).any():
        return
    beside = values[is_gap.shift(1, fill_value=False) | is_gap.shift(-1, fill_value=False)].dropna()
    if len(beside) >= 20 and beside.median() < 0.3 * values.mean():
        raise InputError(
            f"{lead.key}: {lead.name} is never zero, and lacks {is_gap.mean():.1%} of its values, mostly in weak wind. "
            'Do these gaps mean calms?\nIf so, set gaps = "zero". If the values are unknown, set gaps = "fill".'
        )


def check_shift(lead: TimeSeries, other: TimeSeries, kept: float, whole: float, is_from_gaps: bool) -> None:
    """Question a series whose mean over the hours with wind data, `kept`, is far from its `whole` mean."""
    shift = kept / whole - 1 if whole > 0 else 0
    if abs(shift) <= _WARNED_SHIFT or not np.isfinite(shift):
        return
    statement = (
        f"In the hours for which {lead.name} has data, {other.name} is {abs(shift):.0%} "
        f"{'higher' if shift > 0 else 'lower'} than on the whole. Yearly figures are scaled from those hours."
    )
    if not is_from_gaps:
        report([warning("hours_not_typical", statement, "Give a whole year of wind.", [lead.key])])
        return
    remedy = 'Complete the wind, or set its gaps = "fill" to copy them from like hours, or gaps = "zero" for calms.'
    if other.is_demand and abs(shift) > _MOST_SHIFT:
        raise InputError(f"{lead.key}: {statement}\n{remedy}")
    report([warning("hours_not_typical", statement, remedy, [lead.key])])
