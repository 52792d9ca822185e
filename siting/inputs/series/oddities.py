"""Values that are possible one by one, but not together: stuck sensors and lone spikes.

The durations and factors here are our assumptions.
"""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from siting.feedback import report
from siting.findings.finding import note, warning
from siting.inputs.series.time_series import TimeSeries
from siting.inputs.units.conversion import OWN_UNITS, Measure
from siting.units import Mask

_STUCK_H: dict[Measure, tuple[float, float]] = {
    "wind_speed": (24, 48),
    "wind_direction": (48, 48),
    "power": (168, 168),
    "price": (72, 168),
    "hydrogen": (672, 672),
}
"""The hours after which an unchanged value is doubted: if it is zero, and if it is not."""
_MEASURED_VALUES = 20
"""A series with no more different values than this is a plan or a tariff, and may well stand still."""
_SPIKE = 20
"""A multiple of the value that 95 % of those above zero stay below."""


def without_stuck_values(series: TimeSeries, given: Literal["real", "missing"] | None) -> TimeSeries:
    """Question long runs of one value, and return the series without those that count as missing.

    Wind never stands still for days, so there they are missing by default. Elsewhere they may be real.
    """
    if given == "real":
        return series
    stuck = _stuck_steps(series)
    is_measured = series.values.nunique() > _MEASURED_VALUES
    if not is_measured:
        is_doubted = series.quantity == "wind_speed" or given == "missing"
        stuck &= (series.values == 0).to_numpy() & is_doubted
    if not stuck.any():
        return series
    first = series.values[stuck].head(1)
    unit = "" if series.per_unit else f" {OWN_UNITS[series.quantity].name}"
    start = f"{first.index[0]:%Y-%m-%d}" if series.dated else f"{first.index[0]:%d %B}"
    statement = (
        f"{series.name} stands still for {stuck.sum() * series.step_h:,.0f} hours, "
        f"first at exactly {first.iloc[0]:g}{unit} from {start}."
    )
    if given == "missing" or (is_measured and series.quantity.startswith("wind")):
        finding = note if given else warning
        remedy = "" if given else 'If they are real, set constant_runs = "real".'
        report(
            [
                finding(
                    "constant_run_missing", f"{statement} Those hours count as missing.", remedy, [series.key]
                )
            ]
        )
        return replace(series, values=series.values.mask(stuck))
    finding = note if series.is_demand else warning
    remedy = (
        'If a logger failed, set constant_runs = "missing". If they are real, set constant_runs = "real".'
    )
    report([finding("constant_run", f"{statement} Those hours are used as they are.", remedy, [series.key])])
    return series


def _stuck_steps(series: TimeSeries) -> Mask:
    """Return which steps belong to a long run of one value. A gap does not end a run."""
    known = series.values.dropna()
    run_h = known.groupby((known.diff() != 0).cumsum()).transform("size") * series.step_h
    zero_h, other_h = _STUCK_H[series.quantity]
    stuck = run_h >= np.where(known == 0, zero_h, other_h)
    if series.is_demand:  # A base load is steady, and so is no heating in summer.
        stuck &= (known == 0) & (run_h >= _STUCK_H["hydrogen"][0])
    return np.array(stuck.reindex(series.values.index, fill_value=False), bool)


def question_spikes(series: TimeSeries) -> None:
    """Warn of a few amounts that dwarf all others, such as a total or a logger's code."""
    positive: pd.Series = series.values[series.values > 0]
    if series.quantity not in ("power", "hydrogen") or len(positive) < 40:
        return
    spikes = positive[positive > _SPIKE * positive.quantile(0.95)]
    if (share := spikes.sum() / positive.sum()) > 0.01:
        statement = (
            f"{series.name}: {len(spikes):,} values are over {_SPIKE} times the usual peak, the first on "
            f"{spikes.index[0]:%d %B}. They make {share:.0%} of its sum."
        )
        remedy = "If they are totals or errors, empty those cells, or name their number as missing_value."
        report([warning("spikes", statement, remedy, [series.key])])
