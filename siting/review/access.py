"""Can a lorry get to the plant, and from there to the customer and back?"""

from collections.abc import Iterator

import shapely
from geopandas import GeoDataFrame

from siting.case.model import routing_of
from siting.findings.finding import Finding, Severity, failed, passed, unknown
from siting.review.drive import CODE, drive_outcomes, severity_of
from siting.review.outcomes import as_one_finding
from siting.review.proposal import Proposal
from siting.routes.kinds import ACCESS_ROAD, DRIVE
from siting.terrain.roads.rules import NO_LEVEL_CROSSING, by_kind, records_limits, why_closed
from siting.terrain.roads.tracing import ON_ROAD_M
from siting.units import metres

_BESIDE_M = 20  # a plot this near to a road needs only its own gate


def reachable(proposal: Proposal) -> Finding:
    """Return whether a lorry gets to the plant, and on to each customer whom trucks serve and back.

    The check passes only if the roads have the tags that could have shown an obstacle.
    """
    roads = proposal.layers.roads
    if roads is None:
        return _without_roads(proposal)
    if ACCESS_ROAD not in proposal.routes:
        return _without_access_road(proposal, roads)
    outcomes = [*_level_crossings(proposal), _junction(proposal, roads), *_drives(proposal, roads)]
    return as_one_finding(outcomes)


def _without_roads(proposal: Proposal) -> Finding:
    priced_m = proposal.design.lengths_m["road"]
    priced = f"An access road of {metres(priced_m)} is assumed" if priced_m else "No access road is priced"
    return failed(CODE, f"{priced}, since the case has no roads.", "Add site.roads.")


def _without_access_road(proposal: Proposal, roads: GeoDataFrame) -> Finding:
    usable = roads[(why_closed(roads, proposal.values) == "") & (roads.way_kind != "motorway")]
    if usable.empty:
        remedy = "Check the tags of site.roads."
        return failed(CODE, "No road of the map is open to a lorry.", remedy, Severity.STOP)
    gaps_m = usable.distance(proposal.plot)
    if gaps_m.min() > _BESIDE_M:
        statement = (
            f"No access road is priced, and the nearest road for a lorry is {metres(gaps_m.min())} away."
        )
        return failed(CODE, statement)
    if not usable.is_graded[gaps_m <= _BESIDE_M].any():
        return _ungraded("beside the plant")
    return passed(CODE, "The plant stands beside a road that a lorry can use.")


def _level_crossings(proposal: Proposal) -> Iterator[Finding]:
    for kind, lines in by_kind(proposal.layers.ways):
        if (
            kind in NO_LEVEL_CROSSING
            and shapely.dwithin(lines, proposal.routes[ACCESS_ROAD], ON_ROAD_M).any()
        ):
            statement = f"The access road crosses or joins a {kind} on the level."
            yield failed(CODE, statement, severity=Severity.STOP)


def _junction(proposal: Proposal, roads: GeoDataFrame) -> Finding:
    """Return whether the road on which the access road ends bears a lorry."""
    end = shapely.Point(proposal.routes[ACCESS_ROAD].coords[-1])
    joined = roads[roads.dwithin(end, ON_ROAD_M)]
    if joined.empty:  # the network has bent a road to meet a loose end
        joined = roads.iloc[[roads.distance(end).argmin()]]
    closed = why_closed(joined, proposal.values)
    if (closed != "").all():
        statement = f"The access road ends on a road that is closed to a lorry ({closed.iloc[0]})."
        return failed(CODE, statement, severity=severity_of(closed))
    if not joined.is_graded[closed == ""].any():
        return _ungraded("that the access road joins")
    length = metres(proposal.design.lengths_m["road"])
    return passed(CODE, f"An access road of {length} joins a road that a lorry can use.")


def _ungraded(which: str) -> Finding:
    return unknown(
        CODE,
        f"It is not known whether the road {which} bears a lorry, since the map gives no class or surface for it.",
        "Give site.roads a column highway or surface, with OpenStreetMap's values.",
    )


def _drives(proposal: Proposal, roads: GeoDataFrame) -> Iterator[Finding]:
    drives = [route for route in proposal.routes if route.kind == DRIVE]
    if not drives:
        return
    if routing_of(proposal.case).trucks != "network":
        statement = "The drive is not followed along the roads, so their limits are not checked."
        yield unknown(CODE, statement, 'Set routing.trucks = "network".')
        return
    if not records_limits(roads):
        yield unknown(
            CODE,
            "A weak bridge or a low underpass on the drive would not show, since the map gives no limit of weight "
            "or size for any road.",
            "Ask the road authority, or give site.roads the tags maxweight and maxheight.",
        )
    for drive in drives:
        yield from drive_outcomes(proposal, roads, drive)
