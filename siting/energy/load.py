"""The year of a plant that follows a farm's duration curve, for many sizes at once."""

from dataclasses import replace

import numpy as np

from siting.case.preset import Scalars
from siting.energy.electrolyser import prefix_of
from siting.energy.production import Production, constant_efficiency
from siting.energy.wear import expected_stops_per_year, levelised, yearly_health
from siting.energy.wind.curves import DurationCurve
from siting.units import HOURS_PER_YEAR, Quantity

_TRICKLE_MW = 1e-9


def follow_curve(curve: DurationCurve, is_series: bool, rated_mw: Quantity, values: Scalars) -> Production:
    """Return the year of the paper's electrolyser, less what its lowest load, outages and ageing take.

    If `is_series`, the curve's hours are in the order of time and the stops are counted. Otherwise they are
    estimated.
    """
    lowest_mw = np.maximum(values["electrolyser_min_load"] * rated_mw, _TRICKLE_MW)
    idle_share, unused_mw, unused_mw2 = curve.below(lowest_mw)
    part_share, _, part_mw2 = curve.below(rated_mw)
    up_share = 1 - values["outage_share"]
    production = constant_efficiency(
        rated_mw, (curve.capacity_factor(rated_mw) - unused_mw / rated_mw) * up_share, values
    )
    correlation = values["wind_hourly_correlation"]
    stops = curve.falls_per_year(lowest_mw) if is_series else expected_stops_per_year(idle_share, correlation)
    production = replace(
        production,
        operating_h_per_year=(1 - idle_share) * up_share * HOURS_PER_YEAR,
        stops_per_year=stops * up_share,
        mean_square_load=((part_mw2 - unused_mw2) / rated_mw**2 + 1 - part_share) * up_share,
    )
    return replace(
        production, produced_kg_per_year=production.produced_kg_per_year * mean_health(production, values)
    )


def mean_health(production: Production, values: Scalars) -> Quantity:
    """Return the levelised efficiency of the ageing stacks, as a share of a new stack's."""
    name = prefix_of(production.technology)
    loss_per_h = values[f"{name}_degradation_per_1000h"] / 1000
    if not loss_per_h:
        return 1.0
    health = yearly_health(
        loss_per_h,
        values[f"{name}_stack_hours"],
        production.wear_h_per_year(values),
        values[f"{name}_lifetime_years"],
    )
    return levelised(health, values["wacc"])
