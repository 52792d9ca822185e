"""How stacks age with running hours and with stops (Singlitico et al. 2021, supplement 1.3.3; H2Integrate)."""

import numpy as np

from siting.units import HOURS_PER_YEAR, Floats, Quantity

_SCORES = np.linspace(-5, 5, 2001)
_BELOW = np.cumsum(np.exp(-(_SCORES**2) / 2))
_BELOW = (_BELOW - _BELOW[0]) / (
    _BELOW[-1] - _BELOW[0]
)  # the normal distribution, without scipy's import time


def expected_stops_per_year(idle_share: Quantity, hourly_correlation: float) -> Floats:
    """How often a wind whose hours have no known order falls below a level that it is under for this share
    of the time: Rice's formula, for hourly values that are normal once ranked."""
    score = np.interp(idle_share, _BELOW, _SCORES)
    per_hour = np.arccos(hourly_correlation) / (2 * np.pi) * np.exp(-(score**2) / 2)
    return np.asarray(HOURS_PER_YEAR * np.clip(per_hour, 0, np.minimum(idle_share, 1 - idle_share)))


def yearly_health(loss_per_h: float, stack_hours: float, wear_h_per_year: Quantity, years: float) -> Floats:
    """Each year's mean efficiency over a new stack's (eq. 15), with stacks replaced as they run out.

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
    """The steady amount with the same present value."""
    discount = (1 + wacc) ** -np.arange(yearly.shape[-1], dtype=float)
    steady: Quantity = yearly @ discount / discount.sum()
    return steady
