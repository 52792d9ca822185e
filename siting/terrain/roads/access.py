"""Where access roads may join, and whether trucks get from there to each customer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from geopandas import GeoDataFrame

from siting.case.preset import Scalars
from siting.feedback import collect_notices, notice, report
from siting.inputs.geo.site import SiteLayers
from siting.terrain.roads.rules import roads_for_trucks, unrestricted
from siting.terrain.segments import Segments

if TYPE_CHECKING:
    from siting.terrain.roads.network import RoadNetwork
    from siting.terrain.roads.trips import Trips

_CUT_OFF_M = 1000  # trucks get no nearer than this to where other vehicles do
_SHORT_OF_DEMAND_M = 100
_NO_ROADS = "Trucks need site.roads, with a road that is no motorway, is open to them, and that they can drive both ways."


@dataclass(frozen=True)
class Access:
    """How a site is tied to the roads."""

    joinable: Segments | None = None
    """Where an access road may join."""
    network: "RoadNetwork | None" = None
    """None where trucks drive as the crow flies."""
    trips: Mapping[int, "Trips"] = field(default_factory=dict)
    no_drive: Mapping[int, str] = field(default_factory=dict)
    """Why trucks cannot deliver to a customer, if so."""


def road_access(layers: SiteLayers, customers: Sequence[int], on_network: bool, values: Scalars) -> Access:
    """Return where access roads may join, and the trips to those customers whom trucks can reach."""
    no_roads = Access(no_drive=dict.fromkeys(customers, _NO_ROADS))
    if layers.roads is None:
        return no_roads
    roads = roads_for_trucks(layers.roads, values)
    if not roads.is_open.any():
        return no_roads
    if not on_network:
        joinable = Segments.of(np.asarray(roads.geometry[roads.is_joinable].values))
        return Access(joinable) if len(joinable) else no_roads
    with collect_notices() as notices:
        network, trips = _trips(roads, layers, customers, values)
    if not trips:
        return no_roads
    is_restricted = not (roads.is_open & (roads.oneway == layers.roads.oneway)).all()
    no_drive = _shut_out(trips, layers, values) if is_restricted else {}
    trips = {number: one for number, one in trips.items() if number not in no_drive}
    if trips:
        report(notices)
    for number, one in trips.items():
        if one.gap_m > _SHORT_OF_DEMAND_M:
            notice(
                "roads_stop_short",
                f"The roads stop {one.gap_m:,.0f} m short of {layers.customers[number].called}. Trucks drive the "
                f"rest as the crow flies × {values['drive_detour']:g}.",
            )
    return Access(network.access, network, trips, no_drive)


def _shut_out(trips: Mapping[int, "Trips"], layers: SiteLayers, values: Scalars) -> dict[int, str]:
    """Return an explanation for each customer whom the restrictions keep trucks far away from."""
    short = [number for number, one in trips.items() if one.gap_m > _CUT_OFF_M]
    if not short or layers.roads is None:
        return {}
    with collect_notices():
        _, on_any_road = _trips(unrestricted(layers.roads), layers, short, values)
    return {
        number: f"The roads that are open to them stop {trips[number].gap_m / 1000:,.1f} km short of "
        f"{layers.customers[number].called}. Check the tags of site.roads on the rest of the way, and the "
        "truck_… parameters."
        for number, freely in on_any_road.items()
        if trips[number].gap_m > freely.gap_m + _CUT_OFF_M
    }


def _trips(
    roads: GeoDataFrame, layers: SiteLayers, customers: Sequence[int], values: Scalars
) -> tuple["RoadNetwork", dict[int, "Trips"]]:
    from siting.terrain.roads.network import RoadNetwork  # loads scipy
    from siting.terrain.roads.trips import Trips

    network = RoadNetwork(roads, layers.area, [layers.customers[i].shapes for i in customers], values)
    middle = np.array(layers.area.centroid.coords[0])
    served = customers if len(network.access) else ()
    return network, {i: Trips(network, layers.customers[i].shapes, middle) for i in served}
