"""A wind climate: how often the wind blows at each speed from each direction."""

from dataclasses import dataclass

import numpy as np

from siting.units import Floats

_EDGES_M_S = np.linspace(0, 40, 81)


@dataclass(frozen=True)
class WindClimate:
    height_m: float | None
    """None if neither the file nor the case says."""
    speed_edges_m_s: Floats
    """The edges of the speed bins, from 0: one more than there are bins."""
    directions_deg: Floats
    """The middle of each sector, clockwise from north, that the wind comes from."""
    frequency: Floats
    """The share of all time in each speed bin (rows) and sector (columns). It sums to 1."""

    @property
    def speeds_m_s(self) -> Floats:
        """Return the middle of each speed bin."""
        return (self.speed_edges_m_s[:-1] + self.speed_edges_m_s[1:]) / 2

    @property
    def mean_speed_m_s(self) -> float:
        """Return the mean over all sectors."""
        return float(self.speeds_m_s @ self.frequency.sum(axis=1))


def weibull_climate(height_m: float | None, weight: Floats, scale_m_s: Floats, shape: Floats) -> WindClimate:
    """Return the mean climate of Weibull figures by place (rows) and sector (columns, the first about north)."""
    blows = weight > 0
    scale_m_s, shape = np.where(blows, scale_m_s, 1), np.where(blows, shape, 1)
    above = np.exp(-((_EDGES_M_S[:, None, None] / scale_m_s) ** shape))
    above[-1] = 0  # The last bin takes the tail.
    frequency = (-np.diff(above, axis=0) * weight / weight.sum(axis=1, keepdims=True)).mean(axis=1)
    return WindClimate(height_m, _EDGES_M_S, np.arange(weight.shape[1]) * 360 / weight.shape[1], frequency)


def is_weibull(weight: Floats, scale_m_s: Floats, shape: Floats) -> bool:
    """Return whether these can be the figures of sectors (the last axis). A sector without wind needs none."""
    sound = (scale_m_s > 0) & (scale_m_s < 40) & (shape > 0.3) & (shape < 15)
    return bool(((weight == 0) | ((weight > 0) & sound)).all() and (weight.sum(axis=-1) > 0).all())
