"""Emissions per MJ, and the share of the hydrogen that qualifies (annex to Regulation 2023/1185)."""

from dataclasses import dataclass

import numpy as np

from siting.case.preset import Scalars
from siting.energy.qualifying import period_sum, periods, ratio
from siting.review.rfnbo.inputs import DeliveryInputs, PowerFlows, SupplyChain
from siting.review.rfnbo.power import Power
from siting.units import Floats

MJ_PER_KG = 120.0
_MJ_PER_MWH = 3600.0
_FREEZING_K = 273.15


@dataclass(frozen=True)
class Batches:
    """For each hour, the figures of the period to which its hydrogen belongs. All are per MJ or kg delivered."""

    power_g_per_mj: Floats
    passed_share: Floats
    """The share of the hydrogen that keeps the limit on emissions. It is 0 or 1, unless customers differ."""
    share: Floats
    """The share of the hydrogen that qualifies."""
    qualifying_g_per_mj: Floats
    """The emissions of the hydrogen that qualifies, times its share."""
    share_by_customer: dict[str, Floats]


def deliveries_of(flows: PowerFlows, chain: SupplyChain) -> list[DeliveryInputs]:
    """Return the deliveries that get any hydrogen. If there is none, all of it is taken at the plant."""
    served = [delivery for delivery in chain.deliveries if delivery.kg_per_year > 0]
    return served or [DeliveryInputs(flows.produced_kg_per_year)]


def delivery_g_per_mj(delivery: DeliveryInputs, grid_g_per_mj: float, values: Scalars) -> dict[str, float]:
    """Return the emissions of one delivery, split into `transport` and `at_customer`."""
    diesel_g = delivery.diesel_l_per_year * values["rfnbo_diesel_mj_per_l"] * values["rfnbo_diesel_g_per_mj"]
    hydrogen_g = delivery.hydrogen_kg_per_year * MJ_PER_KG * values["rfnbo_truck_hydrogen_g_per_mj"]
    power_g = delivery.power_mwh_per_year * _MJ_PER_MWH * grid_g_per_mj
    heat_g = delivery.heat_mwh_per_year * _MJ_PER_MWH * values["rfnbo_customer_heat_g_per_mj"]
    mj = max(delivery.kg_per_year, 1e-12) * MJ_PER_KG
    return {"transport": (diesel_g + hydrogen_g) / mj, "at_customer": (power_g + heat_g) / mj}


def hydrogen_allocation(flows: PowerFlows, chain: SupplyChain) -> float:
    """Return the share of the emissions of electrolysis that the hydrogen bears.

    Sold oxygen takes its part by value (point 15(f)). Sold heat then takes its part of the rest by its Carnot share
    (point 15(e); for the order, Q&A 47).
    """
    part = 1.0
    if (oxygen := chain.oxygen) and min(oxygen.eur_per_year, oxygen.hydrogen_eur_per_year) > 0:
        part *= oxygen.hydrogen_eur_per_year / (oxygen.hydrogen_eur_per_year + oxygen.eur_per_year)
    if (heat := chain.heat) and heat.mwh_per_year > 0 and heat.temperature_c > 0:
        useful_mj = heat.mwh_per_year * _MJ_PER_MWH * heat.temperature_c / (heat.temperature_c + _FREEZING_K)
        part *= 1 - useful_mj / (useful_mj + flows.produced_kg_per_year * MJ_PER_KG)
    return part


def batches(
    flows: PowerFlows, chain: SupplyChain, power: Power, hourly: bool, grid_g_per_mj: float, values: Scalars
) -> Batches:
    """Return the emissions and the qualifying share of each hour's period.

    A period is an hour if `hourly`, or else a month.
    """
    by_hour = flows.by_hour
    other_mw = power.other_mw
    period = periods(flows.times, flows.hours, hourly)
    deliveries = deliveries_of(flows, chain)
    delivered_kg = max(sum(one.kg_per_year for one in deliveries), 1e-12)

    # Fully renewable power goes to the stack first: auxiliaries add emissions, but leave the share alone.
    to_stack_mw = np.maximum(other_mw - by_hour.conditioning_mw - by_hour.standby_mw, 0)
    lost_mw = period_sum(to_stack_mw * (1 - power.other_renewable_share), period)
    renewable = np.clip(1 - ratio(lost_mw, period_sum(by_hour.electrolyser_mw, period)), 0, 1)

    after_stack_mw = np.minimum(other_mw, by_hour.conditioning_mw)  # Heat and oxygen bear none of this.
    unmetered = max(chain.site_mwh_per_year / max(flows.per_year(flows.used_mw), 1e-12) - 1, 0)
    emitting_mw = (other_mw - after_stack_mw) * hydrogen_allocation(flows, chain) + after_stack_mw
    emitting_mw = _borne_by_hydrogen(emitting_mw + other_mw * unmetered, flows)
    arriving_kg = by_hour.hydrogen_kg * delivered_kg / max(flows.per_year(by_hour.hydrogen_kg), 1e-12)
    power_g = grid_g_per_mj * ratio(
        period_sum(emitting_mw, period) * _MJ_PER_MWH, period_sum(arriving_kg, period) * MJ_PER_KG
    )

    passed, passed_g = np.zeros((2, flows.hours))
    by_customer = {}
    for delivery in deliveries:
        total_g = power_g + sum(delivery_g_per_mj(delivery, grid_g_per_mj, values).values())
        passes = total_g <= values["rfnbo_limit_g_per_mj"] + 1e-9
        by_customer[delivery.customer] = passes * renewable
        part = passes * delivery.kg_per_year / delivered_kg
        passed = passed + part
        passed_g = passed_g + part * total_g
    return Batches(power_g, passed, passed * renewable, passed_g * renewable, by_customer)


def _borne_by_hydrogen(mw: Floats, flows: PowerFlows) -> Floats:
    """Return the power with that of idle hours moved to the hours that make hydrogen.

    It is spread over the hydrogen of the same month, or over all hydrogen if that month makes none.
    """
    kg = flows.by_hour.hydrogen_kg
    for period in (periods(flows.times, flows.hours, hourly=False), np.zeros(flows.hours, int)):
        period_kg = period_sum(kg, period)
        idle_mw = mw * (kg <= 0) * (period_kg > 0)
        mw = mw - idle_mw + period_sum(idle_mw, period) * ratio(kg, period_kg)
    return mw
