"""The cheapest cell for each of many plants or samples, without pricing every cell for each.

No cost falls when a length grows. So the least lengths in a block of cells price the block from below, and
a block whose bound is above a known cell's price is skipped whole. The result is that of brute force.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from siting.costs.lcoh import Option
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
        if (pin := self.survey.pin) is not None:
            pinned = option.lcoh_eur_per_kg(self.survey.lengths.take(pin))
            return np.minimum(lcoh, pinned), np.where(pinned < lcoh, pin, -1)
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


class CellTrees:
    """A tree for each set of routes, made when first asked for."""

    def __init__(self, survey: Survey, drop_dominated: bool = False) -> None:
        self._survey, self._drop_dominated = survey, drop_dominated
        self._trees: dict[tuple[str, ...], CellTree] = {}
        self._pyramids: dict[int, list[Floats]] = {}

    def __getitem__(self, routes: tuple[str, ...]) -> CellTree:
        if routes not in self._trees:
            self._trees[routes] = self._tree(self._survey, routes)
        return self._trees[routes]

    def _tree(self, survey: Survey, routes: tuple[str, ...]) -> CellTree:
        if survey.pin is not None:
            return CellTree(survey, (), (), 1)
        lengths, kept, pyramids = survey.lengths.only(routes), len(survey.cells), self._pyramids
        if (
            self._drop_dominated and len(survey.layers.customers) == 1
        ):  # with more routes hardly a cell is dominated
            rasters = {id(array): survey.raster(array, np.inf) for array in lengths.arrays()}
            dominated = _dominated(list(rasters.values()))
            kept -= int(dominated.ravel()[survey.cells].sum())
            pyramids = {
                key: _pyramid(np.where(dominated, np.float32(np.inf), raster))
                for key, raster in rasters.items()
            }
        for array in lengths.arrays():
            if id(array) not in pyramids:
                pyramids[id(array)] = _pyramid(survey.raster(array, np.inf))
        widths = [survey.land.grid.cols]
        for _ in next(iter(pyramids.values())):
            widths.append(-(-widths[-1] // _SIDE))
        by_level = zip(*(pyramids[id(array)] for array in lengths.arrays()), strict=True)
        levels = (lengths.with_arrays(arrays) for arrays in by_level)
        return CellTree(survey, tuple(levels), tuple(widths[::-1]), kept)


def _pyramid(raster: Floats) -> list[Floats]:
    levels: list[Floats] = []
    while not levels or raster.size > 1:
        raster = _padded(raster)
        levels.insert(0, _by_block(raster))
        raster = _least_by_block(raster)
    return levels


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
