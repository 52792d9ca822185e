import math
from functools import cache

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point, box

import siting
from tests.sites import CRS, at, layer, line, routes, run, write_raster

PLOT = box(0, 0, 10, 10)  # one candidate, at (5, 5)


def pipeline(terrain, demand=(1005, 5), site=None, **tables):
    """A one-cell site whose only route is the pipeline, without slack."""
    rules = [rule | {"source": layer(*np.atleast_1d(rule["source"]))} for rule in terrain]
    site = {"area": PLOT, "pocc": Point(5, 5), "water": Point(5, 5), "demand": Point(demand)} | (site or {})
    defaults = {"distribution": {"modes": ["pipeline"]}, "routing": {"method": "least_cost"}}
    return run(site, terrain=rules, parameters={"route_slack": 1}, **defaults | tables)


def length(result):
    return result.best.lengths_m["pipeline"]


def test_on_even_ground_the_route_is_one_straight_leg_with_the_slack():
    result = run(
        {"area": PLOT, "demand": Point(2000, 330)},
        routing={"method": "least_cost"},
        distribution={"modes": ["pipeline"]},
    )
    assert length(result) == pytest.approx(1.05 * math.hypot(1995, 325))
    assert list(routes(result)["pipeline"].coords) == [(5, 5), (2000, 330)]


def test_a_gap_in_a_wall():
    wall = [line((500, -90_000), (500, 400)), line((500, 440), (500, 90_000))]
    result = pipeline([{"source": wall, "barrier": True}])
    exact = math.hypot(495, 395) + math.hypot(505, 395)
    assert exact <= length(result) <= 1.014 * exact
    drawn = routes(result)["pipeline"]
    assert drawn.length == pytest.approx(length(result))
    assert len(drawn.coords) <= 4


def test_refraction_and_true_against_weighted_length():
    result = pipeline([{"source": box(500, -50_000, 50_000, 50_000), "factor": 3}], demand=(1005, 805))
    y = np.linspace(5, 805, 8000)
    near, far = np.hypot(495, y - 5), np.hypot(505, 805 - y)
    best = np.argmin(near + 3 * far)
    assert result.best.weighted_lengths_m["pipeline"] == pytest.approx((near + 3 * far)[best], rel=0.005)
    assert length(result) == pytest.approx((near + far)[best], rel=0.02)


@pytest.mark.parametrize(
    "ring",
    [
        Point(5, 5).buffer(200).exterior,
        line((-195, 5), (5, 205), (205, 5), (5, -195), (-195, 5)),  # diagonal, through cell centres
        line((-200, 0), (0, 200), (200, 0), (0, -200), (-200, 0)),  # through cell corners
        box(-100, -100, 100, 100).difference(box(-99.9, -99.9, 99.9, 99.9)),
        [
            box(10 * i, s * 10 * (9 - abs(i)), 10 * i + 10, s * 10 * (9 - abs(i)) + 10)
            for i in range(-9, 10)
            for s in (1, -1)
        ],
    ],
)
def test_a_closed_thin_barrier_is_never_crossed(ring):
    with pytest.raises(siting.InfeasibleError, match="barrier cuts the site off"):
        pipeline([{"source": ring, "barrier": True}])


@pytest.mark.parametrize("reach_m", [700, 9000])
def test_the_only_way_round_lies_far_outside_the_area(reach_m):
    wall = line((500, -reach_m - 500), (500, reach_m))
    result = pipeline([{"source": wall, "barrier": True}])
    assert length(result) == pytest.approx(
        math.hypot(495, reach_m - 5) + math.hypot(505, reach_m - 5), rel=0.02
    )
    assert not routes(result)["pipeline"].intersects(wall)


def test_a_connection_inside_a_building_leaves_by_the_shortest_way():
    hall = box(900, -200, 1025, 200)
    result = pipeline([{"source": hall, "barrier": True}])
    assert routes(result)["pipeline"].intersection(hall).length == pytest.approx(20, abs=0.1)
    assert any("site.demand lies inside a barrier" in text for text in result.notices)


def test_a_connection_beside_a_thin_barrier_does_not_hop_it():
    assert length(pipeline([{"source": line((1004.8, -400), (1004.8, 400)), "barrier": True}])) > 1450


def test_water_from_the_shore_of_a_lake_that_is_a_barrier():
    lake = box(300, -100, 600, 100)
    result = pipeline([{"source": lake, "barrier": True}], site={"water": lake})
    assert result.best.lengths_m["water"] == pytest.approx(295, rel=0.01)


@pytest.mark.parametrize(("eur", "crossed"), [(20_000, True), (400_000, False)])
def test_a_line_is_crossed_only_if_that_is_cheaper_than_going_round(eur, crossed):
    """Going round adds about 410 m at 343 €/m."""
    best = pipeline([{"source": line((505, -495), (505, 505)), "crossing_eur": eur}]).best
    assert best.crossings_eur["pipeline"] == eur * crossed
    assert best.capex_eur - pipeline([]).best.capex_eur == pytest.approx(
        eur if crossed else 414 * 342.8, rel=0.05
    )


def test_a_crossing_is_paid_once_at_any_angle_by_every_cell_beyond():
    stream = line((-30_000, -8700), (30_000, 9300))
    result = run(terrain=[{"source": layer(stream), "crossing_eur": 9000, "applies_to": ["cable"]}])
    paid = [
        at(result, x, y).crossings_eur for x, y in [(15, 595), (505, 585), (15, 405), (15, 15), (995, 305)]
    ]
    assert [eur["cable"] for eur in paid] == pytest.approx([9000, 9000, 9000, 0, 0], abs=0.01)
    assert {eur["water"] for eur in paid} == {0}


def test_a_corridor_attracts_the_route():
    verge = {"source": line((5, 5), (505, 305), (1005, 5)), "factor": 0.5, "buffer_m": 20}
    best = pipeline([verge]).best
    assert best.lengths_m["pipeline"] == pytest.approx(2 * math.hypot(500, 300), rel=0.03)
    assert best.weighted_lengths_m["pipeline"] == pytest.approx(best.lengths_m["pipeline"] / 2, rel=0.01)


def test_slope_and_raster_classes_multiply(tmp_path):
    heights = np.tile(np.arange(400) * 3, (400, 1)).astype("f4")
    site = {
        "area": PLOT,
        "dem": write_raster(tmp_path / "dem.tif", heights, -6000, 6000, 30),
        "demand": Point(1005, 5),
    }
    cover = write_raster(tmp_path / "cover.tif", np.full((12, 12), 23, np.uint8), -6000, 6000, 1000)
    best = run(site, terrain=[{"source": cover, "classes": [23], "factor": 2}]).modes["pipeline"]
    assert best.weighted_lengths_m["pipeline"] == pytest.approx(1.05 * 1000 * (1 + 2 * 0.1) * 2, rel=0.002)


def test_a_demand_200_km_away_in_a_town_behind_a_lake():
    lake = box(90_000, -30_000, 110_000, 10_000)
    town = [box(x, y, x + 45, y + 45) for x in range(199_110, 200_900, 60) for y in range(-890, 900, 60)]
    result = pipeline([{"source": [lake, *town], "barrier": True}], demand=(200_002, 2))
    assert length(result) == pytest.approx(2 * math.hypot(90_000, 10_000) + 20_000, rel=0.01)
    assert not routes(result)["pipeline"].intersects(shapely.union_all([lake, *town]))


def test_cells_that_a_barrier_cuts_off_are_no_candidates():
    result = run(terrain=[{"source": layer(box(400, 200, 600, 400).exterior), "barrier": True}])
    assert result.summary()["exclusions"] == [
        {"name": "no cable route", "removed_m2": 40_000, "covered_m2": 40_000}
    ]


wall = st.tuples(*[st.tuples(st.integers(-200, 1200), st.integers(-200, 800))] * 2).filter(
    lambda ends: ends[0] != ends[1]
)


@cache
def unbarred():
    return run(routing={"method": "least_cost"}).best


@settings(max_examples=8)
@given(st.lists(wall, min_size=1, max_size=2))
def test_a_barrier_never_lowers_the_lcoh_and_is_never_touched(walls):
    barrier = shapely.MultiLineString(walls).difference(
        shapely.MultiPoint([(905, 505), (105, 305)]).buffer(15)
    )
    barred = run(terrain=[{"source": layer(barrier), "barrier": True}])
    assert barred.best.lcoh_eur_per_kg >= unbarred().lcoh_eur_per_kg - 5e-4  # the direction bias, in €/kg
    for kind, drawn in routes(barred).items():
        assert kind == "drive" or not drawn.intersects(barrier)
        assert drawn.length * (1 if kind == "drive" else 1.05) == pytest.approx(
            barred.best.lengths_m[kind], rel=1e-3
        )


def test_the_straight_method_ignores_terrain_and_says_so():
    result = run(
        terrain=[{"source": layer(box(0, 0, 900, 900)), "factor": 9}], routing={"method": "straight"}
    )
    assert result.best == run().best
    assert "not used" in result.notices[0]


def test_samsoe_routes_keep_off_buildings_lakes_and_sea(shared, tmp_path):
    site = shared / "sites" / "samsoe"
    result = siting.run(siting.load_case(site / "terrain.toml", {"distribution.modes": ["pipeline"]}))
    drawn = gpd.read_file(result.save(tmp_path, only=["design"]) / "design.gpkg", layer="routes").union_all()
    read = {name: gpd.read_file(site / f"{name}.gpkg").to_crs(CRS) for name in ("buildings", "lakes", "land")}
    assert not read["buildings"].intersects(drawn).any()
    assert not read["lakes"].intersects(drawn).any()
    assert read["land"].union_all().covers(drawn)
    assert read["buildings"].distance(Point(result.best.x, result.best.y)).min() >= 150


def eifel_case(site):
    """The Eifel farm with its DEM, land cover and protected areas. Setbacks and factors are illustrative."""
    forest = {"source": "corine.tif", "classes": [23, 24, 25], "name": "forest"}
    protected = [{"source": f"protected_{name}.gpkg"} for name in ("natura2000", "cdda")]
    verges = {
        "source": "roads.gpkg",
        "name": "verges",
        "factor": 0.8,
        "buffer_m": 15,
        "applies_to": ["cable", "water", "pipeline"],
    }
    changes = {
        "site.dem": "dem.tif",
        "site.max_slope_deg": 6,
        "exclusions": [{"source": "buildings.gpkg", "setback_m": 200}, forest, protected[0]],
        "terrain": [
            forest | {"factor": 3},
            protected[0] | {"factor": 10},
            protected[1] | {"factor": 1.2},
            verges,
            {"source": "buildings.gpkg", "barrier": True},
        ],
    }
    return siting.load_case(site / "case.toml", changes)


def test_eifel_with_dem_land_cover_and_protected_areas(shared):
    site = shared / "sites" / "eifel"
    result = siting.run(eifel_case(site))
    cells = result.candidates()
    protected = gpd.read_file(site / "protected_natura2000.gpkg").to_crs(CRS).union_all()
    assert not shapely.contains_xy(protected, cells.get_coordinates().to_numpy()).any()
    with rasterio.open(site / "corine.tif") as cover:
        rows, cols = rasterio.transform.rowcol(
            cover.transform, *cells.to_crs(cover.crs).get_coordinates().to_numpy().T
        )
        assert (
            np.isin(cover.read(1)[rows, cols], [23, 24, 25]).mean() < 1e-3
        )  # centres within rounding of an edge


@pytest.mark.parametrize("x", [500, 505])  # between cell centres, and through them
def test_ending_on_a_priced_line_is_no_crossing(x):
    stream = line((x, -3000), (x, 3000))
    result = run({"water": stream}, terrain=[{"source": layer(stream), "crossing_eur": 80_000}])
    assert [at(result, x + offset, 305).crossings_eur["water"] for offset in (-200, -8, 12, 200)] == [0] * 4
    assert result.best.crossings_eur["water"] == 0
