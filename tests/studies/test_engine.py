"""The engine against closed forms, another library, and its own balances."""

import math

import numpy as np
import pytest
from fluids import friction_factor, isothermal_gas
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

from siting.studies.engine.equipment import island_eur
from siting.studies.engine.pipes import Pipe, linepack_kg, pressed_pipe, unpressed_pipe
from siting.studies.engine.wind import weibull_speeds_m_s
from siting.studies.preset import load_study_preset
from tests.sites import write_series
from tests.windows.marks import needs_cabs

VALUES = {name: parameter.value for name, parameter in load_study_preset("singlitico2021").items()}
HUB = {"placement": "hub", "hub": "island"}
HVDC = {"placement": "none", "cable": "hvdc"}
HALF_THE_YEAR = {"hours_by_speed": [4380, 4380], "turbine_mw_by_speed": [0, 15]}
CRF = 0.05 / (1 - 1.05**-30)


def best(result):
    return result.summary()["best"]


def test_electricity_only_by_hand(run):
    row = best(
        run(HVDC, wind=HALF_THE_YEAR, parameters={"layout": "per_turbine", "collection_km_per_turbine": 2})
    )
    farm, cables = 12e6 * 1436.667, 1600 * (94_940 + 86_200 * math.exp(0.0205 * 75))
    sent_mw = 12_000 * 0.9945
    hvdc = sent_mw * (117_900 + 101_000 + 380 * 600) + 6 * (45.4e6 + 61.6e6 + 380 * 1.345e6)
    capex = farm + 1.2e9 + cables + 1600 * 330_000 + hvdc
    yearly = capex * CRF + 0.019 * farm + 0.002 * (cables + hvdc)
    assert row["capex_eur"] == approx(capex)
    assert row["lcoe_eur_per_mwh"] == approx(yearly / (4380 * sent_mw * (1 - 0.02 - 380 * 0.000035)))


def test_bought_power_is_priced_year_by_year(run):
    row = best(
        run(HVDC, preset="patel", source="bought", parameters={"build_year": 2030, "scenario": "medium"})
    )
    years = np.arange(1, 41)
    prices, discount = np.maximum(40 - 0.75 * years, 25), 1.03**-years
    present_usd = 452e6 + (prices * 8760e3 / 0.982) @ discount
    assert row["lcoe_usd_per_mwh"] == approx(present_usd / (8760e3 * discount.sum()))


def test_interconnector_balances_energy(run):
    link = {"placement": "hub", "generator": "gas_turbine"}
    row = best(run(link, preset="patel", source="bought", parameters={"build_year": 2050}))
    assert row["electricity_mwh_per_year"] == approx(8760e3)
    assert row["source_mwh_per_year"] == approx(8760e3 / 0.705 / 0.6)
    assert "compressor" not in row["costs_eur_per_year"]  # the electrolyser reaches 100 bar by itself


def test_a_value_may_change_by_year(run):
    path = {"onshore_electricity_eur_per_mwh": {"2030": 80, "2040": 20}, "build_year": 2045}
    row = best(run(HVDC, source="bought", parameters=path))
    assert row["costs_eur_per_year"]["electricity"] == approx(20 * row["source_mwh_per_year"])


def test_the_two_orders_split_a_half_load_as_equation_1(run):
    wind = {"hours_by_speed": [0, 4380, 4380], "turbine_mw_by_speed": [0, 7.5, 15]}
    chain = HUB | {"cable": "hvdc", "strategy": ["hydrogen_first", "electricity_first"]}
    ideal = {"array_loss_share": 0, "electrolyser_share": 0.25, "conditioning_power": "free"}
    table = run(chain, wind=wind, parameters=ideal).table().set_index("strategy")
    kept = 1 - 0.02 - 380 * 0.000035
    assert list(table["capacity_factor"][["hydrogen_first", "electricity_first"]]) == approx([1, 0.5])
    assert table["electricity_mwh_per_year"]["hydrogen_first"] == approx(4380 * (3000 + 9000) * kept)
    assert table["electricity_mwh_per_year"]["electricity_first"] == approx(4380 * (6000 + 9000) * kept)


def test_the_standby_fuel_cell_burns_hydrogen_in_calms(run):
    plain, kept_hot = (
        best(
            run(
                HUB | {"standby": on},
                preset="eriksson2023",
                wind=HALF_THE_YEAR,
                parameters={"turbine_mw": 15},
            )
        )
        for on in (False, True)
    )
    standby_mw = 1100 / 15 * 0.5 + 0.05 * kept_hot["electrolyser_mw"]
    kg_per_h = 1000 * standby_mw / 0.65 / 33.33
    assert plain["delivered_kg_per_year"] - kept_hot["delivered_kg_per_year"] == approx(4380 * kg_per_h)
    assert kept_hot["component_capex_eur"]["standby_tank"] == approx(48 * kg_per_h * 766.49)
    assert plain["costs_eur_per_year"]["standby_power"] == approx(4380 * 0.05 * plain["electrolyser_mw"] * 55)


@given(
    placement=st.sampled_from(["turbine", "hub", "far_end"]),
    technology=st.sampled_from(["pem", "alkaline", "solid_oxide"]),
    strategy=st.sampled_from(["dedicated", "hydrogen_first", "electricity_first"]),
    storage=st.sampled_from(["none", "cavern", "tank"]),
    share=st.floats(0.2, 0.9),
    km=st.floats(10, 1500),
)
def test_selling_at_the_levelised_costs_breaks_even(run, placement, technology, strategy, storage, share, km):
    chain = {"placement": placement, "technology": technology, "strategy": strategy, "storage": storage}
    chain |= {"hub": "island"} | (
        {"cable": "hvdc"} if placement == "far_end" or strategy != "dedicated" else {}
    )
    values = {"electrolyser_share": share, "distance_km": km}
    row = best(run(chain, parameters=values))
    assert (
        row["delivered_kg_per_year"] * 0.03333 + row["electricity_mwh_per_year"] < row["source_mwh_per_year"]
    )
    assert row["capacity_factor"] <= 1
    values["hydrogen_price_eur_per_kg"] = row["lcoh_eur_per_kg"]
    values["electricity_price_eur_per_mwh"] = row["lcoe_eur_per_mwh"] or 0
    sold = best(run(chain, parameters=values))
    assert abs(sold["npv_eur"]) < 1e-6 * sold["capex_eur"]
    assert sold["irr"] == approx(0.05)


def test_costs_are_equal_at_a_break_even_point(run):
    chains = HUB | {"hub": "platform"}, {"placement": "far_end", "cable": "hvac"}
    sweep = {"parameter": "distance_km", "low": 5, "high": 600, "points": 4}
    (point,) = run(*chains, preset="walavalkar2021", sweeps=[sweep]).summary()["sweeps"][0]["break_evens"]
    there = run(*chains, preset="walavalkar2021", parameters={"distance_km": point["value"]})
    assert list(there.table()["lcoh_eur_per_kg"]) == approx([point["cost"]] * 2, rel=1e-4)


def test_a_measured_series_replaces_the_stand_in(run, tmp_path):
    hours = np.datetime64("2023-01-01T00:00") + np.arange(8760).astype("timedelta64[h]")
    lines = (f"{hour}Z,{100 * (number % 4 == 0)}" for number, hour in enumerate(hours))
    (tmp_path / "farm.csv").write_text("time,Power (MW)\n" + "\n".join(lines))
    result = run(HUB, wind={"power": {"path": str(tmp_path / "farm.csv"), "rated_power_mw": 100}})
    assert best(result)["source_mwh_per_year"] == approx(12_000 * 2190)
    assert not any("stand-in" in text for text in result.summary()["notices"])
    assert "../farm.csv" in (result.save(tmp_path / "out") / "study.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("shape", [1.5, 2, 3])
def test_the_stand_in_wind_has_the_stated_mean(shape):
    assert weibull_speeds_m_s(10, shape).mean() == approx(10, rel=1e-3)


@needs_cabs
def test_a_collection_pipe_agrees_with_fluids():
    pipe = unpressed_pipe(1850, 10.4, 150, 20, VALUES)
    friction = friction_factor(4 * 1850 / 3600 / (math.pi * 0.15 * 8.64e-6), 0.05 / 150)
    density = 20e5 / (1.012 * 4124.5 * 285.15)
    kg_per_s = isothermal_gas(density, friction, P1=20e5, P2=1e5 * pipe.outlet_bar, L=10_400, D=0.15)
    assert 3600 * kg_per_s == approx(1850, rel=0.005)
    assert unpressed_pipe(1850, 10.4, 150, 1, VALUES) is None


@given(kg_per_h=st.floats(100, 3e6), km=st.floats(1, 3000))
def test_a_sized_pipe_keeps_its_limits_and_is_not_wider_than_they_need(kg_per_h, km):
    pipe = pressed_pipe(kg_per_h, km, 0, 70, VALUES)
    density = 70e5 / (1.04 * 4124.5 * 285.15)
    speed_m_s = kg_per_h / pipe.count / 3600 / density / (math.pi * (pipe.diameter_mm / 2000) ** 2)
    used = max(speed_m_s / (61 / math.sqrt(density)), pipe.inlet_bar / 200)
    assert used == approx(1, abs=0.01)
    assert pipe.diameter_mm <= 1200


def test_linepack_is_a_little_less_than_an_ideal_gas_would_give():
    ideal_kg = math.pi * 0.6**2 * 1e5 * 25e5 / (4124.5 * 285.15)
    assert 0.88 * ideal_kg < linepack_kg(Pipe(1, 100, 1200, 100, 100), VALUES) < 0.94 * ideal_kg


def test_the_island_is_a_frustum():
    top, foot = 100, 100 + 33 / 0.75
    sand_m3 = math.pi * 33 / 3 * (top**2 + top * foot + foot**2)
    assert island_eur(math.pi * top**2, VALUES | {"island_shore_eur_per_m2": 0}) == approx(3.26 * sand_m3)


def test_power_is_not_bought_while_the_plant_is_out_of_service(run):
    def electricity_eur_per_kg(availability):
        row = best(
            run(
                {"placement": "hub"},
                source="bought",
                parameters={"electrolyser_availability": availability, "pem_degradation_per_1000h": 0},
            )
        )
        return row["costs_eur_per_year"]["electricity"] / row["delivered_kg_per_year"]

    assert electricity_eur_per_kg(0.5) == approx(electricity_eur_per_kg(1))


def test_measured_power_takes_no_further_loss(run, tmp_path):
    wind = {"power": {"path": str(write_series(tmp_path / "farm.csv", [3000] * 8760))}}
    lcoe = [
        best(run(HVDC, wind=wind, parameters={"wind_loss_share": share}))["lcoe_eur_per_mwh"]
        for share in (0, 0.15)
    ]
    assert lcoe[0] == lcoe[1]


def test_array_cables_carry_the_whole_farm_however_the_export_cable_is_sized(run):
    far_end = {"placement": "far_end", "cable": "hvdc"}
    whole, cut = (
        best(run(far_end, parameters={"cable_sized_for": size}))["costs_eur_per_year"]
        for size in ("farm", "electrolyser")
    )
    assert cut["array_cables"] == whole["array_cables"]
    assert cut["hvdc_export"] < whole["hvdc_export"]


def test_curtailing_much_and_repeating_a_slip_get_notices(run):
    notices = " ".join(run(HUB, parameters={"pipeline_friction": "none"}).notices)
    assert "curtails over 20%" in notices
    assert "repeats a paper's slip" in notices
