"""Runs a plant on a supply, by the paper's duration curve or hour by hour."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.energy.by_products import heat_sold, oxygen_sold
from siting.energy.electrolyser import Machine, full_draw_mw, machine_of, peak_kg_per_h, prefix_of
from siting.energy.load import follow_curve
from siting.energy.market import forgone_eur, import_price, offer_of, price_limit
from siting.energy.offtake import (
    Allotment,
    Conditioning,
    allot,
    mean_conditioning_kwh_per_kg,
    offtakes,
    wanted_kg,
)
from siting.energy.operating_model import OperatingModel, is_allotted, operating_model
from siting.energy.production import Plant, Production
from siting.energy.qualifying import qualifying_offer
from siting.energy.supply import Supply
from siting.energy.wear import expected_stops_per_year, levelised, yearly_health
from siting.units import HOURS_PER_YEAR, Floats

if TYPE_CHECKING:
    from siting.energy.dispatch import BatteryBank, HourlyFlows, Offer, Plan


@dataclass(frozen=True)
class Year:
    """A plant's first period of operation, hour by hour, and the levelised year that follows from it."""

    wind_mw: Floats
    pv_mw: Floats
    flows: "HourlyFlows"
    production: Production
    store_in_kg: Floats
    """The levelised production in each hour."""
    store_out_kg: Floats | None
    """The demand on the store in each hour, before the losses of delivery. It is None without hourly storage."""
    sent_kg: Mapping[int, Floats] = field(default_factory=dict)
    """The levelised amount that is sent to each customer in each hour. It is empty if one customer takes all."""

    def store_level_kg(self) -> Floats | None:
        """Return the store's level at the end of each hour, or None without hourly storage."""
        from siting.energy.store import run_store

        if self.store_out_kg is None or self.production.storage_kg is None:
            return None
        level_kg = np.empty(len(self.store_in_kg))
        run_store(self.store_in_kg - self.store_out_kg, float(self.production.storage_kg), level_kg)
        return level_kg


def produce(supply: Supply, plant: Plant, needs: Sequence[Conditioning], values: Scalars) -> Production:
    """Return the plant's levelised year, by the operating model that the case calls for."""
    if operating_model(supply.case).is_hourly:
        return operate(supply, plant, needs, values).production
    curve = supply.curve(values)
    production = follow_curve(curve, supply.times is not None, plant.electrolyser_mw, values)
    return replace(production, conditioning_kwh_per_kg=needs[0].kwh_per_kg)


def operate(supply: Supply, plant: Plant, needs: Sequence[Conditioning], values: Scalars) -> Year:
    """Run the plant hour by hour, and return its year.

    `needs` lists the customers in the order in which they are served.
    """
    from siting.energy.dispatch import dispatch  # This loads numba, which the paper's model does not need.

    case = supply.case
    wind_mw = supply.wind_mw(values)
    up_share = 1 - values["outage_share"]
    balances_power = operating_model(case) == OperatingModel.HOURLY_POWER_BALANCE
    machine = _machine(supply, plant, values)
    kwh_per_kg = mean_conditioning_kwh_per_kg(supply, needs, peak_kg_per_h(machine))
    metered_ratio = 1.0
    if balances_power:
        machine = machine._replace(conditioning_mwh_per_kg=kwh_per_kg / 1000)
    else:
        metered_ratio = 1 / machine.converter_efficiency
        machine = machine._replace(converter_efficiency=1.0)
    offer = offer_of(supply, plant, wind_mw, values)
    if balances_power:
        offer = qualifying_offer(offer, supply, machine, _battery_mw(case, plant, values), values)
    battery, plan = _battery(supply, plant, machine, offer, values)

    def run(most_kg: Floats | None = None) -> "HourlyFlows":
        return dispatch(offer, machine, battery, plan, most_kg)

    def ageing(flows: "HourlyFlows") -> Floats:
        """Return the factors that turn each hour's output into the levelised output over the plant's life."""
        operating_h, stops = _hours_and_stops(supply, flows, values)
        wear_h_per_year = operating_h + stops * machine.stop_wear_h
        years = values[f"{prefix_of(plant.technology)}_lifetime_years"]
        health = yearly_health(machine.degradation_per_h, machine.stack_hours, wear_h_per_year, years)
        return levelised(health, values["wacc"]) / flows.health

    if is_allotted(case):
        flows, allotted = _throttled(run, ageing, lambda kg: allot(supply, kg, up_share, needs), up_share)
        produced_kg = allotted.made_kg
    else:  # Outages take the same share of every hour.
        flows = run()
        allotted = None
        produced_kg = up_share * (flows.hydrogen_kg * ageing(flows))
    if allotted and any(customer.is_limited for customer in case.buyers):
        # The store serves the contracts. If none of them is served, nothing is drawn from it.
        storage_kg = allotted.storage_kg
        has_store = allotted.storage_kg is not None and allotted.wanted_kg
        demand_kg = np.asarray(sum(allotted.wanted_kg.values())) if has_store else None
    else:
        demand_kg = _demand_kg(supply, produced_kg, needs[0])
        storage_kg = _storage_kg(produced_kg, demand_kg, case.distribution.reliability)
    production = replace(
        _totals(supply, plant, machine, flows, produced_kg, metered_ratio, values),
        battery_mw=battery.power_mw,
        conditioning_kwh_per_kg=kwh_per_kg,
        storage_kg=storage_kg,
        stored_share=0.0 if demand_kg is None else _stored_share(produced_kg, demand_kg),
    )
    if allotted is None:
        return Year(wind_mw, offer.pv_mw, flows, production, produced_kg, demand_kg)
    stored_kg = float(production.stored_share * production.produced_kg_per_year)
    offtake = offtakes(
        replace(allotted, storage_kg=storage_kg), needs, float(production.peak_kg_per_day), stored_kg
    )
    return Year(
        wind_mw,
        offer.pv_mw,
        flows,
        replace(production, offtake=offtake),
        produced_kg,
        demand_kg,
        allotted.sent_kg,
    )


def _totals(
    supply: Supply,
    plant: Plant,
    machine: Machine,
    flows: "HourlyFlows",
    produced_kg: Floats,
    metered_ratio: float,
    values: Scalars,
) -> Production:
    """Return the yearly figures of the hourly flows.

    `metered_ratio` is the power for electrolysis that is paid for, divided by that in the flows.
    """
    wind_mw = supply.wind_mw(values)
    up_share = 1 - values["outage_share"]
    is_price_led = supply.case.operation.strategy == "price_led"
    per_year = up_share * HOURS_PER_YEAR / len(wind_mw)
    operating_h, stops = _hours_and_stops(supply, flows, values)
    cells_mw = flows.electrolyser_mw * machine.converter_efficiency
    electrolysis_mwh = flows.electrolyser_mw.sum() + flows.standby_mw.sum()
    used_mwh = max(electrolysis_mwh + flows.conditioning_mw.sum(), 1e-12)
    market_eur = forgone_eur(supply, wind_mw, flows.wind_mw, values) if is_price_led else 0.0
    by_products: dict[str, Any] = heat_sold(supply, cells_mw, produced_kg / up_share, up_share, values)
    by_products |= oxygen_sold(supply, produced_kg / up_share, up_share)
    mean_square_mw = up_share * float(cells_mw @ cells_mw) / len(cells_mw)
    return Production(
        **vars(plant),
        **by_products,
        capacity_factor=up_share * cells_mw.mean() / machine.rated_mw,
        produced_kg_per_year=produced_kg.mean() * HOURS_PER_YEAR,
        peak_kg_per_day=24 * peak_kg_per_h(machine),
        outlet_bar=values[f"{prefix_of(plant.technology)}_outlet_bar"],
        electrolysis_mwh_per_year=electrolysis_mwh * metered_ratio * per_year,
        operating_h_per_year=operating_h,
        stops_per_year=stops,
        import_limit_mw=supply.case.operation.import_limit_mw,
        farm_share=0.0 if is_price_led else flows.wind_mw.sum() / used_mwh,
        market_eur_per_mwh=market_eur / used_mwh,
        import_eur_per_year=np.sum(flows.import_mw * import_price(supply, values)) * per_year,
        same_hour_share=flows.same_hour_kg.sum() / max(flows.hydrogen_kg.sum(), 1e-12),
        mean_square_load=mean_square_mw / (machine.rated_mw * machine.max_load) ** 2,
    )


def _throttled(
    run: Callable[[Floats | None], "HourlyFlows"],
    ageing: Callable[["HourlyFlows"], Floats],
    share_out: Callable[[Floats], Allotment],
    up_share: float,
) -> tuple["HourlyFlows", Allotment]:
    """Turn the plant down to what is bought, and return its flows and who gets the hydrogen.

    A plant that is turned down keeps more in its battery, ages less and starts cold more often. That changes what
    it can make, so the hydrogen is shared out a second time.
    """
    unthrottled = run(None)
    factor = ageing(unthrottled)
    possible_kg = unthrottled.hydrogen_kg * factor
    allotted = share_out(possible_kg)
    made_kg = allotted.made_kg / up_share
    is_turned_down = made_kg < possible_kg * (1 - 1e-9)
    if not is_turned_down.any():
        return unthrottled, allotted
    firm_kg = np.asarray(sum(allotted.wanted_kg.values()))
    most_kg = firm_kg if allotted.storage_kg is None else np.where(is_turned_down, made_kg, np.inf)
    flows = run(most_kg / factor)
    if np.allclose(flows.hydrogen_kg * factor, made_kg) and np.array_equal(flows.health, unthrottled.health):
        return flows, allotted
    has_spare = flows.hydrogen_kg * factor >= most_kg * (1 - 1e-9)
    factor = ageing(flows)
    allotted = share_out(np.where(has_spare, np.maximum(possible_kg, most_kg), flows.hydrogen_kg * factor))
    return run(allotted.made_kg / up_share / factor), allotted


def _machine(supply: Supply, plant: Plant, values: Scalars) -> Machine:
    """Return the plant's electrolyser, without the power for conditioning."""
    machine = machine_of(plant.technology, float(plant.electrolyser_mw), 0.0, values)
    if plant.technology is None:
        machine = machine._replace(
            min_load=float(values["electrolyser_min_load"]),
            degradation_per_h=values["electrolyser_degradation_per_1000h"] / 1000,
            stack_hours=float(values["electrolyser_stack_hours"]),
        )
    if supply.times is None:  # Sorted hours have no starts, so the plant stays warm.
        machine = machine._replace(cold_after_h=np.inf)
    return machine._replace(stop_wear_h=float(values["stack_wear_h_per_stop"]))


def _battery_mw(case: Case, plant: Plant, values: Scalars) -> float:
    """Return the battery's power: the one that the case gives, or else the one that follows from its capacity."""
    given_mw = case.battery.power_mw if case.battery and plant.battery_mwh else None
    return float(given_mw or plant.battery_mwh / values["battery_hours"])


def _battery(
    supply: Supply, plant: Plant, machine: Machine, offer: "Offer", values: Scalars
) -> tuple["BatteryBank", "Plan | None"]:
    """Return the battery, and its plan if the plant is price-led."""
    from siting.energy.battery_plan import plan_battery
    from siting.energy.dispatch import BatteryBank

    case = supply.case
    price = supply.prices(values)
    power_mw = _battery_mw(case, plant, values)
    battery = BatteryBank(float(plant.battery_mwh), power_mw, math.sqrt(values["battery_efficiency"]))
    if not (case.operation.strategy == "price_led" and plant.battery_mwh and price is not None):
        return battery, None
    full_mw = full_draw_mw(machine)
    return battery, plan_battery(offer, battery, full_mw, price, price_limit(plant))


def _hours_and_stops(supply: Supply, flows: "HourlyFlows", values: Scalars) -> tuple[float, float]:
    """Return the operating hours and the number of stops in a year."""
    running = flows.electrolyser_mw > 0
    up_share = 1 - values["outage_share"]
    per_year = up_share * HOURS_PER_YEAR / len(running)
    if supply.times is None:
        stops = up_share * float(
            expected_stops_per_year(1 - running.mean(), values["wind_hourly_correlation"])
        )
    else:
        stops = int(np.count_nonzero(running[:-1] & ~running[1:])) * per_year
    return int(np.count_nonzero(running)) * per_year, stops


def _demand_kg(supply: Supply, produced_kg: Floats, need: Conditioning) -> Floats | None:
    """Return the hourly demand on the store, if there is one. A customer with no amount takes the mean output."""
    if supply.case.distribution.storage != "hourly":
        return None
    wanted = wanted_kg(supply, need, len(produced_kg))
    return np.full(len(produced_kg), produced_kg.mean()) if wanted is None else wanted


def _storage_kg(produced_kg: Floats, demand_kg: Floats | None, reliability: float) -> float | None:
    from siting.energy.store import store_capacity_kg

    return None if demand_kg is None else store_capacity_kg(produced_kg, demand_kg, reliability)


def _stored_share(produced_kg: Floats, demand_kg: Floats) -> float:
    """Return the largest share of the output that can pass through the store.

    That is all that is made beyond each hour's demand, as far as other hours lack it.
    """
    surplus_kg = np.maximum(produced_kg - demand_kg, 0).sum()
    lack_kg = np.maximum(demand_kg - produced_kg, 0).sum()
    return float(min(surplus_kg, lack_kg) / max(produced_kg.sum(), 1e-12))
