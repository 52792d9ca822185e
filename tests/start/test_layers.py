import gzip

import osmium
import pytest
import shapely

from siting import limits
from siting.errors import InputError
from siting.start.osm.coast import land_within
from siting.start.osm.extract import read_turbines
from tests.start.extracts import Extract, farm, lon_lat, ring


def hectares(draft, layer):
    return draft.layers[layer].union_all().area / 1e4


def holds(draft, layer, east_m, north_m):
    return draft.layers[layer].to_crs(4326).intersects(shapely.Point(lon_lat(east_m, north_m))).any()


def asks(draft, words):
    return any(words in sentence for sentence in draft.report.confirm)


@pytest.mark.parametrize("backwards", [False, True])
def test_a_multipolygon_of_open_ways_keeps_its_holes_and_their_islands(drafted, backwards):
    extract, shore = farm(), ring(0, 1000, 1000, 2000)
    outer = [extract.way(shore[:3]), extract.way(shore[:1:-1]), extract.way(ring(200, 1200, 300, 1300))]
    touching = [extract.way(ring(100, 1100, 500, 1500)), extract.way(ring(500, 1100, 600, 1500))]
    extract.multipolygon(outer, touching, natural="water")
    draft = drafted(extract, backwards=backwards)
    assert hectares(draft, "lakes") == pytest.approx(100 - 16 - 4 + 1, rel=0.002)
    assert not asks(draft, "only a part of the outline")


def test_features_with_no_node_in_the_window_are_read_and_far_ones_are_not(drafted):
    extract, edge = farm(), ring(-30_000, -30_000, 30_000, 30_000)
    sides = [extract.way(edge[side : side + 2]) for side in range(4)]
    extract.multipolygon(sides, boundary="protected_area", name="Park")
    extract.way([(-20_000, 900), (20_000, 900)], railway="rail")
    extract.way(ring(20_000, 0, 20_020, 20), building="yes")
    draft = drafted(extract)
    assert draft.layers["roads"].query("railway == 'rail'").length.sum() == pytest.approx(40_000, rel=0.001)
    assert holds(draft, "protected_at_turbines", 0, 0)
    assert asks(draft, '"Park", which is therefore NOT excluded')
    assert not {"buildings", "protected"} & set(draft.layers)


def test_what_the_extract_cuts_is_not_bridged_and_is_reported(drafted):
    extract = farm()
    extract.way([(0, 1000), (100, 1000), (200, 1000), (300, 1000), (400, 1000)], highway="track")
    del extract.nodes[200, 1000]
    draft = drafted(extract)
    assert draft.layers["roads"].query("highway == 'track'").length.sum() == pytest.approx(200, rel=0.002)
    assert asks(draft, "lacks a stretch of 1 road")


def test_only_truck_roads_are_kept_with_their_tags(drafted):
    extract = farm()
    extract.way([(0, 600), (100, 600)], highway="footway")
    extract.way([(0, 700), (100, 700)], highway="tertiary", hgv="no")
    extract.way([(0, 800), (100, 800)], highway="service", access="no", hgv="yes", oneway="-1", bridge="yes")
    roads = drafted(extract).layers["roads"][["highway", "oneway", "bridge", "hgv"]]
    assert roads.to_numpy().tolist() == [
        ["secondary", "", "", ""],
        ["tertiary", "", "", "no"],
        ["service", "-1", "yes", "yes"],
    ]


@pytest.mark.parametrize(
    ("name", "tags"),
    [
        ("quarries", {"landuse": "quarry"}),
        ("solar parks", {"power": "plant", "plant:source": "solar"}),
        ("cemeteries", {"amenity": "grave_yard"}),
        ("water and sewage works", {"man_made": "wastewater_plant"}),
        ("works", {"power": "plant", "plant:source": "biogas"}),
        ("substations", {"power": "substation"}),
        ("parks and sports grounds", {"leisure": "golf_course"}),
        ("airfields", {"aeroway": "aerodrome"}),
        ("military land", {"landuse": "military"}),
    ],
)
def test_land_that_is_taken_is_excluded(drafted, name, tags):
    extract = farm()
    extract.way(ring(100, 100, 300, 300), **tags)
    draft = drafted(extract)
    (rule,) = (rule for rule in draft.rules if rule.name == name)
    assert rule.setback_m > 0
    assert hectares(draft, rule.layer) == pytest.approx(4, rel=0.002)


def test_on_the_way_to_a_far_demand_only_main_roads_are_read(drafted):
    extract = farm()
    extract.way([(5000, -300), (30_000, 5000)], highway="primary")
    extract.way([(30_000, 5000), (60_000, 0)], highway="trunk")
    extract.way([(30_000, 0), (30_100, 0)], highway="residential")
    extract.way([(60_000, 0), (60_500, 0)], highway="service")
    draft = drafted(extract, demand=(60_900, 0))
    assert set(draft.layers["roads"].highway) == {"secondary", "primary", "trunk", "service"}
    assert asks(draft, "The demand is 60 km away")
    assert asks(drafted(farm(), demand=(60_000, -300)), "roads stop 55 km short")


@pytest.mark.parametrize("reach_m", [3000, 90_000], ids=["cut", "whole"])
def test_the_sea_lies_on_the_right_of_the_coast(drafted, reach_m):
    extract = farm()
    extract.way([(reach_m, 300), (0, 300)], natural="coastline")
    extract.way([(0, 300), (-reach_m, 300)], natural="coastline")
    extract.way(ring(0, 2000, 500, 2500), natural="coastline")
    draft = drafted(extract, demand=(250, 2250))
    on_land = {(0, 200): True, (0, 400): False, (9000, 400): False, (9000, 200): True, (250, 2250): True}
    assert {point: holds(draft, "land", *point) for point in on_land} == on_land
    assert asks(draft, "beyond the sea")
    assert asks(draft, "coastline breaks off") == (reach_m == 3000)


def test_a_gap_in_an_island_is_bridged():
    coast = shapely.linestrings([(1100, 1000), (4000, 1000), (4000, 4000), (1000, 4000), (1000, 1000)])
    land, is_completed = land_within([coast], shapely.box(0, 0, 9000, 9000))
    assert (land.area, is_completed) == (3000**2, True)


def test_a_farm_at_sea_is_refused(drafted):
    extract = farm()
    extract.way(ring(0, 2000, 500, 2500), natural="coastline")
    with pytest.raises(InputError, match="stand in the sea"):
        drafted(extract)


def test_a_farm_in_a_forest_keeps_its_land_and_its_towers_are_no_houses(drafted):
    extract = farm()
    extract.way(ring(-3000, -3000, 3000, 3000), landuse="forest")
    extract.way(ring(-4, -4, 4, 4), building="yes")
    draft = drafted(extract)
    assert [rule.setback_m for rule in draft.rules if rule.layer == "forest_at_turbines"] == [None]
    assert not holds(draft, "forest_beyond_turbines", 0, 400)
    assert "buildings" not in draft.layers


def test_connections_take_a_real_substation_and_water_works(drafted):
    extract = farm()
    extract.node((0, 100), power="substation", substation="minor_distribution", voltage="20000;400")
    extract.node((0, 200), power="substation", substation="traction", voltage="110000")
    extract.way(ring(950, -50, 1050, 50), power="substation", voltage="110000;20000")
    extract.way(ring(0, 2000, 100, 2100), man_made="wastewater_plant")
    draft = drafted(extract)
    assert draft.pocc == pytest.approx(lon_lat(1000, 0), abs=1e-5)
    assert asks(draft, "wastewater plant 2.2 km")


def test_missing_connections_are_assumed_and_said(drafted):
    extract = farm()
    draft = drafted(extract, demand=None)
    assert draft.pocc == draft.water == pytest.approx(lon_lat(0, 0), abs=1e-5)
    assert draft.demand == pytest.approx(lon_lat(5000, -300), abs=1e-5)
    assert all(asks(draft, words) for words in ("PLACEHOLDER", "No water supply", "connection is not known"))
    extract.way(ring(-100, 1500, 100, 1700), landuse="residential")
    assert drafted(extract).water == pytest.approx(lon_lat(0, 1500), abs=1e-5)


def test_formats_are_known_by_content(tmp_path):
    xml = farm().save(tmp_path / "map.osm")
    with osmium.SimpleWriter(str(tmp_path / "map.pbf")) as writer:
        osmium.apply(str(xml), writer)
    pbf = (tmp_path / "map.pbf").read_bytes()
    for content in (pbf, gzip.compress(xml.read_bytes()), b"\xef\xbb\xbf" + xml.read_bytes()):
        (file := tmp_path / "Samsø (1).download").write_bytes(content)
        assert len(read_turbines(file)) == 3
    for content, words in (
        (pbf[:-30], "cut short"),
        (xml.read_bytes()[:300], "cut short"),
        (b"a,b", "not an"),
    ):
        file.write_bytes(content)
        with pytest.raises(InputError, match=words):
            read_turbines(file)


def test_an_extract_of_another_region_or_past_the_limit_is_refused(drafted, tmp_path, monkeypatch):
    (layout := tmp_path / "layout.csv").write_text("lon,lat\n11.5,54.5\n")
    with pytest.raises(InputError, match="holds nothing within 6 km"):
        drafted(farm(), turbines=layout)
    with pytest.raises(InputError, match="holds no wind turbine"):
        drafted(Extract())
    monkeypatch.setattr(limits, "MAX_FEATURES", 0)
    with pytest.raises(InputError, match="the limit"):
        drafted(farm())


def test_a_demand_off_the_shore_is_reached_and_one_on_another_island_is_not(drafted):
    extract = farm()
    for west, east in ((-3000, 3000), (6000, 8000)):
        extract.way(ring(west, -3000, east, 3000), natural="coastline")
    assert asks(drafted(extract, (3200, 0)), "200 m off the shore")
    for east_m in (5800, 7000):
        assert asks(drafted(extract, (east_m, 0)), "No pipeline reaches it")
