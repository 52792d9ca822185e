"""Outlines that an extract cuts open, and the edge of its data. The whole shape is the expected value."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from siting.start.osm.closing import close_outline
from siting.start.osm.coverage import covered_land
from tests.start.extracts import farm, ring
from tests.start.test_layers import asks, hectares, holds

EXTENT = shapely.box(0, 0, 10_000, 10_000)
NO_LINES = shapely.MultiLineString()
NO_BUILDINGS = shapely.STRtree([])
GRID = shapely.points(np.mgrid[125:10_000:250, 125:10_000:250].reshape(2, -1).T)


def cut(shape):
    return shapely.MultiLineString(list(shapely.get_parts(shape.boundary.intersection(EXTENT))))


def buildings_outside(shape):
    return shapely.STRtree(GRID[~shapely.intersects(shape, GRID)])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(-3000, 13_000), st.integers(-3000, 13_000)), min_size=2, max_size=4, unique=True
    ),
    st.integers(100, 4000),
)
def test_a_cut_lake_is_restored_or_called_doubtful(course, half_width_m):
    lake = shapely.Polygon(shapely.LineString(course).buffer(half_width_m + 0.37).exterior)
    if not lake.boundary.intersects(EXTENT):
        return
    closure = close_outline(cut(lake), NO_LINES, EXTENT, buildings_outside(lake))
    error_m2 = closure.area.symmetric_difference(lake.intersection(EXTENT)).area
    assert error_m2 < 1000 or closure.undecided


@pytest.mark.parametrize(
    "lake",
    [
        shapely.box(-500, 4000, 10_500, 4300),
        shapely.box(-500, -500, 2000, 2000),
        shapely.box(-500, -500, 7000, 10_500),
        shapely.box(-500, -500, 10_500, 10_500).difference(shapely.box(4000, 7000, 7000, 11_000)),
    ],
    ids=["river across", "corner", "larger side", "all but a peninsula"],
)
def test_buildings_show_which_side_is_dry(lake):
    closure = close_outline(cut(lake), NO_LINES, EXTENT, buildings_outside(lake))
    assert closure.area.symmetric_difference(lake.intersection(EXTENT)).area < 1
    assert not closure.guessed
    assert not closure.undecided


def test_an_outline_across_the_data_is_not_guessed_without_evidence():
    closure = close_outline(cut(shapely.box(-500, -500, 6000, 10_500)), NO_LINES, EXTENT, NO_BUILDINGS)
    assert closure.area.is_empty
    assert len(closure.undecided) == 1


@pytest.mark.parametrize("east_m", [7000, 10_500], ids=["outline across", "outline beyond"])
def test_a_clearing_shows_where_the_forest_is(east_m):
    forest, clearing = shapely.box(-500, -500, east_m, 10_500), shapely.box(1000, 1000, 2000, 2000)
    outer = cut(forest) if east_m < 10_000 else NO_LINES
    closure = close_outline(outer, shapely.MultiLineString([clearing.exterior]), EXTENT, NO_BUILDINGS)
    assert closure.area.area == pytest.approx(min(east_m, 10_000) * 10_000 - 1e6)


@pytest.mark.parametrize("as_relation", [True, False])
def test_a_river_that_is_cut_at_the_edge_is_priced(drafted, as_relation):
    extract = farm().state_box(-5000, -5000, 5000, 5000)
    banks = [(4990, 1000), (1000, 1000), (1000, 1200), (4990, 1200)]
    if as_relation:
        extract.multipolygon([extract.way(banks), 999], natural="water", water="river")
    else:
        extract.way(banks, natural="water", water="river")
    draft = drafted(extract)
    assert hectares(draft, "rivers") == pytest.approx(80, rel=0.01)
    assert "doubtful_land" not in draft.layers


def test_what_cannot_be_closed_is_a_gap_that_is_avoided_and_named(drafted):
    extract = farm().state_box(-5000, -5000, 5000, 5000)
    extract.house(0, 2000)
    extract.multipolygon([extract.way([(600, 400), (2600, 400)]), 999], natural="water", name="Mere")
    draft = drafted(extract)
    assert holds(draft, "doubtful_land", 1500, 550)
    assert draft.layers["gaps"].set_index("name")["lacks"]['a lake "Mere"'] == "land_cover"
    (rule,) = (rule for rule in draft.rules if rule.layer == "doubtful_land")
    assert rule.setback_m is not None
    assert dict(rule.terrain)["factor"] > 1
    assert '"Mere"' in draft.find_out[0]
    assert [doubt.severity for doubt in draft.doubts if '"Mere"' in doubt.text] == ["warning"]


def test_a_gap_over_the_whole_site_takes_no_land_and_raises_no_price(drafted):
    extract = farm().state_box(-5000, -5000, 5000, 5000)
    extract.multipolygon([extract.way([(-4000, 0), (4000, 0)]), 999], leisure="nature_reserve")
    extract.multipolygon([extract.way([(-4000, 300), (4000, 300)]), 998], leisure="nature_reserve")
    draft = drafted(extract)
    area = draft.layers["area"].geometry[0]
    assert draft.layers["gaps"].query("lacks == 'protected'").union_all().contains(area)
    avoided = [draft.layers[rule.layer].union_all() for rule in draft.rules if rule.layer == "doubtful_land"]
    assert area.difference(shapely.union_all(avoided)).area >= area.area / 2


def test_blank_land_is_a_gap_until_the_map_shows_fields(drafted):
    extract = farm().state_box(-5000, -5000, 5000, 5000)
    extract.house(0, 2000)
    assert holds(drafted(extract), "gaps", 0, 200)
    extract.way(ring(-1000, -1000, 1000, 1000), landuse="farmland")
    assert "gaps" not in drafted(extract).layers


def test_the_data_ends_at_a_border_and_not_at_a_moor_or_a_shore():
    points = shapely.get_coordinates(GRID)
    is_abroad = points.sum(axis=1) > 14_000
    is_moor = (np.abs(points - 4000) < 2000).all(axis=1)
    is_shore = points[:, 0] < 700
    covered = covered_land(points[~is_abroad & ~is_moor & ~is_shore], EXTENT, None)
    expected = {
        (8000, 8000): False,
        (7300, 7300): False,
        (6800, 6800): True,
        (4000, 4000): True,
        (100, 5000): True,
    }
    assert {point: covered.contains(shapely.Point(point)) for point in expected} == expected


def test_a_long_way_does_not_stretch_the_mapped_land(drafted):
    extract = farm()
    for east_m in range(-2000, 2001, 400):
        for north_m in range(-2100, 2001, 400):
            extract.house(east_m, north_m)
    draft = drafted(extract, demand=(5000, -300))
    assert [holds(draft, "mapped", east_m, -300) for east_m in (1500, 3000)] == [True, False]
    assert asks(draft, "lacks 3.0 km of the way")
    (rule,) = (rule for rule in draft.rules if rule.layer == "mapped")
    assert (rule.invert, rule.setback_m, rule.terrain) == (True, 0, ())
    assert [
        bool(rule.terrain) for rule in drafted(extract, (1500, -300)).rules if rule.layer == "mapped"
    ] == [True]


@pytest.mark.parametrize(("landuse", "layer"), [("forest", "forest_at_turbines"), ("cemetery", "gaps")])
def test_only_a_wide_kind_of_area_is_taken_to_enclose_the_extract(drafted, landuse, layer):
    extract = farm().state_box(-5000, -5000, 5000, 5000)
    extract.multipolygon([999], [extract.way(ring(2000, 2000, 2200, 2200))], landuse=landuse)
    draft = drafted(extract)
    assert holds(draft, layer, 1900, 1900)
    assert "cemeteries" not in draft.layers
