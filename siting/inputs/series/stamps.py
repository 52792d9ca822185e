"""The time stamps of a table's rows: in one column, in two, or in a column for each part."""

import re
from dataclasses import dataclass

import numpy as np

from siting.case.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.dates import Stamps, expand_compact, parse_stamps
from siting.inputs.tables.numbers import is_missing
from siting.inputs.tables.reader import Sheet
from siting.units import Floats, Ints

_TIME = r"time|date|datum|zeit|dato|tid|stamp|epoch|\b(utc|mtu|day|tag)\b"
_END = r"\b(end|ending|ende|bis|to|until)\b"
_CLOCK = re.compile(
    r"(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m| Uhr)?)(?: ?[-–] ?\d\d?:\d\d.*)?", re.IGNORECASE
)
_PARTS = (
    "year|yr|yyyy|jahr|år", "month|mo|mm|monat|måned", "day|dy|dd|tag|dag",
    "hour|hr|hh|stunde|hour ending|he", "minute|mi",
)  # fmt: skip
_EXCEL_EPOCH = np.datetime64("1899-12-30", "s")
_UNIX_EPOCH = np.datetime64("1970-01-01", "s")


@dataclass(frozen=True)
class Clock:
    """Stamps as written, for the table's `rows` that have one."""

    rows: Ints
    readings: Stamps
    offsets_s: Floats
    """From UTC, where a stamp states it; else NaN."""
    columns: list[int]
    marks_end: bool


def read_clock(sheet: Sheet, source: Series) -> Clock | None:
    """The table's stamps, or None if it has none."""
    every = range(len(sheet.headings))
    parts = [next(iter(sheet.matching(f"^({names})$", every)), None) for names in _PARTS]
    column = _stamp_column(sheet, source)
    if column is not None:
        used = [column]
    elif None not in parts[:3]:
        used = [part for part in parts[:3] if part is not None]
    else:
        return None
    rows = np.flatnonzero([not is_missing(cell) for cell in sheet.columns[used[0]]])
    if not len(rows):
        raise InputError(f'{sheet.name} has no time stamps in "{sheet.label(used[0])}". Set time_column.')
    if skipped := len(sheet.lines) - len(rows):
        if skipped > len(rows):
            raise InputError(
                f'{sheet.name} has no "{sheet.label(used[0])}" in most rows. Fill it in for all.'
            )
        notice(f"{sheet.name}: skipped {skipped:,} rows without a time stamp.")
    readings, offsets_s = _readings(sheet, used, rows, source.day_first)
    if (readings == readings.astype("datetime64[D]")).all():
        seconds, more = _time_of_day(sheet, rows, parts[3], parts[4])
        readings, used = readings + seconds, used + more
    marks_end = source.stamps == "end" if source.stamps else _looks_like_ends(sheet, used)
    if marks_end and not source.stamps:
        notice(
            f'{sheet.name}: took "{sheet.label(used[0])}" as the end of each interval. If not, set stamps.'
        )
    return Clock(rows, readings, offsets_s, used, marks_end)


def _looks_like_ends(sheet: Sheet, used: list[int]) -> bool:
    """By the heading, or because days run up to 24:00 and none begins at 00:00."""
    text = "\n".join(str(cell) for cell in sheet.columns[used[-1]][:3000])
    midnights = set(re.findall(r"(?:^|[ T])(24|0?0):00", text, re.MULTILINE))
    return midnights == {"24"} or bool(sheet.matching(_END, used[:1]))


def _text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _sample(sheet: Sheet, column: int) -> list[str]:
    return [_text(cell) for cell in sheet.columns[column][:200] if not is_missing(cell)] or [""]


def _stamp_column(sheet: Sheet, source: Series) -> int | None:
    if source.time_column:
        return sheet.find(source.time_column, "time_column")
    numeric = [column for column, kind in enumerate(sheet.kinds) if kind in ("number", "word")]
    timely = sheet.matching(_TIME, numeric)
    found = [column for column, kind in enumerate(sheet.kinds) if kind == "date"]
    found = found or [c for c in (*timely, *numeric[:2]) if all(map(expand_compact, _sample(sheet, c)))][:1]
    found = found or [
        c for c in timely if all(re.match(r"[2-6]\d{4}([.,]|$)|\d{9}", t) for t in _sample(sheet, c))
    ]
    starts = [column for column in found if column not in sheet.matching(_END, found)] or found
    return next(iter(sheet.matching(r"utc|gmt", starts) or starts), None)


def _readings(sheet: Sheet, used: list[int], rows: Ints, day_first: bool | None) -> tuple[Stamps, Floats]:
    texts = ["-".join(_text(sheet.columns[column][row]) for column in used) for row in rows]
    if len(used) == 1 and sheet.kinds[used[0]] == "number" and not expand_compact(texts[0]):
        return _from_counts(sheet, used[0], rows)
    return parse_stamps(texts, day_first, sheet.name, lambda index: sheet.place(rows[index], used[0]))


def _from_counts(sheet: Sheet, column: int, rows: Ints) -> tuple[Stamps, Floats]:
    counts = sheet.numbers(column)[rows]
    for kind, epoch, seconds_each, offset_s in (
        ("a spreadsheet's serial dates", _EXCEL_EPOCH, 86_400, np.nan),
        ("Unix seconds", _UNIX_EPOCH, 1, 0),
        ("Unix milliseconds", _UNIX_EPOCH, 0.001, 0),
    ):
        seconds = np.clip(counts, 0, 1e13) * seconds_each
        readings = epoch + np.round(seconds).astype("timedelta64[s]")
        if readings.min() >= np.datetime64("1975") and readings.max() < np.datetime64("2100"):
            notice(f'{sheet.name}: read "{sheet.label(column)}" as {kind}, from {readings.min()} on.')
            return readings, np.full(len(rows), offset_s, dtype=float)
    raise InputError(f"{sheet.place(rows[0], column)} is not a date and time. Write it as 2024-12-31 23:00.")


def _clock_text(text: str) -> str | None:
    """A time of day, or the start of a range such as 00:00-01:00 or 00 - 01."""
    match = _CLOCK.fullmatch(text) or re.fullmatch(r"([0-2]\d)\s?[-–]\s?[0-2]\d", text)
    return match[1] if match else None


def _time_of_day(
    sheet: Sheet, rows: Ints, hour: int | None, minute: int | None
) -> tuple[np.ndarray, list[int]]:
    """The time since midnight that goes with a bare date, and the columns that it came from."""
    clocks = [c for c in range(len(sheet.headings)) if _clock_text(_sample(sheet, c)[0])]
    if clocks:
        texts = [f"1970-01-01 {_clock_text(_text(sheet.columns[clocks[0]][row])) or '?'}" for row in rows]
        readings, _ = parse_stamps(texts, None, sheet.name, lambda index: sheet.place(rows[index], clocks[0]))
        return readings - _UNIX_EPOCH, clocks[:1]
    if hour is None:
        return np.zeros(len(rows), dtype="timedelta64[s]"), []
    hours = sheet.numbers(hour)[rows]
    minutes = np.zeros(len(rows)) if minute is None else sheet.numbers(minute)[rows]
    if len(bad := np.flatnonzero(~((hours >= 0) & (hours <= 24) & (minutes >= 0) & (minutes < 60)))):
        raise InputError(
            f"{sheet.place(rows[bad[0]], hour)} is no time of day. Give stamps as 2024-12-31 23:00."
        )
    if hours.min() == 1 and hours.max() == 24:
        notice(f"{sheet.name} counts hours from 1 to 24. Took hour 1 to begin at midnight.")
        hours = hours - 1
    used = [hour] if minute is None else [hour, minute]
    return np.round(3600 * hours + 60 * minutes).astype("timedelta64[s]"), used
