"""Finds the cheapest cell for each of many plants or samples, without pricing every cell for each.

No cost falls when a length grows. So the least lengths in a block of cells price the block from below, and
a block whose bound is above a known cell's price is skipped whole. The result is that of brute force.
A *row* is one of the plants or samples that an option holds as arrays.
"""

import math
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from siting.costs.lcoh import Option
from siting.routes.kind import RouteId
from siting.routes.lengths import Lengths
from siting.search.cells.index import SIDE, CellIndex
from siting.search.options import as_column, rows_of
from siting.terrain.survey import Survey
from siting.units import Floats, Ints, Mask

_BLOCKS_AT_ONCE = 8192
_ROWS_AT_ONCE = 5000
_MOST_HINTS = 12


@dataclass(frozen=True)
class _Best:
    """The lowest LCoH that each row has reached so far, and its candidate; -1 while it has none."""

    lcoh: Floats
    candidate: Ints

    def improve(self, rows: Ints, prices: Floats, tried: Ints) -> None:
        """Take the cheapest of the candidates that were tried for each row, where it is better. Rows may repeat."""
        prices, tried = np.broadcast_arrays(prices, np.broadcast_to(tried, (len(tried), len(rows))))
        cheapest = prices.argmin(0), np.arange(len(rows))
        is_better = prices[cheapest] < self.lcoh[rows]
        np.minimum.at(self.lcoh, rows, prices[cheapest])
        is_better &= prices[cheapest] == self.lcoh[rows]
        self.candidate[rows[is_better]] = tried[cheapest][is_better]


@dataclass(frozen=True)
class CellTree:
    """The blocks of a site, with the least figures of one set of routes in each."""

    survey: Survey
    levels: tuple[Lengths, ...]
    """The least figures, laid out as `CellIndex.pyramid` describes."""
    leaves: Ints
    widths: tuple[int, ...]
    """The width of each level, in blocks."""

    def cheapest(self, option: Option, count: int, to_beat: Floats | None = None) -> tuple[Floats, Ints]:
        """Return each row's lowest LCoH and its candidate. The candidate is -1 where none is under `to_beat`."""
        lcoh = np.full(count, np.inf) if to_beat is None else to_beat.copy()
        if (pin := self.survey.pin) is not None:
            pinned = option.lcoh_eur_per_kg(self.survey.lengths_at(pin))
            return np.minimum(lcoh, pinned), np.where(pinned < lcoh, pin, -1)
        best = _Best(lcoh, np.full(count, -1))
        # The first batches are small, so that their winners can guide the large ones.
        for start, end in pairwise(sorted({0, min(4, count), *range(64, count, _ROWS_AT_ONCE), count})):
            rows = np.arange(start, end)
            winners = _commonest_winners(best.candidate[:start])
            # Drawn cells must be tried, since the bounds know only their estimates.
            hints = np.union1d(winners, self.survey.drawn_candidates).astype(int)
            if len(hints):
                self._try(option, rows, best, as_column(hints))
            if not len(winners) and np.isinf(lcoh[rows]).any():
                self._descend(option, rows, best, greedy=True)
            self._descend(option, rows, best, greedy=False)
        return best.lcoh, best.candidate

    def _try(self, option: Option, rows: Ints, best: _Best, tried: Ints) -> None:
        prices = rows_of(option, rows).lcoh_eur_per_kg(self.survey.lengths_at(tried, option.routes))
        best.improve(rows, np.where(tried < 0, np.inf, prices), tried)

    def _descend(self, option: Option, rows: Ints, best: _Best, greedy: bool) -> None:
        """Open each block whose bound is under the row's best price, or if greedy only the most promising."""
        waiting = [(0, rows, np.zeros(len(rows), int))]
        part = as_column(np.arange(SIDE**2))
        while waiting:
            level, rows, blocks = waiting.pop()
            if len(rows) > _BLOCKS_AT_ONCE:
                waiting.append((level, rows[_BLOCKS_AT_ONCE:], blocks[_BLOCKS_AT_ONCE:]))
                rows = rows[:_BLOCKS_AT_ONCE]
                blocks = blocks[:_BLOCKS_AT_ONCE]
            if not len(rows):
                continue
            if level == len(self.levels):
                self._try(option, rows, best, self.leaves[:, blocks])
                continue
            bound = rows_of(option, rows).lcoh_eur_per_kg(self.levels[level].take((slice(None), blocks)))
            down, across = np.divmod(blocks, self.widths[level])
            smaller = (down * SIDE + part // SIDE) * self.widths[level + 1] + across * SIDE + part % SIDE
            is_hopeful = bound < best.lcoh[rows]
            if greedy:
                is_hopeful &= part == bound.argmin(0)
            waiting.append((level + 1, rows[np.nonzero(is_hopeful)[1]], smaller[is_hopeful]))


def _commonest_winners(candidates: Ints) -> Ints:
    """Return the candidates that won the latest rows most often. They are good first guesses for the next rows."""
    winners, times = np.unique(candidates[candidates >= 0][-_ROWS_AT_ONCE:], return_counts=True)
    return winners[np.argsort(-times)[:_MOST_HINTS]]


class CellTrees:
    """A site's tree for each set of routes. Each is made when it is first asked for."""

    def __init__(self, survey: Survey, index: CellIndex, drop_dominated: bool = False) -> None:
        """Dropping the cells that can never win takes time, and pays only for thousands of samples."""
        self.survey = survey
        self._index = index
        # With the routes of several customers, hardly a cell is dominated.
        self._drop_dominated = drop_dominated and len(survey.layers.customers) == 1
        self._trees: dict[tuple[RouteId, ...], CellTree] = {}

    def __getitem__(self, routes: tuple[RouteId, ...]) -> CellTree:
        if routes not in self._trees:
            self._trees[routes] = self._tree(routes)
        return self._trees[routes]

    def _tree(self, routes: tuple[RouteId, ...]) -> CellTree:
        survey = self.survey
        if survey.pin is not None:
            return CellTree(survey, (), np.empty(0, int), ())
        lengths = survey.estimates.only(routes)
        columns = list(lengths.columns())
        index = self._index
        if self._drop_dominated:
            dominated = _dominated([survey.raster(survey.column(column), np.inf) for column in columns])
            index = CellIndex(survey, left_out=dominated.ravel()[survey.cells])
        by_level = zip(*(index.pyramid(column) for column in columns), strict=True)
        levels = tuple(lengths.with_columns(dict(zip(columns, arrays, strict=True))) for arrays in by_level)
        widths = [survey.land.grid.cols]
        for _ in range(len(levels) + 1):
            widths.insert(0, math.ceil(widths[0] / SIDE))
        return CellTree(survey, levels, index.leaves, tuple(widths))


def _dominated(rasters: list[Floats]) -> Mask:
    """Return the cells that cannot win at any prices: a neighbour is shorter in some length and longer in none."""
    dominated = np.zeros(rasters[0].shape, bool)
    lead = slice(1, None)
    trail = slice(None, -1)
    whole = slice(None)
    side_by_side = [((whole, trail), (whole, lead)), ((trail, whole), (lead, whole))]
    diagonal = [((trail, trail), (lead, lead)), ((trail, lead), (lead, trail))]
    for a, b in side_by_side + diagonal:
        a_shorter = reduce(np.logical_or, (raster[a] < raster[b] for raster in rasters))
        b_shorter = reduce(np.logical_or, (raster[b] < raster[a] for raster in rasters))
        dominated[a] |= b_shorter & ~a_shorter
        dominated[b] |= a_shorter & ~b_shorter
    return dominated
