"""The level patches of an elevation model. Its makers flatten seas, lakes and wide rivers."""

import math

import numpy as np
import pyproj
import shapely
from rasterio.windows import Window
from scipy import ndimage

from siting.case.sections.sources import Tiles
from siting.errors import about
from siting.feedback import collect_notices
from siting.inputs.geo.raster.dem import heights_m, open_dem
from siting.inputs.geo.raster.reader import outlines_of
from siting.units import Bounds, Floats, Ints, Mask, Shapes

_MOST_PIXELS = 6_000_000
_LEVEL_M = 0.005
_LOWER_RIM_SHARE = 0.25  # a terrace of rounded heights has about half of its rim below it


def level_patches(dem: Tiles, crs: pyproj.CRS, bounds: Bounds, least_m2: float) -> Shapes:
    """Polygons in `crs` that are level, at least three pixels wide, and at sea level or in a hollow."""
    with about("site.dem"), open_dem(dem) as raster, collect_notices():  # the slopes give the file's notices
        window, _ = raster.window(crs, bounds)
        if window is None or min(window.width, window.height) < 3:
            return np.empty(0, object)
        step = math.ceil(math.sqrt(window.width * window.height / _MOST_PIXELS))
        step = min(step, window.width, window.height)
        width, height = window.width // step * step, window.height // step * step
        window = Window(window.col_off, window.row_off, width, height)
        pixel = shapely.box(window.col_off, window.row_off, window.col_off + step, window.row_off + step)
        on_map = shapely.transform(pixel, lambda x, y: raster.from_pixels(x, y, crs), interleaved=False)
        water = _water(heights_m(raster, window, step), least_m2 / on_map.area)
        return outlines_of(water, raster, window, crs, step)


def _water(heights: Floats, least_pixels: float) -> Mask:
    across, down = (np.abs(np.diff(heights, axis=axis)) <= _LEVEL_M for axis in (1, 0))
    rows = across[:, 1:] & across[:, :-1]
    middles = np.pad(rows[:-2] & rows[1:-1] & rows[2:] & down[1:, 1:-1] & down[:-1, 1:-1], 1)
    patches: Ints = ndimage.label(middles)[0]
    sizes, water = np.bincount(patches.ravel()), np.zeros(heights.shape, bool)
    for number, box in enumerate(ndimage.find_objects(patches), 1):
        if sizes[number] < least_pixels / 9:
            continue
        box = tuple(slice(max(side.start - 2, 0), side.stop + 2) for side in box)
        core = patches[box] == number
        patch = ndimage.maximum_filter(core, 3)
        level_m, rim_m = heights[box][core][0], heights[box][ndimage.maximum_filter(patch, 3) & ~patch]
        in_hollow = np.count_nonzero(rim_m < level_m - _LEVEL_M) <= _LOWER_RIM_SHARE * len(rim_m)
        if patch.sum() >= least_pixels and (in_hollow or abs(level_m) <= _LEVEL_M):
            water[box] |= patch
    return water
