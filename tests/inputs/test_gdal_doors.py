"""GDAL opens files in a few guarded places only. Saved results and downloads pass them as inputs do."""

import ast
import json
import re
import shutil
import subprocess
import sys

import pytest

from siting.errors import InputError
from siting.inputs.saved_results import of_one_run
from siting.search.saved_cell import inspect_cell
from siting.start.download.terrain import _without_forest_edges
from tests.inputs.test_untrusted import raster_vrt, tiff
from tests.outputs.test_files import write
from tests.sites import ROOT, lonlat, run

DOORS = {
    r"rasterio\.(open|shutil|merge|vrt|stack|io\.(Dataset|Zip|Buffered))": ["inputs/geo/raster/opening.py"],
    r"rasterio\.(io\.)?MemoryFile": ["outputs/files/geodata.py", "start/download/remote_raster.py"],
    r"pyogrio\.(\w+\.)?(read|list_layers|open|vsi)": ["inputs/geo/vector/ogr.py"],
    r"pyogrio\.(\w+\.)?write|.*\.to_file$": ["outputs/files/geodata.py"],
    r"siting\.inputs\.geo\.vector\.ogr\.(read_features|list_layers|layer_crs)": ["inputs/geo/vector/"],
    r"geopandas\.(read_file|list_layers|io\.|Geo\w+\.from_file)|(osgeo|fiona|rioxarray)\b": [],
}
"""What makes GDAL open a file, and where below `siting/` it may stand. The memory files are only written."""


def names_used(source):
    """The full dotted names in a module, whatever they were imported as."""
    tree, imported = ast.parse(source), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported |= {alias.asname: alias.name for alias in node.names if alias.asname}
        elif isinstance(node, ast.ImportFrom):
            imported |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
    yield from imported.values()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            first, _, rest = ast.unparse(node).partition(".")
            yield f"{imported.get(first, first)}.{rest}"


def trespasses(file, source):
    return {
        f"{file}: {name}"
        for name in names_used(source)
        for opener, doors in DOORS.items()
        if re.match(opener, name) and not file.startswith(tuple(doors))
    }


def test_gdal_opens_files_only_behind_the_guards():
    package = ROOT / "siting"
    files = {file.relative_to(package).as_posix(): file for file in package.rglob("*.py")}
    assert [found for name, file in files.items() for found in trespasses(name, file.read_bytes())] == []


@pytest.mark.parametrize(
    "source",
    [
        "import rasterio\nrasterio.open(p)",
        "import rasterio as rio\nmap(rio.open, p)",
        "from rasterio import open as load",
        "import geopandas as gpd\ngpd.read_file(p)",
        "from geopandas import GeoDataFrame\nGeoDataFrame.from_file(p)",
        "from pyogrio.raw import read",
        "from siting.inputs.geo.vector import ogr\nogr.read_features(p)",
        "frame().to_file(p)",
    ],
)
def test_a_new_opening_is_found(source):
    assert trespasses("new.py", source)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return run().save(tmp_path_factory.mktemp("saved"), only=["lengths.tif", "case.toml"])


@pytest.fixture
def results(saved, tmp_path):
    return shutil.copytree(saved, tmp_path / "results")


def inspect(folder):
    """In a process of its own, since a fetching GDAL would block the server's thread."""
    command = [
        sys.executable,
        "-m",
        "siting",
        "inspect",
        folder,
        "--json",
        "--at",
        "{},{}".format(*lonlat(305, 105)),
    ]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT)


def test_the_sidecars_of_results_are_not_followed(server, results):
    # A warped raster opens its source as soon as it is opened itself.
    source = f"<GDALWarpOptions><SourceDataset>/vsicurl/{server.url}/a.tif</SourceDataset></GDALWarpOptions>"
    band = '<VRTRasterBand dataType="Byte" band="1" subClass="VRTWarpedRasterBand"/>'
    warped = (
        f'<VRTDataset rasterXSize="4" rasterYSize="4" subClass="VRTWarpedDataset">{band}{source}</VRTDataset>'
    )
    for suffix in ("msk", "ovr"):
        (results / f"lengths.tif.{suffix}").write_text(warped)
    moved = "<PAMDataset><GeoTransform>0, 10, 0, 0, 0, -10</GeoTransform></PAMDataset>"
    found = inspect(results)
    assert server.requests == []
    (results / "lengths.tif.aux.xml").write_text(moved)
    assert json.loads(found.stdout)["best"]
    assert inspect(results).stdout == found.stdout


@pytest.mark.parametrize("fault", ["virtual", "tag", "grid", "missing"])
def test_a_result_that_is_no_plain_geotiff_is_refused(server, results, fault):
    file = results / "lengths.tif"
    file.unlink()
    if fault == "virtual":
        file.write_text(raster_vrt(server.url))
    elif fault == "grid":
        file.write_text("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n5\n")
    elif fault == "tag":
        with tiff(file) as raster:
            raster.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{server.url}/b.tif")
    with pytest.raises(InputError, match="missing or damaged"):
        inspect_cell(results, *lonlat(305, 105))
    assert server.requests == []


def test_a_kept_download_is_opened_as_an_input(server, tmp_path):
    (tmp_path / "surface.tif").write_text(raster_vrt(server.url))
    with pytest.raises(InputError, match="not a GeoTIFF"):
        _without_forest_edges(tmp_path / "surface.tif", None)
    assert server.requests == []


def test_a_reader_notices_that_the_results_were_replaced(tmp_path):
    write(tmp_path, a="1")
    with of_one_run(tmp_path):
        assert (tmp_path / "a").read_text() == "1"
    with pytest.raises(InputError, match="while they were read"), of_one_run(tmp_path):
        write(tmp_path, a="2")
