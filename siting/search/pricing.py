"""The LCoH of every candidate by every option.

Most costs are linear in the lengths. The cost model is asked at the corners of the range that the lengths span, and
where its answers lie on a plane, one matrix product prices all cells. Whole trailers and the like bend the plane. Then
the same is tried for each short run of cells, and those that still fail go through the model itself.
"""

from collections.abc import Sequence

import numpy as np

from siting.costs.lcoh import Option
from siting.lengths import Lengths
from siting.units import Floats, Mask

_RUN = 512
_CHUNK = 32_768  # cells priced at once: the temporary arrays then stay in the processor's cache
_OFF_PLANE = 1e-7  # as a share; single precision resolves no more
_INNER = (0.382, 0.81, 1.0)  # where along the diagonal the plane is checked


def price_cells(
    options: Sequence[Option], lengths: Lengths, count: int, min_delivery_kg: float
) -> tuple[Floats, list[int]]:
    """The LCoH of all candidates in single precision, and each option's best as found in double."""
    by_option, runs = np.empty((len(options), count), np.float32), count // _RUN if count >= 8 * _RUN else 0
    is_plane = (
        _price_runs(options, lengths, runs, min_delivery_kg, by_option)
        if runs
        else np.zeros((len(options), 0), bool)
    )
    best = []
    for option, row, done in zip(options, by_option, is_plane, strict=True):
        used = lengths.only(option.routes)
        left = np.r_[(np.flatnonzero(~done)[:, None] * _RUN + np.arange(_RUN)).ravel(), runs * _RUN : count]
        for start in range(0, len(left), _CHUNK):
            cells = left[start : start + _CHUNK]
            row[cells] = _lcoh(option, used.take(cells), min_delivery_kg)[0]
        lowest = row.min()
        close = (
            np.flatnonzero(row <= lowest + 2e-6 * abs(lowest))[:_CHUNK]
            if np.isfinite(lowest)
            else np.zeros(1, int)
        )
        row[close] = exact = _lcoh(option, used.take(close), min_delivery_kg)[0]
        best.append(int(close[np.argmin(exact)]))
    return by_option, best


def _lcoh(option: Option, lengths: Lengths, min_delivery_kg: float) -> tuple[Floats, Floats, Floats]:
    """With the yearly cost and the mass that it is the ratio of."""
    lcoh, totals = option.evaluate(lengths)
    lcoh = (
        np.where(totals.delivered_kg_per_year >= min_delivery_kg, lcoh, np.inf) if min_delivery_kg else lcoh
    )
    return lcoh, np.asarray(totals.eur_per_year), np.asarray(totals.delivered_kg_per_year)


def _price_runs(
    options: Sequence[Option], lengths: Lengths, runs: int, min_delivery_kg: float, out: Floats
) -> Mask:
    """Fills in the runs on which an option is a plane, and says which those are."""
    arrays = list(lengths.only({route for option in options for route in option.routes}).arrays())
    blocks = [array[: runs * _RUN].reshape(runs, _RUN) for array in arrays]
    low, high = (
        np.array([block.min(1) for block in blocks], float),
        np.array([block.max(1) for block in blocks], float),
    )
    is_finite = np.isfinite(high)
    weights = np.zeros((runs, 2, len(options), len(arrays) + 1), np.float32)
    is_plane = np.zeros((len(options), runs), bool)
    for index, option in enumerate(options):
        used = lengths.only(option.routes)
        rows = np.array([next(i for i, array in enumerate(arrays) if array is own) for own in used.arrays()])
        if np.isinf(_lcoh(option, used.with_arrays(low[rows].min(1)), min_delivery_kg)[0]).all():
            weights[:, :, index, -1], is_plane[index] = (np.inf, 1), True
        elif len(whole := np.flatnonzero(is_finite[rows].all(0))):
            lows, highs = low[rows][:, whole], high[rows][:, whole]
            origin = lows.min(1, keepdims=True)
            base, slopes, fits = _plane(option, used, origin, highs.max(1, keepdims=True), min_delivery_kg)
            if fits.all():
                base = base + (slopes * (lows - origin)).sum(1)
            else:
                base, slopes, fits = _plane(option, used, lows, highs, min_delivery_kg)
            weights[whole, :, index, -1], is_plane[index, whole] = base.T, fits
            weights[whole[:, None], :, index, rows] = slopes.T
    step = _CHUNK // _RUN
    table = np.ones((step, len(arrays) + 1, _RUN), np.float32)
    with np.errstate(invalid="ignore", divide="ignore"):
        for start in range(0, runs, step):
            part, size = slice(start, min(start + step, runs)), min(step, runs - start)
            for row, block in enumerate(blocks):
                np.subtract(block[part], low[row, part, None].astype(block.dtype), out=table[:size, row])
                table[:size, row][~is_finite[row, part]] = 0
            eur, kg = np.split(weights[part].reshape(size, 2 * len(options), -1) @ table[:size], 2, axis=1)
            out[:, start * _RUN : (start + size) * _RUN] = (
                (eur / kg).transpose(1, 0, 2).reshape(len(options), -1)
            )
    return is_plane


def _plane(
    option: Option, lengths: Lengths, low: Floats, high: Floats, min_delivery_kg: float
) -> tuple[Floats, Floats, Mask]:
    """For each box of lengths: cost and mass at its low corner, their slopes, and whether they hold throughout."""
    count, span = len(low), high - low
    shares = np.column_stack([np.zeros(count), np.eye(count), np.tile(_INNER, (count, 1))])
    probes = low[:, None] + shares[:, :, None] * span[:, None]
    lcoh, *found = np.broadcast_arrays(
        *_lcoh(option, lengths.with_arrays(probes), min_delivery_kg), probes[0]
    )[:3]
    with np.errstate(invalid="ignore"):
        totals = np.array(found)
        base, rises = totals[:, 0], totals[:, 1 : count + 1] - totals[:, :1]
        off = totals[:, count + 1 :] - base[:, None] - np.array(_INNER)[:, None] * rises.sum(1, keepdims=True)
        fits = np.isfinite(lcoh).all(0) & (np.abs(off) <= _OFF_PLANE * np.abs(base[:, None])).all((0, 1))
    return np.where(fits, base, 1), np.where(fits, rises, 0) / np.maximum(span, 1e-12), fits
