"""`check` refuses all that `run` would, and passes what runs."""

import pytest
import shapely
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import siting
from siting.errors import SitingError
from siting.outputs.check import checked
from tests import sites


def place(x, y):
    return dict(zip(("lon", "lat"), sites.lonlat(x, y), strict=True))


def prospects(name="good.csv", name_column="name", **keys):
    source = {"path": name, "crs": sites.CRS, "name_column": name_column}
    return {"prospects": {"source": source, "demand_column": "kg/d", **keys}}


HARMLESS = {
    "prospects": prospects(),
    "one bad prospect": prospects("one_bad.csv"),
    "position": {"site.position": place(500, 300)},
    "parcels": {"site.parcels": {"path": "area.gpkg", "name_column": "ref"}},
    "mapped": {"site.mapped": "area.gpkg"},
    "gap": {"gaps": [{"source": "area.gpkg"}]},
    "planning": {"preset": "planning2025", "routing.method": "straight"},
}
UNREADABLE = {
    "amounts": prospects("bad.csv"),
    "name column": prospects(name_column="firm"),
    "amount column": prospects(demand_column="tonnes"),
    "prospects far away": prospects(within_km=1),
    "several positions": {"site.position": {"path": "good.csv", "crs": sites.CRS}},
    "parcel names": {"site.parcels": {"path": "area.gpkg", "name_column": "owner"}},
    "prices": {"site.pocc": {"path": "good.csv", "crs": sites.CRS, "price_column": "name"}},
    "missing file": {"site.water": "well.shp"},
    "all excluded": {"exclusions": [{"source": "area.gpkg"}]},
    "classes of a vector": {"exclusions": [{"source": "area.gpkg", "classes": [1]}]},
    "mode": {"distribution.modes": ["airship"]},
    "key": {"wind.rated_power": 3},
}
INFEASIBLE = {
    "position outside": {"site.position": place(3000, 300)},
    "delivery": {"sizing.min_delivery_kg_per_year": 9e7},
}
EVIDENCE = {
    "mapped points": {"site.mapped": {"path": "good.csv", "crs": sites.CRS}},
    "missing gap": {"gaps": [{"source": "gap.shp"}]},
    "classes of a gap": {"gaps": [{"source": "area.gpkg", "classes": [1]}]},
}
CHANGES = HARMLESS | UNREADABLE | INFEASIBLE | EVIDENCE


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    sites.layer(shapely.box(0, 0, 1000, 600), ref=["0012"]).to_file(folder / "area.gpkg")
    rows = "name,x,y,kg/d\n" + "".join(f"P{n},{505_000 + 100 * n},5800000,40\n" for n in range(12))
    (folder / "good.csv").write_text(rows)
    (folder / "one_bad.csv").write_text(rows + "Q,east,5800000,40\nR,505000,5800000,a lot\n")
    (folder / "bad.csv").write_text(rows.replace(",40", ",200-300"))
    site = {"area": "area.gpkg", "pocc": place(905, 505), "water": place(105, 305), "demand": place(5000, 0)}
    tables = {
        "site": site | {"cell_size_m": 100},
        "wind": sites.WIND,
        "electrolyser": {"power_mw": 2},
        "distribution": {"modes": ["pipeline"]},
    }
    (folder / "case.toml").write_text(tomli_w.dumps(tables))
    return folder / "case.toml"


def refusal_of_run(case, changes):
    try:
        siting.run(siting.load_case(case, changes)).summary()
    except SitingError as error:
        return str(error)
    return None


@pytest.mark.parametrize("name", CHANGES)
def test_check_gives_the_refusal_of_a_run(case, name):
    refusal = refusal_of_run(case, CHANGES[name])
    assert (refusal is None) == (name in HARMLESS)
    assert checked(case, CHANGES[name], None)["problems"] == ([refusal] if refusal else [])


@settings(max_examples=12)
@given(
    st.lists(st.sampled_from(list(HARMLESS)), max_size=3),
    st.lists(st.sampled_from(list(CHANGES)), max_size=2),
)
def test_check_refuses_exactly_the_cases_that_a_run_refuses(case, harmless, others):
    changes = {key: value for name in [*harmless, *others] for key, value in CHANGES[name].items()}
    assert bool(checked(case, changes, None)["problems"]) == bool(refusal_of_run(case, changes))


@pytest.mark.parametrize("name", UNREADABLE | EVIDENCE)
def test_a_fault_in_the_inputs_is_found_without_solving(case, name):
    assert len(checked(case, (UNREADABLE | EVIDENCE)[name], None, solves=False)["problems"]) == 1
