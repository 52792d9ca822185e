"""Which column of a time series holds the quantity that is wanted."""

import re

from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.place import Place
from siting.inputs.series.components import component_pairs
from siting.inputs.series.currency import in_wanted_currency
from siting.inputs.series.rows import FLAGS
from siting.inputs.tables.headings import fold
from siting.inputs.tables.sheet import Sheet
from siting.inputs.units.conversion import Measure, statement_in

_WORDS: dict[Measure, str] = {
    "power": r"power|leistung|electricity|output|generation|produ[ck]t|erzeug|einspeis|effekt|energ|^p\b",
    "wind_speed": r"speed|geschw|hastighed|velocity|^(ws|wspd|spd)(\b|\d)|^(ff|f|v|wind)( ?\d+ ?m?)?$",
    "wind_direction": r"direction|richtung|retning|\b(w?dir|wd)\d*m?\b|^(dd|d)( ?\d+)?$",
    "price": r"price|preis|pris|prix|day.ahead|spot",
    "hydrogen": r"hydrogen|wasserstoff|h2|demand|bedarf|offtake",
}
_OTHER_THINGS = (
    r"reactive|blind|apparent|theoret|power factor|gust|böe|rotor|generator|nacelle|temp|volume"
    r"|latitude|longitude|\b(std|stdev|sd|deviation|min|max|minimum|maximum)\b"
)


def holds(sheet: Sheet, measure: Measure) -> bool:
    """Return whether some heading speaks of this measure, by word or by unit."""
    numeric = [column for column, kind in enumerate(sheet.kinds) if kind == "number"]
    return bool(
        _fitting(sheet, measure, numeric)
        or (measure.startswith("wind") and component_pairs(sheet.headings, numeric))
    )


def _fitting(sheet: Sheet, measure: Measure, among: list[int]) -> list[int]:
    by_word = sheet.matching(_WORDS[measure], among)
    fitting = [c for c in among if c in by_word or statement_in(sheet.headings[c], measure).unit]
    return [c for c in fitting if c not in sheet.matching(_OTHER_THINGS, fitting)]


def value_columns(
    sheet: Sheet, source: Series, measure: Measure, stamps: list[int], place: Place
) -> tuple[int, ...]:
    """Return the column that `column` names, else the only one that can be meant, or the wind's u and v."""
    numeric = [c for c, kind in enumerate(sheet.kinds) if kind == "number" and c not in stamps]
    is_wind, what = measure.startswith("wind"), measure.replace("_", " ")
    pairs = component_pairs(sheet.headings, numeric) if is_wind else []
    if source.column:
        column = sheet.find(source.column, "column")
        if column in stamps:
            raise InputError(f'column = "{source.column}" holds the time in {sheet.name}. Name the values.')
        return next((pair for pair in pairs if column in pair), (column,))
    numeric = [c for c in numeric if not _counts_rows(sheet, c)] or numeric
    single = [c for c in numeric if not any(c in pair for pair in pairs)]
    single = [c for c in single if c not in sheet.matching(FLAGS, single)] or single
    fitting = _fitting(sheet, measure, single)
    if not (fitting or pairs) and len(single) == 1 and not _is_something_else(sheet, single[0], measure):
        fitting = single
    if measure == "price":
        fitting = in_wanted_currency(sheet, fitting, source)
    options: list[tuple[int, ...]] = [(column,) for column in fitting]
    if is_wind:
        options = _at_height(sheet, options, pairs, source.height_m, place)
    if len(options) != 1:
        raise InputError(
            f"{sheet.name} does not show which column holds the {what}. "
            f'It has: {sheet.listing([option[0] for option in options])}.\nName it in the case: column = "..."'
        )
    if len(numeric) > 1 and len(options[0]) == 1:
        notice("column_chosen", f'{sheet.name}: took "{sheet.label(options[0][0])}" as the {what}.')
    return options[0]


def _at_height(
    sheet: Sheet,
    singles: list[tuple[int, ...]],
    pairs: list[tuple[int, int]],
    given_m: float | None,
    place: Place,
) -> list[tuple[int, ...]]:
    """Those at the given height, else nearest to the hub. Components count where no column is ready."""
    heights = {option: column_height_m(sheet, option[0]) for option in (*singles, *pairs)}
    known = [height for height in heights.values() if height]
    wanted = given_m or (place.nearest_height_m(known) if known and len(known) == len(heights) else None)
    there = [option for option, height in heights.items() if wanted and height == wanted] or list(heights)
    return [option for option in there if len(option) == 1] or there


def _counts_rows(sheet: Sheet, column: int) -> bool:
    first = [str(cell).removesuffix(".0") for cell in sheet.columns[column][:24]]
    return any(first == [str(start + row) for row in range(len(first))] for start in (0, 1))


def _is_something_else(sheet: Sheet, column: int, measure: Measure) -> bool:
    others = [_OTHER_THINGS, *(words for other, words in _WORDS.items() if other != measure)]
    return bool(sheet.matching("|".join(others), [column]))


def column_height_m(sheet: Sheet, column: int) -> float | None:
    """Return the height that the heading of a column gives, or None."""
    return next(filter(None, map(height_in, sheet.names(column))), None)


def height_in(heading: str) -> float | None:
    """Return the height in a heading such as "Speed 80 m" or "ws_100"."""
    text = fold(heading)
    if stated := re.search(r"(\d+(?:[.,]\d+)?) ?m(?![/\w])(?! ?s\b)", text):
        height_m = float(stated[1].replace(",", "."))
        return height_m if 1 <= height_m <= 400 else None
    bare = re.fullmatch(
        r"(?:wind ?speed|speed|ws|wspd|spd|(?:wind ?)?direction|wd|dir|si|u|v) ?(\d{2,3})(?: ?[(\[].*| \S+/\S+)?"
        r"|(\d{2,3})[uv]",
        text,
    )
    height_m = float(bare[1] or bare[2]) if bare else 0
    return height_m if 10 <= height_m <= 400 else None
