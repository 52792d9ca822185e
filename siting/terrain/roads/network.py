"""The part of the roads that trucks use."""

from collections.abc import Sequence

import numpy as np
import shapely
from geopandas import GeoDataFrame
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely.ops import substring

from siting.case.preset import Scalars
from siting.feedback import notice
from siting.terrain.roads.junctions import cut_at_junctions
from siting.terrain.segments import Segments, distance_m, legs
from siting.units import Cells, Floats, Ints, Mask, Shapes

_LOCAL_ROADS = ("residential", "living_street", "service")
_AT_HAND_M = 250  # a network this near to both site and demand goes before any other
_NO_THROUGH_ROAD = 20
"""An hour on a road that is for access only counts as so many, so that it serves only the ends."""
_GATE_H = 5
"""A gate that somebody must open counts as so many hours, so that trucks take any fair way round it."""
_LONGEST_ACCESS_M = 5000  # how much farther than the nearest road a better connected one may be


def speed_km_h(road_class: str, values: Scalars) -> float:
    """Return the mean speed of a truck on a class of road."""
    name = "local" if road_class in _LOCAL_ROADS else road_class.removesuffix("_link")
    return float(values.get(f"truck_speed_{name}_km_h", values["truck_speed_km_h"]))


def gaps_m(segments: Segments, shapes: Shapes) -> Floats:
    """Return the distance from each segment to the nearest of the shapes."""
    if len(shapes) == 1 and shapely.get_dimensions(shapes[0]) == 0:
        point = shapely.get_coordinates(shapes)[0]
        return distance_m(segments.feet(point), point)
    tree = shapely.STRtree(Segments.of(shapes).shapes())
    return np.asarray(tree.query_nearest(segments.shapes(), return_distance=True, all_matches=False)[1])


class RoadNetwork:
    """The part of the roads on which a truck gets both ways, and which serves the site and the customers best."""

    def __init__(
        self, roads: GeoDataFrame, area: shapely.Geometry, demands: Sequence[Shapes], values: Scalars
    ) -> None:
        """The roads have the columns that `rules.restricted` describes."""
        lines = np.asarray(roads.geometry.values)
        level = roads["level"].to_numpy()
        links = cut_at_junctions(lines, level, roads["is_open"].to_numpy(), values["road_snap_m"])
        self.links = links
        self.values = values
        self.length_m = links.length_m
        self.nodes = int(max(links.tail.max(), links.head.max())) + 1
        self.oneway = roads["oneway"].to_numpy()[links.road]

        speeds = {name: speed_km_h(name, values) for name in set(roads["road_class"])}
        h_per_m = 1 / (1000 * roads["road_class"].map(speeds).to_numpy(float))
        gate_h_per_m = np.where(roads["has_gate"], _GATE_H / np.maximum(shapely.length(lines), 0.01), 0)
        is_avoided = roads[["avoid_forward", "avoid_backward"]].to_numpy(bool).T
        self.h_per_m = h_per_m[links.road]
        self._effort_per_m = (h_per_m * np.where(is_avoided, _NO_THROUGH_ROAD, 1) + gate_h_per_m)[
            :, links.road
        ]

        self.served = self._served_links(area, demands)
        joinable = self.served & ((level == 0) & roads["is_joinable"].to_numpy())[links.road]
        self.joinable = joinable if joinable.any() else self.served
        self.access_segment = np.flatnonzero(self.joinable[links.segments.owner])
        self.access = links.segments[self.access_segment]
        """Where an access road may join."""
        before_m = np.cumsum(links.segments.length_m) - links.segments.length_m
        self._offset_m = before_m - np.r_[0, np.cumsum(self.length_m)][links.segments.owner]

    def effort_per_m(self, link: Ints, is_forward: Mask) -> Floats:
        """Return what trucks minimise on each link: the hours, weighted against gates and roads to avoid."""
        effort: Floats = self._effort_per_m[np.where(is_forward, 0, 1), link]
        return effort

    def _served_links(self, area: shapely.Geometry, demands: Sequence[Shapes]) -> Mask:
        links = self.links
        ends = np.column_stack([links.tail, links.head])
        edges = np.r_[ends[self.oneway >= 0], ends[self.oneway <= 0, ::-1]]
        graph = coo_array((np.ones(len(edges)), edges.T), (self.nodes,) * 2)
        _, part = connected_components(graph, connection="strong")
        link_part = np.where(part[links.tail] == part[links.head], part[links.tail], -1)
        usable = link_part[links.segments.owner] >= 0
        if not usable.any():
            return np.zeros(len(link_part), bool)
        segments = links.segments[usable]
        owner = link_part[links.segments.owner][usable]

        def nearest_m(each_m: Floats) -> Floats:
            least_m = np.full(part.max() + 1, np.inf)
            np.minimum.at(least_m, owner, each_m)
            return least_m

        from_site_m = nearest_m(shapely.distance(area.convex_hull, legs(segments.start, segments.end)))
        from_demand_m = np.mean([nearest_m(gaps_m(segments, shapes)) for shapes in demands], axis=0)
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
            notice("roads_cut_off", f"{pieces} cut off from the demand, and not used.")
        served: Mask = link_part == best
        return served

    def position(self, segment: Cells, point: Floats) -> tuple[Ints, Floats]:
        """Return the link on which a point of a segment lies, and its distance from that link's tail."""
        link = self.links.segments.owner[segment]
        along_m = self._offset_m[segment] + distance_m(self.links.segments.start[segment], point)
        return link, np.clip(along_m, 0, self.length_m[link])

    def part(self, link: int, from_m: float, to_m: float) -> Floats:
        """Return the points of a link between two distances from its tail, in that order."""
        segments = self.links.segments
        pieces = segments[slice(*np.searchsorted(segments.owner, [link, link + 1]))]
        points = np.vstack([pieces.start, pieces.end[-1]])
        if {from_m, to_m} == {0, self.length_m[link]}:
            return points if to_m else points[::-1]
        return np.asarray(shapely.get_coordinates(substring(shapely.LineString(points), from_m, to_m)))
