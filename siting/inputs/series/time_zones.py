"""From clock readings to instants: time zones, and the hours that summer time skips and doubles."""

import datetime as dt
import re
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import numpy as np
import pandas as pd

from siting.errors import InputError, suggestion
from siting.feedback import notice
from siting.inputs.series.statements import stated_offset, stated_zones
from siting.inputs.tables.dates import Stamps
from siting.inputs.tables.headings import fold
from siting.inputs.tables.sheet import Sheet

_ABBREVIATED = {
    r"\b(ces?t|mes?z)\b|\b(hour|time)dk\b": "Europe/Berlin",
    r"\bees?t\b": "Europe/Helsinki",
    r"\b(wet|bst)\b": "Europe/London",
}
_OFFSET = r"(?:utc|gmt) ?([-+])(\d\d?)(?::?([0-5]\d))?"


def named_zone(name: str) -> dt.tzinfo:
    """Return the zone for a name such as "Europe/Berlin", "UTC" or "UTC+1", in any letter case."""
    if (offset := re.fullmatch(_OFFSET, name.lower())) and int(offset[2]) <= 14:
        minutes = 60 * int(offset[2]) + int(offset[3] or 0)
        return dt.timezone(dt.timedelta(minutes=-minutes if offset[1] == "-" else minutes))
    known = {zone.lower(): zone for zone in available_timezones()}
    try:
        return ZoneInfo(known[name.lower().replace(" ", "_")])
    except (KeyError, ZoneInfoNotFoundError) as error:
        raise InputError(
            f'the time zone "{name}" is unknown. {suggestion(name, known.values())}\n'
            'Give one such as timezone = "Europe/Berlin", "UTC" or "UTC+1".'
        ) from error


def choose_zone(sheet: Sheet, columns: list[int], given: str | None, readings: Stamps) -> dt.tzinfo:
    """Return the zone that the file states, else that of the key, else the one its stamps betray, else UTC."""
    heading = " ".join(sheet.headings[column] for column in columns)
    described = re.findall(rf"\b{re.escape(heading)} in ([\w/+:-]+)", sheet.notes) if heading else []
    text = " ".join([heading, *described, *stated_zones(sheet)])
    zone = named_zone(given) if given else None
    stated = _stated_zone(" ".join([heading, *described]))
    if not stated and (offset := stated_offset(sheet)) and not _outranks_offset(sheet, text):
        stated = _seasonal_zone(offset, given, readings, sheet.name) or offset
    # A title may speak of a column in UTC beside the local one that was chosen.
    titled = None if zone and re.search(r"\blo[ck]al", fold(heading)) else _stated_zone(text)
    if stated := stated or titled:
        if zone and str(zone) != str(named_zone(stated)):
            notice(
                "time_zone_overruled",
                f"{sheet.name} states its times in {stated}, so the case's {given} was not used.",
                "Remove timezone.",
            )
        return named_zone(stated)
    if zone:
        return zone
    for pattern, name in _ABBREVIATED.items():
        if re.search(pattern, fold(text)):
            return ZoneInfo(name)
    for name in _ABBREVIATED.values():
        if _follows_summer_time(readings, ZoneInfo(name)):
            notice(
                "time_zone_inferred",
                f"{sheet.name} names no zone, but its clock changes as in {name}.",
                "If that is wrong, set timezone.",
            )
            return ZoneInfo(name)
    notice(
        "time_zone_assumed",
        f"{sheet.name} names no time zone, so UTC was assumed.",
        "If it is local time, set timezone.",
    )
    return dt.UTC


def _outranks_offset(sheet: Sheet, text: str) -> bool:
    """Beside a zone's name an offset is that of one day. Only Open-Meteo keeps its own all year."""
    return "/" in (_stated_zone(text) or "") and "utc_offset_seconds" not in sheet.notes


def _seasonal_zone(offset: str, given: str | None, readings: Stamps, name: str) -> str | None:
    """The zone with this offset in winter, if the stamps change with its clocks all the same."""
    winter = dt.datetime(2020, 1, 1)
    for candidate in filter(None, (given, *_ABBREVIATED.values())):
        zone = named_zone(candidate)
        has_offset = zone.utcoffset(winter) == named_zone(offset).utcoffset(winter)
        if has_offset and _follows_summer_time(readings, zone):
            notice(
                "summer_time_inferred",
                f"{name} states {offset}, but its clock changes as in {candidate}, and was read so.",
            )
            return candidate
    return None


def _stated_zone(text: str) -> str | None:
    if found := re.search(rf"{_OFFSET}|\b(europe|america|asia|africa|australia)/\w+", text, re.IGNORECASE):
        return found[0]
    # The German weather service gives MESS_DATUM in UTC.
    return "UTC" if re.search(r"utc\b|\bgmt\b(?!/)|^mess datum$", fold(text)) else None


def _follows_summer_time(readings: Stamps, zone: dt.tzinfo) -> bool:
    """Whether the stamps skip or double just the hours that this zone's clocks do."""
    index = pd.DatetimeIndex(readings)
    daylight = np.ones(len(index), dtype=bool)
    if index.tz_localize(zone, ambiguous=daylight, nonexistent="NaT").hasnans:
        return False
    twice = index.tz_localize(zone, ambiguous="NaT").isna()
    if twice.any():
        return bool(index[twice].has_duplicates)
    local = index.sort_values()
    skipped = np.diff(local.to_numpy()) - np.diff(local.tz_localize(zone).tz_convert(None).to_numpy())
    leaps = np.flatnonzero(skipped > np.timedelta64(0, "s"))
    return bool(len(leaps) and (np.diff(local.to_numpy())[leaps] <= np.timedelta64(2, "h")).all())


def to_utc(readings: Stamps, zone: dt.tzinfo, has_value: np.ndarray, name: str) -> Stamps:
    """Return instants for readings in the order of time. Of a doubled hour the first is summer time.

    An empty row in the hour that the clocks skip gives NaT.
    """
    index = pd.DatetimeIndex(readings)
    local = index.tz_localize(zone, ambiguous=~index.duplicated(), nonexistent="NaT")
    impossible = local.isna() & has_value
    if not impossible.any():
        return np.asarray(local.tz_convert(None).to_numpy(), dtype="datetime64[s]")
    moment = index[impossible][0]
    if index.has_duplicates:
        raise InputError(f"{name} has a value at {moment}, which clocks in {zone} skip. Check timezone.")
    winter = min(zone.utcoffset(dt.datetime(moment.year, month, 1)) or dt.timedelta() for month in (1, 7))
    notice(
        "standard_time_assumed",
        f"{name} has a value at {moment}, which clocks in {zone} skip. "
        "Its stamps were taken as that zone's standard time all year.",
    )
    return readings - np.timedelta64(int(winter.total_seconds()), "s")
