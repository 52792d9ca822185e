"""A CSV file or a worksheet as rows of cells, before anything is known about their meaning."""

import csv
import datetime as dt
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from siting import limits
from siting.case.sections.sources import Table
from siting.errors import InputError, suggestion
from siting.feedback import notice
from siting.inputs.files.archives import GZIP_MAGIC, ZIP_MAGIC, gunzipped, open_zip
from siting.inputs.tables.aligned import split_aligned
from siting.inputs.tables.energy_charts import chart_rows, is_json
from siting.inputs.tables.headings import Cell
from siting.inputs.tables.numbers import is_number
from siting.inputs.tables.numerals import EXACT_DIGITS, Numeral
from siting.local_files import read_head, read_text

_OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
_DELIMITERS = ("\t", ";", "|", ",")
"""A file that splits evenly at several is split at the first: commas may be decimal marks."""


@dataclass(frozen=True)
class Cells:
    rows: dict[int, list[Cell]]
    """By line number, without empty rows and without trailing empty cells."""
    delimiter: str | None


def read_cells(source: Table) -> Cells:
    """Return the cells of a file. Its content shows its format, whatever the suffix says."""
    name, head = source.path.name, read_head(source.path)
    if head.startswith(GZIP_MAGIC):
        with gunzipped(source.path, limits.MAX_TEXT_BYTES) as plain:
            return read_cells(source.model_copy(update={"path": plain}))
    if head.startswith(_OLD_EXCEL_MAGIC):
        raise InputError(f"{name} is an old or password-protected Excel file. Save it as plain XLSX or CSV.")
    if head.startswith(ZIP_MAGIC):
        return Cells(_workbook_rows(source), None)
    text = read_text(source.path, source.encoding)
    if is_json(text):
        return Cells(_collect(enumerate(chart_rows(text, name), 1), name), None)
    check_size(text.count("\n"), 0, name)
    lines = text.split("\n")
    if max(map(len, lines)) > limits.MAX_LINE_CHARACTERS:
        raise InputError(
            f"{name} has a line past the limit of {limits.MAX_LINE_CHARACTERS:,} characters.\n"
            "Save the table with one record on each line."
        )
    if declared := re.fullmatch(r'"?sep=([^"])"?[;,\t]*', lines[0], re.IGNORECASE):
        lines[0] = ""
    delimiter = declared[1] if declared else _delimiter(lines)
    check_size(0, text.count(delimiter) if delimiter and delimiter != " " else 0, name)
    return Cells(_collect(_split(lines, delimiter, name), name), delimiter)


def check_size(rows: int, cells: int, name: str) -> None:
    if rows > limits.MAX_ROWS or cells > limits.MAX_TABLE_CELLS:
        raise InputError(
            f"{name} is past the limit of {limits.MAX_ROWS:,} rows or {limits.MAX_TABLE_CELLS:,} cells.\n"
            "Remove the columns and years that the case does not need."
        )


def _collect(numbered: Iterable[tuple[int, list[Cell]]], name: str) -> dict[int, list[Cell]]:
    rows, cells = {}, 0
    for line, row in numbered:
        cells += len(row)
        while row and row[-1] == "":
            row.pop()
        if row:
            rows[line] = row
        check_size(line, cells, name)
    return rows


def _delimiter(lines: list[str]) -> str | None:
    """The character that splits most lines alike; " " for aligned columns; None for a single column."""
    filled = [line[:20_000] for line in lines if line.strip() and not re.match(r"#(?!\d)", line)]
    sample = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in filled[:: len(filled) // 200 + 1]]
    sample = [line for line in sample if re.search(r"[\dq]", line)]
    numeric = [is_number(line) and not re.search(r"[ \t]", line) for line in sample]
    worded = [line for line in filled[:50] if not is_number(line.strip())]
    if sum(numeric) > 0.8 * len(sample) and not any(re.search(r",\S|^[^,]+,[^,]+$", w) for w in worded[-1:]):
        return None  # Any comma is a decimal mark.
    scores = {}
    for delimiter in _DELIMITERS:
        counts = Counter(line.count(delimiter) for line in sample if delimiter in line)
        scores[delimiter] = max(counts.values(), default=0)
    best = max(scores.values())
    spaced = sum(len(parts := line.split()) > 1 and all(map(is_number, parts)) for line in sample)
    commas_split = any(re.search(r",\s", line) for line in sample[len(sample) // 2 :][:1])
    if best < 0.3 * len(sample) or (spaced >= best > scores["\t"] and not commas_split):
        return " "
    return next(delimiter for delimiter, score in scores.items() if score >= 0.6 * best)


def _split(lines: list[str], delimiter: str | None, name: str) -> Iterator[tuple[int, list[Cell]]]:
    if delimiter in (None, " "):
        for number, cells in enumerate(split_aligned(lines) if delimiter else ([line] for line in lines), 1):
            yield number, [_trim(cell.strip('"')) for cell in cells]
        return
    lines = [_requoted(line, str(delimiter)) if line.startswith("#") else line for line in lines]
    uneven = [number for number, line in enumerate(lines, 1) if line.count('"') % 2]
    reader = csv.reader(lines, delimiter=str(delimiter), skipinitialspace=True, strict=bool(uneven))
    done = 0
    try:
        for row in reader:
            if reader.line_num - done > 20:
                raise csv.Error("a quotation runs over many lines")
            joined = lines[done : reader.line_num]
            if len(joined) > 1 and all(line.count(str(delimiter)) == len(row) - 1 > 0 for line in joined):
                raise csv.Error("a quotation swallows the next rows")
            yield done + 1, [_trim(cell) for cell in row]
            done = reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {done + 1}: {error}. Check the quotation marks there.") from error


def _requoted(comment: str, delimiter: str) -> str:
    """A comment may be the header, with quotes round a heading. Its stray quotes must not reach further."""
    text = comment.lstrip("# ")
    if '"' not in text or text.count('"') % 2:
        return comment.replace('"', "")
    cells = [""]
    for index, piece in enumerate(text.split('"')):
        first, *more = [piece] if index % 2 else piece.split(delimiter)
        cells[-1:] = [cells[-1] + first, *more]
    cells[0] = comment.removesuffix(text) + cells[0]
    return delimiter.join(f'"{cell}"' for cell in cells)


def _trim(text: str) -> str:
    text = text.strip().strip("\ufeff\u200b\u200e\u200f")
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    # A spreadsheet's apostrophe keeps a number or a formula as text. That of 's-Hertogenbosch is spelling.
    return text[1:] if re.match("'(?![stn][- ])", text) else text


def _workbook_rows(source: Table) -> dict[int, list[Cell]]:
    import openpyxl

    name = source.path.name
    with open_zip(source.path, limits.MAX_TEXT_BYTES) as archive:
        for member in archive.namelist():
            if b"<!DOCTYPE" in archive.read(member).replace(b"\0", b"") and not member.endswith(".svg"):
                raise InputError(f"{name} declares an XML document type, which is not read. Save it again.")
    try:
        with source.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheet = _choose_sheet(book.worksheets, source.sheet, name)
            sheet.reset_dimensions()
            rows = ([_workbook_cell(cell) for cell in row] for row in sheet.iter_rows())
            return _collect(enumerate(rows, 1), name)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part happens to cause.
        raise InputError(f"{name} is not a readable workbook ({error}). Save it as XLSX or CSV.") from error


def _choose_sheet(sheets: list[Any], wanted: str | None, name: str) -> Any:
    if wanted is not None:
        if named := [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]:
            return named[0]
        raise InputError(f'{name} has no sheet "{wanted}". {suggestion(wanted, [s.title for s in sheets])}')
    filled = [sheet for sheet in sheets if _holds_numbers(sheet)] or sheets[:1]
    if len(filled) > 1:
        raise InputError(
            f"{name} has several sheets: {', '.join(sheet.title for sheet in filled)}.\n"
            f'Name one, such as sheet = "{filled[0].title}" (for points: layer = "{filled[0].title}").'
        )
    if len(sheets) > 1:
        notice("sheet_chosen", f'{name}: read the sheet "{filled[0].title}", the only one with numbers.')
    return filled[0]


def _holds_numbers(sheet: Any) -> bool:
    sheet.reset_dimensions()
    rows = islice(sheet.iter_rows(values_only=True), 200)
    return sheet.sheet_state == "visible" and any(is_number(str(value)) for row in rows for value in row)


def _workbook_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, dt.datetime):
        # Serial dates are fractions of a day, so an hour may come as 00:59:59.999.
        return (value + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value * 100:.12f} %" if "%" in cell.number_format else _as_shown(value, cell.number_format)
    return "" if value is None else _trim(str(value))


def _as_shown(value: float, number_format: str) -> float:
    """Return a workbook's number with the zeros that its format adds, as 0000 shows 12 as 0012."""
    digits = re.fullmatch(r"(0+)(?:\.(0+))?", number_format)
    if not digits or abs(value) >= 10**EXACT_DIGITS:
        return float(value)
    text = f"{value:0{len(number_format)}.{len(digits[2] or '')}f}"
    return Numeral(value, text) if float(text) == value else float(value)
