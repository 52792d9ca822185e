"""Lays columns out on sheets, and turns the column names in formulas into addresses."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from openpyxl.utils import get_column_letter

from siting.outputs.files.sheets import Cell, Formula, LiveSheet

Table = Mapping[str, Sequence[Cell]]
_REFERENCE = re.compile(r"\[(?P<name>\w+)(?P<suffix>[-+:]*)\]")


def sheet_of(table: Table, headings: Mapping[str, str]) -> LiveSheet:
    """Return a table's columns as a sheet. A column that is not in `headings` is headed by its name."""
    rows = zip(*table.values(), strict=True)
    return LiveSheet([[headings.get(name, name) for name in table], *map(list, rows)])


def resolved(sheets: Mapping[str, LiveSheet], tables: Mapping[str, Table]) -> dict[str, LiveSheet]:
    """Return the sheets with each column name in their formulas replaced by a cell address.

    `tables` holds, by sheet title, the columns that formulas may name. `formulas.py` explains the notation.
    """
    places = {
        name: (title, get_column_letter(number), len(cells) + 1)
        for title, table in tables.items()
        for number, (name, cells) in enumerate(table.items(), 1)
    }

    def address(name: str, suffix: str, here: str, row: int) -> str:
        title, letter, last = places[name]
        sheet = "" if title == here else f"'{title}'!"
        if ":" in suffix:
            first_row = 3 if "+" in suffix else 2
            last_row = last - 1 if "-" in suffix else last
            return f"{sheet}${letter}${first_row}:${letter}${last_row}"
        if "+" in suffix:
            row += 1
        if "-" in suffix:
            row -= 1
        return f"{sheet}{letter}{row}" if 2 <= row <= last else "0"

    def cell_at(cell: Cell, here: str, row: int) -> Cell:
        if not isinstance(cell, Formula):
            return cell
        text = _REFERENCE.sub(lambda found: address(found["name"], found["suffix"], here, row), cell.text)
        return replace(cell, text=text)

    return {
        title: replace(
            sheet,
            rows=[[cell_at(cell, title, row) for cell in cells] for row, cells in enumerate(sheet.rows, 1)],
        )
        for title, sheet in sheets.items()
    }
