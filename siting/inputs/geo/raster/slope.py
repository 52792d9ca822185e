"""Slope in true metres, computed on an elevation model's own pixels and then carried to a grid."""

import math
from collections.abc import Callable

import numpy as np
import pyproj
from affine import Affine
from rasterio.windows import Window
from scipy import ndimage
from scipy.interpolate import RectBivariateSpline

from siting import limits
from siting.feedback import notice
from siting.inputs.geo.raster.dataset import Raster, apply, check_window
from siting.inputs.geo.raster.dem import heights_m
from siting.units import Floats

WORKING_PIXELS = 9_000_000
"""A window with more pixels than this, and than twice the grid's cells, is thinned."""

_BLOCK = 500_000
Field = Callable[[Floats, Floats], Floats]
"""Given rows and columns, the values on all their crossings."""


def slope_on_grid(raster: Raster, crs: pyproj.CRS, transform: Affine, shape: tuple[int, int]) -> Floats:
    """Rise over run in each cell: interpolated where cells are finer than pixels, else their mean."""
    x, y = apply(transform, np.array([0.0, shape[1]]), np.array([0.0, shape[0]]))
    window, _ = raster.window(crs, (x.min(), y.min(), x.max(), y.max()), margin=2)
    if window is None or min(window.width, window.height) < 2:
        return np.full(shape, np.nan, dtype=np.float32)
    check_window(window, limits.MAX_DEM_PIXELS, raster.name)
    step = math.ceil(math.sqrt(window.width * window.height / max(WORKING_PIXELS, 2 * shape[0] * shape[1])))
    step = min(step, window.width // 2, window.height // 2)
    if step > 1:
        notice(
            "slopes_thinned",
            f"{raster.name} is large, so slopes were computed from one pixel in {step} each way.",
        )
    window = Window(window.col_off, window.row_off, window.width // step * step, window.height // step * step)

    def on_ground(rows: Floats, columns: Floats) -> Floats:
        return np.array(
            raster.from_pixels(window.col_off + columns * step, window.row_off + rows * step, crs)
        )

    def in_window(rows: Floats, columns: Floats) -> Floats:
        column, row = raster.to_pixels(*apply(transform, columns, rows), crs)
        return np.array([(row - window.row_off) / step, (column - window.col_off) / step])

    return _resample(_slope(heights_m(raster, window, step), on_ground), in_window, shape)


def _smooth(function: Field, shape: tuple[int, ...]) -> list[RectBivariateSpline]:
    """Splines through a map projection's values on a lattice: as exact, and far cheaper on every cell."""
    rows, columns = np.linspace(0, shape[0], 17), np.linspace(0, shape[1], 17)
    values = function(*np.meshgrid(rows, columns, indexing="ij"))
    return [RectBivariateSpline(rows, columns, plane) for plane in values]


def _row_blocks(shape: tuple[int, ...]) -> list[slice]:
    height = max(1, _BLOCK // shape[1])
    return [slice(top, min(top + height, shape[0])) for top in range(0, shape[0], height)]


def _difference(heights: Floats, axis: int) -> Floats:
    """Height change per pixel: central, or one-sided beside a gap or an edge."""
    steps = np.diff(heights, axis=axis, prepend=np.float32("nan"), append=np.float32("nan"))
    before, after = (steps[:-1], steps[1:]) if axis == 0 else (steps[:, :-1], steps[:, 1:])
    return np.where(np.isnan(before), after, np.where(np.isnan(after), before, (before + after) / 2))


def _slope(heights: Floats, on_ground: Field) -> Floats:
    """The length of the gradient, by the chain rule from pixels to metres."""
    x, y = _smooth(on_ground, heights.shape)
    down, across = _difference(heights, 0), _difference(heights, 1)
    slope = np.empty(heights.shape, dtype=np.float32)
    for block in _row_blocks(heights.shape):
        at = (np.arange(block.start, block.stop) + 0.5, np.arange(heights.shape[1]) + 0.5)
        x_down, x_across, y_down, y_across = x(*at, dx=1), x(*at, dy=1), y(*at, dx=1), y(*at, dy=1)
        east = across[block] * y_down - down[block] * y_across
        north = down[block] * x_across - across[block] * x_down
        slope[block] = np.hypot(east, north) / np.abs(x_across * y_down - x_down * y_across)
    return slope


def _resample(slope: Floats, in_window: Field, shape: tuple[int, int]) -> Floats:
    """A cell is a gap if less than half of it has data."""
    row, column = _smooth(in_window, shape)
    middle = (shape[0] / 2, shape[1] / 2)
    pixels_per_cell = [float(np.hypot(f.ev(*middle, dx=1), f.ev(*middle, dy=1))) for f in (row, column)]
    known = np.isfinite(slope)
    planes = [np.where(known, slope, np.float32(0)), known.astype(np.float32)]
    for axis, width in enumerate(pixels_per_cell):
        if width > 1.01:
            planes = [_box_mean(plane, width, axis) for plane in planes]
    result = np.full(shape, np.nan, dtype=np.float32)
    for block in _row_blocks(shape):
        at = (np.arange(block.start, block.stop) + 0.5, np.arange(shape[1]) + 0.5)
        where = np.array([row(*at), column(*at)]) - 0.5
        total, weight = (ndimage.map_coordinates(p, where, order=1, mode="grid-constant") for p in planes)
        np.divide(np.maximum(total, 0), weight, out=result[block], where=weight >= 0.5)
    return result


def _box_mean(plane: Floats, width: float, axis: int) -> Floats:
    """The running mean over a width that need not be a whole number of pixels."""
    reach = min(math.ceil(width / 2), plane.shape[axis])
    weights = np.clip(width / 2 + 0.5 - np.abs(np.arange(-reach, reach + 1)), 0, 1) / width
    return np.asarray(ndimage.correlate1d(plane, weights, axis=axis, mode="constant"))
