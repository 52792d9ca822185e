"""Tables whose coordinates are text, such as WKT or "9.5 E".

The table reader finds a table's body by its numbers. So it is shown a copy with a number in place of each such
text, which also keeps the commas and semicolons of WKT from being taken for delimiters.
"""

import csv
import io
import re
import tempfile
from dataclasses import replace
from pathlib import Path

from siting import limits
from siting.case.sections.sources import Table
from siting.errors import InputError
from siting.feedback import collect_notices, report
from siting.inputs.files.archives import ZIP_MAGIC, open_zip
from siting.inputs.geo.vector.angles import is_angle
from siting.inputs.geo.vector.geometry_text import GEOMETRY
from siting.inputs.tables.headings import Cell, at
from siting.inputs.tables.reader import read_table
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.spreadsheet import read_cells
from siting.local_files import read_head, read_text

_STAND_IN = re.compile(r"-987654321(\d{8})")


def read_worded_table(table: Table, faulty_share: float = 0) -> Sheet:
    """Return a list of features from a table, whether its positions are numbers or text."""
    texts: list[str] = []

    def stand_in(text: str) -> str:
        texts.append(text)
        return f"-987654321{len(texts) - 1:08}"

    if read_head(table.path).startswith(ZIP_MAGIC):
        with open_zip(table.path, limits.MAX_TEXT_BYTES) as archive:
            worded = any(
                GEOMETRY.search(archive.read(n).decode("latin-1")) for n in archive.namelist() if "xl/" in n
            )
    else:
        text = GEOMETRY.sub(lambda match: stand_in(match[0]), read_text(table.path, table.encoding))
        if texts:
            return _read_copy(table, text, texts, faulty_share)
        worded = False
    failure = None
    if not worded:
        try:
            with collect_notices() as notices:  # They hold only if this reading does.
                sheet = read_table(table, is_list=True, faulty_share=faulty_share)
            if not _has_worded_angles(sheet):
                report(notices)
                return sheet
        except InputError as error:
            failure = error
    original = read_cells(table).rows
    rows = {
        line: [
            stand_in(str(cell)) if is_angle(cell) or GEOMETRY.fullmatch(str(cell)) else cell for cell in row
        ]
        for line, row in original.items()
    }
    if failure and not texts:
        raise failure
    if not texts:
        return read_table(table, is_list=True, faulty_share=faulty_share)
    sheet = _read_copy(table, _as_text(rows), texts, faulty_share)
    columns = [[at(original[line], column) for line in sheet.lines] for column in range(len(sheet.columns))]
    return replace(sheet, columns=columns)


def _has_worded_angles(sheet: Sheet) -> bool:
    words = (cells[:20] for cells, kind in zip(sheet.columns, sheet.kinds, strict=True) if kind == "word")
    return sum(2 * sum(map(is_angle, cells)) > len(cells) for cells in words) >= 2


def _as_text(rows: dict[int, list[Cell]]) -> str:
    """Each row on its own line. A workbook's numbers get an exponent, so that no decimal mark is in doubt."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    for line in range(1, max(rows) + 1):
        writer.writerow(
            " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.16e}" for cell in rows.get(line, [])
        )
    return text.getvalue()


def _read_copy(table: Table, text: str, texts: list[str], faulty_share: float) -> Sheet:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch, table.path.name)
        copy.write_text(text, encoding="utf-8")
        sheet = read_table(Table(path=copy, decimal=table.decimal), is_list=True, faulty_share=faulty_share)

    def text_for(match: re.Match[str]) -> str:
        return texts[int(match[1])] if int(match[1]) < len(texts) else match[0]

    def restored(cell: Cell) -> Cell:
        return _STAND_IN.sub(text_for, cell) if isinstance(cell, str) else cell

    columns = [[restored(cell) for cell in cells] for cells in sheet.columns]
    kinds = [
        "word" if new != old else kind
        for new, old, kind in zip(columns, sheet.columns, sheet.kinds, strict=True)
    ]
    return replace(sheet, columns=columns, kinds=kinds)
