"""The shapes that an exclusion or a terrain entry stands for."""

import numpy as np
import shapely
from pyproj import CRS

from siting.case.sections.site import Exclusion, Zone
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.geometry import KINDS
from siting.inputs.geo.raster.reader import is_raster, read_classes
from siting.inputs.geo.vector.reader import read_layer
from siting.terrain.grid import padded, span_m
from siting.units import Bounds, Shapes


def zone_name(zone: Zone, key: str) -> str:
    """Return the zone's own name, or else the name of its layer or file, or else its key in the case."""
    name = zone.source.layer or (zone.source.path.stem if zone.source.path else key)
    return zone.name or (f"outside {name}" if zone.invert else name)


def read_zone(zone: Zone, key: str, crs: CRS, bounds: Bounds, is_ground: bool = True) -> Shapes:
    """Return the shapes of the zone's source. Only the part of the source within the bounds is read.

    With `is_ground`, an outline stands for the ground within it. Pass False for a fence or a line with a price.
    """
    key = f"{key}.source"
    if is_raster(zone.source) != (zone.classes is not None):
        if zone.classes is None:
            raise InputError(
                f"{key} is a raster. List the values that count, such as classes = [23, 24, 25]."
            )
        raise InputError(f'{key} is no raster, so it has no classes. Filter it with where = "..." instead.')
    if zone.classes is not None:
        return np.asarray(read_classes(zone.source, zone.classes, key, crs, bounds), object)
    kinds = ("polygon",) if zone.invert else KINDS
    frame = read_layer(
        zone.source, key, kinds, crs, allow_empty=True, bounds=bounds, as_drawn=True, is_ground=is_ground
    )
    shapes: Shapes = np.asarray(frame.geometry.values, object)
    if isinstance(zone, Exclusion) and not zone.setback_m:
        _mention_thin(shapes, key)
    return shapes


def _mention_thin(shapes: Shapes, key: str) -> None:
    """Record the lines and points that lie in none of the layer's polygons, since they exclude almost nothing."""
    is_thin = shapely.get_dimensions(shapes) < 2
    covered, _ = shapely.STRtree(shapes[~is_thin]).query(shapes[is_thin], "covered_by")
    if count := is_thin.sum() - len(set(covered)):
        notice(
            "exclusion_without_width",
            f"{key} has {count:,} lines or points and no setback, so they exclude next to nothing: only the cells "
            "that they meet.",
            "Add setback_m, or for outlines add fill = true to the source.",
        )


def outside(shapes: Shapes, bounds: Bounds) -> Shapes:
    """Return polygons over all the ground that the shapes leave free, to well beyond the bounds."""
    world = shapely.box(*padded(bounds, span_m(bounds)))
    parts: Shapes = shapely.get_parts(
        world.difference(shapely.union_all(shapes[shapely.intersects(shapes, world)]))
    )
    return np.asarray(parts[~shapely.is_empty(parts)])
