"""The LCoH of every candidate by every option, from the estimated lengths.

One matrix product prices the runs of cells that have a plane (see `planes`). The others go through the cost model.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from siting.costs.lcoh import Option
from siting.feedback import checkpoint
from siting.routes.lengths import Lengths
from siting.search.cells.index import RUN, CellIndex
from siting.search.cells.planes import Bend, PlaneFitter, model_price
from siting.units import Floats, Ints, Quantity

_LEAST_RUNS = 8  # fewer cells are priced sooner by the cost model than planes are fitted
_RUNS_AT_ONCE = 64  # the temporary arrays then stay in the processor's cache
_BENT_RUNS_AT_ONCE = 320  # with several deliveries it costs more to call the model than to miss the cache
_COST, _MASS = 0, 1


class Pricing:
    """Holds the planes and not the prices, which would take more memory than all the routes."""

    def __init__(
        self, options: Sequence[Option], estimates: Lengths, index: CellIndex, min_delivery_kg: float
    ) -> None:
        self._fitters = [
            PlaneFitter(option, estimates.only(option.routes), min_delivery_kg) for option in options
        ]
        columns = list(dict.fromkeys(column for fitter in self._fitters for column in fitter.columns))
        arrays = estimates.columns()
        self._arrays = [arrays[column] for column in columns]
        self._rows = [
            np.array([columns.index(column) for column in fitter.columns]) for fitter in self._fitters
        ]
        """For each option, the places of its columns among all those in use."""
        self.count = len(self._arrays[0])
        self._runs = self.count // RUN
        self._low, high = np.stack([index.ranges(column) for column in columns], 1)
        self._is_finite = np.isfinite(high)
        self._weights = np.zeros((self._runs, 2, len(options), len(columns) + 1), np.float32)
        """By run, cost or mass, and option: the slope along each column, and last the value at the low corner."""
        self._is_plane = np.zeros((len(options), self._runs), bool)
        self._bends: dict[int, Bend] = {}
        if self._runs >= _LEAST_RUNS:
            for number in range(len(options)):
                self._fit(number, high)

    def _fit(self, number: int, high: Floats) -> None:
        rows = self._rows[number]
        routed = np.flatnonzero(self._is_finite[rows].all(0))  # the runs in which every cell has every route
        if not len(routed):
            return
        lows = self._low[rows][:, routed]
        planes, bend = self._fitters[number].fit(
            lows, high[rows][:, routed], may_split=len(routed) == self._runs
        )
        if bend:
            self._bends[number] = bend
        self._weights[routed, :, number, -1] = planes.base.T
        self._weights[routed[:, None], :, number, rows] = planes.slopes.T
        self._is_plane[number, routed] = planes.holds

    def chunks(self, numbers: Ints, lane: int = 0, lanes: int = 1) -> Iterator[tuple[slice, Floats]]:
        """Yield the candidates in slices, each with a row of LCoH in single precision for each of these options.

        Threads share the work by each taking one of several lanes.
        """
        rows = np.unique(np.concatenate([self._rows[number] for number in numbers]))
        weights, mass_varies = self._weights_per_kg(numbers, rows)
        at_once = _BENT_RUNS_AT_ONCE if self._bends else _RUNS_AT_ONCE
        table = np.ones((min(at_once, self._runs), len(rows) + 1, RUN), np.float32)
        for start in range(lane * at_once, self._runs, lanes * at_once):
            checkpoint()
            size = min(at_once, self._runs - start)
            runs = slice(start, start + size)
            products = np.empty((weights.shape[1], size, RUN), np.float32)
            lcoh = products[: len(numbers)]
            with np.errstate(invalid="ignore", divide="ignore"):
                self._fill(table[:size], rows, runs)
                np.matmul(weights[runs], table[:size], out=products.transpose(1, 0, 2))
                lcoh[mass_varies] /= products[len(numbers) :]
            for own, number in zip(lcoh, numbers, strict=True):
                off_plane = np.flatnonzero(~self._is_plane[number, runs])
                if len(off_plane):
                    own[off_plane] = self._off_plane(number, start + off_plane)
            yield slice(runs.start * RUN, runs.stop * RUN), lcoh.reshape(len(numbers), -1)
        rest = np.arange(self._runs * RUN, self.count)
        if lane == 0 and len(rest):
            by_option = [np.broadcast_to(self._by_model(number, rest), len(rest)) for number in numbers]
            yield slice(rest[0], None), np.array(by_option, np.float32)

    def _weights_per_kg(self, numbers: Ints, rows: Ints) -> tuple[Floats, Ints]:
        """Return the weights over the mass at the low corner, and the options whose mass depends on the lengths.

        The weights hold each option's cost, and then the mass of only those options.
        """
        weights = self._weights[:, :, numbers][..., [*rows, -1]]
        mass_varies = np.flatnonzero(weights[:, _MASS, :, :-1].any((0, 2)))
        with np.errstate(invalid="ignore", divide="ignore"):
            weights = weights / weights[:, _MASS, None, :, -1:]
        return np.concatenate([weights[:, _COST], weights[:, _MASS, mass_varies]], axis=1), mass_varies

    def _fill(self, table: Floats, rows: Ints, runs: slice) -> None:
        """Write into the table how far each cell's figures lie above the least of its run."""
        cells = slice(runs.start * RUN, runs.stop * RUN)
        for place, row in enumerate(rows):
            low = self._low[row, runs, None].astype(np.float32)
            np.subtract(self._arrays[row][cells].reshape(-1, RUN), low, out=table[:, place])
            if not self._is_finite[row, runs].all():
                table[:, place][~self._is_finite[row, runs]] = 0

    def _by_model(self, number: int, cells: Ints) -> Floats:
        fitter = self._fitters[number]
        return model_price(fitter.option, fitter.lengths.take(cells), fitter.min_delivery_kg).lcoh_eur_per_kg

    def _off_plane(self, number: int, runs: Ints) -> Floats:
        """Return the LCoH of runs that have no plane. If only some routes bend it, the model prices only those."""
        bend = self._bends.get(number)
        if bend is None:
            return self._by_model(number, runs[:, None] * RUN + np.arange(RUN))
        in_runs = [self._arrays[row][: self._runs * RUN].reshape(-1, RUN) for row in self._rows[number]]
        arrays = np.array([array[runs] for array in in_runs])
        bent_only: list[Quantity] = [
            array.astype(float) if is_bent else least
            for array, is_bent, least in zip(arrays, bend.is_bent, bend.origin, strict=True)
        ]
        lcoh, eur, kg = self._fitters[number].price(bent_only)
        arrays -= bend.origin[:, None, None].astype(arrays.dtype)
        more_eur, more_kg = np.einsum("ij,jkl->ikl", bend.slopes[..., 0].astype(arrays.dtype), arrays)
        return np.where(np.isfinite(lcoh), (eur + more_eur) / (kg + more_kg), np.inf)
