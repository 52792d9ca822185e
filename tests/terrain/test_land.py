import math
from functools import cache

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point, box

import siting
from tests.sites import at, layer, line, local, run, write_raster

CENTRES = shapely.points(*np.meshgrid(np.arange(5, 1000, 10), np.arange(5, 600, 10))).ravel()


def kept(result):
    return {(p.x, p.y) for p in local(result.candidates().geometry.values.to_numpy())}


def where(mask):
    return {(p.x, p.y) for p in CENTRES[mask]}


@pytest.mark.parametrize("method", ["straight", "least_cost"])
def test_a_setback_is_round_and_reaches_in_from_outside(method):
    house = box(-60, 620, -40, 640)
    result = run(exclusions=[{"source": layer(house), "setback_m": 200}], routing={"method": method})
    assert kept(result) == where(shapely.distance(CENTRES, house) >= 200)


def test_filter_invert_and_the_area_that_each_removed():
    parcels = layer(box(0, 0, 200, 600), box(200, 0, 400, 600), use=["bog", "field"])
    rules = [
        {"source": {"data": parcels, "where": "use = 'bog'"}, "name": "bog"},
        {
            "source": layer(box(100, -99, 500, 700), box(500, -99, 800, 700)),
            "invert": True,
            "setback_m": 50,
            "name": "unzoned",
        },
    ]
    assert run(exclusions=rules).summary()["exclusions"] == [
        {"name": "bog", "removed_m2": 200 * 600, "covered_m2": 200 * 600},
        {"name": "unzoned", "removed_m2": 250 * 600, "covered_m2": 400 * 600},
    ]


def test_raster_classes(tmp_path):
    cover = np.full((10, 14), 12, np.uint8)
    cover[:, 5] = 23
    rule = {
        "source": write_raster(tmp_path / "cover.tif", cover, -200, 800, 100),
        "classes": [23],
        "setback_m": 20,
    }
    assert kept(run(exclusions=[rule])) == where(np.abs(shapely.get_x(CENTRES) - 350) > 70)
    with pytest.raises(siting.InputError, match="classes"):
        run(exclusions=[{"source": tmp_path / "cover.tif"}])


def test_slope_limit(tmp_path):
    x = np.arange(-195, 1200, 10.0)
    heights = np.tile(np.where(x < 500, 0, (x - 500) * math.tan(math.radians(12))), (100, 1)).astype("f4")
    site = {"dem": write_raster(tmp_path / "dem.tif", heights, -200, 800, 10)}
    gentle = run(site | {"max_slope_deg": 11}, routing={"method": "straight"})
    assert max(x for x, _ in kept(gentle)) == pytest.approx(500, abs=10)
    assert len(kept(run(site | {"max_slope_deg": 13}, routing={"method": "straight"}))) == 6000


def test_the_larger_turbine_setback_holds():
    site = {
        "turbines": Point(500, 300),
        "turbine_setback_m": 50,
        "turbine_setback_tip_heights": 1.5,
        "tip_height_m": 100,
    }
    assert kept(run(site)) == where(shapely.distance(CENTRES, Point(500, 300)) >= 150)


def test_the_plot_fits_whichever_way_it_is_turned():
    pond = box(400, 200, 600, 400)
    allowed = box(0, 0, 1000, 600).difference(pond)
    result = run({"footprint_m2": 3600}, exclusions=[{"source": layer(pond)}])
    half_diagonal = 30 * math.sqrt(2)
    assert kept(result) == where(
        allowed.contains(CENTRES) & (allowed.boundary.distance(CENTRES) >= half_diagonal)
    )


def test_a_line_without_a_setback_still_excludes():
    result = run(exclusions=[{"source": layer(line((503, -10), (503, 700)))}])
    assert at(result, 505, 300) is None
    assert at(result, 525, 300) is not None


@pytest.mark.parametrize(
    ("site", "rules", "culprit"),
    [
        ({"area": box(0, 0, 4, 4)}, [], "cell_size_m"),
        ({"footprint_m2": 500_000}, [], "footprint_m2"),
        ({}, [box(0, 0, 500, 600), box(400, 0, 1000, 600)], r"exclusions\[2\]"),
    ],
)
def test_says_what_removed_the_last_candidate(site, rules, culprit):
    with pytest.raises(siting.InfeasibleError, match=culprit):
        run(site, exclusions=[{"source": layer(shape)} for shape in rules])


@cache
def unrestricted():
    return run().best


@settings(max_examples=10)
@given(st.integers(0, 400), st.integers(0, 400), st.integers(0, 300))
def test_an_exclusion_never_lowers_the_lcoh(x, y, setback_m):
    excluded = run(exclusions=[{"source": layer(Point(x, y)), "setback_m": setback_m}])
    assert excluded.best.lcoh_eur_per_kg >= unrestricted().lcoh_eur_per_kg


def test_an_exclusion_drawn_as_a_closed_line_covers_its_ground():
    pond = box(400, 200, 600, 400)
    assert kept(run(exclusions=[{"source": layer(pond.exterior)}])) == where(~pond.contains(CENTRES))
