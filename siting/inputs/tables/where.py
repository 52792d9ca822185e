"""The `where` filter. It means the same for every format, and it can do nothing but compare."""

import re
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd

from siting.errors import InputError, suggestion
from siting.inputs.tables.numerals import Numeral, written
from siting.units import Mask

_TOKEN = re.compile(
    r"""\s*(?:(?P<literal>'(?:[^']|'')*'|-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?|<=|>=|<>|!=|==|[=<>(),])"""
    r"""|"(?P<quoted>[^"]+)"|(?P<word>\w+))"""
)
_KEYWORDS = {"AND", "OR", "NOT", "IN", "IS", "NULL", "LIKE", "BETWEEN", "TRUE", "FALSE"}
_MATCHED_WITH_TEXT = re.compile(r"('[^']*')|\bc(?=\d+ (?:==?|<>|!=|(?:NOT )?(?:LIKE|IN \()) ')")
_EXAMPLE = """Write comparisons joined by AND and OR, such as where = "type IN ('a', 'b') AND width > 3"."""


def matching_rows(attributes: pd.DataFrame, where: str) -> Mask:
    """Return which rows meet an SQL condition.

    Text that spells a number compares as that number, unless it is matched with quoted text: '0012' is not '12'.
    """
    condition, used = _translate(where, [str(column) for column in attributes.columns])
    fields = ""
    columns = []
    for position in used:
        column = attributes.iloc[:, position]
        cells = column.astype(object).where(column.notna(), None).tolist()
        fields += f", c{position} NUMERIC, t{position} "
        columns.append([_as_value(cell) for cell in cells])
        if pd.api.types.is_numeric_dtype(column):
            fields += "NUMERIC"
            columns.append(columns[-1])
        else:
            fields += "TEXT COLLATE ids"
            columns.append([_as_words(cell) for cell in cells])
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.create_collation("ids", _compare_ids)
            database.execute(f"CREATE TABLE features (row INTEGER{fields})")
            database.executemany(
                f"INSERT INTO features VALUES (?{', ?' * len(columns)})",
                zip(range(len(attributes)), *columns, strict=True),
            )
            rows = [row for (row,) in database.execute(f"SELECT row FROM features WHERE {condition}")]
    except (sqlite3.Error, OverflowError, ValueError) as error:
        raise InputError(f'where = "{where}" is not a condition ({error}).\n{_EXAMPLE}') from error
    return np.isin(np.arange(len(attributes)), rows)


def mentions(where: str | None, name: str) -> bool:
    """Whether the filter names this column, outside its quoted values."""
    return bool(re.search(rf"(?i)(?<!\w){re.escape(name)}(?!\w)", re.sub(r"'[^']*'", "", where or "")))


def _translate(where: str, columns: list[str]) -> tuple[str, list[int]]:
    """The condition rebuilt from known tokens only, and the positions of the columns that it uses."""
    positions = {column.lower(): position for position, column in enumerate(columns)}
    text, at = where.strip(), 0
    tokens, used = [], set()
    while at < len(text):
        match = _TOKEN.match(text, at)
        if not match:
            raise InputError(f'where = "{where}" cannot be read from "{text[at:][:20]}" on.\n{_EXAMPLE}')
        at = match.end()
        word = (match["word"] or "").upper().replace("ILIKE", "LIKE")
        name = match["quoted"] or match["word"]
        if match["literal"] or word in _KEYWORDS:
            tokens.append(match["literal"] or word)
        elif name.lower() in positions:
            used.add(positions[name.lower()])
            tokens.append(f"c{positions[name.lower()]}")
        else:
            raise InputError(
                f'where names "{name}", which is not an attribute of the layer. {suggestion(name, columns)}\n'
                f"Text goes in single quotes, and functions are not available. {_EXAMPLE}"
            )
    return _MATCHED_WITH_TEXT.sub(lambda found: found[1] or "t", " ".join(tokens)), sorted(used)


def _as_value(cell: object) -> object:
    """Return a cell for SQLite. Long whole numbers go as text, from which it keeps all their digits."""
    if isinstance(cell, Numeral):
        return cell.text if cell.text.isascii() and cell.text.isdigit() else float(cell)
    return cell if cell is None or isinstance(cell, bool | float) else str(cell)


def _as_words(cell: object) -> object:
    return cell if cell is None or isinstance(cell, bool) else written(cell)


def _compare_ids(left: str, right: str) -> int:
    """Compare texts, but take 12.0 for 12: that is how programs write whole numbers in a column with gaps."""
    left = left.removesuffix(".0")
    right = right.removesuffix(".0")
    return (left > right) - (left < right)
