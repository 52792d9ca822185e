"""The position of a case's farm, for wind files that hold many places."""

from contextlib import suppress

import shapely

from siting.case.sources import Layer
from siting.errors import SitingError
from siting.feedback import collect_notices
from siting.inputs.geo.crs import WGS84
from siting.inputs.geo.geometry import Kind
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.place import Place

_MOST_POINTS = 500


def farm_place(turbines: Layer | None, area: Layer | None, hub_height_m: float | None) -> Place:
    """At the turbines, or else in the middle of the area. Reading the site reports the layers' faults."""
    source = turbines or area
    kind: Kind = "point" if turbines else "polygon"
    with suppress(SitingError), collect_notices():
        if source:
            shapes = read_layer(
                source, "site.turbines" if turbines else "site.area", [kind], WGS84
            ).geometry.to_numpy()
            points = shapely.get_coordinates(
                shapes if turbines else shapely.GeometryCollection(list(shapes)).centroid
            )
            return Place(
                tuple((lon, lat) for lon, lat in points[:: len(points) // _MOST_POINTS + 1].tolist()),
                hub_height_m,
            )
    return Place(hub_height_m=hub_height_m)
