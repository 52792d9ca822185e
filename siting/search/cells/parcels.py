"""For the land agent: the best place on each parcel, and the parcels that the routes cross."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.lengths import kind_of
from siting.terrain.survey import Survey
from siting.units import Floats

MOST_PARCELS = 200
_LEAST_M = 0.05
_SLIVER_SHARE = 0.02  # of the smaller parcel


@dataclass(frozen=True)
class Wayleave:
    route: str
    parcel: str | None
    """None for land that is in no parcel of the layer."""
    length_m: float
    """As drawn."""


def best_of_parcels(survey: Survey, lcoh: Floats) -> list[tuple[str, int]]:
    """The cheapest parcels in order, each with its cheapest candidate."""
    if (parcels := survey.layers.parcels) is None:
        return []
    parcel = survey.land.grid.numbered(np.asarray(parcels.geometry.values, object)).ravel()[survey.cells]
    lowest = np.full(len(parcels), np.inf, np.float32)
    np.minimum.at(lowest, parcel, lcoh)
    cheapest = np.flatnonzero((lcoh == lowest[parcel]) & np.isfinite(lcoh))
    cheapest = cheapest[np.unique(parcel[cheapest], return_index=True)[1]]
    return [
        (parcels.name.iloc[parcel[i]], int(i))
        for i in cheapest[np.argsort(lcoh[cheapest], kind="stable")][:MOST_PARCELS]
    ]


def overlapping(survey: Survey, lcoh: Floats) -> list[str]:
    """The ranked parcels that share more than a sliver with another, and those others."""
    if (parcels := survey.layers.parcels) is None:
        return []
    shapes = np.asarray(parcels.geometry.values, object)
    ranked = np.flatnonzero(parcels.name.isin([name for name, _ in best_of_parcels(survey, lcoh)]))
    own, other = parcels.sindex.query(shapes[ranked])
    pairs = np.array([ranked[own], other])[:, ranked[own] != other]
    shared_m2 = shapely.area(shapely.intersection(*shapes[pairs]))
    is_more = shared_m2 > _SLIVER_SHARE * shapely.area(shapes[pairs]).min(0, initial=np.inf)
    return [str(name) for name in parcels.name.iloc[np.unique(pairs[:, is_more])]]


def wayleaves(
    parcels: GeoDataFrame | None, routes: Sequence[tuple[str, float, shapely.LineString]]
) -> list[Wayleave]:
    """For each built route, from the plant outwards."""
    found = []
    for name, _, line in routes:
        if parcels is None or kind_of(name).startswith("drive"):
            continue
        met = parcels.iloc[parcels.sindex.query(line, "intersects")]
        pieces = shapely.intersection(np.asarray(met.geometry.values, object), line)
        entered_m = [
            line.project(shapely.points(shapely.get_coordinates(piece))).min(initial=np.inf)
            for piece in pieces
        ]
        found += [
            Wayleave(name, met.name.iloc[i], pieces[i].length) for i in np.argsort(entered_m, kind="stable")
        ]
        found.append(
            Wayleave(name, None, line.difference(shapely.union_all(met.geometry.values).buffer(0.001)).length)
        )
    return [one for one in found if one.length_m > _LEAST_M]
