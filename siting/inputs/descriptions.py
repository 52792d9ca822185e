"""Reads one input and says in a line what was understood."""

from collections.abc import Collection

from geopandas import GeoDataFrame

from siting.case.sections.sources import Layer, Series, Table, Tiles
from siting.errors import about
from siting.inputs.geo.crs import WGS84
from siting.inputs.geo.geometry import KINDS, Kind, kinds_in
from siting.inputs.geo.raster.dataset import Raster, open_raster
from siting.inputs.geo.raster.dem import open_dem
from siting.inputs.geo.raster.reader import is_raster
from siting.inputs.geo.vector.reader import read_layer, read_list
from siting.inputs.place import ANYWHERE, Place
from siting.inputs.series.reader import read_series
from siting.inputs.units.conversion import Measure
from siting.inputs.wind.climate import read_wind_climate
from siting.inputs.wind.power_curve import read_power_curve
from siting.units import Bounds

_UNITS = {"power": "MW", "wind_speed": "m/s", "wind_direction": "°", "price": "€/MWh", "hydrogen": "kg/h"}


def describe_layer(
    source: Layer, key: str, kinds: Collection[Kind] | None, near: Bounds | None = None
) -> str:
    """Describe a layer. Without `kinds` it may be a raster, or any vector layer `near` the site, in degrees."""
    if kinds is None and is_raster(source):
        with about(key), open_raster(source) as raster:
            return _describe_raster(raster)
    frame = read_layer(source, key, kinds or KINDS, near and WGS84, allow_empty=kinds is None, bounds=near)
    return _describe_features(frame, source, near)


def describe_list(source: Layer, key: str, faulty_share: float) -> str:
    """Return a line about a list, of whose rows this share may be unreadable."""
    return _describe_features(read_list(source, key, KINDS, faulty_share=faulty_share), source, None)


def _describe_features(frame: GeoDataFrame, source: Layer, near: Bounds | None) -> str:
    shapes = " and ".join(kind + "s" * (len(frame) != 1) for kind in sorted(kinds_in(frame))) or "features"
    lon, lat = frame.to_crs(WGS84).total_bounds.reshape(2, 2).mean(0) if len(frame) else (0, 0)
    where = (
        "near the site"
        if near or not len(frame)
        else f"in {frame.crs.name}, about lon {lon:.3f}, lat {lat:.3f}"
    )
    return f"{source.path.name + ': ' if source.path else ''}{len(frame):,} {shapes} {where}"


def describe_dem(dem: Tiles, key: str) -> str:
    """Describe the size and coordinate system of an elevation model."""
    with about(key), open_dem(dem) as raster:
        return _describe_raster(raster)


def _describe_raster(raster: Raster) -> str:
    return f"{raster.name}: {raster.width:,} × {raster.height:,} pixels in {raster.crs.name}"


def describe_series(source: Series, key: str, quantity: Measure, place: Place = ANYWHERE) -> str:
    """Describe the period, coverage and mean of a time series."""
    series = read_series(source, key, quantity, place)
    values, unit = series.values, "per unit" if series.per_unit else _UNITS[quantity]
    period = (
        f"{values.index[0]:%Y-%m-%d} to {values.index[-1]:%Y-%m-%d}" if series.dated else "no time stamps"
    )
    return (
        f"{series.name}: {values.count():,} values every {60 * series.step_h:g} min, {period}, "
        f"{series.coverage:.1%} covered, mean {values.mean():,.5g} {unit}"
        f"{f' at {series.height_m:g} m' if series.height_m else ''}"
    )


def describe_curve(source: Table, key: str) -> str:
    """Describe the range of a power curve."""
    curve = read_power_curve(source, key)
    speeds = curve.wind_speed_m_s
    power = "as shares of the rating" if curve.normalised else f"up to {curve.power_kw.max():,.0f} kW"
    return f"{source.path.name}: {len(speeds)} points from {speeds[0]:g} to {speeds[-1]:g} m/s, {power}"


def describe_climate(source: Table, key: str, place: Place = ANYWHERE) -> str:
    """Describe the sectors, mean and height of a wind climate."""
    climate = read_wind_climate(source, key, place)
    sectors = f"{len(climate.directions_deg)} sectors" if len(climate.directions_deg) > 1 else "no directions"
    height = f"{climate.height_m:g} m" if climate.height_m else "a height that it does not state"
    return f"{source.path.name}: {sectors}, mean {climate.mean_speed_m_s:.2f} m/s at {height}"
