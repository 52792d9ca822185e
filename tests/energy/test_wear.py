"""Stops age a stack, in the dispatch, in the levelised output and in the cost of new stacks."""

import numpy as np
import pytest
from scipy.stats import norm

from siting.energy.dispatch import BatteryBank, Offer, dispatch
from siting.energy.electrolyser import Machine
from siting.energy.production import Plant
from siting.energy.wear import expected_stops_per_year, yearly_health
from tests.energy.days import IDEAL, NO_NEEDS, operated, produced


def health_by_hour(wind_mw, **figures):
    wind = np.array(wind_mw, float)
    machine = Machine(1.0, 20.0, degradation_per_h=0.01, stop_wear_h=5.0, **figures)
    return dispatch(Offer(0 * wind, wind, wind, 0 * wind, 0 * wind), machine, BatteryBank()).health


def test_a_stop_ages_the_stack_once_however_long_the_rest():
    """The idle hours before the first start are no stop."""
    ages_h = np.array([0, 0, 0, 1, 2, 7, 7, 8, 13])
    assert health_by_hour([0, 0, 1, 1, 0, 0, 1, 0, 1]) == pytest.approx(0.99**ages_h)


def test_stops_bring_the_new_stack_forward():
    """Four hours of running and one stop use up a life of nine hours."""
    ages_h = np.array([0, 1, 2, 7, 8, 0, 1])
    assert health_by_hour([1, 1, 0, 1, 1, 1, 1], stack_hours=9.0) == pytest.approx(0.99**ages_h)


@pytest.mark.parametrize("tables", [{}, {"oxygen": {"price_eur_per_t": 1}}], ids=["curve", "hourly"])
def test_the_levelised_output_against_a_count_of_hours_and_stops(tables):
    """The plant runs for half of each day and stops once, and outages take a fifth of both."""
    parameters = {
        "electrolyser_degradation_per_1000h": 0.004,
        "electrolyser_stack_hours": 30_000,
        "stack_wear_h_per_stop": 18,
        "outage_share": 0.2,
    }
    production = produced([4] * 12 + [0] * 12, Plant(electrolyser_mw=4), NO_NEEDS, parameters, **tables)
    wear_h = 3504 + 292 * 18
    health = ((1 - 4e-6) ** (np.arange(10 * wear_h) % 30_000)).reshape(10, -1).mean(axis=1)
    levelised = np.average(health, weights=1.07 ** -np.arange(10.0))
    assert (production.operating_h_per_year, production.stops_per_year) == pytest.approx((3504, 292))
    assert production.wear_h_per_year(IDEAL | parameters) == pytest.approx(wear_h)
    assert production.produced_kg_per_year == pytest.approx(80 * 3504 * levelised, rel=1e-5)


def test_without_a_series_the_stops_follow_from_the_idle_share():
    """Half the hours of a normal process are under its median, which it crosses downwards arccos(ρ) / 2π times an hour."""
    year = operated([4, 0], Plant(electrolyser_mw=4), parameters={"outage_share": 0.2}, is_series=False)
    assert year.production.stops_per_year == pytest.approx(
        0.8 * 8760 * np.arccos(0.95) / (2 * np.pi), rel=1e-4
    )


@pytest.mark.parametrize("idle_share", [0.1, 0.3, 0.8])
def test_rices_formula_against_scipys_normal_distribution(idle_share):
    per_hour = np.arccos(0.9) / np.sqrt(2 * np.pi) * norm.pdf(norm.ppf(idle_share))
    assert expected_stops_per_year(idle_share, 0.9) == pytest.approx(8760 * per_hour, rel=0.005)


def test_a_plant_that_never_runs_or_never_rests_has_no_stops():
    assert expected_stops_per_year(np.array([0.0, 1.0]), 0.9).tolist() == [0, 0]


def test_a_broken_last_year_counts_as_a_year():
    assert yearly_health(0.0, 1e4, 1000, 2.5).tolist() == [1, 1, 1]
    assert yearly_health(1e-5, 1e4, 1000, 2.5) == pytest.approx(
        0.99999 ** np.array([500, 1500, 2500]), rel=1e-5
    )
