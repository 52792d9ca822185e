"""Which neighbours a settled cell reaches more cheaply than they were reached so far."""

from typing import NamedTuple

import numpy as np

from siting.compiled import compiled, inlined
from siting.terrain.kernel.crossings import Crossings
from siting.terrain.kernel.moves import MOVE_LENGTHS, MOVES, PAD, SEED, move_costs
from siting.units import Floats, Ints, Mask


class Graph(NamedTuple):
    """The cells, and the moves between them."""

    factor: Floats
    width: int
    steps: Ints
    """How far each move leads in a flat array."""
    calm: Mask
    """Whether each cell has one factor and no obstacle all around it, so that fewer moves need trying."""
    crossings: Crossings


def graph_of(factor: Floats, width: int, crossings: Crossings) -> Graph:
    """Return the graph of a padded, flat grid of factors whose rows are `width` cells long."""
    steps = MOVES[:, 1] * width + MOVES[:, 0]
    return Graph(factor, width, steps, _calm_cells(factor, crossings.row, width), crossings)


@inlined
def better_moves(graph: Graph, cost: Floats, at: np.uint64, came: int, costs: Floats) -> int:
    """Return a bit for each move from the cell that would lower a neighbour's `cost`.

    `came` is the move by which the cell was reached. The costs of the better moves are written into `costs`.
    """
    if came != SEED and graph.calm[at]:
        return _better_ahead(graph, cost, at, came, costs)
    return _better_all_round(graph, cost, at, costs)


@inlined
def _better_ahead(graph: Graph, cost: Floats, at: np.uint64, came: int, costs: Floats) -> int:
    """Try only the move by which the cell was reached, and the two next to it in angle."""
    here = cost[at]
    better = 0
    for turn in range(came + 31, came + 34):
        k = turn & 31
        costs[k] = graph.factor[at] * MOVE_LENGTHS[k]
        better |= (here + costs[k] < cost[at + np.uint64(graph.steps[k])]) << k
    return better


@inlined
def _better_all_round(graph: Graph, cost: Floats, at: np.uint64, costs: Floats) -> int:
    """Try all 32 moves, with their tolls, and leave out those that a barrier stops."""
    here = cost[at]
    better = 0
    (obstacle_row, blocked, toll_row, tolls, cell_price) = graph.crossings
    move_costs(graph.factor, int(np.int64(at)), graph.width, costs)
    obstacle = np.uint32(obstacle_row[at] if len(blocked) > 1 else 0)
    if toll_row[obstacle]:
        for k in range(32):
            costs[k] += tolls[toll_row[obstacle], k] / cell_price
    for k in range(32):
        better |= (here + costs[k] < cost[at + np.uint64(graph.steps[k])]) << k
    return better & ~int(np.int64(blocked[obstacle]))


@compiled
def _calm_cells(factor: Floats, obstructed: Ints, width: int) -> Mask:
    """Return a mask of the cells that have one factor and no obstacle for PAD cells all around.

    There a shortest route turns by at most one move's angle, since any sharper turn can be cut short within that
    square. So 3 moves need trying instead of 32, and the result is the same.
    """
    calm = np.zeros(len(factor), np.bool_)
    even_rows = np.zeros(width, np.int32)
    for start in range(width, len(factor), width):
        run = 0
        for col in range(1, width):
            at = start + col
            run = run + 1 if factor[at] == factor[at - 1] else 0
            if run < 2 * PAD:
                even_rows[col] = 0
                continue
            even_rows[col] = even_rows[col] + 1 if factor[at] == factor[at - width] else 1
            if even_rows[col] > 2 * PAD:
                middle = at - PAD * width - PAD
                calm[middle] = not obstructed[middle]
    return calm
