"""Where the wind of a NetCDF file blows: by its axes, by its map projection, or by its attributes."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pyproj
import shapely

from siting import limits
from siting.feedback import notice
from siting.inputs.geo.crs import WGS84, reproject
from siting.inputs.place import Place
from siting.inputs.series.netcdf_file import check_count

_LONGITUDE = r"(x|nav_|site_|station_)?(lon|long|longitude)s?"
_LATITUDE = r"(x|nav_|site_|station_)?(lat|latitude)s?"
_EASTING = r"west_east|x|easting|rlon|projection_x_coordinate"
_NORTHING = r"south_north|y|northing|rlat|projection_y_coordinate"


def grid_point(dataset: Any, place: Place, name: str) -> dict[str, int]:
    """Return the position on each axis of the point nearest to the farm. A place far from it is questioned."""
    crs: pyproj.CRS | None = WGS84
    east = _axis(dataset, _LONGITUDE, "degrees?_e(ast)?")
    north = _axis(dataset, _LATITUDE, "degrees?_n(orth)?")
    if east is None or north is None:
        east = _axis(dataset, _EASTING)
        north = _axis(dataset, _NORTHING)
        crs = _stated_crs(dataset) or (WGS84 if _is_degrees(east, 180) and _is_degrees(north, 90) else None)
    if east is None or north is None or crs is None:
        _mention_attributes(dataset.attrs, place, name)
        return {}
    sizes = dict(north.sizes) | dict(east.sizes)
    check_count(int(np.prod(list(sizes.values()), dtype=float)), limits.MAX_GRID_POINTS, "grid points", name)
    lons, lats = (axis.set_dims(sizes).values.astype(float).ravel() for axis in (east, north))
    if crs is not WGS84:
        metres = 1000 if east.attrs.get("units") == "km" else 1
        points = reproject(shapely.multipoints(metres * np.column_stack([lons, lats])), crs, WGS84)
        lons, lats = shapely.get_coordinates(points).T
    best = np.unravel_index(place.nearest_point(lons, lats, name), tuple(sizes.values()))
    return {dimension: int(index) for dimension, index in zip(sizes, best, strict=True)}


def _axis(dataset: Any, names: str, units: str = r"(?!)") -> Any:
    """Return the variable that has one of these names or standard names, else these units. None if none has."""
    for attribute, pattern in (("name", names), ("standard_name", names), ("units", units)):
        for name, variable in dataset.variables.items():
            if re.fullmatch(pattern, str({**variable.attrs, "name": name}.get(attribute, "")).lower()):
                return _first_time(variable)
    return None


def _is_degrees(axis: Any, most: float) -> bool:
    """Return whether an axis holds one position that looks like degrees. A whole number may be an index."""
    if axis is None or axis.size != 1 or axis.dtype.kind != "f":
        return False
    value = axis.values.item()
    return bool(abs(value) <= most and value % 1)


def _first_time(variable: Any) -> Any:
    """Return a variable without its time, since WRF repeats its grid in every step."""
    return variable.isel({axis: 0 for axis in variable.dims if str(axis).lower() == "time"})


def _stated_crs(dataset: Any) -> pyproj.CRS | None:
    """Return the coordinate system in a grid mapping of the CF conventions, or in an EPSG code."""
    for attributes in (*(variable.attrs for variable in dataset.variables.values()), dataset.attrs):
        with suppress(pyproj.exceptions.CRSError, KeyError, ValueError, TypeError):
            if code := re.fullmatch(
                r"(?i)(?:epsg:)?(\d{4,5})", str(_first(attributes, "epsg|epsg_code|crs"))
            ):
                return pyproj.CRS.from_epsg(code[1])
            wkt = str(_first(attributes, "crs_wkt|spatial_ref"))
            if wkt.endswith("]") and not re.search(r"(?i)parameterfile|extension|proj-based|\+", wkt):
                return pyproj.CRS.from_wkt(wkt)
            if "grid_mapping_name" in attributes:
                return pyproj.CRS.from_cf(
                    {key: attributes[key] for key in attributes if key not in ("crs_wkt", "spatial_ref")}
                )
    return None


def _first(attributes: Any, names: str) -> Any:
    return next((value for name, value in attributes.items() if re.fullmatch(names, str(name).lower())), None)


def _mention_attributes(attributes: Any, place: Place, name: str) -> None:
    try:
        place.mention_if_far(
            float(_first(attributes, _LONGITUDE)), float(_first(attributes, _LATITUDE)), name
        )
    except (TypeError, ValueError):
        notice(
            "wind_place_unknown", f"{name} does not say where its wind blows. It is taken to be the farm's."
        )
