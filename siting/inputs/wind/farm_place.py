"""The position of a case's farm, for wind files that hold many places."""

from contextlib import suppress

import numpy as np
import shapely

from siting.case.sections.sources import Layer
from siting.errors import SitingError
from siting.feedback import collect_notices
from siting.inputs.geo.crs import WGS84
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.place import Place

_MOST_POINTS = 500


def farm_place(turbines: Layer | None, area: Layer | None, hub_height_m: float | None) -> Place:
    """Return the place of the turbines, or else the middle of the area. Reading the site reports the layers' faults."""
    points = np.empty((0, 2))
    with suppress(SitingError), collect_notices():
        if turbines:
            points = read_layer(turbines, "site.turbines", ["point"], WGS84).get_coordinates().to_numpy()
        elif area:
            polygons = read_layer(area, "site.area", ["polygon"], WGS84).geometry
            points = shapely.get_coordinates(shapely.GeometryCollection(list(polygons)).centroid)
    sample = points[:: len(points) // _MOST_POINTS + 1].tolist()
    return Place(tuple((lon, lat) for lon, lat in sample), hub_height_m)
