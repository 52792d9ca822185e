"""Checks that the layers show the land which the routes cross."""

import numpy as np
import shapely

from siting.findings.finding import Finding, failed, passed, unknown
from siting.review.proposal import GRAZE_M, Proposal
from siting.terrain.evidence import Subject
from siting.terrain.grid import Grid, padded, span_m
from siting.units import metres

ALONG_A_ROUTE: tuple[Subject, ...] = ("water", "land_cover", "buildings", "roads")
"""All that must be known of the land before a route's price can be trusted."""
_LEAST_WITHOUT_HEIGHT_M = 100


def coverage(proposal: Proposal) -> Finding:
    """Check that no built route leaves the land that the layers and the DEM cover."""
    evidence = proposal.evidence
    has_layers = bool(evidence.zones) or len(evidence.ways)
    faults = []
    for route, line in proposal.laid_routes.items():
        called = proposal.called(route)
        if has_layers and (beyond_m := line.difference(evidence.extent).length) > GRAZE_M:
            faults.append(f"The {called} runs {metres(beyond_m)} beyond the land that the layers cover.")
        if proposal.case.site.dem and (void_m := _without_height_m(proposal, line)) > _LEAST_WITHOUT_HEIGHT_M:
            faults.append(
                f"The {called} runs {metres(void_m)} where the DEM has no height, which may be sea."
            )
    if faults:
        return failed(
            "coverage", f"{' '.join(faults)} It is priced there as open land.", "Give layers that reach it."
        )
    for route, line in sorted(proposal.laid_routes.items(), key=lambda item: -item[1].length):
        if why := proposal.why_not_shown(ALONG_A_ROUTE, line):
            return unknown(
                "coverage",
                f"The land along the {proposal.called(route)} is not known: {why}. What is not mapped is priced as open land.",
                "Add layers of water, forest and buildings to [[terrain]].",
            )
    return passed("coverage", "The layers show water, woods, buildings and roads along all the routes.")


def _without_height_m(proposal: Proposal, line: shapely.LineString) -> float:
    cell_m = max(span_m(line.bounds) / 200, 20)
    grid = Grid.covering(padded(line.bounds, cell_m), cell_m)
    points = shapely.line_interpolate_point(line, np.linspace(0, 1, 400), normalized=True)
    slopes = proposal.slopes_on(grid).ravel()[grid.cells_at(shapely.get_coordinates(points))]
    return float(np.isnan(slopes).mean() * line.length)
