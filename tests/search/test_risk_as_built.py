"""The risk of the design as built, against closed forms and whole runs."""

import numpy as np
import pytest
from scipy import stats
from shapely import Point

import siting
from siting.analysis.money import appraisal_of
from siting.analysis.risk.study import (
    as_built_figures,
    as_built_samples,
    built_design,
    monte_carlo_of,
    random_samples,
    risk_spreads,
)
from siting.finance.from_option import project_of
from siting.search.spreads import draw
from tests.finance.projects import FINANCED
from tests.sites import WIND, layer, lonlat, make_case, run, windy_year, write_series

COARSE = {"cell_size_m": 100}
PIPE = {"distribution": {"modes": ["pipeline"]}}
ANNUITY = (1 - 1.07**-20) / 0.07
RFNBO = {"country": "DE", "connection": "grid", "farm_start": "2005-03-01", "plant_start": "2027-01-01"}


def fixed(**values):
    inputs = {name: {"low": one, "high": one, "distribution": "uniform"} for name, one in values.items()}
    return {"samples": 10, "inputs": inputs}


def as_built(result):
    return as_built_figures(result._solution)


def everything(**tables):
    """Two customers, heat, a pinned plant, finance and a screening."""
    customers = [
        {"name": "Depot", "at": layer(Point(5000, -100)), "demand_kg_per_day": 300, "modes": ["gh2_diesel"]},
        {"name": "Grid", "at": layer(Point(2000, 900)), "price_eur_per_kg": 8, "modes": ["pipeline"]},
    ]
    lon, lat = lonlat(450, 250)
    return make_case(
        COARSE | {"demand": None, "position": {"lon": lon, "lat": lat}},
        preset="planning2025",
        wind=WIND,
        electrolyser={"power_mw": 4},
        customers=customers,
        heat={"at": layer(Point(600, 300)), "price_eur_per_mwh": 35},
        finance=FINANCED | {"hydrogen_price_eur_per_kg": 12},
        rfnbo=RFNBO | {"non_qualifying_price_eur_per_kg": 5},
        **tables,
    )


def test_a_uniform_price_gives_the_closed_form_of_npv_cover_and_loss():
    inputs = {"hydrogen_price_eur_per_kg": {"low": 3, "high": 7, "distribution": "uniform"}}
    finance = {"hydrogen_price_eur_per_kg": 6.5, "debt_share": 0.5}
    result = run(COARSE, finance=finance, risk={"samples": 20_000, "inputs": inputs}, **PIPE)
    found, best, money = as_built(result), result.best, result.summary()["finance"]
    service_eur = 0.5 * best.capex_eur * 0.05 / (1 - 1.05**-20)
    for key, price in (("p10", 3.4), ("p50", 5), ("p90", 6.6)):
        margin = found["npv_eur"][key] / ANNUITY / best.delivered_kg_per_year
        assert margin == pytest.approx(price - best.lcoh_eur_per_kg, abs=0.04)
        cover = money["min_dscr"] + (price - 6.5) * best.delivered_kg_per_year / service_eur
        assert found["min_dscr"][key] == pytest.approx(cover, abs=0.1)
    assert found["loss_share"] == pytest.approx((best.lcoh_eur_per_kg - 3) / 4, abs=0.01)
    assert found["npv_eur"]["headline_percentile"] == pytest.approx(87.5, abs=1)
    assert found["lcoh_eur_per_kg"]["headline_percentile"] == 50
    (warning,) = (text for text in result.warnings if "own samples" in text)
    assert "NPV" in warning
    assert "LCoH" not in warning


def test_what_nobody_buys_is_not_made():
    """With the paper's constant efficiency, that is a plant which runs less, if nothing is sized by its output."""
    tables = {"finance": {"hydrogen_price_eur_per_kg": 6}, **PIPE}
    tables["parameters"] = {"water_treatment_capex_eur_per_m3_year": 0}
    found = as_built(run(COARSE, risk=fixed(volume_factor=0.6), **tables))
    less = run(COARSE, electrolyser={"power_mw": 2, "capacity_factor": 0.6 * 0.7708}, **tables)
    assert found["lcoh_eur_per_kg"]["p50"] == pytest.approx(less.best.lcoh_eur_per_kg)
    assert found["npv_eur"]["p50"] == pytest.approx(less.summary()["finance"]["npv_eur"])


@pytest.mark.parametrize(
    ("name", "value", "key"),
    [
        ("outage_share", 0.2, "parameters.outage_share"),
        ("electrolyser_stack_hours", 50_000, "parameters.electrolyser_stack_hours"),
        ("gh2_trailer_capex_eur", 9e5, "parameters.gh2_trailer_capex_eur"),
        ("hydrogen_price_eur_per_kg", 10, "finance.hydrogen_price_eur_per_kg"),
        ("customer_2_price_eur_per_kg", 4, "customers[2].price_eur_per_kg"),
    ],
)
def test_a_sample_equals_a_whole_run_that_builds_the_same(name, value, key):
    result = siting.run(everything(risk=fixed(**{name: value})))
    found, whole = (
        as_built_samples(result._solution),
        result.with_changes({key: value, "risk": None})._solution,
    )
    assert appraisal_of(whole).npv_eur != pytest.approx(appraisal_of(result._solution).npv_eur, rel=1e-3)
    assert found.lcoh_eur_per_kg == pytest.approx(whole.best.lcoh_eur_per_kg, rel=1e-3)
    assert found.npv_eur == pytest.approx(appraisal_of(whole).npv_eur, abs=1e-3 * whole.best.capex_eur)
    assert found.min_dscr == pytest.approx(appraisal_of(whole).min_dscr, abs=0.005)


@pytest.mark.parametrize("mode", ["pipeline", "gh2_hydrogen", "lohc_diesel"])
def test_with_the_planned_values_a_sample_is_the_headline(mode, tmp_path):
    result = run(
        COARSE,
        preset="catalogue2025",
        wind={"rated_power_mw": 20, "power": write_series(tmp_path / "wind.csv", windy_year().clip(0, 20))},
        electrolyser={"power_mw": 8, "technology": "pem"},
        battery={"capacity_mwh": 2},
        oxygen={"price_eur_per_t": 150},
        distribution={"modes": [mode], "pipeline": "hydraulic", "storage": "hourly"},
        parameters={"fleet": "dedicated", "hydrogen_tractor_fuel": "deducted"},
        finance=FINANCED | {"hydrogen_price_eur_per_kg": 9},
        risk=fixed(volume_factor=1),
    )
    found, money = as_built_samples(result._solution), appraisal_of(result._solution)
    assert found.lcoh_eur_per_kg == pytest.approx(result.best.lcoh_eur_per_kg)
    assert found.npv_eur == pytest.approx(money.npv_eur)
    assert found.min_dscr == pytest.approx(money.min_dscr)


def test_nothing_is_bought_or_left_out_with_hindsight():
    wide = {
        "wacc": (0.01, 0.4),
        "electrolyser_efficiency": (0.4, 0.7),
        "wind_yield_factor": (0.4, 1.2),
        "heat_main_loss_w_per_m": (0, 100),
        "customer_1_volume_factor": (0.05, 1),
        "volume_factor": (0.05, 1),
    }
    inputs = {
        name: {"low": low, "high": high, "distribution": "uniform"} for name, (low, high) in wide.items()
    }
    solution = siting.run(everything(risk={"samples": 100, "inputs": inputs}))._solution
    assert solution.best.heat_mwh_per_year
    project = project_of(
        built_design(solution).over(random_samples(solution)), solution.lengths, solution.case.finance
    )
    assert sum(cost.capex_eur for _, cost in project.costs) == pytest.approx(solution.best.capex_eur)


def test_one_customers_shortfall_leaves_the_others_delivery():
    solution = siting.run(everything(risk=fixed(customer_1_volume_factor=0.5)))._solution
    option = built_design(solution).over(random_samples(solution))
    found = {
        leg.mode.customer_name: leg.totals.delivered_kg_per_year
        for leg in option.ledger(solution.lengths).legs
    }
    planned = {one["customer"]: one["delivered_kg_per_year"] for one in solution.best.deliveries}
    assert found["Depot"] == pytest.approx(planned["Depot"] / 2)
    assert found["Grid"] == pytest.approx(planned["Grid"])
    share = sum(found.values()) / sum(planned.values())
    assert option.production.heat_mwh_per_year == pytest.approx(
        share * solution.option.production.heat_mwh_per_year, rel=0.01
    )


def test_hindsight_is_never_dearer_and_here_cheaper():
    inputs = {"pipeline_capex_eur_per_m": {"low": 20, "high": 2000, "distribution": "uniform"}}
    solution = run(COARSE | {"demand": Point(1500, -100)}, risk={"samples": 200, "inputs": inputs})._solution
    extra = as_built_samples(solution).lcoh_eur_per_kg - monte_carlo_of(solution).outcomes.lcoh_eur_per_kg
    assert extra.min() > -1e-9
    assert extra.max() > 0.01


def pairs(*rows):
    return [{"between": [first, second], "coefficient": value} for first, second, value in rows]


def test_correlations_are_met_and_leave_each_inputs_values():
    wanted = [("wacc", "volume_factor", -0.7), ("wacc", "driver_eur_per_h", 0.4)]
    solution = run(COARSE, **PIPE)._solution
    free, tied = (
        draw(
            make_case(risk={"samples": 20_000, "correlations": given}),
            risk_spreads(solution),
            solution.values,
        )
        for given in (None, pairs(*wanted))
    )
    for first, second, value in [*wanted, ("volume_factor", "driver_eur_per_h", 0)]:
        assert stats.spearmanr(tied[first], tied[second]).statistic == pytest.approx(
            value, abs=0.025
        )  # 3.5 standard errors
    assert all(np.array_equal(np.sort(tied[name]), np.sort(free[name])) for name in free)


def test_a_saved_case_keeps_its_prices_volumes_and_correlations(tmp_path):
    risk = {"samples": 30, "correlations": pairs(("hydrogen_price_factor", "wacc", 1))}
    result = run(COARSE, finance={"hydrogen_price_eur_per_kg": 6}, risk=risk, **PIPE)
    again = siting.run(result.save(tmp_path, only=["case.toml"]) / "case.toml")
    assert as_built(again) == as_built(result)
    assert as_built(result)["held_fixed"] == []


A, B, C = "wacc", "volume_factor", "driver_eur_per_h"


@pytest.mark.parametrize(
    ("risk", "message"),
    [
        ({"correlations": pairs((A, B, 0.9), (B, C, 0.9), (A, C, -0.5))}, "cannot all hold at once"),
        ({"correlations": pairs((A, B, 0.9), (B, A, 0.1))}, "repeats"),
        ({"correlations": pairs((A, A, 0.9))}, "two different"),
        ({"correlations": pairs((A, B, 60))}, "coefficient"),
        ({"correlations": pairs((A, "wac", 0.5))}, "not sampled"),
        (fixed(volume_factor=80), "fractions"),
        (fixed(hydrogen_price_eur_per_kg=5), "does not give"),
        (fixed(customer_3_volume_factor=0.5), "not a parameter"),
        (fixed(availability=0.9), "outage_share"),
    ],
)
def test_what_cannot_be_meant_is_refused(risk, message):
    with pytest.raises(siting.InputError, match=message):
        run(COARSE, risk=risk)


def test_hydrogen_that_does_not_qualify_earns_its_own_price_and_no_premium():
    """The old farm counts for eleven years, until 2038 (article 11)."""
    tables = {
        "finance": {"hydrogen_price_eur_per_kg": 8, "premium_eur_per_kg": 1},
        "sizing": {"objective": "npv"},
        "risk": fixed(hydrogen_price_factor=0.5),
        **PIPE,
    }
    result = run(COARSE, rfnbo=RFNBO | {"non_qualifying_price_eur_per_kg": 3}, **tables)
    best, year = result.best, np.arange(1, 21)

    def npv_eur(factor):
        margin = np.where(year <= 11, 8 * factor + 1, 3 * factor) - best.lcoh_eur_per_kg
        return best.delivered_kg_per_year * margin @ 1.07**-year

    assert result.summary()["finance"]["npv_eur"] == pytest.approx(npv_eur(1))
    assert as_built(result)["npv_eur"]["p50"] == pytest.approx(npv_eur(0.5))
    assert "as if all hydrogen qualified" in " ".join(result.warnings)
    assert "no grid fees" in " ".join(result.warnings)
    new = run(COARSE, rfnbo=RFNBO | {"connection": "direct", "farm_start": "2026-01-01"}, **tables)
    assert not [text for text in new.warnings if "qualified" in text or "fees" in text]
