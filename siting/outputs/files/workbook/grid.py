"""Lays columns out on sheets, and turns the column names in formulas into addresses."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from openpyxl.utils import get_column_letter

from siting.outputs.files.sheets import Cell, Formula, LiveSheet

Table = Mapping[str, Sequence[Cell]]
_REFERENCE = re.compile(r"\[(\w+)([-+:]*)\]")


def sheet_of(table: Table, headings: Mapping[str, str]) -> LiveSheet:
    rows = zip(*table.values(), strict=True)
    return LiveSheet([[headings.get(name, name) for name in table], *map(list, rows)])


def resolved(sheets: Mapping[str, LiveSheet], tables: Mapping[str, Table]) -> dict[str, LiveSheet]:
    """`tables` are those sheets that hold the columns."""
    places = {
        name: (title, get_column_letter(number), len(cells) + 1)
        for title, table in tables.items()
        for number, (name, cells) in enumerate(table.items(), 1)
    }

    def address(name: str, kind: str, here: str, row: int) -> str:
        title, letter, last = places[name]
        sheet = "" if title == here else f"'{title}'!"
        if ":" in kind:
            return f"{sheet}${letter}${2 + ('+' in kind)}:${letter}${last - ('-' in kind)}"
        row += ("+" in kind) - ("-" in kind)
        return f"{sheet}{letter}{row}" if 2 <= row <= last else "0"

    def cell_at(cell: Cell, here: str, row: int) -> Cell:
        if not isinstance(cell, Formula):
            return cell
        return replace(
            cell, text=_REFERENCE.sub(lambda found: address(found[1], found[2], here, row), cell.text)
        )

    return {
        title: replace(
            sheet,
            rows=[[cell_at(cell, title, row) for cell in cells] for row, cells in enumerate(sheet.rows, 1)],
        )
        for title, sheet in sheets.items()
    }
