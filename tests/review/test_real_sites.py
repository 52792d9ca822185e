"""The real sites under the planning preset, held against the raw map data by code that knows no router."""

from itertools import pairwise

import geopandas as gpd
import networkx as nx
import numpy as np
import osmium
import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

import siting
from siting.cli import app
from siting.outputs.layers import design_layers

CROSSING_EUR = {
    "motorway": 40_000,
    "rail": 60_000,
    "trunk": 20_000,
    "primary": 20_000,
    "secondary": 20_000,
    "track": 1500,
}
CROSSING_EUR |= dict.fromkeys(("tertiary", "unclassified", "residential", "living", "service", "road"), 8000)
TAGS = (
    "highway",
    "railway",
    "tunnel",
    "bridge",
    "tracktype",
    "surface",
    "access",
    "hgv",
    "motor_vehicle",
    "vehicle",
    "maxweight",
    "maxheight",
    "building",
    "waterway",
)


def osm_ways(path):
    rows = [
        {tag: way.tags.get(tag) for tag in TAGS}
        | {"geometry": shapely.LineString([(n.lon, n.lat) for n in way.nodes])}
        for way in osmium.FileProcessor(str(path)).with_locations()
        if way.is_way() and len(way.nodes) > 1 and all(n.location.valid() for n in way.nodes)
    ]
    return gpd.GeoDataFrame(rows, crs=4326)


def samsoe(shared, folder):
    site = shared / "sites" / "samsoe"
    return siting.load_case(site / "terrain.toml", {"preset": "planning2025"}), osm_ways(
        site / "samsoe.osm.pbf"
    )


def eifel(shared, folder):
    site = shared / "sites" / "eifel"
    roads = (
        gpd.read_file(site / "roads.gpkg")
        .rename(columns={"type": "highway"})
        .reindex(columns=[*TAGS, "geometry"])
    )
    return siting.load_case(site / "case.toml", {"preset": "planning2025", "site.dem": "dem.tif"}), roads


def bayreuth(shared, folder):
    site = shared / "sites" / "bayreuth"
    words = ["init", str(folder), "--osm", str(site / "north-bayreuth.osm.gz"), "--near", "11.6015,50.0212"]
    assert CliRunner().invoke(app, words).exit_code == 0
    dem = [site / "N49E011.hgt.zip", site / "N50E011.hgt.zip"]
    return siting.load_case(folder / "case.toml", {"site.dem": dem}), osm_ways(site / "north-bayreuth.osm.gz")


def bears_a_lorry(way):
    access = next((way[key] for key in ("hgv", "motor_vehicle", "vehicle", "access") if way[key]), "yes")
    good = (
        way.highway != "track"
        or way.tracktype in ("grade1", "grade2")
        or way.surface in ("asphalt", "paved", "gravel")
    )
    roomy = float(way.maxweight or 99) >= 40 and float(way.maxheight or 9) >= 4
    return good and roomy and access not in ("no", "agricultural", "forestry", "agricultural;forestry")


def ways_at(ways, point):
    return ways.iloc[ways.sindex.query(point, "dwithin", distance=0.3)]


@pytest.mark.parametrize("site", [samsoe, eifel, bayreuth])
def test_optimum_and_alternatives_can_be_built(shared, tmp_path, site):
    case, raw = site(shared, tmp_path)
    result = siting.run(case)
    solution, drawn = result._solution, design_layers(result._solution)
    raw = raw.to_crs(drawn["optimum"].crs).astype(dict.fromkeys(TAGS, object)).fillna(dict.fromkeys(TAGS, ""))
    raw["kind"] = (raw.highway + raw.railway).str.partition("_")[0]
    ways = raw[raw.kind.isin(CROSSING_EUR) & raw.tunnel.isin(["", "no", "building_passage"])]
    roads, houses, streams = (
        raw[raw.kind.isin(CROSSING_EUR) & (raw.highway != "")],
        raw[raw.building != ""],
        raw[raw.waterway.isin(["stream", "river", "canal"])],
    )
    lines = pd.concat([drawn["routes"], drawn["alternative_routes"]])
    picks = (solution.optimum, *solution.prices.alternatives)
    for rank, (design, pick) in enumerate(zip((result.best, *result.alternatives), picks, strict=True), 1):
        plot, route = solution.plot(pick), dict(lines[lines["rank"] == rank][["kind", "geometry"]].to_numpy())
        assert plot.area == pytest.approx(2500)
        assert ways.distance(plot).min() > 3.9
        assert not houses.dwithin(plot, 149).any()
        assert not ways[ways.kind.isin(["motorway", "rail"])].intersects(route["road"]).any()
        assert any(
            bears_a_lorry(way)
            for _, way in ways_at(roads, shapely.Point(route["road"].coords[-1])).iterrows()
        )
        for kind in {"cable", "water", "pipeline"} & set(route):
            short = shapely.ops.substring(route[kind], 0, route[kind].length - 0.3)
            crossed = shapely.get_num_geometries(ways.intersection(short).to_numpy()) * ways.intersects(short)
            rest_eur = design.crossings_eur[kind] - (crossed * ways.kind.map(CROSSING_EUR)).sum()
            assert rest_eur == pytest.approx(0, abs=1) or (
                site is bayreuth and round(rest_eur) % 15_000 == 0 < streams.intersects(short).sum()
            )
        if "drive" in route:
            corners = shapely.get_coordinates(route["drive"])[len(route["road"].coords) - 1 : -1]
            for middle in shapely.points((corners[1:] + corners[:-1]) / 2):
                assert any(bears_a_lorry(way) for _, way in ways_at(roads, middle).iterrows())
            assert design.lengths_m["drive"] >= 0.999 * shortest_m(roads, corners[0], corners[-1])
    failed = {check["name"] for check in result.summary()["checks"] if not check["passed"]}
    assert failed <= {"ice_throw", "homes", "plot_land", "protected"}


def shortest_m(roads, start, end):
    """Over all roads, whatever their tags, between the vertices nearest to the ends; less those two steps."""
    graph = nx.Graph()
    for points in (np.round(shapely.get_coordinates(road), 1) for road in roads.geometry):
        graph.add_weighted_edges_from((tuple(a), tuple(b), np.hypot(*(a - b))) for a, b in pairwise(points))
    nodes = np.array(list(max(nx.connected_components(graph), key=len)))
    (a, a_m), (b, b_m) = (
        (tuple(nodes[(m := np.hypot(*(nodes - p).T)).argmin()]), m.min()) for p in (start, end)
    )
    return nx.dijkstra_path_length(graph, a, b) - a_m - b_m
