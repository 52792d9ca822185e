"""Where an extract has data. All shapes are in metres.

A header may state a box, but an extract of a country fills only a part of its box, and many files state none.
Long ways reach far beyond the cut. Short ways do not, so they show where the data ends.
"""

import numpy as np
import shapely

from siting.start.osm.closing import polygons_of
from siting.units import Floats

ENOUGH_POINTS = 50
"""Fewer places with short ways than this do not show an edge."""
_LEAST_VOID_M = 2000
_VOID_SPACINGS = 3


def covered_land(points: Floats, frame: shapely.Polygon, land: shapely.Geometry | None) -> shapely.Geometry:
    """Return the frame without the wide stretches of land at its rim that hold none of the points.

    `points` are the places of short ways. A stretch is wide if it measures three times their usual spacing, and
    at least 2 km. Empty land amid the points is taken as truly empty.
    """
    cloud = shapely.multipoints(points)
    spacings_m = shapely.length(shapely.get_parts(shapely.delaunay_triangles(cloud, only_edges=True)))
    if not len(spacings_m):
        return frame
    void_m = max(_LEAST_VOID_M, _VOID_SPACINGS * np.quantile(spacings_m, 0.9))
    # The hull takes its longest edge as a share of the way from the shortest spacing to the longest.
    ratio = min((void_m - spacings_m.min()) / np.ptp(spacings_m), 1)
    hull = shapely.concave_hull(cloud, ratio)
    empty = (frame if land is None else frame.intersection(land.simplify(50))).difference(hull)
    voids = empty.buffer(-void_m / 2).buffer(void_m / 2 + 1, join_style="mitre").difference(hull)
    return polygons_of(frame.difference(voids))
