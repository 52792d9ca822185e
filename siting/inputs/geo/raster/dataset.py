"""Placing a raster on the earth, and reading a window of it."""

import re
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from affine import Affine
from rasterio.enums import MaskFlags
from rasterio.windows import Window

from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.files.archives import ZIP_MAGIC, unpack
from siting.inputs.files.sidecars import RASTER_SIDECARS, RASTER_SUFFIXES, sidecar
from siting.inputs.geo.crs import chosen_crs, move
from siting.inputs.geo.raster.companions import read_aux, read_world_file
from siting.inputs.geo.raster.opening import driver_of, open_alone
from siting.local_files import read_head, read_text
from siting.units import Floats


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
            file for file in files if file.suffix in suffixes and file.stat().st_size and driver_of(file)
        ]
        if not rasters:
            raise InputError(f"{source.path.name} holds no raster. Check that it is the right file.")
        yield [source.model_copy(update={"path": file}) for file in rasters]


@contextmanager
def open_raster(source: Layer) -> Iterator[RasterFile]:
    """Yield one raster, which may be zipped."""
    if source.path is None or source.where or source.layer:
        raise InputError("a raster is needed here. Give the path of a GeoTIFF, without layer and where.")
    with ExitStack() as stack:
        inner, *others = stack.enter_context(unzipped(source))
        if others:
            raise InputError(f"{source.path.name} holds several rasters. Unzip it, and give the path of one.")
        assert inner.path is not None
        dataset = stack.enter_context(_open_values(stack.enter_context(_plain_text(inner.path))))
        mask_file = _mask_file(inner.path)
        mask = stack.enter_context(_open_values(mask_file)) if mask_file else None
        if mask is not None and mask.shape != dataset.shape:
            raise InputError(
                f"{inner.path.name}.msk is the mask of another raster. Remove it, or export both again."
            )
        yield _placed(dataset, mask, inner.path, source)


@contextmanager
def _plain_text(path: Path) -> Iterator[Path]:
    """A copy of a text grid that an editor saved in a way that GDAL does not read, or else the file itself."""
    is_odd = path.suffix.lower() in (".xyz", ".asc") and re.search(rb"[\0\x80-\xff]|\r[^\n]", read_head(path))
    if not is_odd or driver_of(path) in ("GTiff", "AAIGrid"):
        yield path
    else:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            Path(scratch, path.name).write_text(read_text(path), encoding="utf-8")
            yield Path(scratch, path.name)


def _mask_file(path: Path) -> Path | None:
    file = sidecar(path, f"{path.suffix}.msk")
    if file and driver_of(file) != "GTiff":
        notice(
            "raster_mask_ignored",
            f"{file.name} is no TIFF, as a mask is, and was not used.",
            f"Export {path.name} again.",
        )
        return None
    return file


@contextmanager
def _open_values(path: Path) -> Iterator[Any]:
    with open_alone(path) as dataset:
        if dataset.count not in (1, 2) or "complex" in dataset.dtypes[0]:
            raise InputError(
                f"{path.name} has {dataset.count} bands, as a picture has. Give a raster with one of values."
            )
        yield dataset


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
