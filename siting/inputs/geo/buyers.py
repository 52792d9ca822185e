"""Where a buyer takes delivery: at a point, or anywhere on a network that may span a continent."""

from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.inputs.geo.crs import WGS84, centre, distances_m
from siting.inputs.geo.plausibility import check_distances, lonlat_of
from siting.units import Floats, Shapes

_BEYOND_NEAREST_M = 30_000
"""A part of a network that is this much beyond 1.5 times the nearest one's distance is never the cheapest."""


@dataclass(frozen=True)
class Target:
    key: str
    """In the case, for messages."""
    shapes: Shapes
    """Points and lines."""
    anchor: shapely.Point
    """Their point that is nearest to the site."""

    @property
    def called(self) -> str:
        return "the demand" if self.key == "site.demand" else self.key


def near_part(frame: GeoDataFrame, area: GeoDataFrame, key: str) -> tuple[GeoDataFrame, Floats]:
    """The features that could be joined, and the longitude and latitude of their nearest corner."""
    check_distances({"area": area, "demand": frame}, {"demand": key})
    frame = frame.set_geometry(frame.segmentize(0.02 if frame.crs.is_geographic else 2000))
    degrees = frame.to_crs(WGS84).geometry.to_numpy()
    corners, owner = shapely.get_coordinates(degrees, return_index=True)
    metres = np.nan_to_num(distances_m(corners, centre(lonlat_of(area))), nan=np.inf)
    kept = np.unique(owner[metres <= 1.5 * metres.min() + _BEYOND_NEAREST_M])
    return frame.iloc[kept], corners[[metres.argmin()]]


def target_of(key: str, shapes: Shapes, area: shapely.Geometry) -> Target:
    nearest = shapes[shapely.distance(area.centroid, shapes).argmin()]
    anchor = shapely.Point(shapely.shortest_line(nearest, area.centroid).coords[0])
    reach_m = 1.5 * anchor.distance(area.centroid) + _BEYOND_NEAREST_M
    near = shapely.get_parts(shapely.clip_by_rect(shapes, *area.centroid.buffer(reach_m).bounds))
    return Target(key, near, anchor)
