"""What a customer's terms add to its delivery: pressure, connection and entry fees."""

from dataclasses import replace

import numpy as np

from siting.case.preset import Values
from siting.case.sections.customers import Customer
from siting.costs.annuity import Cost
from siting.costs.component import Component
from siting.costs.conditioning import compression_kwh_per_kg, compressor_cost
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import HHV_KWH_PER_KG, Quantity

_EMPTYING = (np.arange(20) + 0.5) / 20


def compressor_at_customer(
    inlet: str, pressure_bar: float | None = None, full: str | None = None
) -> Component:
    """From the pressure in the parameter `inlet` to the customer's, with its power at the customer's price.

    `full` names the pressure of a full trailer, which falls to `inlet` as it is emptied.
    """

    def cost(production: Production, lengths: Lengths, values: Values) -> Cost:
        outlet_bar = np.maximum(pressure_bar or 0, values["pipeline_delivery_bar"])
        kwh_per_kg = most_kwh_per_kg = compression_kwh_per_kg(values[inlet], outlet_bar, values)
        if full:
            falling_bar = (values[inlet] + share * (values[full] - values[inlet]) for share in _EMPTYING)
            kwh_per_kg = sum(compression_kwh_per_kg(bar, outlet_bar, values) for bar in falling_bar) / len(
                _EMPTYING
            )
        power_kw: Quantity = most_kwh_per_kg * production.peak_kg_per_day / 24
        built = compressor_cost(power_kw, values["compressor_pipeline_installation"], values)
        power_eur = (
            kwh_per_kg * production.produced_kg_per_year / 1000 * values["customer_electricity_eur_per_mwh"]
        )
        return replace(built, opex_eur_per_year=built.opex_eur_per_year + power_eur)

    return Component("compressor_at_customer", cost)


def fees(customer: Customer) -> tuple[Component, ...]:
    """Entry fees are paid on what is sent, which is a little more than arrives."""

    def connection(production: Production, lengths: Lengths, values: Values) -> Cost:
        return Cost(customer.connection_eur, lifetime_years=values["connection_lifetime_years"])

    def entry_fee(production: Production, lengths: Lengths, values: Values) -> Cost:
        booked_eur = production.peak_kg_per_day / 24 * HHV_KWH_PER_KG * customer.entry_fee_eur_per_kw_year
        return Cost(
            opex_eur_per_year=booked_eur + production.produced_kg_per_year * customer.entry_fee_eur_per_kg
        )

    parts = [connection] * bool(customer.connection_eur)
    parts += [entry_fee] * bool(customer.entry_fee_eur_per_kg or customer.entry_fee_eur_per_kw_year)
    return tuple(Component(cost.__name__, cost) for cost in parts)
