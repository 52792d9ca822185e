"""What is paid at the customer's: energy, pressure, the connection and entry fees."""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.sections.customers import Customer
from siting.costs.annuity import Cost
from siting.costs.component import Component, CostInputs
from siting.costs.conditioning import compression_kwh_per_kg, compressor_cost
from siting.units import HHV_KWH_PER_KG, Quantity

_FILL_SHARES = (np.arange(20) + 0.5) / 20
"""The levels of a trailer over which the power to empty it is averaged."""


@dataclass(frozen=True)
class EnergyAtCustomer(Component):
    """The power and heat that a process unit at the customer's draws there, at the customer's prices."""

    unit: str
    name = "energy_at_customer"

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        power_eur_per_t = (
            values[f"{self.unit}_customer_kwh_per_kg"] * values["customer_electricity_eur_per_mwh"]
        )
        heat_eur_per_t = values.get(f"{self.unit}_heat_kwh_per_kg", 0) * values["customer_heat_eur_per_mwh"]
        tonnes = given.production.produced_kg_per_year / 1000
        return Cost(opex_eur_per_year=(power_eur_per_t + heat_eur_per_t) * tonnes)


@dataclass(frozen=True)
class CompressorAtCustomer(Component):
    """A compressor that raises the gas to the customer's pressure, with its power at the customer's price."""

    inlet: str
    """The parameter that gives the pressure at which the gas arrives."""
    pressure_bar: float | None = None
    """The pressure that the customer asks for, if that is above the usual one."""
    full_trailer: str | None = None
    """The parameter that gives the pressure of a full trailer, which falls to `inlet` as it is emptied."""
    name = "compressor_at_customer"

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        production = given.production
        inlet_bar = values[self.inlet]
        outlet_bar = np.maximum(self.pressure_bar or 0, values["pipeline_delivery_bar"])
        most_kwh_per_kg = compression_kwh_per_kg(inlet_bar, outlet_bar, values)
        mean_kwh_per_kg = most_kwh_per_kg
        if self.full_trailer:
            levels_bar = [
                inlet_bar + share * (values[self.full_trailer] - inlet_bar) for share in _FILL_SHARES
            ]
            kwh_at_levels = [compression_kwh_per_kg(bar, outlet_bar, values) for bar in levels_bar]
            mean_kwh_per_kg = sum(kwh_at_levels) / len(kwh_at_levels)
        power_kw: Quantity = most_kwh_per_kg * production.peak_kg_per_day / 24
        built = compressor_cost(power_kw, values["compressor_pipeline_installation"], values)
        mwh = mean_kwh_per_kg * production.produced_kg_per_year / 1000
        power_eur = mwh * values["customer_electricity_eur_per_mwh"]
        return replace(built, opex_eur_per_year=built.opex_eur_per_year + power_eur)


@dataclass(frozen=True)
class CustomerConnection(Component):
    """What is paid once to connect to a customer, such as for a network's entry point."""

    capex_eur: float
    name = "connection"

    def cost(self, given: CostInputs) -> Cost:
        return Cost(self.capex_eur, lifetime_years=given.values["connection_lifetime_years"])


@dataclass(frozen=True)
class EntryFee(Component):
    """A network's fees. They are paid on what is sent, which is a little more than arrives."""

    eur_per_kg: float
    eur_per_kw_year: float
    name = "entry_fee"

    def cost(self, given: CostInputs) -> Cost:
        booked_kw = given.production.peak_kg_per_day / 24 * HHV_KWH_PER_KG
        flow_eur = given.production.produced_kg_per_year * self.eur_per_kg
        return Cost(opex_eur_per_year=booked_kw * self.eur_per_kw_year + flow_eur)


def fees(customer: Customer) -> list[Component]:
    """Return the components for the fees that a customer charges."""
    parts: list[Component] = []
    if customer.connection_eur:
        parts.append(CustomerConnection(customer.connection_eur))
    if customer.entry_fee_eur_per_kg or customer.entry_fee_eur_per_kw_year:
        parts.append(EntryFee(customer.entry_fee_eur_per_kg, customer.entry_fee_eur_per_kw_year))
    return parts
