"""Where a customer's pressure is made, for each way of delivery."""

import pytest

from siting.case.preset import DEFAULT_PRESET, preset_values
from siting.case.sections.distribution import Distribution
from siting.costs.handover import CompressorAtCustomer
from siting.costs.modes import delivery_mode


def mode_for(name, pressure_bar, preset=DEFAULT_PRESET):
    return delivery_mode(name, preset_values(preset), Distribution(), 0, pressure_bar)


def inlets_at_customer(mode):
    return [part.inlet for part in mode.own if isinstance(part, CompressorAtCustomer)]


@pytest.mark.parametrize(
    ("pressure_bar", "ends_bar", "is_shared", "at_customer"),
    [
        (None, (40, 30), True, []),
        (25, (40, 30), True, []),
        (89, (99, 89), False, []),
        (91, (40, 30), True, ["pipeline_delivery_bar"]),
    ],
)
def test_a_pipe_runs_at_the_customers_pressure_up_to_its_limit(
    pressure_bar, ends_bar, is_shared, at_customer
):
    """The pipe needs 10 bar for friction, and may hold 100."""
    mode = mode_for("pipeline", pressure_bar)
    values = mode.values_of(preset_values(DEFAULT_PRESET))
    assert (values["pipeline_bar"], values["pipeline_delivery_bar"]) == ends_bar
    assert [part.name for part in mode.shared] == (["compressor"] if is_shared else [])
    assert inlets_at_customer(mode) == at_customer


@pytest.mark.parametrize(
    ("name", "pressure_bar", "preset", "inlets"),
    [
        ("gh2_diesel", None, DEFAULT_PRESET, []),
        ("gh2_diesel", 350, DEFAULT_PRESET, ["gh2_trailer_empty_bar"]),
        ("lh2_diesel", 350, DEFAULT_PRESET, []),
        ("lohc_diesel", None, DEFAULT_PRESET, []),
        ("lohc_diesel", 350, DEFAULT_PRESET, ["pipeline_delivery_bar"]),
        ("lohc_diesel", None, "planning2025", ["dehydrogenation_outlet_bar"]),
    ],
)
def test_gas_from_a_truck_is_compressed_and_liquid_hydrogen_is_pumped(name, pressure_bar, preset, inlets):
    assert inlets_at_customer(mode_for(name, pressure_bar, preset)) == inlets
