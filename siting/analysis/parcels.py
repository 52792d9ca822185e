"""For the land agent: the best place on each parcel, and the parcels that the routes cross."""

from dataclasses import dataclass

import numpy as np
import shapely

from siting.analysis.named import analysis
from siting.design import Design
from siting.routes.kind import RouteId
from siting.search.solution import Solution
from siting.terrain.survey import Survey
from siting.units import Floats

MOST_PARCELS = 200
_LEAST_M = 0.05
_SLIVER_SHARE = 0.02  # of the smaller parcel


@dataclass(frozen=True)
class Wayleave:
    """The stretch of one route that lies on one parcel."""

    route: RouteId
    parcel: str | None
    """The parcel's name. It is None for land that is in no parcel of the layer."""
    length_m: float
    """The length as drawn, without the detour factor or the slack."""


def best_of_parcels(survey: Survey, lcoh: Floats) -> list[tuple[str, int]]:
    """Return the cheapest parcels in order, each with its cheapest candidate."""
    if (parcels := survey.layers.parcels) is None:
        return []
    parcel = survey.land.grid.numbered(np.asarray(parcels.geometry.values, object)).ravel()[survey.cells]
    lowest = np.full(len(parcels), np.inf, np.float32)
    np.minimum.at(lowest, parcel, lcoh)
    cheapest = np.flatnonzero((lcoh == lowest[parcel]) & np.isfinite(lcoh))
    _, first_on_parcel = np.unique(parcel[cheapest], return_index=True)
    cheapest = cheapest[first_on_parcel]
    ranked = cheapest[np.argsort(lcoh[cheapest], kind="stable")][:MOST_PARCELS]
    return [(parcels.name.iloc[parcel[candidate]], int(candidate)) for candidate in ranked]


def overlapping(survey: Survey, lcoh: Floats) -> list[str]:
    """Return the ranked parcels that share more than a sliver with another, and those others."""
    if (parcels := survey.layers.parcels) is None:
        return []
    shapes = np.asarray(parcels.geometry.values, object)
    ranked = np.flatnonzero(parcels.name.isin([name for name, _ in best_of_parcels(survey, lcoh)]))
    own, other = parcels.sindex.query(shapes[ranked])
    pairs = np.array([ranked[own], other])[:, ranked[own] != other]
    shared_m2 = shapely.area(shapely.intersection(*shapes[pairs]))
    is_more = shared_m2 > _SLIVER_SHARE * shapely.area(shapes[pairs]).min(0, initial=np.inf)
    return [str(name) for name in parcels.name.iloc[np.unique(pairs[:, is_more])]]


@analysis
def parcel_designs(solution: Solution) -> list[tuple[str, Design]]:
    """Return each parcel's name and its best design, cheapest first."""
    best = best_of_parcels(solution.survey, solution.prices.lowest)
    return [(name, solution.design(solution.prices.pick(candidate))) for name, candidate in best]


@analysis
def wayleaves(solution: Solution) -> list[Wayleave]:
    """Return the parcels that each built route of the optimum crosses, from the plant outwards."""
    parcels = solution.survey.layers.parcels
    if parcels is None:
        return []
    found = []
    for route, _, line in solution.routes(solution.optimum):
        if not route.is_built:
            continue
        met = parcels.iloc[parcels.sindex.query(line, "intersects")]
        pieces = shapely.intersection(np.asarray(met.geometry.values, object), line)
        entered_m = [
            line.project(shapely.points(shapely.get_coordinates(piece))).min(initial=np.inf)
            for piece in pieces
        ]
        found += [
            Wayleave(route, met.name.iloc[i], pieces[i].length) for i in np.argsort(entered_m, kind="stable")
        ]
        on_no_parcel = line.difference(shapely.union_all(met.geometry.values).buffer(0.001))
        found.append(Wayleave(route, None, on_no_parcel.length))
    return [one for one in found if one.length_m > _LEAST_M]
