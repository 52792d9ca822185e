"""Which power makes hydrogen in each hour. The loop is plain Python, which numba compiles."""

import math
from typing import NamedTuple

import numpy as np

from siting.compiled import compiled
from siting.energy.electrolyser import Machine
from siting.units import Floats


class Offer(NamedTuple):
    """The power on offer in each hour, in MW."""

    pv_mw: Floats
    """The PV's power is used first, because the PV was built for the plant."""
    wind_mw: Floats
    """The wind power that the strategy lets the electrolyser take."""
    storable_mw: Floats
    """The part of `wind_mw` that the battery may take whatever the price."""
    withheld_mw: Floats
    """The rest of the farm's power. It serves standby only."""
    import_mw: Floats
    """The most that may be bought from the grid to make hydrogen."""


class BatteryBank(NamedTuple):
    """A battery. It starts empty."""

    capacity_mwh: float = 0.0
    power_mw: float = 0.0
    one_way_efficiency: float = 1.0


class Plan(NamedTuple):
    """The battery's targets for the end of each hour, where wind power has a price."""

    fill_mwh: Floats
    """Up to this level the battery also charges from wind power that has a price."""
    keep_mwh: Floats
    """Down to this level the battery discharges to replace wind power that has a price."""


class HourlyFlows(NamedTuple):
    """The flows of power and hydrogen in each hour.

    PV, wind, discharge and import add up to electrolyser, conditioning, standby and charge.
    """

    pv_mw: Floats
    wind_mw: Floats
    discharge_mw: Floats
    import_mw: Floats
    electrolyser_mw: Floats
    """The power for electrolysis, with the converter's loss."""
    conditioning_mw: Floats
    standby_mw: Floats
    charge_mw: Floats
    battery_mwh: Floats
    """The battery's level at the end of the hour."""
    hydrogen_kg: Floats
    health: Floats
    """The stack's efficiency, as a share of a new stack's."""
    same_hour_kg: Floats
    """The hydrogen that is made from wind and PV power of the same hour."""


def dispatch(
    offer: Offer,
    machine: Machine,
    battery: BatteryBank,
    plan: Plan | None = None,
    most_kg: Floats | None = None,
) -> HourlyFlows:
    """Return the flows of a plant that runs on the offered power. `most_kg` limits each hour's output."""
    hours = len(offer.wind_mw)
    if plan is None:
        plan = Plan(fill_mwh=np.zeros(hours), keep_mwh=np.full(hours, np.inf))
    if most_kg is None:
        most_kg = np.full(hours, np.inf)
    flows = HourlyFlows(*np.empty((len(HourlyFlows._fields), hours)))
    run_hours(offer, machine, battery, plan, most_kg, flows)
    return flows


@compiled
def run_hours(
    offer: Offer, machine: Machine, battery: BatteryBank, plan: Plan, most_kg: Floats, flows: HourlyFlows
) -> None:
    """Run the plant hour by hour, and write the result into `flows`.

    The electrolyser takes all the power that it can: first PV, then wind, then the battery, then the grid. The
    battery charges from what is left.
    """
    pv_in, wind_in, storable_in, withheld_in, import_in = offer
    fill_mwh, keep_mwh = plan
    pv_out, wind_out, discharge_out, import_out, electrolyser_out, conditioning_out = flows[:6]
    standby_out, charge_out, battery_out, hydrogen_out, health_out, same_hour_out = flows[6:]
    full_mw = machine.rated_mw / machine.converter_efficiency
    lowest, highest = max(machine.min_load, machine.parasitic_share), machine.max_load
    # Multiplied out, `output_share` is h0 + h1 × load − h2 × load².
    h2 = machine.part_load_gain / (1 - machine.parasitic_share)
    h1 = 1 / (1 - machine.parasitic_share) + h2 * (1 + machine.parasitic_share)
    h0 = 1 + h2 - h1
    low_output = h0 + (h1 - h2 * lowest) * lowest
    high_output = h0 + (h1 - h2 * highest) * highest
    one_way = battery.one_way_efficiency
    per_one_way = 1 / battery.one_way_efficiency
    stored_mwh = 0.0
    health = 1.0
    age_h = 0.0
    idle_h = 0.0

    for hour in range(len(wind_in)):
        pv, wind = pv_in[hour], wind_in[hour]
        from_battery = min(battery.power_mw, stored_mwh * one_way)
        available = pv + wind + from_battery + import_in[hour]
        is_cold = idle_h >= machine.cold_after_h
        kg_at_rating = machine.kg_per_h * health * (1 - machine.cold_start_share * is_cold)
        extra_mw = kg_at_rating * machine.conditioning_mwh_per_kg
        health_out[hour] = health

        # Find the load that the available power allows, and turn it down to what is bought.
        load = kg = standby = 0.0
        if available >= highest * full_mw + high_output * extra_mw:
            load = highest
            kg = high_output * kg_at_rating
        elif available > 1e-9 and available >= lowest * full_mw + low_output * extra_mw:
            # Electrolysis and conditioning together take what is available: a quadratic in the load.
            b, c = full_mw + h1 * extra_mw, available - h0 * extra_mw
            load = 2 * c / (b + math.sqrt(b * b - 4 * h2 * extra_mw * c))
            kg = max(h0 + (h1 - h2 * load) * load, 0.0) * kg_at_rating
        if kg > most_kg[hour]:
            kg = most_kg[hour]
            share = most_kg[hour] / kg_at_rating
            if share >= low_output and share > 0:
                load = 2 * (share - h0) / (h1 + math.sqrt(max(h1 * h1 - 4 * h2 * (share - h0), 0.0)))
            else:  # It runs at its lowest load for a part of the hour.
                load = lowest * share / max(low_output, 1e-12)
        elif kg <= 0 and most_kg[hour] <= 0 and most_kg[min(hour + 1, len(wind_in) - 1)] <= 0:
            load = 0.0  # It does not warm up if nobody buys in this hour or the next.

        # Age the stack by the hour of running, or by the stop.
        if load > 0:
            idle_h = 0.0
            age_h = age_h + 1
            health = health * (1 - machine.degradation_per_h)
            if age_h >= machine.stack_hours:
                age_h = 0.0
                health = 1.0
        else:
            if hour and not idle_h:  # It ran in the hour before, so this is a stop.
                age_h += machine.stop_wear_h
                health *= (1 - machine.degradation_per_h) ** machine.stop_wear_h
            idle_h += 1
            standby = 0.0 if is_cold else machine.standby_share * machine.rated_mw

        # Meet the need from the farm and the PV, then from the battery. Charge the battery with what is left.
        conditioning = kg * machine.conditioning_mwh_per_kg
        need = load * full_mw + conditioning + standby
        direct = min(need, pv + wind + (withheld_in[hour] if load == 0 else 0.0))
        discharge = min(need - direct, from_battery)
        free = pv + storable_in[hour]
        if stored_mwh > keep_mwh[hour] and direct > free:
            spare = min(from_battery, (stored_mwh - keep_mwh[hour]) * one_way) - discharge
            instead = max(min(direct - free, spare), 0.0)  # The battery replaces wind power that has a price.
            direct = direct - instead
            discharge = discharge + instead
        planned = min(pv + wind - direct, (fill_mwh[hour] - stored_mwh) * per_one_way)
        room = min(battery.power_mw, (battery.capacity_mwh - stored_mwh) * per_one_way)
        charge = max(min(max(free - direct, planned), room), 0.0)
        stored_mwh = max(stored_mwh + charge * one_way - discharge * per_one_way, 0.0)

        pv_out[hour] = min(pv, direct + charge)
        wind_out[hour] = direct + charge - min(pv, direct + charge)
        discharge_out[hour] = discharge
        import_out[hour] = need - direct - discharge
        electrolyser_out[hour] = load * full_mw
        conditioning_out[hour] = conditioning
        standby_out[hour] = standby
        charge_out[hour] = charge
        battery_out[hour] = stored_mwh
        hydrogen_out[hour] = kg
        same_hour_out[hour] = kg if direct >= need else kg * direct / need
