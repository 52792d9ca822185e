"""A cost-distance field: the cheapest route from any of the seeds to every cell of a grid."""

from dataclasses import dataclass

import numpy as np

from siting.compiled import compiled
from siting.terrain.kernel.crossings import Crossings
from siting.terrain.kernel.moves import MOVE_LENGTHS, MOVES, PAD, SEED
from siting.terrain.kernel.relaxation import Graph, graph_of
from siting.terrain.kernel.tiles import settle
from siting.units import Cells, Floats, Ints


@dataclass(frozen=True)
class Seeds:
    """Cells at which routes start, with what they have run up by then. All in cells."""

    cell: Ints
    cost: Floats
    length: Floats
    toll: Floats


@dataclass(frozen=True)
class Trails:
    """The way back from every cell. Arrays are padded and flat; `at` gives the index of a cell."""

    cols: int
    move: Ints

    def at(self, cells: Cells) -> Ints:
        return np.asarray(cells + (cells // self.cols) * (2 * PAD) + PAD * (self.cols + 2 * PAD + 1))

    def path(self, cell: int) -> Ints:
        """From a reached cell back to its seed."""
        at, cells, width = int(self.at(cell)), [cell], self.cols + 2 * PAD
        steps = (MOVES @ [[1, 1], [width, self.cols]]).tolist()
        while (move := self.move[at]) != SEED:
            at -= steps[move][0]
            cells.append(cells[-1] - steps[move][1])
        return np.array(cells)


@dataclass(frozen=True)
class Field(Trails):
    cost: Floats
    """Weighted length plus toll. Infinite where no route leads."""
    length: Floats
    toll: Floats
    """Empty if nothing on the way has a price."""
    origin: Ints
    """The seed that the route starts from, or -1."""

    def totals(self, cells: Ints) -> tuple[Floats, Floats, Floats]:
        """Cost, length and toll."""
        at = self.at(cells)
        return self.cost[at], self.length[at], self.toll[at] if len(self.toll) else np.zeros(len(at))


def solve(factor: Floats, seeds: Seeds, crossings: Crossings | None = None) -> Field:
    """`factor` is a 2-D grid, infinite where impassable."""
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
    field.length[at], field.origin[at] = seeds.length[starts], starts
    if has_tolls:
        field.toll[at] = seeds.toll[starts]
    _carry(graph, field.move, field.length, field.toll, field.origin)
    return field


def _cheapest_per_cell(seeds: Seeds, factor: Floats) -> Ints:
    order = np.argsort(seeds.cost, kind="stable")
    order = order[np.isfinite(seeds.cost + factor)[order]]
    return order[np.unique(seeds.cell[order], return_index=True)[1]]


@compiled
def _carry(graph: Graph, move: Ints, length: Floats, toll: Floats, origin: Ints) -> None:
    """Hand length, toll and origin down from the seeds along the settled moves. An unknown origin is -1."""
    steps, (obstacle_row, _, toll_row, tolls, cell_price) = graph.steps, graph.crossings
    for start in range(len(move)):
        at, child = start, -1
        while origin[at] < 0 and move[at] >= 0:  # up to a known cell, leaving a trail in `origin`
            origin[at], child = child, at
            at -= steps[move[at]]
        while child >= 0:
            before, at, child = at, child, origin[child]
            length[at], origin[at] = length[before] + MOVE_LENGTHS[move[at]], origin[before]
            if len(toll):
                toll[at] = toll[before] + tolls[toll_row[obstacle_row[before]], move[at]] / cell_price
