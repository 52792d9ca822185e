"""Stamped values onto an even run of time steps in UTC."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from siting import limits
from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.series.periods import midnight_offsets_s
from siting.inputs.series.rows import how_to_choose
from siting.inputs.series.stamps import Clock
from siting.inputs.series.time_zones import choose_zone, to_utc
from siting.inputs.tables.dates import Stamps
from siting.inputs.tables.sheet import Sheet
from siting.inputs.units.conversion import Unit
from siting.units import Floats, Ints

_YEAR_ROWS = {days * 1440 // minutes: minutes for days in (365, 366) for minutes in (60, 15, 10)}
"""Row counts that can hardly be anything but one year. 17,520 could be two years or half hours."""
_STEADY_ROWS = 24
"""This many equal steps in a row are a time step, and not a series of gaps."""
_LONGEST_REPEAT_H = 24
"""Markets publish day by day, so a longer gap is missing data."""


@dataclass(frozen=True)
class Reading:
    """What the reader of a format finds, before units are applied and values are checked."""

    steps: pd.DataFrame
    """As from `dated_steps`."""
    unit: Unit
    dated: bool
    height_m: float | None


def undated_steps(values: Floats, sheet: Sheet, source: Series) -> pd.DataFrame:
    """Rows without stamps, from 1 January of a stand-in year. Columns as for `dated_steps`."""
    lines = np.array(sheet.lines) - sheet.lines[0]
    if not source.where and (holes := lines[-1] + 1 - len(values)):
        # In a single column an empty cell looks like an empty line. Only the length of a year tells.
        missing = lines[-1] + 1 in _YEAR_ROWS and len(values) not in _YEAR_ROWS
        if missing:
            values = pd.Series(values, lines).reindex(range(lines[-1] + 1)).to_numpy()
        fate = "count as missing values" if missing else "were skipped. Write n/a for a missing value"
        notice("timeline", f"{sheet.name}: {holes:,} empty lines {fate}.")
    minutes = source.step_minutes or _YEAR_ROWS.get(len(values))
    if minutes is None:
        raise InputError(
            f"{sheet.name} has no readable time stamps, and its {len(values):,} rows are not one year.\n"
            "Name their column with time_column, or give the time from row to row: step_minutes = 60"
        )
    notice(
        "timeline",
        f"{sheet.name} has no time stamps. Its rows were taken as {minutes:g} minutes each from 1 January.",
    )
    year = 2000 if len(values) * minutes == 366 * 1440 else 2001
    step_s = max(round(minutes * 60), 1)
    _check_span(len(values), len(values) * step_s, sheet.name)
    index = pd.date_range(f"{year}-01-01", periods=len(values), freq=f"{step_s}s", tz="UTC", unit="s")
    return pd.DataFrame({"value": values, "step_h": step_s / 3600}, index=index)


def dated_steps(values: Floats, clock: Clock, sheet: Sheet, source: Series) -> pd.DataFrame:
    """For each interval start the `value` (NaN in gaps), and `step_h`, the time that its row stood for."""
    readings, offsets_s, values = clock.readings, clock.offsets_s, values[clock.rows]
    if clock.days is not None and np.isnan(offsets_s).all():
        zone = choose_zone(sheet, clock.columns, source.timezone, readings[~np.isnan(values)])
        offsets_s = midnight_offsets_s(clock.days, readings, zone, sheet.name)
    moves = np.diff(readings).astype(int)
    if (moves < 0).sum() > (moves > 0).sum():  # Newest first.
        readings, offsets_s, values = readings[::-1], offsets_s[::-1], values[::-1]
    _check_order(readings, sheet.name)
    instants = readings - np.nan_to_num(offsets_s).astype("timedelta64[s]")
    if (bare := np.isnan(offsets_s)).any():
        zone = choose_zone(sheet, clock.columns, source.timezone, readings[bare & ~np.isnan(values)])
        instants[bare] = to_utc(readings[bare], zone, ~np.isnan(values[bare]), sheet.name)
    real = ~np.isnat(instants)
    return even_steps(
        instants[real], values[real], clock.marks_end, source, lambda: how_to_choose(sheet, clock.columns)
    )


def even_steps(
    instants: Stamps, values: Floats, marks_end: bool, source: Series, remedy: Callable[[], str]
) -> pd.DataFrame:
    """As `dated_steps`, from instants in UTC. `remedy` words the advice for times with several values."""
    name = source.path.name
    seconds, values = _distinct(instants.astype(np.int64), values, name, remedy)
    if not source.omitted_repeats:
        return _on_steps(seconds, values, _durations_s(seconds, marks_end, name), marks_end, name)
    step_s = np.gcd.reduce(np.append(_gaps_s(seconds), round(60 * (source.step_minutes or 1440))))
    steps = _on_steps(seconds, values, np.full(len(seconds), step_s), marks_end, name)
    filled = with_repeats(steps)
    count = filled["value"].count() - steps["value"].count()
    notice(
        "timeline",
        f"{name}: {count:,} steps without a row repeat the value before them, as omitted_repeats says.",
    )
    return filled


def with_repeats(steps: pd.DataFrame) -> pd.DataFrame:
    """Steps that have no row take the row before them. An empty cell stays missing."""
    has_row = steps["step_h"].notna()
    runs = steps.groupby(has_row.cumsum())
    short = (runs["step_h"].transform("size") - 1) * runs["step_h"].transform("first") < _LONGEST_REPEAT_H
    return runs.ffill().where(has_row | short, axis=0)


def _check_order(readings: Stamps, name: str) -> None:
    """Disorder is harmless, unless it comes from a program that swapped day and month where it could."""
    back = np.diff(readings) < np.timedelta64(-1, "h")
    if not back.any():
        return
    index = pd.DatetimeIndex(readings)
    day, month = index.day.to_numpy(), index.month.to_numpy()
    mended = index.year.to_numpy() * 10_000 + np.where(day <= 12, day * 100 + month, month * 100 + day)
    if 2 * (np.diff(mended) < 0).sum() < back.sum():
        raise InputError(
            f"{name} jumps back in time after {index[np.argmax(back)]}, as if day and month were swapped in "
            "the dates up to the 12th.\nA spreadsheet does this. Use the file as it was first exported."
        )
    notice("timeline", f"{name} is not in the order of time, and was sorted.")


def _distinct(seconds: Ints, values: Floats, name: str, remedy: Callable[[], str]) -> tuple[Ints, Floats]:
    """Sorted, with one value for each instant."""
    groups = pd.Series(values).groupby(seconds)
    first = groups.first()
    if len(first) < 2:
        raise InputError(f"{name} needs at least two different time stamps. Check time_column.")
    differing = first.index[groups.nunique() > 1]
    if len(differing):
        raise InputError(
            f"{name} has different values for {len(differing):,} time stamps, first "
            f"{np.datetime64(int(differing[0]), 's')}.\n{remedy()}"
        )
    if repeats := len(seconds) - len(first):
        notice("timeline", f"{name}: dropped {repeats:,} rows that repeat a time stamp.")
    return first.index.to_numpy(), first.to_numpy()


def _gaps_s(seconds: Ints) -> Ints:
    gaps = np.diff(seconds)
    if np.median(gaps) >= 55:  # A logger's stamps stray by a few seconds.
        gaps = np.maximum(np.round(gaps / 60), 1).astype(np.int64) * 60
    return gaps


def _durations_s(seconds: Ints, marks_end: bool, name: str) -> Ints:
    """The time that each row stands for. It may change within a file, as from hours to quarter hours."""
    gaps = _gaps_s(seconds)
    sizes, counts = np.unique(gaps, return_counts=True)
    runs = pd.Series(gaps).groupby(np.cumsum(np.diff(gaps, prepend=0) != 0)).transform("size").to_numpy()
    steady = (runs >= _STEADY_ROWS) & (gaps <= 3600)
    if len(np.unique(gaps[steady])) < 2:
        return np.full(len(seconds), sizes[counts.argmax()])
    minutes = " and ".join(f"{size / 60:g}" for size in np.unique(gaps[steady]))
    notice("timeline", f"{name} has time steps of {minutes} minutes. Each value holds for its own step.")
    durations = pd.Series(np.where(steady, gaps, np.nan)).ffill().bfill().to_numpy(dtype=np.int64)
    return np.append(durations[0], durations) if marks_end else np.append(durations, durations[-1])


def _on_steps(seconds: Ints, values: Floats, durations: Ints, marks_end: bool, name: str) -> pd.DataFrame:
    step = int(np.gcd.reduce(durations))
    starts = seconds - durations * marks_end
    phases, counts = np.unique(starts % step, return_counts=True)
    phase = int(phases[counts.argmax()]) if counts.max() > len(starts) / 2 else 0
    slots = np.floor((starts - phase) / step + 0.5).astype(np.int64)
    stray = np.abs(starts - phase - slots * step) > 0.1 * step
    if stray.mean() > 0.05 and step < 86_400:
        raise InputError(
            f"{name} has no even time step: {stray.sum():,} stamps miss that of {step / 60:g} minutes.\n"
            "Give means over equal steps, such as hours."
        )
    if stray.any():
        notice(
            "timeline",
            f"{name}: moved {stray.sum():,} time stamps to the nearest step of {step / 60:g} minutes.",
        )
    first, lengths = int(slots.min()), durations // step
    count = int((slots + lengths).max()) - first
    _check_span(max(count, int(lengths.sum())), count * step, name)
    rows = np.repeat(np.arange(len(slots)), lengths)
    positions = slots[rows] - first + np.arange(len(rows)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    held = pd.DataFrame({"value": values[rows], "step_h": durations[rows] / 3600})
    even = held.groupby(positions).last().reindex(range(count))
    start = pd.Timestamp(first * step + phase, unit="s", tz="UTC")
    return even.set_axis(pd.date_range(start, periods=count, freq=f"{step}s", unit="s"))


def _check_span(steps: int, seconds: int, name: str) -> None:
    years = seconds / (365.25 * 86_400)
    if steps > limits.MAX_TIME_STEPS or years > 100:
        raise InputError(
            f"{name} spans {steps:,} time steps in {years:,.1f} years, and the limit is "
            f"{limits.MAX_TIME_STEPS:,} in 100.\nCheck its first and last dates, or shorten it."
        )
