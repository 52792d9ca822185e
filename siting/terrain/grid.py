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
    """Return the bounds, widened by a margin on every side."""
    west, south, east, north = bounds
    return (west - margin_m, south - margin_m, east + margin_m, north + margin_m)


def widest_bounds(core: Bounds) -> Bounds:
    """Return the bounds beyond which no route reaches, given those of the site and its connections.

    They are rounded outwards to 5 km, so that moving a customer a little seldom needs more land to be read.
    """
    return Grid.covering(padded(core, FARTHEST_ROUTE_M), 5000).bounds


def span_m(bounds: Bounds) -> float:
    """Return the length of the longer side of the bounds."""
    west, south, east, north = bounds
    return max(east - west, north - south)


@dataclass(frozen=True)
class Grid:
    """A raster of square cells. Rows run from north to south, and columns from west to east."""

    left: float
    top: float
    cell_m: float
    rows: int
    cols: int

    @classmethod
    def covering(cls, bounds: Bounds, cell_m: float) -> Self:
        """Return the smallest grid that covers the bounds and has its edges on multiples of the cell size.

        Grids of one cell size therefore share their cells.
        """
        west, south = (math.floor(value / cell_m + 1e-6) for value in bounds[:2])
        east, north = (math.ceil(value / cell_m - 1e-6) for value in bounds[2:])
        return cls(west * cell_m, north * cell_m, cell_m, max(north - south, 1), max(east - west, 1))

    @property
    def shape(self) -> tuple[int, int]:
        """Return the numbers of rows and columns."""
        return self.rows, self.cols

    @property
    def size(self) -> int:
        """Return the number of cells."""
        return self.rows * self.cols

    @property
    def bounds(self) -> Bounds:
        """Return the coordinates of the west, south, east and north edges."""
        return self.left, self.top - self.rows * self.cell_m, self.left + self.cols * self.cell_m, self.top

    @property
    def transform(self) -> Affine:
        """Return the affine transform from column and row to x and y, as rasterio takes it."""
        return Affine(self.cell_m, 0, self.left, 0, -self.cell_m, self.top)

    def centres(self, cells: Cells) -> Floats:
        """Return the centres of the numbered cells, with x and y on a new last axis."""
        rows = np.floor_divide(cells, self.cols)  # several times quicker than divmod
        cols = cells - rows * self.cols
        return np.stack([self.left + (cols + 0.5) * self.cell_m, self.top - (rows + 0.5) * self.cell_m], -1)

    def axes(self) -> tuple[Floats, Floats]:
        """Return the x of the centres in each column, and the y of the centres in each row."""
        x = self.left + (np.arange(self.cols) + 0.5) * self.cell_m
        y = self.top - (np.arange(self.rows) + 0.5) * self.cell_m
        return x, y

    def to_cells(self, points: Floats) -> Floats:
        """Return each point as a fractional column and row. The centres of the cells have whole numbers."""
        return (points - [self.left, self.top]) / [self.cell_m, -self.cell_m] - 0.5

    def cells_at(self, points: Floats) -> Ints:
        """Return the number of the cell under each point, or -1 outside the grid."""
        cols, rows = np.moveaxis(np.floor(self.to_cells(points) + 0.5), -1, 0)
        inside = (cols >= 0) & (cols < self.cols) & (rows >= 0) & (rows < self.rows)
        with np.errstate(invalid="ignore"):
            return np.where(inside, rows * self.cols + cols, -1).astype(np.int64)

    def within(self, bounds: Bounds) -> Mask:
        """Return a mask of the cells whose centre lies inside the bounds."""
        west, south, east, north = bounds
        x, y = self.axes()
        return np.outer((y > south) & (y < north), (x > west) & (x < east))

    def near(self, shapes: Shapes, margin_m: float = 0) -> Shapes:
        """Return the shapes whose bounding boxes come within a margin of the grid."""
        west, south, east, north = padded(self.bounds, margin_m)
        min_x, min_y, max_x, max_y = shapely.bounds(shapes).reshape(-1, 4).T
        meets = (min_x <= east) & (max_x >= west) & (min_y <= north) & (max_y >= south)
        return np.asarray(shapes[meets])

    def inside(self, shapes: Shapes) -> Mask:
        """Return a mask of the cells whose centre lies in one of the polygons. Lines and points are ignored."""
        polygons = self.near(shapes[shapely.get_dimensions(shapes) == 2])
        if not len(polygons):
            return np.zeros(self.shape, bool)
        mask: Mask = rasterize(polygons, self.shape, transform=self.transform, dtype="uint8").view(bool)
        return mask

    def numbered(self, polygons: Shapes) -> Ints:
        """Return for each cell the index of the polygon under its centre, or -1 if there is none."""
        numbers = zip(polygons, range(len(polygons)), strict=True)
        return np.asarray(rasterize(numbers, self.shape, -1, transform=self.transform, dtype="int32"))

    def outlines(self, cells: Mask) -> Shapes:
        """Return polygons that cover exactly the cells of a mask."""
        found = raster_shapes(cells.view(np.uint8), cells, transform=self.transform)
        return np.array([shapely.geometry.shape(outline) for outline, _ in found], object)


def area_grid(area: shapely.Geometry, cell_m: float) -> Grid:
    """Return the grid that covers the site area. Too many cells raise `InputError` before memory is taken."""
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
