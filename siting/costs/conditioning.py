"""Making hydrogen fit to travel, and holding it until it does (Reichartz et al. 2023, tables 2 and A1)."""

from dataclasses import replace

import numpy as np

from siting.case.preset import Values
from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import HYDROGEN_J_PER_KG_K, Quantity


def compression_kwh_per_kg(inlet_bar: Quantity, outlet_bar: Quantity, values: Values) -> Quantity:
    """Isentropic work on an ideal gas that is cooled between equal stages, over the efficiencies."""
    ratio = np.maximum(outlet_bar / inlet_bar, 1.0)
    needed = np.ceil(np.log(ratio) / np.log(values["compressor_stage_ratio"]))
    stages = np.clip(needed, 1, np.floor(values["compressor_max_stages"]))
    power = (1 - 1 / values["compressor_heat_capacity_ratio"]) / stages
    j_per_kg: Quantity = HYDROGEN_J_PER_KG_K * values["compressor_inlet_k"] * (ratio**power - 1) / power
    efficiency = values["compressor_isentropic_efficiency"] * values["compressor_motor_efficiency"]
    return j_per_kg / 3.6e6 / efficiency


def compressor_cost(power_kw: Quantity, installation: Quantity, values: Values) -> Cost:
    """Table A1. Where nothing needs compressing there is no compressor, and no loss in it."""
    capex_eur = values["compressor_capex_eur"] * power_kw ** values["compressor_scale_exponent"]
    efficiency = np.where(power_kw > 0, values["compressor_efficiency"], 1.0)
    return equipment("compressor", capex_eur * installation, values, efficiency)


def compressor(pressure: str, installation: str) -> Component:
    """A compressor for the rated output. The arguments name its parameters."""

    def kwh_per_kg(outlet_bar: Quantity, values: Values) -> Quantity:
        return compression_kwh_per_kg(outlet_bar, values[pressure], values)

    def cost(production: Production, lengths: Lengths, values: Values) -> Cost:
        power_kw = kwh_per_kg(production.outlet_bar, values) * production.peak_kg_per_day / 24
        return compressor_cost(power_kw, values[installation], values)

    return Component("compressor", cost, kwh_per_kg)


def process_unit(name: str) -> Component:
    """A liquefier, pump or reactor, whose CAPEX is a power of the rated daily output (table A1)."""

    def cost(production: Production, lengths: Lengths, values: Values) -> Cost:
        size = production.peak_kg_per_day / 1000 / values[f"{name}_reference_t_per_day"]
        capex_eur = values[f"{name}_capex_eur"] * size ** values[f"{name}_scale_exponent"]
        return equipment(name, capex_eur, values, values[f"{name}_efficiency"])

    return Component(name, cost, lambda outlet_bar, values: values[f"{name}_kwh_per_kg"])


def buffer_capacity_kg(peak_kg_per_day: Quantity, days: Quantity) -> Quantity:
    """The tank that bridges the time between trucks (eq. 7)."""
    return days * peak_kg_per_day


def storage_kg(production: Production, values: Values) -> Quantity:
    by_rule_kg = buffer_capacity_kg(production.peak_kg_per_day, values["storage_days"])
    return by_rule_kg if production.storage_kg is None else production.storage_kg


def store_cost(carrier: str, kg: Quantity, values: Values, is_on_site: bool = True) -> Cost:
    capex_eur = kg * values[f"{carrier}_storage_capex_eur_per_kg"]
    return equipment(f"{carrier}_storage", capex_eur, values, on_site_kg=kg if is_on_site else 0.0)


def pipeline_store(production: Production, lengths: Lengths, values: Values) -> Cost:
    return store_cost("gh2", storage_kg(production, values), values)


def store_compressor(production: Production, lengths: Lengths, values: Values) -> Cost:
    """Fills a pipeline's store from the electrolyser, at up to its whole output. With its power."""
    kwh_per_kg = compression_kwh_per_kg(production.outlet_bar, values["pipeline_store_bar"], values)
    power_kw = kwh_per_kg * production.peak_kg_per_day / 24 * (storage_kg(production, values) > 0)
    cost = compressor_cost(power_kw, values["compressor_trailer_installation"], values)
    mwh = kwh_per_kg * production.stored_share * production.produced_kg_per_year / 1000
    return replace(
        cost,
        opex_eur_per_year=cost.opex_eur_per_year + mwh * production.eur_per_mwh(values),
        efficiency=1 - (1 - cost.efficiency) * production.stored_share,
    )


def customer_energy(unit: str) -> Component:
    """What a unit at the customer's draws there, at the customer's prices."""

    def cost(production: Production, lengths: Lengths, values: Values) -> Cost:
        eur_per_t = values[f"{unit}_customer_kwh_per_kg"] * values["customer_electricity_eur_per_mwh"]
        eur_per_t = eur_per_t + values.get(f"{unit}_heat_kwh_per_kg", 0) * values["customer_heat_eur_per_mwh"]
        return Cost(opex_eur_per_year=eur_per_t * production.produced_kg_per_year / 1000)

    return Component("energy_at_customer", cost)
