"""Which turbines of a register are gone or will never be built."""

import datetime as dt
import re

import numpy as np
import pandas as pd

from siting.start.ratings import heading_words
from siting.units import Mask

_STATUS = r"status|\b(statut|[ée]tat|estado|stato|zustand|tilstand|stadium)\b"
_WITHDRAWN = re.compile(
    r"withdrawn|decommission|dismantl|demolish|removed|retired|cancel|abandon|refused|rejected|expired|revoked"
    r"|nedmonter|återkalla|inte aktuel|ej aktuel|avslag|afmeldt|nedtaget|nedlagt|avslått|trukket"
    r"|stillgelegt|(zu)?rückgebaut|abgebaut|abgerissen|zurückgezogen|zurückgenommen|abgelehnt|erloschen|aufgegeben"
    r"|d[ée]mont[ée]|d[ée]mantel|refus[ée]|rejet[ée]|annul|retir[ée]|verwijderd|gesaneerd|ontmanteld"
    r"|desmantel|denegad|dismess"
)
_FOR_NOW = re.compile(
    r"\b(not|non|nicht|ikke|to be|planned|expected|temporar\w*|vorübergehend\w*|geplant\w*|planerad|cost\w*)\b"
)
_END_DATE = r"decommission|dismantl|afmeld|nedmonter|still?legung|stillgelegt|rückbau|d[ée]mant[èe]l|\bretire"
_YES = ("true", "yes", "y", "ja", "oui", "x", "1", "1.0")
_FIRST_YEAR = 1971  # earlier dates stand for none


def status_columns(table: pd.DataFrame) -> list[str]:
    named = [name for name in table if re.search(_STATUS, heading_words(name))]
    return [name for name in named if table[name].notna().any()]


def withdrawals(table: pd.DataFrame, today: dt.date) -> dict[str, Mask]:
    """For each column that marks turbines as withdrawn, by a status or a past date: the rows that it marks."""
    found = {name: _texts(table[name]).map(_is_withdrawn) for name in status_columns(table)}
    for name in table:
        if re.search(_END_DATE, words := heading_words(name)) and not _FOR_NOW.search(words):
            found[name] = _texts(table[name]).map(lambda text: _is_past(text, today) or _is_withdrawn(text))
    return {name: np.asarray(rows, bool) for name, rows in found.items() if rows.any()}


def _texts(column: pd.Series) -> pd.Series:
    return column.astype(object).where(column.notna(), "").map(lambda cell: str(cell).strip().lower())


def _is_withdrawn(text: str) -> bool:
    return bool(_WITHDRAWN.search(text)) and not _FOR_NOW.search(text)


def _is_past(text: str, today: dt.date) -> bool:
    """In the current year only a date with the year first, or with dots, shows whether it is past."""
    if found := re.match(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)(?!\d)", text):
        date = tuple(map(int, found.groups()))
    elif found := re.match(r"(\d\d?)\.(\d\d?)\.(\d{4})", text):
        date = tuple(map(int, reversed(found.groups())))
    elif found := re.search(r"\b(?:19|20)\d\d\b", text):
        date = (int(found[0]), 12, 31)
    else:
        return text in _YES
    return (_FIRST_YEAR,) <= date <= (today.year, today.month, today.day)
