import sys
import zipfile

import h5py
import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr
from pyproj import CRS

from siting import limits
from siting.case.sections.sources import Series
from siting.errors import InputError, MissingExtraError
from siting.inputs.place import Place
from siting.inputs.series.reader import read_series
from tests.inputs.wind_files import TIMES, era5

FARM = Place(((9.2, 52.3),))


@pytest.fixture
def save(tmp_path):
    def run(dataset, name="wind.nc", engine="h5netcdf", **options):
        dataset.to_netcdf(tmp_path / name, engine=engine, **options)
        return tmp_path / name

    return run


def read(path, quantity="wind_speed", place=FARM, **keys):
    return read_series(Series(path=path, **keys), "wind.wind_speed", quantity, place)


def test_new_layout(save, noticed):
    path = save(era5().assign_coords(number=0, expver=("valid_time", ["0001"] * 6)))
    speed = read(path)
    assert (speed.height_m, speed.values.tolist()) == (100, [15] * 6)
    assert list(speed.values.index) == list(TIMES.tz_localize("UTC"))
    assert noticed("lon 9.250, lat 52.250")
    assert read(path, "wind_direction").values.mean() == pytest.approx(323.13, abs=0.01)
    assert read(path, height_m=10).values.mean() == read(path, column="V10").values.mean() == 7.5
    assert read(path, place=Place(((9.0, 52.45),))).values.mean() == 5


def test_old_layout_is_packed_in_two_versions_east_of_greenwich(save):
    whole = era5("time", [358.75, 359.0, 359.25])
    early = whole.time < TIMES[3]
    both = xr.concat(
        [whole.where(early), whole.where(whole.time > TIMES[3])], pd.Index([1, 5], name="expver")
    )
    packing = {"dtype": "int16", "scale_factor": 0.001, "add_offset": 2.0, "_FillValue": -32767}
    encoding = dict.fromkeys(both.data_vars, packing) | {
        "time": {"units": "hours since 1900-01-01 00:00:00.0", "dtype": "int32"}
    }
    path = save(both.transpose("time", "expver", ...), engine="scipy", encoding=encoding)
    values = read(path, place=Place(((-1.2, 52.3),))).values
    assert values.tolist() == pytest.approx([10, 10, 10, np.nan, 10, 10], abs=0.002, nan_ok=True)
    assert values.index[0] == TIMES[0].tz_localize("UTC")


def newa():
    heights, grid = [50.0, 100.0, 200.0], ("south_north", "west_east")
    speed = np.ones((6, 1, 1, 1)) * np.array([5, 7, 9])[:, None, None] + np.array([[0, 0.1], [0.2, 0.3]])
    axes = ("time", "height", *grid)
    return xr.Dataset(
        {"WS": (axes, speed, {"units": "m s-1"}), "WD": (axes, 20 * speed, {"units": "degree"}),
         "WS10": (("time", *grid), speed[:, 0] / 2, {"units": "m s-1"})},
        {"time": pd.date_range("2018-01-01", periods=6, freq="30min"), "height": heights,
         "XLON": (grid, [[9.16, 9.2], [9.17, 9.21]]), "XLAT": (grid, [[52.27, 52.27], [52.3, 52.3]])},
    )  # fmt: skip


@pytest.mark.parametrize("point", [{}, {"south_north": 1, "west_east": 1}])
def test_newa(save, point):
    path, place = save(newa().isel(point)), Place(FARM.points, 160)
    speed = read(path, place=place)
    assert (speed.height_m, speed.step_h, speed.values.mean()) == (200, 0.5, pytest.approx(9.3))
    assert read(path, "wind_direction", place).values.mean() == pytest.approx(186)
    assert read(save(newa().isel(height=1), "one.nc"), height_m=10).values.mean() == pytest.approx(2.65)


def test_zip_of_the_data_store(save, tmp_path):
    later = era5().assign_coords(valid_time=TIMES + pd.Timedelta(hours=6))
    rain = era5()[["u10"]].rename(u10="tp")
    with zipfile.ZipFile(tmp_path / "download.nc", "w") as archive:
        for name, dataset in (("b.nc", later), ("accum.nc", rain), ("a.nc", era5())):
            archive.write(save(dataset, name), name)
    assert read(tmp_path / "download.nc").values.tolist() == [15] * 12


@pytest.mark.parametrize(
    ("dataset", "keys", "message"),
    [
        (era5(lons=[20.0, 20.25, 20.5]), {}, "does not reach the farm"),
        (era5(), {"place": Place()}, "position is not known"),
        (era5(), {"height_m": 80}, "has the wind at 10, 100 m"),
        (era5(), {"unit": "km/h"}, "Remove unit"),
        (era5(), {"where": "a = 1"}, "does not apply"),
        (era5(), {"quantity": "price"}, "only wind speed and direction"),
        (era5()[["u100"]], {}, "both u and v"),
        (era5()[["u100"]], {"column": "u100"}, "both u and v"),
        (era5() * np.nan, {}, "no values at the grid point"),
        (era5().expand_dims(number=3), {}, '3 values of "number"'),
        (era5()[["u10", "v10"]].rename(u10="u", v10="v").expand_dims(pressure_level=[950]), {}, "pressure"),
        (era5().assign_coords(valid_time=pd.date_range("2023", periods=6, freq="MS")), {}, "hides the calms"),
    ],
)
def test_doubtful_files(save, dataset, keys, message):
    with pytest.raises(InputError, match=message):
        read(save(dataset), **keys)


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_a_cut_off_download_is_refused(save, write, engine):
    whole = save(era5(), engine=engine).read_bytes()
    with pytest.raises(InputError, match="cut off"):
        read(write("cut.nc", whole[:-100]))
    assert not any(file.path.endswith("cut.nc") for file in psutil.Process().open_files())


@pytest.mark.parametrize("how", ["link", "storage", "virtual"])
def test_other_files_are_not_followed(save, how):
    other, path = save(era5(), "other.nc"), save(era5())
    with h5py.File(path, "a") as file:
        if how == "link":
            file["more"] = h5py.ExternalLink(str(other), "u100")
        elif how == "storage":
            file.create_dataset("more", (4,), "f4", external=[(str(other), 0, 16)])
        else:
            layout = h5py.VirtualLayout((6, 2, 3), "f8")
            layout[:] = h5py.VirtualSource(str(other), "u100", (6, 2, 3))
            file.create_virtual_dataset("more", layout)
    with pytest.raises(InputError, match="refers to another file"):
        read(path)


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
@pytest.mark.parametrize("limit", ["MAX_TIME_STEPS", "MAX_GRID_POINTS"])
def test_limits(save, monkeypatch, engine, limit):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InputError, match="the limit is 5"):
        read(save(era5(), engine=engine))


def test_the_extra_names_itself(save, monkeypatch):
    path = save(era5())
    monkeypatch.setitem(sys.modules, "h5netcdf", None)
    with pytest.raises(MissingExtraError, match=r"\.\[netcdf\]"):
        read(path)


def mast(**coordinates):
    return xr.Dataset({"ws": ("time", np.arange(6.0), {"units": "m s-1"})}, {"time": TIMES} | coordinates)


WRITTEN_TIMES = {
    "text": mast(time=list(TIMES.strftime("%Y-%m-%d %H:%M:%S"))),
    "with an offset": mast(
        time=[time.isoformat() for time in TIMES.tz_localize("UTC").tz_convert("Asia/Tokyo")]
    ),
    "WRF": mast()
    .drop_vars("time")
    .assign(Times=("time", np.array(TIMES.strftime("%Y-%m-%d_%H:%M:%S"), "S19"))),
    "digits": mast(time=TIMES.strftime("%Y%m%d%H").astype(int)),
    "serial dates": mast(time=(TIMES - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)),
}


@pytest.mark.parametrize("name", WRITTEN_TIMES)
@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_times_that_are_written_out(save, name, engine):
    values = read(save(WRITTEN_TIMES[name], engine=engine)).values
    assert values.to_dict() == dict(zip(TIMES.tz_localize("UTC"), range(6), strict=True))


def test_written_times_may_be_local(save):
    values = read(save(WRITTEN_TIMES["text"]), timezone="UTC+2").values
    assert values.index[0] == TIMES[0].tz_localize("UTC") - pd.Timedelta(hours=2)


@pytest.mark.parametrize(("times", "message"), [(list("abcdef"), 'step 1: "a"'), (range(6), "since when")])
def test_times_that_say_nothing(save, times, message):
    with pytest.raises(InputError, match=message):
        read(save(mast(time=times)))


IN_SPAIN = {
    "WindKit": mast(
        west_east=-3.0, south_north=40.0, crs=((), 0, {"grid_mapping_name": "latitude_longitude"})
    ),
    "UTM as WKT": mast(
        west_east=500_000, south_north=4_427_757, crs=((), 0, {"crs_wkt": CRS(32630).to_wkt()})
    ),
    "UTM as a code": mast(x=500_000, y=4_427_757).assign_attrs(crs="EPSG:32630"),
    "standard names": mast(
        a=((), -3, {"standard_name": "longitude"}), b=((), 40, {"standard_name": "latitude"})
    ),
    "units": mast(a=((), -3, {"units": "degrees_east"}), b=((), 40, {"units": "degrees_north"})),
    "attributes": mast().assign_attrs(Latitude="40", Longitude=-3),
    "in every step": mast(XLONG=("time", [-3] * 6), XLAT=("time", [40] * 6)),
}


@pytest.mark.parametrize("name", IN_SPAIN)
def test_a_file_for_another_place(save, name, noticed):
    assert read(save(IN_SPAIN[name])).values.tolist() == [*range(6)]
    assert noticed("is for lon -3.000, lat 40.000")
