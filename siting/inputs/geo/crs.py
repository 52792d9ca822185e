"""Coordinate systems: reading them, moving between them, and choosing the one to work in."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import AzimuthalEquidistantConversion, TransverseMercatorConversion
from pyproj.exceptions import ProjError

from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.lost_datum import check_datum, is_modern
from siting.units import Floats

WGS84 = pyproj.CRS("EPSG:4326")
GEOD = pyproj.Geod(ellps="WGS84")
SITE_TOLERANCE = 0.0005
"""The largest scale error over the site, in any direction."""
ROUTE_TOLERANCE = 0.0009
"""The largest error in the length from the site to a far point."""


def parse_crs(text: Any) -> pyproj.CRS:
    """The horizontal system named by an EPSG code, WKT or PROJ string."""
    try:
        crs = pyproj.CRS.from_user_input(text).to_2d()
    except (ProjError, ValueError) as error:
        raise InputError(
            f'"{str(text)[:60]}" is not a known coordinate system. Set a code such as crs = "EPSG:25832".'
        ) from error
    if not is_on_earth(crs):
        raise InputError(f'"{crs.name}" is no map system. Set a code such as crs = "EPSG:25832".')
    return crs


def is_on_earth(crs: pyproj.CRS) -> bool:
    """False for local, vertical and placeholder systems."""
    return (crs.is_geographic or crs.is_projected) and not crs.name.lower().startswith("undefined")


def chosen_crs(named: Any, source: Layer, name: str) -> pyproj.CRS:
    """The system of the `crs` key, or else the one that the data names."""
    try:
        own = parse_crs(named) if named else None
    except InputError:
        own = None
    if source.crs:
        given = parse_crs(source.crs)
        if own is not None and not own.equals(given, ignore_axis_order=True):
            notice(
                "crs_overruled",
                f'{name} names the system "{own.name}", but was read in "{given.name}" as the case says.',
            )
        return given
    if own is not None:
        check_datum(own, name)
        return own
    if source.path:
        raise missing_crs(source.path)
    raise InputError('the layer has no coordinate system. Give it one, such as set_crs("EPSG:25832").')


def missing_crs(path: Path) -> InputError:
    why = f" ({path.stem}.prj is missing or unusable)" if path.suffix.lower() == ".shp" else ""
    return InputError(
        f"{path.name} has no coordinate system{why}.\n"
        f'Name it in the case: {{ path = "{path.name}", crs = "EPSG:25832" }}'
    )


def transformer(source: pyproj.CRS, target: pyproj.CRS) -> pyproj.Transformer:
    """From (east, north) to (east, north), with the datum grids on this computer only."""
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    return _transformer(source, target)


@lru_cache(maxsize=64)
def _transformer(source: pyproj.CRS, target: pyproj.CRS) -> pyproj.Transformer:
    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except ProjError as error:
        raise InputError(
            f'"{source.name}" cannot be converted to "{target.name}". Set crs to an EPSG code.'
        ) from error


def reproject(geometry: Any, source: pyproj.CRS, target: pyproj.CRS) -> Any:
    """A shapely object, or an array of them, in `target`."""
    if source == target:
        return geometry
    return shapely.transform(geometry, lambda x, y: move(x, y, source, target), interleaved=False)


def move(x: Floats, y: Floats, source: pyproj.CRS, target: pyproj.CRS) -> tuple[Floats, Floats]:
    """Points in `target`, with a notice if PROJ knows no shift between the datums where they lie."""
    operation = transformer(source, target)
    if _datums_differ(source, target) and any(_is_unshifted(operation, *at) for at in _spread(x, y)):
        notice(
            "datum_shift_unknown",
            f'No datum shift is known from "{source.name}" to "{target.name}" where the data lie, so layers may '
            "lie some hundred metres apart.",
            "Set crs to the EPSG code of the layer with the unusual system, or convert that layer in a GIS.",
        )
    return operation.transform(x, y)


def _datums_differ(source: pyproj.CRS, target: pyproj.CRS) -> bool:
    """By more than the few metres between the modern ones."""
    return not (is_modern(source) and is_modern(target)) and source.datum != target.datum


def _spread(x: Floats, y: Floats) -> list[list[float]]:
    """The outermost points, and some between."""
    points = np.column_stack([np.ravel(x), np.ravel(y)])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return []
    rows = {*points.argmin(0), *points.argmax(0), *range(0, len(points), 1 + len(points) // 16)}
    return [points[row].tolist() for row in rows]


def _is_unshifted(operation: pyproj.Transformer, x: float, y: float) -> bool:
    """Of several operations PROJ picks one for each point, and only that one's name tells."""
    if not np.isfinite(operation.transform(x, y)).all():
        return False
    with suppress(ProjError):  # there is only one
        operation = operation.get_last_used_operation()
    return "Ballpark" in operation.description


def working_crs(own: pyproj.CRS, site_lonlat: Floats, far_lonlat: Floats | None = None) -> pyproj.CRS:
    """The first system that is true to scale: the area's own, its UTM zone, or one centred on the site.

    `site_lonlat` holds (longitude, latitude) rows that span the site. Lengths to the rows of `far_lonlat`,
    such as the point of demand, must be true as well.
    """
    lon, lat = centre(site_lonlat)
    zone = int((lon + 180) // 6) % 60 + 1
    utm = pyproj.CRS.from_epsg((32600 if lat >= 0 else 32700) + zone)
    lon, lat = round(lon, 2), round(lat, 2)
    local = ProjectedCRS(TransverseMercatorConversion(lat, lon), name="Local transverse Mercator")
    # This one keeps every distance from its centre, however far the demand is.
    radial = ProjectedCRS(AzimuthalEquidistantConversion(lat, lon), name="Local azimuthal equidistant")
    far = np.empty((0, 2)) if far_lonlat is None else far_lonlat
    for crs in (own, utm, local, radial):
        if (
            _is_metric_map(crs)
            and scale_error(crs, site_lonlat) <= SITE_TOLERANCE
            and _length_error(crs, (lon, lat), far) <= ROUTE_TOLERANCE
        ):
            return pyproj.CRS(crs.to_wkt()) if crs in (local, radial) else crs
    raise InputError(
        "site.area spans too much of the globe to be measured on one map.\n"
        "Check its crs, and keep only the polygons of one wind farm, for example with where."
    )


def centre(lonlat: Floats) -> tuple[float, float]:
    """The middle of the points' extent, also across the 180th meridian."""
    east = (lonlat[:, 0] - lonlat[0, 0] + 180) % 360 - 180
    lon = (lonlat[0, 0] + (east.min() + east.max()) / 2 + 180) % 360 - 180
    return float(lon), float((lonlat[:, 1].min() + lonlat[:, 1].max()) / 2)


def distances_m(lonlat: Floats, point: tuple[float, float] | Floats) -> Floats:
    """Along the globe, from one longitude and latitude to each row."""
    return np.asarray(GEOD.inv([point[0]] * len(lonlat), [point[1]] * len(lonlat), *lonlat.T.tolist())[2])


def scale_error(crs: pyproj.CRS, lonlat: Floats) -> float:
    """The worst relative error of a short length at these points: the axes of Tissot's ellipse."""
    step_m = 10.0
    project = transformer(WGS84, crs).transform
    lon, lat = lonlat[:: max(1, len(lonlat) // 500)].T.tolist()
    here = np.array(project(lon, lat))
    steps = [GEOD.fwd(lon, lat, [azimuth] * len(lon), [step_m] * len(lon))[:2] for azimuth in (90, 0)]
    there = np.array([project(*step) for step in steps])
    if not (np.isfinite(here).all() and np.isfinite(there).all()):
        return np.inf
    scales = np.linalg.svd(((there - here) / step_m).T, compute_uv=False)
    return float(np.abs(scales - 1).max())


def _length_error(crs: pyproj.CRS, origin: tuple[float, float], lonlat: Floats) -> float:
    project = transformer(WGS84, crs).transform
    errors = [0.0]
    for point in lonlat.tolist():
        if (true_m := GEOD.inv(*origin, *point)[2]) > 1000:
            errors.append(abs(np.hypot(*np.subtract(project(*point), project(*origin))) / true_m - 1))
    return float(np.max(errors))


def _is_metric_map(crs: pyproj.CRS) -> bool:
    """Projected, in metres, and not mirrored or upside down."""
    axes = crs.axis_info
    return (
        crs.is_projected
        and all(axis.unit_conversion_factor == 1 for axis in axes)
        and {axis.direction for axis in axes} == {"east", "north"}
    )
