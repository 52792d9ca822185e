"""Tables as CSV and XLSX. Text that a spreadsheet would take for a formula stays text."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from pandas import DataFrame

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_FORMULA_CELL = re.compile(r'<c r="(\w+)"([^>]*)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)')
_INPUT_FILL = PatternFill("solid", fgColor="FFF6CC")
_RIGHT = Alignment(horizontal="right")


@dataclass(frozen=True)
class Formula:
    """A cell with a formula, which is the only way to put one in a sheet. Never build one from a user's text."""

    text: str
    value: float | str | None = None
    """The formula's result, for programs that read the file without calculating it."""
    style: str = "General"
    name: str | None = None


@dataclass(frozen=True)
class Input:
    """A cell that is marked as one to change."""

    value: float | None
    style: str = "General"
    name: str | None = None


Cell = Formula | Input | float | str | None


@dataclass(frozen=True)
class LiveSheet:
    """A sheet whose cells may be formulas and inputs."""

    rows: Sequence[Sequence[Cell]]
    """The cells row by row. The first row holds the headings."""
    widths: Sequence[float] = ()


def write_csv(path: Path, table: DataFrame) -> None:
    """Write a table as CSV, with a byte-order mark by which Excel recognises UTF-8.

    Text that starts like a formula gets a leading apostrophe, so that a spreadsheet keeps it as text.
    """

    def disarmed(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") else value

    texts = {name: table[name].map(disarmed) for name in table.select_dtypes(exclude="number")}
    table.assign(**texts).to_csv(
        path, index=False, encoding="utf-8-sig", lineterminator="\n", float_format="%.8g"
    )


def write_xlsx(path: Path, tables: Mapping[str, DataFrame | LiveSheet]) -> None:
    """Write a workbook with one sheet for each table, under the table's name."""
    book = Workbook()
    book.remove(book.active)
    results = {}
    for number, (title, table) in enumerate(tables.items(), 1):
        if not isinstance(table, LiveSheet):
            values = table.astype(object).where(table.notna(), None).to_numpy().tolist()
            table = LiveSheet([list(table.columns), *values])
        results[f"xl/worksheets/sheet{number}.xml"] = _fill(book.create_sheet(title), table)
    file = io.BytesIO()
    book.save(file)
    path.write_bytes(_with_results(file, results))


def _fill(sheet: Any, content: LiveSheet) -> dict[str, float | str]:
    """Write the content into an openpyxl sheet, and return the known results of its formulas by address."""
    results = {}
    widths = dict[int, float]()
    for row, values in enumerate(content.rows, 1):
        for column, value in enumerate(values, 1):
            cell = sheet.cell(row, column)
            if isinstance(value, str):
                cell.value = _CONTROL.sub(" ", value)
                cell.data_type = "s"
                widths[column] = min(max(widths.get(column, 12), len(value) + 2), 60)
            elif isinstance(value, Formula | Input):
                _mark(cell, value)
                if isinstance(value, Formula) and value.value is not None:
                    results[cell.coordinate] = value.value
            else:
                cell.value = value
    for cell in sheet[1]:
        cell.font = Font(name="Calibri", size=11, bold=True)
        if len(content.rows) > 1 and sheet.cell(2, cell.column).alignment == _RIGHT:
            cell.alignment = _RIGHT
    for column, width in (widths | dict(enumerate(content.widths, 1))).items():
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = "A2"
    return results


def _mark(cell: Any, content: Formula | Input) -> None:
    """Write a formula or an input into a cell, with its number format and its name."""
    if content.style != "General":
        cell.number_format = content.style
        cell.alignment = _RIGHT
    if isinstance(content, Formula):
        cell.value = f"={content.text}"
    else:
        cell.value = content.value
        cell.fill = _INPUT_FILL
    if content.name:
        address = f"'{cell.parent.title}'!${cell.column_letter}${cell.row}"
        cell.parent.parent.defined_names[content.name] = DefinedName(content.name, attr_text=address)


def _with_results(book: io.BytesIO, results: Mapping[str, Mapping[str, float | str]]) -> bytes:
    """Return the workbook's bytes with the known result stored beside each formula.

    Openpyxl stores no result with a formula, so pandas or Excel's protected view would show empty cells.
    """

    def filled(xml: str, known: Mapping[str, float | str]) -> str:
        def cell(found: re.Match[str]) -> str:
            address, attributes, formula = found.groups()
            value = known.get(address)
            if value is None:
                return found.group()
            if isinstance(value, str):
                attributes += ' t="str"'
            return f'<c r="{address}"{attributes}>{formula}<v>{escape(str(value))}</v>'

        return _FORMULA_CELL.sub(cell, xml)

    file = io.BytesIO()
    with zipfile.ZipFile(book) as old, zipfile.ZipFile(file, "w") as new:
        for part in old.infolist():
            known = results.get(part.filename)
            new.writestr(part, filled(old.read(part).decode(), known) if known else old.read(part))
    return file.getvalue()
