"""The account of a file's rows: each row that is read is either used, or named to the user as left out.

Every reader leaves rows out through `name_left_out`, or through `Sheet.without`, which calls it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from siting.feedback import notice

_MOST_RANGES = 8


@dataclass(frozen=True)
class Reason:
    """Why rows are left out."""

    code: str
    """The code of the notice."""
    words: str
    """What follows "left out 3 rows", such as "without a position". It must suit one row and many."""
    remedy: str = ""


def name_left_out(name: str, numbers: Iterable[int], reason: Reason, in_lines: bool = True) -> None:
    """Tell the user which rows of a file are left out, and why. Without any, nothing is said.

    The numbers count from 1. They are the lines of a table, or else the features of a layer.
    """
    distinct = sorted({int(number) for number in numbers})
    if not distinct:
        return
    noun = "row" if in_lines else "feature"
    count = f"1 {noun}" if len(distinct) == 1 else f"{len(distinct):,} {noun}s"
    notice(
        reason.code, f"{name}: left out {count} {reason.words} ({listed(distinct, in_lines)}).", reason.remedy
    )


def skip_faulty(name: str, faults: Mapping[int, str], most: float, in_lines: bool = True) -> bool:
    """Return whether the faulty rows are few enough to be left out. If so, tell the user which they are.

    `faults` says what is wrong, by the number of the row. More than `most` point to a fault of the whole file.
    """
    if len(faults) > most:
        return False
    if faults:
        words = f"that cannot be read, the first because {faults[min(faults)]}"
        if len(faults) == 1:
            words = f"because {faults[min(faults)]}"
        name_left_out(name, faults, Reason("faulty_rows_left_out", words, "Correct the file."), in_lines)
    return True


def listed(numbers: Iterable[int], in_lines: bool = True) -> str:
    """Return the numbers of rows in a few words, such as "lines 2–4, 9"."""
    distinct = sorted({int(number) for number in numbers})
    ranges: list[list[int]] = []
    for number in distinct:
        if ranges and ranges[-1][1] == number - 1:
            ranges[-1][1] = number
        else:
            ranges.append([number, number])
    texts = [str(first) if first == last else f"{first}–{last}" for first, last in ranges[:_MOST_RANGES]]
    if more := sum(last - first + 1 for first, last in ranges[_MOST_RANGES:]):
        texts[-1] += f" and {more:,} more"
    noun = "line" if in_lines else "feature"
    return f"{noun if len(distinct) == 1 else f'{noun}s'} {', '.join(texts)}"
