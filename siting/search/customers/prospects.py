"""Which buyer to call first: what a kg would cost each possible customer, delivered from the optimum.

Each pays the plant's cost per kg at the gate, and a delivery chain of its own for its amount.
"""

from dataclasses import replace

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.case.preset import Scalars
from siting.case.sections.distribution import Distribution
from siting.costs.lcoh import Option, yearly_eur
from siting.costs.modes import MODE_LABELS, mode_of
from siting.lengths import Drive, Reach
from siting.search.options import OptionFactory
from siting.terrain.segments import distance_m, legs
from siting.terrain.survey import Survey
from siting.units import Floats, Mask

_LARGE_BARRIER_M2 = 1e6


def rank_prospects(
    buyers: GeoDataFrame, factory: OptionFactory, option: Option, survey: Survey, candidate: int
) -> GeoDataFrame:
    """Cheapest first, without those whom no mode serves."""
    case, values, own = factory.supply.case, factory.values, survey.lengths.take(candidate)
    plant, points = survey.land.grid.centres(survey.cells[candidate]), buyers.get_coordinates().to_numpy()
    straight_m, total_kg = distance_m(points, plant), option.production.produced_kg_per_year
    pipes = Reach.plain(straight_m * values["pipeline_detour"])
    lengths = replace(own, pipeline=pipes, drive=_drives(survey, candidate, points, values))
    share = np.fmin(365 * buyers.demand_kg_per_day.to_numpy() / total_kg, 1.0)
    production = replace(option.production, offtake={}, storage_kg=None)
    sent = replace(
        production,
        electrolyser_mw=share * production.electrolyser_mw,
        produced_kg_per_year=share * total_kg,
        peak_kg_per_day=share * production.peak_kg_per_day,
    )
    plain = case.model_copy(
        update={"customers": (), "distribution": Distribution(pipeline=case.distribution.pipeline)}
    )
    modes, prices = case.distribution.modes or tuple(MODE_LABELS), []
    for mode in (mode_of(name, values, plain) for name in modes):
        # The access road is shared if the plant has one, and else falls to a buyer who needs it.
        has_road = "road" in option.routes
        road = tuple(part for part in mode.plant if part.name == "road" and not has_road)
        lcoh, totals = Option((replace(mode, plant=road),), sent, values).evaluate(lengths)
        with np.errstate(invalid="ignore", divide="ignore"):
            gate = [
                (name, cost)
                for name, cost in option.plant_costs(own)
                if name != "road" or name in mode.routes
            ]
            gate_eur = share * yearly_eur(gate, values)
            prices.append(
                np.where(np.isfinite(lcoh), lcoh + gate_eur / totals.delivered_kg_per_year, np.inf)
                + np.zeros(len(share))
            )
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


def _is_barred(survey: Survey, plant: Floats, points: Floats) -> Mask:
    """Whether the straight line meets water or another barrier that is too large to step round."""
    barriers = [feature.shapes for feature in survey.features if feature.rule.barrier and not feature.is_way]
    shapes = shapely.get_parts(np.concatenate([survey.land.water, *barriers]))
    met = shapely.STRtree(legs(plant, points)).query(
        shapes[shapely.area(shapes) > _LARGE_BARRIER_M2], "intersects"
    )[1]
    return np.isin(np.arange(len(points)), met)


def _drives(survey: Survey, candidate: int, points: Floats, values: Scalars) -> Drive:
    """On the roads as far as they lead towards each buyer, and from there as the crow flies."""
    plant, network, own = (
        survey.land.grid.centres(survey.cells[candidate]),
        survey.access.network,
        survey.lengths.take(candidate),
    )
    if network is None or not len(points):
        has_road = np.isfinite(own.road.length_m) and survey.access.joinable is not None
        return Drive.plain(
            distance_m(points, plant) * (values["drive_detour"] if has_road else np.inf),
            values["truck_speed_km_h"],
        )
    from siting.terrain.roads.trips import Trips

    trips = Trips(network, shapely.points(plant[None]), plant)
    segment = shapely.STRtree(legs(network.access.start, network.access.end)).nearest(shapely.points(points))
    feet = network.access[segment].feet(points)
    return trips.off_road(trips.drive(segment, feet), distance_m(feet, points) * values["drive_detour"], "")
