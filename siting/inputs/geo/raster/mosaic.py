"""Tiles read as one raster, without seams."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from affine import Affine
from rasterio.windows import Window

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.crs import GEOD, WGS84
from siting.inputs.geo.raster.dataset import Raster
from siting.units import Floats

Reader = Callable[[Raster, Any], Floats]
"""Gives a window of a tile in the unit that all tiles share, with NaN in gaps."""

_ALIGNED_PIXELS = 0.01
_BLOCK = 1_000_000


@dataclass(frozen=True)
class Mosaic(Raster):
    """Where tiles overlap, the first that has a value holds."""

    tiles: tuple[Raster, ...]
    read_tile: Reader

    def values(self, window: Any, thinning: int = 1) -> Floats:
        rows = window.row_off + thinning // 2 + thinning * np.arange(window.height // thinning)
        columns = window.col_off + thinning // 2 + thinning * np.arange(window.width // thinning)
        result = np.full((len(rows), len(columns)), np.nan, np.float32)
        for tile in self.tiles:
            left, top, right, bottom = _extent(tile, self)
            first, last = np.searchsorted(rows, (top, bottom))
            across = slice(*np.searchsorted(columns, (left, right)))
            if across.start == across.stop:
                continue
            height = max(1, _BLOCK // ((across.stop - across.start) * thinning**2))
            for start in range(first, last, height):
                down = slice(start, min(start + height, last))
                part = result[down, across]
                np.copyto(part, self._sample(tile, rows[down], columns[across]), where=np.isnan(part))
        return result

    def _sample(self, tile: Raster, rows: Floats, columns: Floats) -> Floats:
        if not _aligned(tile, self):
            column, row = np.meshgrid(columns + 0.5, rows + 0.5)
            x, y = self.from_pixels(column, row, self.crs)
            return _interpolate(tile, *tile.to_pixels(x, y, self.crs))
        left, top, _, _ = _extent(tile, self)
        window = Window(columns[0] - left, rows[0] - top, np.ptp(columns) + 1, np.ptp(rows) + 1)
        return np.asarray(self.read_tile(tile, window)[np.ix_(rows - rows[0], columns - columns[0])])


def mosaic(tiles: Sequence[Raster], read_tile: Reader, unit: str) -> Raster:
    """On the pixels of the finest tile. Tiles on other pixels are interpolated, and only fill its gaps."""
    groups: list[list[Raster]] = []
    for tile in tiles:
        if group := next((group for group in groups if _aligned(tile, group[0])), None):
            group.append(tile)
        else:
            groups.append([tile])
    name = f"{tiles[0].name} with {len(tiles) - 1} more"
    parts = sorted((_joined(group, name, read_tile, unit) for group in groups), key=_pixel_m2)
    if len(parts) == 1:
        return parts[0]
    notice(
        "tiles_interpolated",
        f"The tiles of {name} differ in their pixels, and were interpolated to those of the finest.",
    )
    return _joined(parts, name, lambda part, window: part.values(window), unit)


def _joined(tiles: Sequence[Raster], name: str, read_tile: Reader, unit: str) -> Mosaic:
    first = tiles[0]
    extents = np.array([_extent(tile, first) for tile in tiles])
    (left, top), (right, bottom) = extents[:, :2].min(0).tolist(), extents[:, 2:].max(0).tolist()
    a, b, c, d, e, f = first.transform[:6]
    transform = Affine(a, b, c + a * left + b * top, d, e, f + d * left + e * top)
    return Mosaic(name, first.crs, transform, right - left, bottom - top, unit, tuple(tiles), read_tile)


def _outline(tile: Raster, frame: Raster) -> Floats:
    """A lattice over the tile, as columns and rows of the frame."""
    lattice = np.meshgrid(np.linspace(0, tile.width, 9), np.linspace(0, tile.height, 9))
    pixels = np.array(frame.to_pixels(*tile.from_pixels(lattice[0], lattice[1], frame.crs), frame.crs))
    if not (np.abs(pixels) < 1e9).all():
        raise InputError(
            f"{tile.name} lies too far from {frame.name} to be joined to it. Check the crs of both."
        )
    return pixels


def _extent(tile: Raster, frame: Raster) -> tuple[int, int, int, int]:
    """The frame's columns and rows under the tile: left, top, right, bottom."""
    pixels = _outline(tile, frame).reshape(2, -1)
    left, top = np.floor(pixels.min(1) + _ALIGNED_PIXELS).astype(int).tolist()
    right, bottom = np.ceil(pixels.max(1) - _ALIGNED_PIXELS).astype(int).tolist()
    return left, top, right, bottom


def _aligned(tile: Raster, frame: Raster) -> bool:
    corners = _outline(tile, frame)[:, ::8, ::8]
    own = np.array(np.meshgrid([0, tile.width], [0, tile.height]))
    return bool(np.abs(corners - own - corners[:, :1, :1].round()).max() < _ALIGNED_PIXELS)


def _pixel_m2(raster: Raster) -> float:
    column, row = raster.width / 2 + np.array([0, 1, 1, 0]), raster.height / 2 + np.array([0, 0, 1, 1])
    return float(abs(GEOD.polygon_area_perimeter(*raster.from_pixels(column, row, WGS84))[0]))


def _interpolate(tile: Raster, column: Floats, row: Floats) -> Floats:
    """Bilinear, and carried on to the tile's very edge, so that a slope runs through the seam."""
    result = np.full(column.shape, np.nan, np.float32)
    off_middle = np.maximum(np.abs(column / tile.width - 0.5), np.abs(row / tile.height - 0.5))
    on_tile = off_middle <= 0.5 + 1e-9
    if not on_tile.any() or min(tile.width, tile.height) < 2:
        return result
    x, y = column[on_tile] - 0.5, row[on_tile] - 0.5
    left, top = np.clip(x.astype(int), 0, tile.width - 2), np.clip(y.astype(int), 0, tile.height - 2)
    values = tile.values(Window(left.min(), top.min(), np.ptp(left) + 2, np.ptp(top) + 2))
    x, y, i, j = x - left, y - top, top - top.min(), left - left.min()
    upper, lower = (values[k, j] * (1 - x) + values[k, j + 1] * x for k in (i, i + 1))
    result[on_tile] = upper * (1 - y) + lower * y
    return result
