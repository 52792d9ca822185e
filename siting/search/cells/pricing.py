"""The LCoH of every candidate by every option.

Most costs are linear in the lengths. The cost model is asked at the corners of the range that the lengths span, and
where its answers lie on a plane, one matrix product prices all cells. Whole trailers and the like bend the plane. Then
the same is tried for each short run of cells, and those that still fail go through the model itself.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from siting.costs.lcoh import Option
from siting.feedback import checkpoint
from siting.lengths import Lengths
from siting.units import Floats, Ints, Mask

RUN = 512
_RUNS_AT_ONCE = 64  # the temporary arrays then stay in the processor's cache
_BENT_RUNS_AT_ONCE = 320  # with several deliveries it costs more to call the model than to miss the cache
_OFF_PLANE = 1e-7  # as a share; single precision resolves no more
_INNER = (0.382, 0.81, 1.0)  # where along the diagonal the plane is checked


def _ranges_of(array: Floats) -> Floats:
    """The least and the most of each whole run."""
    runs = array[: len(array) // RUN * RUN].reshape(-1, RUN)
    return np.array([runs.min(1), runs.max(1)], float)


@dataclass(frozen=True)
class _Bend:
    """Which of an option's arrays bend its plane, and the slopes of cost and mass along the others."""

    is_bent: Mask
    origin: Floats
    slopes: Floats


class Pricing:
    """Holds the planes and not the prices, which take more memory than all the routes."""

    def __init__(
        self, options: Sequence[Option], lengths: Lengths, min_delivery_kg: float, ranges: dict[int, Floats]
    ) -> None:
        """`ranges` keeps the ranges of each array, by its id."""
        self._options, self._min_delivery_kg = options, min_delivery_kg
        self._used = [lengths.only(option.routes) for option in options]
        self._arrays = list({id(array): array for used in self._used for array in used.arrays()}.values())
        self.count, self._exact = len(self._arrays[0]), lengths.exact
        for array in (array for array in self._arrays if id(array) not in ranges):
            ranges[id(array)] = _ranges_of(array)
        self._low, high = np.stack([ranges[id(array)] for array in self._arrays], 1)
        self._is_finite, runs = np.isfinite(high), high.shape[1]
        self._rows = [
            np.array([[id(one) for one in self._arrays].index(id(own)) for own in used.arrays()])
            for used in self._used
        ]
        self._weights = np.zeros((runs, 2, len(options), len(self._arrays) + 1), np.float32)
        self._is_plane = np.zeros((len(options), runs), bool)
        self._bends: dict[int, _Bend] = {}
        for index in range(len(options)) if runs >= 8 else ():
            self._fit(index, high)

    def exactly(self, index: int, cells: Ints | int) -> Floats:
        """In double precision, and with the figures of the routes that are drawn."""
        return self._model(index, self._used[index].take(cells))[0]

    def _model(self, index: int, lengths: Lengths) -> tuple[Floats, Floats, Floats]:
        """The LCoH, with the yearly cost and the mass that it is the ratio of."""
        lcoh, totals = self._options[index].evaluate(lengths)
        if self._min_delivery_kg:
            lcoh = np.where(totals.delivered_kg_per_year >= self._min_delivery_kg, lcoh, np.inf)
        return lcoh, np.asarray(totals.eur_per_year), np.asarray(totals.delivered_kg_per_year)

    def _fit(self, index: int, high: Floats) -> None:
        rows = self._rows[index]
        if not len(whole := np.flatnonzero(self._is_finite[rows].all(0))):
            return
        lows, highs = self._low[rows][:, whole], high[rows][:, whole]
        origin, top = lows.min(1, keepdims=True), highs.max(1, keepdims=True)
        base, slopes, fits = self._plane(index, origin, top)
        if fits.all():
            base = base + (slopes * (lows - origin)).sum(1)
        elif len(whole) == high.shape[1] and (bend := self._bend(index, origin, top)):
            self._bends[index] = bend
            base, slopes, fits = self._plane(
                index, *(np.where(bend.is_bent, ends, origin) for ends in (lows, highs))
            )
            base, slopes = base + (bend.slopes * (lows - origin)).sum(1), slopes + bend.slopes
        else:
            base, slopes, fits = self._plane(index, lows, highs)
        self._weights[whole, :, index, -1], self._is_plane[index, whole] = base.T, fits
        self._weights[whole[:, None], :, index, rows] = slopes.T

    def _bend(self, index: int, origin: Floats, top: Floats) -> _Bend | None:
        """Of several deliveries mostly one bends the plane. A cap or a minimum would tie it to the others."""
        option, used = self._options[index], self._used[index]
        if len(option.scheme) == 1 or self._min_delivery_kg or option.values["max_stored_kg"]:
            return None
        owns = np.array(
            [
                [any(array is own for own in vars(part).values()) for part in used.parts.values()]
                for array in used.arrays()
            ]
        )
        is_straight = self._plane(index, origin + 0 * owns, np.where(owns, top, origin))[2]
        is_bent = np.asarray(owns[:, ~is_straight].any(1, keepdims=True))
        ends = np.hstack(
            [origin, np.where(is_bent, top, origin)]
        )  # the rest must have the same slopes at both
        base, slopes, fits = self._plane(index, ends, np.where(is_bent, ends, top))
        drift = (np.abs(np.diff(slopes)) * (top - origin)).sum(1)
        holds = fits.all() and np.isfinite(base).all() and (drift <= _OFF_PLANE * np.abs(base)).all()
        return _Bend(is_bent, origin[:, 0], slopes[..., :1]) if holds and is_bent.any() else None

    def _off_plane(self, index: int, runs: Ints) -> Floats:
        if (bend := self._bends.get(index)) is None:
            return self.exactly(index, runs[:, None] * RUN + np.arange(RUN))
        whole = len(self._weights) * RUN
        arrays = np.array([self._arrays[row][:whole].reshape(-1, RUN)[runs] for row in self._rows[index]])
        held = (
            array.astype(float) if is_bent else start
            for array, is_bent, start in zip(arrays, bend.is_bent, bend.origin, strict=True)
        )
        lcoh, eur, kg = self._model(index, self._used[index].with_arrays(held))
        arrays -= bend.origin[:, None, None].astype(arrays.dtype)
        more_eur, more_kg = np.einsum("ij,jkl->ikl", bend.slopes[..., 0].astype(arrays.dtype), arrays)
        return np.where(np.isfinite(lcoh), (eur + more_eur) / (kg + more_kg), np.inf)

    def _plane(self, index: int, low: Floats, high: Floats) -> tuple[Floats, Floats, Mask]:
        """For each box of lengths: cost and mass at its low corner, their slopes, and whether they hold throughout."""
        span = high - low
        count = len(spanned := np.flatnonzero(span.any(1)))
        shares = np.column_stack([np.zeros(count), np.eye(count), np.tile(_INNER, (count, 1))])
        probes = [row[:1] if (row == row[0]).all() else row for row in low]
        for row, own in zip(spanned, shares, strict=True):
            probes[row] = low[row] + own[:, None] * span[row]
        found = self._model(index, self._used[index].with_arrays(probes))
        lcoh, eur, kg = (np.broadcast_to(one, (shares.shape[1], low.shape[1])) for one in found)
        with np.errstate(invalid="ignore"):
            totals = np.array([eur, kg])
            base, rises = totals[:, 0], totals[:, 1 : count + 1] - totals[:, :1]
            off = (
                totals[:, count + 1 :]
                - base[:, None]
                - np.array(_INNER)[:, None] * rises.sum(1, keepdims=True)
            )
            fits = np.isfinite(lcoh).all(0) & (np.abs(off) <= _OFF_PLANE * np.abs(base[:, None])).all((0, 1))
        slopes = np.zeros((2, *low.shape))
        slopes[:, spanned] = np.where(fits, rises, 0) / np.maximum(span[spanned], 1e-12)
        return (
            np.where(fits, base, np.array([[np.inf], [1]])),
            slopes,
            fits | np.isinf(lcoh[0]),
        )  # no longer route mends the shortest

    def chunks(self, indices: Ints, lane: int = 0, lanes: int = 1) -> Iterator[tuple[slice, Floats]]:
        """The candidates in turn, with these options' LCoH in single precision. Drawn routes are not reliably in it."""
        rows, runs = np.unique(np.concatenate([self._rows[index] for index in indices])), len(self._weights)
        weights = self._weights[:, :, indices][..., [*rows, -1]]
        varies = np.flatnonzero(
            weights[:, 1, :, :-1].any((0, 2))
        )  # the options whose mass depends on the way
        with np.errstate(invalid="ignore", divide="ignore"):
            weights = weights / weights[:, 1:, :, -1:]
        weights = np.concatenate([weights[:, 0], weights[:, 1, varies]], axis=1)
        at_once = _BENT_RUNS_AT_ONCE if self._bends else _RUNS_AT_ONCE
        table = np.ones((min(at_once, runs), len(rows) + 1, RUN), np.float32)
        for start in range(lane * at_once, runs, lanes * at_once):
            checkpoint()
            part, size = slice(start, start + at_once), min(at_once, runs - start)
            cells, lcoh = (
                slice(start * RUN, (start + size) * RUN),
                np.empty((weights.shape[1], size, RUN), np.float32),
            )
            with np.errstate(invalid="ignore", divide="ignore"):
                for column, row in enumerate(rows):
                    low = self._low[row, part, None].astype(np.float32)
                    np.subtract(self._arrays[row][cells].reshape(size, RUN), low, out=table[:size, column])
                    if not self._is_finite[row, part].all():
                        table[:size, column][~self._is_finite[row, part]] = 0
                np.matmul(weights[part], table[:size], out=lcoh.transpose(1, 0, 2))
                lcoh[varies] /= lcoh[len(indices) :]
            for own, index in zip(lcoh, indices, strict=False):
                if len(bent := np.flatnonzero(~self._is_plane[index, part])):
                    own[bent] = self._off_plane(index, start + bent)
            yield cells, lcoh[: len(indices)].reshape(len(indices), -1)
        if not lane and len(rest := np.arange(runs * RUN, self.count)):
            yield (
                slice(rest[0], None),
                np.array([self.exactly(index, rest) + np.zeros(len(rest)) for index in indices], np.float32),
            )

    def lowest_of(self, indices: Ints) -> Floats:
        """Of these options, at every candidate."""
        lowest = np.empty(self.count, np.float32)
        for cells, lcoh in self.chunks(indices):
            lcoh.min(0, out=lowest[cells])
        if len(drawn := np.array(list(self._exact), int)):
            lowest[drawn] = np.min(
                [self.exactly(index, drawn) + np.zeros(len(drawn)) for index in indices], 0
            )
        return lowest
