"""Runs a plant on a supply: by the paper's duration curve, or hour by hour."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.energy.electrolyser import Machine, machine_of, peak_kg_per_h, prefix_of
from siting.energy.load import follow_curve
from siting.energy.production import Plant, Production
from siting.energy.qualifying import qualifying_offer
from siting.energy.supply import Supply
from siting.energy.wear import expected_stops_per_year, levelised, yearly_health
from siting.units import HOURS_PER_YEAR, Floats

if TYPE_CHECKING:
    from siting.energy.dispatch import Ledger, Offer


@dataclass(frozen=True)
class Conditioning:
    """What a delivery chain asks of the plant."""

    kwh_per_kg: float
    kept_share: float
    """Of the hydrogen produced, the share that arrives."""


@dataclass(frozen=True)
class Year:
    """A plant's first period of operation, hour by hour, and the levelised year that follows from it."""

    wind_mw: Floats
    pv_mw: Floats
    ledger: "Ledger"
    made: Production
    store_in_kg: Floats
    store_out_kg: Floats | None
    """The levelised production, and the demand on the store before losses; None without hourly storage."""

    def store_level_kg(self) -> Floats | None:
        from siting.energy.store import run_store

        if self.store_out_kg is None or self.made.storage_kg is None:
            return None
        level_kg = np.empty(len(self.store_in_kg))
        run_store(self.store_in_kg - self.store_out_kg, float(self.made.storage_kg), level_kg)
        return level_kg


def has_extras(case: Case) -> bool:
    """Whether the case goes beyond the paper's model, in which converter loss and conditioning are paid for
    but do not limit the output."""
    operation = case.operation
    beyond = case.electrolyser.technology or case.pv or case.battery or operation.import_limit_mw
    return bool(beyond) or operation.strategy != "hydrogen_first"


def is_hourly(case: Case) -> bool:
    return has_extras(case) or case.distribution.storage == "hourly"


def produce(supply: Supply, plant: Plant, conditioning: Conditioning, values: Scalars) -> Production:
    if is_hourly(supply.case):
        return operate(supply, plant, conditioning, values).made
    curve = supply.curve(values)
    made = follow_curve(curve, supply.times is not None, plant.electrolyser_mw, values)
    return replace(made, conditioning_kwh_per_kg=conditioning.kwh_per_kg)


def operate(supply: Supply, plant: Plant, conditioning: Conditioning, values: Scalars) -> Year:
    from siting.energy.battery_plan import plan_battery  # loads numba, which the paper's model does without
    from siting.energy.dispatch import BatteryBank, dispatch

    case, prefix = supply.case, prefix_of(plant.technology)
    machine = _machine(plant, conditioning, values)
    metered = 1.0
    if not has_extras(case):
        metered = 1 / machine.converter_efficiency
        machine = machine._replace(converter_efficiency=1.0, conditioning_mwh_per_kg=0.0)
    if supply.times is None:  # sorted hours have no starts: the plant stays warm
        machine = machine._replace(cold_after_h=np.inf)
    given_mw = case.battery.power_mw if case.battery and plant.battery_mwh else None
    battery_mw = given_mw or plant.battery_mwh / values["battery_hours"]
    wind_mw = supply.wind_mw(values)
    offer = _offer(supply, plant, wind_mw, values)
    if has_extras(case):
        offer = qualifying_offer(offer, supply, machine, float(battery_mw), values)
    battery, plan = (
        BatteryBank(float(plant.battery_mwh), float(battery_mw), math.sqrt(values["battery_efficiency"])),
        None,
    )
    is_price_led = case.operation.strategy == "price_led"
    if is_price_led and plant.battery_mwh and (price := supply.prices(values)) is not None:
        full_mw = machine.max_load * machine.rated_mw / machine.converter_efficiency
        full_mw += peak_kg_per_h(machine) * machine.conditioning_mwh_per_kg
        plan = plan_battery(offer, battery, full_mw, price, _price_limit(plant))
    ledger = dispatch(offer, machine, battery, plan)

    up = 1 - values["outage_share"]  # outages take the same share of every hour
    per_year = up * HOURS_PER_YEAR / len(wind_mw)
    running, load = (
        ledger.electrolyser_mw > 0,
        ledger.electrolyser_mw * machine.converter_efficiency / machine.rated_mw,
    )
    if supply.times is None:
        stops = up * float(expected_stops_per_year(1 - running.mean(), values["wind_hourly_correlation"]))
    else:
        stops = np.count_nonzero(running[:-1] & ~running[1:]) * per_year
    operating_h = np.count_nonzero(running) * per_year
    wear_h, years = operating_h + stops * machine.stop_wear_h, values[f"{prefix}_lifetime_years"]
    health = levelised(
        yearly_health(machine.degradation_per_h, machine.stack_hours, wear_h, years), values["wacc"]
    )
    produced_kg = ledger.hydrogen_kg * (up * health / ledger.health)
    demand_kg = _demand_kg(supply, produced_kg, conditioning.kept_share)
    electrolysis_mwh, standby_mwh = ledger.electrolyser_mw.sum(), ledger.standby_mw.sum()
    used_mwh = max(electrolysis_mwh + standby_mwh + ledger.conditioning_mw.sum(), 1e-12)
    made = Production(
        **vars(plant),
        capacity_factor=up
        * electrolysis_mwh
        * machine.converter_efficiency
        / machine.rated_mw
        / len(wind_mw),
        produced_kg_per_year=produced_kg.sum() * (HOURS_PER_YEAR / len(wind_mw)),
        peak_kg_per_day=24 * peak_kg_per_h(machine),
        outlet_bar=values[f"{prefix}_outlet_bar"],
        electrolysis_mwh_per_year=(electrolysis_mwh + standby_mwh) * metered * per_year,
        operating_h_per_year=operating_h,
        battery_mw=battery_mw,
        import_limit_mw=case.operation.import_limit_mw,
        farm_share=0.0 if is_price_led else ledger.wind_mw.sum() / used_mwh,
        market_eur_per_mwh=_forgone_eur(supply, wind_mw, ledger.wind_mw, values) / used_mwh
        if is_price_led
        else 0.0,
        import_eur_per_year=np.sum(ledger.import_mw * _import_price(supply, values)) * per_year,
        same_hour_share=ledger.same_hour_kg.sum() / max(ledger.hydrogen_kg.sum(), 1e-12),
        storage_kg=_storage_kg(produced_kg, demand_kg, case.distribution.reliability),
        stored_share=0.0 if demand_kg is None else _stored_share(produced_kg, demand_kg),
        stops_per_year=stops,
        conditioning_kwh_per_kg=conditioning.kwh_per_kg,
        mean_square_load=up * float(load @ load) / len(load) / machine.max_load**2,
    )
    return Year(wind_mw, offer.pv_mw, ledger, made, produced_kg, demand_kg)


def _machine(plant: Plant, conditioning: Conditioning, values: Scalars) -> Machine:
    machine = machine_of(plant.technology, float(plant.electrolyser_mw), conditioning.kwh_per_kg, values)
    if plant.technology is None:
        machine = machine._replace(
            min_load=float(values["electrolyser_min_load"]),
            degradation_per_h=values["electrolyser_degradation_per_1000h"] / 1000,
            stack_hours=float(values["electrolyser_stack_hours"]),
        )
    return machine._replace(stop_wear_h=float(values["stack_wear_h_per_stop"]))


def export_limit_mw(case: Case) -> float:
    return np.inf if case.operation.export_limit_mw is None else case.operation.export_limit_mw


def _price_limit(plant: Plant) -> float:
    return np.inf if plant.max_price_eur_per_mwh is None else float(plant.max_price_eur_per_mwh)


def _import_price(supply: Supply, values: Scalars) -> Floats:
    price = supply.prices(values)
    return np.asarray(
        (values["grid_price_eur_per_mwh"] if price is None else price) + values["grid_fee_eur_per_mwh"]
    )


def _offer(supply: Supply, plant: Plant, wind_mw: Floats, values: Scalars) -> "Offer":
    from siting.energy.dispatch import Offer

    operation = supply.case.operation
    pv_mw = np.zeros(len(wind_mw)) if supply.pv_share is None else supply.pv_share * plant.pv_mw
    import_mw = np.full(len(wind_mw), float(operation.import_limit_mw))
    offered_mw = storable_mw = wind_mw
    if operation.strategy != "hydrogen_first":
        offered_mw = storable_mw = unsellable_mw = np.maximum(wind_mw - export_limit_mw(supply.case), 0)
    if operation.strategy == "price_led":
        price, limit = supply.prices(values), _price_limit(plant)
        assert price is not None
        offered_mw = np.where(price <= limit, wind_mw, unsellable_mw)
        import_mw *= _import_price(supply, values) <= limit
    return Offer(pv_mw, offered_mw, storable_mw, wind_mw - offered_mw, import_mw)


def _forgone_eur(supply: Supply, wind_mw: Floats, used_mw: Floats, values: Scalars) -> float:
    """The farm's lost sales. It would have sold nothing above its export limit, or at a negative price."""
    price, limit_mw = supply.prices(values), export_limit_mw(supply.case)
    assert price is not None
    unsold_mw = np.minimum(wind_mw, limit_mw) - np.minimum(wind_mw - used_mw, limit_mw)
    return float(np.sum(unsold_mw * np.maximum(price, 0)))


def _demand_kg(supply: Supply, produced_kg: Floats, kept_share: float) -> Floats | None:
    distribution = supply.case.distribution
    if distribution.storage != "hourly":
        return None
    if supply.demand_kg is not None:
        return supply.demand_kg / kept_share
    per_day = distribution.demand_kg_per_day
    return np.full(len(produced_kg), per_day / 24 / kept_share if per_day else produced_kg.mean())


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
