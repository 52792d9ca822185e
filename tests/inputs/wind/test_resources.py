"""Atlases and resource grids: read at the farm, through a run, and drafted as keys."""

import math

import numpy as np
import pytest
import rasterio
import tomli_w
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from shapely import Point

from siting import limits
from siting.case.model import values_of
from siting.case.sections.sources import Climate
from siting.energy.supply import read_supply
from siting.errors import InputError
from siting.inputs.place import Place
from siting.inputs.wind.climate import read_wind_climate
from siting.inputs.wind.distribution import weibull_climate
from siting.inputs.wind.keys import wind_keys
from siting.search.input_check import check_case
from tests.inputs.wind_files import era5, lib, resource_line, wrg
from tests.sites import CRS, layer, lonlat, make_case, run, windy_year, write_raster, write_series

MEAN_OVER_SCALE = math.sqrt(math.pi) / 2
FARM = {"rated_power_mw": 20, "specific_power_w_per_m2": 300}


def at(*xs, hub_m=None):
    return Place(tuple(lonlat(x, 0) for x in xs), hub_m)


def read(path, place=None, **keys):
    return read_wind_climate(Climate(path=path, **keys), "wind.climate", place or at(500))


def scale_of(climate):
    return pytest.approx(climate.mean_speed_m_s / MEAN_OVER_SCALE, abs=0.005)


@pytest.fixture
def speed_map(tmp_path):
    """Pixels of 400 m with Weibull scales of 6, 8 and 10 m/s, eastward from the origin."""
    means = np.array([[6, 8, 10, np.nan]] * 3) * MEAN_OVER_SCALE
    return lambda name="map.tif", factor=1: write_raster(tmp_path / name, means * factor, 0, 800, 400)


@given(scale=st.floats(4, 12), shape=st.floats(1.5, 4))
def test_weibull_bins_keep_the_mean(scale, shape):
    climate = weibull_climate(100, np.ones((1, 1)), np.array([[scale]]), np.array([[shape]]))
    assert climate.mean_speed_m_s == pytest.approx(stats.weibull_min.mean(shape, scale=scale), rel=2e-3)


def test_lib_by_roughness_and_height(write, noticed):
    path = write("a.lib", lib(lambda z0, z: {0: 9, 0.03: 7, 0.4: 5}[z0] + 2 * (z == 200)))
    climate = read(path, at(0, hub_m=50), roughness_m=0.03)
    assert (climate.height_m, scale_of(climate)) == (50, 7)
    assert climate.frequency.sum(axis=0) == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert scale_of(read(path, roughness_m=0)) == 10  # 100 m is halfway in the logarithm
    assert scale_of(read(path, height_m=200, roughness_m=math.sqrt(0.03 * 0.4))) == 8
    assert read(path, at(0, hub_m=250), roughness_m=0).height_m == 200
    assert not noticed("guess")
    assert not noticed("from the farm")
    read(write("b.lib", lib(position="9.0,53.35")))
    assert noticed("roughness of 0.1 m is a guess")
    assert noticed("111 km from the farm")


@pytest.mark.parametrize("spaced", [False, True])
def test_resource_grid_at_each_turbine(write, spaced):
    text = wrg()
    if spaced:
        text = (
            text.replace("GridPoint ", "Grid point ")
            .replace(" 5800000.0", "  5800000.0 ")
            .replace("100.0", " 100.0 ")
        )
    path = write("a.wrg", text)
    climate = read(path, at(900), crs=CRS)
    assert (climate.height_m, scale_of(climate)) == (100, 10)
    assert climate.frequency.sum(axis=0) == pytest.approx([0, 0.25, 0, 0.75])
    assert scale_of(read(path, at(0, 100, 1000, 400), crs=CRS)) == 7.5


def test_rsf_with_heights_and_a_point_without_wind(write):
    points = [(0, 6, 50), (0, 9, 150), (500, 0, 150)]
    path = write("a.RSF", "".join(resource_line(500_000 + x, 5_800_000, a, z, "WTG 1") for x, a, z in points))
    assert scale_of(read(path, at(500, hub_m=120), crs=CRS)) == 9
    assert scale_of(read(path, crs=CRS, height_m=50)) == 6


@pytest.mark.parametrize(
    ("name", "text", "keys", "message"),
    [
        ("a.lib", lib()[:-40], {}, "counts call for"),
        ("a.lib", lib(lambda z0, z: -8), {}, "impossible"),
        ("a.lib", lib(), {"roughness_m": 1}, "from 0 to 0.4 m"),
        ("a.lib", lib(), {"crs": CRS}, "does not apply"),
        ("a.wrg", wrg(), {}, "In EPSG:32632 it covers the farm"),
        ("a.wrg", wrg(), {"crs": "EPSG:25833"}, "does not cover the farm"),
        ("a.wrg", wrg(), {"crs": CRS, "place": at(0, 3000)}, "2.0 km from the nearest"),
        ("a.wrg", wrg(), {"crs": CRS, "height_m": 80}, "at 100 m"),
        ("a.wrg", wrg()[:-20], {"crs": CRS}, "line 4 is cut off"),
        ("a.wrg", wrg().replace(" 750", " 150"), {"crs": CRS}, "do not sum"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_doubtful_files(write, name, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(write(name, text), **keys)


@pytest.mark.parametrize(
    ("name", "text", "limit"),
    [("a.lib", lib(), "MAX_TEXT_BYTES"), ("a.wrg", wrg(), "MAX_ROWS")],
    ids=["lib", "wrg"],
)
def test_limits(write, monkeypatch, name, text, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read(write(name, text))


def test_map(speed_map, noticed):
    climate = read(speed_map())
    assert (climate.height_m, scale_of(climate)) == (None, 8)
    assert noticed("shape of 2 is a guess")
    assert scale_of(read(speed_map(), at(100, 500), weibull_shape=3)) == 7
    assert read(speed_map("DEU_wind-speed_150m.tif")).height_m == 150
    packed = speed_map("packed.tif", 100)
    with rasterio.open(packed, "r+") as raster:
        raster.scales = (0.01,)
    assert scale_of(read(packed)) == 8


@pytest.mark.parametrize(
    ("name", "factor", "x", "message"),
    [
        ("a.tif", 1, -100, "no value at the farm"),
        ("a.tif", 1, 1300, "no value at the farm"),
        ("a.tif", 60, 500, "no mean wind"),
        ("DEU_combined-Weibull-A_100m.tif", 1, 500, "map of the mean"),
    ],
)
def test_doubtful_maps(speed_map, name, factor, x, message):
    with pytest.raises(InputError, match=message):
        read(speed_map(name, factor), at(x))


def test_a_map_fetches_nothing(write, server):
    source = f"<SimpleSource><SourceFilename>/vsicurl/{server.url}/a.tif</SourceFilename></SimpleSource>"
    text = f'<VRTDataset rasterXSize="9" rasterYSize="9"><VRTRasterBand>{source}</VRTRasterBand></VRTDataset>'
    with pytest.raises(InputError, match="not a GeoTIFF"):
        read(write("a.tif", text))
    assert not server.requests


def lcoh(wind, **site):
    tables = {"electrolyser": {"power_mw": 8}, "distribution": {"modes": ["pipeline"]}}
    return run({"cell_size_m": 100, **site}, wind=FARM | wind, **tables).best.lcoh_eur_per_kg


def weibull_lcoh(scale):
    return pytest.approx(lcoh({"weibull_scale_m_s": scale, "weibull_shape": 2}), rel=1e-3)


def test_every_format_gives_the_lcoh_of_its_weibull_figures(write, speed_map):
    expected = weibull_lcoh(8)
    for climate in (write("a.lib", lib()), {"path": write("a.wrg", wrg()), "crs": CRS}, speed_map()):
        assert lcoh({"climate": climate}) == expected
    assert lcoh({"climate": speed_map()}, turbines=layer(Point(900, 100), Point(950, 500))) == weibull_lcoh(
        10
    )
    lifted = {"climate": {"path": speed_map(), "height_m": 50}, "hub_height_m": 150}
    assert lcoh(lifted) == weibull_lcoh(8 * 3**0.143)


def test_wakes_follow_the_sectors_and_a_normalised_curve_takes_the_farms_rating(write):
    def capacity(heading, peak, *turbines):
        curve = write("curve.csv", f"speed,{heading}\n3,0\n8,{0.3 * peak}\n12,{peak}\n25,{peak}\n")
        climate = {"path": write("a.wrg", wrg((8, 8))), "crs": CRS}
        wind = {"rated_power_mw": 6, "climate": climate, "power_curve": curve, "rotor_diameter_m": 110}
        case = make_case({"turbines": layer(*turbines)}, wind=wind, electrolyser={"power_mw": 2})
        return read_supply(case, layer(*turbines), values_of(case)).curve(values_of(case)).capacity_factor(6)

    along = capacity("kW", 3000, Point(0, 0), Point(400, 0))
    assert capacity("pu", 1, Point(0, 0), Point(400, 0)) == pytest.approx(along)
    assert along < 0.97 * capacity("kW", 3000, Point(0, 0), Point(0, 400))


def test_scaling_to_a_mean(write, tmp_path):
    series = write_series(tmp_path / "wind.csv", windy_year(), "speed 10 m (m/s)")
    scaled = {"scale_to_mean_m_s": 9 * MEAN_OVER_SCALE}
    expected = weibull_lcoh(9)
    assert lcoh({"wind_speed": series, "hub_height_m": 120} | scaled) == expected
    assert lcoh({"climate": write("a.lib", lib())} | scaled) == expected
    with pytest.raises(InputError, match="too far"):
        lcoh({"wind_speed": series, "scale_to_mean_m_s": 2})


def test_drafted_keys_pass_the_check(write, speed_map, tmp_path):
    era5().to_netcdf(tmp_path / "era5.nc", engine="h5netcdf")
    hours = "".join(f"2023-01-01 0{h}:00,7,200\n" for h in range(4))
    layer(Point(500, 0).buffer(300)).to_file(tmp_path / "area.gpkg")
    point = dict(zip(("lon", "lat"), lonlat(500, 0), strict=True))
    site = {"area": "area.gpkg", "pocc": point, "water": point, "demand": point, "cell_size_m": 100}
    for path, keys, understood in (
        (write("a.lib", lib()), ["climate"], "4 sectors, mean 7.09 m/s at 100 m"),
        (write("a.wrg", wrg()), ["climate"], "4 sectors, mean 7.09 m/s at 100 m"),
        (speed_map(), ["climate"], "no directions, mean 7.09 m/s"),
        (write("a.tab", "Mast\n0 0 80\n1 1 0\n100\n4 500\n8 500\n"), ["climate"], "mean 4.00 m/s at 80 m"),
        (tmp_path / "era5.nc", ["wind_speed", "wind_direction"], "mean 12.5 m/s at 100 m"),
        (write("a.csv", "time,speed,direction\n" + hours), ["wind_speed", "wind_direction"], "mean 7 m/s"),
        (write("b.csv", "time,speed,power (kW)\n" + hours), ["wind_speed"], "mean 7 m/s"),
        (write("c.csv", "time,power (MW),rpm\n" + hours), ["power"], "mean 7 MW"),
    ):
        drafted = wind_keys(path, Place((lonlat(500, 0),)))
        assert list(drafted) == keys
        wind = FARM | {key: table | {"path": table["path"].name} for key, table in drafted.items()}
        case = write(
            "case.toml", tomli_w.dumps({"site": site, "wind": wind, "electrolyser": {"power_mw": 2}})
        )
        found = check_case(case, {})
        assert not found.problems
        assert understood in found.understood[f"wind.{keys[0]}"]
