"""Tables whose columns are set apart by spaces, so that a space may also stand within a heading."""

import re
from collections import Counter
from collections.abc import Iterator

from siting.inputs.tables.dates import is_date
from siting.inputs.tables.headings import is_qualifier
from siting.inputs.tables.numbers import is_number

_SURE_GAP = re.compile(r"\s{2,}|(?<=[)\]])\s|(?:(?<=\bdate)|(?<=dd))\s(?=time\b|hh)", re.IGNORECASE)


def split_aligned(lines: list[str]) -> Iterator[list[str]]:
    """Yield the cells of each line, with headings and units above their own columns."""
    sample = [_split(line) for line in lines[:: len(lines) // 200 + 1]]
    sample = [cells for cells in sample if cells and is_number(cells[-1])] or [[]]
    width = Counter(map(len, reversed(sample))).most_common(1)[0][0]
    typical = next(cells for cells in reversed(sample) if len(cells) == width)
    split_stamp = width > 2 and is_date(typical[0]) and ":" in typical[1]
    for line in lines:
        cells = _split(line)
        if 0 < len(cells) < width and not any(is_number(cell) or is_date(cell) for cell in cells):
            cells = _fitted(line, cells, width, split_stamp)
        yield cells


def _split(line: str) -> list[str]:
    """Split at spaces, but keep a bracketed unit with its heading and words that one space joins."""
    line = line.strip().removeprefix("# ")
    if re.match(r"[^\W\d]", line) and re.search(r"\s\s", line):
        return re.split(r"\s{2,}", line)
    return re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?', line)


def _fitted(line: str, cells: list[str], width: int, split_stamp: bool) -> list[str]:
    """A line of words that has fewer cells than the rows of numbers."""
    if line.startswith(" ") and width - len(cells) == 1 + split_stamp and all(map(is_qualifier, cells)):
        return [""] * (width - len(cells)) + cells
    if split_stamp and len(cells) == width - 1 and "  " in line.strip():
        return [cells[0], "", *cells[1:]]
    finer = [part for cell in cells for part in _SURE_GAP.split(cell)]
    return finer if len(finer) == width else cells
