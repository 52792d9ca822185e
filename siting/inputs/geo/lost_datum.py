"""National grids that have lost their datum. GDAL writes WGS 84 into a MapInfo file where it knows no better."""

from functools import lru_cache

import pyproj
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType

from siting.errors import InputError
from siting.feedback import notice

_WGS84_RADIUS_M = 6_378_137


def check_datum(crs: pyproj.CRS, name: str) -> None:
    """Gauss-Krüger coordinates that are read on WGS 84 lie 200 to 500 m off, which no later check would see."""
    if crs.name.lower() not in ("unnamed", "unknown") or not crs.is_projected or not is_modern(crs):
        return
    if old := [twin for twin in _twins(crs) if not is_modern(twin) and "(E-N)" not in twin.name]:
        listed = ", ".join(f'EPSG:{twin.to_epsg()} "{twin.name}"' for twin in old[:8])
        text = (
            f"{name} names a modern datum for the grid of an older one, and may lie some hundred metres off.\n"
            f'Name its system, such as crs = "EPSG:{old[0].to_epsg()}". These have its grid: {listed}.'
        )
        if name.lower().endswith((".tab", ".mif")) and crs.datum and crs.datum.name.startswith("World"):
            raise InputError(text)
        statement, _, remedy = text.partition("\n")
        notice("datum_lost", statement, remedy)


def is_modern(crs: pyproj.CRS) -> bool:
    return crs.ellipsoid is not None and abs(crs.ellipsoid.semi_major_metre - _WGS84_RADIUS_M) < 1


@lru_cache(maxsize=16)
def _twins(crs: pyproj.CRS) -> list[pyproj.CRS]:
    """The registered systems with the same projection. None for UTM, which is usual on every datum."""
    projection, grid = crs.coordinate_operation, _grid(crs)
    lon = next((value for key, value in grid.items() if key.startswith("Longitude")), None)
    if projection is None or lon is None or grid.get("Scale factor at natural origin") == 0.9996:
        return []
    band = AreaOfInterest(max(lon - 3, -180), -90, min(lon + 3, 180), 90)
    known = query_crs_info("EPSG", PJType.PROJECTED_CRS, band)
    alike = (
        pyproj.CRS.from_epsg(one.code)
        for one in known
        if one.projection_method_name == projection.method_name
    )
    return sorted((one for one in alike if _grid(one) == grid), key=lambda one: -(one.to_epsg() or 0))


def _grid(crs: pyproj.CRS) -> dict[str, float]:
    projection = crs.coordinate_operation
    return {one.name: round(float(one.value), 6) for one in projection.params} if projection else {}
