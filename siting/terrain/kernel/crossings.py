"""Which moves of the kernel cross a barrier's outline or a priced line.

Moves are tested against the lines themselves, not against a raster of them. So a barrier of any
thinness holds at any cell size, and a crossing is paid once at whatever angle.
"""

import math
from typing import NamedTuple

import numpy as np

from siting.compiled import compiled, inlined
from siting.terrain.kernel.moves import MOVES, PAD
from siting.units import Floats, Ints

_MOVE_X, _MOVE_Y = np.ascontiguousarray(MOVES.T, np.float64)


class Crossings(NamedTuple):
    """The moves that a barrier stops or that pay a toll, held only for the cells near a line."""

    row: Ints
    """For each padded cell, its index in `blocked` and `toll_row`. It is 0 if no line is near."""
    blocked: Ints
    """For each cell near a line, a bit for each move that a barrier stops."""
    toll_row: Ints
    """For each cell near a line, its row in `tolls`. It is 0 if no priced line is near."""
    tolls: Floats
    """The toll of each of the 32 moves, in a row for each cell near a priced line."""
    cell_price: np.float32 = np.float32(1)
    """The toll that weighs as much as one cell's length."""


def find_crossings(shape: tuple[int, int], start: Floats, end: Floats, price: Floats) -> Crossings:
    """Return which moves on a grid of this shape cross the given lines, and what they pay.

    The lines are short segments, given in columns and rows of the unpadded grid. An infinite price marks a barrier.
    """
    rows = shape[0] + 2 * PAD
    width = shape[1] + 2 * PAD
    row = np.zeros(rows * width, np.int32)
    lines = np.column_stack([start + PAD, end + PAD])
    _mark_near(lines, price, row.reshape(rows, width))
    near = np.flatnonzero(row)
    priced = row[near] > 1
    toll_row = np.r_[0, np.cumsum(priced) * priced].astype(np.int32)
    row[near] = np.arange(1, len(near) + 1)
    blocked = np.zeros(len(near) + 1, np.uint32)
    tolls = np.zeros((priced.sum() + 1, 32), np.float32)
    _test_moves(lines, price, row.reshape(rows, width), blocked, toll_row, tolls)
    return Crossings(row, blocked, toll_row, tolls)


@inlined
def _within_reach(a: float, b: float, size: int) -> range:
    """Return the unpadded rows or columns from which a move can reach the span between `a` and `b`."""
    return range(max(math.ceil(min(a, b)) - PAD, PAD), min(math.floor(max(a, b)) + PAD + 1, size - PAD))


@compiled
def _mark_near(lines: Floats, price: Floats, marks: Ints) -> None:
    """Mark the cells within reach of a line: with the bit of value 1 for a barrier, and of value 2 for a price."""
    for line in range(len(lines)):
        ax, ay, bx, by = lines[line]
        for y in _within_reach(ay, by, marks.shape[0]):
            for x in _within_reach(ax, bx, marks.shape[1]):
                marks[y, x] |= 1 if price[line] == np.inf else 2


@compiled
def _hits(ax: float, ay: float, bx: float, by: float) -> int:
    """Return a bit for each move from the origin that crosses the line from a to b.

    Two segments cross if each has its ends on different sides of the other.
    """
    side = ax * by - ay * bx
    hits = 0
    for k in range(32):
        from_a, from_b = _MOVE_X[k] * ay - _MOVE_Y[k] * ax, _MOVE_X[k] * by - _MOVE_Y[k] * bx
        hits |= (((from_a > 0) != (from_b > 0)) & ((side > 0) != (side + from_a - from_b > 0))) << k
    return hits


@compiled
def _test_moves(
    lines: Floats, price: Floats, row: Ints, blocked: Ints, toll_row: Ints, tolls: Floats
) -> None:
    """Fill in `blocked` and `tolls` for the cells near each line."""
    for line in range(len(lines)):
        ax, ay, bx, by = lines[line]
        for y in _within_reach(ay, by, row.shape[0]):
            for x in _within_reach(ax, bx, row.shape[1]):
                side = (bx - ax) * (y - ay) - (by - ay) * (x - ax)
                if abs(side) > PAD * (abs(bx - ax) + abs(by - ay)):  # no move reaches the line
                    continue
                hits = _hits(ax - x, ay - y, bx - x, by - y)
                if price[line] == np.inf:
                    blocked[row[y, x]] |= hits
                elif hits:
                    for k in range(32):
                        tolls[toll_row[row[y, x]], k] += price[line] * ((hits >> k) & 1)
