"""Which rows of a table are its records, among titles, headings, comments, totals and footers."""

import re
from collections import Counter

from siting.inputs.tables.dates import is_date
from siting.inputs.tables.headings import Cell, Row, as_text, at
from siting.inputs.tables.numbers import is_missing, is_number

Valued = dict[int, str]
"""The columns that hold numbers or dates, each with its kind."""

_TOTAL = re.compile(
    r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittel(wert)?|min(imum)?|max(imum)?|count):?",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(r"t\.?b\.?[acd]\.?|unknown|unbekannt|offen|pending|\?+", re.IGNORECASE)


def is_comment(row: Row) -> bool:
    """Return whether a row is a comment. A name such as "#1" starts none."""
    return isinstance(row[0], str) and row[0].startswith("#") and (len(row) == 1 or row[0].startswith("# "))


def is_total(row: Row) -> bool:
    """Return whether a row calls itself a sum, a mean or the like."""
    return any(_TOTAL.fullmatch(str(cell)) for cell in row[:2])


def _kind(cell: Cell) -> str:
    if is_missing(cell):
        return "blank"
    if isinstance(cell, str) and is_date(cell):
        return "date"
    return "number" if is_number(cell) else "word"


def column_kinds(rows: list[Row]) -> list[str]:
    """Return what each column mostly holds. Only rows with a value have a vote, so titles have none."""
    sample = [[_kind(cell) for cell in row] for row in rows[:: len(rows) // 300 + 1] if not is_comment(row)]
    sample = [row for row in sample if "number" in row or "date" in row]
    widths = [len(row) for row in sample]
    # The one or two widest rows near the top may be metadata.
    width = max(widths[len(widths) // 2 :] + sorted(widths)[-3:-2], default=0)
    kinds = []
    for column in range(width):
        votes = Counter(
            row[column] for row in reversed(sample) if column < len(row) and row[column] != "blank"
        )
        kinds.append(votes.most_common(1)[0][0] if votes else "blank")
    return kinds


def fitting_cells(row: Row, valued: Valued) -> int:
    """Return how many cells hold the kind of value that their column holds."""
    return sum(_kind(at(row, column)) == kind for column, kind in valued.items())


def word_cells(row: Row, valued: Valued) -> int:
    """Return how many cells over numbers or dates hold a word that could be a heading."""
    cells = (at(row, column) for column in valued)
    return sum(_kind(cell) == "word" and not _PLACEHOLDER.fullmatch(str(cell)) for cell in cells)


def _lead(valued: Valued) -> int:
    return next((column for column in list(valued)[:2] if valued[column] == "date"), min(valued))


def _is_data(row: Row, valued: Valued) -> bool:
    """Return whether the leading value column holds a value. A title or total has a word there."""
    if is_comment(row) or is_total(row):
        return False
    lead = _lead(valued)
    found = {column: _kind(at(row, column)) for column in valued}
    if found[lead] == valued[lead]:
        return True
    fits = fitting_cells(row, valued)
    if any(found[column] == "word" for column in valued if column != lead):
        return False
    text = str(at(row, lead))
    if found[lead] == "blank" and valued[lead] == "number":
        return fits > 0 or (len(valued) == 1 and text.strip("-–—.") != "")
    if found[lead] == "blank":
        return lead > 0 and fits > 1
    # A mistyped value or a name such as "T12" stays in the body, where it is reported if it matters.
    if len(valued) == 1:
        return bool(re.fullmatch(r"[-+]?\d\S*( [\d:]+)?", text))
    return (fits > 0 and bool(re.search(r"\d", text))) or (valued[lead] == "number" and fits > 1)


def data_rows(rows: list[Row], valued: Valued) -> range:
    """Return the rows from the first to the last that is surely a record."""
    start = next((index for index, row in enumerate(rows) if _is_data(row, valued)), None)
    if start is None:
        return range(0)
    return range(start, next(i for i in reversed(range(len(rows))) if _is_data(rows[i], valued)) + 1)


def series_body(rows: list[Row], valued: Valued) -> range:
    """Return the records of a series or a curve, with those at the top that lack their time."""
    data = data_rows(rows, valued)
    if not data:
        return data
    first = start = below_metadata(rows, data, valued)
    while first and lacks_only_its_time(rows[first - 1], valued):
        first -= 1
    # One row of whole numbers may give the heights.
    if first == start - 1 and all(as_text(cell).isdecimal() for cell in rows[first] if is_number(cell)):
        first = start
    return range(first, data.stop)


def below_metadata(rows: list[Row], data: range, valued: Valued) -> int:
    """Return where the records start, if a few lines of numbers stand above the real headings."""
    above = rows[: data.start]
    for index in range(data.start + 1, min(data.start + 6, (data.start + data.stop) // 2 + 1, data.stop)):
        row = rows[index]
        if word_cells(row, valued) == len(valued) > 1 and row not in above and not is_comment(row):
            return next((i for i in range(index, data.stop) if _is_data(rows[i], valued)), data.stop)
    return data.start


def lacks_only_its_time(row: Row, valued: Valued) -> bool:
    """Return whether a row has values and no words, but nothing in the leading column."""
    is_blank = is_missing(at(row, _lead(valued)))
    return is_blank and fitting_cells(row, valued) > 0 and not word_cells(row, valued)
