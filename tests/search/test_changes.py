"""A changed result equals a fresh run's, and redoes only what it must."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point

import siting
from siting.inputs.geo import site as site_module
from siting.routes.kind import RouteId
from siting.terrain.routing import router
from tests.sites import WIND, layer, line, make_case, windy_year, write_series

TERRAIN = [
    {"source": layer(shapely.box(300, 100, 500, 900)), "factor": 3},
    {"source": layer(line((700, -3000), (720, 3000))), "crossing_eur": 9000},
]
CHANGES = [
    {"wind.electricity_cost_eur_per_mwh": 31},
    {"electrolyser.power_mw": 7},
    {"electrolyser.power_mw": "auto"},
    {"wind.weibull_scale_m_s": 8.5},
    {"wind.rated_power_mw": 60},
    {"parameters.wind_loss_share": 0.2},
    {"parameters.air_density_kg_per_m3": 1.0},
    {"parameters.route_slack": 1.3},
    {"parameters.truck_speed_km_h": 20},
    {"parameters.minor_road_clearance_m": 180},
    {"parameters.cable_detour": 2.5},
    {"preset": "planning2025"},
    {"site.demand": layer(Point(4000, -80))},
    {"site.demand": layer(Point(-9000, 7000))},
    {"site.pocc": layer(Point(50, 50))},
    {"site.cell_size_m": 75},
    {"site.footprint_m2": 9000},
    {"site.position": layer(Point(560, 310))},
    {"routing.method": "straight"},
    {"terrain[1].factor": 30},
    {"terrain[2].crossing_eur": 90_000},
    {"exclusions": [{"source": layer(shapely.box(700, 300, 1000, 600))}]},
    {"distribution.modes": ["lohc_diesel"]},
    {"heat": {"at": layer(Point(0, 700)), "price_eur_per_mwh": 70}},
    {"finance.hydrogen_price_eur_per_kg": 7},
]


def routed(site=None, **tables):
    return make_case(
        {"cell_size_m": 50} | (site or {}),
        **{"wind": WIND, "electrolyser": {"power_mw": 2}, "terrain": TERRAIN} | tables,
    )


@pytest.fixture(scope="module")
def first():
    return siting.run(routed(routing={"corridor_cell_size_m": 250}))


@settings(max_examples=6)
@given(st.permutations(CHANGES))
def test_random_changes_equal_a_fresh_run(first, changes):
    before, result = first.candidates(), first
    for change in changes[:5]:
        result = result.with_changes(change)
    fresh = siting.run(result._solution.case)
    assert result.summary() == fresh.summary()
    assert result.candidates().equals(fresh.candidates())
    assert first.candidates().equals(before)


@pytest.mark.parametrize("change", CHANGES, ids=lambda change: next(iter(change)))
def test_each_change_equals_a_fresh_run(first, change):
    result = first.with_changes(change)
    fresh = siting.run(result._solution.case)
    assert (result.modes, result.notices) == (fresh.modes, fresh.notices)
    assert result.candidates().equals(fresh.candidates())
    has_no_effect = result.modes == first.modes and result.candidates().equals(first.candidates())
    assert has_no_effect == ("parameters.cable_detour" in change)  # least-cost routes take no detour factor


def test_a_price_reads_and_routes_nothing_and_a_moved_customer_takes_one_field(first, monkeypatch):
    done = []
    for module, name in ((router, "_route"), (site_module, "read_layer")):
        original = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *given, original=original: done.append(given[:2]) or original(*given)
        )
    first.with_changes({"wind.electricity_cost_eur_per_mwh": 40, "parameters.wacc": 0.1})
    assert done == []
    first.with_changes({"site.demand": layer(Point(4900, -90))})
    assert [a.text if isinstance(a, RouteId) else b for a, b in done] == ["site.demand", "pipeline"]


def test_a_changed_file_or_layer_is_noticed(tmp_path):
    pocc, water, power = tmp_path / "pocc.shp", layer(Point(105, 305)), tmp_path / "power.csv"
    layer(Point(905, 505)).to_file(pocc)
    write_series(power, np.minimum(windy_year(), 20).round())
    result = siting.run(
        make_case(
            {"pocc": pocc, "water": water},
            wind={"rated_power_mw": 20, "power": power},
            electrolyser={"power_mw": 9},
        )
    )
    edits = (
        lambda: layer(Point(5, 5)).to_file(pocc),
        lambda: power.write_text(power.read_text().replace(",5.0", ",1.0")),
        lambda: result._solution.case.site.water.data.set_geometry(
            layer(Point(990, 590)).geometry, inplace=True
        ),
    )
    for edit in edits:
        edit()
        before, result = result.best, result.with_changes({})
        assert result.best == siting.run(result._solution.case).best != before


def test_only_the_wanted_files_are_made(first, tmp_path):
    result = first.with_changes({})
    result.save(tmp_path, only=["lcoh.tif", "design"])
    assert sorted(file.name for file in tmp_path.iterdir()) == ["design.gpkg", "lcoh.tif", "summary.json"]
    assert not {"size_curve", "tornado", "mode_map"} & set(vars(result._solution))
    with pytest.raises(siting.InputError, match="report"):
        result.save(tmp_path, only=["reprot"])
