"""Summaries of a survey's estimated lengths that make the search quick. They hold no price, so runs share them."""

from functools import cached_property, reduce
from typing import cast

import numpy as np

from siting.routes.lengths import Column
from siting.terrain.survey import Survey
from siting.units import Array, Floats, Ints, Mask

RUN = 512
"""The number of neighbouring candidates that make one *run*."""
SIDE = 4
"""The number of smaller blocks along each side of a *block*."""


class CellIndex:
    """Makes each summary when it is first asked for."""

    def __init__(self, survey: Survey, left_out: Mask | None = None) -> None:
        """`left_out` marks candidates that the blocks should not hold."""
        self._survey = survey
        self._left_out = left_out
        self._columns = survey.estimates.columns()
        self._ranges: dict[Column, Floats] = {}
        self._pyramids: dict[Column, list[Floats]] = {}

    def ranges(self, column: Column) -> Floats:
        """Return two rows: the least and the most of a figure in each whole run."""
        if column not in self._ranges:
            array = self._columns[column]
            runs = array[: len(array) // RUN * RUN].reshape(-1, RUN)
            self._ranges[column] = np.array([runs.min(1), runs.max(1)], float)
        return self._ranges[column]

    def pyramid(self, column: Column) -> list[Floats]:
        """Return the least of a figure in each block, level by level from the whole grid down to the smallest blocks.

        At each level, a block has one column of the array, which holds the figures of its smaller blocks.
        """
        if column not in self._pyramids:
            raster = self._survey.raster(self._held(self._columns[column], np.inf), np.inf)
            levels: list[Floats] = []
            while (raster := _least_by_block(_padded(raster))).size > 1:
                levels.insert(0, _by_block(_padded(raster)))
            self._pyramids[column] = levels
        return self._pyramids[column]

    @cached_property
    def leaves(self) -> Ints:
        """Return the candidates of each smallest block as a column, with -1 where a cell is no candidate."""
        candidates = np.arange(len(self._survey.cells), dtype=np.int32)
        return _by_block(_padded(self._survey.raster(self._held(candidates, -1), -1), -1))

    def _held(self, array: Array, fill: float) -> Array:
        if self._left_out is None:
            return array
        return cast(Array, np.where(self._left_out, array.dtype.type(fill), array))


def _padded(raster: Array, fill: float = np.inf) -> Array:
    return cast(Array, np.pad(raster, [(0, -size % SIDE) for size in raster.shape], constant_values=fill))


def _by_block(raster: Array) -> Array:
    blocks = raster.reshape(len(raster) // SIDE, SIDE, -1, SIDE)
    return cast(Array, blocks.transpose(1, 3, 0, 2).reshape(SIDE**2, -1))


def _least_by_block(raster: Floats) -> Floats:
    rows = reduce(np.minimum, (raster[start::SIDE] for start in range(SIDE)))
    return reduce(np.minimum, (rows[:, start::SIDE] for start in range(SIDE)))
