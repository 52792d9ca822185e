"""NREL's ProFAST, run as a black box on the same plant."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from siting.finance.accounts import accounts_of
from siting.finance.appraisal import appraise
from tests.finance.projects import COSTS, project

INFLATION, NOMINAL_RATE = 0.02, 1.07 * 1.02 - 1
TAXED = {"tax_rate": 0.3, "inflation": INFLATION}
ITS_LOAN = {"debt_share": 0.6, "debt_years": 12, "debt_grace_years": 0, "debt_payments_per_year": 12}


def peer(months, debt_share, new_stack):
    """Its prices are those of year 1, and its replacements are nominal shares by year."""
    model = pytest.importorskip("ProFAST").ProFAST()
    unused = ["demand rampup", "credit card fees", "sales tax", "property tax and insurance", "admin expense"]
    unused += ["capital gains tax rate", "cash onhand", "non depr assets", "end of proj sale non depr assets"]
    settings = dict.fromkeys(unused, 0) | {
        "commodity": {"name": "Hydrogen", "unit": "kg", "initial price": 5, "escalation": INFLATION},
        "capacity": 4.5e5 / 365,
        "long term utilization": 1,
        "analysis start year": 2030,
        "operating life": 20,
        "installation months": months,
        "total income tax rate": 0.3,
        "sell undepreciated cap": False,
        "tax losses monetized": False,
        "tax loss carry forward years": 30,
        "general inflation rate": INFLATION,
        "leverage after tax nominal discount rate": NOMINAL_RATE,
        "debt equity ratio of initial financing": debt_share / (1 - debt_share),
        "debt type": "One time loan",
        "loan period if used": 12,
        "debt interest rate": 0.05,
    }
    for name, value in settings.items():
        model.set_params(name, value)
    year = math.ceil(9 + months / 12)
    shares = [0] * (year - 1) + [new_stack * 1.2 / 7 * (1 + INFLATION) ** year]
    model.add_capital_item(name="plant", cost=7e6, depr_type="Straight line", depr_period=10, refurb=shares)
    model.add_fixed_cost(
        name="running", usage=1, unit="$", cost=1.55e6 * (1 + INFLATION), escalation=INFLATION
    )
    return model


def its_price(model):
    return model.solve_price()["price"] / (1 + INFLATION)


def owners_break_even(ours):
    """ProFAST's price is the one at which the owners' cash, not the project's, earns the discount rate."""

    def npv(price):
        accounts = accounts_of(ours.at_price(price))
        return accounts.present(accounts.equity_eur)

    return brentq(npv, 1, 20)


@pytest.mark.parametrize(("months", "within"), [(0, 1e-6), (12, 1e-6), (18, 1e-3), (24, 1e-6)])
def test_the_break_even_price_with_tax_and_construction(months, within):
    ours = appraise(project(construction_months=months, **TAXED))
    assert ours.break_even_eur_per_kg == pytest.approx(its_price(peer(months, 0, True)), rel=within)


@pytest.mark.parametrize("months", [12, 18, 24])
@pytest.mark.parametrize("price", [4.6, 6])  # at the lower one, losses are carried forward for years
def test_the_owners_cash_with_tax_debt_and_construction(months, price):
    model = peer(months, 0.6, False)
    ours = appraise(project(price, [COSTS[0], COSTS[2]], construction_months=months, **TAXED, **ITS_LOAN))
    npv = model.cash_flow(price * (1 + INFLATION))
    theirs = np.array(model.cash_flow_out["Investor cash flow"])
    assert ours.accounts.equity_eur == pytest.approx(theirs, rel=1e-6, abs=1)
    assert ours.accounts.present(ours.accounts.equity_eur) == pytest.approx(npv, rel=1e-6)
    assert np.sum(theirs / (1 + ours.equity_irr_nominal) ** np.arange(len(theirs))) == pytest.approx(0, abs=5)


@pytest.mark.parametrize("months", [12, 18, 24])
def test_with_a_new_stack_too_for_which_profast_borrows_again(months):
    ours = project(construction_months=months, **TAXED, **ITS_LOAN)
    assert owners_break_even(ours) == pytest.approx(its_price(peer(months, 0.6, True)), rel=0.005)
