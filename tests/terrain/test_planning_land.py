"""Water in a DEM, what a layer may do to a price, and the plot."""

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from shapely import Point, affinity

import siting
from siting.outputs.layers import design_layers
from tests.sites import checks, layer, line, local, plan, routes, run, write_raster

PIPE = {"modes": ["pipeline"]}
BAY = shapely.box(1500, -1000, 4500, 6000)


def dem(folder, water=None, level_m=0.0, relief_m=3.0):
    x, y = np.meshgrid(np.arange(-3975, 9000, 50), np.arange(5975, -6000, -50))
    heights = level_m + 5 + relief_m * np.random.default_rng(0).random(x.shape)
    wet = shapely.contains_xy(water, x, y) if water else False
    return write_raster(folder / "dem.tif", np.where(wet, level_m, heights).astype("f4"), -4000, 6000, 50)


@pytest.mark.parametrize("level_m", [0, 281.5])
def test_a_pipeline_goes_round_level_water(tmp_path, level_m):
    bay = BAY & shapely.box(-9000, -9000, 9000, 4000)
    roads = line((-500, -100), (1000, -100), (1000, -1500), (5000, -1500))
    site = {"cell_size_m": 50, "dem": dem(tmp_path, bay, level_m), "demand": Point(5000, 300), "roads": roads}
    planned, paper = plan(site, distribution=PIPE), run(site, distribution=PIPE)
    assert routes(planned)["pipeline"].intersection(bay).length < 1
    assert "taken as water" in " ".join(planned.notices)
    assert routes(paper)["pipeline"].intersection(bay).length > 2900
    assert "through what the DEM shows as water" in checks(paper)["crossings"][1]


def test_no_plant_stands_in_it(tmp_path):
    lake = shapely.box(-300, 200, 300, 700)
    result = plan({"cell_size_m": 20, "dem": dem(tmp_path, lake, 40)})
    assert not result.candidates().dwithin(layer(lake).geometry[0], 24).any()


def test_level_land_is_no_water(tmp_path):
    """A terrace of rounded heights, a polder with roads, and a model that is flat all over."""
    slope = np.tile(np.floor(np.arange(260) / 12), (240, 1)).astype("f4") + 3
    lanes = layer(*(line((-500, y), (5000, y)) for y in range(-100, 5000, 800)))
    sites = [
        lambda: {
            "dem": write_raster(tmp_path / "terraces.tif", slope, -4000, 6000, 50),
            "roads": line((-500, -100), (900, -100)),
        },
        lambda: {"dem": dem(tmp_path, BAY), "roads": lanes},
        lambda: {"dem": dem(tmp_path, relief_m=0)},
    ]
    for site in sites:
        result = plan({"cell_size_m": 50, "demand": Point(5000, 300)} | site(), distribution=PIPE)
        assert routes(result)["pipeline"].length < 5000
        assert "water" not in " ".join(result.notices)


@pytest.mark.parametrize("roads", [None, line((-500, -100), (5000, -100))])
def test_a_dem_or_a_small_layer_makes_no_cell_cheaper(tmp_path, roads):
    site = {"cell_size_m": 50, "roads": roads}
    bare = plan(site).candidates().lcoh_eur_per_kg
    pond = [{"source": layer(Point(3000, 2000).buffer(30)), "barrier": True}]
    for result in (plan(site | {"dem": dem(tmp_path, relief_m=0)}), plan(site, terrain=pond)):
        assert (result.candidates().lcoh_eur_per_kg > bare - 5e-4).all()


@pytest.mark.parametrize("degrees", [0, 20, 45, 70])
def test_a_50_m_plant_fits_a_60_m_plot(degrees):
    plot = affinity.rotate(shapely.box(275, 275, 335, 335), degrees)
    site = {"area": plot, "footprint_m2": 2500}
    assert plot.buffer(0.02).contains(local(design_layers(plan(site)._solution)["plot"].geometry[0]))
    with pytest.raises(siting.InfeasibleError, match="footprint"):
        plan(site | {"footprint_m2": 61**2})


@settings(max_examples=5)
@given(st.integers(0, 10_000))
@example(49)  # only a corner of the plot comes near the mast
def test_where_the_plot_fits_against_trying_every_degree(seed):
    rng = np.random.default_rng(seed)
    area = shapely.MultiPoint(rng.uniform(0, 300, (9, 2))).convex_hull | shapely.box(0, 0, 120, 120)
    pond, mast = (
        shapely.MultiPoint(rng.uniform(130, 220, (4, 2))).convex_hull,
        Point(rng.uniform(100, 300, 2)),
    )
    exclusions = [{"source": layer(pond), "setback_m": 5}, {"source": layer(mast), "setback_m": 20}]
    found = plan({"area": area, "roads": None}, exclusions=exclusions).candidates()
    found = {(round(p.x), round(p.y)) for p in local(found.geometry.values)}
    squares = np.array(
        [affinity.rotate(shapely.box(-24.98, -24.98, 24.98, 24.98), turn) for turn in range(90)]
    )
    fits, wider = {}, area.buffer(0.5)
    shapely.prepare([area, wider])
    for x, y in ((x, y) for x in range(5, 300, 10) for y in range(5, 300, 10) if area.contains(Point(x, y))):
        moved = shapely.transform(squares, lambda corners, at=(x, y): corners + at)
        room_m = np.minimum(pond.distance(moved) - 5, mast.distance(moved) - 20)
        fits[x, y] = wider.contains(moved) & (room_m >= -0.5), area.contains(moved) & (room_m >= 0)
    assert found <= {at for at, (nearly, _) in fits.items() if nearly.any()}
    assert {
        at for at, (_, surely) in fits.items() if surely.sum() >= 16
    } <= found  # turns are tried 15° apart
