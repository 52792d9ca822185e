"""The one reader of tables: finds the headings and the body among titles, comments and footers."""

import re
from collections import Counter

from siting.case.sections.sources import Table
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.dates import is_date
from siting.inputs.tables.headings import (
    Cell,
    Row,
    as_text,
    at,
    header_rows,
    header_shift,
    heading_parts,
)
from siting.inputs.tables.numbers import is_missing, is_number
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.spreadsheet import check_size, read_cells

_TOTAL = re.compile(
    r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittel(wert)?|min(imum)?|max(imum)?|count):?",
    re.IGNORECASE,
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
    end = _before_second_table(rows, start, end, repeats, kinds)
    body = [i for i in range(start, end) if rows[i] not in repeats and not _is_comment(rows[i])]
    if end < len(rows):
        notice(
            "reader", f'{name}: skipped the footer from line {lines[end]} on ("{_joined(rows[end])[:40]}").'
        )
    heads = _above_their_columns(repeats, kinds, name)
    width = max(map(len, heads), default=len(kinds))
    if cells.delimiter in (",", " ") and header:
        _check_widths({lines[i]: rows[i] for i in body}, width, name)
    elif width <= max(valued):
        notice(
            "reader",
            f"{name} has {len(kinds)} columns under {width} headings, which were matched from the left.",
        )
    width = max(width, len(kinds))
    check_size(len(body), len(body) * width, name)
    parts = heading_parts(heads, list(valued), width)
    titles = [rows[index] for index in range(start) if index not in header] + rows[end : end + 20]
    return Sheet(
        name=name,
        headings=[" ".join(cells) for cells in parts],
        columns=[[at(rows[index], column) for index in body] for column in range(width)],
        kinds=kinds + ["blank"] * (width - len(kinds)),
        lines=[lines[index] for index in body],
        notes="\n".join(_joined(row, " " if cells.delimiter == " " else ", ") for row in titles),
        delimiter=cells.delimiter,
        decimal=source.decimal,
        parts=parts,
        titles=titles,
    )


def _before_second_table(rows: list[Row], start: int, end: int, header: list[Row], kinds: list[str]) -> int:
    """A short table with other headings may follow a series, as Open-Meteo's daily values do."""
    if header and kinds[0] == "date":
        for index in range(end - (end - start) // 8, end):
            if rows[index][0] == header[0][0] != "" and rows[index] not in header:
                return index
    return end


def _above_their_columns(header: list[Row], kinds: list[str], name: str) -> list[Row]:
    if not (shift := header_shift(header, kinds)):
        return header
    notice(
        "reader", f"{name}: moved the headings by one column, so that the time stands above the time stamps."
    )
    return [["", *row] if shift > 0 else row[1:] for row in header]


def _joined(row: Row, between: str = ", ") -> str:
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
