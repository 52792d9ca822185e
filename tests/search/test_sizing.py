import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from shapely import Point

import siting
from siting.analysis.sweeps import cheapest_modes
from siting.case.preset import preset_values
from siting.costs.lcoh import Option
from siting.energy.production import Plant, constant_efficiency
from siting.search.solve import solve
from tests import reference
from tests.costs.bare import even_lengths, mode_of
from tests.sites import WIND, make_case, run, windy_year, write_series

SMALL, AUTO = {"cell_size_m": 200}, {"power_mw": "auto"}
SPEEDS = stats.weibull_min.ppf((np.arange(20_000) + 0.5) / 20_000, 2, scale=7)
SHARES = np.minimum(0.5 * 1.225 * 0.44 * SPEEDS**3 / 300, 1) * (SPEEDS >= 3) * (SPEEDS <= 25)


def sweep(farm_mw, demand, mode, dedicated=False):
    """Size, LCoH and output by the scalar model, over 1,500 sizes and all 15 cells."""
    cells = [Point(p) for p in itertools.product(range(100, 1000, 200), range(100, 600, 200))]
    lengths = [
        (p.distance(Point(905, 505)), p.distance(Point(105, 305)), p.y + 100, p.distance(demand))
        for p in cells
    ]
    for mw in np.geomspace(farm_mw / 100, farm_mw, 1500).tolist():
        cf = float(np.minimum(farm_mw * SHARES / mw, 1).mean())
        yield (
            mw,
            min(reference.lcoh(mode, mw, cf, *one, dedicated) for one in lengths),
            mw * cf * 8760 * 700 / 33.33,
        )


@settings(max_examples=5)
@given(st.floats(20, 600), st.floats(3, 300), st.sampled_from(["pipeline", "gh2_diesel", "lohc_hydrogen"]))
def test_auto_size_is_within_a_thousandth_of_a_dense_sweep_with_whole_trucks(farm_mw, km, mode):
    demand = Point(0, 1000 * km)
    tables = {"distribution": {"modes": [mode]}, "parameters": {"fleet": "dedicated"}}
    best = run(
        SMALL | {"demand": demand}, wind=WIND | {"rated_power_mw": farm_mw}, electrolyser=AUTO, **tables
    ).best
    assert best.lcoh_eur_per_kg == pytest.approx(
        min(lcoh for _, lcoh, _ in sweep(farm_mw, demand, mode, True)), rel=1e-3
    )


def test_modules_minimum_delivery_and_npv():
    def sized(**sizing):
        tables = {"distribution": {"modes": ["pipeline"]}, "finance": {"hydrogen_price_eur_per_kg": 6}}
        return run(SMALL, wind=WIND, electrolyser=AUTO, sizing=sizing, **tables)

    mw, lcoh, kg = np.transpose(list(sweep(20, Point(5000, -100), "pipeline")))
    modules = np.arange(2.5, 21, 2.5)
    assert sized(module_mw=2.5).best.electrolyser_mw == modules[np.interp(modules, mw, lcoh).argmin()]
    enough = sized(min_delivery_kg_per_year=800_000).best
    assert enough.delivered_kg_per_year >= 800_000
    assert enough.lcoh_eur_per_kg == pytest.approx(np.interp(800_000, 0.995 * kg, lcoh), rel=1e-3)
    npv = np.max((6 - lcoh) * 0.995 * kg) * (1 - 1.07**-20) / 0.07
    assert sized(objective="npv").summary()["finance"]["npv_eur"] == pytest.approx(npv, rel=1e-3)
    with pytest.raises(siting.InfeasibleError, match="min_delivery"):
        sized(min_delivery_kg_per_year=5e6)


@pytest.fixture
def hourly_case(tmp_path):
    wind = {"rated_power_mw": 20, "specific_power_w_per_m2": 300}
    wind["wind_speed"] = write_series(tmp_path / "wind.csv", windy_year(), "speed [m/s]")
    return make_case(SMALL, wind=wind, electrolyser={"power_mw": 2}, distribution={"modes": ["gh2_diesel"]})


def lowest_by_sweep(case, plants):
    """Every plant at every cell, with none of the search's short cuts."""
    solution = solve(case)
    scheme, lengths = (
        solution.options[0].scheme,
        solution.survey.lengths_at(np.arange(len(solution.survey.cells))),
    )
    return min(solution.factory.option(scheme, plant).lcoh_eur_per_kg(lengths).min() for plant in plants)


def test_auto_over_technologies_whose_stacks_make_the_curve_jump(hourly_case):
    case = hourly_case.with_changes({"electrolyser": {"power_mw": "auto", "technology": "auto"}})
    sizes = itertools.product(np.geomspace(0.5, 20, 500).tolist(), ["pem", "alkaline", "solid_oxide"])
    swept = lowest_by_sweep(
        case, (Plant(electrolyser_mw=mw, technology=technology) for mw, technology in sizes)
    )
    assert siting.run(case).best.lcoh_eur_per_kg == pytest.approx(swept, rel=1e-3)


def test_auto_over_size_pv_and_battery(hourly_case, tmp_path):
    sun = np.maximum(np.sin(np.arange(8760) * np.pi / 12), 0) * 0.6
    pv = {
        "rated_power_mw": "auto",
        "power": {"path": write_series(tmp_path / "pv.csv", sun, "pv"), "unit": "pu"},
    }
    cheap = {"battery_capex_eur_per_kwh": 40, "battery_capex_eur_per_kw": 20}
    case = hourly_case.with_changes(
        {"electrolyser": AUTO, "pv": pv, "battery": {"capacity_mwh": "auto"}, "parameters": cheap}
    )
    grid = itertools.product(
        np.geomspace(1, 8, 14).tolist(), np.linspace(0, 12, 13).tolist(), np.linspace(0, 40, 11).tolist()
    )
    swept = lowest_by_sweep(case, (Plant(electrolyser_mw=a, pv_mw=b, battery_mwh=c) for a, b, c in grid))
    best = siting.run(case).best
    assert min(best.pv_mw, best.battery_mwh) > 0
    assert 0.995 * swept <= best.lcoh_eur_per_kg <= 1.001 * swept


def test_the_papers_best_electrolyser_is_about_a_tenth_of_the_farm():
    best = run(SMALL, wind=WIND | {"rated_power_mw": 58.5}, electrolyser=AUTO).best
    assert 0.05 < best.electrolyser_mw / 58.5 < 0.15


def winners(distance_km, mw, **overrides):
    values = preset_values("reichartz2023", overrides)
    options = [
        Option((mode_of(mode, values),), constant_efficiency(1.0, 0.7, values), values)
        for mode in reference.MODES
    ]
    found = cheapest_modes(
        options,
        even_lengths(1700, 0, 0, 0, 0, 50),
        np.array(distance_km),
        np.array(mw) * 0.7 * 24 * 700 / 33.33,
    )
    return np.array(found.modes)[found.winner]


def test_the_papers_findings_on_modes():
    """The paper gives no distances. Past about 330 km we find LOHC even for 1 MW."""
    (small_near, small_far), (large_near, large_far) = winners([10, 250], [1, 50])
    assert (large_near, small_far[:3], large_far[:4]) == ("pipeline", "gh2", "lohc")
    distances, sizes = np.geomspace(1, 500, 80), np.geomspace(1, 50, 30)
    assert not any(mode.startswith("lh2") for mode in winners(distances, sizes).ravel())
    first_km = [
        distances[winners(distances, [1], diesel_price_eur_per_l=eur)[0] == "gh2_hydrogen"][0]
        for eur in (1.5, 2.5)
    ]
    assert small_near == "gh2_diesel"
    assert first_km[1] < first_km[0]


def test_the_mode_map_agrees_with_the_scalar_model():
    distances, sizes = [2, 20, 200], [1, 7, 50]
    expected = [
        [
            min(reference.MODES, key=lambda m: reference.lcoh(m, mw, 0.7, 1000, 0, 0, 1000 * km))
            for km in distances
        ]
        for mw in sizes
    ]
    assert winners(distances, sizes).tolist() == expected


def test_bounds_on_the_size():
    free, wide = (
        run(SMALL, wind=WIND, electrolyser=AUTO, sizing=sizing).best for sizing in ({}, {"max_mw": 500})
    )
    assert wide.lcoh_eur_per_kg == pytest.approx(free.lcoh_eur_per_kg, rel=1e-3)
    with pytest.raises(siting.InputError, match="leave no size"):
        run(wind=WIND, electrolyser=AUTO, sizing={"min_mw": 3, "max_mw": 4.5, "module_mw": 2.5})


def test_sized_for_npv_all_modes_share_the_recommended_plant():
    result = run(
        SMALL,
        wind=WIND,
        electrolyser=AUTO,
        sizing={"objective": "npv"},
        finance={"hydrogen_price_eur_per_kg": 8},
    )
    assert {design.electrolyser_mw for design in result.modes.values()} == {result.best.electrolyser_mw}


@settings(max_examples=6)
@given(
    st.floats(5, 200),
    st.floats(3, 200),
    st.sampled_from(["pipeline", "gh2_diesel", "lohc_hydrogen"]),
    st.sampled_from([None, 4999]),
)
def test_auto_size_with_whole_trailers_stacks_and_cables_against_every_size_and_cell(
    farm_mw, km, mode, cap_kg
):
    tables = {
        "distribution": {"modes": [mode]},
        "sizing": {"max_stored_kg": cap_kg},
        "routing": {"method": "straight"},
    }
    wind, site = WIND | {"rated_power_mw": farm_mw}, SMALL | {"demand": Point(0, 1000 * km)}
    solution = solve(make_case(site, preset="planning2025", wind=wind, electrolyser=AUTO, **tables))
    lengths, option = solution.survey.lengths_at(np.arange(len(solution.survey.cells))), solution.options[0]
    sizes = np.geomspace(farm_mw / 100, farm_mw, 700).tolist()
    options = (solution.factory.option(option.scheme, Plant(electrolyser_mw=mw)) for mw in sizes)
    lowest = min(one.lcoh_eur_per_kg(lengths).min() for one in options)
    assert lowest * 0.99 < solution.best.lcoh_eur_per_kg < lowest * 1.001
