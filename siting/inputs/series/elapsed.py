"""Tables without dates whose rows still tell the time: by a count of hours, or by the time of day."""

import re

import numpy as np

from siting.inputs.tables.headings import as_text
from siting.inputs.tables.sheet import Sheet
from siting.units import Ints

_HOUR = r"^(hours?|hr|h|stunde|heure|hora|uur)( (of|in) (the )?(day|week|year)| no\.?| number)?$"
_CLOCK = re.compile(r"(?:[^\W\d]+\.?,? )?([01]?\d|2[0-4]):([0-5]\d)(?::00)?(?: ?[-–] ?\d\d?:\d\d| Uhr)?")
_LAST_HOURS = (24, 168, 8760, 8784)
_DAY_S = 86_400


def elapsed_seconds(sheet: Sheet) -> tuple[int, Ints] | None:
    """Return the column that tells the time, and each row's seconds since the first midnight. None if none does."""
    if len(sheet.lines) < 2:
        return None
    for column in range(len(sheet.headings)):
        seconds = _by_clock(sheet, column) if sheet.kinds[column] == "word" else _by_count(sheet, column)
        if seconds is None:
            continue
        moves = np.diff(seconds)
        if (moves > 0).all():
            return column, seconds
        # The time of day starts again with each new day.
        if seconds.max() <= _DAY_S and (moves != 0).all() and (moves > 0).mean() > 0.7:
            return column, seconds + _DAY_S * np.append(0, np.cumsum(moves < 0))
    return None


def _by_clock(sheet: Sheet, column: int) -> Ints | None:
    seconds = []
    for cell in sheet.columns[column]:
        if not (match := _CLOCK.fullmatch(as_text(cell))):
            return None
        seconds.append(3600 * int(match[1]) + 60 * int(match[2]))
    is_end = max(seconds) == _DAY_S and min(seconds) > 0
    return np.subtract(seconds, min(seconds) if is_end else 0)


def _by_count(sheet: Sheet, column: int) -> Ints | None:
    if not sheet.matching(_HOUR, [column]):
        return None
    texts = [re.sub(r"[.,]0+$", "", as_text(cell)) for cell in sheet.columns[column]]
    if not all(re.fullmatch(r"[0-9]{1,6}", text) for text in texts):
        return None
    hours = np.array(texts, dtype=np.int64)
    counts_from_one = hours.min() == 1 or (hours.min() > 0 and hours.max() in _LAST_HOURS)
    return np.asarray(3600 * (hours - int(counts_from_one)))
