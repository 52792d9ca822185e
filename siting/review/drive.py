"""What a lorry meets on the drive to one customer and back. This is a part of the check `reachable`."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting.case.preset import Scalars
from siting.findings.finding import Finding, Severity, failed, passed, unknown
from siting.review.proposal import Proposal
from siting.routes.kind import RouteId
from siting.routes.kinds import ACCESS_ROAD, DRIVE_BACK
from siting.terrain.roads.passage import CLOSED_GATE, LOCKED_GATE, NO_ACCESS
from siting.terrain.roads.rules import BAD_SURFACE
from siting.terrain.roads.tracing import RoundTrip, any_trip, lawful_trip, traced
from siting.terrain.segments import distance_m
from siting.units import Floats, metres

CODE = "reachable"

_LAST_YARDS_M = 250  # within the customer's own premises
_AS_NEAR_M = 20  # two roads whose distances from a place differ by less serve it alike
_OWNER_CAN_OPEN = (NO_ACCESS, LOCKED_GATE, CLOSED_GATE)


def severity_of(reasons: Iterable[str]) -> Severity:
    """Return how grave it is that the only way is closed. A track can be paved, so it alone stops no project."""
    return Severity.WARNING if set(reasons) == {BAD_SURFACE} else Severity.STOP


def drive_outcomes(proposal: Proposal, roads: GeoDataFrame, drive: RouteId) -> Iterator[Finding]:
    """Yield the faults and doubts of a drive that follows the roads, and what is known of it if there are none."""
    values = proposal.values
    whose = proposal.whose(drive)
    customer = shapely.get_coordinates(proposal.routes[drive])[-1]
    trip = _as_drawn(proposal, drive)
    there = traced(trip.there, roads, values)
    back = traced(trip.back, roads, values)
    both = _once(there, back)

    if (both.closed != "").any():
        has_way_round = _has_lawful_way(roads, trip, customer, values)
        severity = Severity.WARNING if has_way_round else severity_of(both.closed[both.closed != ""])
        for statement in _closures(there, back, whose):
            yield failed(CODE, statement, severity=severity)
    for reason, length_m in _lengths_m(both, "closed_at_times").items():
        yield failed(
            CODE,
            f"The drive{whose} takes {metres(length_m)} of road that is closed to a lorry at times ({reason}).",
            "Ask the road authority when, and whether deliveries can wait.",
        )
    yield from _last_stretch(roads, trip, customer, values, whose)
    yield from _doubts(both, customer, whose)
    statement = f"The map shows no limit, ban or barrier that stops a lorry on the drive{whose} or back."
    if (private_m := both.length_m[both.for_access].sum()) > 1:
        statement += f" The drive{whose} takes {metres(private_m)} of private or access-only road."
    yield passed(CODE, statement)


def _as_drawn(proposal: Proposal, drive: RouteId) -> RoundTrip:
    """Return the part of a drive between the end of the access road and where the roads stop."""
    first = len(proposal.routes[ACCESS_ROAD].coords) - 1
    there = shapely.get_coordinates(proposal.routes[drive])
    own_way_back = proposal.routes.get(RouteId(DRIVE_BACK, drive.number))
    back = there if own_way_back is None else shapely.get_coordinates(own_way_back)[::-1]
    return RoundTrip(there[first:-1], back[first:-1][::-1], (0, float(distance_m(there[-2], there[-1]))))


def _once(there: pd.DataFrame, back: pd.DataFrame) -> pd.DataFrame:
    """Return the pieces of both ways. One that is alike in both directions is listed once."""
    both = pd.concat([there, back]).round({"x": 2, "y": 2})
    return both.drop_duplicates(["x", "y", "closed", "closed_at_times", "unreadable", "for_access"])


def _lengths_m(pieces: pd.DataFrame, column: str) -> dict[str, float]:
    """Return the metres for each reason that a column gives."""
    return dict(pieces[pieces[column] != ""].groupby(column).length_m.sum())


def _closures(there: pd.DataFrame, back: pd.DataFrame, whose: str) -> Iterator[str]:
    outward_m = _lengths_m(there, "closed")
    for reason, length_m in (_lengths_m(back, "closed") | outward_m).items():
        drive = f"The drive{whose}" if reason in outward_m else f"The way back from the drive{whose}"
        yield f"{drive} takes {metres(length_m)} of road that is closed to a lorry ({reason})."


def _has_lawful_way(roads: GeoDataFrame, trip: RoundTrip, customer: Floats, values: Scalars) -> bool:
    lawful = lawful_trip(roads, trip.there[0], customer, values)
    return lawful is not None and bool((np.subtract(lawful.gaps_m, trip.gaps_m) <= _LAST_YARDS_M).all())


def _last_stretch(
    roads: GeoDataFrame, trip: RoundTrip, customer: Floats, values: Scalars, whose: str
) -> Iterator[Finding]:
    """Yield what lies between the place where the drive leaves the roads and the customer."""
    gap_m = trip.gaps_m[1]
    last = f"the last {metres(gap_m)}{whose or ' to the customer'}"
    reasons = _in_the_way(roads, trip, customer, values)
    if not reasons:
        if gap_m > _LAST_YARDS_M:
            yield failed(CODE, f"No road for a lorry is known on {last}.")
        return
    statement = f"The road for {last} is closed to a lorry ({', '.join(reasons)})."
    if gap_m > _LAST_YARDS_M:
        yield failed(CODE, statement, severity=severity_of(reasons))
    elif set(reasons).issubset(_OWNER_CAN_OPEN):
        yield unknown(CODE, statement, "Ask the customer whether that is its own entrance.")
    else:
        yield failed(CODE, statement, "Ask the customer how lorries get in.")


def _in_the_way(roads: GeoDataFrame, trip: RoundTrip, customer: Floats, values: Scalars) -> list[str]:
    """Return why a lorry cannot take the roads that lead nearer to the customer, if there are any."""
    nearer_m = trip.gaps_m[1] - _AS_NEAR_M
    if nearer_m <= 0 or not roads.dwithin(shapely.Point(customer), nearer_m).any():
        return []
    onward = any_trip(roads, trip.there[-1], customer, values)
    if onward is None or onward.gaps_m[1] > nearer_m:
        return []
    pieces = _once(traced(onward.there, roads, values), traced(onward.back, roads, values))
    return list(_lengths_m(pieces, "closed"))


def _doubts(pieces: pd.DataFrame, customer: Floats, whose: str) -> Iterator[Finding]:
    if (ungraded_m := pieces.length_m[~pieces.is_graded].sum()) > 1:
        yield unknown(
            CODE,
            f"The map gives no class or surface for {metres(ungraded_m)} of the drive{whose}.",
            "Give site.roads a column highway or surface, with OpenStreetMap's values.",
        )
    for reason in _lengths_m(pieces, "unreadable"):
        yield unknown(
            CODE,
            f"The drive{whose} meets {reason} whose value cannot be read.",
            "Write it in site.roads as a number, in tonnes or metres.",
        )
    is_far = distance_m(pieces[["x", "y"]].to_numpy(float), customer) > _LAST_YARDS_M
    if (pieces.has_gate & is_far).any():
        yield unknown(
            CODE,
            f"The drive{whose} passes a gate or barrier that may not be opened for a lorry.",
            "Ask its owner.",
        )
