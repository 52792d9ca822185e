"""The amounts of prospects in their units, and the prospects that are left out."""

import pytest
import shapely

from siting.case.sections.customers import Prospects
from siting.errors import InputError
from siting.inputs.geo.prospects import read_prospects
from siting.inputs.geo.site import read_site
from tests import sites
from tests.inputs.tables.test_account import named_numbers


@pytest.fixture(scope="module")
def layers():
    return read_site(sites.make_case().site)


@pytest.fixture
def demands(write, layers):
    """Read prospects with these amounts, which stand 10 km apart, and give their demands by name."""

    def read(heading, *cells, **keys):
        rows = "".join(f"P{n};{500_000 + 10_000 * n};5800000;{cell}\n" for n, cell in enumerate(cells))
        source = {
            "path": write("p.csv", f"name;x;y;{heading}\n{rows}"),
            "crs": sites.CRS,
            "name_column": "name",
        }
        found = read_prospects(Prospects(source=source, demand_column=heading, **keys), layers)
        return dict(zip(found.name, found.demand_kg_per_day, strict=True))

    return read


@pytest.mark.parametrize(
    ("heading", "cell", "kg_per_day"),
    [
        ("demand", "480", 480),
        ("kg_per_day", "480", 480),
        ("demand_kg", "480", 480),
        ("Demand (t/d)", "0,48", 480),
        ("t_per_day", "0.48", 480),
        ("H2 (kg/h)", "20", 480),
        ("Jahresbedarf (t)", "365", 1000),
        ("Demand (1000 t/a)", "0.365", 1000),
        ("Demand (Nm3/h)", "100", 100 * 24 * 0.0899),
        ("demand", "0.48 t/d", 480),
        ("demand", "20 kg/h", 480),
    ],
)
def test_amounts_are_converted(demands, heading, cell, kg_per_day):
    assert demands(heading, cell) == {"P0": pytest.approx(kg_per_day, rel=1e-3)}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Demand (t)", "5"),
        ("Demand (MWh/a)", "5"),
        ("Demand (kg/shift)", "5"),
        ("demand", "5 MW"),
        ("demand", "5 t"),
    ],
)
def test_an_amount_in_an_unclear_unit_is_refused(demands, heading, cell):
    with pytest.raises(InputError, match=r"prospects\.demand_column"):
        demands(heading, cell)


def test_each_prospect_is_used_or_named(demands, notices):
    assert demands("kg/d", "200-300", 5, "", 0, 6, "n/a", 7, 8, within_km=65) == {"P1": 5, "P4": 6, "P6": 7}
    assert sorted(named_numbers(notices)) == [2, 4, 5, 7, 9]


def test_many_bad_amounts_are_refused(demands):
    with pytest.raises(InputError, match='line 2: "200-300"'):
        demands("kg/d", "200-300", 400)


def test_a_site_in_several_plots_is_one_prospect(layers):
    plots = shapely.MultiPolygon([shapely.box(0, 0, 10, 10), shapely.box(100, 0, 200, 100)])
    found = read_prospects(Prospects(source=sites.layer(plots)), layers)
    assert [sites.local(point).coords[0] for point in found.geometry] == [pytest.approx((150, 50))]


@pytest.mark.parametrize(
    "heading",
    [
        "annual_demand",
        "demand per year",
        "Jahresbedarf",
        "Mt/a",
        "demand_Mtpa",
        "Demand (MMSCFD)",
        "Bedarf (to)",
    ],
)
def test_a_heading_that_rules_out_kilograms_a_day_is_refused(demands, heading):
    with pytest.raises(InputError, match="State a whole unit"):
        demands(heading, 365)
    assert demands(heading, "365 t/a") == {"P0": pytest.approx(1000)}


@pytest.mark.parametrize(
    ("heading", "kg_per_day"),
    [
        ("DemandTonnesPerYear", 1000),
        ("t im Jahr", 1000),
        ("Jahreswasserstoffbedarf (kg)", 1),
        ("Consommation annuelle (kg)", 1),
        ("Årligt forbrug (kg)", 1),
        ("daily demand", 365),
    ],
)
def test_the_time_in_a_heading_counts(demands, heading, kg_per_day):
    assert demands(heading, 365) == {"P0": pytest.approx(kg_per_day)}


def test_an_assumed_unit_is_said(demands, notices):
    demands("demand", 365)
    assert "prospect_unit_assumed" in [finding.code for finding in notices]


def test_a_bare_number_among_tonnes_a_year_is_not_kilograms_a_day(demands):
    with pytest.raises(InputError, match='"730"'):
        demands("demand", "365 t/a", 730)
    assert demands("demand", "365 kg/d", 730) == {"P0": 365, "P1": 730}


@pytest.mark.parametrize(
    ("units", "expected"), [(("t/a", "kg/h"), [1000, 492]), (("North", "South"), [365, 20.5])]
)
def test_a_column_of_units_counts(write, layers, units, expected):
    text = f"x;y;demand;Unit\n500000;5800000;365;{units[0]}\n501000;5800000;20,5;{units[1]}\n"
    source = {"path": write("p.csv", text), "crs": sites.CRS}
    found = read_prospects(Prospects(source=source, demand_column="demand"), layers)
    assert found.demand_kg_per_day.tolist() == pytest.approx(expected)
