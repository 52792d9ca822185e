"""Land classes and slopes from rasters."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyproj
import shapely
from affine import Affine
from rasterio import features
from shapely.geometry import shape as to_shapely

from siting import limits
from siting.case.sections.sources import Layer, Tiles
from siting.errors import InputError, about
from siting.feedback import notice
from siting.inputs.files.sidecars import RASTER_SUFFIXES
from siting.inputs.geo.geometry import valid_polygons
from siting.inputs.geo.raster.dataset import Raster, check_window, open_raster
from siting.inputs.geo.raster.dem import open_dem
from siting.units import Floats, Mask, Shapes


def is_raster(source: Layer) -> bool:
    return source.path is not None and source.path.name.lower().removesuffix(".zip").endswith(RASTER_SUFFIXES)


def read_classes(
    source: Layer, classes: Collection[int], key: str, crs: pyproj.CRS, bounds: tuple[float, ...]
) -> np.ndarray:
    """Return valid shapely polygons in `crs` over the pixels with these values. Only the window under `bounds`
    (west, south, east, north in `crs`) is read; pixels on its edge are kept whole."""
    with about(key), open_raster(source) as raster:
        window, covered = raster.window(crs, bounds)
        if window is None:
            notice(
                "raster_misses_site",
                f"{key}: {raster.name} does not reach the site. It has no effect.",
                "Check its crs.",
            )
            return np.empty(0, dtype=object)
        check_window(window, limits.MAX_RASTER_PIXELS, raster.name)
        values = raster.read(window)
        # A class may be the nodata value itself, such as 0 for sea.
        usable = ~np.ma.getmaskarray(values) | (values.data == raster.nodata)
        if (raster.scale, raster.offset) != (1, 0):
            values = (values * float(raster.scale) + raster.offset).round(6)
            usable = ~np.ma.getmaskarray(values)
            notice(
                "raster_classes_scaled",
                f"{key}: the classes of {raster.name} are its values after its own scale and offset.",
            )
        if not covered:
            notice(
                "raster_covers_part",
                f"{key}: {raster.name} covers only part of the ground examined. The rest has no class.",
            )
        picked = np.zeros(values.shape, dtype=bool)
        for value in classes:
            picked |= values.data == value
        picked &= usable
        if picked.any():
            _check_patches(picked, raster.name)
            return outlines_of(picked, raster, window, crs)
        present = [f"{value:g}" for value in np.unique(values.compressed())[:51]]
        more = ", ..." if len(present) > 50 else ""
        notice(
            "raster_class_absent",
            f"{key}: no pixel of {raster.name} near the site has a class in {sorted(classes)}. "
            f"The values there are: {', '.join(present[:50]) or 'none'}{more}.",
        )
        return np.empty(0, dtype=object)


def read_slope(dem: Tiles, key: str, crs: pyproj.CRS, transform: Affine, shape: tuple[int, int]) -> Floats:
    """Rise over run as float32 on the grid of this transform and shape in `crs`; NaN in gaps."""
    from siting.inputs.geo.raster.slope import slope_on_grid  # loads scipy

    with about(key), open_dem(dem) as raster:
        return slope_on_grid(raster, crs, transform, shape)


def _check_patches(picked: Mask, name: str) -> None:
    north_west_corners = np.count_nonzero(picked[1:, 1:] & ~picked[:-1, 1:] & ~picked[1:, :-1])
    if north_west_corners > limits.MAX_FEATURES:
        raise InputError(
            f"{name} breaks into more than {limits.MAX_FEATURES:,} patches, which is the limit.\n"
            "Resample it to larger pixels, or sieve out the smallest patches."
        )


def outlines_of(picked: Mask, raster: Raster, window: Any, crs: pyproj.CRS, thinning: int = 1) -> Shapes:
    """Valid polygons in `crs` over the picked pixels of a window."""
    to_pixels = Affine(thinning, 0, window.col_off, 0, thinning, window.row_off)
    found = features.shapes(picked.view(np.uint8), mask=picked, transform=to_pixels)
    patches = np.array([to_shapely(patch) for patch, _ in found], object)
    # A long straight pixel edge is a curve in another projection.
    polygons = shapely.segmentize(patches, 16 * thinning)
    return valid_polygons(
        shapely.transform(polygons, lambda x, y: raster.from_pixels(x, y, crs), interleaved=False)
    )
