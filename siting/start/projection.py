"""The map on which a case is drafted."""

from dataclasses import dataclass
from typing import Any

import pyproj
import shapely

from siting.inputs.geo.crs import WGS84, reproject

LonLat = tuple[float, float]


@dataclass(frozen=True)
class Frame:
    crs: pyproj.CRS
    """In metres."""

    def point(self, lon_lat: LonLat) -> shapely.Point:
        return reproject(shapely.Point(lon_lat), WGS84, self.crs)

    def degrees(self, geometry: Any) -> Any:
        return reproject(shapely.segmentize(geometry, 2000), self.crs, WGS84)

    def lon_lat(self, point: shapely.Point) -> LonLat:
        moved = self.degrees(point)
        return round(moved.x, 6), round(moved.y, 6)


def as_flag(lon_lat: LonLat) -> str:
    """A position as --near and --demand take it."""
    return f"{lon_lat[0]:.4f},{lon_lat[1]:.4f}"
