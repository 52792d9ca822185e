"""The dispatch against a root finder and a linear programme, on short random series."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, linprog

from siting.energy.battery_plan import plan_battery
from siting.energy.dispatch import BatteryBank, Offer, dispatch
from siting.energy.electrolyser import Machine, full_draw_mw, peak_kg_per_h

MACHINE = Machine(
    4.0, 80.0, 0.9, 0.005, min_load=0.2, max_load=1.2, parasitic_share=0.05, part_load_gain=0.15
)


def kg_at(load):
    """Return the output by Singlitico's curve, written out."""
    return 80 * (load - 0.05) / 0.95 * (1 + 0.15 * (1 - load))


def draw_mw(load):
    return 4 * load / 0.9 + 0.005 * kg_at(load)


def wind_only(wind_mw):
    wind = np.array(wind_mw, float)
    return Offer(0 * wind, wind, wind, 0 * wind, 0 * wind)


def test_the_load_is_the_highest_that_the_power_allows():
    wind_mw = np.linspace(0, 7, 400)
    loads = []
    for mw in wind_mw:
        if mw < draw_mw(0.2):
            loads.append(0)
        else:
            loads.append(min(brentq(lambda load, mw=mw: draw_mw(load) - mw, 0.2, 2), 1.2))
    flows = dispatch(wind_only(wind_mw), MACHINE, BatteryBank())
    assert flows.electrolyser_mw * 0.9 / 4 == pytest.approx(loads)


def test_a_limit_on_the_output_lowers_the_load_and_then_the_time_at_the_lowest_load():
    most_kg = np.linspace(0, kg_at(1.2), 100)
    loads = []
    for kg in most_kg:
        if kg < kg_at(0.2):
            loads.append(0.2 * kg / kg_at(0.2))
        else:
            loads.append(brentq(lambda load, kg=kg: kg_at(load) - kg, 0.2, 2))
    flows = dispatch(wind_only([9] * 100), MACHINE, BatteryBank(), most_kg=most_kg)
    assert flows.hydrogen_kg == pytest.approx(most_kg)
    assert flows.electrolyser_mw * 0.9 / 4 == pytest.approx(loads)


def test_a_cold_plant_warms_up_only_in_the_hour_before_it_is_needed():
    machine = Machine(4.0, 80.0, cold_after_h=1.0, cold_start_share=1.0)
    flows = dispatch(wind_only([4] * 6), machine, BatteryBank(), most_kg=np.array([0, 0, 0, 80, 0, 0.0]))
    assert flows.electrolyser_mw.tolist() == [0, 0, 4, 4, 0, 0]
    assert flows.hydrogen_kg.tolist() == [0, 0, 0, 80, 0, 0]


def test_standby_takes_wind_that_the_strategy_withholds_before_it_buys():
    nothing = np.zeros(2)
    offer = Offer(nothing, nothing, nothing, np.array([1.0, 0.05]), nothing)
    flows = dispatch(offer, Machine(4.0, 80.0, standby_share=0.05), BatteryBank())
    assert flows.wind_mw == pytest.approx([0.2, 0.05])
    assert flows.import_mw == pytest.approx([0, 0.15])


@given(st.integers(0, 2**31), st.floats(0.5, 12), st.floats(0.5, 4))
def test_the_batterys_plan_earns_what_a_linear_programme_does(seed, capacity_mwh, power_mw):
    """PV and some of the wind are free. The rest of the wind has a price, and a MWh is worth 100 € to the plant."""
    rng = np.random.default_rng(seed)
    hours = 30
    pv, free_wind, paid = rng.uniform(0, [[3], [3], [6]], (3, hours)) * (rng.random((3, hours)) < 0.5)
    price = rng.choice([5.0, 20, 40, 60, 75, 95], hours)
    one, none = np.eye(hours), np.zeros((hours, hours))
    best = linprog(  # The columns are direct use, charge, discharge, level and the wind that is paid for.
        np.r_[np.repeat([-100, 0, -100, 0], hours), price],
        np.block([[one, one, none, none, -one], [one, none, one, none, none]]),
        np.r_[pv + free_wind, np.full(hours, 3)],
        np.block([none, -0.9 * one, one / 0.9, one - np.eye(hours, k=-1), none]),
        np.zeros(hours),
        [(0, most) for most in np.r_[np.repeat([3, power_mw, power_mw, capacity_mwh], hours), paid]],
    )
    offer = Offer(pv, free_wind + paid, free_wind, 0 * pv, 0 * pv)
    battery = BatteryBank(float(capacity_mwh), float(power_mw), 0.9)
    flows = dispatch(offer, Machine(3.0, 60.0), battery, plan_battery(offer, battery, 3, price, 100))
    earned_eur = 100 * flows.electrolyser_mw.sum() - price @ np.maximum(flows.wind_mw - free_wind, 0)
    assert earned_eur == pytest.approx(-best.fun)


def test_the_peak_output_and_draw_are_those_of_the_highest_load():
    assert (peak_kg_per_h(MACHINE), full_draw_mw(MACHINE)) == pytest.approx((kg_at(1.2), draw_mw(1.2)))
