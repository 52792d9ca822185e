"""Numbers that remember how they were written, since `0012` and `3.10` may be names."""

from typing import Self

from siting.inputs.tables.headings import as_text

EXACT_DIGITS = 15
"""A spreadsheet or a floating-point field keeps no more digits than this."""


class Numeral(float):
    """A cell that counts as its value in arithmetic, and as its text in a name."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, value: float, text: str | None = None) -> Self:
        numeral = super().__new__(cls, value)
        numeral.text = str(value) if text is None else text
        return numeral

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Numeral({float(self)!r}, {self.text!r})"


def written(cell: object) -> str:
    """Return a cell as its file shows it. A plain number such as 12.0 gives "12"."""
    if isinstance(cell, float) and not isinstance(cell, Numeral):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e22 else as_text(cell)
    return str(cell)
