"""Trucks on the real roads: the quickest way from any junction to the demand, and back."""

from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import shapely
from geopandas import GeoDataFrame
from shapely.ops import substring

from siting.case.preset import Scalars
from siting.feedback import notice
from siting.lengths import Drive
from siting.terrain.roads.junctions import RoadLinks, cut_at_junctions
from siting.terrain.segments import distance_m, legs
from siting.units import Cells, Floats, Ints, Mask, Quantity

_EXIT = -1  # the node at which trucks leave the roads for the demand
_LOCAL_ROADS = ("residential", "living_street", "service")
_SHORT_OF_DEMAND_M = 100
_AT_HAND_M = 250  # a network this near to both site and demand goes before any other
_NO_STOPPING_M = 500  # trucks leave a motorway or bridge only if it is this much nearer the demand
_NO_THROUGH_ROAD = (
    20  # an hour on a road that is for access only counts as so many, so that it serves only the ends
)
_LONGEST_ACCESS_M = 5000  # how much farther than the nearest road a better connected one may be


def speed_km_h(road_class: str, values: Scalars) -> float:
    name = "local" if road_class in _LOCAL_ROADS else road_class.removesuffix("_link").split("_grade")[0]
    return float(values.get(f"truck_speed_{name}_km_h", values["truck_speed_km_h"]))


@dataclass(frozen=True)
class _Tree:
    """The quickest ways between the exit and every junction, in one direction of travel."""

    effort: Floats
    """What is minimised: the hours, weighted against roads that are for access only."""
    hours: Floats
    metres: Floats
    onward: dict[int, tuple[int, int, bool]]
    """For a junction: the next one towards the exit, the link, and whether it is taken from tail to head."""
    sign: int
    """1 to the demand, -1 back from it. A way back is sought as a way there with one-ways reversed."""


class RoadNetwork:
    """The part of the roads on which a truck gets both ways, and which serves site and demand best."""

    def __init__(self, roads: GeoDataFrame, area: shapely.Geometry, demand: Floats, values: Scalars) -> None:
        level, classes = roads["level"].to_numpy(), roads["road_class"].to_numpy()
        self._links = links = cut_at_junctions(
            np.asarray(roads.geometry.values), level, values["road_snap_m"]
        )
        self._values, self._demand, self._length_m = values, demand, links.length_m
        self._oneway = roads["oneway"].to_numpy()[links.road]
        speeds = {name: speed_km_h(name, values) for name in set(classes)}
        self._h_per_m = np.array([1 / (1000 * speeds[name]) for name in classes])[links.road]
        self._effort_per_m = self._h_per_m * np.where(roads["for_access"], _NO_THROUGH_ROAD, 1)[links.road]

        closed = (level != 0) | ~roads["is_joinable"].to_numpy()
        served = self._served_links(links, area)
        joinable = served & ~closed[links.road] if (served & ~closed[links.road]).any() else served
        self._segment = np.flatnonzero(joinable[links.segments.owner])
        self.access = links.segments[self._segment]
        """Where an access road may join."""
        before_m = np.cumsum(links.segments.length_m) - links.segments.length_m
        self._offset_m = before_m - np.r_[0, np.cumsum(self._length_m)][links.segments.owner]
        self.gap_m = np.inf
        """From where the roads stop to the demand."""
        if not len(self.access):
            return
        feet = links.segments.feet(demand)
        handicap_m = np.where(served, np.where(joinable, 0, _NO_STOPPING_M), np.inf)[links.segments.owner]
        segment = int(np.argmin(distance_m(feet, demand) + handicap_m))
        self._exit_point = feet[segment]
        self._exit_link, self._exit_m = self._position(segment, self._exit_point)
        self._trees = [self._tree(served, sign) for sign in (1, -1)]
        self.gap_m = gap_m = float(distance_m(self._exit_point, demand))
        self._rest_m = gap_m * values["drive_detour"]
        if gap_m > _SHORT_OF_DEMAND_M:
            notice(
                f"The roads stop {gap_m:,.0f} m short of the demand. Trucks drive the rest as the crow "
                f"flies × {values['drive_detour']:g}."
            )

    def _served_links(self, links: RoadLinks, area: shapely.Geometry) -> Mask:
        graph = nx.DiGraph()
        ends = np.column_stack([links.tail, links.head])
        graph.add_edges_from(np.r_[ends[self._oneway >= 0], ends[self._oneway <= 0, ::-1]].tolist())
        part = np.zeros(ends.max() + 1, int)
        for number, nodes in enumerate(nx.strongly_connected_components(graph)):
            part[list(nodes)] = number
        link_part = np.where(part[links.tail] == part[links.head], part[links.tail], -1)
        usable = link_part[links.segments.owner] >= 0
        if not usable.any():
            return np.zeros(len(link_part), bool)
        segments, owner = links.segments[usable], link_part[links.segments.owner][usable]
        from_site_m, from_demand_m = np.full((2, part.max() + 1), np.inf)
        np.minimum.at(
            from_site_m, owner, shapely.distance(area.convex_hull, legs(segments.start, segments.end))
        )
        np.minimum.at(from_demand_m, owner, distance_m(segments.feet(self._demand), self._demand))
        # Near the demand counts most; its size tells a network from a lone track that happens to lie nearer.
        size_m = np.minimum(np.bincount(owner, segments.length_m, len(from_site_m)), 20_000)
        score = 3 * from_demand_m + from_site_m - size_m / 2
        score[from_site_m > from_site_m.min() + _LONGEST_ACCESS_M] = np.inf
        reaches_both = (from_demand_m <= _AT_HAND_M) & (from_site_m <= from_site_m.min() + _AT_HAND_M)
        best = np.argmin(np.where(reaches_both, score, np.inf) if reaches_both.any() else score)
        if unused := np.count_nonzero((from_site_m <= from_site_m[best]) & (np.arange(len(score)) != best)):
            pieces = (
                f"{unused} pieces of site.roads by the site are"
                if unused > 1
                else "A piece of site.roads by the site is"
            )
            notice(f"{pieces} cut off from the demand, and not used.")
        served: Mask = link_part == best
        return served

    def _position(self, segment: Cells, point: Floats) -> tuple[Ints, Floats]:
        """The link, and the metres from its tail."""
        link = self._links.segments.owner[segment]
        along_m = self._offset_m[segment] + distance_m(self._links.segments.start[segment], point)
        return link, np.clip(along_m, 0, self._length_m[link])

    def _tree(self, served: Mask, sign: int) -> _Tree:
        links, out = self._links, int(self._exit_link)
        spans: list[Any] = [
            (links.tail[i], links.head[i], i, self._length_m[i]) for i in np.flatnonzero(served)
        ]
        spans += [
            (links.tail[out], _EXIT, out, self._exit_m),
            (_EXIT, links.head[out], out, self._length_m[out] - self._exit_m),
        ]
        graph = nx.DiGraph()  # edges point away from the exit, against the direction of travel
        for tail, head, link, metres in sorted(
            spans, key=lambda span: -span[3] * self._effort_per_m[span[2]]
        ):
            data: dict[str, Any] = {
                "effort": metres * self._effort_per_m[link],
                "metres": metres,
                "link": link,
            }
            if sign * self._oneway[link] >= 0:
                graph.add_edge(int(head), int(tail), **data, forward=True)
            if sign * self._oneway[link] <= 0:
                graph.add_edge(int(tail), int(head), **data, forward=False)
        before, reached = nx.dijkstra_predecessor_and_distance(graph, _EXIT, weight="effort")
        effort, hours, metres_of = np.full((3, max(links.tail.max(), links.head.max()) + 2), np.inf)
        effort[_EXIT] = hours[_EXIT] = metres_of[_EXIT] = 0
        onward = {}
        for node in list(reached)[1:]:
            edge = graph.edges[before[node][0], node]
            effort[node], metres_of[node] = reached[node], metres_of[before[node][0]] + edge["metres"]
            hours[node] = hours[before[node][0]] + edge["metres"] * self._h_per_m[edge["link"]]
            onward[node] = (before[node][0], edge["link"], edge["forward"])
        return _Tree(effort, hours, metres_of, onward, sign)

    def _first_leg(self, tree: _Tree, link: Ints, at_m: Floats) -> tuple[Floats, Floats, Ints, Floats]:
        """Hours and metres to the exit, the junction first driven to, and its place on the link."""
        exits = np.full(len(link), _EXIT)
        nodes = np.array([self._links.tail[link], self._links.head[link], exits])
        to_m = np.array(
            [0 * at_m, self._length_m[link], np.where(link == self._exit_link, self._exit_m, np.inf)]
        )
        effort = np.abs(to_m - at_m) * self._effort_per_m[link] + tree.effort[nodes]
        effort[tree.sign * self._oneway[link] * np.sign(np.round(to_m - at_m, 6)) < 0] = np.inf
        pick = np.argmin(effort, axis=0), np.arange(len(link))
        node, first_m = nodes[pick], np.abs(to_m[pick] - at_m)
        return first_m * self._h_per_m[link] + tree.hours[node], first_m + tree.metres[node], node, to_m[pick]

    def drive(self, segment: Ints, junction: Floats, access_m: Quantity) -> Drive:
        """From the plant over its access road, which joins the given segment of `access` at the junction."""
        (out_h, out_m, *_), (back_h, back_m, *_) = (
            self._first_leg(tree, *self._position(self._segment[segment], junction)) for tree in self._trees
        )
        off_road_m = access_m + self._rest_m
        off_road_h = (
            access_m / speed_km_h("service", self._values) + self._rest_m / speed_km_h("", self._values)
        ) / 1000
        return Drive(out_m + off_road_m, out_m + back_m + 2 * off_road_m, out_h + back_h + 2 * off_road_h)

    def ways(self, segment: int, junction: Floats) -> list[Floats]:
        """The way there and the way back, both drawn from the junction to the demand."""
        link, at_m = self._position(self._segment[[segment]], junction[None])
        ways = []
        for tree in self._trees:
            *_, (node,), (to_m,) = self._first_leg(tree, link, at_m)
            pieces = [self._part(link[0], at_m[0], to_m)]
            while node != _EXIT:
                node, taken, forward = tree.onward[node]
                from_m, to_m = (0, self._length_m[taken]) if forward else (self._length_m[taken], 0)
                pieces.append(self._part(taken, from_m, float(self._exit_m) if node == _EXIT else to_m))
            ways.append(np.vstack([*pieces, self._demand]))
        return ways

    def _part(self, link: int, from_m: float, to_m: float) -> Floats:
        segments = self._links.segments
        pieces = segments[slice(*np.searchsorted(segments.owner, [link, link + 1]))]
        line = shapely.LineString(np.vstack([pieces.start, pieces.end[-1]]))
        return np.asarray(shapely.get_coordinates(substring(line, from_m, to_m)))
