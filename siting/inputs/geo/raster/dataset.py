"""Opening a raster safely, placing it on the earth, and reading a window of it."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from affine import Affine
from rasterio.errors import RasterioError
from rasterio.windows import Window

from siting import limits
from siting.case.sources import Layer
from siting.errors import InputError
from siting.inputs.files.sidecars import sidecar
from siting.inputs.files.xml import parse_xml
from siting.inputs.geo.crs import chosen_crs, transformer
from siting.local_files import read_bytes, read_head, read_text
from siting.units import Floats

_DRIVERS = {
    "GTiff": re.compile(rb"II[*+]\0|MM\0[*+]"),
    "AAIGrid": re.compile(rb"\s*(ncols|nrows)\s", re.IGNORECASE),
}


@dataclass(frozen=True)
class Raster:
    """The first band of an open raster."""

    name: str
    dataset: Any
    crs: pyproj.CRS
    transform: Affine
    nodata: float | None

    def to_pixels(self, x: Floats, y: Floats, crs: pyproj.CRS) -> tuple[Floats, Floats]:
        """Fractional column and row of points in `crs`; not finite where they are off the raster's map."""
        own_x, own_y = transformer(crs, self.crs).transform(x, y)
        with np.errstate(invalid="ignore"):
            return apply(~self.transform, own_x, own_y)

    def from_pixels(self, column: Floats, row: Floats, crs: pyproj.CRS) -> tuple[Floats, Floats]:
        x, y = transformer(self.crs, crs).transform(*apply(self.transform, column, row))
        return x, y

    def window(self, crs: pyproj.CRS, bounds: tuple[float, ...], margin: int = 0) -> tuple[Any, bool]:
        """The pixels under `bounds` (None if there are none), and whether they cover all of it."""
        x, y = np.meshgrid(np.linspace(bounds[0], bounds[2], 33), np.linspace(bounds[1], bounds[3], 33))
        pixels = np.array(self.to_pixels(x.ravel(), y.ravel(), crs))
        if not np.isfinite(pixels).all():
            return None, False
        low, high = np.floor(pixels.min(axis=1) + 1e-6), np.ceil(pixels.max(axis=1) - 1e-6)
        size = np.array([self.dataset.width, self.dataset.height])
        start, stop = np.clip(low - margin, 0, size).astype(int), np.clip(high + margin, 0, size).astype(int)
        window = Window(*start.tolist(), *(stop - start).tolist()) if (stop > start).all() else None
        return window, bool((low >= 0).all() and (high <= size).all())

    def read(self, window: Any, thinning: int = 1) -> Any:
        """Every `thinning`th pixel of the window, as an array that masks missing values."""
        shape = (window.height // thinning, window.width // thinning)
        values = self.dataset.read(1, window=window, out_shape=shape, masked=True)
        missing = ~np.isfinite(values.data) | (values.data == self.nodata)
        return np.ma.masked_where(missing, values, copy=False)


def apply(transform: Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def check_window(window: Any, limit: int, name: str) -> None:
    if window.width * window.height > limit:
        raise InputError(
            f"{name} has {window.width * window.height:,} pixels under the site and its routes, and the "
            f"limit is {limit:,}.\nResample it to larger pixels, or clip it to the site."
        )


@contextmanager
def open_raster(source: Layer) -> Iterator[Raster]:
    """Open with one fixed driver and no sight of other files, so that the raster cannot refer elsewhere."""
    path = source.path
    if path is None or source.where or source.layer:
        raise InputError("a raster is needed here. Give the path of a GeoTIFF, without layer and where.")
    head = read_head(path)
    driver = next((driver for driver, signature in _DRIVERS.items() if signature.match(head)), None)
    if driver is None:
        raise InputError(f"{path.name} is not a GeoTIFF or an ESRI ASCII grid. Export it as a GeoTIFF.")
    try:
        with (
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO"),
            warnings.catch_warnings(action="ignore"),
            rasterio.open(path, driver=driver) as dataset,
        ):
            _check_layout(dataset, path.name)
            yield _placed(dataset, path, source)
    except (RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
        raise InputError(
            f"{path.name} cannot be read ({error.__cause__ or error}). Export it again."
        ) from error


def _check_layout(dataset: Any, name: str) -> None:
    if any(tag.upper() == "OVERVIEW_FILE" for tag in dataset.tags(ns="OVERVIEWS")):
        raise InputError(f"{name} refers to another file, which is not followed. Export it as a new GeoTIFF.")
    if dataset.count not in (1, 2) or "complex" in dataset.dtypes[0]:
        raise InputError(
            f"{name} has {dataset.count} bands, as a picture has. Give a raster with one of values."
        )
    if np.prod(dataset.block_shapes[0], dtype=float) > limits.MAX_RASTER_PIXELS:
        raise InputError(f"{name} is stored in blocks too large to read. Export it as a tiled GeoTIFF.")


def _placed(dataset: Any, path: Path, source: Layer) -> Raster:
    """GDAL's order of precedence: the .aux.xml, the file itself, then .prj and .tfw."""
    aux_file, prj, world = (sidecar(path, suffix) for suffix in (f"{path.suffix}.aux.xml", ".prj", ".tfw"))
    aux = parse_xml(read_bytes(aux_file) if aux_file else b"<none/>", f"{path.name}.aux.xml")
    try:
        transform = dataset.transform
        if stated := aux.findtext("GeoTransform"):
            transform = Affine.from_gdal(*map(float, stated.split(",")))
        elif transform.is_identity and world:
            a, d, b, e, x, y = map(float, read_text(world).replace(",", ".").split())
            transform = Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
        stated = aux.findtext("PAMRasterBand/NoDataValue")
        nodata = float(stated) if stated else dataset.nodata
    except (ValueError, TypeError) as error:
        raise InputError(f"{path.name} has a damaged .tfw or .aux.xml beside it. Export it again.") from error
    if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
        raise InputError(f"{path.name} does not say where it lies. Export it as a georeferenced GeoTIFF.")
    named = aux.findtext("SRS") or (dataset.crs.to_wkt() if dataset.crs else prj and read_text(prj))
    return Raster(path.name, dataset, chosen_crs(named, source, path.name), transform, nodata)
