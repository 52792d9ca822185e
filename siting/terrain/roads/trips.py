"""Trucks on the real roads: the quickest way from any junction to one customer, and back."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from siting.routes.reach import Drive
from siting.terrain.roads.network import RoadNetwork, gaps_m, speed_km_h
from siting.terrain.segments import distance_m, legs
from siting.units import Floats, Ints, Quantity, Shapes

_NO_STOPPING_M = 500  # trucks leave a motorway or bridge only if it is this much nearer the demand
_AS_NEAR_M = 50  # of the roads that come this near to the nearest to a network, the one by the site serves


@dataclass(frozen=True)
class _Tree:
    """The quickest ways between the exit and every junction, in one direction of travel."""

    effort: Floats
    hours: Floats
    metres: Floats
    onward: Ints
    """For a junction the next one towards the exit."""
    link: Ints
    is_forward: np.ndarray
    """The link that leads there, and whether it is taken from tail to head."""
    sign: int
    """1 to the demand, -1 back from it. A way back is sought as a way there with one-ways reversed."""


class Trips:
    """The exit is the place at which trucks leave the roads for the demand. It is one more node, the last."""

    def __init__(self, network: RoadNetwork, demand: Shapes, site: Floats) -> None:
        self._network, self._exit, segments = network, network.nodes, network.links.segments
        handicap_m = np.where(network.served, np.where(network.joinable, 0, _NO_STOPPING_M), np.inf)
        apart_m = gaps_m(segments, demand) + handicap_m[segments.owner]
        if len(demand) > 1 or shapely.get_dimensions(demand[0]):
            apart_m = np.where(
                apart_m <= apart_m.min() + _AS_NEAR_M, distance_m(segments.feet(site), site), np.inf
            )
        segment = int(np.argmin(apart_m))
        links = shapely.shortest_line(legs(segments.start[segment], segments.end[segment]), demand)
        self._end = shapely.get_coordinates(links[shapely.length(links).argmin()])[1]
        exit_point = segments[segment].feet(self._end)
        self._exit_link, self._exit_m = network.position(segment, exit_point)
        self._trees = [self._tree(sign) for sign in (1, -1)]
        self.gap_m = float(distance_m(exit_point, self._end))
        """From where the roads stop to the demand."""

    def _tree(self, sign: int) -> _Tree:
        network, out, size = self._network, int(self._exit_link), self._exit + 1
        links, served = network.links, np.flatnonzero(network.served)
        link = np.r_[served, out, out]
        tail = np.r_[links.tail[served], links.tail[out], self._exit]
        head = np.r_[links.head[served], self._exit, links.head[out]]
        metres = np.r_[network.length_m[served], self._exit_m, network.length_m[out] - self._exit_m]
        # Edges point away from the exit, against the direction of travel. Of parallel ones the quickest stays.
        forward, backward = (np.flatnonzero(way * sign * network.oneway[link] >= 0) for way in (1, -1))
        span = np.r_[forward, backward]
        start, end = np.r_[head[forward], tail[backward]], np.r_[tail[forward], head[backward]]
        effort = (metres * network.effort_per_m[link])[span]
        order = np.argsort(effort, kind="stable")
        keys, first = np.unique((start.astype(np.int64) * size + end)[order], return_index=True)
        kept = order[first]
        graph = csr_array(
            (effort[kept] + 1e-300, (start[kept].astype(np.int32), end[kept].astype(np.int32))), (size, size)
        )
        reached, before = dijkstra(graph, indices=self._exit, return_predecessors=True)
        onward = np.where(before < 0, self._exit, before).astype(np.int64)
        edge = kept[np.searchsorted(keys, onward * size + np.arange(size)).clip(max=len(keys) - 1)]
        step_m = np.where(before < 0, reached, metres[span[edge]])
        totals, ahead = np.array([step_m * network.h_per_m[link[span[edge]]], step_m]), onward
        while (ahead != self._exit).any():  # each round doubles the steps that are summed
            totals, ahead = totals + totals[:, ahead], ahead[ahead]
        return _Tree(reached, totals[0], totals[1], onward, link[span[edge]], edge < len(forward), sign)

    def _first_leg(self, tree: _Tree, link: Ints, at_m: Floats) -> tuple[Floats, Floats, Ints, Floats]:
        """Hours and metres to the exit, the junction first driven to, and its place on the link."""
        network = self._network
        nodes = np.array([network.links.tail[link], network.links.head[link], np.full(len(link), self._exit)])
        to_m = np.array(
            [0 * at_m, network.length_m[link], np.where(link == self._exit_link, self._exit_m, np.inf)]
        )
        effort = np.abs(to_m - at_m) * network.effort_per_m[link] + tree.effort[nodes]
        effort[tree.sign * network.oneway[link] * np.sign(np.round(to_m - at_m, 6)) < 0] = np.inf
        pick = np.argmin(effort, axis=0), np.arange(len(link))
        node, first_m = nodes[pick], np.abs(to_m[pick] - at_m)
        hours = first_m * network.h_per_m[link] + tree.hours[node]
        return hours, first_m + tree.metres[node], node, to_m[pick]

    def drive(self, segment: Ints, junction: Floats) -> Drive:
        """From junctions on the given segments of the network's `access`."""
        network, values = self._network, self._network.values
        link, at_m = network.position(network.access_segment[segment], junction)
        (out_h, out_m, *_), (back_h, back_m, *_) = (self._first_leg(tree, link, at_m) for tree in self._trees)
        return self.off_road(
            Drive(out_m, out_m + back_m, out_h + back_h), self.gap_m * values["drive_detour"], ""
        )

    def off_road(self, drive: Drive, more_m: Quantity, road_class: str = "service") -> Drive:
        """With a further stretch, such as the access road."""
        hours = more_m * (2 / 1000 / speed_km_h(road_class, self._network.values))
        return Drive(drive.one_way_m + more_m, drive.round_trip_m + 2 * more_m, drive.round_trip_h + hours)

    def ways(self, segment: int, junction: Floats) -> list[Floats]:
        """The way there and the way back, both drawn from the junction to the demand."""
        network, ways = self._network, []
        link, at_m = network.position(network.access_segment[[segment]], junction[None])
        for tree in self._trees:
            *_, (node,), (to_m,) = self._first_leg(tree, link, at_m)
            pieces = [network.part(link[0], at_m[0], to_m)]
            while node != self._exit:
                node, taken, forward = tree.onward[node], tree.link[node], tree.is_forward[node]
                from_m, to_m = (0, network.length_m[taken]) if forward else (network.length_m[taken], 0)
                pieces.append(
                    network.part(taken, from_m, float(self._exit_m) if node == self._exit else to_m)
                )
            ways.append(np.vstack([*pieces, self._end]))
        return ways
