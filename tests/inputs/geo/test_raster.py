import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from affine import Affine

from siting import limits
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.geo.raster import slope as slope_module
from siting.inputs.geo.raster.reader import is_raster, read_classes, read_slope

UTM = pyproj.CRS("EPSG:25832")
WEST, NORTH = 500_000, 6_000_000
BOUNDS = (WEST, NORTH - 900, WEST + 900, NORTH)


def grid(cell_m):
    return Affine(cell_m, 0, WEST, 0, -cell_m, NORTH)


def save(path, values, transform, crs=UTM, **profile):
    height, width = values.shape
    profile = {"driver": "GTiff", "dtype": values.dtype, "count": 1} | profile
    with rasterio.open(
        path, "w", width=width, height=height, crs=crs, transform=transform, **profile
    ) as file:
        file.write(values, 1)
    return Layer(path=path)


def dem(path, height_at, crs=UTM, pixel=30.0, size=120, **profile):
    """A model centred on the test grid. Heights are a function of metres east and north of its corner."""
    x, y = pyproj.Transformer.from_crs(UTM, crs, always_xy=True).transform(WEST + 450, NORTH - 450)
    west, north = x - pixel * size / 2, y + pixel * size / 2
    columns, rows = np.meshgrid(np.arange(size) + 0.5, np.arange(size) + 0.5)
    to_utm = pyproj.Transformer.from_crs(crs, UTM, always_xy=True)
    east, up = to_utm.transform(west + pixel * columns, north - pixel * rows)
    heights = height_at(east - WEST, up - NORTH).astype("float32")
    return save(path, heights, Affine(pixel, 0, west, 0, -pixel, north), crs, **profile)


@pytest.mark.parametrize(("crs", "pixel"), [(25832, 30), (4326, 0.0005), (3857, 50), (3035, 25)])
@pytest.mark.parametrize("cell_m", [10, 300])
def test_slope_of_a_plane_is_in_true_metres(tmp_path, crs, pixel, cell_m):
    plane = dem(tmp_path / "dem.tif", lambda x, y: 500 + 0.03 * x + 0.04 * y, pyproj.CRS(crs), pixel)
    slope = read_slope(plane, "site.dem", UTM, grid(cell_m), (900 // cell_m,) * 2)
    assert slope.dtype == np.float32
    assert slope == pytest.approx(0.05, rel=0.001)


def test_fine_grid_shows_no_terraces(tmp_path):
    bowl = dem(tmp_path / "dem.tif", lambda x, y: 1e-4 * (x + 100) ** 2)
    slope = read_slope(bowl, "site.dem", UTM, grid(10), (90, 90))
    assert slope[40] == pytest.approx(2e-4 * (np.arange(90) * 10 + 105), rel=0.001)


def test_coarse_grid_keeps_the_slope_of_small_hills(tmp_path):
    waves = dem(tmp_path / "dem.tif", lambda x, y: 5 * np.sin(2 * np.pi * x / 150), pixel=5, size=200)
    assert read_slope(waves, "site.dem", UTM, grid(300), (3, 3)) == pytest.approx(4 * 5 / 150, rel=0.02)


def test_large_model_is_thinned(tmp_path, monkeypatch, noticed):
    monkeypatch.setattr(slope_module, "WORKING_PIXELS", 2500)
    bowl = dem(tmp_path / "dem.tif", lambda x, y: 1e-4 * (x + 500) ** 2, pixel=5, size=200)
    slope = read_slope(bowl, "site.dem", UTM, grid(100), (9, 9))
    assert slope[4] == pytest.approx(2e-4 * (np.arange(9) * 100 + 550), rel=0.01)
    assert noticed("one pixel in 4")


@pytest.mark.parametrize(("mark", "declared"), [(0, 0), (-9999, None), (np.nan, None), (-3.4e38, None)])
def test_gaps_are_nan_and_make_no_cliffs(tmp_path, mark, declared):
    holed = dem(tmp_path / "dem.tif", lambda x, y: np.where(x < 300, mark, 100 + 0.1 * x), nodata=declared)
    slope = read_slope(holed, "site.dem", UTM, grid(10), (90, 300))
    assert np.isnan(slope[:, :30]).all()
    assert slope[:, 30:225] == pytest.approx(0.1, rel=0.001)
    assert np.isnan(slope[:, 225:]).all()  # past the model's edge


def test_model_elsewhere_is_all_gap(tmp_path):
    far = save(tmp_path / "dem.tif", np.ones((4, 4), "float32"), Affine(30, 0, 0, 0, -30, 1000))
    assert np.isnan(read_slope(far, "site.dem", UTM, grid(10), (3, 3))).all()


@pytest.fixture
def cover():
    values = np.full((20, 20), 211, dtype="uint16")
    values[1:4, 1:4], values[2, 2], values[15:, 15:] = 311, 512, 311
    return values


@pytest.mark.parametrize(("name", "driver"), [("cover.TIF", "GTiff"), ("cover.asc", "AAIGrid")])
def test_classes_become_polygons_within_the_window(tmp_path, cover, name, driver):
    source = save(tmp_path / name, cover, grid(100), driver=driver)
    (forest,) = read_classes(source, [311], "x", UTM, BOUNDS)
    assert is_raster(source)
    assert (forest.area, forest.bounds) == (80_000, (WEST + 100, NORTH - 400, WEST + 400, NORTH - 100))


def test_classes_are_reprojected(tmp_path, cover):
    source = save(tmp_path / "cover.tif", cover, Affine(0.001, 0, 9, 0, -0.001, 54.148), pyproj.CRS(4326))
    area = shapely.area(read_classes(source, [311, 512], "x", UTM, BOUNDS)).sum()
    true_area, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(
        shapely.box(9.001, 54.144, 9.004, 54.147)
    )
    assert area == pytest.approx(true_area, rel=0.001)


def test_absent_class_lists_those_present(tmp_path, cover, noticed):
    assert not len(read_classes(save(tmp_path / "cover.tif", cover, grid(100)), [23], "x", UTM, BOUNDS))
    assert noticed("211, 311, 512")


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_world_file_places_a_plain_tiff(tmp_path, cover, write):
    source = save(tmp_path / "cover.tif", cover, None, None)
    with pytest.raises(InputError, match="where it lies"):
        read_classes(source, [512], "x", UTM, BOUNDS)
    write("cover.tfw", f"100\n0\n0\n-100\n{WEST + 50}\n{NORTH - 50}\n")
    with pytest.raises(InputError, match="crs ="):
        read_classes(source, [512], "x", UTM, BOUNDS)
    (lake,) = read_classes(Layer(path=source.path, crs="EPSG:25832"), [512], "x", UTM, BOUNDS)
    assert lake.centroid.coords[0] == (WEST + 250, NORTH - 250)


def test_raster_in_a_folder_with_odd_characters(tmp_path, cover):
    (tmp_path / "new").mkdir()
    save(tmp_path / "new" / "cover.tif", cover, grid(100))
    folder = (tmp_path / "new").rename(tmp_path / "Büro & Co! #1; 100%")
    assert len(read_classes(Layer(path=folder / "cover.tif"), [512], "x", UTM, BOUNDS)) == 1


def test_window_past_the_limit_is_refused(tmp_path, cover, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DEM_PIXELS", 100)
    with pytest.raises(InputError, match="limit is 100"):
        read_slope(save(tmp_path / "dem.tif", cover, grid(100)), "x", UTM, grid(10), (90, 90))


def test_a_raster_on_an_unknown_datum_gets_a_notice(tmp_path, noticed):
    bessel = pyproj.CRS("+proj=tmerc +lon_0=9 +x_0=3500000 +ellps=bessel")
    read_slope(dem(tmp_path / "a.tif", lambda east, north: east / 10, bessel), "x", UTM, grid(30), (30, 30))
    assert noticed("No datum shift")
