"""Files from someone else fetch nothing, write nothing, and are refused when they are too large."""

import json
import sqlite3
import subprocess
import sys
import tracemalloc
import zipfile
from contextlib import closing

import geopandas as gpd
import numpy as np
import openpyxl
import pyproj
import pytest
import rasterio
from affine import Affine
from shapely import Point

from siting import limits
from siting.case.sections.sources import Layer, Table
from siting.errors import InputError
from siting.inputs.geo.crs import WGS84, transformer
from siting.inputs.geo.raster.reader import read_classes, read_slope
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.tables.reader import read_table
from siting.local_files import read_text

UTM = pyproj.CRS("EPSG:25832")
GRID = Affine(10, 0, 500_000, 0, -10, 6e6)
POINTS = gpd.GeoDataFrame({"name": ["a", "b", "c"]}, geometry=[Point(9, 54)] * 3, crs=4326)


def read(path, **keys):
    return read_layer(Layer(path=path, **keys), "x", ["point"])


def vector_vrt(url):
    source = f"<SrcDataSource>/vsicurl/{url}/a.shp</SrcDataSource>"
    return f'<OGRVRTDataSource><OGRVRTLayer name="a">{source}</OGRVRTLayer></OGRVRTDataSource>'


def raster_vrt(url):
    source = f"<SimpleSource><SourceFilename>/vsicurl/{url}/a.tif</SourceFilename></SimpleSource>"
    flags = '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
    band = f'<VRTRasterBand dataType="Byte" band="1">{source}</VRTRasterBand>'
    return f'<VRTDataset rasterXSize="4" rasterYSize="4">{flags}{band}</VRTDataset>'


def tiff(path, size=4, **profile):
    profile |= {"width": size, "height": size, "count": 1, "dtype": "int16", "crs": UTM, "transform": GRID}
    return rasterio.open(path, "w", driver="GTiff", **profile)


def test_the_server_sees_what_gdal_alone_would_fetch(server, write):
    unguarded = (
        "import sys, pyogrio; pyogrio.read_info(sys.argv[1])"  # old releases would block the server's thread
    )
    subprocess.run(
        [sys.executable, "-c", unguarded, write("a.shp", vector_vrt(server.url))], capture_output=True
    )
    assert server.requests


@pytest.mark.parametrize("form", ["{}/a.gpkg", "/vsicurl/{}/a.gpkg", "/vsizip//vsicurl/{}/a.zip", "WFS:{}/a"])
def test_urls_are_refused(server, form):
    source = Layer(path=form.format(server.url))
    with pytest.raises(InputError, match="only local files"):
        read_layer(source, "x", ["point"])
    with pytest.raises(InputError, match="only local files"):
        read_slope(source, "x", UTM, GRID, (4, 4))
    assert server.requests == []


@pytest.mark.parametrize(
    "suffix", ["vrt", "shp", "gpkg", "fgb", "dxf", "geojson", "kml", "kmz", "csv", "gml"]
)
@pytest.mark.parametrize("disguise", ["", "999\n", "fgb\x03fgb\x01"])
def test_indirection_is_refused_under_any_name(server, write, tmp_path, suffix, disguise):
    path = write(f"a.{suffix}", disguise + vector_vrt(server.url))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, path.name)
    for given in (path, tmp_path / "a.zip"):
        with pytest.raises(InputError):
            read(given, crs="EPSG:4326")
    assert server.requests == []


@pytest.mark.parametrize("disguise", ["", "II*\0", "ncols 4\n"])
def test_raster_indirection_is_refused(server, write, disguise):
    with pytest.raises(InputError):
        read_slope(Layer(path=write("a.tif", disguise + raster_vrt(server.url))), "x", UTM, GRID, (4, 4))
    assert server.requests == []


def test_raster_sidecars_and_tags_are_not_followed(server, write, tmp_path):
    with tiff(tmp_path / "a.tif") as file:
        file.write(np.ones((4, 4), "int16"), 1)
    for suffix in ("msk", "ovr"):
        write(f"a.tif.{suffix}", raster_vrt(server.url))
    assert (read_slope(Layer(path=tmp_path / "a.tif"), "x", UTM, GRID, (4, 4)) == 0).all()
    with tiff(tmp_path / "b.tif") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{server.url}/b.tif")
    with pytest.raises(InputError, match="refers to another file"):
        read_slope(Layer(path=tmp_path / "b.tif"), "x", UTM, GRID, (4, 4))
    assert server.requests == []


def test_links_in_files_are_not_followed(server, write, noticed):
    link = {"type": "link", "properties": {"href": f"{server.url}/crs", "type": "proj4"}}
    with pytest.raises(InputError, match="link"):
        read(write("a.geojson", json.dumps({"type": "Point", "coordinates": [9, 54], "crs": link})))
    placemark = "<Placemark><name>{}</name><Point><coordinates>9,54</coordinates></Point></Placemark>"
    network = f"<NetworkLink><Link><href>{server.url}/b.kml</href></Link></NetworkLink>"
    assert len(read(write("a.kml", f"<kml>{network}{placemark}</kml>"))) == 1
    assert noticed("not followed")
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{server.url}/e">]><kml>{placemark.format("&e;")}</kml>'
    with pytest.raises(InputError, match="document type"):
        read(write("b.kml", entity, "utf-16"))
    with pytest.raises(InputError, match="not a known coordinate system"):
        read(write("c.kml", f"<kml>{placemark}</kml>"), crs=f"{server.url}/crs")
    assert server.requests == []


def test_proj_stays_off_the_network():
    pyproj.network.set_network_enabled(True)
    assert not transformer(WGS84, UTM).is_network_enabled


@pytest.mark.parametrize(
    "where",
    ["1=1; ATTACH 'out.db' AS out", "name IN (SELECT name FROM sqlite_master)", "length(name) > 0", "1) --"],
)
def test_filter_can_only_compare(tmp_path, monkeypatch, where):
    monkeypatch.chdir(tmp_path)
    POINTS.to_file("a.gpkg")
    with pytest.raises(InputError, match="where"):
        read("a.gpkg", where=where)
    assert [path.name for path in tmp_path.iterdir()] == ["a.gpkg"]


def test_geopackage_that_never_ends_is_refused(tmp_path):
    POINTS.to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute(
            "CREATE VIEW v AS WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n) SELECT i FROM n"
        )
    with pytest.raises(InputError, match='computes its table "v"'):
        read(tmp_path / "a.gpkg")


def test_geopackage_open_in_an_editor_shows_its_latest_state(tmp_path):
    POINTS.to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg", isolation_level=None)) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        editor.execute("DELETE FROM a WHERE name = 'b'")
        assert read(tmp_path / "a.gpkg")["name"].tolist() == ["a", "c"]


def test_zip_members_cannot_choose_where_they_land(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../" * 12 + f"{tmp_path.as_posix()}/out.geojson", POINTS.to_json())
    assert len(read(tmp_path / "a.zip")) == 3
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
def test_feature_limit(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_FEATURES", 2)
    POINTS.to_file(tmp_path / name)
    with pytest.raises(InputError, match="more than 2 features"):
        read(tmp_path / name)


def test_row_limit(tmp_path, write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    book = openpyxl.Workbook()
    for row in range(9):
        book.active.append([row])
    book.save(tmp_path / "a.xlsx")
    for path in (write("a.csv", "1\n" * 9), tmp_path / "a.xlsx"):
        with pytest.raises(InputError, match="limit of 5 rows"):
            read_table(Table(path=path))


def test_unzipped_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNZIPPED_BYTES", 10**6)
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 10**6)
    for name in ("a.zip", "a.kmz", "a.xlsx"):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("doc.kml", " " * 2_000_000)
        with pytest.raises(InputError, match="unzips to 2 MB"):
            read(tmp_path / name)


def test_folders_and_binary_files_are_no_text(tmp_path, write):
    for path, message in (
        (tmp_path, "is a folder"),
        (write("a.toml", b"\x89PNG\0\0\x01\x02"), "not a text file"),
    ):
        with pytest.raises(InputError, match=message):
            read_text(path)


def test_huge_raster_is_refused_before_it_is_read(tmp_path):
    tiff(tmp_path / "a.tif", 100_000, tiled=True, blockxsize=2048, blockysize=2048, sparse_ok=True).close()
    with pytest.raises(InputError, match="10,000,000,000 pixels"):
        read_classes(Layer(path=tmp_path / "a.tif"), [1], "x", UTM, (500_000, 5e6, 1.5e6, 6e6))


CAPPED = """
import sys
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.geo.vector.reader import read_layer

if sys.platform == "linux":
    import resource

    cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 300 * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        read_layer(Layer(path=path), "x", ["point"])
    except InputError as error:
        print("limit" in str(error))
"""


def test_refusals_fit_in_little_memory(tmp_path, write):
    with (tmp_path / "a.geojson").open("wb") as file:
        file.truncate(limits.MAX_TEXT_BYTES + 1)
    paths = [file.name, write("long.csv", "1,2\n" * 5_000_000), write("wide.csv", "1," * 20_000_000)]
    paths += [write("a.kml", "<a/>" * 6_000_000), write("b.geojson", "[]," * 6_000_000)]
    run = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["True"] * 5


def test_a_geopackage_that_declares_too_few_features_is_read_whole(tmp_path):
    POINTS.to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as package, package:
        package.execute("UPDATE gpkg_ogr_contents SET feature_count = 1")
    assert len(read(tmp_path / "a.gpkg")) == len(POINTS) > 2


def test_a_small_layer_takes_little_memory(tmp_path):
    POINTS.to_file(tmp_path / "a.gpkg")
    read(tmp_path / "a.gpkg")
    tracemalloc.start()
    try:
        read(tmp_path / "a.gpkg")
        assert tracemalloc.get_traced_memory()[1] < 2e6
    finally:
        tracemalloc.stop()
