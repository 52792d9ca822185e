"""Which column of a time series holds the quantity that is wanted."""

import re

from siting.case.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.reader import Sheet, fold
from siting.inputs.tables.value_units import Measure, units_in

_WORDS: dict[Measure, str] = {
    "power": r"power|leistung|electricity|output|generation|produ[ck]t|erzeug|einspeis|effekt|energ|^p\b",
    "wind_speed": r"speed|geschw|hastighed|velocity|^(ws|wspd|spd)(\b|\d)|^(ff|f|v|wind)( ?\d+ ?m?)?$",
    "wind_direction": r"direction|richtung|retning|\b(w?dir|wd)\d*m?\b|^(dd|d)( ?\d+)?$",
    "price": r"price|preis|pris|prix|day.ahead|spot",
    "hydrogen": r"hydrogen|wasserstoff|h2|demand|bedarf|offtake",
}
_OTHER_THINGS = (
    r"reactive|blind|apparent|theoret|power factor|gust|böe|rotor|generator|nacelle|temp|volume"
    r"|\b(std|stdev|sd|deviation|min|max|minimum|maximum)\b"
)


def value_column(sheet: Sheet, source: Series, measure: Measure, stamps: list[int]) -> int:
    """The column that `column` names, or else the only one that can be meant."""
    if source.column:
        column = sheet.find(source.column, "column")
        if column in stamps:
            raise InputError(f'column = "{source.column}" holds the time in {sheet.name}. Name the values.')
        return column
    numeric = [c for c, kind in enumerate(sheet.kinds) if kind == "number" and c not in stamps]
    numeric = [c for c in numeric if not _counts_rows(sheet, c)] or numeric
    by_word = sheet.matching(_WORDS[measure], numeric)
    fitting = [c for c in numeric if c in by_word or units_in(sheet.headings[c], measure)]
    fitting = [c for c in fitting if c not in sheet.matching(_OTHER_THINGS, fitting)]
    if source.height_m and measure.startswith("wind"):
        fitting = [c for c in fitting if height_in(sheet.headings[c]) == source.height_m] or fitting
    if not fitting and len(numeric) == 1 and not _is_something_else(sheet, numeric[0], measure):
        fitting = numeric
    if len(fitting) != 1:
        raise InputError(
            f"{sheet.name} does not show which column holds the {measure.replace('_', ' ')}. "
            f'It has: {sheet.listing(fitting)}.\nName it in the case: column = "..."'
        )
    if len(numeric) > 1:
        notice(f'{sheet.name}: took "{sheet.label(fitting[0])}" as the {measure.replace("_", " ")}.')
    return fitting[0]


def _counts_rows(sheet: Sheet, column: int) -> bool:
    first = [str(cell).removesuffix(".0") for cell in sheet.columns[column][:24]]
    return any(first == [str(start + row) for row in range(len(first))] for start in (0, 1))


def _is_something_else(sheet: Sheet, column: int, measure: Measure) -> bool:
    others = [_OTHER_THINGS, *(words for other, words in _WORDS.items() if other != measure)]
    return bool(sheet.matching("|".join(others), [column]))


def height_in(heading: str) -> float | None:
    """The height in a heading such as "Speed 80 m" or "ws_100"."""
    text = fold(heading)
    if stated := re.search(r"(\d+(?:[.,]\d+)?) ?m(?![/\w])(?! ?s\b)", text):
        height_m = float(stated[1].replace(",", "."))
        return height_m if 1 <= height_m <= 400 else None
    bare = re.fullmatch(r"(?:wind ?speed|speed|ws|wspd|spd|v) ?(\d{2,3})(?: [(\[].*)?", text)
    return float(bare[1]) if bare and 10 <= int(bare[1]) <= 400 else None
