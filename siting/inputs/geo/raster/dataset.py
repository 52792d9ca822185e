"""Opening a raster safely, placing it on the earth, and reading a window of it."""

import re
import tempfile
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from affine import Affine
from rasterio.enums import MaskFlags
from rasterio.errors import RasterioError
from rasterio.windows import Window

from siting import limits
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.files.archives import ZIP_MAGIC, unpack
from siting.inputs.files.sidecars import RASTER_SIDECARS, RASTER_SUFFIXES, sidecar
from siting.inputs.geo.crs import chosen_crs, move
from siting.inputs.geo.raster.companions import read_aux, read_world_file
from siting.local_files import read_head, read_text, require_small
from siting.units import Floats

_DRIVERS = {
    "GTiff": re.compile(rb"II[*+]\0|MM\0[*+]"),
    "AAIGrid": re.compile(rb"\s*(ncols|nrows)\s", re.IGNORECASE),
    "XYZ": re.compile(rb"([^\n]*+\n){0,20}?([ \t]*+-?\d[\d.eE+-]*+[ \t,;][\d.,eE+ \t;-]*+\r?\n){2}"),
}
_REMEDIES = {
    "SRTMHGT": "An SRTM tile is placed by its name, such as N50E011.hgt, and must be whole.",
    "XYZ": "XYZ must hold x, y and height on a regular grid, row by row. Grid scattered points in a GIS first.",
}


@dataclass(frozen=True)
class Raster(ABC):
    """One band of pixels, placed on the earth."""

    name: str
    crs: pyproj.CRS
    transform: Affine
    width: int
    height: int
    unit: str

    @abstractmethod
    def values(self, window: Any, thinning: int = 1) -> Floats:
        """Every `thinning`th pixel of the window as float32 in `unit`, with NaN in gaps."""

    def to_pixels(self, x: Floats, y: Floats, crs: pyproj.CRS) -> tuple[Floats, Floats]:
        """Fractional column and row of points in `crs`; not finite where they are off the raster's map."""
        own_x, own_y = move(x, y, crs, self.crs)
        with np.errstate(invalid="ignore"):
            return apply(~self.transform, own_x, own_y)

    def from_pixels(self, column: Floats, row: Floats, crs: pyproj.CRS) -> tuple[Floats, Floats]:
        return move(*apply(self.transform, column, row), self.crs, crs)

    def window(self, crs: pyproj.CRS, bounds: tuple[float, ...], margin: int = 0) -> tuple[Any, bool]:
        """The pixels under `bounds` (None if there are none), and whether they cover all of it."""
        x, y = np.meshgrid(np.linspace(bounds[0], bounds[2], 33), np.linspace(bounds[1], bounds[3], 33))
        pixels = np.array(self.to_pixels(x.ravel(), y.ravel(), crs))
        if not np.isfinite(pixels).all():
            return None, False
        low, high = np.floor(pixels.min(axis=1) + 1e-6), np.ceil(pixels.max(axis=1) - 1e-6)
        size = np.array([self.width, self.height])
        start, stop = np.clip(low - margin, 0, size).astype(int), np.clip(high + margin, 0, size).astype(int)
        window = Window(*start.tolist(), *(stop - start).tolist()) if (stop > start).all() else None
        return window, bool((low >= 0).all() and (high <= size).all())


@dataclass(frozen=True)
class RasterFile(Raster):
    """The first band of an open file, as its sidecars describe it."""

    dataset: Any
    mask: Any
    """The open .msk file, or None."""
    nodata: float | None
    scale: float
    offset: float

    def read(self, window: Any, thinning: int = 1) -> Any:
        """Every `thinning`th pixel of the window as it is stored, in an array that masks missing values."""
        where = {"window": window, "out_shape": (window.height // thinning, window.width // thinning)}
        stored = self.dataset.read(1, **where)
        missing = ~np.isfinite(stored) | (stored == self.nodata)
        if self.mask is not None:
            missing |= self.mask.read(1, **where) == 0
        elif not self._nodata_is_overruled():
            missing |= self.dataset.read_masks(1, **where) == 0
        return np.ma.masked_array(stored, missing)

    def _nodata_is_overruled(self) -> bool:
        """GDAL lets an .aux.xml replace the nodata value of a GeoTIFF, but not that of a text grid."""
        by_value = self.dataset.driver == "GTiff" and MaskFlags.nodata in self.dataset.mask_flag_enums[0]
        return by_value and self.nodata != self.dataset.nodata

    def values(self, window: Any, thinning: int = 1) -> Floats:
        with np.errstate(over="ignore"):
            stored = self.read(window, thinning).astype(np.float32).filled(np.nan)
            return np.asarray(stored * np.float32(self.scale) + np.float32(self.offset))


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
def unzipped(source: Layer) -> Iterator[list[Layer]]:
    """The rasters in a zip archive, or else the source itself."""
    if source.path is None or not read_head(source.path).startswith(ZIP_MAGIC):
        yield [source]
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        suffixes = (*RASTER_SUFFIXES, ".txt", ".csv")
        files = unpack(source.path, (*suffixes, *RASTER_SIDECARS), Path(scratch))
        rasters = [file for file in files if file.suffix in RASTER_SUFFIXES] or [
            file for file in files if file.suffix in suffixes and file.stat().st_size and _driver(file)
        ]
        if not rasters:
            raise InputError(f"{source.path.name} holds no raster. Check that it is the right file.")
        yield [source.model_copy(update={"path": file}) for file in rasters]


@contextmanager
def open_raster(source: Layer) -> Iterator[RasterFile]:
    """One raster, which may be zipped."""
    if source.path is None or source.where or source.layer:
        raise InputError("a raster is needed here. Give the path of a GeoTIFF, without layer and where.")
    with ExitStack() as stack:
        inner, *others = stack.enter_context(unzipped(source))
        if others:
            raise InputError(f"{source.path.name} holds several rasters. Unzip it, and give the path of one.")
        assert inner.path is not None
        dataset = stack.enter_context(_open_alone(stack.enter_context(_plain_text(inner.path))))
        mask_file = _mask_file(inner.path)
        mask = stack.enter_context(_open_alone(mask_file)) if mask_file else None
        if mask is not None and mask.shape != dataset.shape:
            raise InputError(
                f"{inner.path.name}.msk is the mask of another raster. Remove it, or export both again."
            )
        yield _placed(dataset, mask, inner.path, source)


@contextmanager
def _plain_text(path: Path) -> Iterator[Path]:
    """A copy of a text grid that an editor saved in a way that GDAL does not read, or else the file itself."""
    is_odd = path.suffix.lower() in (".xyz", ".asc") and re.search(rb"[\0\x80-\xff]|\r[^\n]", read_head(path))
    if not is_odd or _driver(path) in ("GTiff", "AAIGrid"):
        yield path
    else:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            Path(scratch, path.name).write_text(read_text(path), encoding="utf-8")
            yield Path(scratch, path.name)


def _driver(path: Path) -> str | None:
    head = read_head(path)
    if path.suffix.lower() == ".hgt":  # bare heights, with no signature
        return "SRTMHGT"
    return next((driver for driver, signature in _DRIVERS.items() if signature.match(head)), None)


def _mask_file(path: Path) -> Path | None:
    file = sidecar(path, f"{path.suffix}.msk")
    if file and _driver(file) != "GTiff":
        notice(
            "dataset", f"{file.name} is no TIFF, as a mask is, and was not used. Export {path.name} again."
        )
        return None
    return file


@contextmanager
def _open_alone(path: Path) -> Iterator[Any]:
    """Open with one fixed driver and no sight of other files, so that the raster cannot refer elsewhere."""
    driver = _driver(path)
    if driver is None:
        raise InputError(
            f"{path.name} is not a GeoTIFF, an ESRI ASCII grid, an SRTM tile or XYZ. Export it as a GeoTIFF."
        )
    if driver == "XYZ":
        require_small(path)
    try:
        with (
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO"),
            warnings.catch_warnings(action="ignore"),
            rasterio.open(path, driver=driver) as dataset,
        ):
            _check_layout(dataset, path.name)
            yield dataset
    except (RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
        remedy = _REMEDIES.get(driver, "Export it again.")
        raise InputError(f"{path.name} cannot be read ({error.__cause__ or error}). {remedy}") from error


def _check_layout(dataset: Any, name: str) -> None:
    if any(tag.upper() == "OVERVIEW_FILE" for tag in dataset.tags(ns="OVERVIEWS")):
        raise InputError(f"{name} refers to another file, which is not followed. Export it as a new GeoTIFF.")
    if dataset.count not in (1, 2) or "complex" in dataset.dtypes[0]:
        raise InputError(
            f"{name} has {dataset.count} bands, as a picture has. Give a raster with one of values."
        )
    if np.prod(dataset.block_shapes[0], dtype=float) > limits.MAX_RASTER_PIXELS:
        raise InputError(f"{name} is stored in blocks too large to read. Export it as a tiled GeoTIFF.")


def _placed(dataset: Any, mask: Any, path: Path, source: Layer) -> RasterFile:
    """GDAL's order of precedence: the .aux.xml, the file itself, then .prj and world file."""
    aux, prj = read_aux(path), sidecar(path, ".prj")
    transform = aux.transform or dataset.transform
    if transform.is_identity:
        transform = read_world_file(path) or transform
    if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
        raise InputError(f"{path.name} does not say where it lies. Export it as a georeferenced GeoTIFF.")
    named = aux.crs or (dataset.crs.to_wkt() if dataset.crs else prj and read_text(prj))
    scale = dataset.scales[0] if aux.scale is None else aux.scale
    offset = dataset.offsets[0] if aux.offset is None else aux.offset
    if not (scale and np.isfinite([scale, offset]).all()):
        raise InputError(
            f"{path.name} has a scale of {scale:g} and an offset of {offset:g}. Export it again."
        )
    return RasterFile(
        name=path.name,
        crs=chosen_crs(named, source, path.name),
        transform=transform,
        width=dataset.width,
        height=dataset.height,
        unit=aux.unit or dataset.units[0] or "",
        dataset=dataset,
        mask=mask,
        nodata=dataset.nodata if aux.nodata is None else aux.nodata,
        scale=scale,
        offset=offset,
    )
