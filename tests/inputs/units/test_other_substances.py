"""A flow of something else, or of only some days, is no flow of hydrogen."""

import pytest

from siting.errors import InputError
from siting.inputs.units.conversion import factor_to


@pytest.mark.parametrize(
    "heading",
    ["kg NH3/d", "Emissions (t CO2/a)", "Natural gas (Nm3/h)", "Erdgas_kg/h", "kg/d (5 days a week)"],
)
def test_it_is_refused(heading):
    with pytest.raises(InputError, match="not understood"):
        factor_to("kg/d", "hydrogen", heading, "list.csv")


def test_the_unit_key_settles_it_and_hydrogen_itself_needs_none():
    assert factor_to("kg/d", "hydrogen", "Ammonia plant (t/d)", "list.csv", given="t/d") == pytest.approx(
        1000
    )
    assert factor_to("kg/d", "hydrogen", "Hydrogen gas (t/d), 7 days a week", "list.csv") == pytest.approx(
        1000
    )
    assert factor_to("kg/d", "hydrogen", "H2 for ammonia (t/d)", "list.csv") == pytest.approx(1000)
