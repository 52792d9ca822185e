import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.case.preset import preset_values
from siting.costs.annuity import capital_recovery_factor
from siting.costs.conditioning import compression_kwh_per_kg
from siting.costs.lcoh import Option
from siting.energy.production import constant_efficiency
from tests import reference
from tests.costs.bare import even_lengths, mode_of

A = (2, 0.7708, 1000, 0, 0, 5000)
B = (10, 0.6806, 1500, 3000, 500, 4000)
WORKED = {
    A: [4.8568, 4.6646, 4.6698, 9.0393, 9.0432, 5.4191, 5.4227],
    B: [4.4456, 4.8125, 4.8185, 7.8926, 7.8967, 5.4230, 5.4271],
}


def priced(mode, mw, cf, pocc_m, water_m, road_m, demand_m, **overrides):
    values = preset_values("reichartz2023", overrides)
    lengths = even_lengths(1.7 * pocc_m, 1.7 * water_m, road_m, 1.4 * demand_m, 1.3 * demand_m)
    return Option((mode_of(mode, values),), constant_efficiency(mw, cf, values), values), lengths


@pytest.mark.parametrize("case", WORKED)
def test_worked_values(case):
    found = [float(Option.lcoh_eur_per_kg(*priced(mode, *case))) for mode in reference.MODES]
    assert found == pytest.approx(WORKED[case], rel=5e-5)
    assert [reference.lcoh(mode, *case) for mode in reference.MODES] == pytest.approx(WORKED[case], rel=5e-5)


def test_worked_breakdown():
    option, lengths = priced("gh2_diesel", *A)
    ledger = option.ledger(lengths)
    yearly = {entry.name: entry.cost.eur_per_year(0.07) for entry in ledger.entries}
    yearly["fleet"] = yearly.pop("tractors") + yearly.pop("trailers")
    expected = {"electrolyser": 344_755, "converter": 24_738, "electricity": 753_289, "cable": 5_484}
    expected |= {"water": 10_345, "compressor": 80_537, "compressor_energy": 21_698, "storage": 28_830}
    assert yearly == pytest.approx(
        expected | {"fleet": 29_350, "driver_and_fuel": 17_341, "road": 0}, rel=5e-4
    )
    assert option.production.produced_kg_per_year == pytest.approx(283_621, abs=1)
    assert ledger.delivered_kg_per_year == pytest.approx(282_203, abs=1)


def test_compression_energy():
    found = compression_kwh_per_kg(30, np.array([20, 40, 500]), preset_values("reichartz2023"))
    assert found == pytest.approx([0, 0.1204, 1.391], rel=5e-4)


@pytest.mark.parametrize(("wacc", "years"), [(0, 20), (0.07, 10), (0.3, 50)])
def test_annuities_repay_one_euro(wacc, years):
    payment = capital_recovery_factor(wacc, years)
    assert sum(payment / (1 + wacc) ** year for year in range(1, years + 1)) == pytest.approx(1)


@given(
    mode=st.sampled_from(reference.MODES),
    case=st.tuples(st.floats(0.5, 200), st.floats(0.1, 1), *[st.floats(0, 5000)] * 3, st.floats(0, 500_000)),
    dedicated=st.booleans(),
    deducted=st.booleans(),
)
def test_agrees_with_the_scalar_model_under_every_rule(mode, case, dedicated, deducted):
    rules = {
        "fleet": "dedicated" if dedicated else "shared",
        "hydrogen_tractor_fuel": "deducted" if deducted else "free",
    }
    found = Option.lcoh_eur_per_kg(*priced(mode, *case, **rules))
    assert found == pytest.approx(reference.lcoh(mode, *case, dedicated, deducted), rel=1e-6)


def test_a_tractor_that_burns_its_whole_load_is_infeasible():
    far = (2, 0.7, 0, 0, 0, 8_000_000)
    assert Option.lcoh_eur_per_kg(*priced("gh2_hydrogen", *far, hydrogen_tractor_fuel="deducted")) == np.inf
