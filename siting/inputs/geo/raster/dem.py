"""Elevation models: one file or many tiles as one raster, and its heights in metres."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from siting import limits
from siting.case.sections.sources import Layer, Tiles
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.raster.dataset import Raster, RasterFile, open_raster, unzipped
from siting.inputs.geo.raster.mosaic import mosaic
from siting.units import Floats

HEIGHT_RANGE_M = (-900, 9000)
"""Values outside are markers of missing data that the file does not declare."""
_SMALL_UNITS_M = {"cm": 0.01, "centimet": 0.01, "dm": 0.1, "decimet": 0.1, "mm": 0.001, "millimet": 0.001}


@contextmanager
def open_dem(dem: Tiles) -> Iterator[Raster]:
    """Any value of `site.dem` as one raster. Read it with `heights_m`."""
    with ExitStack() as stack:
        given = [dem] if isinstance(dem, Layer) else dem
        sources = [tile for source in given for tile in stack.enter_context(unzipped(source))]
        if len(sources) > limits.MAX_DEM_TILES:
            raise InputError(
                f"there are {len(sources):,} tiles, and the limit is {limits.MAX_DEM_TILES:,}.\n"
                "List only those under the site and its routes, or merge them into one GeoTIFF."
            )
        tiles = [stack.enter_context(open_raster(source)) for source in sources]
        yield tiles[0] if len(tiles) == 1 else mosaic(tiles, heights_m, "m")


def heights_m(raster: Raster, window: Any, thinning: int = 1) -> Floats:
    """Return every `thinning`th height of the window as float32, with NaN in gaps."""
    heights = raster.values(window, thinning) * np.float32(_unit_m(raster))
    absurd = (heights < HEIGHT_RANGE_M[0]) | (heights > HEIGHT_RANGE_M[1])
    if absurd.any():
        values = np.unique(heights[absurd])
        if len(values) > 10:
            raise InputError(f"{raster.name} has heights such as {values[-1]:,.0f}. Convert them to metres.")
        notice(
            "height_taken_as_missing",
            f"{raster.name}: took the height {values[0]:g} as a mark of missing data.",
        )
        heights[absurd] = np.nan
    file = raster.dataset if isinstance(raster, RasterFile) else None
    if file is not None and file.dtypes[0] == "uint8" and file.driver != "XYZ":
        notice(
            "heights_like_a_picture",
            f"{raster.name} holds values from 0 to 255, as a shaded relief does.",
            "Check that they are heights.",
        )
    return np.asarray(heights)


def _unit_m(raster: Raster) -> float:
    unit = raster.unit.lower()
    if "ft" in unit or "foot" in unit or "feet" in unit:
        notice("heights_converted", f"{raster.name}: converted the heights from feet.")
        return 0.3048
    if size_m := _SMALL_UNITS_M.get(unit.removesuffix("s").removesuffix("re").removesuffix("er")):
        notice("heights_converted", f"{raster.name}: converted the heights from {unit}.")
        return size_m
    if not unit and raster.crs.is_projected and raster.crs.axis_info[0].unit_conversion_factor != 1:
        notice(
            "height_unit_assumed",
            f"{raster.name} is mapped in feet, but its heights were taken as metres.",
            "Check that they are.",
        )
    return 1.0
