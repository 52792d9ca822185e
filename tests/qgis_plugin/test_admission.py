"""Results and cases from someone else make QGIS fetch nothing."""

import re
import shutil
import sqlite3
import zipfile
from contextlib import closing

import geopandas
import pytest
import rasterio

from tests.inputs.conftest import server as server
from tests.inputs.test_untrusted import raster_vrt, vector_vrt
from tests.qgis_plugin.desktop import PLUGIN


@pytest.fixture
def results(example, example_best, folder):
    return shutil.copytree(example / "out", folder / "out")


def test_files_are_opened_only_where_that_was_thought_through():
    opening = re.compile(
        r"Qgs(Raster|Vector)Layer\(|\b(gdal|ogr)\.(Open|Build|Translate|Warp)|add(Raster|Vector)Layer"
    )
    texts = {file.relative_to(PLUGIN).as_posix(): file.read_text("utf-8") for file in PLUGIN.rglob("*.py")}
    unguarded = {name for name, text in texts.items() if opening.search(text) and "admit_" not in text}
    # The one opens what QGIS has open already, and the other what the engine has just written for it.
    assert unguarded == {"case/sources.py", "live/layers.py"}


@pytest.mark.parametrize(
    "name", ["lcoh.tif", "lcoh.tif.msk", "mode.tif.OVR", "lcoh.tif.aux.xml", "design.gpkg"]
)
def test_results_that_refer_elsewhere_are_not_loaded(in_qgis, server, results, name):
    item = f'<MDI key="OVERVIEW_FILE">/vsicurl/{server.url}/a.tif</MDI>'
    texts = {
        "design.gpkg": vector_vrt(server.url),
        "lcoh.tif.aux.xml": f'<PAMDataset><Metadata domain="OVERVIEWS">{item}</Metadata></PAMDataset>',
    }
    (results / name).write_text(texts.get(name, raster_vrt(server.url)))
    assert f"{name} is missing or damaged, or may refer" in in_qgis("results.refusal_of", results)
    assert server.requests == []


def test_a_tag_or_a_table_that_refers_elsewhere_is_refused(in_qgis, server, results):
    with rasterio.open(results / "lcoh.tif", "r+") as raster:
        raster.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{server.url}/b.tif")
    assert "lcoh.tif is" in in_qgis("results.refusal_of", results)
    with closing(sqlite3.connect(results / "design.gpkg")) as database:
        database.execute(f"CREATE VIEW v AS SELECT ogr_datasource_load_layers('/vsicurl/{server.url}/a.shp')")
    assert "design.gpkg is" in in_qgis("results.refusal_of", results)
    assert server.requests == []


def test_results_with_a_giss_pyramids_and_statistics_are_loaded(in_qgis, results):
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(results / "lcoh.tif", "r+") as raster:
        raster.build_overviews([2])
    with rasterio.open(results / "lcoh.tif") as raster:
        raster.stats()
    assert {file.name for file in results.glob("lcoh.tif.*")} == {"lcoh.tif.ovr", "lcoh.tif.aux.xml"}
    assert in_qgis("results.refusal_of", results) is None


def test_a_case_opens_plain_layers_and_no_virtual_ones(in_qgis, server, example, folder):
    roads = (
        geopandas.read_file(example / "layers" / "roads.shp")[["geometry"]].assign(kind="lane").to_crs(4326)
    )
    plain = [folder / f"roads.{suffix}" for suffix in ("gpkg", "geojson", "fgb", "kml", "gml", "tab", "shp")]
    for path in plain:
        roads.to_file(path, driver={".kml": "KML"}.get(path.suffix))
    for suffix in ("shp", "gpkg", "geojson", "csv", "vrt"):
        (folder / f"bad.{suffix}").write_text(vector_vrt(server.url))
    for name, suffixes in (("roads", ("shp", "shx", "dbf", "prj")), ("bad", ("vrt",))):
        with zipfile.ZipFile(folder / f"{name}.zip", "w") as archive:
            for suffix in suffixes:
                archive.write(folder / f"{name}.{suffix}", f"{name}.{suffix}")
    assert [
        path for path in (*plain, folder / "roads.zip") if not in_qgis("results.opens_in_a_case", path)
    ] == []
    assert [path for path in folder.glob("bad.*") if in_qgis("results.opens_in_a_case", path)] == []
    (folder / "dem.tif").write_text(raster_vrt(server.url))
    assert not in_qgis("results.opens_in_a_case", folder / "dem.tif", "DEM")
    assert server.requests == []
