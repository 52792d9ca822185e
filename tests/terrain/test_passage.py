"""What tags mean for a 40 t articulated lorry. The expected readings are those of OpenStreetMap's wiki."""

import math

import geopandas as gpd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from siting.case.preset import preset_values
from siting.feedback import collect_notices
from siting.inputs.geo.road_tags import pack, unpack
from siting.inputs.geo.roads import roads_and_railways
from siting.terrain.roads.rules import passages
from siting.terrain.roads.signs import limit_of
from tests.sites import layer, line

VALUES = preset_values("planning2025")
ROAD = line((0, 0), (100, 0))
SEEDED = settings(derandomize=True, deadline=None, max_examples=50)


def tags_in(text):
    return dict(tag.split("=", 1) for tag in text.split(" + "))


def road_with(tags):
    return layer(ROAD, **{key: [value] for key, value in ({"highway": "unclassified"} | tags).items()})


def reading(lines, **truck):
    """Return a letter for each direction: closed, at times, unreadable, gate, for access, or open."""
    roads = roads_and_railways(lines, "roads")
    letters = ""
    for direction in ("forward", "backward"):
        found = passages(roads, {**VALUES, **truck}, direction).iloc[0]
        states = [
            found.closed,
            found.closed_at_times,
            found.unreadable,
            found.has_gate,
            found.for_access,
            True,
        ]
        letters += next(letter for letter, holds in zip("ctugao", states, strict=True) if holds)
    return letters


READINGS = {
    "maxweight:forward=7.5": "co",
    "maxweight:backward=7.5": "oc",
    "maxheight=3.8 + maxheight:backward=4": "co",
    "maxweight:hgv:backward=12": "oc",
    "maxweight=7.5 + maxweight:hgv=44": "oo",
    "maxweight=7.5 + maxweight:bus=none": "cc",
    "maxweight:bus=7.5": "oo",
    "maxweight:hgv_articulated=30": "cc",
    "maxweightrating=7.5": "cc",
    "maxweightrating:goods=3.5": "cc",
    "maxweight=44 + maxweightrating:hgv:forward=7.5": "co",
    "maxweight:signed=no": "oo",
    "maxweight=unsigned": "oo",
    "maxweight=ask": "uu",
    "maxaxleload=8": "cc",
    "maxaxleload=11.5": "oo",
    "maxbogieweight=12": "cc",
    "maxaxles=3": "cc",
    "maxheight=below_default": "cc",
    "maxheight=below_default + maxheight:physical=4.1": "oo",
    "maxheight=default + maxheight:physical=3.9": "cc",
    "maxheight=380": "cc",
    "maxheight=13'2\"": "oo",
    "maxheight:lanes=3.5|4.2": "oo",
    "maxheight:lanes:forward=3.5|3.8": "co",
    "maxwidth:lanes=2.1|": "oo",
    "maxwidth:physical=2.4": "cc",
    "maxlength:hgv:forward=12": "co",
    "hgv:forward=no": "co",
    "hgv=no + hgv:backward=yes": "co",
    "motor_vehicle:backward=no + hgv=yes": "oo",
    "access:hgv=no": "cc",
    "hgv_articulated=no": "cc",
    "hgv=no + hgv_articulated=yes": "oo",
    "hgv=yes + hgv:trailer=no": "cc",
    "trailer=no": "cc",
    "goods=no": "cc",
    "motorcar=no + hgv=yes": "oo",
    "access=no + motorcar=yes": "cc",
    "oneway=yes": "oc",
    "oneway:hgv=yes": "oc",
    "oneway:hgv=-1": "co",
    "oneway=yes + oneway:hgv=no": "oo",
    "oneway=yes + oneway:bicycle=no": "oc",
    "oneway:conditional=yes @ (07:00-09:00)": "ot",
    "hgv:conditional=no @ (weight>7.5)": "cc",
    "hgv:conditional=no @ (weight>44)": "oo",
    "access:conditional=no @ length>12": "cc",
    "hgv:conditional=destination @ (weightrating>=7.5 t)": "aa",
    "hgv:conditional=no @ (22:00-06:00)": "tt",
    "hgv:conditional=no @ (Mo-Fr 22:00-06:00; Sa,Su AND weight>44)": "oo",
    "hgv:conditional=no @ (Sa; Su); no @ (weight>12)": "cc",
    "hgv:conditional=no @ (weight>12); yes @ delivery": "aa",
    "hgv=no + hgv:conditional=delivery @ (06:00-11:00)": "tt",
    "hgv=no + hgv:conditional=yes @ agricultural": "cc",
    "hgv=no + hgv:conditional=yes @ (weight<7.5)": "cc",
    "maxweight=7.5 + maxweight:conditional=none @ destination": "aa",
    "maxweight=7.5 + maxweight:conditional=18 @ destination": "cc",
    "maxweight=7.5 + maxweight:destination=none": "aa",
    "maxweight:backward:conditional=8 @ (Mar 01-Apr 30)": "ot",
    "hazmat:backward=no": "oc",
    "hazmat:water=no": "cc",
    "hazmat:water=permissive": "oo",
    "hazmat=destination": "aa",
    "hazmat:conditional=no @ (06:00-20:00)": "tt",
    "access:conditional=no @ hazmat": "cc",
    "hazmat:tunnel_cat=D": "cc",
    "hazmat:adr_tunnel_cat=A": "oo",
    "barrier=gate + locked=yes": "cc",
    "barrier=guard_rail": "oo",
}
AT_A_POINT = {
    "barrier=bollard": "cc",
    "barrier=bollard + access=yes": "cc",
    "barrier=bollard + motor_vehicle=yes": "oo",
    "barrier=bollard + motor_vehicle=permit": "gg",
    "barrier=fence": "cc",
    "barrier=something_new": "cc",
    "barrier=cattle_grid": "oo",
    "barrier=toll_booth": "oo",
    "barrier=gate": "gg",
    "barrier=gate + locked=no": "oo",
    "barrier=gate + access=yes": "oo",
    "barrier=gate + access=yes + locked=yes": "cc",
    "barrier=gate + locked=no + locked:conditional=yes @ (sunset-sunrise)": "tt",
    "barrier=lift_gate + access=private": "gg",
    "barrier=swing_gate + access=forestry": "cc",
    "barrier=gate + access=yes + maxwidth:physical=2.2": "cc",
    "barrier=height_restrictor": "cc",
    "barrier=height_restrictor + maxheight=2.1": "cc",
    "barrier=height_restrictor + maxheight=4.2": "oo",
    "ford=yes": "cc",
}


@pytest.mark.parametrize(("text", "expected"), READINGS.items())
def test_tags_in_columns_or_packed(text, expected):
    assert reading(road_with(tags_in(text))) == expected
    assert reading(road_with({"other_tags": pack(tags_in(text))})) == expected


@pytest.mark.parametrize(("text", "expected"), AT_A_POINT.items())
def test_tags_of_a_point_on_the_road(text, expected):
    assert reading(road_with({"barrier_tags": pack(tags_in(text))})) == expected


def test_an_open_gate_opens_no_closed_road_and_one_on_a_main_road_stands_open():
    assert reading(road_with({"access": "no", "barrier_tags": '"barrier"=>"gate","access"=>"yes"'})) == "cc"
    assert reading(road_with({"highway": "primary", "barrier_tags": '"barrier"=>"lift_gate"'})) == "oo"


def test_a_lighter_truck_passes():
    road = road_with(tags_in("maxaxleload=8 + hgv:conditional=no @ (weight>20)"))
    assert reading(road, truck_axle_load_t=8, truck_weight_t=18) == "oo"


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("colon", [":", "_"])
@pytest.mark.parametrize(
    ("text", "expected", "is_unclear"),
    [
        ("maxaxleload=8", "cc", False),
        ("maxweightrating:hgv=7.5", "cc", False),
        ("hgv_articulated=no", "cc", False),
        ("hgv:backward=no", "oc", False),
        ("hgv:conditional=no @ (weight>12)", "cc", False),
        ("maxwidth:forward=2", "co", False),
        ("hazmat:adr_tunnel_cat=E", "cc", False),
        ("maxweight:forward=7.5", "cc", True),
        ("maxweight:forward=44 + maxweight:backward=7.5", "cc", True),
        ("maxweight=7.5 + maxweight:bus=44", "cc", True),
        ("maxheight:forward=5 + maxheight:physical=6 + maxheight:backward=3", "cc", True),
        ("motor_vehicle=yes + motor_vehicle:backward=no", "cc", True),
        ("maxweight=7.5 + maxweight:conditional=none @ delivery", "aa", True),
    ],
)
def test_headings_that_a_shapefile_cuts(tmp_path, colon, text, expected, is_unclear):
    tags = {key.replace(":", colon): value for key, value in tags_in(text).items()}
    road_with(tags).to_file(tmp_path / "roads.shp")
    with collect_notices() as notices:
        assert reading(gpd.read_file(tmp_path / "roads.shp")) == expected
    assert ("road_headings_cut" in [one.code for one in notices]) == is_unclear


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("7,5 t", 7.5), ("3500 kg", 3.5), ("3500", 3.5), ("10,000 lbs", 4.536), ("5 st", 4.536), ("10 lt", 10.16),
        ("13'", 3.9624), ("12 ft 6 in", 3.81), ("12’6”", 3.81), ("14';12'6\"", 3.81), ("3m50", 3.5), ("3t5", 3.5),
        ("4|3.5", 3.5), ("none", math.inf), ("0", math.inf), ("low", math.nan), ("3 storeys", math.nan),
    ],
)  # fmt: skip
def test_limits_as_mappers_write_them(text, limit):
    assert limit_of(text) == pytest.approx(limit, rel=1e-3, nan_ok=True)


@SEEDED
@given(st.dictionaries(st.text(min_size=1), st.text().filter(lambda text: "\n" not in text)))
def test_packed_tags_come_back_unchanged(tags):
    assert unpack(pack(tags)) == tags


@SEEDED
@given(st.lists(st.sampled_from([text for text in READINGS if "oneway" not in text]), min_size=1, max_size=3))
def test_swapping_the_directions_in_the_keys_swaps_the_readings(texts):
    text = " + ".join(texts)
    swapped = text.replace("forward", "\0").replace("backward", "forward").replace("\0", "backward")
    assert reading(road_with(tags_in(swapped))) == reading(road_with(tags_in(text)))[::-1]


@SEEDED
@given(st.text("0123456789 @;()<>='|.,andweight", max_size=30))
def test_no_conditional_text_opens_a_road_that_has_another_ban(text):
    assert reading(road_with({"hazmat": "no", "maxweight": text, "maxheight:conditional": text})) == "cc"
