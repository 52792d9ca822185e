"""RFNBO from the case file to the results."""

import json
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from shapely import Point

import siting
from siting.analysis.rfnbo import screening_of
from siting.case.model import values_of
from siting.case.rfnbo_rules import grid_g_per_mj
from siting.errors import InputError
from siting.outputs.files.tables import hourly_table
from siting.portfolio.journal import Journal
from tests.sites import WIND, layer, make_case, run, windy_year, write_series

COARSE = {"cell_size_m": 100}
NEW = {
    "country": "DE",
    "connection": "direct",
    "farm_start": date(2026, 3, 1),
    "plant_start": date(2028, 6, 1),
}
OLD = NEW | {"farm_start": date(2005, 1, 1)}
MEMBERS = "AT BE BG HR CY CZ DK EE FI FR DE GR HU IE IT LV LT LU MT NL PL PT RO SK SI ES SE"


def by(mode, rfnbo=NEW, **tables):
    return run(COARSE, rfnbo=rfnbo, distribution={"modes": [mode]}, **tables)


@pytest.fixture(scope="module")
def hybrid(tmp_path_factory):
    folder = tmp_path_factory.mktemp("series")
    speed = {"path": write_series(folder / "v.csv", windy_year(), "wind speed [m/s]"), "height_m": 100}
    price = write_series(folder / "p.csv", np.arange(8760.0) % 97 - 5, "price [EUR/MWh]")
    return {
        "wind": {
            "rated_power_mw": 20,
            "wind_speed": speed,
            "hub_height_m": 100,
            "specific_power_w_per_m2": 300,
        },
        "electrolyser": {"power_mw": 4, "technology": "pem"},
        "operation": {"import_limit_mw": 5, "prices": price},
    }


def test_a_known_capacity_factor_says_what_it_assumes():
    new, old = by("pipeline"), by("pipeline", OLD)
    figures = new.summary()["rfnbo"]
    assert (figures["share"], figures["g_co2e_per_mj"]) == (1, 0)
    assert "assumes that the farm alone" in figures["verdict"]
    assert not any("RFNBO" in text for text in new.warnings)
    assert screening_of(old._solution).figures["share"] == 0
    assert any("too old for a direct line" in text for text in old.warnings)
    assert old.best == new.best == run(COARSE, distribution={"modes": ["pipeline"]}).best


def test_an_old_farms_power_carries_the_grids_emissions():
    result = by("pipeline", OLD, wind=WIND, electrolyser={"power_mw": 2})
    best, production = result.best, result.summary()["production"]["pipeline"]
    kwh = (best.kwh_per_kg + production["conditioning_kwh_per_kg"]) * best.produced_kg_per_year
    expected = kwh * 3.6 * 99.3 / best.delivered_kg_per_year / 120
    assert screening_of(result._solution).figures["g_co2e_per_mj"] == pytest.approx(expected)


def test_trucks_emit_by_their_trips():
    result = by("gh2_diesel")
    best, values = result.best, result._solution.values
    km = best.produced_kg_per_year / best.trailer_load_kg * 2 * best.lengths_m["drive"] / 1000
    expected = km / 100 * values["diesel_l_per_100km"] * 36 * 95.1 / best.delivered_kg_per_year / 120
    assert screening_of(result._solution).figures["g_co2e_per_mj"] == pytest.approx(expected)
    fuels = {
        fuel: by("gh2_hydrogen", parameters={"hydrogen_tractor_fuel": fuel}).summary()["rfnbo"][
            "g_co2e_per_mj"
        ]
        for fuel in ("deducted", "bought")
    }
    assert fuels["deducted"] == 0
    assert fuels["bought"] == pytest.approx(
        km / 100 * values["hydrogen_kg_per_100km"] * 94 / best.delivered_kg_per_year
    )


def test_the_heat_that_frees_hydrogen_from_lohc_can_cost_its_status():
    result = by("lohc_diesel", preset="planning2025")
    assert (
        screening_of(result._solution).figures["parts_g_co2e_per_mj"]["at_customer"] > 11.7 * 3.6 * 73.3 / 120
    )
    assert any("0% of the hydrogen" in text and "Delivery emits" in text for text in result.warnings)
    clean = by("lohc_diesel", preset="planning2025", parameters={"rfnbo_customer_heat_g_per_mj": 0})
    assert screening_of(clean._solution).figures["share"] == 1


def test_weibull_figures_give_the_hourly_years_and_call_the_monthly_ones_an_estimate(hybrid):
    plant = {"electrolyser": {"power_mw": 4}, "operation": {"import_limit_mw": 5}}
    guessed, known = (
        screening_of(by("pipeline", wind=wind, **plant)._solution).figures for wind in (WIND, hybrid["wind"])
    )
    assert "estimate" in guessed["verdict"]
    assert "estimate" not in known["verdict"]
    assert 0.3 < guessed["years"][-1]["share"] < 0.9
    assert guessed["years"][-1]["share"] == pytest.approx(known["years"][-1]["share"], abs=0.005)


def test_the_hourly_years_match_a_plain_loop(hybrid):
    result = by("pipeline", NEW | {"plant_start": date(2030, 1, 1), "farm_start": date(2029, 1, 1)}, **hybrid)
    flows, qualifying_kg = screening_of(result._solution).found.flows, 0
    table = hourly_table(result._solution)
    arrives = result.best.delivered_kg_per_year / table.hydrogen_kg.sum()
    for hour in table.itertuples():
        other_mw = hour.import_mw * (hour.price_eur_per_mwh > 20)
        if other_mw * 3600 * 99.3 * flows.uptime <= 28.2 * 120 * hour.hydrogen_kg * arrives:
            qualifying_kg += hour.hydrogen_kg * (
                1 - max(other_mw - hour.conditioning_mw, 0) / hour.electrolyser_mw
            )
    assert screening_of(result._solution).figures["share"] == pytest.approx(
        qualifying_kg / table.hydrogen_kg.sum()
    )
    assert table.rfnbo_kg.sum() == pytest.approx(qualifying_kg)


@pytest.mark.parametrize(
    ("keys", "tables"),
    [
        ({}, {}),
        ({"connection": "grid"}, {"battery": {"capacity_mwh": 8}}),
        ({"zone_renewable_share": 0.91}, {}),
        ({}, {"parameters": {"rfnbo_hourly_from_year": 2060}, "electrolyser": {"power_mw": 9}}),
    ],
)
def test_buying_only_qualifying_power(hybrid, keys, tables):
    tables = hybrid | {"electrolyser": {"power_mw": 4}} | tables
    free, strict = (
        by("pipeline", NEW | keys | {"only_qualifying_power": on}, **tables) for on in (False, True)
    )
    unbought = by("pipeline", NEW | keys, **tables | {"operation": {}})
    assert screening_of(free._solution).shares.min() < 0.99
    assert screening_of(strict._solution).shares == pytest.approx(1)
    kg = [one.best.produced_kg_per_year for one in (unbought, strict, free)]
    assert kg[0] * 1.02 < kg[1] < kg[2]


def test_an_old_farm_may_give_only_its_redispatched_power(hybrid):
    operation = hybrid["operation"] | {
        "strategy": "price_led",
        "max_price_eur_per_mwh": 60,
        "export_limit_mw": 12,
    }
    keys = OLD | {"redispatch": True, "only_qualifying_power": True}
    result = by("pipeline", keys, **hybrid | {"operation": operation})
    table = hourly_table(result._solution)
    assert table.hydrogen_kg[table.wind_mw <= 12].sum() == 0 < table.hydrogen_kg.sum()
    assert screening_of(result._solution).figures["share"] == pytest.approx(1)


def test_each_customer_is_judged_and_priced_alone():
    depot = {
        "name": "Depot",
        "at": layer(Point(5000, -100)),
        "demand_kg_per_day": 200,
        "modes": ["lohc_diesel"],
    }
    works = {"name": "Works", "at": layer(Point(2000, 0)), "modes": ["pipeline"]}
    result = run(
        COARSE | {"demand": None},
        preset="planning2025",
        customers=[depot, works],
        finance={"hydrogen_price_eur_per_kg": 10},
        rfnbo=NEW | {"non_qualifying_price_eur_per_kg": 4},
    )
    screening, best = screening_of(result._solution), result.best
    assert screening.shares == pytest.approx(
        best.deliveries[1]["delivered_kg_per_year"] / best.delivered_kg_per_year
    )
    assert screening.prices_eur_per_kg(12, "Depot") == pytest.approx(4)
    assert screening.prices_eur_per_kg(3, "Depot") == pytest.approx(3)
    assert screening.prices_eur_per_kg(9, "Works") == pytest.approx(9)
    assert "Delivery emits too much" in screening.verdict


def test_sold_heat_and_oxygen_take_their_part():
    """At 30 bar the pipeline needs no compressor, so all power is the electrolysis's."""
    tables = {"finance": {"hydrogen_price_eur_per_kg": 6}, "parameters": {"pipeline_bar": 30}}
    heat = {"at": layer(Point(500, -300)), "price_eur_per_mwh": 60}
    plain, sold = (
        by("pipeline", OLD, **tables),
        by("pipeline", OLD, heat=heat, oxygen={"price_eur_per_t": 300}, **tables),
    )
    best, costs = sold.best, sold.best.costs_eur_per_year
    gate_eur = 6 * best.delivered_kg_per_year - costs["pipeline"]
    useful_mj, hydrogen_mj = best.heat_mwh_per_year * 3600 * 50 / 323.15, best.produced_kg_per_year * 120
    part = gate_eur / (gate_eur - costs["oxygen_sales"]) * hydrogen_mj / (hydrogen_mj + useful_mj)
    before, after = (screening_of(one._solution).figures for one in (plain, sold))
    assert after["g_co2e_per_mj"] == pytest.approx(part * before["g_co2e_per_mj"], rel=0.01)
    assert any("oxygen by its value and heat" in text for text in after["reasons"])


def test_the_saved_results(hybrid, tmp_path):
    result = by("gh2_diesel", **hybrid)
    result.save(tmp_path)
    figures = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["rfnbo"]
    assert [year["correlation"] for year in figures["years"][:3]] == ["month", "month, then hour", "hour"]
    assert figures["years"][0]["share"] > figures["years"][1]["share"] > figures["years"][2]["share"]
    hours = pd.read_csv(tmp_path / "hourly.csv")
    assert hours.rfnbo_kg.sum() / hours.hydrogen_kg.sum() == pytest.approx(figures["share"])
    assert len(pd.read_excel(tmp_path / "tables.xlsx", "RFNBO")) == 20
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in report for text in ("no certificate", "December 2026", "3–20", "grid power, Germany"))
    assert "Austria" not in report
    again = siting.load_case(tmp_path / "case.toml")
    assert again.rfnbo == result._solution.case.rfnbo
    later = again.with_changes({"rfnbo.plant_start": "2028-06-02"})
    assert Journal(tmp_path).fingerprint(again) != Journal(tmp_path).fingerprint(later)


def test_every_member_state_has_its_grid():
    case = make_case(rfnbo=NEW)
    grids = {code: case.with_changes({"rfnbo.country": code.lower()}).rfnbo for code in MEMBERS.split()}
    found = {code: grid_g_per_mj(rfnbo, values_of(case)) for code, rfnbo in grids.items()}
    assert (min(found, key=found.get), max(found, key=found.get), found["DK"]) == ("SE", "CY", 27.1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"country": "Germany"}, "two letters"),
        ({"country": "NO"}, "give rfnbo.grid_g_co2e_per_mj"),
        ({"farm_start": 2005}, "year-month-day"),
        ({"farm_start": "1.3.2026"}, "year-month-day"),
        ({"farm_start": datetime(2026, 3, 1, 12)}, "year-month-day"),
        ({"plant_start": date(9999, 1, 1)}, "between 1970 and 2100"),
        ({"repowered": date(2027, 1, 1)}, "repowering_cost_share"),
        ({"zone_renewable_share": 95}, "fractions"),
        ({"grid_g_co2e_per_mj": 380}, "g/kWh"),
        ({"hourly_from": date(2027, 6, 30)}, "between 2027-07-01 and 2030-01-01"),
        ({"redispatch": True}, "export_limit_mw"),
        ({"connection": "grid", "claim_grid_route": True}, "only with"),
        ({"non_qualifying_price_eur_per_kg": 3}, "needs finance.hydrogen_price"),
        (OLD | {"only_qualifying_power": True}, "no power"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(InputError, match=message):
        make_case(rfnbo=NEW | keys)
