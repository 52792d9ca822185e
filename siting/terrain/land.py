"""Where the plant may stand: the area's cells, less the exclusions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from siting.case.site import Exclusion, Site
from siting.errors import InfeasibleError
from siting.feedback import notice
from siting.inputs.geo.raster.reader import read_slope
from siting.inputs.geo.site import SiteLayers
from siting.terrain.grid import Grid, area_grid, padded
from siting.terrain.segments import Segments, nearest_on_grid
from siting.terrain.zones import outside, read_zone, zone_name
from siting.units import Ints, Mask, Shapes


@dataclass(frozen=True)
class Removal:
    name: str
    removed_m2: float
    """What it took of the land that the ones before it had left."""
    covered_m2: float
    """What it would take alone."""


@dataclass(frozen=True)
class Land:
    grid: Grid
    in_area: Mask
    removed_by: Ints
    """0, or the number from 1 of the removal that took the cell."""
    removals: tuple[Removal, ...] = ()

    @property
    def allowed(self) -> Mask:
        allowed: Mask = self.in_area & (self.removed_by == 0)
        return allowed

    def without(self, cells: Mask, name: str, key: str, remedy: str) -> "Land":
        allowed = self.allowed
        taken = allowed & cells
        if taken.sum() == allowed.sum():
            raise InfeasibleError(
                f"No place is left for the plant: {key} ({name}) removed the last {taken.sum():,} "
                f"candidate cells.\n{remedy}"
            )
        cell_m2 = self.grid.cell_m**2
        removal = Removal(name, float(taken.sum() * cell_m2), float((cells & self.in_area).sum() * cell_m2))
        removed_by = np.where(taken, np.uint16(len(self.removals) + 1), self.removed_by)
        return replace(self, removed_by=removed_by, removals=(*self.removals, removal))


@dataclass(frozen=True)
class _Ban:
    name: str
    key: str
    cells: Mask
    too_near: Mask
    """Cells from which the plant's plot would reach into the banned land."""


def allowed_land(site: Site, exclusions: Sequence[Exclusion], layers: SiteLayers) -> Land:
    grid = area_grid(layers.area, site.cell_size_m)
    area = np.array([layers.area])
    land = Land(grid, grid.inside(area), np.zeros(grid.shape, np.uint16))
    if not land.in_area.any():
        raise InfeasibleError(
            f"site.area ({layers.area.area:,.0f} m²) holds the centre of no {grid.cell_m:g} m cell.\n"
            "Lower site.cell_size_m, or check the area's outline."
        )
    plot_radius_m = math.sqrt(site.footprint_m2 / 2)
    too_near = _outline_distance(area, land, plot_radius_m) < plot_radius_m
    for ban in _bans(site, exclusions, layers, land, plot_radius_m):
        land = land.without(ban.cells, ban.name, ban.key, "Relax that rule, or widen site.area.")
        too_near |= ban.too_near
    if idle := [removal.name for removal in land.removals if not removal.covered_m2]:
        notice(f"These exclusions take nothing from the area: {', '.join(idle)}.")
    least_m2 = 0.005 * land.in_area.sum() * grid.cell_m**2
    if slight := [f"{r.name} ({r.covered_m2:,.0f} m²)" for r in land.removals if 0 < r.covered_m2 < least_m2]:
        notice(
            f"These exclusions take next to nothing from the area: {', '.join(slight)}. Check their layers."
        )
    if site.footprint_m2:
        land = land.without(too_near, "plot does not fit", "site.footprint_m2", "Try a smaller footprint.")
    return land


def _bans(
    site: Site, exclusions: Sequence[Exclusion], layers: SiteLayers, land: Land, plot_radius_m: float
) -> Iterator[_Ban]:
    for number, exclusion in enumerate(exclusions, 1):
        key = f"exclusions[{number}]"
        bounds = padded(land.grid.bounds, exclusion.setback_m + plot_radius_m + 2 * land.grid.cell_m)
        shapes = read_zone(exclusion, key, layers.crs, bounds)
        if exclusion.invert:
            shapes = outside(shapes, bounds)
        yield _setback(zone_name(exclusion, key), key, shapes, exclusion.setback_m, land, plot_radius_m)
    tip_heights_m = (site.turbine_setback_tip_heights or 0) * (site.tip_height_m or 0)
    if layers.turbines is not None and (setback_m := max(site.turbine_setback_m or 0, tip_heights_m)):
        key = "site.turbine_setback_" + ("tip_heights" if setback_m == tip_heights_m else "m")
        turbines = np.asarray(layers.turbines.geometry.values, object)
        yield _setback("turbine setback", key, turbines, setback_m, land, plot_radius_m)
    if site.max_slope_deg is not None:
        yield _steep(site, site.max_slope_deg, layers, land, plot_radius_m)


def _outline_distance(shapes: Shapes, land: Land, limit_m: float) -> np.ndarray:
    nearby = land.grid.near(shapes, limit_m) if limit_m else shapes[:0]
    return nearest_on_grid(Segments.of(nearby), land.grid, land.in_area, limit_m)[0]


def _setback(name: str, key: str, shapes: Shapes, setback_m: float, land: Land, plot_radius_m: float) -> _Ban:
    if not setback_m and (thin := shapes[shapely.get_dimensions(shapes) < 2]).size:
        # A line or point covers no cell's centre, so without a setback it bans the cells that it meets.
        half_diagonal_m = land.grid.cell_m / math.sqrt(2)
        met = _outline_distance(thin, land, half_diagonal_m) <= half_diagonal_m
    else:
        met = np.zeros(land.grid.shape, bool)
    distance_m = _outline_distance(shapes, land, setback_m + plot_radius_m)
    cells = met | land.grid.inside(shapes) | (distance_m < setback_m)
    return _Ban(name, key, cells, distance_m < setback_m + plot_radius_m)


def _steep(site: Site, limit_deg: float, layers: SiteLayers, land: Land, plot_radius_m: float) -> _Ban:
    from scipy.ndimage import distance_transform_edt

    assert site.dem is not None
    grid = land.grid
    slope = read_slope(site.dem, "site.dem", layers.crs, grid.transform, grid.shape)
    if gaps := np.isnan(slope[land.in_area]).mean():
        notice(f"site.dem has no height for {gaps:.1%} of the area. The slope limit is not checked there.")
    steep = too_near = slope > math.tan(math.radians(limit_deg))
    if plot_radius_m and steep.any():
        too_near = (distance_transform_edt(~steep) - math.sqrt(0.5)) * grid.cell_m < plot_radius_m
    return _Ban(f"steeper than {limit_deg:g}°", "site.max_slope_deg", steep, too_near)
