"""The cheapest cell for each of many plants or samples, without pricing every cell for each.

No cost falls when a length grows. So the least lengths in a block of cells price the block from below, and
a block whose bound is above a known cell's price is skipped whole. The result is that of brute force.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from siting.costs.lcoh import Option
from siting.costs.modes import Mode
from siting.lengths import Lengths
from siting.search.options import as_column, rows_of
from siting.terrain.survey import Survey
from siting.units import Floats, Ints, Mask

_SIDE = 4  # a block has this many smaller blocks on a side
_BLOCKS_AT_ONCE = 8192
_ROWS_AT_ONCE = 5000
_MOST_HINTS = 12


@dataclass(frozen=True)
class CellTree:
    survey: Survey
    levels: tuple[Lengths, ...]
    """From the whole grid down to the cells. Each array has a column of smaller blocks for each block."""
    widths: tuple[int, ...]
    """Of each level, in blocks."""
    kept: int
    """The candidates that it holds."""

    def cheapest(self, option: Option, count: int, to_beat: Floats | None = None) -> tuple[Floats, Ints]:
        """For each row of the option its lowest LCoH and that candidate; -1 where none is under `to_beat`."""
        lcoh = np.full(count, np.inf) if to_beat is None else to_beat.copy()
        cell = np.full(count, -1)
        starts = sorted({0, min(4, count), *range(64, count, _ROWS_AT_ONCE), count})
        for start, end in pairwise(starts):
            rows = np.arange(start, end)
            found, times = np.unique(cell[:start][cell[:start] >= 0][-_ROWS_AT_ONCE:], return_counts=True)
            if len(found):  # earlier winners are good first guesses
                hints = as_column(found[np.argsort(-times)[:_MOST_HINTS]])
                lengths = self.survey.lengths.take(np.searchsorted(self.survey.cells, hints))
                _improve(lcoh, cell, rows, rows_of(option, rows).lcoh_eur_per_kg(lengths), hints)
            elif np.isinf(lcoh[rows]).any():
                self._descend(option, rows, lcoh, cell, greedy=True)
            self._descend(option, rows, lcoh, cell, greedy=False)
        return lcoh, np.where(cell < 0, -1, np.searchsorted(self.survey.cells, cell))

    def _descend(self, option: Option, rows: Ints, lcoh: Floats, cell: Ints, greedy: bool) -> None:
        waiting = [(0, rows, np.zeros(len(rows), int))]
        while waiting:
            level, rows, blocks = waiting.pop()
            if len(rows) > _BLOCKS_AT_ONCE:
                waiting.append((level, rows[_BLOCKS_AT_ONCE:], blocks[_BLOCKS_AT_ONCE:]))
                rows, blocks = rows[:_BLOCKS_AT_ONCE], blocks[:_BLOCKS_AT_ONCE]
            if not len(rows):
                continue
            bound = rows_of(option, rows).lcoh_eur_per_kg(self.levels[level].take((slice(None), blocks)))
            down, across = np.divmod(blocks, self.widths[level])
            part = as_column(np.arange(_SIDE**2))
            smaller = (down * _SIDE + part // _SIDE) * self.widths[level + 1] + across * _SIDE + part % _SIDE
            if level + 1 == len(self.levels):
                _improve(lcoh, cell, rows, bound, smaller)
                continue
            hopeful = bound < lcoh[rows]
            if greedy:
                hopeful &= part == bound.argmin(0)
            waiting.append((level + 1, rows[np.nonzero(hopeful)[1]], smaller[hopeful]))


def _improve(lcoh: Floats, cell: Ints, rows: Ints, prices: Floats, cells: Ints) -> None:
    prices, cells = np.broadcast_arrays(prices, np.broadcast_to(cells, (len(cells), len(rows))))
    pick = prices.argmin(0), np.arange(len(rows))
    better = prices[pick] < lcoh[rows]
    np.minimum.at(lcoh, rows, prices[pick])
    better &= prices[pick] == lcoh[rows]
    cell[rows[better]] = cells[pick][better]


def cell_tree(survey: Survey, routes: tuple[str, ...], drop_dominated: bool = False) -> CellTree:
    """For the modes that use these routes."""
    lengths = survey.lengths.only(routes).apply(lambda array: survey.raster(array, np.inf))
    kept = len(survey.cells)
    if drop_dominated:
        dominated = _dominated(list(lengths.arrays()))
        kept -= int(dominated.ravel()[survey.cells].sum())
        for raster in lengths.arrays():
            np.putmask(raster, dominated, np.inf)
    levels: list[Lengths] = []
    widths = [survey.land.grid.cols]
    while not levels or next(lengths.arrays()).size > 1:
        lengths = lengths.apply(_padded)
        widths.append(next(lengths.arrays()).shape[1] // _SIDE)
        levels.append(lengths.apply(_by_block))
        lengths = lengths.apply(_least_by_block)
    return CellTree(survey, tuple(levels[::-1]), tuple(widths[::-1]), kept)


def _padded(raster: Floats) -> Floats:
    return np.pad(raster, [(0, -size % _SIDE) for size in raster.shape], constant_values=np.inf)


def _by_block(raster: Floats) -> Floats:
    return raster.reshape(len(raster) // _SIDE, _SIDE, -1, _SIDE).transpose(1, 3, 0, 2).reshape(_SIDE**2, -1)


def _least_by_block(raster: Floats) -> Floats:
    rows = reduce(np.minimum, (raster[start::_SIDE] for start in range(_SIDE)))
    return reduce(np.minimum, (rows[:, start::_SIDE] for start in range(_SIDE)))


def _dominated(rasters: list[Floats]) -> Mask:
    """Cells that can never win, at any prices: a neighbour is shorter in some length and longer in none."""
    dominated = np.zeros(rasters[0].shape, bool)
    lead, trail, whole = slice(1, None), slice(None, -1), slice(None)
    pairs = [((whole, trail), (whole, lead)), ((trail, whole), (lead, whole))]
    pairs += [((trail, trail), (lead, lead)), ((trail, lead), (lead, trail))]
    for a, b in pairs:
        a_shorter = reduce(np.logical_or, (raster[a] < raster[b] for raster in rasters))
        b_shorter = reduce(np.logical_or, (raster[b] < raster[a] for raster in rasters))
        dominated[a] |= b_shorter & ~a_shorter
        dominated[b] |= a_shorter & ~b_shorter
    return dominated


def cell_trees(
    survey: Survey, modes: Iterable[Mode], drop_dominated: bool = False
) -> dict[tuple[str, ...], CellTree]:
    """By `Mode.routes`."""
    return {routes: cell_tree(survey, routes, drop_dominated) for routes in {mode.routes for mode in modes}}
