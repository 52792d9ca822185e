"""The water that a DEM shows by being level."""

import numpy as np
import shapely

from siting.case.sections.sources import Tiles
from siting.feedback import notice
from siting.inputs.geo.site import SiteLayers
from siting.units import Bounds, Mask, Shapes

_ROAD_M_PER_M2 = 0.0005
"""A level patch with more road than this (0.5 km per km²) is land. A shore road strays far less onto water."""
_SHORE_M = 50
_NEAR_M = 3000


def level_water(dem: Tiles, layers: SiteLayers, bounds: Bounds, least_m2: float) -> Shapes:
    """Return the level patches of the DEM, of at least `least_m2` each, that no other layer shows to be land."""
    from siting.inputs.geo.raster.level_patches import level_patches  # loads scipy

    patches = level_patches(dem, layers.crs, bounds, least_m2)
    is_water = np.array([not _is_land(patch, layers) for patch in patches], bool)
    return np.asarray(patches[is_water])


def near_the_way(water: Shapes, layers: SiteLayers) -> Mask:
    """Return for each patch whether it lies within 3 km of the site, its connections or the land between."""
    return np.asarray(shapely.dwithin(layers.span.convex_hull, water, _NEAR_M))


def mention_water(water: Shapes, layers: SiteLayers) -> None:
    """Record how much level ground near the site and its routes is taken as water."""
    if len(near := water[near_the_way(water, layers)]):
        notice(
            "level_ground_taken_as_water",
            f"site.dem is level on {shapely.area(near).sum() / 1e6:,.1f} km², which is taken as water: no plant and no "
            "route goes there.",
            "If it is land, set the parameter level_water_min_m2 = 0.",
        )


def _is_land(patch: shapely.Polygon, layers: SiteLayers) -> bool:
    """Return whether a level patch holds most of the site area, or has roads well inside its shore."""
    shapely.prepare(patch)
    if patch.intersects(layers.area) and patch.intersection(layers.area).area > layers.area.area / 2:
        return True
    if layers.roads is None:
        return False
    roads = np.asarray(layers.roads.geometry[layers.roads.level == 0].values, object)
    roads = roads[shapely.intersects(patch, roads)]
    if not len(roads):
        return False
    inner = patch.simplify(_SHORE_M / 2).buffer(-_SHORE_M)
    return bool(shapely.length(shapely.intersection(inner, roads)).sum() > _ROAD_M_PER_M2 * patch.area)
