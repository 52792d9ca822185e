from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.costs.annuity import Cost
from siting.finance.accounts import accounts_of, returns_of
from siting.finance.appraisal import appraise
from siting.finance.project import ByYear, Sale
from tests.finance.projects import FINANCED, project

MACHINE = [("machine", Cost(1000, 100, 4))]


def test_tax_with_a_loss_carried_forward_worked_by_hand():
    """Earnings of 400 less depreciation of 500 lose 100 in each of two years, which spare 200 in the third."""
    accounts = accounts_of(project(5, MACHINE, 100, years=4, tax_rate=0.25, depreciation_years=2))
    assert accounts.tax_eur == pytest.approx([0, 0, 0, -50, -100])


def test_support_overheads_and_half_a_year_of_construction_worked_by_hand():
    terms = {
        "contingency_share": 0.2,
        "grant_share": 0.25,
        "land_rent_eur_per_year": 8,
        "insurance_share": 0.01,
    }
    terms |= {"premium_eur_per_kg": 1, "premium_years": 1, "inflation": 0.1, "residual_value": False}
    accounts = accounts_of(project(5, MACHINE, 100, years=2, construction_months=6, **terms))
    earned = 500 - 100 - 8 - 12
    assert accounts.net_eur == pytest.approx(
        [-900, earned / 2 * 1.1 + 50, earned * 1.21 + 50, earned / 2 * 1.331]
    )


def test_a_loan_its_cover_and_the_debt_that_a_target_allows_against_the_annuity_formula():
    loan = {"debt_share": 0.5, "debt_rate": 0.1, "debt_years": 3, "target_dscr": 2}
    money = appraise(project(5, MACHINE, 100, years=4, construction_months=12, **loan))
    instalment = 500 * 0.1 / (1 - 1.1**-2)
    assert money.accounts.equity_eur == pytest.approx(
        [-500, -50, 400 - instalment, 400 - instalment, 400, 400]
    )
    assert money.min_dscr == pytest.approx(400 / instalment)
    assert money.debt_capacity_eur == pytest.approx(200 / 1.1 + 200 / 1.21)


def test_a_loan_of_the_size_allowed_just_meets_the_target_after_tax():
    terms = FINANCED | {"target_dscr": 1.8}
    money = appraise(project(**terms))
    share = money.debt_capacity_eur / (money.investment_eur - money.grant_eur)
    assert appraise(project(**terms | {"debt_share": share})).min_dscr == pytest.approx(1.8)


def test_without_tax_a_loan_at_the_projects_own_rate_leaves_the_owners_that_rate():
    terms = {"inflation": 0.03, "construction_months": 24}
    rate = appraise(project(**terms)).irr_nominal
    assert appraise(project(**terms, debt_share=0.7, debt_rate=rate)).equity_irr_nominal == pytest.approx(
        rate
    )


def test_inflation_alone_changes_no_real_figure():
    still, rising = appraise(project(years=13)), appraise(project(years=13, inflation=0.05))
    for name in ("npv_eur", "irr", "payback_years", "break_even_eur_per_kg", "residual_value_eur"):
        assert rising.figures[name] == pytest.approx(still.figures[name])


def test_the_residual_value_is_what_switching_it_off_takes_from_the_npv():
    counted, off = (
        appraise(project(5, MACHINE, 100, 0.1, years=2, residual_value=on)) for on in (True, False)
    )
    annuity = 1000 * 0.1 / (1 - 1.1**-4)
    assert counted.residual_value_eur == pytest.approx(annuity * (1.1**-3 + 1.1**-4))
    assert (off.npv_eur, off.residual_value_eur) == pytest.approx((-1000 + 400 / 1.1 + 400 / 1.21, 0))


def test_several_sales_with_a_price_by_year_and_a_by_product():
    sales = [Sale(60, 5), Sale(40, ByYear([9, 2]), earns_premium=False)]
    costs = [*MACHINE, ("machine", Cost(opex_eur_per_year=-30))]
    both = replace(project(None, costs, years=4, premium_eur_per_kg=1), sales=sales)
    assert accounts_of(both).net_eur == pytest.approx([-1000, 650, 370, 370, 370])
    unpriced = returns_of(replace(both, sales=[sales[0], replace(sales[1], eur_per_kg=None)]))
    assert unpriced.npv_eur is None
    assert unpriced.break_even_eur_per_kg == pytest.approx((1000 * 0.07 / (1 - 1.07**-4) + 70 - 60) / 100)


@given(
    st.integers(1, 40),
    st.integers(0, 40),
    st.floats(0, 0.9),
    st.floats(0, 0.2),
    st.floats(0, 3),
    st.booleans(),
)
def test_the_npv_is_zero_at_the_break_even_price_and_the_steps_lead_there_from_the_lcoh(
    years, months, tax, wacc, premium, residual
):
    terms = FINANCED | {"years": years, "construction_months": months, "tax_rate": tax, "debt_share": 0}
    plant = project(None, wacc=wacc, **terms | {"premium_eur_per_kg": premium, "residual_value": residual})
    money = appraise(plant)
    assert accounts_of(plant.at_price(money.break_even_eur_per_kg)).npv_eur == pytest.approx(0, abs=0.1)
    lcoh = sum(cost.eur_per_year(wacc) for _, cost in plant.costs) / 4.5e5
    assert lcoh + sum(money.break_even_steps_eur_per_kg.values()) == pytest.approx(
        money.break_even_eur_per_kg
    )


def test_arrays_give_what_each_sample_gives_alone():
    def plant(u):
        stacks = Cost(lifetime_years=12 + 15 * u[1], replacements=((np.ceil(3 + 8 * u[2]), 1e6 * u[3]),))
        costs = [
            ("a", Cost(5e6 * (1 + u[0]), 1e6 * u[4], 12 + 15 * u[1])),
            ("a", stacks),
            ("b", Cost(1e6, -1e4, 8)),
        ]
        return project(ByYear([3 + 4 * u[5], 5]), costs, 3e5 * (1 + u[6]), 0.12 * u[7], **FINANCED)

    draws = np.random.default_rng(0).random((8, 3, 4))
    together = returns_of(plant(draws))
    for at in np.ndindex(3, 4):
        alone = appraise(plant(draws[:, *at]))
        for name, values in vars(together).items():
            assert values[at] == pytest.approx(alone.figures[name])
