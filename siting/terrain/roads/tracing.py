"""Reads a drawn way back from the road layer, so that a check need not trust the search that found it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting.case.preset import Scalars
from siting.feedback import collect_notices
from siting.terrain.roads.rules import passages, restricted, unrestricted
from siting.terrain.segments import distance_m
from siting.units import Floats, Mask

ON_ROAD_M = 0.05
"""A point this near to the line of a road lies on it."""


@dataclass(frozen=True)
class RoundTrip:
    """The ways between two places, as far as the roads lead."""

    there: Floats
    back: Floats
    """Both hold points in the order of travel."""
    gaps_m: tuple[float, float]
    """How far the roads stay from the start and from the end."""


def traced(way: Floats, roads: GeoDataFrame, values: Scalars) -> pd.DataFrame:
    """Return a row for each straight piece of a way that lies on a road, in the order of travel.

    It has the fields of that road's `Passage` in the direction of travel, `is_graded`, `length_m`, and the middle
    of the piece as `x` and `y`. Where two roads lie on each other, the better one counts.
    """
    has_length = distance_m(way[:-1], way[1:]) > ON_ROAD_M / 10
    start = way[:-1][has_length]
    end = way[1:][has_length]
    middles = (start + end) / 2
    points = shapely.points(middles)
    piece, road = roads.sindex.query(points, "dwithin", distance=max(values["road_snap_m"], ON_ROAD_M))
    near = roads.iloc[road].reset_index(drop=True)
    lines = near.geometry.to_numpy()
    is_forward = pd.Series(_runs_forward(lines, start[piece], end[piece]))
    found = passages(near, values, "forward").where(is_forward, passages(near, values, "backward"), axis=0)
    found = found.assign(
        piece=piece,
        is_beside=shapely.distance(lines, points[piece]) > ON_ROAD_M,
        for_access=found.for_access | near.is_driveway,
        is_graded=near.is_graded,
        length_m=distance_m(start, end)[piece],
        x=middles[piece, 0],
        y=middles[piece, 1],
    )
    best_first = found.sort_values(
        ["piece", "is_beside", "closed", "closed_at_times", "has_gate", "for_access"]
    )
    return best_first.drop_duplicates("piece")


def _runs_forward(lines: np.ndarray, start: Floats, end: Floats) -> Mask:
    """Return whether each piece runs as its line is drawn. Only its middle is used, as the line may be a ring."""
    earlier_m = shapely.line_locate_point(lines, shapely.points(start + 0.49 * (end - start)))
    later_m = shapely.line_locate_point(lines, shapely.points(start + 0.51 * (end - start)))
    return np.asarray(later_m >= earlier_m)


def lawful_trip(roads: GeoDataFrame, start: Floats, end: Floats, values: Scalars) -> RoundTrip | None:
    """Return the best trip for a truck that obeys all tags, or None if it can drive no road both ways."""
    return _round_trip(restricted(roads, values), start, end, values)


def any_trip(roads: GeoDataFrame, start: Floats, end: Floats, values: Scalars) -> RoundTrip | None:
    """Return the best trip for a truck that takes closed roads where it must. It shows what is in the way."""
    lawful = restricted(roads, values)
    is_hindered = ~lawful.is_open | (lawful.oneway != roads.oneway)
    return _round_trip(unrestricted(roads).assign(has_gate=is_hindered), start, end, values)


def _round_trip(roads: GeoDataFrame, start: Floats, end: Floats, values: Scalars) -> RoundTrip | None:
    from siting.terrain.roads.network import RoadNetwork  # loads scipy
    from siting.terrain.roads.trips import Trips

    if not roads.is_open.any():
        return None
    demand = np.array([shapely.Point(end)])
    with collect_notices():
        network = RoadNetwork(roads, shapely.Point(start), [demand], values)
    if not len(network.access):
        return None
    feet = network.access.feet(start)
    segment = int(np.argmin(distance_m(feet, start)))
    trips = Trips(network, demand, start)
    there, back = trips.ways(segment, feet[segment])
    return RoundTrip(there[:-1], back[:-1][::-1], (float(distance_m(feet[segment], start)), trips.gap_m))
