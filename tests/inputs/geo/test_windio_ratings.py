"""windIO turbines whose power is not in watts."""

import pytest

from siting.case.sections.sources import Layer
from siting.inputs.geo.vector.reader import read_layer


@pytest.mark.parametrize(
    ("rotor", "performance", "rated_mw", "is_guess"),
    [
        ("110", "power_curve: {power_values: [0, 600000, 3000000]}", 3, False),
        ("110", "power_curve: {power_values: [0, 600, 3000]}", 3, True),
        ("110", "power_curve: {power_values: [0, 0.6, 3]}", 3, True),
        ("", "power_curve: {power_values: [0, 600, 3000]}", 3, True),
        ("240", "rated_power: 15000", 15, True),
        ("10", "rated_power: 15000", 0.015, False),
        ("110", "rated_power: 3.e6", 3, False),
        ("110", "rated_power: 3000 kW", 3, False),
    ],
)
def test_the_rotor_shows_the_unit_of_power(write, noticed, rotor, performance, rated_mw, is_guess):
    text = "layouts: {coordinates: {x: [521200], y: [6021200]}}\n"
    text += f"turbines:\n  rotor_diameter: {rotor}\n  performance:\n    {performance}\n"
    frame = read_layer(Layer(path=write("farm.yaml", text), crs="EPSG:25832"), "site.turbines", ["point"])
    assert frame.rated_power_mw.tolist() == [pytest.approx(rated_mw)]
    assert noticed("too little for watts") == is_guess
