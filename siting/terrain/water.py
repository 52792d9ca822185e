"""The water that a DEM shows by being level."""

import numpy as np
import shapely

from siting.case.sections.sources import Tiles
from siting.feedback import notice
from siting.inputs.geo.site import SiteLayers
from siting.units import Bounds, Mask, Shapes

_ROAD_M_PER_M2 = 0.0005
"""Half a kilometre on a square kilometre: far more than a shore road strays onto water."""
_SHORE_M = 50
_NEAR_M = 3000


def level_water(dem: Tiles, layers: SiteLayers, bounds: Bounds, least_m2: float) -> Shapes:
    """The level patches, less those that the site's other layers show to be land."""
    from siting.inputs.geo.raster.level_patches import level_patches  # loads scipy

    patches = level_patches(dem, layers.crs, bounds, least_m2)
    return np.asarray(
        patches[[not _is_land(patch, layers) for patch in patches]] if len(patches) else patches
    )


def near_the_way(water: Shapes, layers: SiteLayers) -> Mask:
    """Which patches lie by the site, by the demand or between them."""
    return np.asarray(shapely.dwithin(layers.span.convex_hull, water, _NEAR_M))


def mention_water(water: Shapes, layers: SiteLayers) -> None:
    if len(near := water[near_the_way(water, layers)]):
        notice(
            "water",
            f"site.dem is level on {shapely.area(near).sum() / 1e6:,.1f} km², which is taken as water: no plant and no "
            "route goes there. If it is land, set the parameter level_water_min_m2 = 0.",
        )


def _is_land(patch: shapely.Polygon, layers: SiteLayers) -> bool:
    shapely.prepare(patch)
    if patch.intersects(layers.area) and patch.intersection(layers.area).area > layers.area.area / 2:
        return True
    if layers.roads is None:
        return False
    roads = np.asarray(layers.roads.geometry[layers.roads.level == 0].values, object)
    if not len(roads := roads[shapely.intersects(patch, roads)]):
        return False
    inner = patch.simplify(_SHORE_M / 2).buffer(-_SHORE_M)
    return bool(shapely.length(shapely.intersection(inner, roads)).sum() > _ROAD_M_PER_M2 * patch.area)
