"""Runs a plant on a supply: by the paper's duration curve, or hour by hour."""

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
    ledger: "HourlyFlows"
    production: Production
    store_in_kg: Floats
    store_out_kg: Floats | None
    """The levelised production, and the demand on the store before losses; None without hourly storage."""
    sent_kg: Mapping[int, Floats] = field(default_factory=dict)
    """Levelised, by customer; empty if one takes all."""

    def store_level_kg(self) -> Floats | None:
        from siting.energy.store import run_store

        if self.store_out_kg is None or self.production.storage_kg is None:
            return None
        level_kg = np.empty(len(self.store_in_kg))
        run_store(self.store_in_kg - self.store_out_kg, float(self.production.storage_kg), level_kg)
        return level_kg


def produce(supply: Supply, plant: Plant, needs: Sequence[Conditioning], values: Scalars) -> Production:
    if operating_model(supply.case).is_hourly:
        return operate(supply, plant, needs, values).production
    curve = supply.curve(values)
    production = follow_curve(curve, supply.times is not None, plant.electrolyser_mw, values)
    return replace(production, conditioning_kwh_per_kg=needs[0].kwh_per_kg)


def operate(supply: Supply, plant: Plant, needs: Sequence[Conditioning], values: Scalars) -> Year:
    """`needs` lists the customers that are served, first things first."""
    from siting.energy.dispatch import dispatch  # loads numba, which the paper's model does without

    case, wind_mw, up = supply.case, supply.wind_mw(values), 1 - values["outage_share"]
    balances_power = operating_model(case) == OperatingModel.HOURLY_POWER_BALANCE
    machine = _machine(supply, plant, values)
    kwh_per_kg, metered = mean_conditioning_kwh_per_kg(supply, needs, peak_kg_per_h(machine)), 1.0
    if balances_power:
        machine = machine._replace(conditioning_mwh_per_kg=kwh_per_kg / 1000)
    else:
        metered, machine = 1 / machine.converter_efficiency, machine._replace(converter_efficiency=1.0)
    offer = offer_of(supply, plant, wind_mw, values)
    if balances_power:
        offer = qualifying_offer(offer, supply, machine, _battery_mw(case, plant, values), values)
    battery, plan = _battery(supply, plant, machine, offer, values)

    def run(most_kg: Floats | None = None) -> "HourlyFlows":
        return dispatch(offer, machine, battery, plan, most_kg)

    def ageing(ledger: "HourlyFlows") -> Floats:
        """Each hour's levelised output over the ledger's."""
        operating_h, stops = _running(supply, ledger, values)
        life = (
            machine.stack_hours,
            operating_h + stops * machine.stop_wear_h,
            values[f"{prefix_of(plant.technology)}_lifetime_years"],
        )
        return levelised(yearly_health(machine.degradation_per_h, *life), values["wacc"]) / ledger.health

    if is_allotted(case):
        ledger, allotted = _throttled(run, ageing, lambda kg: allot(supply, kg, up, needs), up)
        produced_kg = allotted.made_kg
    else:  # outages take the same share of every hour
        ledger, allotted = run(), None
        produced_kg = up * (ledger.hydrogen_kg * ageing(ledger))
    if allotted and any(customer.is_limited for customer in case.buyers):
        # The store is the contracts'. If none of them is served it is empty.
        storage_kg, has_store = allotted.storage_kg, allotted.storage_kg is not None and allotted.wanted_kg
        demand_kg = np.asarray(sum(allotted.wanted_kg.values())) if has_store else None
    else:
        demand_kg = _demand_kg(supply, produced_kg, needs[0])
        storage_kg = _storage_kg(produced_kg, demand_kg, case.distribution.reliability)
    production = replace(
        _totals(supply, plant, machine, ledger, produced_kg, metered, values),
        battery_mw=battery.power_mw,
        conditioning_kwh_per_kg=kwh_per_kg,
        storage_kg=storage_kg,
        stored_share=0.0 if demand_kg is None else _stored_share(produced_kg, demand_kg),
    )
    if allotted is None:
        return Year(wind_mw, offer.pv_mw, ledger, production, produced_kg, demand_kg)
    stored_kg = float(production.stored_share * production.produced_kg_per_year)
    offtake = offtakes(
        replace(allotted, storage_kg=storage_kg), needs, float(production.peak_kg_per_day), stored_kg
    )
    return Year(
        wind_mw,
        offer.pv_mw,
        ledger,
        replace(production, offtake=offtake),
        produced_kg,
        demand_kg,
        allotted.sent_kg,
    )


def _totals(
    supply: Supply,
    plant: Plant,
    machine: Machine,
    ledger: "HourlyFlows",
    produced_kg: Floats,
    metered: float,
    values: Scalars,
) -> Production:
    """`metered` is the power that is paid for over that in the ledger."""
    wind_mw, up, is_price_led = (
        supply.wind_mw(values),
        1 - values["outage_share"],
        supply.case.operation.strategy == "price_led",
    )
    per_year, (operating_h, stops) = up * HOURS_PER_YEAR / len(wind_mw), _running(supply, ledger, values)
    cells_mw = ledger.electrolyser_mw * machine.converter_efficiency
    electrolysis_mwh = ledger.electrolyser_mw.sum() + ledger.standby_mw.sum()
    used_mwh = max(electrolysis_mwh + ledger.conditioning_mw.sum(), 1e-12)
    market_eur = forgone_eur(supply, wind_mw, ledger.wind_mw, values) if is_price_led else 0.0
    by_products: dict[str, Any] = heat_sold(supply, cells_mw, produced_kg / up, up, values)
    by_products |= oxygen_sold(supply, produced_kg / up, up)
    mean_square_mw = up * float(cells_mw @ cells_mw) / len(cells_mw)
    return Production(
        **vars(plant),
        **by_products,
        capacity_factor=up * cells_mw.mean() / machine.rated_mw,
        produced_kg_per_year=produced_kg.mean() * HOURS_PER_YEAR,
        peak_kg_per_day=24 * peak_kg_per_h(machine),
        outlet_bar=values[f"{prefix_of(plant.technology)}_outlet_bar"],
        electrolysis_mwh_per_year=electrolysis_mwh * metered * per_year,
        operating_h_per_year=operating_h,
        stops_per_year=stops,
        import_limit_mw=supply.case.operation.import_limit_mw,
        farm_share=0.0 if is_price_led else ledger.wind_mw.sum() / used_mwh,
        market_eur_per_mwh=market_eur / used_mwh,
        import_eur_per_year=np.sum(ledger.import_mw * import_price(supply, values)) * per_year,
        same_hour_share=ledger.same_hour_kg.sum() / max(ledger.hydrogen_kg.sum(), 1e-12),
        mean_square_load=mean_square_mw / (machine.rated_mw * machine.max_load) ** 2,
    )


def _throttled(
    run: Callable[[Floats | None], "HourlyFlows"],
    ageing: Callable[["HourlyFlows"], Floats],
    share_out: Callable[[Floats], Allotment],
    up_share: float,
) -> tuple["HourlyFlows", Allotment]:
    """Turns the plant down to what is bought. That leaves more in a battery for the next calm, and a plant that
    rests ages less and starts cold. So what it can then make is shared out again."""
    free = run(None)
    factor = ageing(free)
    possible_kg = free.hydrogen_kg * factor
    allotted = share_out(possible_kg)
    made_kg = allotted.made_kg / up_share
    if not (is_full := made_kg < possible_kg * (1 - 1e-9)).any():
        return free, allotted
    firm_kg = np.asarray(sum(allotted.wanted_kg.values()))
    most_kg = firm_kg if allotted.storage_kg is None else np.where(is_full, made_kg, np.inf)
    ledger = run(most_kg / factor)
    if np.allclose(ledger.hydrogen_kg * factor, made_kg) and np.array_equal(ledger.health, free.health):
        return ledger, allotted
    has_spare, factor = ledger.hydrogen_kg * factor >= most_kg * (1 - 1e-9), ageing(ledger)
    allotted = share_out(np.where(has_spare, np.maximum(possible_kg, most_kg), ledger.hydrogen_kg * factor))
    return run(allotted.made_kg / up_share / factor), allotted


def _machine(supply: Supply, plant: Plant, values: Scalars) -> Machine:
    machine = machine_of(plant.technology, float(plant.electrolyser_mw), 0.0, values)
    if plant.technology is None:
        machine = machine._replace(
            min_load=float(values["electrolyser_min_load"]),
            degradation_per_h=values["electrolyser_degradation_per_1000h"] / 1000,
            stack_hours=float(values["electrolyser_stack_hours"]),
        )
    if supply.times is None:  # sorted hours have no starts: the plant stays warm
        machine = machine._replace(cold_after_h=np.inf)
    return machine._replace(stop_wear_h=float(values["stack_wear_h_per_stop"]))


def _battery_mw(case: Case, plant: Plant, values: Scalars) -> float:
    given_mw = case.battery.power_mw if case.battery and plant.battery_mwh else None
    return float(given_mw or plant.battery_mwh / values["battery_hours"])


def _battery(
    supply: Supply, plant: Plant, machine: Machine, offer: "Offer", values: Scalars
) -> tuple["BatteryBank", "Plan | None"]:
    from siting.energy.battery_plan import plan_battery
    from siting.energy.dispatch import BatteryBank

    case, price = supply.case, supply.prices(values)
    power_mw = _battery_mw(case, plant, values)
    battery = BatteryBank(float(plant.battery_mwh), power_mw, math.sqrt(values["battery_efficiency"]))
    if not (case.operation.strategy == "price_led" and plant.battery_mwh and price is not None):
        return battery, None
    full_mw = full_draw_mw(machine)
    return battery, plan_battery(offer, battery, full_mw, price, price_limit(plant))


def _running(supply: Supply, ledger: "HourlyFlows", values: Scalars) -> tuple[float, float]:
    """Hours and stops in a year."""
    running, up = ledger.electrolyser_mw > 0, 1 - values["outage_share"]
    per_year = up * HOURS_PER_YEAR / len(running)
    if supply.times is None:
        stops = up * float(expected_stops_per_year(1 - running.mean(), values["wind_hourly_correlation"]))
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
    """At most: all that is made beyond the hour's demand, as far as other hours lack it."""
    surplus_kg, lack_kg = (
        np.maximum(produced_kg - demand_kg, 0).sum(),
        np.maximum(demand_kg - produced_kg, 0).sum(),
    )
    return float(min(surplus_kg, lack_kg) / max(produced_kg.sum(), 1e-12))
