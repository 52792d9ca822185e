"""How stacks age with running hours and with stops (Singlitico et al. 2021, supplement 1.3.3; H2Integrate)."""

import numpy as np

from siting.units import HOURS_PER_YEAR, Floats, Quantity

# This table of the normal distribution saves the time that scipy takes to import.
_SCORES = np.linspace(-5, 5, 2001)
_SUMS = np.cumsum(np.exp(-(_SCORES**2) / 2))
_SHARE_BELOW = (_SUMS - _SUMS[0]) / (_SUMS[-1] - _SUMS[0])


def expected_stops_per_year(idle_share: Quantity, hourly_correlation: float) -> Floats:
    """Return how often a plant stops in a year, if only its idle share of the time is known.

    This is Rice's formula for how often a level is crossed. It takes the ranks of the hourly wind to follow a
    normal process.
    """
    score = np.interp(idle_share, _SHARE_BELOW, _SCORES)
    per_hour = np.arccos(hourly_correlation) / (2 * np.pi) * np.exp(-(score**2) / 2)
    return np.asarray(HOURS_PER_YEAR * np.clip(per_hour, 0, np.minimum(idle_share, 1 - idle_share)))


def yearly_health(loss_per_h: float, stack_hours: float, wear_h_per_year: Quantity, years: float) -> Floats:
    """Return each year's mean efficiency as a share of a new stack's, with stacks replaced as they run out (eq. 15).

    The years are the last axis.
    """
    if not loss_per_h:
        return np.ones(int(np.ceil(years)))
    wear_h = np.maximum(wear_h_per_year, 1e-6)[..., None]
    stacks, age_h = np.divmod(wear_h * np.arange(np.ceil(years) + 1), stack_hours)
    rate = -np.log1p(-loss_per_h)
    health_hours = -(stacks * np.expm1(-rate * stack_hours) + np.expm1(-rate * age_h)) / rate
    return np.asarray(np.diff(health_hours) / wear_h)


def levelised(yearly: Floats, wacc: float) -> Quantity:
    """Return the steady yearly amount that has the same present value as the given amounts."""
    discount = (1 + wacc) ** -np.arange(yearly.shape[-1], dtype=float)
    steady: Quantity = yearly @ discount / discount.sum()
    return steady
