"""Where access roads may join, and whether trucks get from there to the demand."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from siting.case.preset import Scalars
from siting.feedback import collect_notices, notice
from siting.inputs.geo.site import SiteLayers
from siting.terrain.roads.rules import open_roads
from siting.terrain.segments import Segments

if TYPE_CHECKING:
    from siting.terrain.roads.network import RoadNetwork

_CUT_OFF_M = 1000  # trucks get no nearer than this to where other vehicles do


@dataclass(frozen=True)
class Access:
    joinable: Segments | None = None
    network: "RoadNetwork | None" = None
    """None where trucks drive as the crow flies."""
    no_drive: str = ""
    """Why trucks cannot deliver, if so."""


_NO_ROADS = Access(
    no_drive="Trucks need site.roads, with a road that is no motorway, is open to them, and that they can drive both ways."
)


def road_access(layers: SiteLayers, on_network: bool, values: Scalars) -> Access:
    if layers.roads is None or (roads := open_roads(layers.roads, values)).empty:
        return _NO_ROADS
    if not on_network:
        joinable = Segments.of(np.asarray(roads.geometry[roads.is_joinable].values))
        return Access(joinable) if len(joinable) else _NO_ROADS
    from siting.terrain.roads.network import RoadNetwork  # loads networkx

    demand = np.array(layers.demand.coords[0])
    with collect_notices() as notices:
        network = RoadNetwork(roads, layers.area, demand, values)
    if not len(network.access):
        return _NO_ROADS
    if network.gap_m > _CUT_OFF_M and len(roads) < len(layers.roads):
        with collect_notices():
            any_road = RoadNetwork(
                layers.roads.assign(for_access=False, is_joinable=True), layers.area, demand, values
            )
        if network.gap_m > any_road.gap_m + _CUT_OFF_M:
            return Access(
                network.access,
                no_drive=f"The roads that are open to them stop {network.gap_m / 1000:,.1f} km short of the demand. "
                "Check the tags of site.roads on the rest of the way, and the truck_… parameters.",
            )
    for text in notices:
        notice(text)
    return Access(network.access, network)
