"""The one reader of tables: finds the headings and the body among titles, comments and footers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from siting.case.sources import Table
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.dates import is_date
from siting.inputs.tables.headings import (
    Cell,
    Parts,
    Row,
    as_text,
    at,
    columns_named,
    header_rows,
    header_shift,
    heading_parts,
)
from siting.inputs.tables.headings import fold as fold
from siting.inputs.tables.numbers import is_missing, is_number, jumps_at_thousand, proven_mark, to_number
from siting.inputs.tables.spreadsheet import check_size, read_cells
from siting.units import Floats, Mask

_TOTAL = re.compile(
    r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittel(wert)?|min(imum)?|max(imum)?|count):?",
    re.IGNORECASE,
)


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
    """The lines above the headings, which may state units and time zones."""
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

    def only(self, rows: Mask) -> "Sheet":
        kept = np.flatnonzero(rows).tolist()
        columns = [[cells[row] for row in kept] for cells in self.columns]
        return replace(self, columns=columns, lines=[self.lines[row] for row in kept])

    def place(self, row: int, column: int) -> str:
        """The start of a message about one cell."""
        return f'{self.name}, line {self.lines[row]}: "{self.columns[column][row]}" in "{self.label(column)}"'

    def matching(self, pattern: str, among: Sequence[int]) -> list[int]:
        """The columns in whose folded heading the regular expression is found."""
        return [column for column in among if re.search(pattern, fold(self.headings[column]))]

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

    def _decimal_mark(self, column: int) -> str:
        cells = self.columns[column]
        own = proven_mark(cells)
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


def read_table(source: Table) -> Sheet:
    """Read a CSV or XLSX file."""
    name, cells = source.path.name, read_cells(source)
    lines, rows = list(cells.rows), list(cells.rows.values())
    kinds = _column_kinds(rows)
    valued = {column: kind for column, kind in enumerate(kinds) if kind in ("number", "date")}
    start, end = _body(rows, valued) if valued else (0, 0)
    if start == end:
        raise InputError(f"{name} holds no rows of numbers. Check that it is the right file.")
    header = header_rows(rows[:start], list(valued))
    repeats = [rows[index] for index in header]
    body = [i for i in range(start, end) if rows[i] not in repeats and not _is_comment(rows[i])]
    if end < len(rows):
        notice(f'{name}: skipped the footer from line {lines[end]} on ("{_as_text(rows[end])[:40]}").')
    heads = _above_their_columns(repeats, kinds, name)
    width = max(map(len, heads), default=len(kinds))
    if cells.delimiter in (",", " ") and header:
        _check_widths({lines[i]: rows[i] for i in body}, width, name)
    elif width <= max(valued):
        notice(f"{name} has {len(kinds)} columns under {width} headings, which were matched from the left.")
    width = max(width, len(kinds))
    check_size(len(body), len(body) * width, name)
    parts = heading_parts(heads, list(valued), width)
    titles = [rows[index] for index in range(start) if index not in header]
    return Sheet(
        name=name,
        headings=[" ".join(cells) for cells in parts],
        columns=[[at(rows[index], column) for index in body] for column in range(width)],
        kinds=kinds + ["blank"] * (width - len(kinds)),
        lines=[lines[index] for index in body],
        notes="\n".join(_as_text(row, " " if cells.delimiter == " " else ", ") for row in titles),
        delimiter=cells.delimiter,
        decimal=source.decimal,
        parts=parts,
        titles=titles,
    )


def _above_their_columns(header: list[Row], kinds: list[str], name: str) -> list[Row]:
    if not (shift := header_shift(header, kinds)):
        return header
    notice(f"{name}: moved the headings by one column, so that the time stands above the time stamps.")
    return [["", *row] if shift > 0 else row[1:] for row in header]


def _as_text(row: Row, between: str = ", ") -> str:
    return between.join(as_text(cell) for cell in row if cell != "")


def _is_comment(row: Row) -> bool:
    return isinstance(row[0], str) and row[0].startswith("#") and (len(row) == 1 or row[0].startswith("# "))


def _kind(cell: Cell) -> str:
    if is_missing(cell):
        return "blank"
    return "date" if isinstance(cell, str) and is_date(cell) else "number" if is_number(cell) else "word"


def _column_kinds(rows: list[Row]) -> list[str]:
    """Judged on rows that hold a value and are about as full as most, so that titles have no vote."""
    sample = [[_kind(cell) for cell in row] for row in rows[:: len(rows) // 300 + 1] if not _is_comment(row)]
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


def _is_data(row: Row, valued: dict[int, str]) -> bool:
    """Whether the leading value column holds a value: a title or total has a word there."""
    if _is_comment(row) or any(_TOTAL.fullmatch(str(cell)) for cell in row[:2]):
        return False
    lead = next((column for column in list(valued)[:2] if valued[column] == "date"), min(valued))
    found = {column: _kind(at(row, column)) for column in valued}
    if found[lead] == valued[lead]:
        return True
    fits = sum(found[column] == kind for column, kind in valued.items())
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


def _body(rows: list[Row], valued: dict[int, str]) -> tuple[int, int]:
    data = (index for index, row in enumerate(rows) if _is_data(row, valued))
    start = next(data, None)
    if start is None:
        return 0, 0
    end = next(index for index in reversed(range(len(rows))) if _is_data(rows[index], valued)) + 1
    # A few lines of numbers above the real headings are metadata, such as the position of a mast.
    for index in range(start + 1, min(start + 6, (start + end) // 2 + 1)):
        words = [_kind(at(rows[index], column)) == "word" for column in valued]
        if len(words) > 1 and all(words) and rows[index] not in rows[:start] and not _is_comment(rows[index]):
            return next((i for i in range(index, end) if _is_data(rows[i], valued)), end), end
    return start, end


def _check_widths(body: dict[int, Row], width: int, name: str) -> None:
    for line, row in body.items():
        if len(row) > width:
            raise InputError(
                f"{name}, line {line}: there are {len(row)} values under {width} headings.\n"
                "If commas or spaces occur within the values, save the file with semicolons or as XLSX."
            )
