"""Who gets the hydrogen of a 4 MW plant that can make 80 kg an hour, worked out by hand."""

from dataclasses import astuple

import numpy as np
import pytest

from siting.energy.offtake import Conditioning
from siting.energy.production import Plant
from tests.energy.days import IDEAL, UNREAD, customer, operated

FOUR_MW = Plant(electrolyser_mw=4)
STORE = {"storage": "hourly", "reliability": 1}
BUSES = customer("Buses", demand_kg_per_day=24 * 24)
"""It needs 30 kg an hour to be sent, since a fifth is lost on the way."""
WORKS = customer("Works", demand_kg_per_day=10 * 24)
GRID = customer("Grid")
NEEDS = [Conditioning(4.0, 0.8, 0), Conditioning(2.0, 1.0, 1), Conditioning(1.0, 1.0, 2)]


def year_of(wind_mw, customers, **more):
    return operated(wind_mw, FOUR_MW, NEEDS[: len(customers)], customers=customers, **more)


def test_contracts_are_served_in_their_order_and_the_grid_takes_the_rest():
    year = year_of([4, 1.75, 1], [BUSES, WORKS, GRID], parameters={"outage_share": 0.1})
    sent_kg = 0.9 * np.array([[30, 30, 20], [10, 5, 0], [40, 0, 0]])
    assert np.array([year.sent_kg[number] for number in range(3)]) == pytest.approx(sent_kg)
    production = year.production
    assert production.conditioning_kwh_per_kg == pytest.approx((30 * 4 + 10 * 2 + 40 * 1) / 80)
    buses_kg, _, grid_kg = sent_kg.mean(axis=1) * 8760
    assert astuple(production.offtake[0]) == pytest.approx(
        (buses_kg, 0.8 * buses_kg, 24 * 8760, 720, 720, 0, 0)
    )
    assert astuple(production.offtake[2]) == pytest.approx((grid_kg, grid_kg, 0, 960, 960, 0, 0))


def test_what_nobody_buys_is_not_made_and_takes_no_power():
    year = year_of([4, 1.75, 1], [BUSES, WORKS], parameters={"outage_share": 0.1})
    assert year.flows.electrolyser_mw == pytest.approx([2, 1.75, 1])
    assert year.production.produced_kg_per_year == pytest.approx(0.9 * 95 / 3 * 8760)
    assert year.production.conditioning_kwh_per_kg == pytest.approx((30 * 4 + 10 * 2) / 40)


def test_a_contract_larger_than_the_plant_gets_no_more_than_its_peak():
    offtake = year_of([4], [customer("Steel", demand_kg_per_day=9000)]).production.offtake[0]
    assert (offtake.peak_kg_per_day, offtake.intake_kg_per_day) == pytest.approx((1920, 1920))


def test_a_demand_series_sets_the_peaks():
    series = {"wanted_kg": {0: np.array([8.0, 40])}}
    offtake = year_of([4, 4], [customer("Buses", demand=UNREAD), GRID], series=series).production.offtake
    assert (offtake[0].peak_kg_per_day, offtake[1].peak_kg_per_day) == pytest.approx((50 * 24, 70 * 24))
    assert offtake[0].wanted_kg_per_year == pytest.approx(24 * 8760)


def test_contracts_share_the_store_by_their_amounts():
    """The calm hour takes 40 kg from the store. The next hour refills it, and only then does the grid get any."""
    year = year_of([4, 4, 0], [BUSES, WORKS, GRID], distribution=STORE)
    production = year.production
    assert production.storage_kg == pytest.approx(40, rel=2e-4)
    assert year.sent_kg[2] == pytest.approx([0, 40, 0], abs=0.01)
    buses = (30 * 8760, 24 * 8760, 24 * 8760, 720, 0.75 * 1920, 30, 1 / 3)
    assert astuple(production.offtake[0]) == pytest.approx(buses, rel=2e-4)
    assert astuple(production.offtake[2])[3:] == pytest.approx((960, 960, 0, 0))

    alone = production.sent_to({0: 1.0, 1: 0.0})
    assert (alone.peak_kg_per_day, alone.electrolyser_mw, alone.storage_kg) == pytest.approx(
        (720, 1.5, 30), rel=2e-4
    )
    pooled = production.sent_to({0: 1.0, 1: 0.0, 2: 1.0}, pooled=True)
    assert (pooled.peak_kg_per_day, pooled.stored_share) == pytest.approx((1920, 30 / 130), rel=2e-4)
    assert production.sent_to({0: 1.0, 1: 0.0}, pooled=True).peak_kg_per_day == pytest.approx(1440)


def test_a_full_store_turns_the_plant_down():
    year = year_of([4, 4, 0], [BUSES], distribution=STORE, parameters={"outage_share": 0.25})
    assert 0.75 * year.flows.hydrogen_kg == pytest.approx([60, 30, 0], abs=0.01)


def test_a_plant_that_is_turned_down_keeps_its_battery_for_the_calm():
    """At full load the wind would leave nothing for the battery."""
    year = operated(
        [4, 0, 0],
        Plant(electrolyser_mw=4, battery_mwh=10),
        [Conditioning(0.0, 0.8)],
        {"battery_efficiency": 1, "outage_share": 0.1},
        customers=[BUSES],
        battery={"capacity_mwh": 10},
    )
    assert year.flows.hydrogen_kg == pytest.approx([30, 30, 20])
    assert year.sent_kg[0] == pytest.approx([27, 27, 18])


def test_an_ageing_plant_that_is_turned_down_still_meets_its_contract():
    """The stack runs in every hour, and the hydrogen that its age costs is made up with more power."""
    parameters = {"electrolyser_degradation_per_1000h": 0.004, "electrolyser_stack_hours": 1e6, "wacc": 0}
    production = year_of([4, 4, 4], [BUSES], parameters=parameters).production
    health = np.mean((1 - 4e-6) ** np.arange(87_600))
    assert production.produced_kg_per_year == pytest.approx(30 * 8760)
    assert production.electrolysis_mwh_per_year == pytest.approx(1.5 * 8760 / health, rel=1e-4)


def test_a_production_follows_its_size_and_its_customers_volumes():
    production = year_of([4], [BUSES, GRID]).production
    double = production.scaled(2.0)
    assert (double.electrolyser_mw, double.offtake[1].sent_kg_per_year) == pytest.approx((8, 100 * 8760))
    assert (double.capacity_factor, double.eur_per_mwh(IDEAL)) == pytest.approx((1, 55))
    less = production.with_volumes({0: 0.5, 1: 0.9})
    assert (less.produced_kg_per_year, less.offtake[0].arrives_kg_per_year) == pytest.approx(
        (60 * 8760, 12 * 8760)
    )
    assert (less.capacity_factor, less.peak_kg_per_day) == pytest.approx((0.75, 1920))


def test_a_plant_that_rests_ages_less_and_so_makes_more_in_a_calm():
    """The buyer takes nothing in one hour of three. The second hour has too little wind for the contract."""
    parameters = {"electrolyser_degradation_per_1000h": 0.004, "electrolyser_stack_hours": 1e6, "wacc": 0}
    series = {"wanted_kg": {0: np.array([0.0, 24, 24])}}
    year = year_of([4, 1, 4], [customer("Buses", demand=UNREAD)], parameters=parameters, series=series)
    health = np.mean((1 - 4e-6) ** np.arange(58_400))
    assert year.sent_kg[0] == pytest.approx([0, 20 * health, 30], rel=1e-4)
    assert year.flows.electrolyser_mw == pytest.approx([0, 1, 1.5 / health], rel=1e-4)
