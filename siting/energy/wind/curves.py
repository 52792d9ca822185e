"""From wind to power, and the load duration curve (Reichartz et al. 2023, section 2.1.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from siting.case.preset import Scalars
from siting.inputs.wind.power_curve import PowerCurve
from siting.units import HOURS_PER_YEAR, Floats, Quantity

SPEED_EDGES_M_S = np.linspace(0, 50, 5001)
SPEEDS_M_S = (SPEED_EDGES_M_S[:-1] + SPEED_EDGES_M_S[1:]) / 2
BETZ_LIMIT = 16 / 27


def generic_curve_share(speed_m_s: Floats, specific_power_w_per_m2: float, values: Scalars) -> Floats:
    """Return the output of a rotor with a constant power coefficient, as a share of its rating."""
    w_per_m2 = 0.5 * values["air_density_kg_per_m3"] * values["power_coefficient"] * speed_m_s**3
    turning = (speed_m_s >= values["cut_in_m_s"]) & (speed_m_s <= values["cut_out_m_s"])
    return np.where(turning, np.minimum(w_per_m2 / specific_power_w_per_m2, 1.0), 0.0)


def curve_share(speed_m_s: Floats, curve: PowerCurve) -> Floats:
    """Return the output by a tabulated power curve, as a share of the rating. It is 0 outside the table."""
    share = curve.power_kw / curve.power_kw.max()
    return np.asarray(np.interp(speed_m_s, curve.wind_speed_m_s, share, left=0, right=0))


def highest_power_coefficient(
    curve: PowerCurve, diameter_m: float, air_kg_per_m3: float
) -> tuple[float, float]:
    """Return the peak power coefficient and its wind speed in m/s."""
    wind_kw = (
        air_kg_per_m3 / 2 * np.pi * diameter_m**2 / 4 * np.maximum(curve.wind_speed_m_s, 1e-3) ** 3 / 1000
    )
    at = np.argmax(curve.power_kw / wind_kw)
    return float(curve.power_kw[at] / wind_kw[at]), float(curve.wind_speed_m_s[at])


def with_yield(share: Floats, time_share: Floats, factor: float) -> Floats:
    """Return the farm's power, as a share of its rating, changed to give `factor` times the energy.

    We assume that it changes as with weaker or stronger wind: low power changes in proportion, and the peak stays.
    That matters beside an export limit.
    """
    peak = share.max()
    if factor == 1 or not peak:
        return share
    movable = share * (1 - (share / peak) ** 8)
    energy = share @ time_share
    change = np.clip((factor - 1) * energy / max(movable @ time_share, 1e-12), -0.9, 2)
    shaped = np.minimum(share + change * movable, peak)
    return np.asarray(np.minimum(shaped * factor * energy / (shaped @ time_share), max(peak, 1)))


def shear_factor(from_m: float, to_m: float, exponent: float) -> float:
    """Return the wind speed at the height `to_m` divided by that at `from_m`, by the power law."""
    return float((to_m / from_m) ** exponent)


def weibull_time_shares(scale_m_s: float, shape: float) -> Floats:
    """Return the share of the year that the wind spends at each of `SPEEDS_M_S`."""
    return -np.diff(np.exp(-((SPEED_EDGES_M_S / scale_m_s) ** shape)))


@dataclass(frozen=True)
class DurationCurve:
    """Levels of the farm's power, and the share of the year at each."""

    power_mw: Floats
    time_share: Floats

    @cached_property
    def _rising(self) -> tuple[Floats, Floats, Floats]:
        """Return the levels in rising order, and the share of the time and the mean power summed up to each."""
        order = np.argsort(self.power_mw, kind="stable")
        power_mw = self.power_mw[order]
        share = self.time_share[order] / self.time_share.sum()
        return power_mw, np.r_[0, np.cumsum(share)], np.r_[0, np.cumsum(power_mw * share)]

    def capacity_factor(self, rated_mw: Quantity) -> Quantity:
        """Return the capacity factor of a consumer that takes the farm's power up to its own rating (eq. 4)."""
        power_mw, time_below, energy_below = self._rising
        level = np.searchsorted(power_mw, rated_mw)
        return np.maximum(energy_below[level] / rated_mw + 1 - time_below[level], 0)

    @cached_property
    def _squares(self) -> Floats:
        """Return the mean square of the power, summed up to each level in rising order."""
        power_mw, time_below, _ = self._rising
        return np.asarray(np.r_[0, np.cumsum(power_mw**2 * np.diff(time_below))])

    def below(self, level_mw: Quantity) -> tuple[Floats, Floats, Floats]:
        """Return the share of the time under a level, and what that time adds to the mean power and to its mean square."""
        power_mw, time_below, energy_below = self._rising
        level = np.searchsorted(power_mw, level_mw)
        return np.minimum(time_below[level], 1), energy_below[level], self._squares[level]

    @cached_property
    def _falls(self) -> tuple[Floats, Floats]:
        """Return the levels at which the power starts to fall from one hour to the next, and those at which it ends, each
        sorted.
        """
        before, after = self.power_mw[:-1], self.power_mw[1:]
        return np.sort(before[after < before]), np.sort(after[after < before])

    def falls_per_year(self, level_mw: Quantity) -> Floats:
        """Return how often in a year the power falls from this level or more to under it. The curve must be a series."""
        starts_mw, ends_mw = self._falls
        falls = np.searchsorted(ends_mw, level_mw) - np.searchsorted(starts_mw, level_mw)
        return np.asarray(falls * HOURS_PER_YEAR / len(self.power_mw))

    @cached_property
    def hours_mw(self) -> Floats:
        """Return a year of hours with this distribution, the windiest first."""
        power_mw, time_below, _ = self._rising
        middles = (np.arange(HOURS_PER_YEAR)[::-1] + 0.5) / HOURS_PER_YEAR
        return power_mw[np.searchsorted(time_below, middles) - 1]
