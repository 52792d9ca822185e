"""The time stamps of a table's rows: in one column, in two, or in a column for each part."""

import re
from dataclasses import dataclass

import numpy as np

from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.series.periods import PERIOD, numbered_seconds
from siting.inputs.series.statements import ZONE_HEADING, stated_stamps
from siting.inputs.tables.account import Reason, name_left_out
from siting.inputs.tables.dates import Stamps, expand_compact, from_counts, is_date, parse_stamps, unrounded
from siting.inputs.tables.headings import TIME_HEADING, as_text
from siting.inputs.tables.numbers import is_missing, proven_mark, to_number
from siting.inputs.tables.sheet import Sheet
from siting.units import Floats, Ints

_END = r"\b(end|ending|ende|bis|to|until)\b"
_CLOCK = re.compile(
    r"(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m| Uhr)?)(?: ?[-–] ?\d\d?:\d\d.*)?", re.IGNORECASE
)
_PARTS = (
    "year|yr|yyyy|jahr|år", "month|mo|mm|monat|måned", "day|dy|dd|tag|dag",
    "hour|hr|hh|stunde|hour ending|he|hora|heure|ora|uur|godzina", "minute|mi",
)  # fmt: skip
_COUNT_RANGES = ((20_000, 73_000), (720_000, 770_000), (1e8, 1e13))
"""Where the serial dates of spreadsheets and MATLAB lie, and Unix times."""
_NO_TIME = Reason("rows_without_time", "without a time stamp")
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
    days: Stamps | None = None
    """Each row's date, if the rows number the hours or periods of their day."""


def read_clock(sheet: Sheet, source: Series) -> Clock | None:
    """Return the table's stamps, or None if it has none."""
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
        name_left_out(sheet.name, np.delete(sheet.lines, rows), _NO_TIME)
    readings, offsets_s = _readings(sheet, used, rows, source.day_first)
    if (readings == readings.astype("datetime64[D]")).all():
        seconds, more, numbered = _time_of_day(sheet, rows, readings, used, parts[3:], source.step_minutes)
        if numbered:  # Period 1 begins at midnight, whether it is named after its start or its end.
            return Clock(rows, readings + seconds, offsets_s, used + more, False, readings)
        readings, used = readings + seconds, used + more
    if np.isnan(offsets_s).all() and not sheet.matching("utc|gmt", used):
        offsets_s = _row_offsets_s(sheet, rows)
    return Clock(rows, readings, offsets_s, used, _marks_end(sheet, used, source.stamps))


def _row_offsets_s(sheet: Sheet, rows: Ints) -> Floats:
    """From a column whose zone changes with the season, such as CET and CEST; else NaN."""
    for column in sheet.matching(ZONE_HEADING, range(len(sheet.headings))):
        zones = [re.sub(r"^(?=\d)", "+", as_text(sheet.columns[column][row])) for row in rows]
        texts = {zone: f"1970-01-01 00:00 {zone}" for zone in set(zones)}
        if len(texts) > 1 and all(map(is_date, texts.values())):
            notice(
                "time_zone_by_row",
                f'{sheet.name}: took the offset from UTC of each row from "{sheet.label(column)}".',
            )
            return parse_stamps([texts[zone] for zone in zones], None, sheet.name, str)[1]
    return np.full(len(rows), np.nan)


def _marks_end(sheet: Sheet, used: list[int], given: str | None) -> bool:
    stated = stated_stamps(sheet)
    if given:
        if stated and stated != given:
            notice(
                "stamps_overruled",
                f"{sheet.name} says that its stamps mark the {stated}, but the case says the {given}, which holds.",
            )
        return given == "end"
    if stated == "end" or _looks_like_ends(sheet, used):
        notice(
            "stamps_mark_end",
            f'{sheet.name}: took "{sheet.label(used[0])}" as the end of each interval.',
            "If that is wrong, set stamps.",
        )
        return True
    if sheet.notes.startswith("TOA5"):
        notice(
            "stamps_may_mark_end",
            f"{sheet.name}: Campbell loggers usually stamp the end of an interval.",
            'If this one does, set stamps = "end".',
        )
    return False


def _looks_like_ends(sheet: Sheet, used: list[int]) -> bool:
    """By the heading, or because days run up to 24:00 and none begins at 00:00."""
    text = "\n".join(str(cell) for cell in sheet.columns[used[-1]][:3000])
    midnights = set(re.findall(r"(?:^|[ T])(24|0?0):00", text, re.MULTILINE))
    return midnights == {"24"} or bool(sheet.matching(_END, used[:1]))


def _sample(sheet: Sheet, column: int) -> list[str]:
    return [as_text(cell) for cell in sheet.columns[column][:200] if not is_missing(cell)] or [""]


def _stamp_column(sheet: Sheet, source: Series) -> int | None:
    if source.time_column:
        return sheet.find(source.time_column, "time_column")
    numeric = [column for column, kind in enumerate(sheet.kinds) if kind in ("number", "word")]
    timely = sheet.matching(TIME_HEADING, numeric)
    found = [column for column, kind in enumerate(sheet.kinds) if kind == "date"]
    found = found or [c for c in (*timely, *numeric[:2]) if all(map(expand_compact, _sample(sheet, c)))][:1]
    found = found or [column for column in timely if _holds_counts(sheet, column)]
    if not found and _counts_days(sheet):
        found = [0]
    starts = [column for column in found if column not in sheet.matching(_END, found)] or found
    return next(iter(sheet.matching(r"utc|gmt", starts) or starts), None)


def _holds_counts(sheet: Sheet, column: int) -> bool:
    """Return whether most cells could be serial dates or Unix times. The others are then reported."""
    sample = _sample(sheet, column)
    counts = [text for text in sample if any(_is_count(to_number(text, mark)) for mark in ".,")]
    return bool(counts) and len(counts) + sum(map(is_date, sample)) > 0.8 * len(sample)


def _is_count(number: float | None) -> bool:
    return number is not None and any(low <= number <= high for low, high in _COUNT_RANGES)


def _counts_days(sheet: Sheet) -> bool:
    """Return whether the first column, whatever its heading, goes up in the even steps of serial dates."""
    sample = _sample(sheet, 0)
    days = np.array([to_number(text, proven_mark(sample) or ".") for text in sample], dtype=float)
    if sheet.kinds.count("number") < 2 or len(days) < 6 or not all(map(_is_count, days)):
        return False
    steps_h = 24 * np.diff(days)
    usual_h = np.median(steps_h)
    return bool(0 < usual_h < 6.1 and (np.abs(steps_h - usual_h) < 0.3 * usual_h).mean() > 0.9)


def _readings(sheet: Sheet, used: list[int], rows: Ints, day_first: bool | None) -> tuple[Stamps, Floats]:
    texts = ["-".join(as_text(sheet.columns[column][row]) for column in used) for row in rows]
    is_counted = len(used) == 1 and sheet.kinds[used[0]] == "number" and not expand_compact(texts[0])
    if is_counted and not any(map(is_date, texts)):
        return _from_counts(sheet, used[0], rows)
    return parse_stamps(texts, day_first, sheet.name, lambda index: sheet.place(rows[index], used[0]))


def _from_counts(sheet: Sheet, column: int, rows: Ints) -> tuple[Stamps, Floats]:
    if found := from_counts(sheet.numbers(column)[rows], f'{sheet.name}: read "{sheet.label(column)}"'):
        return found
    raise InputError(f"{sheet.place(rows[0], column)} is not a date and time. Write it as 2024-12-31 23:00.")


def _clock_text(text: str) -> str | None:
    """A time of day, or the start of a range such as 00:00-01:00 or 00 - 01."""
    match = _CLOCK.fullmatch(text) or re.fullmatch(r"([0-2]\d)\s?[-–]\s?[0-2]\d", text)
    return match[1] if match else None


def _clock_column(sheet: Sheet, rows: Ints, others: list[int]) -> tuple[int, list[str]] | None:
    """The column of clock times such as 13:30 or 1330, and its cells with colons."""
    for column in others:
        if _clock_text(_sample(sheet, column)[0]):
            return column, [_clock_text(as_text(sheet.columns[column][row])) or "?" for row in rows]
    for column in sheet.matching(r"^(hh:?mm|hrmn|time|uhrzeit)\b", others):
        texts = [as_text(sheet.columns[column][row]).zfill(4) for row in rows]
        if all(re.fullmatch(r"[0-2]\d[0-5]\d", text) for text in texts) and max(texts) >= "0100":
            return column, [f"{text[:2]}:{text[2:]}" for text in texts]
    return None


def _day_fractions(sheet: Sheet, rows: Ints, others: list[int]) -> tuple[int, np.ndarray] | None:
    """Return the column in which a spreadsheet saved the time of day as a part of 1, and its times."""
    for column in sheet.matching(r"^(time|uhrzeit|zeit|tid|hour|heure|hora)\b", others):
        if sheet.kinds[column] == "number":
            parts = sheet.numbers(column)[rows]
            if ((parts >= 0) & (parts <= 1)).all() and (parts % 1).any():
                notice("dates_as_numbers", f'{sheet.name}: read "{sheet.label(column)}" as parts of a day.')
                return column, np.round(unrounded(86_400 * parts, parts)).astype("timedelta64[s]")
    return None


def _counts_quarters(periods: Floats, days: Stamps, hours: Floats) -> bool:
    """Whether periods 1 to 4 divide each hour. A tariff's periods do not."""
    return set(periods) == {1, 2, 3, 4} and len(set(zip(days, hours, strict=True))) < len(hours) / 2


def _time_of_day(
    sheet: Sheet,
    rows: Ints,
    days: Stamps,
    used: list[int],
    parts: list[int | None],
    step_minutes: float | None,
) -> tuple[np.ndarray, list[int], bool]:
    """The time since midnight that goes with a bare date, the columns that it came from, and whether
    they number the periods of the day."""
    others = [column for column in range(len(sheet.headings)) if column not in used]
    if clock := _clock_column(sheet, rows, others):
        texts = [f"1970-01-01 {text}" for text in clock[1]]
        readings, _ = parse_stamps(texts, None, sheet.name, lambda index: sheet.place(rows[index], clock[0]))
        return readings - _UNIX_EPOCH, [clock[0]], False
    if fraction := _day_fractions(sheet, rows, others):
        return fraction[1], [fraction[0]], False
    hour, minute = parts
    period = next((c for c in sheet.matching(PERIOD, others) if sheet.kinds[c] == "number"), None)
    if hour is None:
        if period is None or len(np.unique(days)) == len(days):
            return np.zeros(len(rows), dtype="timedelta64[s]"), [], False
        return numbered_seconds(sheet, period, rows, days, step_minutes), [period], True
    hours, columns = sheet.numbers(hour)[rows], [hour]
    minutes: Floats = np.zeros(len(rows))
    if minute is not None:
        minutes, columns = sheet.numbers(minute)[rows], [hour, minute]
    elif period is not None and _counts_quarters(sheet.numbers(period)[rows], days, hours):
        minutes, columns = 15 * (sheet.numbers(period)[rows] - 1), [hour, period]
    valid = (hours >= 0) & (hours <= 24) & (minutes >= 0) & (minutes < 60)
    if numbered := bool(hours.min() == 1 and hours.max() >= 24):
        hours = numbered_seconds(sheet, hour, rows, days, 60 if hours.max() <= 25 else step_minutes)
        hours, valid = hours.astype(float) / 3600, (minutes >= 0) & (minutes < 60)
    if not valid.all():
        raise InputError(
            f"{sheet.place(rows[valid.argmin()], hour)} is no time of day. Give stamps as 2024-12-31 23:00."
        )
    return np.round(3600 * hours + 60 * minutes).astype("timedelta64[s]"), columns, numbered
