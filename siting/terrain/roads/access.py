"""Where access roads may join, and whether trucks get from there to each customer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from geopandas import GeoDataFrame

from siting.case.preset import Scalars
from siting.feedback import collect_notices, notice, report
from siting.inputs.geo.site import SiteLayers
from siting.terrain.roads.rules import open_roads
from siting.terrain.segments import Segments

if TYPE_CHECKING:
    from siting.terrain.roads.network import RoadNetwork
    from siting.terrain.roads.trips import Trips

_CUT_OFF_M = 1000  # trucks get no nearer than this to where other vehicles do
_SHORT_OF_DEMAND_M = 100
_NO_ROADS = "Trucks need site.roads, with a road that is no motorway, is open to them, and that they can drive both ways."


@dataclass(frozen=True)
class Access:
    joinable: Segments | None = None
    network: "RoadNetwork | None" = None
    """None where trucks drive as the crow flies."""
    trips: Mapping[int, "Trips"] = field(default_factory=dict)
    no_drive: Mapping[int, str] = field(default_factory=dict)
    """Why trucks cannot deliver to a customer, if so."""


def road_access(layers: SiteLayers, customers: Sequence[int], on_network: bool, values: Scalars) -> Access:
    no_roads = Access(no_drive=dict.fromkeys(customers, _NO_ROADS))
    if layers.roads is None or (roads := open_roads(layers.roads, values)).empty:
        return no_roads
    if not on_network:
        joinable = Segments.of(np.asarray(roads.geometry[roads.is_joinable].values))
        return Access(joinable) if len(joinable) else no_roads
    with collect_notices() as notices:
        network, trips = _trips(roads, layers, customers, values)
    if not trips:
        return no_roads
    no_drive = {}
    if (short := [i for i in customers if trips[i].gap_m > _CUT_OFF_M]) and len(roads) < len(layers.roads):
        all_roads = layers.roads.assign(for_access=False, is_joinable=True)
        with collect_notices():
            _, any_road = _trips(all_roads, layers, short, values)
        no_drive = {
            i: f"The roads that are open to them stop {trips[i].gap_m / 1000:,.1f} km short of {layers.customers[i].called}. "
            "Check the tags of site.roads on the rest of the way, and the truck_… parameters."
            for i in short
            if trips[i].gap_m > any_road[i].gap_m + _CUT_OFF_M
        }
    trips = {i: one for i, one in trips.items() if i not in no_drive}
    if trips:
        report(notices)
    for i in (i for i in trips if trips[i].gap_m > _SHORT_OF_DEMAND_M):
        notice(
            "access",
            f"The roads stop {trips[i].gap_m:,.0f} m short of {layers.customers[i].called}. Trucks drive the rest as the crow "
            f"flies × {values['drive_detour']:g}.",
        )
    return Access(network.access, network, trips, no_drive)


def _trips(
    roads: GeoDataFrame, layers: SiteLayers, customers: Sequence[int], values: Scalars
) -> tuple["RoadNetwork", dict[int, "Trips"]]:
    from siting.terrain.roads.network import RoadNetwork  # loads scipy
    from siting.terrain.roads.trips import Trips

    network = RoadNetwork(roads, layers.area, [layers.customers[i].shapes for i in customers], values)
    middle = np.array(layers.area.centroid.coords[0])
    served = customers if len(network.access) else ()
    return network, {i: Trips(network, layers.customers[i].shapes, middle) for i in served}
