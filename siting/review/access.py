"""Can a lorry get to the plant, and from there to the customer?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from siting.case.model import routing_of
from siting.lengths import customer_of, kind_of, route_name
from siting.review.proposal import Proposal, Verdict
from siting.terrain.roads.rules import NO_LEVEL_CROSSING, by_kind, why_closed
from siting.units import metres

_ON_M = 0.05
_BESIDE_M = 20  # a plot this near to a road needs only its own gate
_LAST_YARDS_M = 250  # within the customer's own premises


def reachable(proposal: Proposal) -> Verdict:
    roads, road = proposal.layers.roads, proposal.routes.get("road")
    if roads is None:
        priced_m = proposal.design.lengths_m["road"]
        priced = (
            f"An access road of {metres(priced_m)} is assumed" if priced_m else "No access road is priced"
        )
        return Verdict(False, f"{priced}, since the case has no roads. Add site.roads.")
    closed = why_closed(roads, proposal.values)
    if road is None:
        usable = roads[(closed == "") & (roads.way_kind != "motorway")]
        if usable.empty:
            return Verdict(False, "No road in site.roads is open to a lorry.")
        if (gap_m := usable.distance(proposal.plot).min()) > _BESIDE_M:
            return Verdict(
                False, f"No access road is priced, and the nearest road for a lorry is {metres(gap_m)} away."
            )
        return Verdict(True, "The plant stands beside a road that a lorry can use.")
    drives = [name for name in proposal.routes if kind_of(name) == "drive"]
    is_followed = routing_of(proposal.case).trucks == "network"
    driven = {name: _driven(proposal, name, closed) for name in drives if is_followed}
    drive_faults = (
        fault for name, pieces in driven.items() for fault in _drive_faults(pieces, proposal.whose(name))
    )
    if faults := [*_access_faults(proposal, road, closed), *drive_faults]:
        return Verdict(False, " ".join(faults))
    message = (
        f"An access road of {metres(proposal.design.lengths_m['road'])} joins a road that a lorry can use."
    )
    for name, pieces in driven.items():
        if (private_m := pieces.length_m[pieces.for_access].sum()) > 1:
            message += (
                f" The drive{proposal.whose(name)} takes {metres(private_m)} of private or access-only road."
            )
    if drives and not is_followed:
        message += " The drive is not followed along the roads, so their limits are not checked."
    return Verdict(True, message)


def _access_faults(proposal: Proposal, road: shapely.LineString, closed: pd.Series) -> Iterator[str]:
    for kind, lines in by_kind(proposal.layers.ways):
        if kind in NO_LEVEL_CROSSING and shapely.dwithin(lines, road, _ON_M).any():
            yield f"The access road crosses or joins a {kind} on the level."
    assert proposal.layers.roads is not None
    joined = closed[proposal.layers.roads.dwithin(shapely.Point(road.coords[-1]), _ON_M)]
    if len(joined) and (joined != "").all():
        yield f"The access road ends on a road that is closed to a lorry ({joined.iloc[0]})."


def _driven(proposal: Proposal, name: str, closed: pd.Series) -> pd.DataFrame:
    """Each straight piece of the drive after the access road, with the road that it lies on. Of two the open one."""
    roads, start = proposal.layers.roads, len(proposal.routes["road"].coords) - 1
    assert roads is not None
    ways = [shapely.get_coordinates(proposal.routes[name])[start:]]
    if (back := route_name("drive_back", customer_of(name))) in proposal.routes:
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
