"""The case's terrain, as shapes and as grids of cost factors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS

from siting.case.preset import Scalars, choice
from siting.case.sections.site import LAYINGS, Laying, Terrain
from siting.case.sections.sources import Layer, Tiles
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.raster.reader import read_slope
from siting.inputs.geo.site import SiteLayers
from siting.terrain.grid import Grid
from siting.terrain.land import Land
from siting.terrain.roads.rules import NO_LEVEL_CROSSING, by_kind
from siting.terrain.water import near_the_way
from siting.terrain.zones import outside, read_zone, zone_name
from siting.units import Bounds, Floats, Shapes

FACTOR_RANGE = (0.1, 1000.0)
_DERIVED = Layer(data=shapely.Point())  # A derived rule has no source, so this stands in for one.
_SUBCELLS = 3  # A coarse cell's factor is the mean over this many subcells per side.


@dataclass(frozen=True)
class Feature:
    """A rule of the terrain with its shapes. They are lines if it has a crossing price, and else polygons."""

    name: str
    rule: Terrain
    shapes: Shapes
    source_bounds: Bounds | None
    """The extent of the shapes as they were read. It is None for raster classes and for roads."""
    is_way: bool = False
    """Whether the shapes come from `site.roads`, which maps draw in their own manner."""


def read_features(
    rules: Sequence[Terrain], crs: CRS, bounds: Bounds, cell_m: float, clearance_m: float
) -> tuple[Feature, ...]:
    """Return a feature for each `[[terrain]]` entry, read within the bounds.

    Barriers are widened by `clearance_m`. Other lines and points with a factor are widened to cover cells of
    `cell_m`.
    """
    features = []
    for number, rule in enumerate(rules, 1):
        key = f"terrain[{number}]"
        shapes = read_zone(rule, key, crs, bounds, is_ground=rule.factor is not None and not rule.buffer_m)
        extent = tuple(shapely.total_bounds(shapes)) if len(shapes) and rule.classes is None else None
        if rule.crossing_eur is None:
            shapes = _as_polygons(shapes, rule, bounds, cell_m, clearance_m)
        elif (shapely.get_dimensions(shapes) != 1).any():
            raise InputError(
                f"{key} has crossing_eur, which prices lines, but its source holds polygons or points.\n"
                "Give it a factor instead, or use a layer of centre lines."
            )
        features.append(Feature(zone_name(rule, key), rule, shapes, extent))
    if idle := [feature.name for feature in features if not len(feature.shapes)]:
        notice("terrain_layer_empty", f"These terrain layers have nothing near the site: {', '.join(idle)}.")
    return tuple(features)


def derived_features(layers: SiteLayers, land: Land, bounds: Bounds, values: Scalars) -> Iterator[Feature]:
    """Yield the crossing prices and barriers that follow from the roads, railways and the DEM's water."""
    box = shapely.box(*bounds)

    def barrier(name: str, shapes: Shapes, kinds: tuple[Laying, ...]) -> Feature:
        rule = Terrain(source=_DERIVED, barrier=True, applies_to=kinds)
        return Feature(name, rule, _as_polygons(shapes, rule, bounds, 0, values["barrier_clearance_m"]), None)

    for kind, lines in by_kind(layers.ways):
        lines = lines[shapely.intersects(box, lines)]
        if eur := values[f"{kind}_crossing_eur"]:
            rule = Terrain(source=_DERIVED, crossing_eur=eur, applies_to=("cable", "water", "pipeline"))
            yield Feature(kind, rule, lines, None, is_way=True)
        if kind in NO_LEVEL_CROSSING and choice(values, "access_road_crosses") != "anything":
            yield replace(barrier(kind, lines, ("road",)), is_way=True)
    if len(land.water):
        water = barrier("water in the DEM", land.water, LAYINGS)
        near = land.water[near_the_way(land.water, layers)]
        yield replace(water, source_bounds=tuple(shapely.total_bounds(near)) if len(near) else None)


def _as_polygons(shapes: Shapes, rule: Terrain, bounds: Bounds, cell_m: float, clearance_m: float) -> Shapes:
    """Return the ground within the bounds to which a rule applies, after its buffer and its inversion."""
    if rule.buffer_m:
        shapes = shapely.buffer(shapes, rule.buffer_m, quad_segs=4)
    if rule.invert:
        shapes = outside(shapes, bounds)
    shapes = shapes[shapely.intersects(shapes, shapely.box(*bounds))]
    if rule.barrier:
        return np.asarray(
            shapely.buffer(shapes, clearance_m, cap_style="square", join_style="mitre", mitre_limit=2)
        )
    # Lines and points get the width of a cell's diagonal, so that they cover cells whatever their direction.
    thin = shapely.get_dimensions(shapes) < 2
    shapes[thin] = shapely.buffer(shapes[thin], cell_m / np.sqrt(2), quad_segs=2)
    return np.asarray(shapes)


class Ground:
    """The cost factors on one grid. Each layer is rasterised once, and serves all kinds of route."""

    def __init__(self, grid: Grid, features: Sequence[Feature], dem: Tiles | None, crs: CRS, coarse: bool):
        self.grid = grid
        self._cover = [
            (feature.rule, _cover(grid, feature.shapes, _SUBCELLS if coarse else 1))
            for feature in features
            if feature.rule.factor is not None
        ]
        self.slope = None if dem is None else read_slope(dem, "site.dem", crs, grid.transform, grid.shape)

    def factor(self, kind: Laying, slope_cost: float) -> Floats:
        """Return for each cell the cost of a metre of this kind of route, as a multiple of that on plain ground.

        A slope of 100 % adds `slope_cost` to the factor. Barriers are left out, since `Obstacles` holds their exact
        shapes.
        """
        factor = np.ones(self.grid.shape, np.float32)
        if self.slope is not None:
            # Gaps count as typical ground; as flat ground they would attract the routes.
            known = self.slope[~np.isnan(self.slope)]
            factor += slope_cost * np.nan_to_num(self.slope, nan=known.mean() if len(known) else 0)
        for rule, cover in self._cover:
            if rule.factor is not None and kind in rule.applies_to:
                factor *= 1 + np.float32(rule.factor - 1) * cover
        return np.clip(factor, *FACTOR_RANGE, out=factor)


def _cover(grid: Grid, polygons: Shapes, per_side: int) -> np.ndarray:
    """Return whether the polygons cover each cell, or with several subcells per side, the share that they cover."""
    if per_side == 1:
        return grid.inside(polygons)
    fine = Grid(grid.left, grid.top, grid.cell_m / per_side, grid.rows * per_side, grid.cols * per_side)
    inside = fine.inside(polygons).view(np.uint8)
    count = sum(inside[row::per_side, col::per_side] for row in range(per_side) for col in range(per_side))
    return np.asarray(count / np.float32(per_side**2))
