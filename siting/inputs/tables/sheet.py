"""A table that has been read: its columns by heading, and their numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from siting.errors import InputError
from siting.inputs.tables.account import Reason, name_left_out
from siting.inputs.tables.headings import (
    Cell,
    Parts,
    Row,
    columns_named,
    fold,
)
from siting.inputs.tables.numbers import (
    is_missing,
    is_number,
    jumps_at_thousand,
    proven_mark,
    to_number,
    usual_mark,
)
from siting.inputs.tables.numerals import Numeral
from siting.units import Floats, Mask


@dataclass(frozen=True)
class Sheet:
    """The body of a table, by columns."""

    name: str
    headings: list[str]
    """Several header rows are joined by a space. A column without a heading has ""."""
    columns: list[Row]
    kinds: list[str]
    """What each column mostly holds: "number", "date", "word" or "blank"."""
    lines: list[int]
    """Each row's line in the file."""
    notes: str
    """The lines above the headings and the first below the body, which may state units and time zones."""
    delimiter: str | None
    decimal: str | None
    parts: Sequence[Parts] = ()
    """Each heading's cells in the header rows."""
    titles: Sequence[Row] = ()
    """The cells of the lines in `notes`."""

    def label(self, column: int) -> str:
        """The column's heading, or a stand-in by which the `column` key can name it."""
        return self.headings[column] or f"column {column + 1}"

    def listing(self, columns: Sequence[int] | None = None) -> str:
        """Names that each choose one column. A heading that repeats is chosen by its number."""
        return ", ".join(
            f'"column {c + 1}" ({self.headings[c]})'
            if self.headings[c] and self.headings.count(self.headings[c]) > 1
            else f'"{self.label(c)}"'
            for c in list(columns or range(len(self.headings)))[:30]
        )

    def without(self, rows: Mask, reason: Reason) -> "Sheet":
        """Return the sheet without these rows, and tell the user which they are and why."""
        name_left_out(self.name, [self.lines[row] for row in np.flatnonzero(rows)], reason)
        return self.only(~rows) if rows.any() else self

    def only(self, rows: Mask) -> "Sheet":
        """Return the sheet with these rows. The caller answers for the others, as `without` does."""
        kept = np.flatnonzero(rows).tolist()
        columns = [[cells[row] for row in kept] for cells in self.columns]
        return replace(self, columns=columns, lines=[self.lines[row] for row in kept])

    def place(self, row: int, column: int) -> str:
        """The start of a message about one cell."""
        return f'{self.name}, line {self.lines[row]}: "{self.columns[column][row]}" in "{self.label(column)}"'

    def matching(self, pattern: str, among: Sequence[int]) -> list[int]:
        """The columns in whose folded heading, or its top row alone, the regular expression is found."""
        return [c for c in among if any(re.search(pattern, fold(name)) for name in self.names(c))]

    def names(self, column: int) -> tuple[str, ...]:
        """The whole heading, then its top row if it has more."""
        cells = self.parts[column] if self.parts else ()
        return (self.headings[column], *cells[: len(cells) > 1])

    def find(self, wanted: str, key: str) -> int:
        """The column with this heading or number, or the only one that has it as a part."""
        found = columns_named(wanted, self.parts or [(heading,) for heading in self.headings])
        if len(found) != 1:
            fault = "fits several columns" if found else "fits no column"
            raise InputError(
                f'{key} = "{wanted}" {fault} of {self.name}. Choose from: {self.listing(found)}.'
            )
        return found[0]

    def numbers(self, column: int) -> Floats:
        """A column's values, NaN where they are missing. Anything else that is no number is refused."""
        cells = self.columns[column]
        mark = self._decimal_mark(column)
        values = {cell: np.nan if is_missing(cell) else to_number(cell, mark) for cell in set(cells)}
        if None in values.values():
            row = next(row for row, cell in enumerate(cells) if values[cell] is None)
            how = f' with the decimal mark "{mark}"' if is_number(cells[row]) else ""
            raise InputError(f"{self.place(row, column)} is not a number{how}. Correct it or leave it empty.")
        return np.array([values[cell] for cell in cells], dtype=float)

    def as_written(self, column: int) -> list[Cell | None]:
        """Return a column's cells, with None for the empty ones. A number also keeps its text, as a `Numeral`."""
        cells = self.columns[column]
        if self.kinds[column] != "number":
            return [None if cell == "" else cell for cell in cells]
        try:
            mark = self._decimal_mark(column)
        except InputError:  # The numbers stay text: a column that nobody uses must not stop the run.
            return [None if is_missing(cell) else cell for cell in cells]
        known = {cell: _as_numeral(cell, mark) for cell in set(cells) if isinstance(cell, str)}
        return [known[cell] if isinstance(cell, str) else cell for cell in cells]

    def _decimal_mark(self, column: int) -> str:
        cells = self.columns[column]
        own = usual_mark(cells[:2000]) or proven_mark(cells)
        if own and self.decimal in (None, own):
            return own
        both = ((to_number(cell, "."), to_number(cell, ",")) for cell in cells)
        doubtful = next((r for r, (a, b) in enumerate(both) if a != b and None not in (a, b)), None)
        if doubtful is None:
            return own or self.decimal or "."
        if self.decimal:
            return self.decimal
        numeric = (cells for cells, kind in zip(self.columns, self.kinds, strict=True) if kind == "number")
        marks = {mark for cells in numeric if (mark := proven_mark(cells[:2000]))}
        if self.delimiter == "," and not marks and "." in str(cells[doubtful]):
            marks = {"."}
        if len(marks) == 1 and not jumps_at_thousand(cells, *marks):
            return marks.pop()
        raise InputError(
            f"{self.place(doubtful, column)} may have a decimal mark or a thousands separator.\n"
            'Say which the decimal mark is: decimal = "." or decimal = ",".'
        )


def _as_numeral(text: str, mark: str) -> Cell | None:
    if is_missing(text):
        return None
    value = to_number(text, mark)
    return text if value is None else Numeral(value, text)
