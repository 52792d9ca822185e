"""Pieces of the HTML that Qt can show. Cells and lines are plain text unless they are `Markup`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from h2siting.results.styles import ACCENT, INK


class Markup(str):
    pass


def as_html(text: str) -> str:
    return text if isinstance(text, Markup) else escape(text).replace("\n", "<br>")


def bold(text: str) -> Markup:
    return Markup(f"<b>{as_html(text)}</b>")


def marked(mark: str, colour: str, text: str) -> Markup:
    return Markup(f"<span style='color: {escape(colour)}'>{mark}</span>&nbsp;{as_html(text)}")


def heading(text: str) -> str:
    return f"<p style='color: {ACCENT}; font-weight: 600; margin: 12px 0 2px 0'>{as_html(text)}</p>"


def paragraph(text: str) -> str:
    return f"<p style='margin: 3px 0'>{as_html(text)}</p>"


def aside(text: str) -> str:
    return f"<p style='color: #737b84; margin: 3px 0'>{as_html(text)}</p>"


def warning(text: str) -> str:
    return f"<p style='background-color: #fdf3e1; color: {INK}; margin: 3px 0'>⚠ {as_html(text)}</p>"


def bullets(title: str, lines: Iterable[str]) -> str:
    items = "".join(f"<li>{as_html(line)}</li>" for line in lines)
    return items and f"{heading(title)}<ul style='-qt-list-indent: 0; margin: 0 0 0 16px'>{items}</ul>"


def table(rows: Iterable[Sequence[str]], headings: Sequence[str] = (), align: str = "right") -> str:
    """Empty without rows. `align` holds for all columns but the first."""

    def row(cells: Sequence[str], style: str = "") -> str:
        others = "".join(f"<td align='{align}' style='{style}'>{as_html(cell)}</td>" for cell in cells[1:])
        return f"<tr><td style='{style}'>{as_html(cells[0])}</td>{others}</tr>"

    head = row(headings, f"background-color: {ACCENT}; color: white") if headings else ""
    body, margin = "".join(map(row, rows)), f"margin-top: {10 if headings else 2}px"
    return (
        body and f"<table width='99%' cellspacing='0' cellpadding='2' style='{margin}'>{head}{body}</table>"
    )
