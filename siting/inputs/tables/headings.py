"""The headings of a table: which rows hold them, and which column a name means."""

import re
import unicodedata
from collections.abc import Sequence

from siting.inputs.tables.numbers import is_number

Cell = str | float
"""Trimmed text, or a number that a workbook stores as one. A workbook's dates become ISO text."""
Row = list[Cell]
Parts = tuple[str, ...]
"""A column's cells in the header rows, from the top."""

_QUALIFIER = re.compile(
    r"[(\[].*[)\]]|[kMG]?(Wh?|var|VA)|\S*/\S+|m ?s\S{0,2}-1|[-%°]|°\s?[CFN]|m|deg(rees?)?( ?[CFN])?|grad|rad|kg"
    r"|p\.?u\.?|kn|knots|kts|mph|kph|[hk]?Pa|m?bar|rpm|Hz|volts|percent|EUR|DKK|SEK|NOK|GBP|USD|PLN|CHF"
    r"|utc|avg|average|mean|smp|wvc|tot|min|max|std|ts|rn|\d+([.,]\d+)? ?m|(dd|mm|yy|tt|jj|hh)[dmyhstj./: -]+",
    re.IGNORECASE,
)
"""What a lower header row holds: units, heights, statistics and date formats."""
_MOST_ROWS = 5
DEGREE_HEADINGS = (
    r"\b(lon|x?long|lng|longitud(e|ine)?|l(ä|ae)nge(ngrad)?|lengte(graad)?|længdegrad|lengdegrad)\b",
    r"\b(y?lat|latitud(e|ine)?|breite(ngrad)?|breedte(graad)?|breddegrad)\b",
)
"""The headings of a longitude and of a latitude."""
GRID_HEADINGS = (
    r"\b(x|[xe][ -]?(coord|koord)\w*|utm ?[xe]|east|easting|ost|ostwert|rechtswert|rw|øst)\b|^e$",
    r"\b(y|[yn][ -]?(coord|koord)\w*|utm ?[yn]|north|northing|nord|nordwert|hochwert|hw)\b|^n$",
)
"""The headings of an easting and of a northing."""
TIME_HEADING = r"time|date|datum|zeit|dato|tid|stamp|epoch|\b(utc|mtu|day|tag)\b"


def fold(text: str) -> str:
    """Text for comparison: lower case, composed letters, single spaces in place of underscores."""
    return " ".join(unicodedata.normalize("NFKC", text).lower().replace("_", " ").split())


def at(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_qualifier(cell: Cell) -> bool:
    return is_number(cell) or bool(_QUALIFIER.fullmatch(str(cell)))


def _is_unit(cell: Cell) -> bool:
    """A qualifier with no name in it, unlike "Speed(m/s)" and "Date/Time"."""
    return is_qualifier(cell) and not re.search(r"\w[(\[]|date/", str(cell), re.IGNORECASE)


def is_commented_record(row: Row) -> bool:
    """Return whether a row is a record with a date that was switched off by "#". Headings may start with "#" too."""
    return len(row) > 1 and bool(re.match(r"# *\d{1,4}[-./]\d{1,2}[-./]\d", str(row[0])))


def header_rows(above: list[Row], valued: Sequence[int]) -> list[int]:
    """The last full row above the body, and those before it for as long as the columns have no names."""
    header: list[int] = []
    for index in reversed(range(max(len(above) - 50, 0), len(above))):
        row = above[index]
        if len(row) <= valued[len(valued) // 2] or all(at(row, column) == "" for column in valued):
            continue
        if is_commented_record(row):
            continue
        header.insert(0, index)
        if len(header) == _MOST_ROWS or not _only_qualifies(row, above[index - 1] if index else [], valued):
            break
    if header and header[0] and _tells_twins_apart(above[header[0] - 1], [above[i] for i in header], valued):
        header.insert(0, header[0] - 1)
    return header


def _only_qualifies(row: Row, upper: Row, valued: Sequence[int]) -> bool:
    cells = [cell for column in valued[len(valued) > 1 :] if (cell := at(row, column)) != ""]
    lead = at(row, valued[0])
    names_time = bool(re.search(TIME_HEADING, fold(as_text(lead)))) and not _is_unit(lead)
    states = any(re.search(r"[:=]( |$)", str(cell)) for cell in upper) or (
        len(upper) == 2 and is_number(upper[1])
    )
    if all(map(is_qualifier, cells)):
        return not (names_time and states)
    # Units that we do not know may stand among those we do, under a row that names every column.
    named = all(at(upper, column) != "" and not is_number(upper[column]) for column in valued)
    return (
        named and not (names_time or states) and (2 * sum(map(_is_unit, cells)) >= len(cells) or lead == "")
    )


def _tells_twins_apart(upper: Row, header: list[Row], valued: Sequence[int]) -> bool:
    """Whether headings repeat, under a row of groups such as "Turbine 1" and "Turbine 2"."""
    names = [tuple(at(row, column) for row in header) for column in valued]
    groups = _spread(upper, valued[-1] + 1)
    grouped = {(groups[column], name) for column, name in zip(valued, names, strict=True)}
    return len(set(names)) < len(grouped) == len(names) and len(upper) > 2


def _spread(row: Row, width: int) -> Row:
    """A merged cell holds for the empty ones to its right."""
    spread: Row = []
    for column in range(width):
        spread.append(at(row, column) if at(row, column) != "" or not spread else spread[-1])
    return spread


def heading_parts(header: list[Row], valued: Sequence[int], width: int) -> list[Parts]:
    if len(header) > 1 and _tells_twins_apart(header[0], header[1:], valued):
        header = [_spread(header[0], width), *header[1:]]
    cleaned = ([" ".join(as_text(at(row, c)).lstrip("#").split()) for row in header] for c in range(width))
    return [tuple(filter(None, cells)) for cells in cleaned]


def header_shift(header: list[Row], kinds: list[str]) -> int:
    """1 if the first column has no heading, as R's row names have not; -1 if a lone "#" stands in front."""
    shift = len(kinds) - max(map(len, header), default=0)
    if abs(shift) != 1 or "date" not in kinds or not header:
        return 0
    dates = kinds.index("date")
    timely = [c for c, cell in enumerate(header[0]) if re.search(TIME_HEADING, fold(as_text(cell)))]
    return shift if timely[:1] == [dates - shift] and dates not in timely else 0


def columns_named(wanted: str, parts: Sequence[Parts]) -> list[int]:
    """By the whole heading, else by whole header cells, else by number, else by a part of the heading."""
    name, every = fold(wanted), range(len(parts))
    headings = [fold(" ".join(cells)) for cells in parts]
    # "T1" is no part of "T10", nor "active" of "reactive".
    part = r"(?<!\d)" * name[:1].isdigit() + re.escape(name) + r"(?![.,]?\d*[1-9]|\d)" * name[-1:].isdigit()
    part = r"(?<!\bre)(?<!\bin)(?<!\bun)" + part
    return (
        [c for c in every if headings[c] == name]
        or [c for c in every if name in _runs(parts[c]) and not is_qualifier(wanted)]
        or [c for c in every if name == f"column {c + 1}"]
        or [c for c in every if re.search(part, headings[c])]
    )


def _runs(cells: Parts) -> set[str]:
    return {fold(" ".join(cells[i : j + 1])) for j in range(len(cells)) for i in range(j + 1)}
