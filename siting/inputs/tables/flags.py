"""Columns that switch rows off, in series and in tables of points alike."""

import re
from collections.abc import Collection

import numpy as np

from siting.errors import InputError
from siting.inputs.tables.headings import Cell, as_text, fold
from siting.inputs.tables.numbers import is_missing, proven_mark, to_number
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.where import mentions
from siting.units import Mask

_OFF = (
    r"\b(?:is )?(?:disabled?|deactivated|inactive|ignored?|deleted|excluded?|invalid|rejected"
    r"|deaktiviert|inaktiv|ausgeschlossen|ungültig|gesperrt|désactivée?)\b"
)
_ON = (
    r"\b(?:is )?(?:enabled?|valid|gültig)\b(?! (?:time|from|to|until|ab|bis))"
    r"|^(?:is )?(?:active|included?|use|aktiv|aktiviert|actif|activo)\??$"  # alone, unlike in "active power"
)
SWITCHES = f"{_OFF}|{_ON}"
_YES = {"1", "-1", "x", "y", "yes", "true", "j", "ja", "wahr", "oui", "vrai", "si", "sí"}
_NO = {"0", "n", "no", "false", "nein", "nej", "nee", "falsch", "non", "faux"}


def column_names(sheet: Sheet, column: int) -> set[str]:
    return {sheet.label(column), f"column {column + 1}", *sheet.names(column)[1:]}


def is_named(sheet: Sheet, column: int, where: str | None) -> bool:
    """A filter that names a flag's column overrules the flag."""
    return any(mentions(where, name) for name in column_names(sheet, column))


def switched_off(sheet: Sheet, column: int, subjects: Collection[str] = ()) -> Mask | None:
    """The rows that the column disables, or None if it is no switch.

    Its heading may name what it disables by the words `subjects`: "Direction disabled" says nothing of a speed.
    """
    heading = fold(sheet.names(column)[-1])
    rest = set(re.findall(r"\w+", re.sub(SWITCHES, "", heading)))
    if not re.search(SWITCHES, heading) or not rest <= {*subjects, "data", "row", "record", "value", "flag"}:
        return None
    if sheet.kinds[column] == "date":
        return None
    word_of = {cell: _word(cell, heading) for cell in set(sheet.columns[column])}
    words = np.array([word_of[cell] for cell in sheet.columns[column]], str)
    disables = re.search(_OFF, heading)
    yes, no = np.isin(words, list(_YES)), np.isin(words, list(_NO))
    unknown = ~yes & ~no & (words != "")
    if not disables and unknown.sum() > (yes | no).sum():
        return None  # such as the use of a building, or a count of valid samples
    if unknown.any():
        raise InputError(
            f"{sheet.place(int(unknown.argmax()), column)} is neither yes nor no.\n"
            f"""Correct it, or say which rows count, such as where = '"{sheet.label(column)}" = {int(not disables)}'."""
        )
    only_ticks_count = yes.any() and (not no.any() or "x" in words)
    return yes if disables else ~yes if only_ticks_count else no


def _word(cell: Cell, heading: str) -> str:
    if is_missing(cell):
        return ""
    number, text = to_number(cell, proven_mark([cell]) or "."), as_text(cell).lower()
    return "1" if text == heading else text if number is None else f"{number:g}"
