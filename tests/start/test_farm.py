import pytest

from siting.errors import InputError
from siting.start.draft import draft_case
from siting.start.request import Request
from tests.start.extracts import farm, lon_lat


def neighbours():
    """The farm of 9 MW, another of 2 × 5 MW, and a lone turbine."""
    return farm().turbines([(0, 3000), (600, 3000)], "5 MW").turbines([(0, -1400)], "500 kW")


@pytest.mark.parametrize(
    ("near", "radius_m", "rated_mw"),
    [
        ((0, 0), None, 9),
        ((0, 2000), None, 10),
        ((0, -1000), None, 9),
        ((0, -1350), None, 0.5),
        ((0, 0), 2000, 9.5),
    ],
)
def test_the_point_picks_one_farm_and_the_others_are_named(drafted, near, radius_m, rated_mw):
    draft = drafted(neighbours(), near=lon_lat(*near), radius_m=radius_m)
    assert draft.farm.rated_mw == rated_mw
    assert any("Others stand near" in sentence for sentence in draft.report.confirm)


@pytest.mark.parametrize(
    ("near", "words"), [(None, "3 groups of turbines"), ((54, 9), "swapped"), ((9, 54.2), "19.3 km away")]
)
def test_an_unclear_farm_is_refused(drafted, near, words):
    with pytest.raises(InputError, match=words):
        drafted(neighbours(), near=near)


@pytest.mark.parametrize(
    "rating", ["2.3 MW", "2,3 MW", "2300 kW", "2300kw", "2,300 kW", "2.300 MW", "2300000 W"]
)
def test_ratings_as_mappers_write_them(drafted, rating):
    assert drafted(farm().turbines([(800, 0)], rating)).farm.rated_mw == 11.3


def test_an_unrated_turbine_counts_as_its_neighbours_and_a_household_one_not_at_all(drafted):
    draft = drafted(farm().turbines([(800, 0)], "yes").turbines([(0, 300)], "6 kW"))
    assert (draft.farm.rated_mw, draft.farm.is_rated) == (12, False)
    assert any("THE RATING IS A GUESS: 1 of 4" in sentence for sentence in draft.report.confirm)


def from_table(tmp_path, text, **options):
    (path := tmp_path / "layout.csv").write_text(text, encoding="utf-8")
    return draft_case(Request(turbines=path, **options))


@pytest.mark.parametrize(
    ("headings", "cells", "rated_mw"),
    [
        ("power_kw;kwh_2019", "4200;9000000", 8.4),
        ("Nennleistung [MW];Schallleistung", "4,2;104", 8.4),
        ("Rated power;Sound power dB", "4200;104", 8.4),
        ("Capacity;Capacity factor", "4,2;0,3", 8.4),
        ("Leistung (kW)", "4.200", 8.4),
        ("Leistung (MW)", "4,200", 8.4),
        ("Power (MW)", "4200", None),
        ("Bruttoleistung;Nettonennleistung", "4200;4000", None),
        ("Name", "A", None),
    ],
)
def test_ratings_in_a_table_are_right_or_called_a_guess(tmp_path, headings, cells, rated_mw):
    draft = from_table(tmp_path, f"lon;lat;{headings}\n9;54;{cells}\n9;54,01;{cells}\n")
    assert (draft.farm.rated_mw, draft.farm.is_rated) == (rated_mw or 4, bool(rated_mw))


def test_a_grid_table_needs_crs_and_gives_its_rotors(tmp_path):
    table = "x,y,mw,rotor_m\n500000,5983522,3,100\n500400,5983522,3,100\n"
    with pytest.raises(InputError, match="with --crs"):
        from_table(tmp_path, table)
    draft = from_table(tmp_path, table, crs="EPSG:25832")
    assert draft.pocc == pytest.approx(lon_lat(200, 0), abs=1e-4)
    assert draft.farm.w_per_m2 == 382  # 3 MW over 7,854 m²


def test_megawatts_headed_as_kilowatts_are_refused(tmp_path):
    rows = "".join(f"9.0,54.{row:03},4.2\n" for row in range(20))
    with pytest.raises(InputError, match="Check the unit"):
        from_table(tmp_path, f"lon,lat,kW\n{rows}")


def test_a_swapped_demand_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"--demand lies .* swapped"):
        from_table(tmp_path, "lon,lat\n9.0,54.0\n", demand=(54, 9.1))


@pytest.mark.parametrize(
    "options",
    [{"near": (9, 54)}, {"osm": "a", "crs": "EPSG:25832"}, {"osm": "a", "near": (9, 54), "radius_m": 2}],
)
def test_options_that_would_be_ignored_are_refused(options):
    with pytest.raises(InputError, match="--"):
        Request(**options)


def test_a_missing_file_is_named_with_its_flag(tmp_path):
    with pytest.raises(InputError, match=r"--osm: .*gone.pbf does not exist.*current folder"):
        Request(osm=tmp_path / "gone.pbf")


def test_a_state_register_needs_a_point(shared):
    register = {"turbines": shared / "gisfiles/sh_turbines_20230103.csv", "crs": "EPSG:4647"}
    with pytest.raises(InputError, match="Pick the farm with --near"):
        draft_case(Request(**register))
    assert draft_case(Request(**register, near=(10.0994, 54.2659), radius_m=100)).farm.rated_mw == 3
