"""Files as they were published."""

import pyproj
import pytest

from siting.case.sections.site import Site
from siting.case.sections.sources import Climate, Layer, Series, Table
from siting.errors import InputError
from siting.inputs.geo.site import read_site
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.place import Place
from siting.inputs.series.reader import read_series
from siting.inputs.wind.climate import read_wind_climate
from siting.inputs.wind.power_curve import read_power_curve

ALL = ["point", "line", "polygon"]
DEGREES = pyproj.CRS("EPSG:4326")


@pytest.mark.parametrize(
    ("name", "quantity", "keys", "count", "mean"),
    [
        ("scada_T1_2018.csv", "power", {"unit": "kW"}, 50_530, "1.3077"),
        ("produkt_ff_stunde_20211122_20230525_00183.txt", "wind_speed", {}, 13_012, "7.100"),
        ("windpowerlib_weather.csv", "wind_speed", {"height_m": 80}, 8760, "6.375"),
        ("open_meteo_2023.csv", "wind_speed", {}, 8808, "7.88"),
        ("ninja_wind_2019.csv", "power", {}, 8760, "0.037257"),
        ("ninja_pv_2019.csv", "power", {}, 8760, "0.032928"),
        ("kelmarsh2_2019_hourly.csv", "power", {}, 8760, "0.3288"),
        ("smard_prices_2024_hourly.csv", "price", {"column": "Deutschland"}, 8784, "78.51"),
        ("entsoe_prices_PL_2022.csv", "price", {}, 8760, "166.72"),
    ],
)
def test_series(shared, name, quantity, keys, count, mean):
    series = read_series(Series(path=shared / "series" / name, **keys), "x", quantity)
    assert series.values.count() == count
    assert f"{series.values.mean():.{len(mean.split('.')[1])}f}" == mean
    assert series.per_unit == (not series.dated) == name.startswith("kelmarsh")
    if name.startswith("scada"):
        assert round(series.coverage, 3) == 0.961
    if quantity == "price":
        assert (series.coverage, series.values.index[0].hour) == (1, 23)
    if name.startswith("smard"):
        assert (series.values < 0).sum() == 457


def test_energy_charts(shared):
    prices = read_series(Series(path=shared / "series/energy_charts_reply.json"), "x", "price")
    assert (prices.values.count(), prices.step_h, str(prices.values.index[0])) == (
        48,
        1,
        "2024-12-09 23:00:00+00:00",
    )


def test_wind_atlas(shared):
    place = Place(((0.667, 49.056),))
    for roughness_m, mean in ((0.03, 8.13), (0.1, 7.53), (0.4, 6.65)):
        source = Climate(path=shared / "wind/gwa3_gwc_test_file.lib", roughness_m=roughness_m)
        assert read_wind_climate(source, "x", place).mean_speed_m_s == pytest.approx(mean, abs=0.005)
    climate = read_wind_climate(Climate(path=shared / "wind/GWA_mean_ERA5_pixel.tif"), "x", place)
    assert (climate.height_m, climate.mean_speed_m_s) == (None, pytest.approx(7.17, abs=0.005))


def test_wasp_files(shared):
    curve = read_power_curve(Table(path=shared / "series/Vestas V112-3.0 MW.wtg"), "x")
    assert (curve.power_kw.max(), curve.rotor_diameter_m, curve.wind_speed_m_s[-1]) == (3075, 112, 25)
    climate = read_wind_climate(Table(path=shared / "series/winds100.tab"), "x")
    assert (climate.height_m, climate.frequency.shape) == (100, (35, 12))
    assert climate.frequency[:, 9].sum() == pytest.approx(0.182, abs=0.0005)


@pytest.mark.parametrize(
    ("name", "count", "lon", "lat"),
    [
        ("baltic1_turbines.kmz", 21, 12.66, 54.61),
        ("berlin_gk4/districtsWithGarbageInformations.shp", 96, 13.4, 52.5),
        ("olinda_cp1252/olinda1.shp", 470, -34.87, -8.0),
        ("protected_epsg4647.zip", 334, 9.0, 52.7),
        ("turbines_pointz/windturbines.shp", 9, 8.21, 51.67),
    ],
)
def test_geodata(shared, name, count, lon, lat):
    layer = read_layer(Layer(path=shared / "gisfiles" / name), "x", ALL, DEGREES)
    west, south, east, north = layer.total_bounds
    assert len(layer) >= count
    assert west < lon < east
    assert south < lat < north
    assert layer.is_valid.all()
    assert not layer.has_z.any()


@pytest.mark.parametrize(
    "name", ["georgia_no_prj/G_utm.shp", "cadastre_local.dxf", "sh_turbines_20230103.csv"]
)
def test_files_without_a_system_ask_for_one(shared, name):
    with pytest.raises(InputError, match="crs ="):
        read_layer(Layer(path=shared / "gisfiles" / name), "x", ALL)


def test_turbine_register(shared):
    source = Layer(path=shared / "gisfiles/sh_turbines_20230103.csv", crs="EPSG:4647")
    turbines = read_layer(source, "x", ["point"], DEGREES)
    assert len(turbines) == 3923
    assert turbines.geometry[0].coords[0] == pytest.approx((10.0994, 54.2659), abs=0.00005)


def test_code_page(shared):
    layer = read_layer(Layer(path=shared / "gisfiles/olinda_cp1252/olinda1.shp"), "x", ALL)
    assert "Alto da Nação" in set(layer["NM_BAIR"])


def test_site_in_mixed_systems(shared):
    folder = shared / "sites/eifel"
    files = {key: folder / f"{key}.shp" for key in ("area", "pocc", "water", "demand", "turbines")}
    layers = read_site(Site(roads=folder / "roads.gpkg", **files))
    assert layers.crs.to_epsg() == 25832
    assert layers.turbines.within(layers.area).sum() == 13
    assert layers.roads.distance(layers.area).min() < 1000
