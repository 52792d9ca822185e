"""Whole cases on a day that repeats: 12 h at 10 MW, then 12 h at 1 MW."""

import numpy as np
import pandas as pd
import pytest

import siting
from tests.sites import run, write_series

IDEAL = {"converter_efficiency": 1, "pipeline_bar": 30, "electrolyser_efficiency": 0.6666}  # 20 kg/MWh


def daily(first, second):
    return np.tile([first] * 12 + [second] * 12, 365)


@pytest.fixture
def plant(tmp_path):
    def solved(technology=None, parameters=None, distribution=None, **tables):
        return run(
            {"cell_size_m": 200},
            wind={"rated_power_mw": 10, "power": write_series(tmp_path / "wind.csv", daily(10, 1))},
            electrolyser={"power_mw": 4, "technology": technology},
            distribution={"modes": ["pipeline"]} | (distribution or {}),
            parameters=IDEAL | (parameters or {}),
            **tables,
        )

    return solved


def test_electricity_first_uses_only_what_exceeds_the_export_limit(plant):
    best = plant(operation={"strategy": "electricity_first", "export_limit_mw": 7}).best
    assert best.produced_kg_per_year == pytest.approx(3 * 4380 * 20)
    assert best.costs_eur_per_year["electricity"] == pytest.approx(3 * 4380 * 55)


@pytest.mark.parametrize(("price", "eur_per_day"), [(30, 3 * 12 * 30), (-20, 0)])
def test_price_led_wind_costs_what_it_would_have_earned(plant, tmp_path, price, eur_per_day):
    """Of the 4 MW taken by day, 1 would have been curtailed. The night is too dear."""
    prices = write_series(tmp_path / "prices.csv", daily(price, 200), "price [EUR/MWh]")
    best = plant(
        operation={
            "strategy": "price_led",
            "prices": prices,
            "max_price_eur_per_mwh": 80,
            "export_limit_mw": 9,
        }
    ).best
    assert best.capacity_factor == pytest.approx(0.5)
    assert best.costs_eur_per_year["electricity"] == pytest.approx(365 * eur_per_day)


def test_pv_battery_and_import_each_with_their_cost(plant, tmp_path):
    """At night: 1 MW of PV, 1 of wind, half from the battery (6 MWh) and 1 from the grid."""
    pv = {
        "rated_power_mw": 2,
        "power": {"path": write_series(tmp_path / "pv.csv", daily(0, 0.5), "pv"), "unit": "pu"},
    }
    hybrid = {"pv": pv, "battery": {"capacity_mwh": 6, "power_mw": 0.5}, "operation": {"import_limit_mw": 1}}
    result = plant(parameters={"battery_efficiency": 1, "wacc": 0}, **hybrid)
    best, costs = result.best, result.best.costs_eur_per_year
    assert (best.capacity_factor, best.same_hour_share) == pytest.approx((7.5 / 8, 6 / 7.5))
    assert costs["electricity"] == pytest.approx(5.5 * 4380 * 55)
    assert costs["grid_import"] == pytest.approx(4380 * 120 + 20_000)
    assert costs["pv"] == pytest.approx(2000 * 650 * (1 / 30 + 0.02))
    assert costs["battery"] == pytest.approx((6000 * 250 + 500 * 200) * (1 / 15 + 0.01))

    hours = pd.read_csv(result.save(tmp_path / "out") / "hourly.csv")
    uses = hours[
        ["electrolyser_mw", "conditioning_mw", "standby_mw", "charge_mw", "export_mw", "curtailed_mw"]
    ]
    assert hours[["wind_mw", "pv_mw", "import_mw", "discharge_mw"]].sum(axis=1).tolist() == pytest.approx(
        uses.sum(axis=1).tolist()
    )
    assert hours.hydrogen_kg.sum() == pytest.approx(best.produced_kg_per_year)


def test_stacks_ageing_and_scale_worked_by_hand(plant):
    """Running all 8,760 h, stacks of 85,000 h run out in years 10, 20 and 30."""
    best = plant("pem", {"pem_parasitic_share": 0, "pem_part_load_gain": 0}).best
    capex_eur, annuity = 4000 * 600 * 0.4**-0.21, 0.07 / (1 - 1.07**-30)
    assert best.costs_eur_per_year["electrolyser"] == pytest.approx(capex_eur * (annuity + 0.03))
    assert best.costs_eur_per_year["stack_replacement"] == pytest.approx(
        0.275 * capex_eur * annuity * (1.07**-10 + 1.07**-20 + 1.07**-30)
    )
    health = ((1 - 1e-6) ** (np.arange(30 * 8760) % 85_000)).reshape(30, -1).mean(1)
    assert best.produced_kg_per_year == pytest.approx(
        2.5 * 8760 * 620 / 33.33 * annuity * health @ 1.07 ** -np.arange(1, 31), rel=1e-5
    )
    assert best.footprint_m2 == 4 * 48


def test_hourly_storage_for_a_steady_and_a_given_demand(plant):
    """80 kg/h by day and 20 by night."""
    hourly = {"storage": "hourly", "reliability": 1}
    best = plant(distribution=hourly).best
    assert best.storage_kg == pytest.approx(30 * 12, rel=2e-4)
    assert best.costs_eur_per_year["storage"] == pytest.approx(
        360 * 500 * (0.07 / (1 - 1.07**-20) + 0.02), rel=2e-4
    )
    small = plant(distribution=hourly | {"demand_kg_per_day": 30 * 24})
    assert small.best.storage_kg == pytest.approx(10 * 12, rel=2e-4)
    assert any("takes only 60%" in text for text in small.warnings)
    with pytest.raises(siting.InfeasibleError, match="too little for the demand"):
        plant(distribution=hourly | {"demand_kg_per_day": 60 * 24})


def test_a_demand_series_that_follows_production_needs_no_store(plant, tmp_path):
    demand = write_series(tmp_path / "demand.csv", daily(80, 20), "demand [kg/h]")
    assert plant(distribution={"storage": "hourly", "demand": demand}).best.storage_kg == 0


def test_samsoe_on_measured_power_and_real_prices(shared, tmp_path):
    series = shared / "series"
    changes = {
        "wind": {
            "rated_power_mw": 8,
            "power": {
                "path": series / "scada_T1_2018.csv",
                "column": "ActivePower",
                "unit": "kW",
                "rated_power_mw": 3.6,
            },
        },
        "electrolyser.technology": "pem",
        "operation.strategy": "price_led",
        "operation.prices": {
            "path": series / "smard_prices_2024_hourly.csv",
            "column": "Deutschland",
            "timezone": "Europe/Berlin",
        },
    }
    result = siting.run(siting.load_case(shared / "sites/samsoe/case.toml", changes))
    hours, best = pd.read_csv(result.save(tmp_path) / "hourly.csv"), result.best
    assert hours.wind_mw.mean() == pytest.approx(1.3077 * 8 / 3.6, rel=0.002)
    assert not hours.hydrogen_kg[hours.price_eur_per_mwh > best.max_price_eur_per_mwh].any()
    taken_mw = hours.electrolyser_mw + hours.conditioning_mw + hours.standby_mw - hours.import_mw
    paid_eur = best.costs_eur_per_year["electricity"] + best.costs_eur_per_year["compressor_energy"]
    assert paid_eur == pytest.approx(
        (taken_mw * hours.price_eur_per_mwh.clip(lower=0)).mean() * 8760, rel=0.002
    )
