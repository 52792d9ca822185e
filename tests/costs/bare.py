"""Modes and lengths without a case or a site."""

from dataclasses import replace

from siting.case.sections.distribution import Distribution
from siting.costs.modes import delivery_mode
from siting.costs.plant import plant_chain
from siting.routes.kind import RouteId
from siting.routes.kinds import CABLE, DRIVE, PIPELINE, ROAD, WATER
from siting.routes.lengths import Lengths, even_route


def mode_of(name, values):
    mode = delivery_mode(name, values, Distribution())
    return replace(mode, plant=(*plant_chain(values, is_hourly=False), *mode.plant))


def even_lengths(cable_m, water_m, road_m, pipeline_m, drive_m, speed_km_h=50):
    metres = {CABLE: cable_m, WATER: water_m, ROAD: road_m, PIPELINE: pipeline_m, DRIVE: drive_m}
    return Lengths({RouteId(kind): even_route(RouteId(kind), m, speed_km_h) for kind, m in metres.items()})
