"""Markets number the hours or quarter hours of a day. The days on which clocks change have 23 and 25 hours."""

import datetime as dt

import numpy as np
import pandas as pd

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.dates import Stamps
from siting.inputs.tables.sheet import Sheet
from siting.units import Floats, Ints

PERIOD = (
    r"^((settlement|trading|delivery) ?)?(per[ií]od[oe]?|période|interval|quarter([ -]?hour)?|qh|viertelstunde"
    r"|mtu|isp|ptu|position)( (no|nr|number)\.?)?$"
)
_MINUTES = {hours * 60 // minutes: minutes for hours in (23, 24, 25) for minutes in (60, 30, 15)}
"""The length of a period, by their number in a whole day."""
_DAY = pd.Timedelta(days=1)


def numbered_seconds(
    sheet: Sheet, column: int, rows: Ints, days: Stamps, step_minutes: float | None
) -> np.ndarray:
    """Return the time from midnight to the start of each row's period."""
    numbers = sheet.numbers(column)[rows]
    if (bad := ~((numbers >= 0) & (numbers == np.round(numbers)))).any():
        raise _no_period(sheet, rows[bad.argmax()], column)
    first = min(numbers.min(), 1)
    counts = pd.Series(numbers + 1 - first).groupby(days).max()
    minutes = (
        np.full(len(rows), step_minutes) if step_minutes else _lengths(counts, sheet, column)[days].to_numpy()
    )
    if (bad := (numbers - first) * minutes >= 25 * 60).any():
        raise _no_period(sheet, rows[bad.argmax()], column)
    lengths = " or ".join(f"{length:g}" for length in np.unique(minutes))
    notice(
        "periods_numbered",
        f'{sheet.name}: took "{sheet.label(column)}" to count periods of {lengths} minutes, '
        f"of which number {first:g} begins at midnight.",
    )
    return np.asarray(np.round((numbers - first) * minutes * 60).astype("timedelta64[s]"))


def _no_period(sheet: Sheet, row: int, column: int) -> InputError:
    return InputError(f"{sheet.place(row, column)} is no time of day. Give stamps as 2024-12-31 23:00.")


def _lengths(counts: pd.Series, sheet: Sheet, column: int) -> pd.Series:
    """Minutes for each day. A market may go over to shorter periods, but a day cut short is no such change."""
    minutes = counts.map(_MINUTES)
    if minutes.isna().all() or counts.max() > 100:
        raise InputError(
            f'{sheet.name} does not show how long a period in "{sheet.label(column)}" is.\n'
            "Say so in the case: step_minutes = 15"
        )
    minutes = minutes.cummin().ffill().bfill()
    return minutes.where(minutes.duplicated(keep=False) | (minutes == minutes.min()), minutes.min())


def midnight_offsets_s(days: Stamps, readings: Stamps, zone: dt.tzinfo, name: str) -> Floats:
    """Return the offset from UTC at the start of each day whose periods run through a change of clocks, else NaN."""
    midnights = pd.DatetimeIndex(days)
    start, end = (
        day.tz_localize(zone, ambiguous=np.ones(len(day), bool), nonexistent="shift_forward").tz_convert(None)
        for day in (midnights, midnights + _DAY)
    )
    length = pd.Series(end - start)
    last = pd.Series(readings - days).groupby(days).transform("max")
    if (overlong := (last >= _DAY) & (last >= length)).any():
        raise InputError(
            f"{name} has a 25th hour on {midnights[overlong.argmax()]:%Y-%m-%d}, when clocks in {zone} do not go back.\n"
            'Name the market\'s zone, such as timezone = "Europe/Madrid".'
        )
    runs_on = (last >= _DAY) | ((length < _DAY) & (last < length))
    return np.where(runs_on, (midnights - start).total_seconds(), np.nan)
