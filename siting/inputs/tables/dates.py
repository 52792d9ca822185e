"""Dates and times as people write them, to clock readings. Day and month are never swapped silently."""

import datetime as dt
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from siting.errors import InputError
from siting.feedback import notice
from siting.units import Floats

Stamps = NDArray[np.datetime64]
Locator = Callable[[int], str]
"""Gives the start of a message about a row."""

_MONTHS = (
    "jan|jän|ene|gen", "feb|fév|fev", "mar|mär|mrz|mrt|maa", "apr|avr|abr", "may|mai|maj|mei|mag",
    "jun|juin|giu", "jul|juil|lug", "aug|aoû|ago", "sep|set", "oct|okt|ott", "nov", "dec|dez|déc|dic",
)  # fmt: skip
_NAME = rf"(?:{'|'.join(_MONTHS)})[^\W\d]*"
_DATE = (
    r"(?:[^\W\d]{2,10}\.?,?\s+)??"  # A weekday.
    rf"(?P<date>(?:\d{{4}}|\d\d?(?:st|nd|rd|th)?|{_NAME})(?P<sep>[-/.]\s?|\s)(?:\d\d?(?:st|nd|rd|th)?|{_NAME})"
    r"(?:[-/.,]\s?|\s)(?:\d{4}|\d\d?)(?!\d)\.?)"
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?|uhr|h)?"
)
_ZONE = r"\(?(?P<zone>z|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?|utc|gmt|[cew]es?t|mes?z|bst)\)?"
_STAMP = re.compile(rf"{_DATE}(?:(?:t|_|,?\s+(?:kl\.?\s|-\s)?){_CLOCK}(?:\s*{_ZONE})?)?")
_COMPACT = re.compile(
    r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)"
    r"(?:[t :_]?([0-2]\d)(?::?([0-5]\d)(?::?([0-5]\d))?)?)?(z|[-+][\d:]+)?"
)
_OFFSET_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2,
    "eet": 2, "eest": 3,
}  # fmt: skip
_COUNTS = (
    ("a spreadsheet's serial dates", "1899-12-30", 0, 86_400, np.nan),
    ("MATLAB's serial dates", "1970-01-01", 719_529, 86_400, np.nan),
    ("Unix seconds", "1970-01-01", 0, 1, 0),
    ("Unix milliseconds", "1970-01-01", 0, 0.001, 0),
)
"""For each way to count time: its name, a day, the count on that day, the seconds in one, and the offset from UTC."""
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")


def _match(text: str) -> re.Match[str] | None:
    """Match a stamp, or the start of an interval such as "01.01.2022 00:00 - 01.01.2022 01:00"."""
    text = text.lower()
    if len(text) > 90:
        return None
    start = re.split(r"(?<=:\d\d)\s[-–]\s|(?<=[)zt])\s[-–]\s", text)[0]
    return _STAMP.fullmatch(start)


def is_date(text: str) -> bool:
    """Return whether the text spells a date with separators. 1.234.567 and 20240101 are numbers."""
    return _match(text) is not None


def expand_compact(text: str) -> str | None:
    """Return ISO text for a stamp without separators, such as 2021112200."""
    if not (match := _COMPACT.fullmatch(text.lower())):
        return None
    year, month, day, hour, minute, second = (part or "00" for part in match.groups()[:6])
    return f"{year}-{month}-{day} {hour}:{minute}:{second}{match[7] or ''}"


def parse_stamps(
    texts: Sequence[str], day_first: bool | None, name: str, place: Locator
) -> tuple[Stamps, Floats]:
    """Return clock readings, and the offset from UTC in seconds that each one states (NaN if none).

    Serial dates may stand among the others, as they do where a spreadsheet converted only some cells.
    """
    texts = _with_serials_spelled(texts, name)
    dates, seconds, offsets = [], [], []
    for row, text in enumerate(texts):
        match = _match(expand_compact(text) or text)
        if not match or (clock := _seconds(match)) is None:
            raise InputError(f"{place(row)} is not a date and time. Write it as 2024-12-31 23:00.")
        offset_s = _offset_seconds(match["zone"])
        if abs(offset_s) > 14 * 3600:
            raise InputError(
                f"{place(row)} has an offset from UTC that no clock has. Write it as 2024-12-31 23:00+01:00."
            )
        dates.append(match["date"])
        seconds.append(clock)
        offsets.append(offset_s)
    days = _calendar(dates, day_first, name, place)
    midnights = np.array([days[date] for date in dates], dtype="datetime64[D]")
    return midnights + np.array(seconds, dtype="timedelta64[s]"), np.array(offsets)


def from_counts(counts: Floats, opening: str) -> tuple[Stamps, Floats] | None:
    """Return readings and offsets for serial dates or Unix time, or None if the numbers are neither.

    `opening` begins the notice, such as 'wind.csv: read "Date"'.
    """
    for kind, day, count_that_day, seconds_each, offset_s in _COUNTS:
        seconds = (np.clip(np.nan_to_num(counts), 0, 1e13) - count_that_day) * seconds_each
        if seconds_each == 86_400:
            seconds = unrounded(seconds, counts)
        readings = np.datetime64(day, "s") + np.round(seconds).astype("timedelta64[s]")
        if readings.min() >= np.datetime64("1975") and readings.max() < np.datetime64("2100"):
            notice("dates_as_numbers", f"{opening} as {kind}, from {readings.min()} on.")
            return readings, np.full(len(counts), offset_s, dtype=float)
    return None


def unrounded(seconds: Floats, days: Floats) -> Floats:
    """Return the round times that were meant, where days were saved with too few decimals to give them."""
    days = np.clip(np.nan_to_num(days), 0, 1e6)
    decimals = next((n for n in range(2, 6) if np.allclose(days, days.round(n), rtol=0, atol=1e-9)), 6)
    tolerance_s = max(86_400 * 10.0**-decimals / 2, 0.5) + 1e-3
    for step_s in (3600, 1800, 900, 600, 300, 60):
        rounded = np.round(seconds / step_s) * step_s
        if step_s > 2 * tolerance_s and np.abs(rounded - seconds).max() <= tolerance_s:
            return np.asarray(rounded)
    return seconds


def _with_serials_spelled(texts: Sequence[str], name: str) -> Sequence[str]:
    rows = [row for row, text in enumerate(texts) if _SERIAL.fullmatch(text)]
    counts = np.array([texts[row].replace(",", ".") for row in rows], dtype=float)
    if not rows or not (found := from_counts(counts, f"{name}: read {len(rows):,} numbers")):
        return texts
    spelled = list(texts)
    for row, reading in zip(rows, found[0], strict=True):
        spelled[row] = str(reading)
    return spelled


def _seconds(match: re.Match[str]) -> int | None:
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    second = round(float((match["second"] or "0").replace(",", ".")))
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match["half"] == "p")
    total = 3600 * hour + 60 * minute + second
    return total if minute < 60 and second <= 60 and total <= 86_400 else None


def _offset_seconds(zone: str | None) -> float:
    if zone is None:
        return np.nan
    if numeric := re.search(r"([-+])(\d\d?):?(\d\d)?$", zone):
        return (-1 if numeric[1] == "-" else 1) * (3600 * int(numeric[2]) + 60 * int(numeric[3] or 0))
    return 3600 * _OFFSET_HOURS[zone]


def _day(text: str, order: str) -> dt.date | None:
    """The date with its fields in this order, such as "dmy". A full year or a month's name overrules it."""
    fields = re.findall(rf"\d+|{_NAME}", text)
    if len(fields[0]) == 4 and fields[0].isdigit():
        order = "ymd"
    elif not fields[0].isdigit():
        order = "mdy"
    elif not fields[1].isdigit():
        order = "dmy"
    elif len(fields[2]) == 4 and order == "ymd":
        return None
    year, month, day = (fields[order.index(letter)] for letter in "ymd")
    number = next((n for n, names in enumerate(_MONTHS, 1) if re.match(names, month)), month)
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        date = dt.date(int(year) + century, int(number), int(day))
    except ValueError:
        return None
    return date if 1900 <= date.year <= 2200 else None


def _calendar(dates: list[str], day_first: bool | None, name: str, place: Locator) -> dict[str, dt.date]:
    """Each distinct date text under the one order of fields that fits the whole file."""
    orders = {None: ("dmy", "mdy", "ymd"), True: ("dmy",), False: ("mdy", "ymd")}[day_first]
    distinct = list(dict.fromkeys(dates))
    readings = {o: {text: day for text in distinct if (day := _day(text, o))} for o in orders}
    whole = {order: days for order, days in readings.items() if len(days) == len(distinct)}
    if not whole:
        best = max(readings.values(), key=len)
        row = next(row for row, text in enumerate(dates) if text not in best)
        rule = "in the order of the other rows" if day_first is None else "in the order that day_first sets"
        raise InputError(f"{place(row)} is not a date {rule}. Write all dates alike, best as 2024-12-31.")
    first = next(iter(whole.values()))
    if all(days == first for days in whole.values()):
        return first
    spans = {order: max(days.values()) - min(days.values()) for order, days in whole.items()}
    # With two-digit years, the wrong end of the date scatters a series over decades.
    near = [order for order in whole if spans[order].days <= min(spans.values()).days + 360]
    if near == ["ymd"] or (len(near) == 1 and len(whole) == 2 and "ymd" in whole):
        order = near[0]
    elif "dmy" in near and all("." in text for text in distinct):
        order = "dmy"
    elif day_first is False:
        order = near[0]
    else:
        text = next(text for text in distinct if len({days[text] for days in whole.values()}) > 1)
        raise InputError(
            f"{place(dates.index(text))} may have the day or the month first.\n"
            "Say which: day_first = true or day_first = false."
        )
    example = next(text for text in distinct if len({days[text] for days in whole.values()}) > 1)
    notice(
        "date_order_assumed",
        f"{name}: read the date {example} as {whole[order][example]:%d %B %Y}.",
        "If that is wrong, set day_first.",
    )
    return whole[order]
