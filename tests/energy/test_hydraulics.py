import fluids
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from shapely import Point

from siting.case.preset import preset_values
from siting.routes.hydraulics import compressibility, friction_factor, inlet_bar
from tests.sites import run
from tests.windows.marks import needs_cabs

VALUES = preset_values("reichartz2023")


@given(st.floats(4e3, 1e8), st.floats(0, 1e-2))
@needs_cabs
def test_friction_against_fluids(reynolds, roughness):
    assert friction_factor(reynolds, roughness) == pytest.approx(
        fluids.Colebrook(reynolds, roughness), rel=1e-6
    )


@pytest.mark.parametrize("bar", [1, 30, 100, 200])
def test_compressibility_solves_the_redlich_kwong_cubic(bar):
    a, b = 0.42748 * (bar / 13.2) / (285.15 / 33.2) ** 2.5, 0.08664 * (bar / 13.2) / (285.15 / 33.2)
    assert compressibility(bar, 285.15) == pytest.approx(
        np.roots([1, -1, a - b - b * b, -a * b]).real.max(), rel=2e-5
    )


@given(st.floats(0.05, 10), st.floats(0.1, 0.8), st.floats(2e4, 5e5))
@needs_cabs
def test_the_inlet_pressure_drives_the_flow_in_fluids(kg_per_s, diameter_m, length_m):
    bar = float(inlet_bar(kg_per_s, diameter_m, length_m, 30, VALUES))
    assume(bar < 100)
    friction = fluids.Colebrook(4 * kg_per_s / (np.pi * diameter_m * 8.64e-6), 5e-5 / diameter_m)
    density = 1e5 * bar / (compressibility(2 / 3 * (bar + 900 / (bar + 30)), 285.15) * 4124.5 * 285.15)
    flow = fluids.isothermal_gas(density, friction, P1=1e5 * bar, P2=30e5, L=length_m, D=diameter_m)
    assert flow == pytest.approx(kg_per_s, rel=2e-3)


def far(pipeline, **parameters):
    tables = {"electrolyser": {"power_mw": 50, "capacity_factor": 0.6}, "parameters": parameters}
    site = {"cell_size_m": 200, "demand": Point(150_000, 0)}
    return run(site, distribution={"modes": ["pipeline"], "pipeline": pipeline}, **tables)


def test_the_fixed_pipe_warns_when_it_cannot_carry_the_flow():
    assert any("100 mm pipe cannot carry" in text for text in far("fixed").warnings)
    assert not run().notices


def test_hydraulic_sizing_takes_the_cheapest_pipe_that_carries_the_flow():
    best, priced = far("hydraulic").best, {}
    for diameter_mm in (100, 150, 200, 250):
        bar = float(
            inlet_bar(50_000 * 0.7 / 33.33 / 3600, diameter_mm / 1000, best.lengths_m["pipeline"], 30, VALUES)
        )
        if bar <= 100:
            priced[diameter_mm] = far(
                "fixed", pipeline_radius_mm=diameter_mm / 2, pipeline_bar=bar
            ).best.lcoh_eur_per_kg
    assert len(priced) >= 3
    assert (best.pipeline_diameter_mm, best.lcoh_eur_per_kg) == pytest.approx(
        min(priced.items(), key=lambda item: item[1])
    )
