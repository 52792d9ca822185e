"""Power curves, duration curves and wakes against plain counts and closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point

from siting.case.sections.energy import Wind
from siting.energy.wind import farm
from siting.energy.wind.curves import DurationCurve, highest_power_coefficient, with_yield
from siting.energy.wind.wakes import DIRECTIONS_DEG, SPEEDS_M_S, WakeTable, layout_m, thrust_from_power
from siting.inputs.place import ANYWHERE
from siting.inputs.wind.power_curve import PowerCurve
from tests.energy.days import IDEAL, UNREAD
from tests.sites import layer


@given(st.integers(0, 2**31), st.floats(0.1, 12))
def test_a_duration_curve_against_weighted_means(seed, level_mw):
    power_mw, weights = np.random.default_rng(seed).uniform(0.01, 10, (2, 40))
    curve = DurationCurve(power_mw, weights)
    is_under = power_mw < level_mw
    means = [np.average(is_under * power_mw**exponent, weights=weights) for exponent in range(3)]
    assert curve.below(level_mw) == pytest.approx(means)
    load = np.minimum(power_mw / level_mw, 1)
    assert curve.capacity_factor(level_mw) == pytest.approx(np.average(load, weights=weights))


def test_the_sorted_year_has_each_level_for_its_hours():
    curve = DurationCurve(np.array([2.0, 9, 0]), np.array([4000.3, 759.4, 4000.3]))
    assert curve.hours_mw.tolist() == [9] * 759 + [2] * 4001 + [0] * 4000


@pytest.mark.parametrize("factor", [0.05, 0.8, 1.1])
def test_another_yield_has_that_energy_and_keeps_the_order_of_the_hours(factor):
    share = np.linspace(0, 0.8, 50)
    time_share = np.linspace(2, 1, 50)
    changed = with_yield(share, time_share, factor)
    assert changed @ time_share == pytest.approx(factor * share @ time_share)
    assert (np.diff(changed) >= 0).all()


def test_the_highest_power_coefficient():
    """The wind of 10 m/s carries 600 W/m², or 4,712 kW through a rotor of 100 m."""
    curve = PowerCurve(np.array([0.0, 5, 10, 15]), np.array([0.0, 200, 2000, 3000]))
    assert highest_power_coefficient(curve, 100, 1.2) == pytest.approx((2000 / 4712.39, 10))


def test_thrust_by_momentum_theory():
    """An induction of 0.2 gives Cp = 0.512 and Ct = 0.64. At the Betz limit Ct is 8/9."""
    wind_kw = 612.5 * np.pi * 50**2 / 1000
    power_kw = 0.92 * wind_kw * np.array([0, 0.512, 0.7])
    assert thrust_from_power(np.full(3, 10.0), power_kw, 100) == pytest.approx([0, 0.64, 8 / 9], abs=1e-4)


def test_a_layout_is_in_true_metres_from_its_first_turbine():
    """On its central meridian, UTM has true north and a scale of 0.9996."""
    turbines = layer(Point(0, 0), Point(300, 400), Point(-700, -100))
    assert 0.9996 * layout_m(turbines) == pytest.approx(np.array([[0, 300, -700], [0, 400, -100]]), abs=0.01)


def test_the_wake_table_wraps_round_north_and_holds_its_last_speed():
    table = WakeTable(DIRECTIONS_DEG[:, None] / 1000 + SPEEDS_M_S / 100)
    kept = table(np.array([10.0, 358.5, 370, 10]), np.array([8.0, 8, 30, 1]))
    assert kept == pytest.approx([0.09, 0.357 / 2 + 0.08, 0.22, 0.045])


def test_a_climates_bins_are_spread_evenly_over_their_speeds_and_directions(monkeypatch):
    """The wind blows from 45° to 135°, at 4 to 8 m/s for three quarters of the time and at 8 to 10 m/s for the rest."""
    climate = SimpleNamespace(
        speed_edges_m_s=np.array([4.0, 8, 10]),
        directions_deg=np.array([0.0, 90, 180, 270]),
        frequency=np.array([[0, 0.75, 0, 0], [0, 0.25, 0, 0]]),
        height_m=100,
        mean_speed_m_s=6.75,
    )
    monkeypatch.setattr(farm, "read_wind_climate", lambda *_: climate)
    wind = Wind(rated_power_mw=10, climate=UNREAD, power_curve=UNREAD, hub_height_m=100)
    linear = farm.Turbine(wind, PowerCurve(np.array([0.0, 20]), np.array([0.0, 2000])), IDEAL)

    def wakes(direction_deg, speed_m_s):
        return np.where((direction_deg > 45) & (direction_deg < 63), 0.5, 1)

    share, time_share = farm.distribution_shares(linear, wakes, ANYWHERE)
    assert share @ time_share == pytest.approx(6.75 / 20 * 0.9)
