import numpy as np
import pytest
from scipy import stats
from shapely import Point, box

import siting
from siting.analysis.risk.study import monte_carlo_of, risk_spreads
from siting.analysis.site import cell_trees
from siting.search.options import OptionFactory
from siting.search.solve import solve
from siting.search.spreads import draw
from tests.sites import WIND, layer, line, make_case, run, windy_year, write_series

WIDE = {
    "wacc": {"low": 0.02, "high": 0.15},
    "water_pipe_capex_eur_per_m": {"low": 10, "high": 500, "distribution": "uniform"},
    "cable_laying_eur_per_km": {"low": 10_000, "high": 600_000, "distribution": "uniform"},
    "pipeline_capex_eur_per_m": {"low": 150, "high": 500, "distribution": "normal"},
    "electrolyser_efficiency": {"low": 0.6, "high": 0.72},
}


def brute_force(solution):
    """Every sample by every mode at every cell, each sample with a production of its own."""
    samples, lengths = (
        draw(solution.case, risk_spreads(solution), solution.values),
        solution.survey.lengths_at(np.arange(len(solution.survey.cells))),
    )
    prices = []
    for row in zip(*samples.values(), strict=True):
        factory = OptionFactory(
            solution.factory.supply, {**solution.values, **dict(zip(samples, row, strict=True))}
        )
        prices.append(
            [
                factory.option(o.scheme, o.production.plant).lcoh_eur_per_kg(lengths)
                for o in solution.ranked_options
            ]
        )
    return np.array(prices)


@pytest.mark.parametrize(
    ("seed", "routed", "stepped"), [(0, False, False), (1, True, False), (2, True, True)]
)
def test_dropping_cells_leaves_every_samples_optimum_unchanged(seed, routed, stepped):
    wood = [
        {"source": layer(box(300, 100, 500, 500)), "factor": 4},
        {"source": layer(line((700, -900), (650, 2000))), "crossing_eur": 9000},
    ]
    case = make_case(
        {"cell_size_m": 20, "demand": Point(-3500, 2500)},
        terrain=wood * routed,
        parameters={"fleet": "dedicated", "hydrogen_tractor_fuel": "deducted", "truck_hours_per_year": 460}
        if stepped
        else {},
        risk={"samples": 40, "seed": seed, "inputs": WIDE},
    )
    solution = solve(case)
    risk, prices = monte_carlo_of(solution), brute_force(solution)
    assert (cell_trees(solution)[solution.option.routes].leaves >= 0).sum() < len(solution.survey.cells)
    assert risk.outcomes.lcoh_eur_per_kg == pytest.approx(prices.min((1, 2)), rel=1e-9)
    assert (risk.outcomes.winner == prices.min(2).argmin(1)).all()
    regret = prices.mean(0).min(0) - prices.min((1, 2)).mean()
    assert risk.regret_eur_per_kg == pytest.approx(regret, abs=1e-5 + 2 * risk.regret_error_eur_per_kg)
    assert stepped or risk.regret_error_eur_per_kg < 1e-6


def test_interpolated_production_is_near_a_dispatch_for_each_sample(tmp_path):
    wind = {"rated_power_mw": 20, "specific_power_w_per_m2": 300}
    wind["wind_speed"] = write_series(tmp_path / "wind.csv", windy_year(), "speed [m/s]")
    tables = {
        "electrolyser": {"power_mw": 3, "technology": "alkaline"},
        "distribution": {"modes": ["pipeline", "gh2_diesel"]},
    }
    solution = solve(make_case({"cell_size_m": 200}, wind=wind, risk={"samples": 60}, **tables))
    assert monte_carlo_of(solution).outcomes.lcoh_eur_per_kg == pytest.approx(
        brute_force(solution).min((1, 2)), rel=2e-3
    )


def test_percentiles_and_tornado_follow_a_closed_form():
    """With one mode the LCoH is linear in the cost of electricity."""
    inputs = {"electricity_cost_eur_per_mwh": {"low": 40, "high": 90}}
    summary = run(distribution={"modes": ["pipeline"]}, risk={"samples": 20_000, "inputs": inputs}).summary()
    mwh_per_kg = (33.33 / 0.7 / 0.986 + 0.1204) / 0.995 / 1000

    def lcoh(eur_per_mwh):
        return summary["best"]["lcoh_eur_per_kg"] + mwh_per_kg * (eur_per_mwh - 55)

    (swing,) = summary["tornado"]
    assert [swing["lcoh_at_low_eur_per_kg"], swing["lcoh_at_high_eur_per_kg"]] == pytest.approx(
        [lcoh(40), lcoh(90)]
    )
    found = [summary["risk"][f"p{p}_eur_per_kg"] for p in (10, 50, 90)]
    assert found == pytest.approx(lcoh(stats.triang.ppf([0.1, 0.5, 0.9], 0.3, 40, 50)), rel=3e-3)
    assert summary["risk"]["wins_share"] == {"pipeline": 1}


def test_the_tornado_equals_whole_runs():
    case = make_case({"cell_size_m": 50}, wind=WIND, electrolyser={"power_mw": 2})
    swings = siting.run(case).summary()["tornado"]
    assert "wind_yield_factor" in [swing["parameter"] for swing in swings]
    for swing in swings:
        changed = case.with_changes({f"parameters.{swing['parameter']}": swing["high"]})
        assert swing["lcoh_at_high_eur_per_kg"] == pytest.approx(siting.run(changed).best.lcoh_eur_per_kg)


def test_the_seed_fixes_the_result():
    first, again, other = (
        run(risk={"samples": 50, "seed": seed}).summary()["risk"]["p50_eur_per_kg"] for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("risk", "message"),
    [
        ({"samples": 10**9}, "risk.samples"),
        ({"inputs": {"cable_detour": {"low": 1, "high": 2}}}, "shapes the routes"),
        ({"inputs": {"wacc": {"low": 5, "high": 9}}}, "0.07 for 7 %"),
        ({"inputs": {"driver_eur_per_h": {"low": 0.8, "high": 1.2}}}, "own unit"),
        ({"inputs": {"cut_in_m_s": {"low": 2, "high": 4}}}, "wind_yield_factor"),
    ],
)
def test_inputs_that_cannot_be_meant_are_refused(risk, message):
    with pytest.raises(siting.InputError, match=message):
        run(risk=risk)


def test_an_input_that_moves_nothing_and_a_missed_delivery_get_notices():
    inputs = {
        "pem_capex_eur_per_kw": {"low": 500, "high": 2500},
        "wind_yield_factor": {"low": 0.8, "high": 1},
    }
    tables = {"sizing": {"min_delivery_kg_per_year": 282_000}, "risk": {"samples": 200, "inputs": inputs}}
    notices = " ".join(run(**tables).notices)
    assert "not in the result. Remove or correct: pem_capex_eur_per_kw." in notices
    assert "of the samples deliver less" in notices


def test_a_saved_case_with_the_presets_spreads_gets_no_new_notice(tmp_path):
    result = run({"cell_size_m": 100}, risk={"samples": 20})
    assert siting.run(result.save(tmp_path) / "case.toml").notices == result.notices


@pytest.mark.parametrize("demand", [Point(-3500, 2500), Point(60_000, -100)])
def test_samples_under_the_planning_preset_against_brute_force(demand):
    """With the preset's own spreads. Each cell chooses its trailers anew, and production is interpolated."""
    site = {"cell_size_m": 50, "demand": demand}
    solution = solve(
        make_case(
            site, preset="planning2025", wind=WIND, electrolyser={"power_mw": 1.5}, risk={"samples": 30}
        )
    )
    risk, prices = monte_carlo_of(solution), brute_force(solution)
    assert risk.outcomes.lcoh_eur_per_kg == pytest.approx(prices.min((1, 2)), rel=3e-3)
    assert (risk.outcomes.winner == prices.min(2).argmin(1)).mean() > 0.9
