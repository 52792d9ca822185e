"""Which buyer to call first: what a kg would cost each possible customer, delivered from the optimum.

Each pays the plant's cost per kg at the gate, and a delivery chain of its own for its amount.
"""

from dataclasses import replace

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.analysis.named import analysis
from siting.case.sections.distribution import Distribution
from siting.costs.lcoh import Option
from siting.costs.ledger import yearly_eur
from siting.costs.modes import MODE_LABELS, ROAD_WORKS, delivery_mode
from siting.routes.kind import RouteId
from siting.routes.kinds import ACCESS_ROAD, DRIVE, route_kinds
from siting.routes.lengths import Lengths, ways_to_customer
from siting.routes.reach import Drive
from siting.search.solution import Solution
from siting.terrain.segments import distance_m, legs
from siting.terrain.survey import Survey
from siting.units import Floats, Mask

_LARGE_BARRIER_M2 = 1e6


@analysis
def ranked_prospects(solution: Solution) -> GeoDataFrame | None:
    """Return the possible customers that some mode serves, cheapest first. A case without `[prospects]` gives None."""
    buyers = solution.possible_buyers
    if buyers is None:
        return None
    survey = solution.survey
    plant = survey.centre(solution.optimum.candidate)
    points = buyers.get_coordinates().to_numpy()
    straight_m = distance_m(points, plant)
    total_kg = solution.option.production.produced_kg_per_year
    share = np.fmin(365 * buyers.demand_kg_per_day.to_numpy() / total_kg, 1.0)
    modes = solution.case.distribution.modes or tuple(MODE_LABELS)
    ways = ways_to_customer(map(RouteId, route_kinds()), straight_m, solution.values)
    lengths = solution.lengths.with_routes({**ways, RouteId(DRIVE): _drives(solution, points)})
    prices = [_delivered_eur_per_kg(solution, mode, share, lengths) for mode in modes]
    ranked = buyers.assign(
        cost_eur_per_kg=np.min(prices, 0),
        mode=np.array(modes)[np.argmin(prices, 0)],
        sent_kg_per_day=share * total_kg / 365,
        distance_km=straight_m / 1000,
        crosses_barrier=_is_barred(survey, plant, points),
    )
    return ranked[np.isfinite(ranked.cost_eur_per_kg)].sort_values(
        "cost_eur_per_kg", kind="stable", ignore_index=True
    )


@np.errstate(invalid="ignore", divide="ignore")
def _delivered_eur_per_kg(solution: Solution, mode_name: str, share: Floats, lengths: Lengths) -> Floats:
    """Return what a kg costs each buyer by one mode, given the share of the output that each takes."""
    option = solution.option
    whole = option.production
    sent = replace(
        whole,
        electrolyser_mw=share * whole.electrolyser_mw,
        produced_kg_per_year=share * whole.produced_kg_per_year,
        peak_kg_per_day=share * whole.peak_kg_per_day,
        offtake={},
        storage_kg=None,
    )
    mode = delivery_mode(
        mode_name, solution.values, Distribution(pipeline=solution.case.distribution.pipeline)
    )
    # A buyer who needs the access road shares it if the plant has one, and else pays for it alone.
    at_gate = [
        entry
        for entry in option.plant_entries(solution.lengths)
        if entry.component != ROAD_WORKS or ROAD_WORKS in mode.plant
    ]
    if ACCESS_ROAD in option.routes:
        mode = replace(mode, plant=())
    delivery_eur_per_kg, totals = Option(
        (mode,), sent, solution.values, obeyed=option.obeyed.only(["pipe_flow"])
    ).evaluate(lengths)
    gate_eur_per_kg = share * yearly_eur(at_gate, solution.values) / totals.delivered_kg_per_year
    return np.where(np.isfinite(delivery_eur_per_kg), delivery_eur_per_kg + gate_eur_per_kg, np.inf)


def _is_barred(survey: Survey, plant: Floats, points: Floats) -> Mask:
    """Return whether the straight line to each point meets water or another barrier too large to step round."""
    barriers = [feature.shapes for feature in survey.features if feature.rule.barrier and not feature.is_way]
    shapes = shapely.get_parts(np.concatenate([survey.land.water, *barriers]))
    large = shapes[shapely.area(shapes) > _LARGE_BARRIER_M2]
    _, barred = shapely.STRtree(legs(plant, points)).query(large, "intersects")
    return np.isin(np.arange(len(points)), barred)


def _drives(solution: Solution, points: Floats) -> Drive:
    """Return the drive to each point: on the roads as far as they lead towards it, and then as the crow flies."""
    survey = solution.survey
    values = solution.values
    plant = survey.centre(solution.optimum.candidate)
    network = survey.access.network
    if network is None or not len(points):
        has_road = np.isfinite(solution.lengths.metres(ACCESS_ROAD)) and survey.access.joinable is not None
        return Drive.plain(
            distance_m(points, plant) * (values["drive_detour"] if has_road else np.inf),
            values["truck_speed_km_h"],
        )
    from siting.terrain.roads.trips import Trips

    trips = Trips(network, shapely.points(plant[None]), plant)
    segment = shapely.STRtree(legs(network.access.start, network.access.end)).nearest(shapely.points(points))
    feet = network.access[segment].feet(points)
    return trips.off_road(trips.drive(segment, feet), distance_m(feet, points) * values["drive_detour"], "")
