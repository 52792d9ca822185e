"""Describes an option's yearly cost and mass as planes over the lengths, so that cells can be priced in bulk.

Most costs are linear in the lengths. The cost model is asked at the corners of the *box* that the lengths span, and at
a few points inside it. If its answers lie on a plane, that plane prices every cell in the box. Whole trailers and the
like bend the plane. Then the same is tried for the small box of each run of cells.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from siting.costs.lcoh import Option
from siting.routes.lengths import Column, Lengths
from siting.units import Floats, Mask, Quantity

_OFF_PLANE = 1e-7  # as a share; single precision resolves no more
_INNER = (0.382, 0.81, 1.0)  # where along the box's diagonal the plane is checked


class ModelPrice(NamedTuple):
    """The cost model's answer: the LCoH, and the yearly cost and mass that it is the ratio of."""

    lcoh_eur_per_kg: Floats
    eur_per_year: Floats
    kg_per_year: Floats


def model_price(option: Option, lengths: Lengths, min_delivery_kg: float) -> ModelPrice:
    """Return the price by the cost model itself. The LCoH is infinite where too little is delivered."""
    lcoh, totals = option.evaluate(lengths)
    if min_delivery_kg:
        lcoh = np.where(totals.delivered_kg_per_year >= min_delivery_kg, lcoh, np.inf)
    return ModelPrice(lcoh, np.asarray(totals.eur_per_year), np.asarray(totals.delivered_kg_per_year))


class Planes(NamedTuple):
    """One plane for each box. The first axis of `base` and `slopes` holds the cost and then the mass."""

    base: Floats
    """The cost and the mass at the low corner of each box."""
    slopes: Floats
    """Their rise with each column of the lengths."""
    holds: Mask
    """Whether the plane is the model's answer throughout the box."""


@dataclass(frozen=True)
class Bend:
    """Which columns bend an option's plane, and the slopes of cost and mass along the others."""

    is_bent: Mask
    origin: Floats
    slopes: Floats


@dataclass(frozen=True)
class PlaneFitter:
    """Fits the planes of one option. The corners of boxes come as arrays with a row for each of `columns`."""

    option: Option
    lengths: Lengths
    """The estimates of the routes that the option uses."""
    min_delivery_kg: float

    @cached_property
    def columns(self) -> list[Column]:
        """Return the figures that differ from cell to cell."""
        return list(self.lengths.columns())

    def price(self, rows: list[Quantity]) -> ModelPrice:
        """Return the model's price for these values of the columns."""
        lengths = self.lengths.with_columns(dict(zip(self.columns, rows, strict=True)))
        return model_price(self.option, lengths, self.min_delivery_kg)

    def fit(self, lows: Floats, highs: Floats, may_split: bool) -> tuple[Planes, Bend | None]:
        """Return a plane for each run's box. If only some routes bend them, and `may_split`, also return that bend."""
        origin = lows.min(1, keepdims=True)
        top = highs.max(1, keepdims=True)
        whole_site = self._planes(origin, top)
        if whole_site.holds.all():
            return whole_site._replace(
                base=whole_site.base + (whole_site.slopes * (lows - origin)).sum(1)
            ), None
        bend = self._bend(origin, top) if may_split else None
        if bend is None:
            return self._planes(lows, highs), None
        bent = self._planes(np.where(bend.is_bent, lows, origin), np.where(bend.is_bent, highs, origin))
        base = bent.base + (bend.slopes * (lows - origin)).sum(1)
        return Planes(base, bent.slopes + bend.slopes, bent.holds), bend

    def _bend(self, origin: Floats, top: Floats) -> Bend | None:
        """Return the routes that bend the plane, if the others are straight. Of several deliveries mostly one bends it."""
        option = self.option
        if len(option.scheme) == 1 or self.min_delivery_kg or option.values["max_stored_kg"]:
            return None  # A cap or a minimum ties each delivery to the others.
        is_of_route = np.array([[column.route == route for route in self.lengths] for column in self.columns])
        lows = np.broadcast_to(origin, is_of_route.shape)
        route_is_straight = self._planes(lows, np.where(is_of_route, top, origin)).holds
        is_bent = np.asarray(is_of_route[:, ~route_is_straight].any(1, keepdims=True))
        # The other routes must have the same slopes at both ends of the bent ones.
        ends = np.hstack([origin, np.where(is_bent, top, origin)])
        base, slopes, holds = self._planes(ends, np.where(is_bent, ends, top))
        drift = (np.abs(np.diff(slopes)) * (top - origin)).sum(1)
        is_separable = holds.all() and np.isfinite(base).all() and (drift <= _OFF_PLANE * np.abs(base)).all()
        return Bend(is_bent, origin[:, 0], slopes[..., :1]) if is_separable and is_bent.any() else None

    def _planes(self, low: Floats, high: Floats) -> Planes:
        """Probe each box at its low corner, at the far end of each edge from there, and along its diagonal."""
        span = high - low
        spanned = np.flatnonzero(span.any(1))
        edges = len(spanned)
        shares = np.column_stack([np.zeros(edges), np.eye(edges), np.tile(_INNER, (edges, 1))])
        probes: list[Quantity] = [row[:1] if (row == row[0]).all() else row for row in low]
        for row, own_shares in zip(spanned, shares, strict=True):
            probes[row] = low[row] + own_shares[:, None] * span[row]
        lcoh, eur, kg = (np.broadcast_to(one, (shares.shape[1], low.shape[1])) for one in self.price(probes))
        with np.errstate(invalid="ignore"):
            totals = np.array([eur, kg])
            base = totals[:, 0]
            rises = totals[:, 1 : edges + 1] - totals[:, :1]
            on_plane = base[:, None] + np.array(_INNER)[:, None] * rises.sum(1, keepdims=True)
            is_near = np.abs(totals[:, edges + 1 :] - on_plane) <= _OFF_PLANE * np.abs(base[:, None])
        fits = np.isfinite(lcoh).all(0) & is_near.all((0, 1))
        slopes = np.zeros((2, *low.shape))
        slopes[:, spanned] = np.where(fits, rises, 0) / np.maximum(span[spanned], 1e-12)
        # If the shortest lengths are infeasible, all longer ones are too. An infinite cost is then the plane.
        return Planes(np.where(fits, base, np.array([[np.inf], [1]])), slopes, fits | np.isinf(lcoh[0]))
