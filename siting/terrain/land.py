"""Where the plant may stand: the area's cells, less the exclusions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from siting.case.preset import Scalars, choice
from siting.case.sections.site import Exclusion, Site
from siting.errors import InfeasibleError
from siting.feedback import notice
from siting.inputs.geo.raster.reader import read_slope
from siting.inputs.geo.site import SiteLayers
from siting.terrain.grid import Grid, area_grid, padded, widest_bounds
from siting.terrain.plot import Edge, no_fit, plot_at
from siting.terrain.roads.rules import by_kind
from siting.terrain.segments import Segments, nearest_on_grid
from siting.terrain.water import level_water
from siting.terrain.zones import outside, read_zone, zone_name
from siting.units import Floats, Ints, Mask, Shapes


@dataclass(frozen=True)
class Removal:
    name: str
    removed_m2: float
    """What it took of the land that the ones before it had left."""
    covered_m2: float
    """What it would take alone."""


@dataclass(frozen=True)
class Ban:
    """Shapes that the plot keeps off."""

    name: str
    key: str
    shapes: Shapes
    setback_m: float
    exclusion: Exclusion | None = None


@dataclass(frozen=True)
class Land:
    grid: Grid
    in_area: Mask
    removed_by: Ints
    """0, or the number from 1 of the removal that took the cell."""
    removals: tuple[Removal, ...] = ()
    bans: tuple[Ban, ...] = ()
    water: Shapes = field(default_factory=lambda: np.empty(0, object))
    """What a DEM shows as water, as far as any route may go."""
    plot_side_m: float = 0.0
    edges: tuple[Edge, ...] = ()
    """Of the area and of the bans."""

    def plot(self, centre: Floats) -> shapely.Geometry:
        """The centre alone if the plant has no footprint."""
        return plot_at(centre, self.plot_side_m, self.edges) if self.plot_side_m else shapely.Point(centre)

    @property
    def allowed(self) -> Mask:
        allowed: Mask = self.in_area & (self.removed_by == 0)
        return allowed

    @cached_property
    def cells(self) -> Ints:
        """Those that are allowed."""
        return np.flatnonzero(self.allowed).astype(np.int32)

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


_RELAX = "Relax that rule, or widen site.area."


def allowed_land(site: Site, exclusions: Sequence[Exclusion], layers: SiteLayers, values: Scalars) -> Land:
    grid = area_grid(layers.area, site.cell_size_m)
    area = np.array([layers.area])
    land = Land(grid, grid.inside(area), np.zeros(grid.shape, np.uint16))
    if not land.in_area.any():
        raise InfeasibleError(
            f"site.area ({layers.area.area:,.0f} m²) holds the centre of no {grid.cell_m:g} m cell.\n"
            "Lower site.cell_size_m, or check the area's outline."
        )
    plot_m2 = site.footprint_m2 or values["plot_m2"]
    land = replace(land, water=_water(site, layers, values), plot_side_m=math.sqrt(plot_m2))
    reach_m = math.sqrt(plot_m2 / 2)
    land = replace(
        land,
        bans=(*_bans(site, exclusions, layers, grid, reach_m, values), *_derived_bans(layers, land, values)),
    )
    radius_m = reach_m if choice(values, "plot_fit") == "every_turn" else 0.0
    too_near = _outline_distance(area, land, radius_m) < radius_m
    for ban in land.bans:
        cells, near = _setback(ban, land, radius_m)
        is_asked_for = ban.key not in ("site.roads", "site.dem")
        if is_asked_for or (cells & land.in_area).any():
            land = land.without(cells, ban.name, ban.key, _RELAX)
        too_near |= near
    outlines = [(area, 0.0), *((ban.shapes, ban.setback_m) for ban in land.bans)]
    if layers.parcels is not None:
        parcels = np.asarray(layers.parcels.geometry.values, object)
        if (off := land.in_area & ~grid.inside(parcels)).any():
            land = land.without(
                off, "on no parcel", "site.parcels", "Check that the parcels lie in site.area."
            )
        too_near |= _outline_distance(parcels, land, radius_m) < radius_m
        outlines.append((parcels, 0.0))
        if not plot_m2:
            notice("land", "The plant has no site.footprint_m2, so only its centre is kept on a parcel.")
    if site.max_slope_deg is not None:
        steep, near = _steep(site, site.max_slope_deg, layers, land, radius_m)
        land = land.without(steep, f"steeper than {site.max_slope_deg:g}°", "site.max_slope_deg", _RELAX)
        too_near |= near
        outlines += [(grid.outlines(steep), 0.0)] if reach_m > radius_m else []
    edges = (
        Edge(Segments.of(grid.near(shapes, setback_m + reach_m)), setback_m)
        for shapes, setback_m in outlines
        if plot_m2
    )
    land = replace(land, edges=tuple(edge for edge in edges if len(edge.segments)))
    if idle := [removal.name for removal in land.removals if not removal.covered_m2]:
        notice("land", f"These exclusions take nothing from the area: {', '.join(idle)}.")
    _mention_slight(land)
    if plot_m2:
        too_near = too_near if radius_m else no_fit(grid, land.allowed, land.plot_side_m, land.edges)
        land = land.without(too_near, "plot does not fit", "site.footprint_m2", "Try a smaller footprint.")
    return land


def _mention_slight(land: Land) -> None:
    least_m2 = 0.005 * land.in_area.sum() * land.grid.cell_m**2
    given = {ban.name for ban in land.bans if ban.exclusion}
    if slight := [r for r in land.removals if r.name in given and 0 < r.covered_m2 < least_m2]:
        listed = ", ".join(f"{removal.name} ({removal.covered_m2:,.0f} m²)" for removal in slight)
        notice("land", f"These exclusions take next to nothing from the area: {listed}. Check their layers.")


def _water(site: Site, layers: SiteLayers, values: Scalars) -> Shapes:
    if site.dem is None or not values["level_water_min_m2"]:
        return np.empty(0, object)
    return level_water(site.dem, layers, widest_bounds(layers.span.bounds), values["level_water_min_m2"])


def _bans(
    site: Site,
    exclusions: Sequence[Exclusion],
    layers: SiteLayers,
    grid: Grid,
    reach_m: float,
    values: Scalars,
) -> Iterator[Ban]:
    for number, exclusion in enumerate(exclusions, 1):
        key = f"exclusions[{number}]"
        wanted_m = max(exclusion.setback_m, values["home_distance_m"] * exclusion.holds_homes)
        bounds = padded(grid.bounds, wanted_m + reach_m + 2 * grid.cell_m)
        shapes = read_zone(exclusion, key, layers.crs, bounds)
        if exclusion.invert:
            shapes = outside(shapes, bounds)
        yield Ban(zone_name(exclusion, key), key, shapes, exclusion.setback_m, exclusion)
    tip_heights_m = (site.turbine_setback_tip_heights or 0) * (site.tip_height_m or 0)
    if layers.turbines is not None and (setback_m := max(site.turbine_setback_m or 0, tip_heights_m)):
        key = "site.turbine_setback_" + ("tip_heights" if setback_m == tip_heights_m else "m")
        yield Ban("turbine setback", key, np.asarray(layers.turbines.geometry.values, object), setback_m)


def _derived_bans(layers: SiteLayers, land: Land, values: Scalars) -> Iterator[Ban]:
    """Those that follow from the roads and the DEM."""
    for kind, lines in by_kind(layers.ways):
        if clearance_m := values[f"{kind}_clearance_m"]:
            yield Ban(f"{kind.replace('_', ' ')}s", "site.roads", lines, clearance_m)
    if len(land.water):
        yield Ban("water in the DEM", "site.dem", land.water, 0.0)


def _outline_distance(shapes: Shapes, land: Land, limit_m: float) -> np.ndarray:
    nearby = land.grid.near(shapes, limit_m) if limit_m else shapes[:0]
    return nearest_on_grid(Segments.of(nearby), land.grid, land.in_area, limit_m)[0]


def _setback(ban: Ban, land: Land, plot_radius_m: float) -> tuple[Mask, Mask]:
    """The banned cells, and those from which a round plot would reach into banned land."""
    shapes, setback_m = ban.shapes, ban.setback_m
    if not setback_m and (thin := shapes[shapely.get_dimensions(shapes) < 2]).size:
        # A line or point covers no cell's centre, so without a setback it bans the cells that it meets.
        half_diagonal_m = land.grid.cell_m / math.sqrt(2)
        met = _outline_distance(thin, land, half_diagonal_m) <= half_diagonal_m
    else:
        met = np.zeros(land.grid.shape, bool)
    distance_m = _outline_distance(shapes, land, setback_m + plot_radius_m)
    cells = met | land.grid.inside(shapes) | (distance_m < setback_m)
    return cells, distance_m < setback_m + plot_radius_m


def _steep(
    site: Site, limit_deg: float, layers: SiteLayers, land: Land, plot_radius_m: float
) -> tuple[Mask, Mask]:
    from scipy.ndimage import distance_transform_edt

    assert site.dem is not None
    grid = land.grid
    slope = read_slope(site.dem, "site.dem", layers.crs, grid.transform, grid.shape)
    if gaps := np.isnan(slope[land.in_area]).mean():
        notice(
            "land",
            f"site.dem has no height for {gaps:.1%} of the area. The slope limit is not checked there.",
        )
    steep = too_near = slope > math.tan(math.radians(limit_deg))
    if plot_radius_m and steep.any():
        too_near = (distance_transform_edt(~steep) - math.sqrt(0.5)) * grid.cell_m < plot_radius_m
    return steep, too_near
