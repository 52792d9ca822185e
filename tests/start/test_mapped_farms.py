"""Farms that the map lists, their grid connection, and the land that encloses their turbines."""

import pytest
import shapely

from siting.start.osm.plants import output_mw
from tests.start.extracts import Extract, farm, lon_lat, ring
from tests.start.test_layers import asks, holds

SCATTERED = [(0, 0), (400, 0), (4000, 0), (4400, 0), (0, 4000)]
OUTPUT = "plant:output:electricity"


def scattered(rating="yes"):
    extract = Extract().turbines(SCATTERED, rating)
    extract.way([(-2000, -300), (5000, -300)], highway="secondary")
    return extract


@pytest.mark.parametrize("near", [None, lon_lat(0, 0)])
def test_a_relation_is_one_farm_and_gives_its_rating(drafted, near):
    extract = scattered()
    extract.site(SCATTERED, **{OUTPUT: "21 MW"})
    found = drafted(extract, near=near).farm
    assert (len(found.turbines), found.rated_mw, found.is_rated) == (5, 21, True)


def test_an_outline_is_one_farm_too(drafted):
    extract = scattered()
    extract.way(ring(-100, -100, 4500, 4100), power="plant", **{"plant:source": "wind", OUTPUT: "15 MW"})
    draft = drafted(extract)
    assert draft.farm.rated_mw == 15
    assert "works" not in draft.layers


def test_a_neighbours_turbine_is_not_taken_however_near(drafted):
    extract = scattered("3 MW").turbines([(800, 0)])
    extract.site(SCATTERED)
    draft = drafted(extract, near=lon_lat(0, 0))
    assert draft.farm.rated_mw == 15
    assert asks(draft, "Others stand near")


def test_one_group_of_two_farms_still_needs_no_point(drafted):
    extract = farm()
    extract.site([(-400, 0), (0, 0)])
    draft = drafted(extract)
    assert draft.farm.rated_mw == 9
    assert asks(draft, "does not list them as one")


def test_turbines_beyond_the_extract_keep_their_share(drafted):
    extract = scattered()
    extract.site(SCATTERED, absent=5, **{OUTPUT: "30 MW"})
    draft = drafted(extract)
    assert draft.farm.rated_mw == 15
    assert [doubt.severity for doubt in draft.doubts if "lacks 5 turbines" in doubt.text] == ["warning"]


@pytest.mark.parametrize(("stated", "words"), [("40 MW", "add up to 15 MW"), ("15 MW", None)])
def test_ratings_that_disagree_are_asked_about(drafted, stated, words):
    extract = scattered("3 MW")
    extract.site(SCATTERED, **{OUTPUT: stated})
    draft = drafted(extract)
    assert draft.farm.rated_mw == 15
    assert asks(draft, words or "add up to") == bool(words)


@pytest.mark.parametrize(
    ("text", "rated_mw"),
    [
        ("124 MW", 124),
        ("12,5MW", 12.5),
        ("12,500 kW", 12.5),
        ("1.2 GW", 1200),
        ("yes", None),
        ("9 MWh", None),
    ],
)
def test_a_farms_rating_as_mappers_write_it(text, rated_mw):
    assert output_mw(text) == rated_mw


@pytest.mark.parametrize(
    ("tags", "words", "is_taken"),
    [
        ({"substation": "transmission", "voltage": "110000"}, "(110 kV)", False),
        ({"substation": "transmission"}, "(voltage not mapped)", False),
        ({"voltage": "110000;20000"}, "(110/20 kV)", True),
        ({"voltage": "110/20 kV"}, "(110/20 kV)", True),
        ({"substation": "generation", "voltage": "110000"}, "(110 kV)", True),
    ],
)
def test_a_station_needs_a_medium_voltage_side(drafted, tags, words, is_taken):
    extract = farm()
    extract.node((1000, 0), power="substation", **tags)
    draft = drafted(extract)
    assert draft.pocc == pytest.approx(lon_lat(1000 if is_taken else 0, 0), abs=1e-5)
    assert [doubt.key for doubt in draft.doubts if words in doubt.text] == ["site.pocc"]


def is_excluded(draft, *point):
    banning = [rule.layer for rule in draft.rules if rule.setback_m is not None and not rule.invert]
    return any(holds(draft, layer, *point) for layer in banning)


@pytest.mark.parametrize(
    "tags", [{"landuse": "forest"}, {"leisure": "nature_reserve"}, {"landuse": "military"}]
)
def test_a_spot_is_allowed_or_not_however_many_turbines_are_taken(drafted, tags):
    extract = Extract().turbines([(east_m, 0) for east_m in range(0, 3601, 600)])
    extract.way([(-2000, -300), (5000, -300)], highway="secondary")
    extract.way(ring(-2000, -2000, 550, 2000), **tags)
    extract.way(ring(3500, 200, 3700, 400), **tags)
    for radius_m in (100, 700, 4000):
        draft = drafted(extract, near=lon_lat(0, 0), radius_m=radius_m)
        assert [is_excluded(draft, *point) for point in ((0, 300), (0, 900), (3600, 300))] == [
            False,
            True,
            True,
        ]
        assert asks(draft, "NOT excluded")


def test_a_turbine_at_the_rim_of_a_reserve_does_not_open_it(drafted):
    extract = farm()
    extract.way(ring(350, -2000, 3000, 2000), leisure="nature_reserve")
    assert is_excluded(drafted(extract), 600, 0)


def test_protected_land_that_is_not_excluded_passes_no_check(drafted):
    extract = farm()
    extract.way(ring(-3000, -3000, 3000, 3000), boundary="protected_area")
    extract.house(0, 2000)
    draft = drafted(extract)
    gap = draft.layers["gaps"].query("lacks == 'protected'").to_crs(4326)
    assert gap.intersects(shapely.Point(lon_lat(0, 200))).any()
    assert "protected land" in draft.find_out[0]
