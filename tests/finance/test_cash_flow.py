import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.costs.annuity import Cost
from siting.finance.cash_flow import cash_flow, irr, npv_eur, payback_years
from tests.sites import WIND, run


def test_a_cash_flow_worked_by_hand():
    """A 4-year machine over 6 years, with a part due in its second year. Without interest half is left."""
    flow = cash_flow([Cost(100, 10, 4, replacements=((2, 20),))], 60, 0, 6)
    assert flow.net_eur == pytest.approx([-100, 50, 30, 50, -50, 50, 30 + 60])
    assert payback_years(flow) == pytest.approx(4.4)  # not 2.4: the new machine undoes that


def test_irr_and_npv_against_closed_forms():
    assert irr(np.array([-100, 0, 121])) == pytest.approx(0.1)
    assert irr(np.array([-1000] + [1000 * 0.12 / (1 - 1.12**-25)] * 25)) == pytest.approx(0.12)
    assert irr(np.array([-100, -5, -5])) is None
    assert npv_eur(np.array([-100, 55, 121]), 0.1) == pytest.approx(50)


@given(st.floats(0, 0.2), st.integers(1, 60), st.floats(3, 50), st.integers(1, 3))
def test_the_npv_is_zero_at_the_levelised_cost_for_any_horizon(wacc, years, life, due):
    cost = Cost(1000, 30, life, replacements=((due, 400),))
    assert npv_eur(cash_flow([cost], cost.eur_per_year(wacc), wacc, years).net_eur, wacc) == pytest.approx(
        0, abs=1e-5
    )


@pytest.mark.parametrize("technology", [None, "solid_oxide"])
def test_at_a_price_equal_to_the_lcoh_the_npv_is_zero(technology):
    tables = {"wind": WIND, "electrolyser": {"power_mw": 3, "technology": technology}}
    lcoh = run(**tables).best.lcoh_eur_per_kg
    money = run(finance={"hydrogen_price_eur_per_kg": lcoh}, **tables).summary()["finance"]
    assert (money["npv_eur"], money["irr"], money["break_even_eur_per_kg"]) == pytest.approx(
        (0, 0.07, lcoh), abs=1e-4
    )
