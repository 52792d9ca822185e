"""The cheapest cell for each of many plants or samples, without pricing every cell for each.

No cost falls when a length grows. So the least lengths in a block of cells price the block from below, and
a block whose bound is above a known cell's price is skipped whole. The result is that of brute force.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import cast

import numpy as np

from siting.costs.lcoh import Option
from siting.lengths import Lengths
from siting.search.options import as_column, rows_of
from siting.terrain.survey import Survey
from siting.units import Array, Floats, Ints, Mask

_SIDE = 4  # a block has this many smaller blocks on a side
_BLOCKS_AT_ONCE = 8192
_ROWS_AT_ONCE = 5000
_MOST_HINTS = 12


@dataclass(frozen=True)
class CellTree:
    survey: Survey
    levels: tuple[Lengths, ...]
    """From the whole grid down to the smallest blocks. Each array has a column of smaller blocks for each block."""
    leaves: Ints
    """The same for the candidates in the smallest blocks; -1 where there is none."""
    widths: tuple[int, ...]
    """Of each level, in blocks."""

    def cheapest(self, option: Option, count: int, to_beat: Floats | None = None) -> tuple[Floats, Ints]:
        """For each row of the option its lowest LCoH and that candidate; -1 where none is under `to_beat`."""
        lcoh = np.full(count, np.inf) if to_beat is None else to_beat.copy()
        if (pin := self.survey.pin) is not None:
            pinned = option.lcoh_eur_per_kg(self.survey.lengths.take(pin))
            return np.minimum(lcoh, pinned), np.where(pinned < lcoh, pin, -1)
        candidate = np.full(count, -1)
        for start, end in pairwise(sorted({0, min(4, count), *range(64, count, _ROWS_AT_ONCE), count})):
            rows = np.arange(start, end)
            found, times = np.unique(
                candidate[:start][candidate[:start] >= 0][-_ROWS_AT_ONCE:], return_counts=True
            )
            # Earlier winners are good first guesses. Drawn cells must be tried, since the bounds do not know them.
            if len(
                hints := np.union1d(
                    found[np.argsort(-times)[:_MOST_HINTS]], list(self.survey.lengths.exact)
                ).astype(int)
            ):
                self._try(option, rows, lcoh, candidate, as_column(hints))
            if not len(found) and np.isinf(lcoh[rows]).any():
                self._descend(option, rows, lcoh, candidate, greedy=True)
            self._descend(option, rows, lcoh, candidate, greedy=False)
        return lcoh, candidate

    def _try(self, option: Option, rows: Ints, lcoh: Floats, candidate: Ints, tried: Ints) -> None:
        prices = rows_of(option, rows).lcoh_eur_per_kg(self.survey.lengths.only(option.routes).take(tried))
        _improve(lcoh, candidate, rows, np.where(tried < 0, np.inf, prices), tried)

    def _descend(self, option: Option, rows: Ints, lcoh: Floats, candidate: Ints, greedy: bool) -> None:
        waiting = [(0, rows, np.zeros(len(rows), int))]
        while waiting:
            level, rows, blocks = waiting.pop()
            if len(rows) > _BLOCKS_AT_ONCE:
                waiting.append((level, rows[_BLOCKS_AT_ONCE:], blocks[_BLOCKS_AT_ONCE:]))
                rows, blocks = rows[:_BLOCKS_AT_ONCE], blocks[:_BLOCKS_AT_ONCE]
            if not len(rows):
                continue
            if level == len(self.levels):
                self._try(option, rows, lcoh, candidate, self.leaves[:, blocks])
                continue
            bound = rows_of(option, rows).lcoh_eur_per_kg(self.levels[level].take((slice(None), blocks)))
            down, across = np.divmod(blocks, self.widths[level])
            part = as_column(np.arange(_SIDE**2))
            smaller = (down * _SIDE + part // _SIDE) * self.widths[level + 1] + across * _SIDE + part % _SIDE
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

    def __getitem__(self, routes: tuple[str, ...]) -> CellTree:
        if routes not in self._trees:
            self._trees[routes] = self._tree(self._survey, routes)
        return self._trees[routes]

    def _tree(self, survey: Survey, routes: tuple[str, ...]) -> CellTree:
        if survey.pin is not None:
            return CellTree(survey, (), np.empty(0, int), ())
        lengths, held, store = (
            survey.lengths.only(routes),
            np.arange(len(survey.cells), dtype=np.int32),
            survey.derived,
        )
        if (
            self._drop_dominated and len(survey.layers.customers) == 1
        ):  # with more routes hardly a cell is dominated
            dominated = _dominated([survey.raster(array, np.inf) for array in lengths.arrays()]).ravel()[
                survey.cells
            ]
            held, store = np.where(dominated, -1, held), {}
        if "leaves" not in store:
            store["leaves"] = _by_block(_padded(survey.raster(held, -1), -1))
        for array in lengths.arrays():
            if id(array) not in store:
                store[id(array)] = _pyramid(
                    survey.raster(np.where(held < 0, np.float32(np.inf), array), np.inf)
                )
        widths = [survey.land.grid.cols]
        for _ in range(len(store[id(array)]) + 1):
            widths.append(-(-widths[-1] // _SIDE))
        levels = map(lengths.with_arrays, zip(*(store[id(array)] for array in lengths.arrays()), strict=True))
        return CellTree(survey, tuple(levels), store["leaves"], tuple(widths[::-1]))


def _pyramid(raster: Floats) -> list[Floats]:
    levels: list[Floats] = []
    while (raster := _least_by_block(_padded(raster))).size > 1:
        levels.insert(0, _by_block(_padded(raster)))
    return levels


def _padded(raster: Array, fill: float = np.inf) -> Array:
    return cast(Array, np.pad(raster, [(0, -size % _SIDE) for size in raster.shape], constant_values=fill))


def _by_block(raster: Array) -> Array:
    return cast(
        Array,
        raster.reshape(len(raster) // _SIDE, _SIDE, -1, _SIDE).transpose(1, 3, 0, 2).reshape(_SIDE**2, -1),
    )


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
