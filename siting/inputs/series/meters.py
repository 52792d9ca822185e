"""The readings of a meter, which count up, in place of the amount in each step."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from siting.errors import InputError
from siting.feedback import notice, report
from siting.findings.finding import warning
from siting.inputs.series.timeline import Reading
from siting.inputs.tables.headings import fold

_HEADING = r"meter reading|z[äa]e?hlerst|[ck]umul|counter|totali[sz]er|running total|to date|\bytd\b"
_LEAST_RISES = 60
"""Without a telling heading, fewer rises in a row may be a real ramp."""
_LEAST_HIGH_RISES = 6
"""So many rises earn a warning if the amounts start far above any of their changes, and never fall."""
_JUMP = 20
"""A step beside a restart that has this many times the usual peak was not counted by the meter."""
_REMEDY = "If they are a meter's readings, set cumulative = true. If each is the value of its own step, set cumulative = false."


def question_meter(reading: Reading, name: str, key: str) -> None:
    """Refuse values that only rise. Warn of those that rise until they start again, as a daily counter does."""
    values = reading.steps["value"].dropna().to_numpy()
    changes = np.diff(values)
    rises = int((changes > 0).sum())
    falls = int((changes < 0).sum())
    is_named = bool(re.search(_HEADING, fold(reading.heading)))
    restarts_only = bool(_restarts(values).sum() == falls)
    only_rises = rises >= _LEAST_RISES and falls <= 0.02 * rises
    if only_rises or (is_named and rises > 3 * falls):
        raise InputError(
            f"{name} has values that {'hardly ever fall' if falls else 'only rise'}, like a meter's, "
            f"from {values[0]:,g} to {values.max():,g}.\n{_REMEDY}"
        )
    if rises >= _LEAST_RISES and restarts_only and rises >= 5 * falls:
        statement = (
            f"{name} has values that rise and then start again, like a counter's. They are used as they are."
        )
        report([warning("like_a_meter", statement, _REMEDY, [key])])
    is_short_count = (
        reading.unit.per_step
        and not falls
        and rises >= max(_LEAST_HIGH_RISES, len(changes) / 4)
        and values[0] > 2 * changes.max()
    )
    if is_short_count:
        statement = f"{name} has values that only rise, like a meter's. They are used as they are."
        report([warning("like_a_meter", statement, _REMEDY, [key])])


def _restarts(values: np.ndarray) -> np.ndarray:
    """Return for each pair of neighbours whether the count starts again between them."""
    return np.asarray((values[1:] < values[:-1] / 2) & (values[1:] < values[:-1]))


def _jumps(values: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """Return the steps in which a meter comes back from a false 0, or is replaced by one that has counted before."""
    restarts = _restarts(values)
    is_daily_counter = restarts.sum() > max(3, 0.02 * len(restarts))  # Its first amount may well be large.
    if is_daily_counter or not (amounts > 0).any():
        return np.zeros(len(amounts), bool)
    is_suspect = restarts | np.append(False, restarts[:-1]) | (values[:-1] == 0)
    usual_peak = np.quantile(amounts[amounts > 0], 0.9, method="lower")
    return np.asarray(is_suspect & (amounts > _JUMP * usual_peak))


def amounts_between(reading: Reading, name: str, key: str) -> Reading:
    """Return the amount in each step, from the readings at its start and its end.

    What is counted across a gap is spread evenly over it.
    """
    if not reading.unit.per_step:
        raise InputError(
            f"cumulative = true, but {name} is in {reading.unit.name}. A meter counts amounts, such as kg or kWh."
        )
    known = reading.steps["value"].dropna()
    values = known.to_numpy()
    restarts = _restarts(values)
    amounts = np.where(restarts, values[1:], np.diff(values))
    if (amounts < 0).any():
        raise InputError(
            f"{name} falls at {known.index[1:][np.argmax(amounts < 0)]:%Y-%m-%d %H:%M} UTC, as no meter does.\n"
            "Correct that reading or empty it, or remove cumulative."
        )
    if restarts.any():
        notice(
            "meter_restarted",
            f"{name}: the count starts again {restarts.sum():,} times. The next reading was taken as that step's amount.",
        )
    counted = pd.Series(np.append(0, np.cumsum(amounts))[: len(known)], known.index)
    counted = counted.reindex(reading.steps.index).interpolate(limit_area="inside")
    if reading.steps["step_h"].nunique() > 1:
        raise InputError(f"{name} changes its time step. Give a meter's readings in equal steps.")
    steps = pd.DataFrame({"value": counted.diff(), "step_h": reading.steps["step_h"].max()})
    if (jumps := _jumps(values, amounts)).any():
        statement = (
            f"{name}: the count jumps by {amounts[jumps][0]:,g} at {known.index[1:][jumps][0]:%Y-%m-%d %H:%M} UTC, "
            f"as after a false reading or a change of meter. Such steps count as missing ({jumps.sum():,} in all)."
        )
        report([warning("meter_jumped", statement, "Empty any false readings.", [key])])
        is_jump = pd.Series(np.append(False, jumps), known.index).reindex(
            steps.index, method="bfill", fill_value=False
        )
        steps["value"] = steps["value"].mask(is_jump)
    if reading.marks_end:
        return replace(reading, steps=steps.iloc[1:])
    return replace(reading, steps=steps.shift(-1).iloc[:-1])
