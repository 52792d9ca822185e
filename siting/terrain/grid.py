"""A north-up grid of square cells in the working CRS. A cell's number is row × cols + col."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from affine import Affine
from rasterio.features import rasterize
from rasterio.features import shapes as raster_shapes

from siting.errors import InputError
from siting.limits import MAX_CELLS
from siting.units import Bounds, Cells, Floats, Ints, Mask, Shapes

FARTHEST_ROUTE_M = 30_000
"""No grid reaches farther than this beyond the site and its connections."""


def padded(bounds: Bounds, margin_m: float) -> Bounds:
    return (bounds[0] - margin_m, bounds[1] - margin_m, bounds[2] + margin_m, bounds[3] + margin_m)


def widest_bounds(core: Bounds) -> Bounds:
    """No route reaches beyond these. They move in steps, so that a customer moved a little needs no more land read."""
    return Grid.covering(padded(core, FARTHEST_ROUTE_M), 5000).bounds


def span_m(bounds: Bounds) -> float:
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1])


@dataclass(frozen=True)
class Grid:
    left: float
    top: float
    cell_m: float
    rows: int
    cols: int

    @classmethod
    def covering(cls, bounds: Bounds, cell_m: float) -> Self:
        """Edges lie on multiples of the cell size, so grids of one size share their cells."""
        west, south = (math.floor(value / cell_m + 1e-6) for value in bounds[:2])
        east, north = (math.ceil(value / cell_m - 1e-6) for value in bounds[2:])
        return cls(west * cell_m, north * cell_m, cell_m, max(north - south, 1), max(east - west, 1))

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.cols

    @property
    def size(self) -> int:
        return self.rows * self.cols

    @property
    def bounds(self) -> Bounds:
        return self.left, self.top - self.rows * self.cell_m, self.left + self.cols * self.cell_m, self.top

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_m, 0, self.left, 0, -self.cell_m, self.top)

    def centres(self, cells: Cells) -> Floats:
        """x and y, on a new last axis."""
        rows = np.floor_divide(cells, self.cols)  # several times quicker than divmod
        cols = cells - rows * self.cols
        return np.stack([self.left + (cols + 0.5) * self.cell_m, self.top - (rows + 0.5) * self.cell_m], -1)

    def axes(self) -> tuple[Floats, Floats]:
        """The x of each column's centres, and the y of each row's."""
        across, down = ((np.arange(count) + 0.5) * self.cell_m for count in (self.cols, self.rows))
        return self.left + across, self.top - down

    def to_cells(self, points: Floats) -> Floats:
        """x and y as fractional col and row, with whole numbers at the centres."""
        return (points - [self.left, self.top]) / [self.cell_m, -self.cell_m] - 0.5

    def cells_at(self, points: Floats) -> Ints:
        """The cell under each point, or -1 outside the grid."""
        cols, rows = np.moveaxis(np.floor(self.to_cells(points) + 0.5), -1, 0)
        inside = (cols >= 0) & (cols < self.cols) & (rows >= 0) & (rows < self.rows)
        with np.errstate(invalid="ignore"):
            return np.where(inside, rows * self.cols + cols, -1).astype(np.int64)

    def within(self, bounds: Bounds) -> Mask:
        """The cells whose centre lies inside the bounds."""
        x, y = self.axes()
        return np.outer((y > bounds[1]) & (y < bounds[3]), (x > bounds[0]) & (x < bounds[2]))

    def near(self, shapes: Shapes, margin_m: float = 0) -> Shapes:
        """The shapes whose bounding boxes come within a margin of the grid."""
        west, south, east, north = padded(self.bounds, margin_m)
        boxes = shapely.bounds(shapes).reshape(-1, 4)
        meets = (
            (boxes[:, 0] <= east) & (boxes[:, 2] >= west) & (boxes[:, 1] <= north) & (boxes[:, 3] >= south)
        )
        return np.asarray(shapes[meets])

    def inside(self, shapes: Shapes) -> Mask:
        """The cells whose centre lies in a polygon."""
        polygons = self.near(shapes[shapely.get_dimensions(shapes) == 2])
        if not len(polygons):
            return np.zeros(self.shape, bool)
        mask: Mask = rasterize(polygons, self.shape, transform=self.transform, dtype="uint8").view(bool)
        return mask

    def numbered(self, polygons: Shapes) -> Ints:
        """For each cell the index of the polygon under its centre, or -1."""
        numbers = zip(polygons, range(len(polygons)), strict=True)
        return np.asarray(rasterize(numbers, self.shape, -1, transform=self.transform, dtype="int32"))

    def outlines(self, cells: Mask) -> Shapes:
        """Polygons over these cells."""
        found = raster_shapes(cells.view(np.uint8), cells, transform=self.transform)
        return np.array([shapely.geometry.shape(outline) for outline, _ in found], object)


def area_grid(area: shapely.Geometry, cell_m: float) -> Grid:
    """The grid of candidates, refused past the limit before any array exists."""
    grid = Grid.covering(area.bounds, cell_m)
    if grid.size > MAX_CELLS:
        enough_m = math.ceil(cell_m * math.sqrt(grid.size / MAX_CELLS))
        while Grid.covering(area.bounds, enough_m).size > MAX_CELLS:
            enough_m += 1
        raise InputError(
            f"site.area spans {grid.size:,} cells of {cell_m:g} m; the limit is {MAX_CELLS:,}.\n"
            f"Set site.cell_size_m = {enough_m} or more."
        )
    return grid
