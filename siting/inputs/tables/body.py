"""Which rows of a table are its records, among titles, headings, comments, totals and footers."""

import re
from collections import Counter
from itertools import pairwise

from siting.inputs.tables.dates import is_date
from siting.inputs.tables.headings import Cell, Row, as_text, at
from siting.inputs.tables.numbers import is_missing, is_number

Valued = dict[int, str]
"""The columns that hold numbers or dates, each with its kind."""

_TOTAL = re.compile(
    r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittel(wert)?|min(imum)?|max(imum)?|count):?",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(19|20)\d\d")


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


def _words(row: Row, valued: Valued) -> int:
    return sum(_kind(at(row, column)) == "word" for column in valued)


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


def body_of(rows: list[Row], valued: Valued, is_list: bool) -> range:
    """Return the rows from the first record to the last.

    A record of a list, such as a turbine, may lack any of its values. One of a series has its time.
    """
    start = next((index for index, row in enumerate(rows) if _is_data(row, valued)), None)
    if start is None:
        return range(0)
    end = next(index for index in reversed(range(len(rows))) if _is_data(rows[index], valued)) + 1
    start = _below_metadata(rows, range(start, end), valued, is_list)
    if is_list:
        if start + 1 < end and _lists_years(rows[start]) and at(rows[start], _lead(valued)) == "":
            start += 1
        return range(_first_of_list(rows, start, valued), _end_of_list(rows, end, valued))
    return range(_first_of_series(rows, start, valued), end)


def _below_metadata(rows: list[Row], body: range, valued: Valued, is_list: bool) -> int:
    """Return where the records start, if a few lines of numbers stand above the real headings."""
    above = rows[: body.start]
    if len(valued) < 2 or (is_list and any(_words(row, valued) == len(valued) for row in above)):
        return body.start
    for index in range(body.start + 1, min(body.start + 6, (body.start + body.stop) // 2 + 1, body.stop)):
        row = rows[index]
        if _words(row, valued) == len(valued) and row not in above and not is_comment(row):
            return next((i for i in range(index, body.stop) if _is_data(rows[i], valued)), body.stop)
    return body.start


def _first_of_list(rows: list[Row], start: int, valued: Valued) -> int:
    """Return the first row below the headings, which are the row with the most words over the values."""
    words = [_words(row, valued) for row in rows[:start]]
    if not any(words):
        return next((i for i in range(start) if fitting_cells(rows[i], valued) > 1), start)
    headings = max(range(start), key=lambda index: (words[index], -fitting_cells(rows[index], valued), index))
    below = range(headings + 1, start)
    has_values = (i for i in below if fitting_cells(rows[i], valued) and not _lists_years(rows[i]))
    first = next(has_values, start)
    while first - 1 > headings and not words[first - 1] and not _lists_years(rows[first - 1]):
        first -= 1
    return first


def _lists_years(row: Row) -> bool:
    """Return whether the row's numbers are successive years, as above the columns of a register's output."""
    texts = [as_text(cell) for cell in row if is_number(cell)]
    if len(texts) < 2 or not all(map(_YEAR.fullmatch, texts)):
        return False
    return all(abs(int(left) - int(right)) == 1 for left, right in pairwise(texts))


def _end_of_list(rows: list[Row], end: int, valued: Valued) -> int:
    """Return the end of the rows that hold any value, before the first total."""
    for index in range(end, len(rows)):
        if is_total(rows[index]):
            break
        if fitting_cells(rows[index], valued) and not is_comment(rows[index]):
            end = index + 1
    return end


def _first_of_series(rows: list[Row], start: int, valued: Valued) -> int:
    """Return the first record, counting those that lack their time. One row of whole numbers may give heights."""
    first = start
    while first and lacks_only_its_time(rows[first - 1], valued):
        first -= 1
    if first == start - 1 and all(as_text(cell).isdecimal() for cell in rows[first] if is_number(cell)):
        return start
    return first


def lacks_only_its_time(row: Row, valued: Valued) -> bool:
    """Return whether a row has values and no words, but nothing in the leading column."""
    is_blank = is_missing(at(row, _lead(valued)))
    return is_blank and fitting_cells(row, valued) > 0 and not _words(row, valued)
