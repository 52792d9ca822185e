"""Which buildings and places a draft takes as homes, and as sources of water."""

import pytest
import shapely

from tests.start.extracts import farm, lon_lat, ring
from tests.start.test_layers import asks, holds

ADDRESS = {"addr:housenumber": "7"}
BUILDINGS = [
    # The land, the side in metres, the tags, and whether it counts as a home.
    (None, 10, {"building": "house"}, True),
    (None, 10, {}, True),
    (None, 30, {}, True),
    (None, 10, {"building": "a value that nobody knows"}, True),
    (None, 4, {}, False),
    (None, 4, ADDRESS, True),
    (None, 60, {}, False),
    (None, 60, ADDRESS, True),
    (None, 60, {"amenity": "nursing_home"}, True),
    (None, 10, {"building": "barn"}, False),
    (None, 10, {"building": "barn", "building:use": "residential"}, True),
    (None, 10, {"man_made": "silo"}, False),
    (None, 10, {"building": "retail"}, False),
    ("residential", 10, {"building": "retail"}, True),
    ("residential", 60, {}, True),
    ("residential", 10, {"building": "garage"}, False),
    ("farmyard", 20, {}, True),
    ("farmyard", 60, {}, True),
    ("industrial", 30, {"building": "warehouse"}, False),
    ("industrial", 10, {}, False),
    ("industrial", 10, ADDRESS, True),
    ("industrial", 40, ADDRESS, False),
    ("industrial", 10, {"building": "house"}, True),
]


def test_what_may_be_a_home_counts_as_one_and_keeps_its_tags(drafted):
    extract = farm()
    for number, (land, side_m, tags, _) in enumerate(BUILDINGS):
        extract.house(200 * number, 1000, side_m, name=str(number), **tags)
        if land:
            extract.way(ring(200 * number - 20, 980, 200 * number + 100, 1100), landuse=land)
    buildings = drafted(extract).layers["buildings"].set_index("name")
    for number, (_, _, tags, is_home) in enumerate(BUILDINGS):
        assert (buildings["home"][str(number)] != "no") == is_home, BUILDINGS[number]
        assert buildings["building"][str(number)] == tags.get("building", "yes")


def test_an_address_node_tells_of_its_building_or_stands_for_one(drafted):
    extract = farm()
    extract.house(0, 1000, 4)
    extract.node((2, 1002), **ADDRESS)
    extract.node((500, 1000), **ADDRESS)
    assert drafted(extract).layers["buildings"]["home"].tolist() == ["maybe", "maybe"]


def test_only_layers_with_people_are_marked_as_homes(drafted):
    extract = farm()
    extract.house(0, 1000, building="warehouse")
    assert {rule.name: rule.homes for rule in drafted(extract).rules if rule.homes is not None} == {
        "other buildings": False
    }
    extract.house(100, 1000)
    extract.way(ring(0, 2000, 100, 2100), tourism="camp_site")
    assert [rule.name for rule in drafted(extract).rules if rule.homes] == ["homes", "settlements"]


def test_a_house_beside_a_turbine_is_not_taken_for_its_tower(drafted):
    extract = farm()
    extract.house(12, 0, building="house")
    assert drafted(extract).layers["buildings"]["home"].tolist() == ["yes"]


def test_an_estate_within_a_towns_outline_is_no_settlement(drafted):
    extract = farm()
    extract.way(ring(-2000, -2000, 2000, 2000), landuse="residential")
    extract.way(ring(-1000, -1000, 1000, 1000), landuse="industrial")
    draft = drafted(extract)
    assert [holds(draft, "settlements", east_m, 0) for east_m in (0, 1500)] == [False, True]


@pytest.mark.parametrize("mapped_as", ["point", "street"])
def test_a_village_without_houses_is_homes_and_gives_water(drafted, mapped_as):
    extract = farm()
    extract.way(ring(-100, -6000, 100, -5800), landuse="residential")
    if mapped_as == "point":
        extract.node((0, 600), place="village", name="Nearby")
    else:
        extract.way([(0, 630), (0, 1000)], highway="residential")
    draft = drafted(extract)
    assert holds(draft, "villages", 20, 700)
    assert [rule.homes for rule in draft.rules if rule.layer == "villages"] == [True]
    assert asks(draft, "without its houses")
    assert draft.water == pytest.approx(lon_lat(0, 600), abs=1e-4)


def test_a_village_with_its_houses_is_not_guessed_at(drafted):
    extract = farm()
    extract.node((0, 1200), place="village")
    extract.way([(0, 1000), (0, 1400)], highway="residential")
    for north_m in range(1000, 1401, 50):
        extract.house(15, north_m)
    assert "villages" not in drafted(extract).layers


def test_a_near_village_competes_with_a_far_water_works(drafted):
    extract = farm()
    extract.node((0, 4000), man_made="water_works")
    extract.node((0, -900), place="hamlet")
    sources = drafted(extract).layers["water_supply"].to_crs(4326)
    for point in ((0, 4000), (0, -900)):
        assert sources.intersects(shapely.Point(lon_lat(*point)).buffer(1e-6)).any()


@pytest.mark.parametrize(("bare_hamlets", "is_gap"), [(0, False), (1, False), (3, True)])
def test_where_most_places_lack_their_houses_no_home_is_ruled_out(drafted, bare_hamlets, is_gap):
    extract = farm()
    extract.node((0, 2000), place="isolated_dwelling")
    extract.house(5, 2000)
    for number in range(bare_hamlets):
        extract.node((1000 * number, 4000), place="hamlet")
    draft = drafted(extract)
    assert ("homes" in set(draft.layers["gaps"]["lacks"])) == is_gap
    assert asks(draft, "lacks most houses") == is_gap


def test_a_farm_within_residential_land_keeps_a_place_but_no_home_is_ruled_out(drafted):
    extract = farm()
    extract.way(ring(-3000, -3000, 3000, 3000), landuse="residential")
    extract.house(0, 2000)
    draft = drafted(extract)
    assert not holds(draft, "settlements_beyond_turbines", 0, 200)
    assert draft.layers["gaps"]["lacks"].tolist() == ["homes"]
    assert "Turbines stand in settlements" in draft.find_out[0]
