"""The 32 moves from a cell, and what a move or any straight leg costs: the integral of the factor along it.

Distances are in cells. Arrays are flat, and have a border of PAD impassable cells so that no move needs a
bounds check.
"""

import math

import numpy as np

from siting.compiled import compiled, inlined
from siting.units import Floats

PAD = 3
MOVES = np.array(
    sorted(
        ((col, row) for col in range(-3, 4) for row in range(-3, 4) if math.gcd(col, row) == 1),
        key=lambda move: math.atan2(move[1], move[0]) % math.tau,
    )
)
"""The steps in column and row, ordered by angle, so that move k + 16 undoes move k."""
MOVE_LENGTHS = np.hypot(MOVES[:, 0], MOVES[:, 1])
SEED = 32
"""The mark, in place of a move, of a cell at which a route starts."""

_ROOT_2, _ROOT_5, _ROOT_10, _ROOT_13 = (math.sqrt(n) for n in (2, 5, 10, 13))


@inlined
def move_costs(factor: Floats, at: int, width: int, costs: Floats) -> None:
    """Fill `costs` with the cost of each of the 32 moves from a cell.

    Each cell's factor is weighted by the share of the move that lies in it. A cell that the move only touches at a
    corner has the weight zero, which gives NaN if that cell is impassable, and so forbids the move.
    """
    here = factor[np.uint64(at)]
    # The same eight moves repeat in each quadrant. `a` and `b` are the steps along its two axes, and f21, for
    # example, is the factor two steps along `a` and one along `b`.
    a, b = 1, width
    for k in range(0, 32, 8):
        f10, f01, f11 = factor[np.uint64(at + a)], factor[np.uint64(at + b)], factor[np.uint64(at + a + b)]
        f20, f02 = factor[np.uint64(at + 2 * a)], factor[np.uint64(at + 2 * b)]
        f21, f12 = factor[np.uint64(at + 2 * a + b)], factor[np.uint64(at + a + 2 * b)]
        f31, f13 = factor[np.uint64(at + 3 * a + b)], factor[np.uint64(at + a + 3 * b)]
        f32, f23 = factor[np.uint64(at + 3 * a + 2 * b)], factor[np.uint64(at + 2 * a + 3 * b)]
        f22 = factor[np.uint64(at + 2 * a + 2 * b)]
        costs[k] = (here + f10) * 0.5
        costs[k + 1] = (here + f31 + 2 * (f10 + f21) + 0 * (f11 + f20)) * (_ROOT_10 / 6)
        costs[k + 2] = (here + f10 + f11 + f21) * (_ROOT_5 / 4)
        costs[k + 3] = (2 * (here + f32) + f10 + f22 + 3 * (f11 + f21)) * (_ROOT_13 / 12)
        costs[k + 4] = (here + f11 + 0 * (f10 + f01)) * (_ROOT_2 / 2)
        costs[k + 5] = (2 * (here + f23) + f01 + f22 + 3 * (f11 + f12)) * (_ROOT_13 / 12)
        costs[k + 6] = (here + f01 + f11 + f12) * (_ROOT_5 / 4)
        costs[k + 7] = (here + f13 + 2 * (f01 + f12) + 0 * (f11 + f02)) * (_ROOT_10 / 6)
        a, b = b, -a  # a quarter turn


@compiled
def leg_integrals(factor: Floats, start: Floats, end: Floats) -> Floats:
    """Return the factor integrated along each straight leg. It is infinite for a leg that leaves the grid.

    The ends of the legs are given as columns and rows of the 2-D grid `factor`.
    """
    totals = np.zeros(len(start))
    for leg in range(len(start)):
        x, y = start[leg, 0] + 0.5, start[leg, 1] + 0.5
        dx, dy = end[leg, 0] - start[leg, 0], end[leg, 1] - start[leg, 1]
        col, row = math.floor(x), math.floor(y)
        done = 0.0
        while done < 1 - 1e-12:
            next_col = (col + (dx > 0) - x) / dx if dx else 2.0
            next_row = (row + (dy > 0) - y) / dy if dy else 2.0
            until = min(next_col, next_row, 1.0)
            if until > done + 1e-12:
                inside = 0 <= row < factor.shape[0] and 0 <= col < factor.shape[1]
                totals[leg] += (until - done) * factor[row, col] if inside else np.inf
            if next_col <= next_row:
                col += 1 if dx > 0 else -1
            else:
                row += 1 if dy > 0 else -1
            done = until
        totals[leg] *= math.hypot(dx, dy)
    return totals
