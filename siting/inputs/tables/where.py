"""The `where` filter. It means the same for every format, and it can do nothing but compare."""

import re
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd

from siting.errors import InputError, suggestion
from siting.units import Mask

_TOKEN = re.compile(
    r"""\s*(?:(?P<literal>'(?:[^']|'')*'|-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?|<=|>=|<>|!=|==|[=<>(),])"""
    r"""|"(?P<quoted>[^"]+)"|(?P<word>\w+))"""
)
_KEYWORDS = {"AND", "OR", "NOT", "IN", "IS", "NULL", "LIKE", "BETWEEN", "TRUE", "FALSE"}
_EXAMPLE = """Write comparisons joined by AND and OR, such as where = "type IN ('a', 'b') AND width > 3"."""


def matching_rows(attributes: pd.DataFrame, where: str) -> Mask:
    """Which rows meet an SQL condition. Text that spells a number compares as that number."""
    condition, used = _translate(where, [str(column) for column in attributes.columns])
    fields = "".join(f", c{position} NUMERIC" for position in used)
    columns = [_plain_values(attributes.iloc[:, position]) for position in used]
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.execute(f"CREATE TABLE features (row INTEGER{fields})")
            database.executemany(
                f"INSERT INTO features VALUES (?{', ?' * len(used)})",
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
    return " ".join(tokens), sorted(used)


def _plain_values(column: pd.Series) -> list[object]:
    values = column.astype(object).where(column.notna(), None).tolist()
    return [value if value is None or isinstance(value, int | float) else str(value) for value in values]
