import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

from siting.case.sections.sources import Series
from siting.energy.battery_plan import plan_battery
from siting.energy.dispatch import BatteryBank, Offer, dispatch
from siting.energy.electrolyser import Machine, output_share
from siting.energy.store import store_capacity_kg
from siting.energy.wear import yearly_health
from siting.feedback import collect_notices
from siting.inputs.series.align import join
from siting.inputs.series.reader import read_series


def offer(wind_mw, pv_mw=0, import_mw=0):
    wind = np.array(wind_mw, float)
    return Offer(wind * 0 + pv_mw, wind, wind, wind * 0, wind * 0 + import_mw)


def test_min_load_standby_and_a_cold_start_worked_by_hand():
    machine = Machine(10.0, 200.0, min_load=0.2, standby_share=0.05, cold_after_h=2.0, cold_start_share=0.25)
    flows = dispatch(offer([12, 5, 1, 10, 0, 0, 0, 10, 10]), machine, BatteryBank())
    assert flows.hydrogen_kg == pytest.approx([200, 100, 0, 200, 0, 0, 0, 150, 200])
    assert flows.standby_mw == pytest.approx([0, 0, 0.5, 0, 0.5, 0.5, 0, 0, 0])
    assert flows.import_mw == pytest.approx([0, 0, 0, 0, 0.5, 0.5, 0, 0, 0])


def test_conditioning_shares_the_supply_worked_by_hand():
    """20 kg/MWh and 0.01 MWh/kg: of 6 MW, 5 go to electrolysis."""
    flows = dispatch(offer([6]), Machine(10.0, 200.0, conditioning_mwh_per_kg=0.01), BatteryBank())
    assert (flows.electrolyser_mw[0], flows.conditioning_mw[0], flows.hydrogen_kg[0]) == pytest.approx(
        (5, 1, 100)
    )


def test_battery_then_grid_worked_by_hand():
    flows = dispatch(offer([5, 5, 0, 0, 0], import_mw=0.5), Machine(2.0, 40.0), BatteryBank(3.0, 2.0, 0.9))
    assert flows.battery_mwh == pytest.approx([1.8, 3, 3 - 2 / 0.9, 0, 0])
    assert flows.electrolyser_mw == pytest.approx([2, 2, 2, 1.2, 0.5])
    assert flows.same_hour_kg.sum() == pytest.approx(80)


share = st.floats(0, 0.3)


@settings(max_examples=60)
@given(
    st.integers(0, 2**31),
    st.tuples(st.floats(0, 0.01), share, st.floats(1, 1.6), share, share, share),
    st.floats(0, 30),
)
def test_energy_and_mass_balance_in_every_hour(seed, figures, capacity_mwh):
    rng = np.random.default_rng(seed)
    pv, wind, withheld, imports = rng.uniform(0, 5, (4, 200)) * (rng.random((4, 200)) < 0.6)
    machine = Machine(4.0, 80.0, 0.98, *figures, 2.0, 0.5, 1e-3, 50.0)
    power, cells = (
        Offer(pv, wind, wind * rng.random(200), withheld, imports),
        BatteryBank(capacity_mwh, 2.0, 0.9),
    )
    hours = dispatch(
        power,
        machine,
        cells,
        plan_battery(power, cells, 4.5, rng.uniform(-9, 99, 200), 99) if seed % 2 else None,
    )

    sources = hours.pv_mw + hours.wind_mw + hours.discharge_mw + hours.import_mw
    assert sources == pytest.approx(
        hours.electrolyser_mw + hours.conditioning_mw + hours.standby_mw + hours.charge_mw
    )
    assert np.diff(hours.battery_mwh, prepend=0) == pytest.approx(
        0.9 * hours.charge_mw - hours.discharge_mw / 0.9, abs=1e-9
    )
    assert np.min(hours) >= -1e-9
    limits = [
        (hours.pv_mw, pv),
        (hours.wind_mw, wind + np.minimum(withheld, hours.standby_mw)),
        (hours.battery_mwh, capacity_mwh),
    ]
    limits += [(hours.import_mw, imports + hours.standby_mw), (hours.charge_mw, 2), (hours.discharge_mw, 2)]
    assert all((used <= limit + 1e-9).all() for used, limit in limits)

    load = hours.electrolyser_mw * 0.98 / 4
    runs = load > 0
    assert ((load[runs] >= machine.min_load - 1e-9) & (load[runs] <= machine.max_load + 1e-9)).all()
    was_cold = np.r_[False, False, ~runs[:-2] & ~runs[1:-1]]
    health = 0.999 ** ((np.cumsum(runs) - runs) % 50)
    expected_kg = (
        80
        * output_share(load, machine.parasitic_share, machine.part_load_gain)
        * health
        * (1 - 0.5 * was_cold)
        * runs
    )
    assert hours.hydrogen_kg == pytest.approx(expected_kg, abs=1e-9)


def test_yearly_health_against_an_hour_by_hour_count():
    machine = Machine(1.0, 20.0, degradation_per_h=5e-6, stack_hours=20_000.0)
    by_hour = (1 - 5e-6) ** (np.arange(10 * 6000) % 20_000)
    found = yearly_health(machine.degradation_per_h, machine.stack_hours, 6000, 10)
    assert found == pytest.approx(by_hour.reshape(10, -1).mean(1), rel=1e-5)


def best_by_linear_programme(wind_mw, price, value, rated_mw, cells):
    """The most that `value` per MWh used, less `price` per MWh of wind, can earn with foresight."""
    n = len(wind_mw)
    one, none = sparse.eye(n), sparse.csr_matrix((n, n))  # columns: direct, charge, discharge, level
    eta = cells.one_way_efficiency
    found = linprog(
        np.r_[price - value, price, np.full(n, -value), np.zeros(n)],
        sparse.bmat([[one, one, none, none], [one, none, one, none]]),
        np.r_[wind_mw, np.full(n, rated_mw)],
        sparse.hstack([none, -eta * one, one / eta, one - sparse.eye(n, k=-1)]),
        np.zeros(n),
        [(0, None)] * n + [(0, cells.power_mw)] * 2 * n + [(0, cells.capacity_mwh)] * n,
        method="highs",
    )
    return -found.fun


@pytest.mark.parametrize("price_led", [False, True])
def test_battery_dispatch_equals_the_linear_programmes_optimum_on_a_real_year(shared, price_led):
    with collect_notices():
        power = Series(path=shared / "series/scada_T1_2018.csv", column="ActivePower", unit="kW")
        prices = Series(
            path=shared / "series/smard_prices_2024_hourly.csv",
            column="Deutschland",
            timezone="Europe/Berlin",
        )
        table = join(
            {"wind": read_series(power, "wind", "power"), "price": read_series(prices, "price", "price")}
        ).table
    wind, price = table.wind.to_numpy() * 8 / 3.6, np.maximum(table.price.to_numpy(), 0) * price_led
    cells = BatteryBank(6.0, 3.0, 0.9**0.5)
    offered = wind * (price <= 100)
    power = Offer(wind * 0, offered, wind * (not price_led), wind - offered, wind * 0)
    hours = dispatch(
        power, Machine(2.0, 40.0), cells, plan_battery(power, cells, 2, price, 100) if price_led else None
    )
    earned = 100 * hours.electrolyser_mw.sum() - price @ hours.wind_mw
    optimum = best_by_linear_programme(wind, price, 100, 2, cells)
    assert earned == pytest.approx(optimum, rel=1e-6)


def test_store_worked_by_hand():
    """12 h at 10 kg and 12 h at none, for a steady 5 kg: the night takes 60 kg."""
    produced, demand = np.tile([10.0] * 12 + [0.0] * 12, 5), np.full(120, 5.0)
    assert [store_capacity_kg(produced, demand, share) for share in (1, 0.75, 0.5)] == pytest.approx(
        [60, 30, 0], rel=2e-4
    )
    assert store_capacity_kg(produced, 2 * demand, 0.6) == np.inf


@given(st.integers(0, 2**31), st.floats(0.5, 1))
def test_a_store_for_full_reliability_is_the_deepest_deficit(seed, demand_share):
    produced = np.random.default_rng(seed).uniform(0, 10, 100)
    demand = np.full(100, demand_share * produced.mean())
    balance = np.cumsum(np.tile(produced - demand, 2))
    assert store_capacity_kg(produced, demand, 1) == pytest.approx(
        np.max(np.maximum.accumulate(balance) - balance), rel=2e-4
    )
