"""A check passes only where the data could have shown a failure."""

import math

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point

import siting
from siting.outputs.findings_text import checks_count_text
from siting.outputs.layers import design_layers
from tests.sites import WIND, checks, layer, line, local, plan, surroundings, write_raster

PINNED = {"cell_size_m": 50, "position": Point(525, 325)}
PIPE = {"distribution": {"modes": ["pipeline"]}}
NEEDS = {
    "lakes": {"crossings", "coverage", "plot_land"},
    "forest": {"crossings", "coverage", "plot_land"},
    "houses": {"crossings", "coverage", "homes"},
    "nature reserve": {"protected"},
}
OF_THE_LAND = set().union(*NEEDS.values())


def verdicts(site=None, **tables):
    found = checks(plan(PINNED | (site or {}), **PIPE | {"exclusions": surroundings()} | tables))
    return {code: passed for code, (passed, _) in found.items()}


def unknown_of_the_land(found):
    return {code for code in OF_THE_LAND if found[code] is None}


@settings(max_examples=10)
@given(st.sets(st.sampled_from(sorted(NEEDS))))
def test_each_missing_layer_makes_unknown_just_the_checks_that_need_it(left_out):
    found = verdicts(exclusions=surroundings(*left_out))
    assert unknown_of_the_land(found) == set().union(*(NEEDS[name] for name in left_out))
    assert False not in {found[code] for code in OF_THE_LAND}


def test_a_layer_of_another_place_is_no_evidence():
    far = [zone | {"source": layer(shapely.box(0, 9000, 50, 9050))} for zone in surroundings()]
    assert unknown_of_the_land(verdicts(exclusions=far)) == OF_THE_LAND


@pytest.mark.parametrize(
    ("where", "lacks", "expected"),
    [
        (shapely.box(3000, -900, 3200, 900), ["land_cover"], {"crossings", "coverage"}),
        (
            shapely.box(400, 440, 700, 600),
            ["homes"],
            {"homes"},
        ),  # off the plot and the routes, but within 180 m
        (shapely.box(-9000, -9000, 9000, 9000), ["protected"], {"protected"}),
        (shapely.box(3000, 2000, 3200, 2500), ["homes", "land_cover", "protected"], set()),
    ],
)
def test_a_gap_makes_unknown_what_it_touches(where, lacks, expected):
    site = {"pocc": Point(905, 105)}
    assert unknown_of_the_land(verdicts(site, gaps=[{"source": layer(where), "lacks": lacks}])) == expected


def test_where_the_mapped_land_ends_the_route_fails_and_the_map_is_shaded():
    mapped = shapely.box(-2000, -2000, 3000, 2000)
    result = plan(PINNED | {"mapped": mapped}, exclusions=surroundings(), **PIPE)
    assert checks(result)["coverage"][0] is False
    assert checks(result)["crossings"][0] is None
    shaded = local(design_layers(result._solution)["no_data"].union_all())
    assert shaded.contains(Point(4000, 0))
    assert shaded.intersection(mapped).area < 1


def test_a_street_without_houses_is_a_village_that_is_not_mapped():
    def homes(street_y, *houses):
        roads = layer(
            line((-500, -100), (5000, -100)),
            line((400, street_y), (650, street_y)),
            highway=["tertiary", "residential"],
        )
        sheds = (
            [{"source": layer(*houses), "name": "sheds", "shows": "buildings", "homes": False}]
            if houses
            else []
        )
        return verdicts({"roads": roads}, exclusions=surroundings() + sheds)["homes"]

    assert homes(450) is None
    assert homes(590) is True  # The street itself is farther than 180 m.
    assert homes(450, shapely.box(440, 470, 450, 480), shapely.box(600, 470, 610, 480)) is True


def test_an_exclusion_far_from_the_area_still_counts_on_the_route():
    marsh = {"source": layer(shapely.box(3500, -3000, 3800, 3000)), "name": "marsh"}
    passed, message = checks(plan(PINNED, exclusions=[marsh], **PIPE))["crossings"]
    assert (passed, 'through the excluded "marsh"' in message) == (False, True)


def test_terrain_that_straight_routes_ignore_fails_the_check():
    lake = {"source": layer(shapely.box(3500, -3000, 3800, 3000)), "name": "lake", "barrier": True}
    assert verdicts(terrain=[lake], routing={"method": "straight"})["crossings"] is False


def test_a_plot_in_a_wood_or_a_route_in_a_reserve_fails():
    wood = {"source": layer(shapely.box(400, 200, 700, 500)), "name": "wood", "factor": 3}
    reserve = {"source": layer(shapely.box(3000, -9000, 3100, 9000)), "name": "Natura 2000", "factor": 1.5}
    found = verdicts(terrain=[wood, reserve])
    assert (found["plot_land"], found["protected"]) == (False, False)


@pytest.mark.parametrize(("degrees", "passed"), [(4, True), (14, False), (math.nan, None)])
def test_the_slope_under_the_plot(tmp_path, degrees, passed):
    heights = 100 + np.indices((200, 400), "f4")[1] * 20 * np.float32(math.tan(math.radians(degrees)))
    if passed is None:
        heights = 100 + np.indices((200, 400), "f4").sum(0)
        heights[70:100, 60:90] = np.nan
    found = checks(
        plan(PINNED | {"dem": write_raster(tmp_path / "dem.tif", heights, -1000, 2000, 20)}, **PIPE)
    )["slope"]
    assert found[0] is passed
    assert passed is None or f"{degrees:.1f}°" in found[1]


@pytest.mark.parametrize(
    ("distance_m", "size", "passed"),
    [
        (400, {"hub_m": [100, 100], "rotor_m": [100, 100]}, True),
        (400, {"hub_m": [100, None], "rotor_m": [100, None]}, None),
        (400, {}, None),
        (700, {}, True),
        (250, {"hub_m": [100, None], "rotor_m": [100, None]}, False),
    ],
)
def test_ice_throw_passes_only_if_the_size_is_known_or_cannot_matter(distance_m, size, passed):
    turbines = layer(Point(525, 325 + distance_m), Point(3000, 3000), **size)
    assert verdicts({"turbines": turbines})["ice_throw"] is passed


def test_a_contract_on_a_guessed_wind_is_not_known_to_be_met():
    buyer = {"name": "Depot", "at": layer(Point(5000, -100)), "demand_kg_per_day": 5}
    tables = {
        "customers": [buyer],
        "wind": WIND | {"weibull_scale_m_s": 11, "weibull_shape": 4},
        "electrolyser": {"power_mw": 0.1},
        "parameters": {"outage_share": 0},
    }
    assert verdicts({"demand": None}, **tables)["contracts"] is True
    assert verdicts({"demand": None}, guesses={"wind.weibull_shape": 4}, **tables)["contracts"] is None


@pytest.mark.parametrize(
    ("lon", "lat", "country", "permit", "seveso"),
    [
        (11.6, 50.02, None, False, True),  # Bayreuth
        (14.35, 50.05, None, None, True),  # Prague
        (11.4, 54.78, None, None, True),  # Lolland
        (5.87, 52.57, None, None, True),  # Kampen
        (8.3, 47.3, None, None, None),  # Aargau
        (14.35, 50.05, "DE", False, True),
    ],
)
def test_germanys_permit_is_asked_only_in_germany(lon, lat, country, permit, seveso):
    point = {"lon": lon, "lat": lat}
    area = gpd.GeoSeries([shapely.box(lon, lat, lon + 0.005, lat + 0.003)], crs=4326)
    site = {
        "area": area,
        "pocc": point,
        "water": point,
        "demand": point,
        "cell_size_m": 50,
        "country": country,
    }
    case = siting.Case(site=site, electrolyser={"power_mw": 6, "capacity_factor": 0.6}, **PIPE)
    found = checks(siting.run(case))
    assert (found["permit"][0], found["seveso"][0]) == (permit, seveso)


def test_the_count_includes_what_is_unknown():
    result = plan(PINNED, **PIPE)
    found = [passed for passed, _ in checks(result).values()]
    assert checks_count_text(result.summary()) == (
        f"{found.count(True)} of {len(found)} design checks passed; {found.count(None)} are unknown for lack of data."
    )


def test_a_doubt_stands_until_it_is_deleted_or_its_guess_is_settled(tmp_path):
    doubts = [
        {"text": "The river is cut open."},
        {"text": "The farm may be larger.", "key": "wind.rated_power_mw"},
    ]
    tables = {"wind": WIND, "electrolyser": {"power_mw": 2}, "guesses": {"wind.rated_power_mw": 20}}
    result = plan(PINNED, doubts=doubts, **tables, **PIPE)
    again = siting.run(result.save(tmp_path, only=["case"]) / "case.toml")
    assert {one["text"] for one in doubts} <= set(again.warnings)
    assert result.with_changes({"wind.rated_power_mw": 25}).warnings == ("The river is cut open.",)


def test_a_building_that_may_be_a_home_leaves_the_distance_unknown():
    barn = {"source": layer(shapely.box(600, 420, 620, 440)), "name": "buildings"}
    assert verdicts(terrain=[barn | {"barrier": True}])["homes"] is None
    assert verdicts(
        terrain=[barn | {"barrier": True}], exclusions=[*surroundings(), barn | {"homes": False}]
    )["homes"]


@pytest.mark.parametrize("rule", [{"crossing_eur": 50_000}, {"barrier": True}])
def test_a_line_that_straight_routes_ignore_fails_the_check(rule):
    river = {"source": layer(line((3000, -3000), (3000, 3000))), "name": "river"}
    assert verdicts(terrain=[river | rule], routing={"method": "straight"})["crossings"] is False


def test_a_plot_in_a_widened_barrier_fails_and_a_widened_reserve_is_judged_as_mapped():
    lake = {"source": layer(shapely.box(0, 0, 1000, 600)), "name": "lake", "barrier": True, "buffer_m": 10}
    assert verdicts(terrain=[lake], routing={"method": "straight"})["plot_land"] is False
    reserve = {
        "source": layer(shapely.box(0, 560, 400, 900)),
        "name": "nature reserve",
        "factor": 1.1,
        "buffer_m": 300,
    }
    assert verdicts(terrain=[reserve])["protected"] is True


@pytest.mark.parametrize(
    "zone",
    [
        {"source": layer(line((3000, -3000), (3000, 3000))), "name": "Natura 2000"},
        {"source": layer(shapely.box(2000, 1200, 3000, 1250)), "name": "Schutzstreifen Gasleitung"},
    ],
)
def test_only_protected_areas_are_evidence_of_them(zone):
    assert verdicts(exclusions=[*surroundings("nature reserve"), zone])["protected"] is None


def test_a_mapped_outline_does_not_stand_in_for_a_layer_of_water():
    site = {"mapped": shapely.box(-9000, -9000, 9000, 9000)}
    assert unknown_of_the_land(verdicts(site, exclusions=surroundings("lakes"))) == NEEDS["lakes"]


def test_a_rotors_speed_is_not_its_diameter():
    turbines = layer(Point(525, 625), hub_height=[120], rotor_rpm=[12], rotor_diameter=[150])
    passed, message = checks(plan(PINNED | {"turbines": turbines}, **PIPE))["ice_throw"]
    assert (passed, "the 405 m that ice" in message) == (False, True)


def test_a_missing_file_of_gaps_stops_the_run(tmp_path):
    with pytest.raises(siting.InputError, match=r"gaps\[1\]"):
        plan(PINNED, gaps=[{"source": tmp_path / "none.shp"}])


@pytest.mark.parametrize(("distance_m", "passed"), [(250, False), (450, None), (700, True)])
def test_another_farms_turbine_throws_ice_too(distance_m, passed):
    own = layer(Point(-2000, 0), hub_m=[100], rotor_m=[100])
    other = {"source": layer(Point(525, 325 + distance_m)), "shows": "turbines", "setback_m": 100}
    assert verdicts({"turbines": own}, exclusions=[other])["ice_throw"] is passed
