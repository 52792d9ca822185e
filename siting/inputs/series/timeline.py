"""Stamped values onto an even run of time steps in UTC."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from siting import limits
from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.series.elapsed import elapsed_seconds
from siting.inputs.series.periods import midnight_offsets_s
from siting.inputs.series.rows import how_to_choose
from siting.inputs.series.stamps import Clock
from siting.inputs.series.time_zones import choose_zone, to_utc
from siting.inputs.tables.account import Reason, name_left_out
from siting.inputs.tables.dates import Stamps
from siting.inputs.tables.sheet import Sheet
from siting.inputs.units.conversion import Unit
from siting.units import Floats, Ints, Mask

_YEAR_ROWS = {days * 1440 // minutes: minutes for days in (365, 366) for minutes in (60, 15, 10)}
"""Row counts that can hardly be anything but one year. 17,520 could be two years or half hours."""
_WEEK_H = 168
_STEADY_ROWS = 24
"""This many equal steps in a row are a time step, and not a series of gaps."""
_LONGEST_REPEAT_H = 24
"""Markets publish day by day, so a longer gap is missing data."""
_REPEATED = Reason("time_stamp_repeated", "with the time stamp and value of an earlier row")
_SAME_STEP = Reason("time_step_shared", "in the same time step as a later row", "Give one row for each step.")


@dataclass(frozen=True)
class Reading:
    """What the reader of a format finds, before units are applied and values are checked."""

    steps: pd.DataFrame
    """As from `dated_steps`."""
    unit: Unit
    dated: bool
    height_m: float | None
    heading: str = ""
    marks_end: bool = False

    @property
    def step_h(self) -> float:
        """Return the time from one of the steps to the next."""
        if len(self.steps) == 1:
            return float(self.steps["step_h"].iloc[0])
        return float((self.steps.index[1] - self.steps.index[0]).total_seconds() / 3600)


@dataclass(frozen=True)
class StampedRows:
    """The rows of a series, each with its instant."""

    seconds: Ints
    """Since 1970, in UTC."""
    values: Floats
    lines: Ints | None = None
    """Each row's line, if the file has lines."""

    def only(self, rows: Ints | Mask) -> "StampedRows":
        """Return these rows. The caller answers for the others."""
        return StampedRows(
            self.seconds[rows], self.values[rows], None if self.lines is None else self.lines[rows]
        )

    def name_left_out(self, rows: Mask, reason: Reason, name: str) -> None:
        """Tell the user that these rows are left out. Those without a value are named as such already."""
        rows = rows & ~np.isnan(self.values)
        if self.lines is not None:
            name_left_out(name, self.lines[rows], reason)
        elif rows.any():
            notice(reason.code, f"{name}: left out {rows.sum():,} rows {reason.words}.", reason.remedy)


def undated_steps(values: Floats, sheet: Sheet, source: Series) -> pd.DataFrame:
    """Return rows without dates as steps from 1 January of a stand-in year. Columns are as for `dated_steps`."""
    if (steps := _elapsed_steps(values, sheet, source)) is not None:
        return steps
    lines = np.array(sheet.lines) - sheet.lines[0]
    if not source.where and (holes := lines[-1] + 1 - len(values)):
        # In a single column an empty cell looks like an empty line. Only the length of the whole tells.
        if _is_whole_period(lines[-1] + 1, source) and not _is_whole_period(len(values), source):
            values = pd.Series(values, lines).reindex(range(lines[-1] + 1)).to_numpy()
            notice("empty_lines_missing", f"{sheet.name}: {holes:,} empty lines count as missing values.")
        elif source.gaps:
            raise InputError(
                f"{sheet.name} has {holes:,} empty lines, and does not show whether they are gaps.\n"
                "Write 0 or n/a in each gap, or add a column of time stamps."
            )
        else:
            notice(
                "empty_lines_skipped",
                f"{sheet.name}: {holes:,} empty lines were skipped.",
                "Write n/a for a missing value.",
            )
    minutes = source.step_minutes or _YEAR_ROWS.get(len(values)) or (60 if len(values) == _WEEK_H else None)
    if minutes is None:
        raise InputError(
            f"{sheet.name} has no readable time stamps, and its {len(values):,} rows are not one year.\n"
            "Name their column with time_column, or give the time from row to row: step_minutes = 60"
        )
    notice(
        "no_time_stamps",
        f"{sheet.name} has no time stamps. Its rows were taken as {minutes:g} minutes each from 1 January.",
    )
    step_s = max(round(minutes * 60), 1)
    _check_span(len(values), len(values) * step_s, sheet.name)
    index = pd.date_range(_new_year(len(values) * step_s), periods=len(values), freq=f"{step_s}s", unit="s")
    return pd.DataFrame({"value": values, "step_h": step_s / 3600}, index=index)


def _is_whole_period(rows: int, source: Series) -> bool:
    """Return whether so many rows make a year, a week or a day."""
    hours = rows * (source.step_minutes or 60) / 60
    return rows in _YEAR_ROWS or hours in (24, _WEEK_H, 8760, 8784)


def _new_year(span_s: int) -> pd.Timestamp:
    """Return the start of the stand-in year, which is a leap year if the series needs one."""
    return pd.Timestamp("2000-01-01" if 365 * 86_400 < span_s <= 366 * 86_400 else "2001-01-01", tz="UTC")


def _elapsed_steps(values: Floats, sheet: Sheet, source: Series) -> pd.DataFrame | None:
    if not (elapsed := elapsed_seconds(sheet)):
        return None
    column, seconds = elapsed
    step_s = int(np.diff(seconds).min())
    if source.step_minutes and source.step_minutes * 60 != step_s and not source.gaps:
        return None
    notice(
        "no_time_stamps",
        f'{sheet.name} has no time stamps. Its rows were placed by "{sheet.label(column)}", from 1 January.',
    )
    start_s = int(_new_year(seconds[-1] + step_s).timestamp())
    rows = StampedRows(start_s + seconds, values, np.array(sheet.lines))
    return even_steps(rows, False, source, str)


def dated_steps(values: Floats, clock: Clock, sheet: Sheet, source: Series) -> pd.DataFrame:
    """Return for each interval start the `value` (NaN in gaps), and `step_h`, the time that its row stood for."""
    readings = clock.readings
    offsets_s = clock.offsets_s
    values = values[clock.rows]
    lines = np.array(sheet.lines)[clock.rows]
    if clock.days is not None and np.isnan(offsets_s).all():
        zone = choose_zone(sheet, clock.columns, source.timezone, readings[~np.isnan(values)])
        offsets_s = midnight_offsets_s(clock.days, readings, zone, sheet.name)
    moves = np.diff(readings).astype(int)
    if (moves < 0).sum() > (moves > 0).sum():  # Newest first.
        readings = readings[::-1]
        offsets_s = offsets_s[::-1]
        values = values[::-1]
        lines = lines[::-1]
    _check_order(readings, sheet.name)
    instants = readings - np.nan_to_num(offsets_s).astype("timedelta64[s]")
    if (bare := np.isnan(offsets_s)).any():
        zone = choose_zone(sheet, clock.columns, source.timezone, readings[bare & ~np.isnan(values)])
        instants[bare] = to_utc(readings[bare], zone, ~np.isnan(values[bare]), sheet.name)
    rows = StampedRows(instants.astype(np.int64), values, lines).only(~np.isnat(instants))
    return even_steps(rows, clock.marks_end, source, lambda: how_to_choose(sheet, clock.columns))


def even_steps(rows: StampedRows, marks_end: bool, source: Series, remedy: Callable[[], str]) -> pd.DataFrame:
    """Return steps as `dated_steps` does. `remedy` words the advice for times with several values."""
    name = source.path.name
    rows = _distinct(rows, name, remedy)
    leaves_out_rows = source.omitted_repeats or (source.gaps == "zero" and source.step_minutes)
    if not leaves_out_rows:
        return _on_steps(rows, _durations_s(rows.seconds, marks_end, name), marks_end, name)
    step_s = np.gcd.reduce(np.append(_gaps_s(rows.seconds), round(60 * (source.step_minutes or 1440))))
    steps = _on_steps(rows, np.full(len(rows.seconds), step_s), marks_end, name)
    if not source.omitted_repeats:
        return steps
    filled = with_repeats(steps)
    count = filled["value"].count() - steps["value"].count()
    notice(
        "repeats_filled",
        f"{name}: {count:,} steps without a row repeat the value before them, as the case says.",
    )
    return filled


def with_repeats(steps: pd.DataFrame) -> pd.DataFrame:
    """Return the steps with the row before them in those that have none. An empty cell stays missing."""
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
    notice("rows_sorted", f"{name} is not in the order of time, and was sorted.")


def _distinct(rows: StampedRows, name: str, remedy: Callable[[], str]) -> StampedRows:
    """Return the rows in the order of time, with one for each instant."""
    rows = rows.only(np.lexsort((np.isnan(rows.values), rows.seconds)))
    is_repeat = np.diff(rows.seconds, prepend=rows.seconds[:1] - 1) == 0
    if (~is_repeat).sum() < 2:
        raise InputError(f"{name} needs at least two different time stamps. Check time_column.")
    differs = is_repeat & (np.abs(np.diff(rows.values, prepend=np.nan)) > 0)
    if len(differing := np.unique(rows.seconds[differs])):
        raise InputError(
            f"{name} has different values for {len(differing):,} time stamps, first "
            f"{np.datetime64(int(differing[0]), 's')}.\n{remedy()}"
        )
    rows.name_left_out(is_repeat, _REPEATED, name)
    return rows.only(~is_repeat)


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
    notice(
        "time_step_changes", f"{name} has time steps of {minutes} minutes. Each value holds for its own step."
    )
    durations = pd.Series(np.where(steady, gaps, np.nan)).ffill().bfill().to_numpy(dtype=np.int64)
    return np.append(durations[0], durations) if marks_end else np.append(durations, durations[-1])


def _on_steps(stamped: StampedRows, durations: Ints, marks_end: bool, name: str) -> pd.DataFrame:
    step = int(np.gcd.reduce(durations))
    starts = stamped.seconds - durations * marks_end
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
            "time_stamps_moved",
            f"{name}: moved {stray.sum():,} time stamps to the nearest step of {step / 60:g} minutes.",
        )
    first, lengths = int(slots.min()), durations // step
    count = int((slots + lengths).max()) - first
    _check_span(max(count, int(lengths.sum())), count * step, name)
    rows = np.repeat(np.arange(len(slots)), lengths)
    positions = slots[rows] - first + np.arange(len(rows)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    held = pd.DataFrame({"value": stamped.values[rows], "step_h": durations[rows] / 3600, "row": rows})
    kept = held.set_axis(positions).iloc[np.argsort(held["value"].notna().to_numpy(), kind="stable")]
    kept = kept[~kept.index.duplicated(keep="last")]
    stamped.name_left_out(~np.isin(np.arange(len(slots)), kept["row"]), _SAME_STEP, name)
    even = kept[["value", "step_h"]].reindex(range(count))
    start = pd.Timestamp(first * step + phase, unit="s", tz="UTC")
    return even.set_axis(pd.date_range(start, periods=count, freq=f"{step}s", unit="s"))


def _check_span(steps: int, seconds: int, name: str) -> None:
    years = seconds / (365.25 * 86_400)
    if steps > limits.MAX_TIME_STEPS or years > 100:
        raise InputError(
            f"{name} spans {steps:,} time steps in {years:,.1f} years, and the limit is "
            f"{limits.MAX_TIME_STEPS:,} in 100.\nCheck its first and last dates, or shorten it."
        )
