"""Rasters of the mean wind speed, as from the Global Wind Atlas."""

import math
import re

import numpy as np
from rasterio.windows import Window
from shapely import Point

from siting.case.sections.sources import Climate, Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.crs import WGS84, reproject
from siting.inputs.geo.raster.dataset import Raster, apply, open_raster
from siting.inputs.place import Place
from siting.inputs.wind.distribution import WindClimate, weibull_climate

USUAL_SHAPE = 2.0
"""The Rayleigh distribution."""
_OTHER_LAYERS = r"weibull|(power|air).?density|capacity.?factor|elevation|rough|rugged|\brix\b"


def read_speed_map(source: Climate, place: Place) -> WindClimate:
    """Return Weibull distributions with the means of the pixels under the turbines."""
    name = source.path.name
    if other := re.search(_OTHER_LAYERS, name.lower()):
        raise InputError(f'{name} is named as a map of "{other[0]}". Give the map of the mean wind speed.')
    lon, lat = place.lonlat(name)
    with open_raster(Layer(path=source.path, crs=source.crs)) as raster:
        means = np.array([_value_at(raster, *point) for point in place.points])
    if np.isnan(means).any():
        at = int(np.isnan(means).argmax())
        raise InputError(
            f"{name} has no value at the farm (lon {lon[at]:.3f}, lat {lat[at]:.3f}).\n"
            "Get the map of that region, or check its crs."
        )
    if (odd := means[(means < 1) | (means > 20)]).size:
        raise InputError(
            f"{name} has {odd[0]:,.4g} at the farm, which is no mean wind in m/s. Give the map of speeds."
        )
    shape = source.weibull_shape or USUAL_SHAPE
    notice("mean_wind_from_map", f"{name} gives a mean wind of {means.mean():.2f} m/s at the farm.")
    if not source.weibull_shape:
        notice(
            "weibull_shape_assumed",
            f"{name} gives only the mean. A Weibull shape of {shape:g} is a guess.",
            "Set the climate's weibull_shape.",
        )
    scale = means[:, None] / math.gamma(1 + 1 / shape)
    return weibull_climate(_height_m(source), np.ones_like(scale), scale, np.full_like(scale, shape))


def _value_at(raster: Raster, lon: float, lat: float) -> float:
    column, row = apply(~raster.transform, *reproject(Point(lon, lat), WGS84, raster.crs).coords[0])
    if not (0 <= column < raster.width and 0 <= row < raster.height):
        return math.nan
    return float(raster.values(Window(int(column), int(row), 1, 1))[0, 0])


def _height_m(source: Climate) -> float | None:
    """The atlas names its files like DNK_wind-speed_100m.tif. Its pixels of 250 m are no height."""
    name = source.path.name
    found = {
        int(z) for z in re.findall(r"(?<![\d.])(\d{2,3}) ?m(?![a-z])", name.lower()) if 10 <= int(z) <= 200
    }
    named = float(min(found)) if len(found) == 1 else None
    if named and not source.height_m:
        notice(
            "height_from_name",
            f"{name}: took the height of {named:g} m from its name.",
            "If that is wrong, set height_m.",
        )
    elif named and named != source.height_m:
        notice(
            "height_overruled",
            f"{name} suggests a height of {named:g} m, but the case's {source.height_m:g} m holds.",
        )
    return source.height_m or named
