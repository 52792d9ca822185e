"""Under planning2026 the optimum is the cheapest design that passes the checks. Brute force is planning2025."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point

import siting
from siting.search.saved_cell import inspect_cell
from tests.sites import EXAMPLE, ORIGIN, WIND, checks, layer, local, plan, run

SITE = {"cell_size_m": 20}
PIPE = {"distribution": {"modes": ["pipeline"]}}
STEERED = ("homes", "ice_throw", "plot_size", "cable_voltage", "pipe_flow")


def steered(site=None, **tables):
    return run(SITE | (site or {}), preset="planning2026", **tables)


def failing(result):
    return {code for code, (passed, _) in checks(result).items() if passed is False and code in STEERED}


def costs(result):
    return {tuple(one["checks"]): one["eur_per_kg"] for one in result.summary()["check_costs"]}


def turbine(x, y):
    return layer(Point(x, y), hub_m=[100], rotor_m=[100])


@settings(max_examples=8)
@given(
    st.tuples(st.integers(700, 1100), st.integers(-50, 300)),
    st.tuples(st.integers(500, 1100), st.integers(0, 700)),
)
def test_the_optimum_is_the_cheapest_cell_that_keeps_clear(house, mast):
    site = {"turbines": turbine(*mast), "footprint_m2": 2500}
    tables = {"exclusions": [{"source": layer(Point(house).buffer(5)), "homes": True}], **PIPE}
    tables["routing"] = {"method": "straight"}  # so that every cell's figures are exact
    result = steered(site, **tables)
    plot = local(result._solution.plot(result._solution.optimum))
    assert plot.distance(Point(house)) >= 185 - 0.1
    assert plot.distance(Point(mast)) >= 300 - 0.1
    cells = plan(SITE | site, **tables).candidates()
    room_m = np.minimum(
        cells.distance(Point(ORIGIN + house)) - 185, cells.distance(Point(ORIGIN + mast)) - 300
    )
    # A square of 50 m needs 25 m of room at least, and with 35.4 m it fits however it is turned.
    at_best, at_worst = (cells.lcoh_eur_per_kg[room_m >= least_m].min() for least_m in (24.9, 35.4))
    assert at_best - 1e-5 <= result.best.lcoh_eur_per_kg <= at_worst + 1e-5
    assert not failing(result)


def test_the_stated_cost_is_what_waiving_saves():
    result = steered({"turbines": turbine(950, 100)}, **PIPE)
    waived = result.with_changes({"parameters.obey_ice_throw": "no"})
    saved = result.best.lcoh_eur_per_kg - waived.best.lcoh_eur_per_kg
    assert costs(result) == {("ice_throw",): pytest.approx(saved)}
    assert any(
        text.startswith(f"Keeping clear of ice throw costs {saved:.2f} €/kg.") for text in result.notices
    )
    assert (failing(waived), costs(waived)) == ({"ice_throw"}, {})
    assert waived.best == plan(SITE | {"turbines": turbine(950, 100)}, **PIPE).best


def test_two_rules_that_bar_the_same_land_are_priced_together():
    houses = [{"source": layer(Point(950, 100).buffer(120)), "homes": True}]
    result = steered({"turbines": turbine(950, 100)}, exclusions=houses, **PIPE)
    free = plan(SITE | {"turbines": turbine(950, 100)}, exclusions=houses, **PIPE)
    assert costs(result)["homes", "ice_throw"] == pytest.approx(
        result.best.lcoh_eur_per_kg - free.best.lcoh_eur_per_kg
    )


def test_the_size_stays_within_the_plot():
    tables = {"wind": WIND | {"rated_power_mw": 80}, "electrolyser": {"power_mw": "auto"}, **PIPE}
    result = steered({"cell_size_m": 100}, **tables)
    assert result.best.electrolyser_mw == pytest.approx(
        (2550 - 1200) / 241, rel=2e-3
    )  # The need is rounded to 100 m².
    assert not failing(result)
    assert costs(result)["plot_size",] > 0
    assert failing(plan({"cell_size_m": 100}, **tables)) == {"plot_size"}


def test_the_plant_moves_as_far_as_the_voltage_allows():
    site = {
        "area": shapely.box(0, 0, 9000, 200),
        "pocc": Point(0, 100),
        "demand": Point(9000, 100),
        "roads": None,
    }
    site |= {"water": Point(9000, 100), "footprint_m2": 4000, "cell_size_m": 50}
    result = steered(site, electrolyser={"power_mw": 8, "capacity_factor": 0.7}, **PIPE)
    ohm_per_km = 0.206 + 0.115 * np.tan(np.arccos(0.95))
    longest_m = 0.03 * 20**2 / (8.02 * ohm_per_km) * 1000
    assert longest_m - 100 < result.best.lengths_m["cable"] <= longest_m * 1.002
    assert not failing(result)
    assert costs(result)["cable_voltage",] > 0
    blank_share = result.candidates().lcoh_eur_per_kg.isna().mean()
    assert any(f"blank on {blank_share:.0%} of the allowed land" in text for text in result.notices)


def test_a_pipe_that_cannot_carry_the_flow_gives_way_to_trucks(tmp_path):
    site = {"demand": Point(9000, -100), "footprint_m2": 20_000, "cell_size_m": 100}
    tables = {
        "electrolyser": {"power_mw": 45, "capacity_factor": 0.7},
        "parameters": {"pipeline_reference_mw": 999, "pipeline_radius_mm": 25},
    }
    assert failing(plan(site, **tables)) == {"pipe_flow"}
    result = steered(site, **tables)
    assert (result.modes["pipeline"], failing(result)) == (None, set())
    assert any(
        "Not feasible: pipeline. It fails the check of its pipe flow" in text for text in result.notices
    )
    read_back = inspect_cell(
        result.save(tmp_path, only=["case", "lengths.tif"]), result.best.lon, result.best.lat
    )
    assert read_back["best"]["mode"] == result.best.mode


def test_if_nothing_passes_the_best_that_fails_still_keeps_the_other_rules():
    masts = layer(*(Point(x, 300) for x in range(0, 1001, 200)), hub_m=[150] * 6, rotor_m=[150] * 6)
    houses = [{"source": layer(Point(950, 100).buffer(10)), "homes": True}]
    result = steered(
        {"turbines": masts}, exclusions=houses, electrolyser={"power_mw": 9, "capacity_factor": 0.7}, **PIPE
    )
    assert failing(result) == {"ice_throw", "plot_size"}
    assert any(text.startswith("No design passes all checks") for text in result.notices)


def test_rules_that_each_leave_land_but_not_together_keep_the_graver():
    houses = [{"source": layer(shapely.box(0, 0, 500, 600).boundary), "homes": True}]
    masts = layer(*(Point(850, y) for y in (0, 300, 600)), hub_m=[100] * 3, rotor_m=[100] * 3)
    assert failing(steered({"turbines": masts}, exclusions=houses, **PIPE)) == {"ice_throw"}


def test_a_pinned_plant_stays_where_it_fails():
    result = steered({"turbines": turbine(950, 100), "position": Point(890, 110)}, **PIPE)
    assert (result.best.x, result.best.y) == pytest.approx(ORIGIN + np.array([890, 110]))
    assert failing(result) == {"ice_throw"}


def test_our_example_fails_no_check():
    summary = siting.run(siting.load_case(EXAMPLE, {"risk": None})).summary()
    assert summary["warnings"] == []
