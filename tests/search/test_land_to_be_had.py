"""A pinned plant, parcels, priced connections and prospects."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from shapely import Point

import siting
from siting.analysis.prospects import ranked_prospects
from tests import reference
from tests.sites import ORIGIN, ROOT, WIND, at, layer, line, routes, run

PIPED = {"distribution": {"modes": ["pipeline"]}}


def test_a_pinned_plant_says_what_it_costs_against_the_optimum():
    priced = {"finance": {"hydrogen_price_eur_per_kg": 6}}
    free, pinned = run(**priced), run({"position": Point(204, 496)}, **priced)
    assert pinned.best == at(free, 205, 495)
    figures = pinned.summary()["pinned"]
    assert figures["extra_eur_per_kg"] == pytest.approx(
        pinned.best.lcoh_eur_per_kg - free.best.lcoh_eur_per_kg
    )
    assert figures["lost_npv_eur"] == pytest.approx(
        free.summary()["finance"]["npv_eur"] - pinned.summary()["finance"]["npv_eur"]
    )
    assert pinned.candidates().lcoh_eur_per_kg.min() == pytest.approx(free.best.lcoh_eur_per_kg)


def test_a_pinned_plant_is_sized_for_its_place():
    tables = {"wind": WIND, "electrolyser": {"power_mw": "auto"}, **PIPED}
    pinned = run(
        {"area": shapely.box(-9000, 0, 1000, 600), "cell_size_m": 200, "position": Point(-8900, 100)},
        **tables,
    ).best
    alone = run({"area": shapely.box(-9000, 0, -8800, 200), "cell_size_m": 200}, **tables).best
    assert (pinned.electrolyser_mw, pinned.lcoh_eur_per_kg) == pytest.approx(
        (alone.electrolyser_mw, alone.lcoh_eur_per_kg)
    )


def test_a_pin_on_excluded_land_names_the_exclusion_and_the_nearest_place():
    pond = [{"source": layer(shapely.box(0, 0, 300, 600)), "name": "pond"}]
    with pytest.raises(siting.InfeasibleError, match=r"excluded land \(pond\).\n.* 100 m away"):
        run({"position": Point(205, 305)}, exclusions=pond)
    with pytest.raises(siting.InfeasibleError, match=r"outside site\.area"):
        run({"position": Point(2000, 305)})


@pytest.mark.parametrize("preset", ["reichartz2023", "planning2025"])
def test_the_plot_lies_on_one_parcel_and_parcels_are_ranked_and_crossed(preset):
    strips = [shapely.box(x, -200, x + 130, 600) for x in range(-40, 3000, 130)]
    parcels = layer(*strips, id=[f"P{n}" for n in range(len(strips))])
    result = run(
        {"parcels": {"data": parcels, "name_column": "id"}, "footprint_m2": 2500}, preset=preset, **PIPED
    )
    summary, cells = result.summary(), result.candidates()
    assert parcels.contains(result._solution.plot(result._solution.optimum).buffer(-0.05)).sum() == 1
    assert cells.distance(parcels.boundary.union_all()).min() >= 24.9
    lowest = cells.sjoin(parcels).groupby("id").lcoh_eur_per_kg.min().sort_values()
    assert [one["name"] for one in summary["parcels"]] == list(lowest.index)
    assert [one["lcoh_eur_per_kg"] for one in summary["parcels"]] == pytest.approx(list(lowest), rel=1e-6)
    pipe = routes(result)["pipeline"]
    crossed = {
        one["parcel"]: one["length_m"] for one in summary["wayleaves"] if one["route"] == "Hydrogen pipeline"
    }
    expected = {
        name: pipe.intersection(strip).length
        for name, strip in zip(parcels.id, strips, strict=True)
        if pipe.crosses(strip)
    }
    assert crossed == pytest.approx(expected | {None: pipe.length - sum(expected.values())}, abs=0.01)


@pytest.mark.parametrize("method", ["straight", "least_cost"])
def test_a_farm_cable_competes_with_the_substation_by_its_price(method):
    sources = layer(Point(905, 505), line((0, 0), (0, 600)), eur=[0, 12_000])
    result = run(
        {"pocc": {"data": sources, "price_column": "eur"}, "cell_size_m": 20},
        routing={"method": method},
        **PIPED,
    )
    eur_per_m = 39.12 * (1.7 if method == "straight" else 1.05)
    tapped = []
    for x, y in np.mgrid[10:1000:140, 10:600:180].reshape(2, -1).T:
        design, options = at(result, x, y), [eur_per_m * np.hypot(x - 905, y - 505), 12_000 + eur_per_m * x]
        assert design.costs_eur_per_year["cable"] == pytest.approx(
            reference.yearly(min(options), 50, 0.01), rel=0.015
        )
        tapped.append(design.connections_eur.get("cable", 0))
    assert set(tapped) == {0, 12_000}


def test_a_source_without_a_price_is_refused():
    sources = layer(Point(905, 505), Point(0, 0), eur=["1000", ""])
    with pytest.raises(siting.InputError, match="1 sources have no price"):
        run({"pocc": {"data": sources, "price_column": "eur"}})


def test_prospects_are_ranked_by_what_each_would_pay_as_the_only_customer():
    points = np.random.default_rng(0).uniform(-2e5, 2e5, (3000, 2))
    buyers = layer(*shapely.points(points), firm=[f"F{n}" for n in range(3000)])
    result = run(
        {"position": Point(505, 305)},
        prospects={"source": {"data": buyers, "name_column": "firm"}, "within_km": 100},
    )
    ranked = ranked_prospects(result._solution)
    assert len(ranked) == pytest.approx((np.hypot(*(points - [500, 300]).T) <= 1e5).sum(), abs=1)
    assert ranked.cost_eur_per_kg.is_monotonic_increasing
    for row in ranked.iloc[::60].itertuples():
        lengths = np.hypot(400, 200), 400, 405, row.geometry.distance(Point(np.add(ORIGIN, [505, 305])))
        assert row.cost_eur_per_kg == pytest.approx(
            min(reference.lcoh(mode, 2, 0.7708, *lengths) for mode in reference.MODES), rel=1e-5
        )
    assert result.summary()["prospects"][0]["name"] == ranked.name[0]


def test_a_small_prospect_pays_more_and_trucks_follow_the_roads():
    road = line((-500, -100), (20_000, -100), (20_000, 30_000), (0, 30_000))
    buyers = layer(Point(0, 30_000), Point(0, 30_000), Point(20_000, 22_000), kg=[500, 20, 500])
    tables = {
        "prospects": {"source": buyers, "demand_column": "kg"},
        "distribution": {"modes": ["gh2_diesel"]},
    }
    ranked = ranked_prospects(run({"roads": road}, routing={"trucks": "network"}, **tables)._solution)
    assert list(ranked.name) == ["no. 3", "no. 1", "no. 2"]


def test_the_real_markets(shared):
    lon, lat = 9.33, 54.34
    case = siting.load_case(
        ROOT / "cases" / "customers.toml",
        {"site.cell_size_m": 50, "electrolyser.power_mw": 4},
    )
    pipes = {
        "name": "Core network",
        "at": shared / "markets" / "gem_hydrogen_pipelines_europe.geojson",
        "modes": ["pipeline"],
    }
    sites = {"path": shared / "markets" / "Industrial_Database.csv", "name_column": "SiteName"}
    tables = dict(case) | {"customers": [pipes], "prospects": {"source": sites}, "sizing": {}}
    result = siting.run(siting.Case(**tables))
    end = routes(result)["pipeline"].coords[-1]
    network = gpd.read_file(pipes["at"]).cx[lon - 2 : lon + 2, lat - 2 : lat + 2].to_crs(25832)
    assert network.distance(Point(ORIGIN + end)).min() < 30
    assert (
        routes(result)["pipeline"].length < 1.1 * network.distance(Point(result.best.x, result.best.y)).min()
    )
    assert len(result.summary()["prospects"]) == 20
