"""The sizes and limits of cables and pipes, against the textbook formulas and the `fluids` package."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from fluids.compressible import isothermal_gas
from fluids.friction import friction_factor as fluids_friction

from siting.case.preset import DEFAULT_PRESET, preset_values
from siting.costs.limits import fits_plot, land_needed_m2
from siting.energy.production import Plant, constant_efficiency
from siting.findings.finding import Severity
from siting.routes.cable import cable_for, keeps_voltage, voltage_drop_share
from siting.routes.hydraulics import density_kg_per_m3, friction_factor, inlet_bar, mean_pressure_bar
from siting.routes.kind import RouteId
from siting.routes.kinds import DRIVE, PIPELINE, ROAD
from siting.routes.lengths import ways_to_customer
from siting.routes.pipeline import carries_flow, pipe_flow_of
from siting.routes.reach import Reach

VALUES = preset_values(DEFAULT_PRESET, {"cable_sizing": "by_current"})
MW_PER_AMPERE = 3**0.5 * 20 * 0.95 / 1000


@pytest.mark.parametrize(
    ("rated_a", "circuits", "section_mm2"),
    [(0, 1, 150), (318, 1, 150), (320, 1, 240), (524, 1, 400), (597, 1, 500), (599, 2, 150), (1500, 3, 400)],
)
def test_the_cable_is_the_thinnest_that_carries_the_current_after_derating(rated_a, circuits, section_mm2):
    cable = cable_for(0.8 * rated_a * MW_PER_AMPERE, VALUES)
    assert (cable.circuits, cable.section_mm2) == (circuits, section_mm2)


def test_the_voltage_drop_is_root_three_times_current_and_impedance():
    """Two circuits of 300 mm² carry 360 A each."""
    load = SimpleNamespace(peak_mw=lambda values: 720 * MW_PER_AMPERE)
    share_per_km = 3**0.5 * 360 * (0.1 * 0.95 + 0.115 * (1 - 0.95**2) ** 0.5) / 20_000
    assert voltage_drop_share(load, 2500, VALUES) == pytest.approx(2.5 * share_per_km)
    lengths_m = 1000 * 0.03 / share_per_km * np.array([0.99, 1.01])
    assert keeps_voltage(load, Reach(lengths_m), VALUES).tolist() == [True, False]


def test_a_pipe_carries_its_flow_up_to_the_length_that_fluids_gives():
    """The paper's pipe is 100 mm wide, and goes from 40 to 30 bar."""
    kg_per_s = 0.25
    darcy = fluids_friction(Re=4 * kg_per_s / (np.pi * 0.1 * 8.64e-6), eD=5e-4)
    inlet_density = 40e5 / (4124.5 * 285.15 * 1.022)  # Z is 1.022 at the mean pressure.
    longest_m = isothermal_gas(inlet_density, darcy, P1=40e5, P2=30e5, D=0.1, m=kg_per_s)
    load = replace(constant_efficiency(40, 0.5, VALUES), peak_kg_per_day=86_400 * kg_per_s)
    assert carries_flow(load, Reach(longest_m * np.array([0.99, 1.01])), VALUES).tolist() == [True, False]

    def severity(length_m):
        delivery = {"pipeline_diameter_mm": 100, "pipeline_inlet_bar": 40, "pipeline_end_bar": 30}
        delivery |= {"lengths_m": {"pipeline": length_m}, "peak_kg_per_day": load.peak_kg_per_day}
        return pipe_flow_of(delivery, VALUES).severity

    assert (severity(0.99 * longest_m), severity(1.01 * longest_m)) == (Severity.PASSED, Severity.STOP)


def test_the_gas_may_leave_at_half_the_erosional_speed():
    """The erosional speed is 100 / √ρ in feet a second, with ρ in pounds per cubic foot."""
    density = 30e5 / (4124.5 * 285.15 * 1.019)
    assert density_kg_per_m3(30, 285.15) == pytest.approx(density, rel=1e-3)
    m_per_s = 0.5 * 100 / (density / 16.0185) ** 0.5 * 0.3048
    kg_per_s = m_per_s * density * np.pi * 0.05**2 * np.array([0.99, 1.01])
    assert np.isfinite(inlet_bar(kg_per_s, 0.1, 100, 30, VALUES)).tolist() == [True, False]


def test_the_mean_pressure_against_a_sum_along_the_pipe():
    assert mean_pressure_bar(80, 20) == pytest.approx(
        np.sqrt(np.linspace(80**2, 20**2, 10**5)).mean(), rel=1e-5
    )


def test_slow_flow_is_laminar():
    assert friction_factor(500, 1e-3) == pytest.approx(fluids_friction(Re=500, eD=1e-3))


def test_a_straight_way_to_a_customer_takes_the_detour_of_its_kind():
    lengths = ways_to_customer([RouteId(ROAD), RouteId(PIPELINE), RouteId(DRIVE)], 10_000, VALUES)
    assert list(lengths) == [RouteId(PIPELINE), RouteId(DRIVE)]
    assert lengths.metres(RouteId(PIPELINE)) == pytest.approx(14_000)
    assert list(vars(lengths.drive(RouteId(DRIVE))).values()) == pytest.approx([13_000, 26_000, 26 / 50])


@pytest.mark.parametrize(("technology", "needed_m2"), [(None, 2400), ("pem", 1400)])
def test_a_plant_needs_its_footprint_and_a_yard(technology, needed_m2):
    plant = Plant(electrolyser_mw=5, technology=technology)
    assert land_needed_m2(plant, VALUES) == needed_m2
    assert [bool(fits_plot(plant, needed_m2 - less, VALUES)) for less in (0, 2)] == [True, False]
