"""Longitudes and latitudes with their hemisphere, in the letters and words of several languages."""

import re
from dataclasses import replace

import numpy as np

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.headings import Cell, fold
from siting.inputs.tables.numbers import is_missing
from siting.inputs.tables.sheet import Sheet
from siting.units import Floats

_NORTH = "n north nord norte noord norr с сш"  # noqa: RUF001
_SOUTH = "s z south süd sud sur sul zuid syd sør ю юш"
_EAST = "e ø ö east est este ost oost øst öst leste в вд"
_WEST = "w west ouest oeste ovest vest väst з зд"
_LATITUDES = dict.fromkeys(_NORTH.split(), 1) | dict.fromkeys(_SOUTH.split(), -1)
_LONGITUDES = dict.fromkeys(_EAST.split(), 1) | dict.fromkeys(_WEST.split(), -1)
_TWO_WAYS = {
    "o": "east in German and Dutch, but west in French, Spanish, Italian and Portuguese",
    "v": "west in Scandinavia, but east in Czech",
    "l": "east in Portuguese, but west in Finnish",
}
_KNOWN = {*_LATITUDES, *_LONGITUDES, *_TWO_WAYS}
_ROMANCE = (
    r"\b(nom|nombre|nome|longitud|longitudine|[ée]oliennes?|aerogenerador|puissance|potencia|potenza)\b"
)
_GERMANIC = r"\b(länge|laenge|längengrad|laengengrad|lengte|lengtegraad)\b"
_HEMISPHERE_HEADING = r"^$|hemi|^(lat|lon)\w* ?(ref|dir)|^(n ?/? ?s|[eo] ?/? ?[wo])$"

_PART = r"\d{1,3}(?:[.,]\d+)?"
_WORD = r"[^\W\d_º]{1,5}\.?(?: ?[шд]\.)?"
_ANGLE = re.compile(
    rf"(?P<before>{_WORD})?\s*(?P<sign>[-+−–]?)(?P<degrees>{_PART})\s*(?P<mark>[°º˚])?"
    rf"(?:[\s:]*(?<![\d.,])(?P<minutes>{_PART})\s*['\u2032’\u00b4]?"
    rf"(?:[\s:]*(?<![\d.,])(?P<seconds>{_PART})\s*(?:[\"″”]|''|’’)?)?)?\s*(?P<after>{_WORD})?"
)


def _angle(cell: object) -> tuple[float, str] | None:
    """The signed value and the hemisphere's letters of a cell that has a degree sign or such letters."""
    found = _ANGLE.fullmatch(cell) if isinstance(cell, str) and len(cell) < 60 else None
    if not found or bool(found["before"] and found["after"]):
        return None
    word = re.sub(r"[. ]", "", found["before"] or found["after"] or "").lower()
    parts = [float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")]
    if not (word or found["mark"]) or max(parts[1:]) > 60 or (found["minutes"] and parts[0] % 1):
        return None
    value = parts[0] + parts[1] / 60 + parts[2] / 3600
    return -value if found["sign"] not in ("", "+") else value, word


def degrees_in(cell: object) -> float | None:
    """Return the degrees of a cell that has a degree sign or a known hemisphere, or else None."""
    angle = _angle(cell)
    return angle[0] if angle and angle[1] in {"", *_KNOWN} else None


def is_angle(cell: object) -> bool:
    """Whether the cell can only be an angle, which E2, a turbine's name, need not be."""
    angle = _angle(cell)
    return (
        angle is not None
        and not re.fullmatch(r"[^\W\d]+[ -]?\d+|\d+ ?[^\W\d_º]+", str(cell))
        and angle[1] in {"", *_KNOWN}
    )


def read_degrees(sheet: Sheet, x_column: int, y_column: int, hemisphere: str | None) -> tuple[Floats, Floats]:
    """Two columns of coordinates, which may be angles. `hemisphere` settles a letter with two meanings."""
    (x, x_words), (y, y_words) = _column(sheet, x_column), _column(sheet, y_column)
    signs = dict(_LONGITUDES)
    for letter in sorted(_TWO_WAYS.keys() & set(x_words)):
        rows = np.array(x_words) == letter
        if hemisphere:
            signs[letter] = 1 if hemisphere == "east" else -1
        else:
            signs[letter] = _meaning(letter, sheet, set(x_words), x[rows], y[rows], set(y_words))
    return _signed(sheet, x_column, x, x_words, signs), _signed(sheet, y_column, y, y_words, _LATITUDES)


def _column(sheet: Sheet, column: int) -> tuple[Floats, list[str]]:
    """The values, and each one's hemisphere: from its cell, else the next column, else the heading."""
    cells = sheet.columns[column]
    angles = [_angle(cell) for cell in cells]
    plain = ["" if angle else cell for cell, angle in zip(cells, angles, strict=True)]
    without_angles = replace(sheet, columns=[*sheet.columns[:column], plain, *sheet.columns[column + 1 :]])
    values = without_angles.numbers(column)
    values = np.array([angle[0] if angle else value for angle, value in zip(angles, values, strict=True)])
    if holds_hemispheres(sheet, column + 1):
        beside = _words(sheet.columns[column + 1])
    else:
        beside = [_heading_word(sheet, column, values)] * len(cells)
    return values, [(angle and angle[1]) or word for angle, word in zip(angles, beside, strict=True)]


def holds_hemispheres(sheet: Sheet, column: int) -> bool:
    """Whether this is a column of letters for the coordinate before it."""
    if column == len(sheet.columns) or not sheet.matching(_HEMISPHERE_HEADING, [column]):
        return False
    words = set(_words(sheet.columns[column])) - {""}
    return bool(words) and words <= _KNOWN


def _words(cells: list[Cell]) -> list[str]:
    return ["" if is_missing(cell) else str(cell).lower() for cell in cells]


def _heading_word(sheet: Sheet, column: int, values: Floats) -> str:
    """As in "Longitude (°W)" over numbers without a sign."""
    known = {*_LATITUDES, *_LONGITUDES, "o"}
    words = [word for word in re.findall(r"[^\W\d_]+", fold(sheet.headings[column])) if word in known]
    if len(words) != 1 or words[0] == "z" or (values < 0).any() or (values > 180).any():
        return ""
    if words[0] != "o" and (_LATITUDES | _LONGITUDES)[words[0]] > 0:
        return ""
    notice(
        "hemisphere_from_heading",
        f'{sheet.name}: took the hemisphere from the heading "{sheet.headings[column]}".',
    )
    return str(words[0])


def _meaning(
    letter: str, sheet: Sheet, x_words: set[str], lon: Floats, lat: Floats, y_words: set[str]
) -> int:
    headings = fold(" ".join(sheet.headings))
    others = {_LONGITUDES[word] for word in x_words if word in ("e", "w", "ø", "ö")}
    # Mirrored to the west, this part of Europe lies at sea or where nobody writes O for west.
    central = (lon < 32) & (((lon > 5.3) & (lat > 45.7)) | ((lon > 2.5) & (lat > 50)))
    if len(others) == 1:
        sign, why = -others.pop(), "the other rows' letter is its opposite"
    elif letter == "o" and y_words <= {"", "n"} and central[np.isfinite(lon)].all():
        sign, why = 1, "the points then lie where that is its meaning"
    elif letter == "o" and bool(re.search(_ROMANCE, headings)) != bool(re.search(_GERMANIC, headings)):
        sign, why = -1 if re.search(_ROMANCE, headings) else 1, "the language of the headings has it so"
    else:
        raise InputError(
            f'{sheet.name} marks longitudes with "{letter.upper()}", which means {_TWO_WAYS[letter]}.\n'
            'Say which it is: hemisphere = "east" or hemisphere = "west".'
        )
    notice(
        "hemisphere_assumed",
        f'{sheet.name}: took "{letter.upper()}" as {"east" if sign > 0 else "west"}, since {why}.',
        f'If not, set hemisphere = "{"west" if sign > 0 else "east"}".',
    )
    return sign


def _signed(sheet: Sheet, column: int, values: Floats, words: list[str], signs: dict[str, int]) -> Floats:
    for row, word in enumerate(words):
        if word and word not in signs:
            swapped = word in _KNOWN
            fault = "is of the other axis: latitude and longitude seem swapped" if swapped else "is not known"
            raise InputError(
                f"{sheet.place(row, column)} has a hemisphere that {fault}.\nWrite N, S, E or W."
            )
        if word and values[row] < 0 < signs[word]:
            raise InputError(
                f"{sheet.place(row, column)} has a minus against its hemisphere. Remove one of them."
            )
    return np.where([signs.get(word, 1) < 0 for word in words], -np.abs(values), values)
