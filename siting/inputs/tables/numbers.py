"""Numbers as people write them: either decimal mark, thousands separators, a unit beside the digits."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

MISSING = frozenset(
    {
        "", "-", "--", "---", "–", "—", ".", "?", "nan", "-nan", "na", "n/a", "n.a.", "n/e", "n/v", "k.a.",
        "null", "none", "missing", "#n/a", "#nv", "#value!", "#wert!", "#div/0!", "#ref!", "#num!", "\\n",
    }
)  # fmt: skip
"""Lower-case spellings of a missing value."""

_AFFIX = r"[€$£%°]|(?:EUR|€|ct)(?:/[kM]Wh)?|[kMG]?Wh?|m/s|km/h|kg(?:/[hd])?|m"
_SHAPE = re.compile(
    r"(?P<sign>[-+−–]?)(?:(?P<before>[€$£]|EUR)\s?)?(?P<inner>-?)"
    r"(?P<digits>(?:\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?|[.,]?\d[\d.,]*)(?:[eE][-+]?\d{1,3})?)"
    rf"(?P<trailing>-?)\s?(?P<after>{_AFFIX})?"
)
_PLAIN = {
    mark: re.compile(rf"(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d*)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?")
    for mark, group in (".,", ",.")
}
_ANGLE = re.compile(
    r"""([NSEOW-]?)\s*(\d+(?:[.,]\d+)?)\s*°\s*(?:([0-5]?\d(?:[.,]\d+)?)\s*['\u2032’]\s*)?"""
    r"""(?:([0-5]?\d(?:[.,]\d+)?)\s*(?:["″”]|'')\s*)?([NSEOW]?)"""
)
_SPACERS = re.compile(r"[\s'’]")


def is_missing(cell: str | float) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def _shape(text: str) -> re.Match[str] | None:
    if len(text) > 60:
        return None
    bracketed = text.startswith("(") and text.endswith(")")  # An accountant's minus.
    return _SHAPE.fullmatch(f"-{text[1:-1]}" if bracketed else text)


def to_number(cell: str | float, decimal: str) -> float | None:
    """The value of a cell under this decimal mark, or None if it is not a number that way."""
    if not isinstance(cell, str):
        return cell
    if not (shape := _shape(cell)):
        return _degrees(cell) if "°" in cell and len(cell) < 60 else None
    digits = _SPACERS.sub("", shape["digits"])
    if not _PLAIN[decimal].fullmatch(digits):
        return None
    value = float(digits.replace("," if decimal == "." else ".", "").replace(",", "."))
    negative = shape["sign"] not in ("", "+") or shape["inner"] or shape["trailing"]
    return None if value > 1e300 else -value if negative else value


def _degrees(text: str) -> float | None:
    """An angle counts as a number, so that a table of them has a body. Coordinates are read by `geo.vector.angles`."""
    if not (angle := _ANGLE.fullmatch(text)):
        return None
    parts = (float((part or "0").replace(",", ".")) for part in angle.groups()[1:4])
    value: float = sum(part / 60**power for power, part in enumerate(parts))
    return -value if {angle[1], angle[5]} & {"S", "W", "-"} else value


def is_number(cell: str | float) -> bool:
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def proven_mark(cells: Iterable[str | float]) -> str | None:
    """The decimal mark shown by the first cell that is a number only one way, as 0.5 is and 1.234 is not."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            by_point, by_comma = to_number(cell, "."), to_number(cell, ",")
            if (by_point is None) != (by_comma is None):
                return "," if by_point is None else "."
    return None


def usual_mark(cells: Iterable[str | float]) -> str | None:
    """Return the decimal mark that most cells prove, so that one mistyped cell does not decide."""
    votes = Counter(filter(None, (proven_mark([cell]) for cell in cells)))
    return votes.most_common(1)[0][0] if votes else None


def jumps_at_thousand(cells: Sequence[str | float], mark: str) -> bool:
    """Whether neighbours such as 834 and 1.244 lie far closer if the mark separates thousands."""
    other = "," if mark == "." else "."
    values = [(to_number(cell, mark), to_number(cell, other)) for cell in cells[:20_000]]
    votes = [
        abs(math.log(abs(a / b))) > abs(math.log(abs(grouped_a / grouped_b))) + 2
        for (a, grouped_a), (b, grouped_b) in pairwise(values)
        if a and b and grouped_a and grouped_b and (a == grouped_a) != (b == grouped_b)
    ]
    return 2 * sum(votes) > len(votes)


def unit_beside(cell: str | float) -> str:
    """The unit written in a number's own cell, as in "12 kW", or ""."""
    shape = _shape(cell) if isinstance(cell, str) else None
    return (shape["after"] or shape["before"] or "") if shape else ""
