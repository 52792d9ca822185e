"""Making hydrogen fit to travel, and holding it until it does (Reichartz et al. 2023, tables 2 and A1)."""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.preset import Values
from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component, CostInputs
from siting.units import HYDROGEN_J_PER_KG_K, Quantity


def compression_kwh_per_kg(inlet_bar: Quantity, outlet_bar: Quantity, values: Values) -> Quantity:
    """Return the power for compression: isentropic work on an ideal gas, cooled between equal stages."""
    ratio = np.maximum(outlet_bar / inlet_bar, 1.0)
    needed_stages = np.ceil(np.log(ratio) / np.log(values["compressor_stage_ratio"]))
    stages = np.clip(needed_stages, 1, np.floor(values["compressor_max_stages"]))
    power = (1 - 1 / values["compressor_heat_capacity_ratio"]) / stages
    j_per_kg: Quantity = HYDROGEN_J_PER_KG_K * values["compressor_inlet_k"] * (ratio**power - 1) / power
    efficiency = values["compressor_isentropic_efficiency"] * values["compressor_motor_efficiency"]
    return j_per_kg / 3.6e6 / efficiency


def compressor_cost(power_kw: Quantity, installation: Quantity, values: Values) -> Cost:
    """Return the cost of a compressor (table A1). Where no power is needed there is none, and it loses no gas."""
    capex_eur = values["compressor_capex_eur"] * power_kw ** values["compressor_scale_exponent"]
    efficiency = np.where(power_kw > 0, values["compressor_efficiency"], 1.0)
    return equipment("compressor", capex_eur * installation, values, efficiency)


@dataclass(frozen=True)
class Compressor(Component):
    """A compressor at the plant for the rated output. Its fields are the names of parameters."""

    pressure: str
    installation: str
    name = "compressor"

    def kwh_per_kg(self, outlet_bar: Quantity, values: Values) -> Quantity:
        return compression_kwh_per_kg(outlet_bar, values[self.pressure], values)

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        power_kw = (
            self.kwh_per_kg(given.production.outlet_bar, values) * given.production.peak_kg_per_day / 24
        )
        return compressor_cost(power_kw, values[self.installation], values)


@dataclass(frozen=True)
class ProcessUnit(Component):
    """A liquefier, pump or reactor, whose CAPEX is a power of the rated daily output (table A1)."""

    unit: str
    """The start of its parameters' names."""

    @property
    def name(self) -> str:
        return self.unit

    def kwh_per_kg(self, outlet_bar: Quantity, values: Values) -> Quantity:
        return values[f"{self.unit}_kwh_per_kg"]

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        size = given.production.peak_kg_per_day / 1000 / values[f"{self.unit}_reference_t_per_day"]
        capex_eur = values[f"{self.unit}_capex_eur"] * size ** values[f"{self.unit}_scale_exponent"]
        return equipment(self.unit, capex_eur, values, values[f"{self.unit}_efficiency"])


def buffer_capacity_kg(peak_kg_per_day: Quantity, days: Quantity) -> Quantity:
    """Return the hydrogen that is held on site between collections (eq. 7)."""
    return days * peak_kg_per_day


def storage_kg(given: CostInputs) -> Quantity:
    """Return the size of the store: that of the hourly balance if there is one, or else the paper's buffer."""
    if given.production.storage_kg is not None:
        return given.production.storage_kg
    return buffer_capacity_kg(given.production.peak_kg_per_day, given.values["storage_days"])


def store_cost(carrier: str, kg: Quantity, values: Values, is_on_site: bool = True) -> Cost:
    """Return the cost of a store that holds so much hydrogen in this carrier."""
    capex_eur = kg * values[f"{carrier}_storage_capex_eur_per_kg"]
    return equipment(f"{carrier}_storage", capex_eur, values, on_site_kg=kg if is_on_site else 0.0)


@dataclass(frozen=True)
class PipelineStore(Component):
    """The gas store that keeps a pipeline flowing through a calm."""

    name = "storage"

    def cost(self, given: CostInputs) -> Cost:
        return store_cost("gh2", storage_kg(given), given.values)


@dataclass(frozen=True)
class StoreCompressor(Component):
    """The compressor that fills a pipeline's store at up to the whole output, with the power that it draws."""

    name = "storage_compressor"

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        production = given.production
        kwh_per_kg = compression_kwh_per_kg(production.outlet_bar, values["pipeline_store_bar"], values)
        power_kw = np.where(storage_kg(given) > 0, kwh_per_kg * production.peak_kg_per_day / 24, 0.0)
        built = compressor_cost(power_kw, values["compressor_trailer_installation"], values)
        mwh = kwh_per_kg * production.stored_share * production.produced_kg_per_year / 1000
        return replace(
            built,
            opex_eur_per_year=built.opex_eur_per_year + mwh * production.eur_per_mwh(values),
            efficiency=1 - (1 - built.efficiency) * production.stored_share,
        )
