"""Which rows of a list are its records. A record, such as a turbine, may lack any of its values."""

import re
from itertools import pairwise

from siting.inputs.tables.body import (
    Valued,
    below_metadata,
    data_rows,
    fitting_cells,
    is_comment,
    is_total,
    word_cells,
)
from siting.inputs.tables.headings import DEGREE_HEADINGS, GRID_HEADINGS, Row, as_text, at, fold, is_qualifier
from siting.inputs.tables.numbers import is_number, to_number

_YEAR = re.compile(r"(19|20)\d\d")
_ALSO_NAMES = ("total", "max")
_MOST_TITLE_ROWS = 6


def list_body(rows: list[Row], valued: Valued) -> range:
    """Return the rows from the first below the headings to the last that holds a value."""
    data = data_rows(rows, valued)
    if not data:
        return data
    start = data.start
    if start + 1 < data.stop and _lists_years(rows[start]) and at(rows[start], min(valued)) == "":
        start += 1
    headings = _position_headings(rows, range(start, data.stop), valued)
    if headings is None:
        if not any(word_cells(row, valued) == len(valued) for row in rows[:start]):
            start = below_metadata(rows, range(start, data.stop), valued)
        headings = _wordiest(rows[:start], valued)
    elif headings >= start:
        start = headings + 1 + data_rows(rows[headings + 1 :], valued).start
    return range(_first_record(rows, headings, start, valued), _end(rows, data.stop, valued))


def position_columns(row: Row, valued: Valued) -> tuple[int, int] | None:
    """Return the two columns of numbers that this row heads as coordinates, if it does."""
    words = {column: fold(cell) for column in valued if isinstance(cell := at(row, column), str)}
    for patterns in (DEGREE_HEADINGS, GRID_HEADINGS):
        x, y = ([c for c, word in words.items() if re.search(pattern, word)] for pattern in patterns)
        if x and y and x[0] != y[0]:
            return x[0], y[0]
    return None


def _position_headings(rows: list[Row], data: range, valued: Valued) -> int | None:
    """Return the last row near the top that names the coordinates. A small table of metadata may precede it."""
    stop = min(data.start + _MOST_TITLE_ROWS, (data.start + data.stop) // 2 + 1, data.stop - 1)
    found = [i for i in range(max(stop, data.start)) if position_columns(rows[i], valued)]
    new = [i for i in found if rows[i] not in rows[:i]]
    return new[-1] if new else None


def _wordiest(above: list[Row], valued: Valued) -> int:
    """Return the row with the most words over the values, or -1 if there are no headings."""
    ranks = [(word_cells(row, valued), -fitting_cells(row, valued), index) for index, row in enumerate(above)]
    words, _, index = max(ranks, default=(0, 0, 0))
    return index if words else -1


def _first_record(rows: list[Row], headings: int, start: int, valued: Valued) -> int:
    """Return the first row below the headings that is not a row of units or years."""
    if headings < 0:  # Without headings, a row with one number is a title.
        return next((index for index in range(start) if fitting_cells(rows[index], valued) > 1), start)
    position = position_columns(rows[headings], valued)
    return next((i for i in range(headings + 1, start) if _is_record(rows[i], position, valued)), start)


def _is_record(row: Row, position: tuple[int, int] | None, valued: Valued) -> bool:
    """Return whether a row just below the headings has a value, or a name and no words over the coordinates."""
    if fitting_cells(row, valued):
        return not _lists_years(row)
    has_name = any(cell != "" and not is_qualifier(cell) for c, cell in enumerate(row) if c not in valued)
    telling = {column: valued[column] for column in position} if position else valued
    return has_name and not word_cells(row, telling)


def _lists_years(row: Row) -> bool:
    """Return whether the row's numbers are successive years, as above the columns of a register's output."""
    texts = [as_text(cell) for cell in row if is_number(cell)]
    if len(texts) < 2 or not all(map(_YEAR.fullmatch, texts)):
        return False
    return all(abs(int(left) - int(right)) == 1 for left, right in pairwise(texts))


def _end(rows: list[Row], end: int, valued: Valued) -> int:
    """Return the end of the rows that hold any value."""
    filled = (i for i in range(end, len(rows)) if fitting_cells(rows[i], valued) and not is_comment(rows[i]))
    return max(filled, default=end - 1) + 1


def numbers_columns(row: Row) -> bool:
    """Return whether a row only counts the columns from 1, as official tables do below their headings."""
    return len(row) > 3 and [as_text(cell) for cell in row] == [str(n) for n in range(1, len(row) + 1)]


def totals_among(records: dict[int, Row], position: tuple[int, int] | None) -> list[int]:
    """Return the rows that are sums, means or the like. A firm called Total, or an owner called Max, is none."""
    suspects = {index: row for index, row in records.items() if is_total(row)}
    others = [index for index in records if index not in suspects]
    if not suspects:
        return []
    if position is None:
        return [
            i
            for i, row in suspects.items()
            if not (others and others[0] < i < others[-1] and _may_be_name(row))
        ]
    sizes = [{_size(records[index], column) for index in others} - {0} for column in position]
    largest = [max(known, default=float("inf")) for known in sizes]

    def has_own_place(row: Row) -> bool:
        x, y = (_size(row, column) for column in position)
        is_sum = x > 1.5 * largest[0] or y > 1.5 * largest[1]
        is_maximum = x in sizes[0] and y in sizes[1]
        return _may_be_name(row) and x > 0 and y > 0 and not (is_sum or is_maximum)

    return [index for index, row in suspects.items() if not has_own_place(row)]


def _may_be_name(row: Row) -> bool:
    return any(str(cell).lower() in _ALSO_NAMES for cell in row[:2])


def _size(row: Row, column: int) -> float:
    return abs(to_number(at(row, column), ".") or to_number(at(row, column), ",") or 0)
