"""Finance as a user meets it: in a case, the summary and the report."""

import numpy as np
import pandas as pd
import pytest

import siting
from siting.analysis.money import appraisal_of
from siting.outputs import finance_text
from siting.search.objective import objective_of
from tests.finance.projects import FINANCED
from tests.sites import WIND, lonlat, make_case, run, windy_year, write_series

COARSE = {"cell_size_m": 50}


def money_of(result):
    return result.summary()["finance"]


def test_the_terms_move_the_break_even_price_but_not_the_lcoh_and_the_text_says_so():
    plain, financed = run(COARSE), run(COARSE, finance=FINANCED)
    assert financed.best == plain.best
    assert abs(money_of(financed)["break_even_eur_per_kg"] - plain.best.lcoh_eur_per_kg) > 0.02
    why = dict(finance_text.facts(financed.summary()))["Break-even"]
    assert f"the LCoH of {plain.best.lcoh_eur_per_kg:.2f} €/kg with construction time +" in why


def test_an_npv_that_rests_on_the_residual_value_is_warned_of():
    finance = {"years": 10, "hydrogen_price_eur_per_kg": run(COARSE).best.lcoh_eur_per_kg + 0.1}
    assert "only by the residual value" in " ".join(run(COARSE, finance=finance).summary()["warnings"])
    without = run(COARSE, finance=finance | {"residual_value": False}).summary()
    assert without["finance"]["npv_eur"] < 0
    assert "residual" not in " ".join(without["warnings"])


@pytest.mark.parametrize(
    "terms", [{"years": 8, "residual_value": False, "tax_rate": 0.3}, {"grant_share": 0.6}]
)
def test_sizing_by_npv_beats_every_fixed_size_on_the_npv_that_is_reported(terms):
    def sized(power_mw, terms):
        tables = {"wind": WIND, "distribution": {"modes": ["pipeline", "gh2_diesel"]}}
        finance, sizing = terms | {"hydrogen_price_eur_per_kg": 6}, {"objective": "npv", "module_mw": 2}
        return run(COARSE, electrolyser={"power_mw": power_mw}, sizing=sizing, finance=finance, **tables)

    best = sized("auto", terms)
    each = [appraisal_of(sized(mw, terms)._solution).npv_eur for mw in range(2, 21, 2)]
    assert appraisal_of(best._solution).npv_eur == pytest.approx(max(each))
    assert best.best.electrolyser_mw != sized("auto", {}).best.electrolyser_mw


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    folder = tmp_path_factory.mktemp("market")
    power_mw = 20 * np.clip(windy_year() / 12, 0, 1) ** 3
    price = 130 - 7 * power_mw + 20 * np.sin(np.arange(8760) / 4)
    wind = {"rated_power_mw": 20, "power": write_series(folder / "wind.csv", power_mw)}
    prices = write_series(folder / "prices.csv", price, "price [EUR/MWh]")

    def solved(strategy="hydrogen_first", **finance):
        return run(
            COARSE,
            wind=wind,
            electrolyser={"power_mw": 4, "technology": "pem"},
            distribution={"modes": ["pipeline"]},
            operation={"prices": prices, "strategy": strategy},
            parameters={"outage_share": 0},
            finance=finance,
        )

    return solved


def test_the_farms_gain_is_its_sales_with_the_plant_less_those_without(market, tmp_path):
    result = market(hydrogen_price_eur_per_kg=6.2)
    hours, best, money = pd.read_csv(result.save(tmp_path) / "hourly.csv"), result.best, money_of(result)
    forgone = ((hours.wind_mw - hours.export_mw) * hours.price_eur_per_mwh.clip(lower=0)).sum()
    assert money["wind_market_value_eur_per_kg"] * best.delivered_kg_per_year == pytest.approx(
        forgone, rel=2e-3
    )
    plant = sum(
        eur for name, eur in best.costs_eur_per_year.items() if not name.endswith(("electricity", "_energy"))
    )
    yearly = 6.2 * best.delivered_kg_per_year - plant - forgone
    assert money["farm_gain_eur"] == pytest.approx(yearly * (1 - 1.07**-20) / 0.07, abs=0.02 * forgone)
    assert money["farm_gain_eur"] < 0 < money["npv_eur"]
    assert "better off without the plant" in " ".join(result.summary()["warnings"])


def test_a_price_led_plant_already_pays_what_the_wind_would_have_earned(market):
    money = money_of(market("price_led", hydrogen_price_eur_per_kg=9))
    assert money["farm_gain_eur"] == pytest.approx(money["npv_eur"])


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"tax_rate": 30}, "write 5 % as 0.05"),
        ({"debt_share": 0.6, "debt_years": 25}, "Set debt_years to 20 or less"),
        ({"debt_share": 0.6, "debt_years": 2, "construction_months": 18}, "Set debt_years above 2"),
        ({"debt_years": 12}, "Give debt_share"),
        ({"premium_years": 10}, "Give premium_eur_per_kg"),
        ({"currency": "DKK"}, "currency_per_eur together"),
        ({"currency": "<b>", "currency_per_eur": 2}, "three letters"),
    ],
)
def test_terms_that_cannot_be_are_refused(keys, says):
    with pytest.raises(siting.SitingError, match=says):
        make_case(finance=keys)


@pytest.mark.parametrize("mode", ["pipeline", "gh2_diesel"])
def test_with_several_customers_sizing_sees_in_every_cell_the_npv_that_would_be_reported(mode):
    customers = [
        {"name": name, "at": dict(zip(("lon", "lat"), lonlat(x, -100), strict=True)), "modes": [mode]} | more
        for name, x, more in (
            ("Depot", 3000, {"demand_kg_per_day": 300, "price_eur_per_kg": 12}),
            ("Works", 5000, {"price_eur_per_kg": 8}),
        )
    ]
    tables = {"wind": WIND, "electrolyser": {"power_mw": 4}, "sizing": {"objective": "npv"}}
    site = COARSE | {"demand": None}
    solution = run(site, preset="planning2025", customers=customers, finance=FINANCED, **tables)._solution
    money = appraisal_of(solution)
    assert [(sale.name, sale.eur_per_kg) for sale in money.project.sales] == [("Depot", 12), ("Works", 8)]
    lcoh = money.break_even_eur_per_kg - sum(money.break_even_steps_eur_per_kg.values())
    assert lcoh == pytest.approx(solution.best.lcoh_eur_per_kg)
    scores, _ = objective_of(
        solution.case, solution.option, solution.survey.lengths_at(np.arange(len(solution.survey.cells)))
    )
    assert -scores[solution.optimum.candidate] == pytest.approx(money.npv_eur, rel=1e-5)
