"""Can a lorry get to the plant, and from there to the customer?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from siting.case.model import routing_of
from siting.findings.finding import Finding, Severity, failed, passed
from siting.review.proposal import Proposal
from siting.routes.kind import RouteId
from siting.routes.kinds import ACCESS_ROAD, DRIVE, DRIVE_BACK
from siting.terrain.roads.rules import NO_LEVEL_CROSSING, by_kind, why_closed
from siting.units import metres

_ON_M = 0.05
_BESIDE_M = 20  # a plot this near to a road needs only its own gate
_LAST_YARDS_M = 250  # within the customer's own premises


def reachable(proposal: Proposal) -> Finding:
    roads, road = proposal.layers.roads, proposal.routes.get(ACCESS_ROAD)
    if roads is None:
        priced_m = proposal.design.lengths_m["road"]
        priced = (
            f"An access road of {metres(priced_m)} is assumed" if priced_m else "No access road is priced"
        )
        return failed("reachable", f"{priced}, since the case has no roads.", "Add site.roads.")
    closed = why_closed(roads, proposal.values)
    if road is None:
        usable = roads[(closed == "") & (roads.way_kind != "motorway")]
        if usable.empty:
            return failed("reachable", "No road in site.roads is open to a lorry.", severity=Severity.STOP)
        if (gap_m := usable.distance(proposal.plot).min()) > _BESIDE_M:
            return failed(
                "reachable",
                f"No access road is priced, and the nearest road for a lorry is {metres(gap_m)} away.",
            )
        return passed("reachable", "The plant stands beside a road that a lorry can use.")
    drives = [drive for drive in proposal.routes if drive.kind == DRIVE]
    is_followed = routing_of(proposal.case).trucks == "network"
    driven = {drive: _driven(proposal, drive, closed) for drive in drives if is_followed}
    drive_faults = (
        fault for drive, pieces in driven.items() for fault in _drive_faults(pieces, proposal.whose(drive))
    )
    if faults := [*_access_faults(proposal, road, closed), *drive_faults]:
        return failed("reachable", " ".join(faults))
    message = (
        f"An access road of {metres(proposal.design.lengths_m['road'])} joins a road that a lorry can use."
    )
    for drive, pieces in driven.items():
        if (private_m := pieces.length_m[pieces.for_access].sum()) > 1:
            message += (
                f" The drive{proposal.whose(drive)} takes {metres(private_m)} of private or access-only road."
            )
    if drives and not is_followed:
        message += " The drive is not followed along the roads, so their limits are not checked."
    return passed("reachable", message)


def _access_faults(proposal: Proposal, road: shapely.LineString, closed: pd.Series) -> Iterator[str]:
    for kind, lines in by_kind(proposal.layers.ways):
        if kind in NO_LEVEL_CROSSING and shapely.dwithin(lines, road, _ON_M).any():
            yield f"The access road crosses or joins a {kind} on the level."
    assert proposal.layers.roads is not None
    joined = closed[proposal.layers.roads.dwithin(shapely.Point(road.coords[-1]), _ON_M)]
    if len(joined) and (joined != "").all():
        yield f"The access road ends on a road that is closed to a lorry ({joined.iloc[0]})."


def _driven(proposal: Proposal, drive: RouteId, closed: pd.Series) -> pd.DataFrame:
    """Each straight piece of the drive after the access road, with the road that it lies on. Of two the open one."""
    roads, start = proposal.layers.roads, len(proposal.routes[ACCESS_ROAD].coords) - 1
    assert roads is not None
    ways = [shapely.get_coordinates(proposal.routes[drive])[start:]]
    if (back := RouteId(DRIVE_BACK, drive.number)) in proposal.routes:
        ways.append(shapely.get_coordinates(proposal.routes[back])[::-1][start:])
    pieces = np.unique(np.vstack([np.hstack([way[:-1], way[1:]]) for way in ways]), axis=0)
    middles = shapely.points((pieces[:, :2] + pieces[:, 2:]) / 2)
    piece, road = roads.sindex.query(middles, "dwithin", distance=max(proposal.values["road_snap_m"], _ON_M))
    on = pd.DataFrame(
        {"closed": closed.to_numpy()[road], "for_access": roads.for_access.to_numpy()[road]}, piece
    )
    on = on.sort_values(["closed", "for_access"]).groupby(level=0).first().reindex(range(len(pieces)))
    return on.assign(for_access=on.for_access.eq(True), length_m=np.hypot(*(pieces[:, :2] - pieces[:, 2:]).T))


def _drive_faults(driven: pd.DataFrame, whose: str) -> Iterator[str]:
    for reason, length_m in driven.groupby("closed").length_m.sum().items():
        if reason and length_m > 1:
            yield f"The drive{whose} takes {metres(length_m)} of road that is closed to a lorry ({reason})."
    if (off_m := driven.length_m[driven.closed.isna()].sum()) > _LAST_YARDS_M:
        yield f"No road for a lorry is known on the last {metres(off_m)}{whose or ' to the customer'}."
