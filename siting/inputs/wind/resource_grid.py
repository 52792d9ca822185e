"""WAsP .wrg and .rsf files: Weibull figures by sector at many points, with the terrain's effects in them."""

import re
from itertools import accumulate, pairwise

import numpy as np
import pyproj
import shapely

from siting.case.sections.sources import Climate
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.crs import WGS84, parse_crs, reproject
from siting.inputs.place import Place
from siting.inputs.tables.spreadsheet import check_size
from siting.inputs.wind.distribution import WindClimate, is_weibull, weibull_climate
from siting.local_files import read_text
from siting.units import Floats, Ints

REACH_M = 1000
"""A turbine may stand this far from the nearest point, or one cell of a coarser grid."""
_SITE_WIDTHS = (10, 10, 8, 5, 5, 6, 15, 3)
"""After a name of ten characters: x, y, elevation, height, A, k, power, and the number of sectors."""
_SECTOR_WIDTHS = (4, 4, 5)
"""Frequency in tenths of a percent, A in tenths of m/s, and k in hundredths."""
_HEADER = re.compile(r"\s*(\d+)\s+(\d+)(?:\s+-?[\d.]+){2}\s+(\d+\.?\d*)\s*")


def read_resource_grid(source: Climate, place: Place) -> WindClimate:
    """Return the mean of the climates at the points nearest to the turbines."""
    name = source.path.name
    lines, sites, reach_m = _points(source)
    heights_m = np.unique(sites[:, 3]).tolist()
    height_m = source.height_m or place.nearest_height_m(heights_m)
    if height_m not in heights_m:
        listed = ", ".join(f"{height:g}" for height in heights_m[:20])
        raise InputError(
            f"height_m = {height_m:g}, but {name} has the wind at {listed} m. Choose one of them."
        )
    rows = np.flatnonzero(sites[:, 3] == height_m)
    if not source.crs:
        fitting = _fitting_zone(sites[rows], reach_m, place)
        hint = f" In {fitting} it covers the farm." if fitting else ""
        raise InputError(
            f"{name} has no coordinate system.{hint}\n"
            f'Name it in the case: {{ path = "{name}", crs = "{fitting or "EPSG:25832"}" }}'
        )
    nearest, away_m = _nearest(sites[rows], place.lonlat(name), parse_crs(source.crs))
    if not away_m.max() <= reach_m:
        raise InputError(
            f"{name} does not cover the farm: part of it is {away_m.max() / 1000:,.1f} km from the nearest point at "
            f"{height_m:g} m.\nCheck crs, or get a file for the whole site."
        )
    climate = weibull_climate(height_m, *_sectors([lines[row] for row in rows[nearest]], name))
    notice(
        "grid_point_chosen",
        f"{name}: took the wind at {height_m:g} m from {len(set(nearest)):,} of {len(rows):,} points, at most "
        f"{away_m.max():,.0f} m from {'the turbines' if len(nearest) > 1 else 'the middle of the farm'}. "
        f"Its mean is {climate.mean_speed_m_s:.2f} m/s.",
    )
    return climate


def likely_crs(source: Climate, place: Place) -> str | None:
    """Return the UTM zone in which the file covers the farm, if there is one."""
    _, sites, reach_m = _points(source)
    return _fitting_zone(sites, reach_m, place)


def _fitting_zone(sites: Floats, reach_m: float, place: Place) -> str | None:
    if not place.points:
        return None
    lon, lat = place.points[0]
    for step in (0, -1, 1):  # Countries stretch one zone over their whole width.
        code = f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) // 6 + step) % 60}"
        if _nearest(sites, place.lonlat(""), parse_crs(code))[1].max() <= reach_m:
            return code
    return None


def _nearest(sites: Floats, lonlat: Floats, crs: pyproj.CRS) -> tuple[Ints, Floats]:
    from scipy.spatial import KDTree

    if not crs.is_projected:
        raise InputError("crs is in degrees, but WAsP's points are in metres. Name their map projection.")
    xy = shapely.get_coordinates(reproject(shapely.points(lonlat.T), WGS84, crs))
    away, nearest = KDTree(sites[:, :2]).query(np.nan_to_num(xy, nan=1e12, posinf=1e12, neginf=1e12))
    return nearest, away * crs.axis_info[0].unit_conversion_factor


def _malformed(name: str, why: str) -> InputError:
    return InputError(f"{name} is not a WAsP resource file: {why}. Export it again as .wrg or .rsf.")


def _points(source: Climate) -> tuple[list[str], Floats, float]:
    """The lines of the points that have wind, their first numbers, and how far a point reaches."""
    name, text = source.path.name, read_text(source.path, source.encoding)
    check_size(text.count("\n"), 0, name)
    lines = [(number, line.rstrip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    header = _HEADER.fullmatch(lines[0][1]) if lines else None
    lines, sites = lines[bool(header) :], []
    for number, line in lines:
        try:
            sites.append([float(word) for word in _fields(line, whole=False)[:5]])
        except ValueError as error:
            raise _malformed(name, f"line {number} is cut off, or is not a point with its sectors") from error
    table = np.array(sites).reshape(-1, 5)
    if header and len(lines) < int(header[1]) * int(header[2]):
        notice(
            "wind_grid_incomplete",
            f"{name} has {len(lines):,} of its {header[1]} × {header[2]} points.",
            "Check that the file is whole.",
        )
    windy = np.isfinite(table).all(axis=1) & (table[:, 4] > 0) & (table[:, 3] >= 1) & (table[:, 3] <= 400)
    if not windy.any():
        raise _malformed(name, "no point has wind at a height between 1 and 400 m")
    kept = [line for (_, line), keep in zip(lines, windy, strict=True) if keep]
    return kept, table[windy], max(REACH_M, float(header[3]) if header else 0)


def _fields(line: str, whole: bool = True) -> list[str]:
    """From x on. WAsP's columns have fixed widths and may touch; other programs put spaces between them."""
    if (count := line[69:72].strip()).isdecimal() and len(line) == 72 + 13 * int(count) > 72:
        edges = accumulate(_SITE_WIDTHS + _SECTOR_WIDTHS * int(count) * whole, initial=10)
        return [line[start:end].replace(",", ".") for start, end in pairwise(edges)]
    words = line.replace(",", ".").split()
    # The name may be empty, or have spaces.
    for sectors in range((len(words) - 8) // 3, max((len(words) - 8) // 3 - 2, 0), -1):
        if words[-3 * sectors - 1] == str(sectors):
            return words[-3 * sectors - 8 :]
    raise ValueError(line)


def _sectors(lines: list[str], name: str) -> tuple[Floats, Floats, Floats]:
    """Frequency, A and k, by point and sector."""
    try:
        table = np.array([_fields(line)[8:] for line in lines], float)
    except ValueError as error:
        raise _malformed(
            name, "the points near the farm differ in their sectors, or hold more than numbers"
        ) from error
    weight, scale, shape = table[:, 0::3], table[:, 1::3] / 10, table[:, 2::3] / 100
    if not is_weibull(weight, scale, shape) or (np.abs(weight.sum(axis=1) - 1000) > 50).any():
        raise _malformed(
            name, "near the farm its sectors do not sum to 100 %, or its Weibull figures are impossible"
        )
    return weight, scale, shape
