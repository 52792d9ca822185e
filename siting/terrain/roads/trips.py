"""Trucks on the real roads: the quickest way from any junction to one customer, and back."""

from dataclasses import dataclass
from typing import NamedTuple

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


class _Legs(NamedTuple):
    """The quickest ways from places on links to the exit."""

    hours: Floats
    metres: Floats
    node: Ints
    """The junction that is reached first."""
    node_at_m: Floats
    """Its distance from the tail of the link."""


class Trips:
    """The quickest ways between all junctions and the exit, where trucks leave the roads for the demand.

    The exit is one more node of the network, the last.
    """

    def __init__(self, network: RoadNetwork, demand: Shapes, site: Floats) -> None:
        self._network = network
        self._exit = network.nodes
        segments = network.links.segments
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
        """The distance from where the roads stop to the demand."""

    def _tree(self, sign: int) -> _Tree:
        network = self._network
        links = network.links
        size = self._exit + 1
        # The spans are the served links, and the two parts into which the exit cuts its link.
        out = int(self._exit_link)
        served = np.flatnonzero(network.served)
        link = np.r_[served, out, out]
        tail = np.r_[links.tail[served], links.tail[out], self._exit]
        head = np.r_[links.head[served], self._exit, links.head[out]]
        metres = np.r_[network.length_m[served], self._exit_m, network.length_m[out] - self._exit_m]

        # Edges point away from the exit, against the direction of travel. Of parallel ones the quickest stays.
        forward = np.flatnonzero(sign * network.oneway[link] >= 0)
        backward = np.flatnonzero(sign * network.oneway[link] <= 0)
        span = np.r_[forward, backward]
        is_forward = np.arange(len(span)) < len(forward)
        start = np.r_[head[forward], tail[backward]]
        end = np.r_[tail[forward], head[backward]]
        effort = metres[span] * network.effort_per_m(link[span], is_forward == (sign > 0))
        order = np.argsort(effort, kind="stable")
        keys, first = np.unique((start.astype(np.int64) * size + end)[order], return_index=True)
        kept = order[first]
        graph = csr_array(
            (effort[kept] + 1e-300, (start[kept].astype(np.int32), end[kept].astype(np.int32))), (size, size)
        )

        reached, before = dijkstra(graph, indices=self._exit, return_predecessors=True)
        onward = np.where(before < 0, self._exit, before).astype(np.int64)
        edge = kept[np.searchsorted(keys, onward * size + np.arange(size)).clip(max=len(keys) - 1)]
        taken = link[span[edge]]
        step_m = np.where(before < 0, reached, metres[span[edge]])
        hours, total_m = self._summed(np.array([step_m * network.h_per_m[taken], step_m]), onward)
        return _Tree(reached, hours, total_m, onward, taken, is_forward[edge], sign)

    def _summed(self, steps: Floats, onward: Ints) -> Floats:
        """Return for each junction the sums of the steps on its way to the exit. Each round doubles the steps."""
        while (onward != self._exit).any():
            steps = steps + steps[:, onward]
            onward = onward[onward]
        return steps

    def _legs(self, tree: _Tree, link: Ints, at_m: Floats) -> _Legs:
        """Return the best of three starts: to the link's tail, to its head, or to the exit if that lies on it."""
        network = self._network
        nodes = np.array([network.links.tail[link], network.links.head[link], np.full(len(link), self._exit)])
        exit_m = np.where(link == self._exit_link, self._exit_m, np.inf)
        to_m = np.array([np.zeros(len(link)), network.length_m[link], exit_m])
        heading = tree.sign * np.sign(np.round(to_m - at_m, 6))
        effort = np.abs(to_m - at_m) * network.effort_per_m(link, heading > 0) + tree.effort[nodes]
        effort[heading * network.oneway[link] < 0] = np.inf
        best = np.argmin(effort, axis=0), np.arange(len(link))
        node = nodes[best]
        first_m = np.abs(to_m[best] - at_m)
        hours = first_m * network.h_per_m[link] + tree.hours[node]
        return _Legs(hours, first_m + tree.metres[node], node, to_m[best])

    def drive(self, segment: Ints, junction: Floats) -> Drive:
        """Return the drives to the demand and back, from junctions on the given segments of the network's `access`."""
        network = self._network
        link, at_m = network.position(network.access_segment[segment], junction)
        there, back = (self._legs(tree, link, at_m) for tree in self._trees)
        on_roads = Drive(there.metres, there.metres + back.metres, there.hours + back.hours)
        return self.off_road(on_roads, self.gap_m * network.values["drive_detour"], "")

    def off_road(self, drive: Drive, more_m: Quantity, road_class: str = "service") -> Drive:
        """Return the drive with a further stretch, such as the access road."""
        hours = more_m * (2 / 1000 / speed_km_h(road_class, self._network.values))
        return Drive(drive.one_way_m + more_m, drive.round_trip_m + 2 * more_m, drive.round_trip_h + hours)

    def ways(self, segment: int, junction: Floats) -> list[Floats]:
        """Return the way there and the way back, both drawn from the junction to the demand.

        The last step of each leads from the exit to the demand, and may have no length.
        """
        link, at_m = self._network.position(self._network.access_segment[[segment]], junction[None])
        return [self._way(tree, link, at_m) for tree in self._trees]

    def _way(self, tree: _Tree, link: Ints, at_m: Floats) -> Floats:
        network = self._network
        first = self._legs(tree, link, at_m)
        pieces = [network.part(link[0], at_m[0], first.node_at_m[0])]
        node = first.node[0]
        while node != self._exit:
            taken = tree.link[node]
            length_m = network.length_m[taken]
            from_m = 0 if tree.is_forward[node] else length_m
            node = tree.onward[node]
            to_m = float(self._exit_m) if node == self._exit else length_m - from_m
            pieces.append(network.part(taken, from_m, to_m))
        return np.vstack([*pieces, self._end])
