"""A cost-distance field: the cheapest route from any of the seeds to every cell of a grid."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siting.compiled import compiled
from siting.terrain.kernel.crossings import Crossings
from siting.terrain.kernel.moves import MOVE_LENGTHS, MOVES, PAD, SEED
from siting.terrain.kernel.relaxation import Graph, graph_of
from siting.terrain.kernel.tiles import settle
from siting.units import Cells, Floats, Ints


@dataclass(frozen=True)
class Seeds:
    """The cells at which routes start, with the cost, length and toll that they already have there.

    All three are measured in cell lengths.
    """

    cell: Ints
    cost: Floats
    length: Floats
    toll: Floats


@dataclass(frozen=True)
class Trails:
    """The way back from every cell to its seed. Arrays are padded and flat, and `at` gives a cell's index in them."""

    cols: int
    move: Ints
    """The move by which each cell was reached. It is `SEED` at a seed, and -1 where no route leads."""

    def at(self, cells: Cells) -> Ints:
        """Return the indices in the padded arrays of cells that are numbered on the unpadded grid."""
        return np.asarray(cells + (cells // self.cols) * (2 * PAD) + PAD * (self.cols + 2 * PAD + 1))

    def path(self, cell: int) -> Ints:
        """Return the cells of the route from a cell that was reached back to its seed."""
        padded_steps = (MOVES @ [1, self.cols + 2 * PAD]).tolist()
        cell_steps = (MOVES @ [1, self.cols]).tolist()
        at = int(self.at(cell))
        cells = [cell]
        while (move := self.move[at]) != SEED:
            at -= padded_steps[move]
            cells.append(cells[-1] - cell_steps[move])
        return np.array(cells)


class FieldTotals(NamedTuple):
    """The figures of some cells' routes, all measured in cell lengths."""

    cost: Floats
    length: Floats
    toll: Floats


@dataclass(frozen=True)
class Field(Trails):
    """The cheapest route to every cell, with its figures measured in cell lengths."""

    cost: Floats
    """The length weighted by the cost factors, plus the toll. It is infinite where no route leads."""
    length: Floats
    toll: Floats
    """The tolls that each route pays. The array is empty if nothing on the grid has a price."""
    origin: Ints
    """The index of the seed that each route starts from, or -1 where no route leads."""

    def totals(self, cells: Ints) -> FieldTotals:
        """Return the cost, the length and the toll of the route to each of the cells."""
        at = self.at(cells)
        toll = self.toll[at] if len(self.toll) else np.zeros(len(at))
        return FieldTotals(self.cost[at], self.length[at], toll)


def solve(factor: Floats, seeds: Seeds, crossings: Crossings | None = None) -> Field:
    """Return the field of the cheapest routes from the seeds.

    `factor` is a 2-D grid of the cost of one cell's length. It is infinite where a cell cannot be passed.
    """
    width = factor.shape[1] + 2 * PAD
    flat = np.pad(factor.astype(np.float32, copy=False), PAD, constant_values=np.inf).ravel()
    size = len(flat)
    if crossings is None:
        none = np.zeros(1, np.int32)
        crossings = Crossings(np.zeros(size, np.int32), none.view(np.uint32), none, np.zeros((1, 32), "f4"))
    has_tolls = len(crossings.tolls) > 1 or seeds.toll.any()
    field = Field(
        cols=factor.shape[1],
        cost=np.full(size, np.inf),
        length=np.zeros(size, np.float32),
        toll=np.zeros(size if has_tolls else 0, np.float32),
        origin=np.full(size, -1, np.int32),
        move=np.full(size, -1, np.int8),
    )
    usable = _cheapest_per_cell(seeds, flat[field.at(seeds.cell)])
    if not len(usable):
        return field
    at = field.at(seeds.cell[usable])
    field.cost[at] = seeds.cost[usable]
    graph = graph_of(flat, width, crossings)
    settle(graph, at, field.cost, field.move)

    starts = usable[field.move[at] == SEED]  # the others were reached more cheaply from elsewhere
    at = field.at(seeds.cell[starts])
    field.length[at] = seeds.length[starts]
    field.origin[at] = starts
    if has_tolls:
        field.toll[at] = seeds.toll[starts]
    _carry(graph, field.move, field.length, field.toll, field.origin)
    return field


def _cheapest_per_cell(seeds: Seeds, factor: Floats) -> Ints:
    """Return the index of the cheapest seed in each cell, without the seeds in cells that cannot be passed."""
    order = np.argsort(seeds.cost, kind="stable")
    order = order[np.isfinite(seeds.cost + factor)[order]]
    _, first_in_cell = np.unique(seeds.cell[order], return_index=True)
    return order[first_in_cell]


@compiled
def _carry(graph: Graph, move: Ints, length: Floats, toll: Floats, origin: Ints) -> None:
    """Fill in the length, toll and origin of every reached cell, from those of the cell that it was reached from."""
    steps = graph.steps
    (obstacle_row, _, toll_row, tolls, cell_price) = graph.crossings
    for start in range(len(move)):
        at = start
        child = -1
        # Walk towards the seed until a cell is filled in. Meanwhile `origin` holds the way back to the start.
        while origin[at] < 0 and move[at] >= 0:
            origin[at] = child
            child = at
            at -= steps[move[at]]
        while child >= 0:
            before = at
            at = child
            child = origin[at]
            length[at] = length[before] + MOVE_LENGTHS[move[at]]
            origin[at] = origin[before]
            if len(toll):
                toll[at] = toll[before] + tolls[toll_row[obstacle_row[before]], move[at]] / cell_price
