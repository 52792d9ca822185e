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
from siting.terrain.turbine_size import LARGEST_HUB_AND_ROTOR_M
from siting.terrain.water import level_water
from siting.terrain.zones import outside, read_zone, zone_name
from siting.units import Floats, Ints, Mask, Shapes


@dataclass(frozen=True)
class Removal:
    """The land that one rule takes from the site area."""

    name: str
    removed_m2: float
    """The area that the rule took from the land that the earlier rules had left."""
    covered_m2: float
    """The area that the rule would take if it were the only one."""


@dataclass(frozen=True)
class Ban:
    """Shapes from which the plot must keep a setback."""

    name: str
    key: str
    """The key of the case that causes the ban, for messages."""
    shapes: Shapes
    setback_m: float
    exclusion: Exclusion | None = None
    """The case's entry for this ban. It is None if the ban follows from the turbines, roads or DEM."""


@dataclass(frozen=True)
class Land:
    """The cells on which the plant may stand, and the reason why each other cell of the area was removed."""

    grid: Grid
    in_area: Mask
    removed_by: Ints
    """For each cell, the number of the removal that took it, counted from 1. It is 0 if none did."""
    removals: tuple[Removal, ...] = ()
    bans: tuple[Ban, ...] = ()
    water: Shapes = field(default_factory=lambda: np.empty(0, object))
    """The polygons that the DEM shows as water, as far out as any route may go."""
    plot_side_m: float = 0.0
    edges: tuple[Edge, ...] = ()
    """The outlines that a plot must not cross: those of the area, the bans, the parcels and steep ground."""

    def plot(self, centre: Floats) -> shapely.Geometry:
        """Return the plant's square plot around a centre, or the centre alone if the plant has no footprint."""
        return plot_at(centre, self.plot_side_m, self.edges) if self.plot_side_m else shapely.Point(centre)

    @property
    def allowed(self) -> Mask:
        """Return a mask of the cells on which the plant may stand."""
        allowed: Mask = self.in_area & (self.removed_by == 0)
        return allowed

    @property
    def other_turbines(self) -> Shapes:
        """Return the turbines of other farms that stand near the area, as far as exclusions show them."""
        layers = [ban.shapes for ban in self.bans if ban.exclusion and ban.exclusion.shows == "turbines"]
        return np.concatenate([np.empty(0, object), *layers])

    @cached_property
    def cells(self) -> Ints:
        """Return the numbers of the allowed cells, in rising order."""
        return np.flatnonzero(self.allowed).astype(np.int32)

    def without(self, cells: Mask, name: str, key: str, remedy: str) -> "Land":
        """Return the land without the given cells, and record their removal under `name`.

        If no cell would be left, raise an `InfeasibleError` that names the `key` and the `remedy`.
        """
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
    """Return the land on which the plant may stand.

    Cells are removed in this order: those under a ban, those on no parcel, those that are too steep, and last those
    around which the plot does not fit. Raise `InfeasibleError` if no cell is left.
    """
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
    corner_m = math.sqrt(plot_m2 / 2)  # from the plot's centre to its corner
    bans = (*_bans(site, exclusions, layers, grid, corner_m, values), *_derived_bans(layers, land, values))
    land = replace(land, bans=bans)

    # A square fits at every angle if the circle through its corners fits. Otherwise `no_fit` tries angles below.
    radius_m = corner_m if choice(values, "plot_fit") == "every_turn" else 0.0
    too_near = _outline_distance_m(area, land, radius_m) < radius_m
    outlines = [(area, 0.0)]
    for ban in bans:
        banned, near_ban = _banned_cells(ban, land, radius_m)
        is_asked_for = ban.key not in ("site.roads", "site.dem")
        if is_asked_for or (banned & land.in_area).any():
            land = land.without(banned, ban.name, ban.key, _RELAX)
        too_near |= near_ban
        outlines.append((ban.shapes, ban.setback_m))

    if layers.parcels is not None:
        parcels = np.asarray(layers.parcels.geometry.values, object)
        land = _on_parcels(land, parcels)
        too_near |= _outline_distance_m(parcels, land, radius_m) < radius_m
        outlines.append((parcels, 0.0))

    if site.max_slope_deg is not None:
        steep, near_steep = _steep_cells(site, site.max_slope_deg, layers, land, radius_m)
        land = land.without(steep, f"steeper than {site.max_slope_deg:g}°", "site.max_slope_deg", _RELAX)
        too_near |= near_steep
        if corner_m > radius_m:
            outlines.append((grid.outlines(steep), 0.0))

    _mention_weak_exclusions(land)
    if not plot_m2:
        return land
    land = replace(land, edges=_edges(outlines, grid, corner_m))
    if not radius_m:
        too_near = no_fit(grid, land.allowed, land.plot_side_m, land.edges)
    return land.without(too_near, "plot does not fit", "site.footprint_m2", "Try a smaller footprint.")


def kept_clear_of(land: Land, ban: Ban, values: Scalars) -> Land:
    """Return the land on which the whole plot also keeps one more ban. Raise `InfeasibleError` if there is none."""
    corner_m = land.plot_side_m / math.sqrt(2)
    radius_m = corner_m if choice(values, "plot_fit") == "every_turn" else 0.0
    banned, too_near = _banned_cells(ban, land, radius_m)
    edges = (*land.edges, *_edges([(ban.shapes, ban.setback_m)], land.grid, corner_m)) if corner_m else ()
    if corner_m > radius_m:
        too_near = no_fit(land.grid, land.allowed & ~banned, land.plot_side_m, edges)
    return replace(land.without(banned | too_near, ban.name, ban.key, _RELAX), edges=edges)


def _on_parcels(land: Land, parcels: Shapes) -> Land:
    """Return the land without the cells whose centre lies on no parcel."""
    on_no_parcel = land.in_area & ~land.grid.inside(parcels)
    if on_no_parcel.any():
        land = land.without(
            on_no_parcel, "on no parcel", "site.parcels", "Check that the parcels lie in site.area."
        )
    if not land.plot_side_m:
        notice(
            "parcels_without_plot",
            "The plant has no footprint, so only its centre is kept on a parcel.",
            "Set site.footprint_m2.",
        )
    return land


def _edges(outlines: Sequence[tuple[Shapes, float]], grid: Grid, corner_m: float) -> tuple[Edge, ...]:
    """Return an edge for each pair of shapes and setback that a plot on the grid could come too near."""
    edges = []
    for shapes, setback_m in outlines:
        segments = Segments.of(grid.near(shapes, setback_m + corner_m))
        if len(segments):
            edges.append(Edge(segments, setback_m))
    return tuple(edges)


def _mention_weak_exclusions(land: Land) -> None:
    """Record the rules that take nothing from the area, and the exclusions that take less than 0.5 % of it."""
    if idle := [removal.name for removal in land.removals if not removal.covered_m2]:
        notice("exclusion_takes_nothing", f"These exclusions take nothing from the area: {', '.join(idle)}.")
    least_m2 = 0.005 * land.in_area.sum() * land.grid.cell_m**2
    given = {ban.name for ban in land.bans if ban.exclusion}
    slight = [
        removal for removal in land.removals if removal.name in given and 0 < removal.covered_m2 < least_m2
    ]
    if slight:
        listed = ", ".join(f"{removal.name} ({removal.covered_m2:,.0f} m²)" for removal in slight)
        notice(
            "exclusion_takes_little",
            f"These exclusions take next to nothing from the area: {listed}.",
            "Check their layers.",
        )


def _water(site: Site, layers: SiteLayers, values: Scalars) -> Shapes:
    if site.dem is None or not values["level_water_min_m2"]:
        return np.empty(0, object)
    return level_water(site.dem, layers, widest_bounds(layers.span.bounds), values["level_water_min_m2"])


def _bans(
    site: Site,
    exclusions: Sequence[Exclusion],
    layers: SiteLayers,
    grid: Grid,
    corner_m: float,
    values: Scalars,
) -> Iterator[Ban]:
    """Yield the bans that the case asks for: its exclusions, and the setback from the turbines."""
    for number, exclusion in enumerate(exclusions, 1):
        key = f"exclusions[{number}]"
        wanted_m = exclusion.setback_m
        if exclusion.holds_homes:  # Homes are read as far out as the distance to them is checked.
            wanted_m = max(wanted_m, values["home_distance_m"])
        if exclusion.shows == "turbines":  # And turbines as far out as they may throw ice.
            wanted_m = max(wanted_m, values["ice_throw_factor"] * LARGEST_HUB_AND_ROTOR_M)
        bounds = padded(grid.bounds, wanted_m + corner_m + 2 * grid.cell_m)
        shapes = read_zone(exclusion, key, layers.crs, bounds)
        if exclusion.invert:
            shapes = outside(shapes, bounds)
        yield Ban(zone_name(exclusion, key), key, shapes, exclusion.setback_m, exclusion)
    tip_heights_m = (site.turbine_setback_tip_heights or 0) * (site.tip_height_m or 0)
    if layers.turbines is not None and (setback_m := max(site.turbine_setback_m or 0, tip_heights_m)):
        key = "site.turbine_setback_" + ("tip_heights" if setback_m == tip_heights_m else "m")
        yield Ban("turbine setback", key, np.asarray(layers.turbines.geometry.values, object), setback_m)


def _derived_bans(layers: SiteLayers, land: Land, values: Scalars) -> Iterator[Ban]:
    """Yield the bans that follow from the roads and railways, and from the water in the DEM."""
    for kind, lines in by_kind(layers.ways):
        if clearance_m := values[f"{kind}_clearance_m"]:
            yield Ban(f"{kind.replace('_', ' ')}s", "site.roads", lines, clearance_m)
    if len(land.water):
        yield Ban("water in the DEM", "site.dem", land.water, 0.0)


def _outline_distance_m(shapes: Shapes, land: Land, limit_m: float) -> Floats:
    """Return each cell's distance to the nearest outline. It may be infinite beyond the limit or outside the area."""
    nearby = land.grid.near(shapes, limit_m) if limit_m else shapes[:0]
    distance_m, _ = nearest_on_grid(Segments.of(nearby), land.grid, land.in_area, limit_m)
    return distance_m


def _banned_cells(ban: Ban, land: Land, plot_radius_m: float) -> tuple[Mask, Mask]:
    """Return the banned cells, and the cells from which a round plot would reach into the ban's setback."""
    shapes = ban.shapes
    setback_m = ban.setback_m
    if not setback_m and (thin := shapes[shapely.get_dimensions(shapes) < 2]).size:
        # A line or point covers no cell's centre, so without a setback it bans the cells that it meets.
        half_diagonal_m = land.grid.cell_m / math.sqrt(2)
        met = _outline_distance_m(thin, land, half_diagonal_m) <= half_diagonal_m
    else:
        met = np.zeros(land.grid.shape, bool)
    distance_m = _outline_distance_m(shapes, land, setback_m + plot_radius_m)
    cells = met | land.grid.inside(shapes) | (distance_m < setback_m)
    return cells, distance_m < setback_m + plot_radius_m


def _steep_cells(
    site: Site, limit_deg: float, layers: SiteLayers, land: Land, plot_radius_m: float
) -> tuple[Mask, Mask]:
    """Return the cells that are too steep, and the cells from which a round plot would reach one of them."""
    from scipy.ndimage import distance_transform_edt

    assert site.dem is not None
    grid = land.grid
    slope = read_slope(site.dem, "site.dem", layers.crs, grid.transform, grid.shape)
    if unknown_share := np.isnan(slope[land.in_area]).mean():
        notice(
            "slope_unchecked",
            f"site.dem has no height for {unknown_share:.1%} of the area. The slope limit is not checked there.",
            "Add tiles that cover the whole area.",
        )
    steep = too_near = slope > math.tan(math.radians(limit_deg))
    if plot_radius_m and steep.any():
        too_near = (distance_transform_edt(~steep) - math.sqrt(0.5)) * grid.cell_m < plot_radius_m
    return steep, too_near
