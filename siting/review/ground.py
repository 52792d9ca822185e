"""Checks the ground under the plot: what covers it, how steep it is, and whether it is protected."""

import math

import numpy as np
import shapely

from siting.case.sections.site import Terrain
from siting.findings.finding import Finding, failed, passed, unknown
from siting.review.proposal import GRAZE_M, Proposal
from siting.terrain.evidence import ZoneLayer
from siting.terrain.grid import Grid
from siting.units import metres


def plot_land(proposal: Proposal) -> Finding:
    """Check that the plot lies on open land, and not on what the terrain entries call water, wood or a barrier."""
    plot = proposal.plot
    covers = []
    for layer in proposal.evidence.zones:
        zone = layer.zone
        if not isinstance(zone, Terrain):
            continue  # An exclusion has kept the plot off its land.
        is_obstacle = (zone.factor or 1) > 1 and layer.theme in ("water", "land_cover")
        if (is_obstacle or zone.barrier) and _overlaps(plot, layer):
            covers.append(f'"{layer.name}"')
    if covers:
        return failed(
            "plot_land",
            f"The plot lies in {' and '.join(dict.fromkeys(covers))}. To clear or fill it is not priced.",
            "Add that layer to [[exclusions]], or allow for it in the costs.",
        )
    if why := proposal.why_not_shown(("water", "land_cover"), plot):
        return unknown(
            "plot_land", f"What covers the plot is not known: {why}.", "Add layers of water and forest."
        )
    return passed("plot_land", "The layers show water or woods round the site, and none on the plot.")


def _overlaps(plot: shapely.Geometry, layer: ZoneLayer) -> bool:
    """Return whether a layer covers more than the rim of a plot. A barrier is widened by its clearance."""
    inner = plot.buffer(-2) if plot.area > 100 else plot
    return bool(len(layer.met_by(inner)))


def slope(proposal: Proposal) -> Finding:
    """Check that the ground under the plot is not too steep to build on."""
    site = proposal.case.site
    if site.dem is None:
        return unknown(
            "slope",
            "The case has no heights, so the plot and all routes are taken as level.",
            "Add site.dem.",
        )
    cell_m = proposal.land.grid.cell_m
    cells = proposal.land.grid.cells_at(shapely.get_coordinates(proposal.plot.centroid))
    centre = proposal.land.grid.centres(cells)[0]
    half_m = (math.ceil(proposal.land.plot_side_m / cell_m) + 0.5) * cell_m
    side = round(2 * half_m / cell_m)
    grid = Grid(centre[0] - half_m, centre[1] + half_m, cell_m, side, side)
    is_under = shapely.intersects(proposal.plot, shapely.points(grid.centres(np.arange(grid.size))))
    is_under[grid.size // 2] = True
    slopes = proposal.slopes_on(grid).ravel()[is_under]
    if np.isnan(slopes).any():
        return unknown("slope", "site.dem has no height under the plot.", "Give a DEM that covers the area.")
    steepest_deg = math.degrees(math.atan(slopes.max()))
    limit_deg = proposal.values["plot_max_slope_deg"] if site.max_slope_deg is None else site.max_slope_deg
    found = f"The ground under the plot slopes by up to {steepest_deg:.1f}°"
    if steepest_deg > limit_deg + 0.05:
        return failed(
            "slope",
            f"{found}. To level it is not priced.",
            f"To keep off such ground, set site.max_slope_deg = {limit_deg:g}.",
        )
    return passed("slope", f"{found}, within the limit of {limit_deg:g}°.")


def protected(proposal: Proposal) -> Finding:
    """Check that neither the plot nor a built route lies in a protected area."""
    layers = proposal.evidence.of_theme("protected")
    faults = []
    for layer in layers:
        if _overlaps(proposal.plot, layer):
            faults.append(f'The plot lies in "{layer.name}".')
        for route, line in proposal.laid_routes.items():
            length_m = line.intersection(shapely.union_all(layer.met_by(line))).length
            if length_m > GRAZE_M:
                faults.append(f'The {proposal.called(route)} runs {metres(length_m)} through "{layer.name}".')
    if faults:
        return failed(
            "protected",
            f"{' '.join(dict.fromkeys(faults))} That needs the consent of the nature authority, which may refuse.",
            "Ask it, or make that layer a barrier in [[terrain]].",
        )
    remedy = 'Add the official map of protected areas to [[exclusions]], with shows = "protected".'
    for shape in (proposal.plot, *proposal.laid_routes.values()):
        if why := proposal.why_not_shown(("protected",), shape):
            return unknown(
                "protected",
                f"Whether the plant or a route lies on protected land is not known: {why}.",
                remedy,
            )
    names = " and ".join(dict.fromkeys(f'"{layer.name}"' for layer in layers))
    return passed("protected", f"The plot and the routes keep out of {names}.")
