"""Elevation models in tiles and plain formats, and what sidecar files say of a raster."""

import tomllib
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from rasterio.windows import Window

from siting import limits
from siting.case.model import Case
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.files.sidecars import files_of
from siting.inputs.geo.raster.dem import heights_m, open_dem
from siting.inputs.geo.raster.reader import read_classes, read_slope
from siting.outputs.files.case_file import case_toml
from tests.inputs.geo.test_raster import BOUNDS, NORTH, UTM, WEST, grid, save

HILLS = np.random.default_rng(1).integers(300, 400, (12, 15)).astype("int16")


def heights(dem, thinning=1):
    with open_dem(dem) as raster:
        size = (side // thinning * thinning for side in (raster.width, raster.height))
        return heights_m(raster, Window(0, 0, *size), thinning)


def tile(path, values, column=0, row=0, **profile):
    return save(path, values, Affine(30, 0, WEST + 30 * column, 0, -30, NORTH - 30 * row), **profile)


@given(
    st.integers(1, 11), st.integers(1, 14), st.integers(0, 1), st.integers(1, 4), st.permutations(range(4))
)
def test_tiles_read_as_the_raster_they_were_cut_from(tmp_path_factory, row, column, overlap, thinning, order):
    folder = tmp_path_factory.mktemp("tiles")
    tiles = [
        tile(folder / f"{top}_{left}.tif", HILLS[top:bottom, left:right], left, top)
        for top, bottom in ((0, row + overlap), (row, 12))
        for left, right in ((0, column + overlap), (column, 15))
    ]
    whole = heights(tile(folder / "whole.tif", HILLS), thinning)
    np.testing.assert_array_equal(heights(tuple(tiles[i] for i in order), thinning), whole)


def test_a_missing_tile_is_a_gap_and_a_later_tile_fills_voids(tmp_path):
    void = tile(tmp_path / "a.tif", np.array([[5, -1], [5, 5]], "int16"), nodata=-1)
    patch = tile(tmp_path / "b.tif", np.full((2, 2), 7, "int16"), 1, -1)
    np.testing.assert_array_equal(heights((void, patch)), [[np.nan, 7, 7], [5, 7, 7], [5, 5, np.nan]])


@pytest.mark.parametrize(("crs", "pixel"), [(25832, 45), (25833, 40), (4326, 0.0007)])
def test_slope_runs_through_the_seam_of_unlike_tiles(tmp_path, crs, pixel, noticed):
    def plane(name, crs, transform, shape):
        x, y = transform * np.meshgrid(np.arange(shape[1]) + 0.5, np.arange(shape[0]) + 0.5)
        x, y = pyproj.Transformer.from_crs(crs, UTM, always_xy=True).transform(x, y)
        return save(tmp_path / name, 500 + 0.03 * (x - WEST) + 0.04 * (y - NORTH), transform, pyproj.CRS(crs))

    reach = 0 if crs == 25832 else 200  # tiles in one system abut, others overlap
    x, y = pyproj.Transformer.from_crs(UTM, crs, always_xy=True).transform(WEST + 450 - reach, NORTH + 300)
    east = plane("east.tif", crs, Affine(pixel, 0, x, 0, -pixel, y), (40, 40))
    west = plane("west.tif", 25832, grid(30), (30, 15))
    assert read_slope((east, west), "x", UTM, grid(10), (90, 90))[1:-1] == pytest.approx(0.05, rel=0.002)
    assert noticed("interpolated")


def test_srtm_tiles_share_their_edge(tmp_path, write):
    south = np.repeat(np.arange(1200, 2401)[:, None], 1201, 1).astype(">i2")
    south[5, 5] = -32768
    with zipfile.ZipFile(tmp_path / "N50E011.SRTMGL3.hgt.zip", "w") as archive:
        archive.writestr("N50E011.hgt", (south.clip(1200) - 1200).astype(">i2").tobytes())
    dem = (Layer(path=write("n49e011.hgt", south.tobytes())), Layer(path=archive.filename))
    with open_dem(dem) as raster:
        corner = raster.from_pixels(np.array([0.5]), np.array([0.5]), pyproj.CRS(4326))
    assert np.ravel(corner) == pytest.approx([11, 51])
    found = heights(dem)
    np.testing.assert_array_equal(found[:, 0], np.arange(2401))
    assert np.argwhere(np.isnan(found)).tolist() == [[1205, 5]]
    with pytest.raises(InputError, match="placed by its name"):
        heights(Layer(path=write("terrain.hgt", south.tobytes())))


def test_real_srtm_tiles(shared):
    paths = sorted((shared / "sites/bayreuth").glob("*.hgt.zip"), reverse=True)
    north, south = (
        np.frombuffer(zipfile.Path(p, p.stem).read_bytes(), ">i2").reshape(1201, -1) for p in paths
    )
    expected = np.vstack([north, south[1:]])
    found = heights(tuple(Layer(path=path) for path in paths))
    np.testing.assert_array_equal(np.nan_to_num(found, nan=-32768), expected)


@pytest.mark.parametrize(
    ("header", "line", "order"),
    [("", "{} {} {}\n", 1), ("X,Y,Z\r\n", "{},{},{}\r\n", -1), ("", " {}.00\t{}.00\t{}.00\n", -1)],
)
def test_xyz(write, header, line, order):
    points = [(x, y) for y in range(-960, 90, 30)[::order] for x in range(-60, 990, 30)]
    text = "".join(
        line.format(WEST + x, NORTH + y, 100 + x // 10) for x, y in points if (x, y) != (300, -300)
    )
    path = write("dem.xyz", header + text)
    slope = read_slope(Layer(path=path, crs="EPSG:25832"), "x", UTM, grid(30), (30, 30))
    assert slope == pytest.approx(0.1, rel=0.001)
    with pytest.raises(InputError, match="crs ="):
        heights(Layer(path=path))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line", ["{} {} {}.5\n", "{};{};{},5\r"])
def test_xyz_saved_by_an_editor(write, encoding, line):
    text = "".join(
        line.format(WEST + 10 * x, NORTH - 10 * y, HILLS[y, x]) for y in range(12) for x in range(15)
    )
    source = Layer(path=write("dem.xyz", text, encoding), crs="EPSG:25832")
    np.testing.assert_array_equal(heights(source), HILLS + 0.5)


def test_scattered_points_are_no_grid(write):
    points = np.random.default_rng(2).uniform(0, 900, (50, 3)) + np.array([WEST, NORTH, 0])
    path = write("dem.xyz", "".join(f"{x:.2f} {y:.2f} {z:.2f}\n" for x, y, z in points))
    with pytest.raises(InputError, match="regular grid"):
        heights(Layer(path=path, crs="EPSG:25832"))


def test_tile_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DEM_TILES", 2)
    with pytest.raises(InputError, match="limit is 2"):
        heights((tile(tmp_path / "a.tif", HILLS),) * 3)


def case_with(dem):
    point = {"lon": 9, "lat": 54}
    site = {"turbines": point, "water": point, "demand": point, "dem": dem}
    return Case(site=site, electrolyser={"power_mw": 2, "capacity_factor": 0.5})


@pytest.mark.parametrize("dem", ["a.tif", ["a.tif"], ["a.hgt", {"path": "b.xyz", "crs": "EPSG:25832"}]])
def test_a_dem_is_saved_as_it_was_given(tmp_path, monkeypatch, dem):
    monkeypatch.chdir(tmp_path)
    assert tomllib.loads(case_toml(case_with(dem), tmp_path)[0])["site"]["dem"] == dem


@pytest.mark.parametrize(
    ("dem", "message"),
    [([], "site.dem is empty"), (["a.tif", {"path": "b.tif", "csr": ""}], r'site.dem\[2\].csr .*"crs"\?$')],
)
def test_a_fault_in_the_list_is_named(dem, message):
    with pytest.raises(InputError, match=f"^{message}"):
        case_with(dem)


def aux(band="", dataset=""):
    return f'<PAMDataset>{dataset}<PAMRasterBand band="1">{band}</PAMRasterBand></PAMDataset>'


@pytest.mark.parametrize(("name", "driver"), [("a.tif", "GTiff"), ("a.asc", "AAIGrid")])
@pytest.mark.parametrize(
    "stated",
    [
        aux("<Scale>0.1</Scale>"),
        aux("<Offset>-250</Offset><Scale>0.5</Scale>"),
        aux(f"<NoDataValue>{HILLS[3, 3]}</NoDataValue><Offset>20</Offset>"),
    ],
    ids=["scale", "offset", "nodata"],
)
def test_sidecars_hold_as_in_gdal(tmp_path, write, name, driver, stated):
    source = tile(tmp_path / name, HILLS, driver=driver, nodata=HILLS[3, 3 + (driver == "GTiff")])
    write(f"{name}.aux.xml", stated)
    with rasterio.open(source.path) as gdal:
        expected = (gdal.read(1, masked=True) * gdal.scales[0] + gdal.offsets[0]).filled(np.nan)
    assert not np.array_equal(expected, HILLS)
    np.testing.assert_allclose(heights(source), expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("unit", "size_m"), [("ft", 0.3048), ("centimetres", 0.01), ("dm", 0.1), ("metre", 1)]
)
def test_unit_in_a_sidecar(tmp_path, write, unit, size_m):
    write("a.tif.aux.xml", aux(f"<UnitType>{unit}</UnitType>"))
    np.testing.assert_allclose(heights(tile(tmp_path / "a.tif", HILLS)), HILLS * size_m, rtol=1e-6)


@pytest.mark.parametrize("internal", [False, True])
def test_masked_pixels_have_no_height_and_no_class(tmp_path, internal):
    source = tile(tmp_path / "a.tif", np.full((4, 4), 7, "int16"))
    valid = np.tri(4, dtype=bool)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=internal), rasterio.open(source.path, "r+") as file:
        file.write_mask(valid)
    assert len(files_of(source.path)) == 2 - internal
    np.testing.assert_array_equal(np.isfinite(heights(source)), valid)
    assert shapely.area(read_classes(source, [7], "x", UTM, BOUNDS)).sum() == 10 * 30**2


def test_classes_are_scaled(tmp_path, write):
    source = tile(tmp_path / "a.tif", np.array([[30, 3], [3, 3]], "uint8"))
    write("a.tif.aux.xml", aux("<Scale>0.1</Scale><Offset>20</Offset>"))
    assert shapely.area(read_classes(source, [23], "x", UTM, BOUNDS)).sum() == 30**2


def test_sidecar_cannot_send_us_elsewhere(tmp_path, write, server):
    item = f'<MDI key="OVERVIEW_FILE">/vsicurl/{server.url}/a.tif</MDI>'
    write("a.tif.aux.xml", aux("<Scale>2</Scale>", f'<Metadata domain="OVERVIEWS">{item}</Metadata>'))
    np.testing.assert_array_equal(heights(tile(tmp_path / "a.tif", HILLS), 3), 2 * HILLS[1::3, 1::3])
    assert server.requests == []
