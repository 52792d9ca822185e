"""The planning preset's plant, against the catalogue's rows and calculations by hand."""

import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
from shapely import Point

from siting.case.preset import preset_values
from siting.energy.wear import expected_stops_per_year
from tests.sites import WIND, plan, run, windy_year, write_series

VALUES = preset_values("planning2025")
COARSE = {"cell_size_m": 100}
SHEETS = {
    "electrolyser": "86 AEC 10 MW",
    "alkaline": "86 AEC 10 MW",
    "pem": "86 PEMEC 10 MW",
    "solid_oxide": "SOEC 10 MW",
}


def annuity(years):
    return 0.07 / (1 - 1.07**-years)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_electrolysers_are_the_catalogues_rows(shared):
    book = openpyxl.load_workbook(
        shared / "costs" / "data_sheets_for_renewable_fuels.xlsx", read_only=True, data_only=True
    )
    for name, sheet in SHEETS.items():
        cells = (
            [c for c in row if c is not None] for row in book[sheet].iter_rows(values_only=True, max_row=70)
        )
        rows = {
            row[0].strip(" -"): row[2]
            for row in reversed(list(cells))
            if len(row) > 2 and isinstance(row[0], str)
        }

        def row(start, rows=rows):
            return next(value for heading, value in rows.items() if heading.startswith(start))

        eur = row("Specific investment [€ / kW")
        expected = {
            "capex_eur_per_kw": eur * 1.257,
            "efficiency": row("Hydrogen Output") / 100,
            "opex_share": row("Fixed O&M") / 100,
            "stack_hours": row("Frequency of stack"),
            "stack_cost_share": row("hereof electrolyser stack") / eur,
            "degradation_per_1000h": row("Degradation rate") / 100,
        }
        assert {key: VALUES[f"{name}_{key}"] for key in expected} == pytest.approx(expected, rel=1e-3)
    book.close()


@pytest.mark.parametrize("technology", [None, "alkaline"])
@pytest.mark.parametrize(("mw", "eur_per_kw"), [(2, 1760 * 0.2**-0.24), (10, 1760), (100, 875 * 1.257)])
def test_economies_of_scale_hold_with_or_without_a_technology(technology, mw, eur_per_kw):
    best = plan(COARSE, electrolyser={"power_mw": mw, "capacity_factor": 0.7, "technology": technology}).best
    assert best.costs_eur_per_year["electrolyser"] == pytest.approx(
        1000 * mw * eur_per_kw * (annuity(25) + 0.04), rel=1e-3
    )


def test_naming_the_default_technology_changes_little(tmp_path):
    series = {
        "rated_power_mw": 20,
        "wind_speed": write_series(tmp_path / "v.csv", windy_year(), "speed [m/s]"),
        "specific_power_w_per_m2": 300,
    }
    for wind in (WIND, series):
        plain, named = (
            plan(COARSE, wind=wind, electrolyser={"power_mw": 4, "technology": t}).best
            for t in (None, "alkaline")
        )
        assert plain.lcoh_eur_per_kg == pytest.approx(named.lcoh_eur_per_kg, rel=0.02)
        assert plain.stops_per_year == pytest.approx(named.stops_per_year, rel=0.05)


@pytest.mark.parametrize("technology", [None, "alkaline"])
def test_outages_stops_and_ageing_against_a_count_by_the_hour(tmp_path, technology):
    """Sixteen hours on and eight off, every day."""
    power = write_series(tmp_path / "p.csv", 20.0 * (np.arange(8760) % 24 < 16))
    tables = {"wind": {"rated_power_mw": 20, "power": power}, "distribution": {"modes": ["pipeline"]}}
    best = plan(COARSE, electrolyser={"power_mw": 10, "technology": technology}, **tables).best
    up = 0.97 * (1 - 11 / 365)
    wear_h = up * 365 * (16 + 62)
    age_h = np.linspace(0, 25 * wear_h, 25 * 2000, endpoint=False) % 80_000
    health, discount = ((1 - 0.0013 / 1000) ** age_h).reshape(25, -1).mean(1), 1.07 ** -np.arange(25.0)
    kg = up * 365 * 16 * 10_000 * 0.5874 / 33.33 * (health @ discount) / discount.sum()
    stacks_eur = sum(
        10_000 * 186.81 * 1.257 / 1.07 ** math.ceil(n * 80_000 / wear_h)
        for n in range(1, int(25 * wear_h / 80_000) + 1)
    )
    assert best.stops_per_year == pytest.approx(365 * up, rel=1e-3)
    assert best.stack_life_h == pytest.approx(80_000 * 16 / 78, rel=1e-3)
    assert best.produced_kg_per_year == pytest.approx(kg, rel=1e-3)
    assert best.costs_eur_per_year["stack_replacement"] == pytest.approx(stacks_eur * annuity(25), rel=2e-3)


def test_stops_without_a_series_are_near_a_simulated_winds():
    noise, rng = np.zeros(400_000), np.random.default_rng(0)
    for hour, shock in enumerate(rng.normal(size=len(noise) - 1) * math.sqrt(1 - 0.95**2), 1):
        noise[hour] = 0.95 * noise[hour - 1] + shock
    for idle_share in (0.05, 0.2, 0.5):
        running = noise > np.quantile(noise, idle_share)
        counted = np.mean(running[:-1] & ~running[1:]) * 8760
        assert expected_stops_per_year(idle_share, 0.95) == pytest.approx(counted, rel=0.04)


def test_stops_without_a_series_are_near_a_real_turbines(shared):
    power = pd.read_csv(shared / "series" / "kelmarsh2_2019_hourly.csv").iloc[:, -1].to_numpy()
    for level in (0.01, 0.03, 0.1):
        running = power >= level
        counted = np.count_nonzero(running[:-1] & ~running[1:])
        assert expected_stops_per_year(1 - running.mean(), 0.95) == pytest.approx(counted, rel=0.25)


@pytest.mark.parametrize(
    ("mw", "circuits", "mm2", "ohm"), [(2, 1, 150, 0.206), (12, 1, 300, 0.1), (30, 2, 500, 0.06)]
)
def test_the_cable_carries_the_current_and_pays_its_losses(mw, circuits, mm2, ohm):
    """At 20 kV and 0.95, a MW takes 30.4 A; 80 % of the ratings are 255, 334, 381, 420 and 478 A."""
    site = COARSE | {"pocc": Point(5000, 2000)}
    best = plan(
        site, electrolyser={"power_mw": mw, "capacity_factor": 0.6}, distribution={"modes": ["pipeline"]}
    ).best
    km, costs = best.lengths_m["cable"] / 1000, best.costs_eur_per_year
    assert (best.cable_circuits, best.cable_section_mm2) == (circuits, mm2)
    assert costs["cable"] == pytest.approx(
        km * (82_000 + 114 * mm2 * circuits) * (annuity(40) + 0.01), rel=1e-4
    )
    assert costs["switchgear"] == pytest.approx(150_000 * circuits * (annuity(40) + 0.01))
    lost_mw = 3 * circuits * (30.39 * mw / circuits) ** 2 * ohm * km / 1e6
    assert costs["cable_losses"] == pytest.approx(lost_mw * best.capacity_factor * 8760 * 55, rel=0.01)


def test_a_pipelines_store_has_its_compressor(tmp_path):
    wind = {
        "rated_power_mw": 20,
        "power": write_series(tmp_path / "p.csv", 20.0 * (np.arange(8760) % 24 < 12)),
    }
    tables = {
        "wind": wind,
        "electrolyser": {"power_mw": 2},
        "distribution": {"modes": ["pipeline"], "storage": "hourly"},
    }
    best = plan(COARSE, **tables).best
    kw, mwh = (
        1.391 * best.peak_kg_per_day / 24,
        1.391 * best.produced_kg_per_year / 2 / 1000,
    )  # half goes through it
    expected = 20_040 * 3 * kw**0.6098 * (annuity(15) + 0.04) + 55 * mwh
    assert best.costs_eur_per_year["storage_compressor"] == pytest.approx(expected, rel=2e-3)
    assert "storage_compressor" not in run(COARSE, **tables).best.costs_eur_per_year


def test_lohc_buys_its_heat_at_the_customers_price():
    tables = {"distribution": {"modes": ["lohc_diesel"]}, "parameters": {"customer_heat_eur_per_mwh": 100}}
    best = plan(COARSE, wind={"electricity_cost_eur_per_mwh": 0}, **tables).best
    eur_per_kg = best.costs_eur_per_year["energy_at_customer"] / best.produced_kg_per_year
    assert eur_per_kg == pytest.approx(11.7 * 0.1 + 0.37 * 0.16)


def test_a_power_curve_past_the_betz_limit_is_named():
    def notices(turbine):
        wind = {**WIND, "specific_power_w_per_m2": None, "turbine_type": turbine}
        return " ".join(run(COARSE, wind=wind, electrolyser={"power_mw": 2}).notices)

    assert "Betz" in notices("V164/8000")
    assert "Betz" not in notices("V112/3000")


def test_the_older_catalogue_says_that_it_is_superseded():
    assert "superseded" in run(COARSE, preset="catalogue2025").notices[0]
    assert "superseded" not in " ".join(plan(COARSE).notices + run(COARSE).notices)
