"""The grid as the web map carries it: images in Web Mercator, and packed values for clicks."""

import base64
import io
import math
import zlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from PIL import Image
from pyproj import CRS

from siting.inputs.geo.crs import transformer
from siting.terrain.grid import Grid

_IMAGE_PIXELS = 2000  # along the longer side
_ROWS_AT_ONCE = 32
_PACKED_BYTES = 2_500_000
_PACKED_CELLS = 2_000_000


class Mercator:
    """Where a grid lies on the web map."""

    def __init__(self, grid: Grid, crs: CRS) -> None:
        self._grid = grid
        self._forward = transformer(crs, CRS.from_epsg(3857))
        self.bounds = west, south, east, north = self._forward.transform_bounds(*grid.bounds)
        pixel = max(east - west, north - south) / min(_IMAGE_PIXELS, 6 * max(grid.shape))
        rows, cols = math.ceil((north - south) / pixel), math.ceil((east - west) / pixel)
        u, v = ((np.arange(count) + 0.5)[:, None] / count for count in (cols, rows))
        across, up = u ** np.arange(4), (1 - v) ** np.arange(4)
        fits = [np.reshape(fit, (4, 4)).T @ across.T for fit in self.to_cell()]
        self._cell, self._is_outside = np.empty((rows, cols), np.int32), np.empty((rows, cols), bool)
        for part in (slice(top, top + _ROWS_AT_ONCE) for top in range(0, rows, _ROWS_AT_ONCE)):
            col, row = (np.rint(up[part] @ fit) for fit in fits)
            self._is_outside[part] = (col < 0) | (col >= grid.cols) | (row < 0) | (row >= grid.rows)
            self._cell[part] = np.where(self._is_outside[part], 0, row * grid.cols + col)

    def image(self, classes: np.ndarray, colours: Sequence[str]) -> str:
        """A PNG data URL. Class 0 is clear; class n has the nth colour."""
        warped = classes.astype(np.uint8, copy=False).ravel()[self._cell]
        warped[self._is_outside] = 0
        image = Image.fromarray(warped)
        image.putpalette(bytes.fromhex("000000" + "".join(colour[1:] for colour in colours)))
        file = io.BytesIO()
        image.save(file, "PNG", transparency=0, compress_level=3)
        return data_url("image/png", file.getvalue())

    def to_cell(self) -> list[list[float]]:
        """Cubic polynomials from a place's shares of `bounds` to its col and row, so the page needs no PROJ."""
        grid, (west, south, east, north) = self._grid, self.bounds
        u, v = (part.ravel() for part in np.meshgrid(*[np.linspace(0, 1, 12)] * 2))
        x, y = self._forward.transform(
            west + u * (east - west), south + v * (north - south), direction="INVERSE"
        )
        terms = np.column_stack([u**i * v**j for i in range(4) for j in range(4)])
        fit: list[list[float]] = np.linalg.lstsq(terms, grid.to_cells(np.column_stack([x, y])))[0].T.tolist()
        return fit


def data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def packed_cells(rasters: Callable[[int], Iterable[tuple[str, np.ndarray]]], grid: Grid) -> dict[str, Any]:
    """Whole-number rasters, differenced along both axes and deflated; every nth cell if all are too many.

    `rasters(step)` yields them by name.
    """
    step = math.ceil(math.sqrt(grid.size / _PACKED_CELLS))
    while True:
        fields = {name: _packed(raster) for name, raster in rasters(step)}
        if sum(map(len, fields.values())) <= _PACKED_BYTES:
            return {
                "step": step,
                "rows": -(-grid.rows // step),
                "cols": -(-grid.cols // step),
                "fields": fields,
            }
        step += 1


def _packed(raster: np.ndarray) -> str:
    change: Any = np.diff(
        np.diff(raster.astype(np.int32), axis=0, prepend=np.int32(0)), axis=1, prepend=np.int32(0)
    )
    zigzag = ((change << 1) ^ (change >> 31)).astype("<i4")
    planes = zigzag.view(np.uint8).reshape(-1, 4).T
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    return base64.b64encode(packer.compress(planes.tobytes()) + packer.flush()).decode()
