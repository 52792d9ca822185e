"""`init --download`, only ever against servers on loopback."""

import json
import math
import tomllib
from contextlib import ExitStack
from email.utils import formatdate

import geopandas
import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from rasterio.io import MemoryFile
from typer.testing import CliRunner

import siting
from siting import limits
from siting.case.guesses import unconfirmed_keys
from siting.cli import app
from siting.errors import InputError
from siting.start.download import client, remote_raster
from siting.start.download.remote_raster import clipped
from siting.start.download.terrain import _without_forest_edges
from tests.start.extracts import Extract, farm, lon_lat, ring
from tests.start.servers import cog, country, osm, public_data, tile_path

NEAR = ["--near", "9.003,54.001", "--demand", "9.03,53.997"]
TIMED_OUT = osm('<remark> runtime error: Query timed out in "query" at line 1 after 181 seconds. </remark>')


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(client.time, "sleep", (slept := []).append)
    return slept


@pytest.fixture
def serve(monkeypatch, pauses):
    with ExitStack() as stack:

        def start(extract=None):
            server = stack.enter_context(public_data(*country(extract or shifted_farm())))
            for name, value in server.variables.items():
                monkeypatch.setenv(name, value)
            return server

        yield start


def shifted_farm():
    """In the north-east tile."""
    extract = Extract().turbines([(200, 100), (600, 100), (1000, 100)])
    extract.way([(-2000, -300), (0, -300), (2000, -300), (5000, -300)], highway="secondary")
    return extract


def init(folder, *flags):
    result = CliRunner().invoke(
        app, ["init", str(folder), *map(str, flags), "--json"], catch_exceptions=False
    )
    case = tomllib.loads((folder / "case.toml").read_text("utf-8"))
    return case, " ".join(json.loads(result.stdout)["confirm"]), result.stderr


def test_two_coordinates_lead_to_a_map(serve, tmp_path):
    server = serve()
    case, confirm, log = init(tmp_path, "--near", "9.003,54.001", "--download")
    assert log.splitlines()[0].count(server.url.removeprefix("http://")) == 3
    assert case["name"].endswith("(draft, wind from an atlas)")
    assert case["site"]["dem"] == ["terrain_N53E008.tif", "terrain_N53E009.tif", "terrain_N54E009.tif"]
    assert "treetops" in confirm
    for owner in ("OpenStreetMap", "Global Wind Atlas", "Copernicus"):
        assert owner in case["credit"]
        assert owner in (tmp_path / "downloads" / "credits.txt").read_text("utf-8")
    asked, moved = len(server.asked), tmp_path.rename(tmp_path.with_name("moved away"))
    loaded = siting.load_case(
        moved / "case.toml", {"site.cell_size_m": 50, "routing.corridor_cell_size_m": 250}
    )
    result = siting.run(loaded)
    assert any("mean wind of 7.00 m/s" in text for text in result.notices)
    assert {"wind.climate", "wind.hub_height_m"} <= set(unconfirmed_keys(loaded))
    assert math.isfinite(result.best.lcoh_eur_per_kg)
    assert len(server.asked) == asked


def test_nothing_is_asked_unbidden_or_for_what_a_file_gives(serve, tmp_path):
    server, extract = serve(), shifted_farm().save(tmp_path / "map.osm")
    init(tmp_path / "a", "--osm", extract, *NEAR)
    assert not server.asked
    case, _, log = init(
        tmp_path / "b", "--osm", extract, *NEAR, "--download", "--country=deu", "--hub-height-m=140"
    )
    assert "/overpass" not in server.asked
    assert "map data" not in log
    assert "DEU_wind-speed_150m" in case["wind"]["climate"]["path"]
    assert "wind.hub_height_m" not in case["guesses"]


def test_the_query_brings_all_that_an_extract_would(serve, tmp_path):
    extract = farm()
    kinds = """
        building=house landuse=residential landuse=forest natural=wood natural=water landuse=basin
        landuse=reservoir waterway=riverbank natural=wetland leisure=nature_reserve boundary=national_park
        landuse=quarry landuse=landfill landuse=solar plant:source=solar generator:source=solar
        aeroway=runway landuse=military military=range power=substation man_made=water_works highway=track
        railway=light_rail waterway=stream power=line landuse=cemetery leisure=golf_course man_made=works
        landuse=industrial landuse=farmyard tourism=camp_site historic=archaeological_site natural=beach
    """
    for number, kind in enumerate(kinds.split()):
        extract.way(ring(100 * number, 5000, 100 * number + 50, 5050), **dict([kind.split("=")]))
    extract.multipolygon([extract.way(ring(-30_000, -30_000, 30_000, 30_000))], boundary="protected_area")
    extract.multipolygon([extract.way(ring(-3000, 0, -2000, 900))], landuse="forest")
    extract.way(ring(-12_000, -12_000, 12_000, 12_000), natural="coastline")
    extract.way([(0, 9000), (900, 9000)], highway="primary")
    extract.node((0, 900), man_made="water_tower")
    extract.node((0, 3000), place="village")
    extract.node((0, -3000), **{"addr:housenumber": "1"})
    extract.way(ring(-20_000, -20_000, 20_000, 20_000), natural="wood")
    serve(extract)
    init(tmp_path / "a", "--osm", extract.save(tmp_path / "map.osm"), *NEAR)
    init(tmp_path / "b", "--download", *NEAR)
    given, fetched = (
        {
            name: sorted(geopandas.read_file(path, layer=name).geometry.to_wkb())
            for name, _ in pyogrio.list_layers(path)
            if name not in ("mapped", "gaps")  # Only a server is known to have data everywhere.
        }
        for path in (tmp_path / "a/layers.gpkg", tmp_path / "b/layers.gpkg")
    )
    assert {"protected_at_turbines", "forest_at_turbines", "land", "military", "villages"} <= set(given)
    assert fetched == given


def test_a_download_brings_the_farms_relation(serve, tmp_path):
    extract = shifted_farm().turbines([(6000, 100)], "yes")
    extract.site([(200, 100), (600, 100), (1000, 100), (6000, 100)], **{"plant:output:electricity": "14 MW"})
    serve(extract)
    case, _, _ = init(tmp_path, "--download", *NEAR)
    assert case["wind"]["rated_power_mw"] == 14


def test_a_farm_that_the_map_lacks_gets_a_placeholder(serve, tmp_path):
    extract = Extract()
    extract.way([(-2000, -300), (5000, -300)], highway="secondary")
    serve(extract)
    case, confirm, _ = init(tmp_path, "--download", *NEAR)
    assert "THE FARM IS A PLACEHOLDER" in confirm
    assert "farm guessed" in case["name"]
    assert {"site.turbines", "wind.rated_power_mw"} <= set(
        unconfirmed_keys(siting.load_case(tmp_path / "case.toml"))
    )
    with pytest.raises(InputError, match="longitude comes first"):
        init(tmp_path / "swapped", "--download", "--near", "54,9")


def test_a_busy_server_is_given_its_time(serve, pauses, tmp_path):
    in_200_s = formatdate(client.time.time() + 200, usegmt=True)
    serve().faults["/overpass"] = [
        (429, b"", {"Retry-After": 40}),
        (504,),
        (429, b"", {"Retry-After": in_200_s}),
    ]
    init(tmp_path, "--download", *NEAR)
    assert pauses == [40, 30, pytest.approx(180, abs=20)]


@pytest.mark.parametrize(
    ("fault", "tries", "message"),
    [
        ((200, TIMED_OUT), 4, "gave up on the query"),
        ((200, osm("<remark> runtime error: Query ran out of memory </remark>")), 1, "too large"),
        ((200, osm()[:-8], {"Content-Length": None}), 4, "broke off"),
        ((200, osm(), {"Content-Length": 9999}), 4, "broke off"),
        ((200, b"<html>Log in to the hotel's network</html>"), 4, "a page in place of map data"),
        ((429, b"", {"Retry-After": 3600}), 1, "in 60 minutes"),
        ((400,), 1, "HTTP 400"),
        ((200, b"", {"Content-Length": 10**10}), 1, "limit of 300 MB"),
    ],
)
def test_no_bad_reply_is_kept_and_a_second_try_asks_only_for_the_rest(serve, tmp_path, fault, tries, message):
    server = serve()
    server.faults["/overpass"] = [None, *[fault] * 4]
    with pytest.raises(InputError, match=message):
        init(tmp_path, "--download", *NEAR)
    assert len(server.asked) == 1 + tries
    assert sorted(path.name[:7] for path in tmp_path.rglob("*.*")) == ["credits", "turbine"]
    server.faults["/overpass"] = [(403,)]
    with pytest.raises(InputError, match="403"):
        init(tmp_path, "--download", *NEAR)
    assert len(list(tmp_path.rglob("turbines*"))) == 1
    assert len(server.asked) == 2 + tries


def test_without_wind_or_terrain_the_draft_says_so(serve, tmp_path):
    server = serve()
    del server.files[tile_path("N54", "E009")]
    case, confirm, _ = init(tmp_path, "--download", "--country", "DNK", *NEAR)
    assert "has no map of DNK" in confirm
    assert "has no tile N54E009" in confirm
    assert case["name"].endswith("wind guessed)")
    assert "dem" not in case["site"]
    assert "Copernicus" not in case["credit"]


def test_a_mirror_that_may_not_be_listed_says_403_for_the_sea_but_other_refusals_are_no_sea(serve, tmp_path):
    server, sea, land = serve(), tile_path("N54", "E008"), tile_path("N53", "E009")
    denied = (403, b"<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>")
    server.faults = {sea: [denied]}
    case, _, _ = init(tmp_path / "mirror", "--download", "--near", "9.003,54.001")
    assert (server.faults[sea], len(case["site"]["dem"])) == ([], 3)
    for name, faults, message in (
        ("firewall", {land: [(403, b"<html>Blocked</html>")]}, "HTTP 403"),
        ("private", {"/dem": [denied] * 4}, "does not give it out"),
    ):
        server.faults = faults
        case, confirm, _ = init(tmp_path / name, "--download", "--near", "9.003,54.001")
        assert "dem" not in case["site"]
        assert message in confirm


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "needs a place"),
        (["--near", "9,54", "--demand", "11,54"], "over 60 km"),
        (["--near", "9,54", "--dem-url", "dem.tif"], "no address"),
        (["--near", "9,54", "--country", "DE"], "three capitals"),
    ],
)
def test_what_cannot_be_asked_is_refused(serve, tmp_path, flags, message):
    serve()
    with pytest.raises(InputError, match=message):
        init(tmp_path, "--download", *flags)


@pytest.fixture
def noise(serve, monkeypatch):
    """A server with a raster of many blocks, and a function that compares a window of it with the whole."""
    monkeypatch.setattr(remote_raster, "BLOCK_BYTES", 50_000)
    server, values = serve(), np.random.default_rng(1).random((800, 800), "float32")
    server.files["/noise"] = cog(lambda x, y: values, 0, 100, 800, 0.0625)

    def read():
        with (
            MemoryFile(clipped(f"{server.url}/noise", (20, 70, 25, 75), print)) as memory,
            memory.open() as file,
        ):
            assert tuple(file.bounds) == (20, 70, 25, 75)
            assert np.array_equal(file.read(1), values[400:480, 320:400])

    return server, read


def test_a_window_takes_a_part_of_the_file_or_all_if_range_is_ignored(noise, monkeypatch):
    server, read = noise
    read()
    assert server.sent < len(server.files["/noise"]) / 4
    server.ignores_range, server.asked = True, []
    read()
    assert len(server.asked) == 1
    monkeypatch.setattr(limits, "MAX_DOWNLOAD_BYTES", 100_000)
    with pytest.raises(InputError, match="more than the limit"):
        read()


def test_a_raster_is_never_made_of_wrong_or_missing_bytes(noise):
    server, read = noise
    whole = server.files["/noise"]
    wrong = (206, whole[:50_000], {"Content-Range": f"bytes 0-49999/{len(whole)}"})
    server.faults["/noise"] = [None, wrong, (503,)]
    read()
    for faults, message in (
        ([None, *[wrong] * 4], "another part"),
        ([None, (404,)], "HTTP 404"),
        ([None, (200, whole + b"new")], "changed the file"),
        ([(200, whole[:300_000], {"Content-Length": None})], "no whole GeoTIFF"),
        ([(200, b"<html>Log in</html>")], "no whole GeoTIFF"),
    ):
        server.faults["/noise"] = faults
        with pytest.raises(InputError, match=message) as raised:
            read()
        assert not isinstance(raised.value, client.NotFoundError)


def test_a_forests_edge_is_no_slope_but_a_hill_in_it_is(tmp_path):
    wood, (top_lon, top_lat) = shapely.box(*lon_lat(200, 300), *lon_lat(1100, 1900)), lon_lat(650, 1100)

    def ground(lon, lat):
        return 100 + np.maximum(0, 30 - 3600 * 3 * np.hypot(lon - top_lon, lat - top_lat))

    surface = cog(lambda x, y: ground(x, y) + 25 * shapely.contains_xy(wood, x, y), 9, 54.02, 72, 1 / 3600)
    (path := tmp_path / "surface.tif").write_bytes(surface)
    path.write_bytes(_without_forest_edges(path, geopandas.GeoDataFrame(geometry=[wood], crs=4326)))
    with (
        rasterio.open(path) as mended,
        MemoryFile(cog(ground, 9, 54.02, 72, 1 / 3600)) as bare,
        bare.open() as file,
    ):
        assert mended.read(1) == pytest.approx(file.read(1), abs=0.01)
