"""The only place where GDAL opens a raster: an input, a saved result or a download.

It gets one fixed driver and no sight of other files, so that a raster cannot refer to another file or to a server.
"""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
import rasterio
from rasterio.errors import CRSError, RasterioError

from siting import limits
from siting.errors import InputError
from siting.local_files import read_head, require_small

_DRIVERS = {
    "GTiff": re.compile(rb"II[*+]\0|MM\0[*+]"),
    "AAIGrid": re.compile(rb"\s*(ncols|nrows)\s", re.IGNORECASE),
    "XYZ": re.compile(rb"([^\n]*+\n){0,20}?([ \t]*+-?\d[\d.eE+-]*+[ \t,;][\d.,eE+ \t;-]*+\r?\n){2}"),
}
_REMEDIES = {
    "SRTMHGT": "An SRTM tile is placed by its name, such as N50E011.hgt, and must be whole.",
    "XYZ": "XYZ must hold x, y and height on a regular grid, row by row. Grid scattered points in a GIS first.",
}
_STREAM = "stream.tif"


def driver_of(path: Path) -> str | None:
    """Return GDAL's name for the file's format, or None if it is no raster that is read."""
    head = read_head(path)
    if path.suffix.lower() == ".hgt":  # bare heights, with no signature
        return "SRTMHGT"
    return next((driver for driver, signature in _DRIVERS.items() if signature.match(head)), None)


@contextmanager
def open_alone(path: Path) -> Iterator[Any]:
    """Yield the rasterio dataset of a local file, without its sidecars. A failure in the block is an `InputError`."""
    driver = driver_of(path)
    if driver is None:
        raise InputError(
            f"{path.name} is not a GeoTIFF, an ESRI ASCII grid, an SRTM tile or XYZ. Export it as a GeoTIFF."
        )
    if driver == "XYZ":
        require_small(path)
    try:
        # GDAL reads the start of a relative path, such as "GTIFF_DIR:", as an instruction.
        with _guarded(path.absolute(), path.name, driver=driver) as dataset:
            yield dataset
    except (RasterioError, CRSError, UnicodeError) as error:
        remedy = _REMEDIES.get(driver, "Export it again.")
        raise InputError(f"{path.name} cannot be read ({error.__cause__ or error}). {remedy}") from error


@contextmanager
def open_stream(new_stream: Callable[[], IO[bytes]], name: str) -> Iterator[Any]:
    """Yield the rasterio dataset of a GeoTIFF whose bytes come from Python. rasterio's errors pass through."""

    def opener(path: str, mode: str = "rb") -> IO[bytes]:
        if path != _STREAM:
            raise FileNotFoundError(path)
        return new_stream()

    with _guarded(_STREAM, name, driver="GTiff", opener=opener) as dataset:
        yield dataset


@contextmanager
def _guarded(path: Path | str, name: str, **options: Any) -> Iterator[Any]:
    with (
        rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO"),
        warnings.catch_warnings(action="ignore"),
        rasterio.open(path, **options) as dataset,
    ):
        if any(tag.upper() == "OVERVIEW_FILE" for tag in dataset.tags(ns="OVERVIEWS")):
            raise InputError(
                f"{name} refers to another file, which is not followed. Export it as a new GeoTIFF."
            )
        if dataset.count and np.prod(dataset.block_shapes[0], dtype=float) > limits.MAX_RASTER_PIXELS:
            raise InputError(f"{name} is stored in blocks too large to read. Export it as a tiled GeoTIFF.")
        yield dataset
