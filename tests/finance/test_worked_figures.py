"""Figures of the appraisal, worked out by hand on a machine that costs 1,000 € and earns 400 € a year."""

from dataclasses import replace

import numpy as np
import pytest

from siting.costs.annuity import Cost
from siting.finance.accounts import accounts_of, returns_of
from siting.finance.appraisal import WindValue, appraise
from siting.finance.cash_flow import cash_flow, irr, years_to_repay
from siting.finance.project import ByYear, Sale
from tests.finance.projects import project

LOAN = {"debt_share": 0.5, "debt_rate": 0.1, "debt_years": 2}
INSTALMENT = 500 * 0.1 / (1 - 1.1**-2)
INTEREST = np.array([50, 0.1 * (550 - INSTALMENT)])


def machine(replacements=(), price=5, **terms):
    return project(
        price, [("machine", Cost(1000, 100, 4, replacements=replacements))], 100, 0.1, years=4, **terms
    )


def test_interest_lowers_the_tax_in_the_dscr_and_for_the_owners_but_not_in_the_npv():
    plant = machine(tax_rate=0.25, depreciation_years=4, **LOAN)
    money = appraise(plant)
    cash = 400 - 0.25 * (400 - 250 - INTEREST)
    assert (money.min_dscr, money.mean_dscr) == pytest.approx(
        (cash[1] / INSTALMENT, cash.mean() / INSTALMENT)
    )
    assert returns_of(plant).min_dscr == pytest.approx(cash[1] / INSTALMENT)
    assert money.accounts.equity_eur == pytest.approx([-500, *(cash - INSTALMENT), 362.5, 362.5])
    assert money.npv_eur == pytest.approx(-1000 + 362.5 * (1 - 1.1**-4) / 0.1)


def test_a_replacement_lowers_only_the_cover_after_replacements():
    money = appraise(machine(((2, 150),), **LOAN))
    assert (money.min_dscr, money.min_dscr_after_replacements) == pytest.approx(
        (400 / INSTALMENT, 250 / INSTALMENT)
    )


def test_half_a_year_of_operation_has_to_cover_half_of_that_years_interest():
    accounts = accounts_of(machine(construction_months=6, **LOAN))
    assert accounts.dscr(500.0)[:4] == pytest.approx([np.inf, 200 / 25, 400 / 550, np.inf])


def test_a_replacement_is_written_off_from_its_year_and_the_rest_in_the_last():
    accounts = accounts_of(machine(((1, 60), (4, 10)), depreciation_years=2, grant_share=0.2))
    assert accounts.depreciation_eur == pytest.approx([0, -430, -430, 0, -10])
    late = accounts_of(machine(depreciation_years=10, construction_months=6))
    assert late.depreciation_eur == pytest.approx([0, -50, -100, -100, -100, -650])


def test_quarterly_instalments_against_a_table_of_the_loan():
    terms = LOAN | {"debt_years": 3, "debt_grace_years": 1, "debt_payments_per_year": 4}
    interest, repayment = accounts_of(machine(**terms)).loan_eur(500.0)
    instalment = 500 * 0.025 / (1 - 1.025**-8)
    owed = 500
    quarters = [0] * 4 + [12.5] * 4
    for _ in range(8):
        quarters.append(0.025 * owed)
        owed += 0.025 * owed - instalment
    assert -interest == pytest.approx([*np.reshape(quarters, (4, 4)).sum(axis=1), 0])
    assert -(interest + repayment) == pytest.approx([0, 50, 4 * instalment, 4 * instalment, 0])


def test_the_reported_amounts_are_real():
    """Four of the machine's eight years are left at the end."""
    terms = {"years": 4, "inflation": 0.05, "grant_share": 0.25, "contingency_share": 0.2, "debt_share": 0.5}
    money = appraise(project(ByYear([8, 5]), [("machine", Cost(1000, 100, 8))], 100, 0.1, **terms))
    factor = (1 - 1.1**-4) / 0.1
    expected = {
        "investment_eur": 1200,
        "grant_eur": 300,
        "debt_eur": 450,
        "residual_value_at_end_eur": 1000 * (1 - 1.1**-4) / (1 - 1.1**-8),
        "hydrogen_price_eur_per_kg": 5 + 3 / 1.1 / factor,
        "payback_years": 1.5,
        "irr_nominal": (1 + money.irr) * 1.05 - 1,
    }
    assert {name: money.figures[name] for name in expected} == pytest.approx(expected)
    owners = money.accounts.equity_eur / 1.05 ** np.arange(5)
    assert owners @ (1 + money.equity_irr) ** -np.arange(5.0) == pytest.approx(0, abs=1e-6)


def test_the_farm_gains_the_npv_less_the_sales_that_it_forgoes():
    money = appraise(machine(), WindValue(cost_eur_per_year=60, market_eur_per_year=90))
    factor = (1 - 1.1**-4) / 0.1
    assert (money.wind_cost_eur_per_kg, money.wind_market_value_eur_per_kg) == pytest.approx((0.6, 0.9))
    assert money.farm_gain_eur == pytest.approx(370 * factor - 1000)
    assert money.farm_break_even_eur_per_kg == pytest.approx((1000 / factor + 130) / 100)


def test_a_factor_on_the_prices_moves_each_years_and_leaves_an_unpriced_sale():
    plant = replace(machine(), sales=[Sale(100, ByYear([8, 5])), Sale(10)])
    assert accounts_of(plant.with_prices_times(1.5)).revenue_eur == pytest.approx([0, 1200, 750, 750, 750])


def test_a_purchase_within_a_year_is_carried_to_its_end():
    """After three months of construction, a life of 1.5 years ends at 1.75, and the second has a year left at the end."""
    flow = cash_flow([Cost(1000, 0, 1.5)], 0, 0.1, years=2, delay_years=0.25)
    assert flow.replacement_eur == pytest.approx([0, 0, -1000 * 1.1**0.25, 0])
    left_eur = 1000 * (1 - 1.1**-1) / (1 - 1.1**-1.5)
    assert flow.residual_eur == pytest.approx([0, 0, 0, left_eur * 1.1**0.75])


@pytest.mark.parametrize(
    ("net_eur", "years"),
    [([-100, 150, -100, 200], 2.25), ([-100, 60, 39.5], None), ([0.5, 10], 0), ([-1, 1.25, 0.25], 0.8)],
)
def test_payback_is_the_last_time_that_the_balance_turns(net_eur, years):
    assert years_to_repay(np.array(net_eur, float)) == pytest.approx(years)


@pytest.mark.parametrize(
    ("net_eur", "rate"),
    [([-100, 230, -132], 0.2), ([-100, 15], -0.85), ([-100, 5], None), ([-100, 200, -150], None)],
)
def test_the_irr_is_the_highest_real_root(net_eur, rate):
    assert irr(np.array(net_eur, float)) == pytest.approx(rate)


def test_a_part_that_is_due_after_the_last_year_is_taken_off_the_residual_value():
    flow = cash_flow([Cost(0, 0, 4, replacements=((3, 121),))], 0, 0.1, years=2)
    annuity = 121 * 1.1**-3 * 0.1 / (1 - 1.1**-4)
    assert flow.net_eur == pytest.approx([0, 0, annuity * (1 / 1.1 + 1 / 1.21) - 110])
