"""The yearly figures of a plant, on hours that are few enough to work out by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.energy.electrolyser import full_draw_mw, machine_of
from siting.energy.market import export_limits_mw, forgone_eur, offer_of
from siting.energy.offtake import Conditioning
from siting.energy.production import Plant
from tests.energy.days import IDEAL, UNREAD, operated, produced, supply_of

FOUR_MW = Plant(electrolyser_mw=4)
BY_THE_HOUR = {"oxygen": {"price_eur_per_t": 1}}
PRICE_LED = {"strategy": "price_led", "prices": UNREAD, "max_price_eur_per_mwh": 50}


def figures(production, expected):
    return {name: getattr(production, name) for name in expected}


def test_a_battery_loses_its_round_trip_share_once():
    """It takes 2 MWh, holds 90 % of them, and gives back 81 %."""
    plant = Plant(electrolyser_mw=4, battery_mwh=10)
    year = operated([6, 0], plant, parameters={"battery_efficiency": 0.81}, battery={"capacity_mwh": 10})
    assert year.flows.battery_mwh == pytest.approx([1.8, 0])
    assert year.flows.discharge_mw == pytest.approx([0, 1.62])
    expected = {
        "produced_kg_per_year": 20 * 5.62 * 4380,
        "farm_share": 6 / 5.62,
        "same_hour_share": 4 / 5.62,
        "battery_mw": 5,
    }
    assert figures(year.production, expected) == pytest.approx(expected)


@pytest.mark.parametrize("tables", [{}, BY_THE_HOUR], ids=["curve", "hourly"])
@given(seed=st.integers(0, 2**31), min_load=st.floats(0, 0.5), outage=st.floats(0, 0.3))
def test_both_simple_models_against_a_plain_count(tables, seed, min_load, outage):
    wind_mw = np.random.default_rng(seed).uniform(-2, 8, 50).clip(0)
    parameters = {"electrolyser_min_load": min_load, "outage_share": outage, "converter_efficiency": 0.8}
    production = produced(wind_mw, FOUR_MW, [Conditioning(2.0, 1.0)], parameters, **tables)
    load = np.where(wind_mw / 4 >= min_load, np.minimum(wind_mw / 4, 1), 0)
    hours = 8760 * (1 - outage)
    expected = {
        "capacity_factor": load.mean() * (1 - outage),
        "produced_kg_per_year": 80 * load.mean() * hours,
        "peak_kg_per_day": 80 * 24,
        "electrolysis_mwh_per_year": 4 * load.mean() * hours / 0.8,
        "operating_h_per_year": np.mean(load > 0) * hours,
        "stops_per_year": "".join("x" if one else " " for one in load).count("x ") / 50 * hours,
        "mean_square_load": np.mean(load**2) * (1 - outage),
        "conditioning_kwh_per_kg": 2,
        "farm_share": 1,
        "market_eur_per_mwh": 0,
        "stored_share": 0,
    }
    assert figures(production, expected) == pytest.approx(expected)


def test_the_converter_the_conditioning_and_standby_come_out_of_the_offer():
    """A MW in the cells takes 1.25 MW at the converter and 0.2 MW for conditioning, and the cells go up to 5 MW."""
    pem = {"efficiency": 0.6666, "parasitic_share": 0, "part_load_gain": 0, "degradation_per_1000h": 0}
    pem |= {"min_load": 0.25, "max_load": 1.25, "standby_share": 0.05}
    parameters = {f"pem_{name}": value for name, value in pem.items()}
    parameters |= {"converter_efficiency": 0.8, "outage_share": 0.1}
    plant = Plant(electrolyser_mw=4, technology="pem")
    needs = [Conditioning(10.0, 1.0)]
    production = produced([10, 2.4, 0], plant, needs, parameters, operation={"import_limit_mw": 0.5})
    per_year = 0.9 * 8760 / 3
    expected = {
        "capacity_factor": 0.9 * 7 / 12,
        "produced_kg_per_year": 140 * per_year,
        "peak_kg_per_day": 2400,
        "electrolysis_mwh_per_year": (7 * 1.25 + 0.2) * per_year,
        "farm_share": (7.25 + 2.4) / (7 * 1.45 + 0.2),
        "import_eur_per_year": 0.7 * 120 * per_year,
        "same_hour_share": (100 + 40 * 2.4 / 2.9) / 140,
        "mean_square_load": 0.9 * (1 + 0.4**2) / 3,
    }
    assert figures(production, expected) == pytest.approx(expected)
    assert production.peak_mw(IDEAL | parameters) == pytest.approx(7.25)
    assert full_draw_mw(machine_of("pem", 4, 10, IDEAL | parameters)) == pytest.approx(7.25)


def test_a_cold_start_loses_its_minutes():
    pem = {"pem_efficiency": 0.6666, "pem_degradation_per_1000h": 0, "pem_cold_start_minutes": 15}
    plant = Plant(electrolyser_mw=4, technology="pem")
    year = operated([4, 0, 4, 0, 0, 4], plant, parameters=pem | {"cold_after_h": 2})
    assert year.flows.hydrogen_kg == pytest.approx([80, 0, 80, 0, 0, 60])


def test_a_price_led_plant_takes_cheap_wind_and_what_cannot_be_sold():
    """Power from the grid costs 30 €/MWh more than the market's price."""
    prices = {"price_eur_per_mwh": np.array([-5.0, 20, 50, 51, 90])}
    operation = PRICE_LED | {"export_limit_mw": 6, "import_limit_mw": 2}
    wind_mw = np.array([3.0, 7, 5, 9, 2])
    supply = supply_of(wind_mw, series=prices | {"pv_share": np.full(5, 0.25)}, operation=operation)
    offer = offer_of(supply, Plant(electrolyser_mw=4, pv_mw=2, max_price_eur_per_mwh=50), wind_mw, IDEAL)
    assert {name: mw.tolist() for name, mw in offer._asdict().items()} == {
        "pv_mw": [0.5] * 5,
        "wind_mw": [3, 7, 5, 3, 0],
        "storable_mw": [0, 1, 0, 3, 0],
        "withheld_mw": [0, 0, 0, 6, 2],
        "import_mw": [2, 2, 0, 0, 0],
    }
    assert export_limits_mw(supply, IDEAL).tolist() == [0, 6, 6, 6, 6]
    assert forgone_eur(supply, wind_mw, np.array([3, 4, 4, 3, 0]), IDEAL) == 3 * 20 + 4 * 50


def test_a_price_led_battery_buys_cheap_wind_to_replace_dear_wind():
    plant = Plant(electrolyser_mw=4, battery_mwh=2, max_price_eur_per_mwh=50)
    production = produced(
        [10, 10],
        plant,
        parameters={"battery_efficiency": 1},
        series={"price_eur_per_mwh": np.array([10.0, 40])},
        operation=PRICE_LED,
        battery={"capacity_mwh": 2},
    )
    assert production.eur_per_mwh(IDEAL) == pytest.approx((5 * 10 + 3 * 40) / 8)


@pytest.mark.parametrize(
    ("demand", "series", "sold_mw"),
    [
        ({}, {}, [4, 1]),
        ({"demand": UNREAD}, {"heat_demand_mw": np.array([0.5, 0.5])}, [0.5 / 0.1667, 1]),
        ({"demand_mwh_per_year": 8760 * 0.3334, "season": "steady"}, {}, [2, 1]),
    ],
)
def test_the_heat_is_what_the_hydrogen_does_not_hold(demand, series, sold_mw):
    """Of each MW, 0.6666 × 1.1 go into the hydrogen and 0.1 is lost, which leaves 0.1667."""
    parameters = {"heat_latent_share": 0.1, "heat_lost_share": 0.10004, "outage_share": 0.2}
    heat = {"at": UNREAD, "price_eur_per_mwh": 30, **demand}
    production = produced([6, 1], FOUR_MW, parameters=parameters, series=series, heat=heat)
    assert production.heat_mwh_per_year == pytest.approx(0.1667 * sum(sold_mw) * 4380 * 0.8)
    assert production.heat_peak_mw == pytest.approx(0.1667 * sold_mw[0])


def test_a_heating_demand_is_highest_in_january_and_adds_up_to_the_years():
    heat = {"at": UNREAD, "price_eur_per_mwh": 30, "demand_mwh_per_year": 876}
    january = produced([4], FOUR_MW, heat=heat)
    july = produced([4], FOUR_MW, start="2021-07-01", heat=heat)
    assert (january.heat_peak_mw, july.heat_peak_mw) == pytest.approx((0.172, 0.028), rel=0.005)
    assert produced([4], FOUR_MW, is_series=False, heat=heat).heat_mwh_per_year == pytest.approx(876)


@pytest.mark.parametrize(("demand_t", "sold_kg"), [(None, [634.88, 158.72]), (2628, [300, 158.72])])
def test_the_oxygen_is_half_a_mole_for_each_of_hydrogen(demand_t, sold_kg):
    oxygen = {"price_eur_per_t": 50, "demand_t_per_year": demand_t}
    production = produced([6, 1], FOUR_MW, parameters={"outage_share": 0.2}, oxygen=oxygen)
    assert production.oxygen_kg_per_year == pytest.approx(sum(sold_kg) * 4380 * 0.8, rel=1e-4)
    assert production.oxygen_peak_kg_per_h == pytest.approx(sold_kg[0], rel=1e-4)


@pytest.mark.parametrize(("demand", "storage_kg"), [({}, 60), ({"demand_kg_per_day": 24 * 24}, 20)])
def test_the_store_and_the_share_that_passes_through_it(demand, storage_kg):
    """The plant makes 80, 80, 20 and 20 kg, and a fifth of what is sent is lost on the way."""
    distribution = {"storage": "hourly", "reliability": 1, **demand}
    year = operated([4, 4, 1, 1], FOUR_MW, [Conditioning(0.0, 0.8)], distribution=distribution)
    assert year.production.storage_kg == pytest.approx(storage_kg, rel=2e-4)
    assert year.production.stored_share == pytest.approx(storage_kg / 200)
    assert year.store_level_kg()[1:] == pytest.approx([storage_kg, storage_kg / 2, 0], abs=0.02)
