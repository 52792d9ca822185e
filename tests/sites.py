"""Small sites in memory. Coordinates are metres from a point on the central meridian of UTM zone 32."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import rasterio
import shapely
from affine import Affine
from shapely import LineString, Point

import siting
from siting.analysis.checks import design_checks
from siting.outputs.layers import design_layers

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "cases" / "example.toml"
CRS = "EPSG:25832"
ORIGIN = np.array([500_000.0, 5_800_000.0])
WIND = {"rated_power_mw": 20, "weibull_scale_m_s": 7, "weibull_shape": 2, "specific_power_w_per_m2": 300}
_TO_LONLAT = pyproj.Transformer.from_crs(CRS, 4326, always_xy=True)


def layer(*shapes, **columns):
    moved = shapely.transform(np.array(shapes, object), lambda points: points + ORIGIN)
    return gpd.GeoDataFrame(columns, geometry=moved, crs=CRS)


def local(shape):
    return shapely.transform(shape, lambda points: points - ORIGIN)


def lonlat(x, y):
    return _TO_LONLAT.transform(*(ORIGIN + np.array([x, y])).tolist())


def line(*points):
    return LineString(points)


def make_case(site=None, **tables):
    """A 1,000 × 600 m box with a road to its south. Site layers may be given as shapes."""
    shapes = {
        "area": shapely.box(0, 0, 1000, 600),
        "roads": line((-500, -100), (5000, -100)),
        "pocc": Point(905, 505),
        "water": Point(105, 305),
        "demand": Point(5000, -100),
        "cell_size_m": 10,
    } | (site or {})
    site = {
        key: layer(v) if isinstance(v, shapely.Geometry) else v for key, v in shapes.items() if v is not None
    }
    return siting.Case(site=site, **{"electrolyser": {"power_mw": 2, "capacity_factor": 0.7708}} | tables)


def run(site=None, **tables):
    return siting.run(make_case(site, **tables))


def at(result, x, y, mode=None):
    return result.at(*lonlat(x, y), mode=mode)


def routes(result):
    """The optimum's routes as design.gpkg holds them, by kind, in local coordinates."""
    frame = design_layers(result._solution)["routes"]
    return {row.kind: local(row.geometry) for row in frame.itertuples()}


def write_raster(path, values, left, top, cell_m):
    transform = Affine(cell_m, 0, ORIGIN[0] + left, 0, -cell_m, ORIGIN[1] + top)
    size = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": values.dtype}
    with rasterio.open(path, "w", driver="GTiff", crs=CRS, transform=transform, **size) as raster:
        raster.write(values, 1)
    return path


def write_series(path, values, heading="power [MW]", start="2021-01-01"):
    times = pd.date_range(start, periods=len(values), freq="h", tz="UTC")
    pd.DataFrame({"time": times, heading: values}).to_csv(path, index=False)
    return path


def windy_year(seed=0):
    """Hourly Weibull wind (scale 7 m/s, shape 2) that changes over a day or so."""
    from scipy.ndimage import gaussian_filter1d  # here, so that the benchmarks do not count their memory
    from scipy.stats import rankdata

    noise = gaussian_filter1d(np.random.default_rng(seed).normal(size=8760), 8)
    return 7 * np.sqrt(-np.log(1 - (rankdata(noise) - 0.5) / 8760))


def plan(site=None, **tables):
    """`run` under the planning preset."""
    return run(site, preset="planning2025", **tables)


def checks(result):
    """The design checks by name, each as (passed, message). One that is unknown has None for passed."""
    verdicts = {"passed": True, "unknown": None}
    found = design_checks(result._solution)
    return {one.code: (verdicts.get(one.severity, False), one.message) for one in found}


def surroundings(*left_out):
    """Exclusions that show water, woods, homes and protected land round the box and its road, and are in no way."""
    spots = [shapely.box(x, 1200, x + 50, 1250) for x in range(-1000, 6001, 1000)]
    names = (name for name in ("lakes", "forest", "houses", "nature reserve") if name not in left_out)
    return [{"source": layer(*spots), "name": name} for name in names]
