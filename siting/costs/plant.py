"""What every mode needs: the electrolyser and its supplies (Reichartz et al. 2023, table 1), and the hybrids."""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.preset import Scalars, choice
from siting.costs.annuity import Cost, equipment
from siting.costs.cable import CableLosses, Switchgear
from siting.costs.component import Component, CostInputs
from siting.costs.electrolyser import electrolyser_cost, stack_cost
from siting.costs.works import RouteWorks, route_cost
from siting.energy.electrolyser import prefix_of
from siting.routes.kind import RouteId, Scope
from siting.routes.kinds import CABLE, WATER, always_built


@dataclass(frozen=True)
class ElectrolyserUnit(Component):
    """The electrolyser with its first stacks."""

    name = "electrolyser"

    def cost(self, given: CostInputs) -> Cost:
        return electrolyser_cost(given.production.technology, given.production.electrolyser_mw, given.values)


@dataclass(frozen=True)
class StackReplacement(Component):
    """The new stacks that the electrolyser needs within its lifetime."""

    name = "stack_replacement"

    def cost(self, given: CostInputs) -> Cost:
        technology = prefix_of(given.production.technology)
        if not np.any(given.values[f"{technology}_stack_cost_share"]):
            return Cost()  # The paper replaces the whole electrolyser.
        capex_eur = ElectrolyserUnit().cost(given).capex_eur
        return stack_cost(technology, capex_eur, given.production.wear_h_per_year(given.values), given.values)


@dataclass(frozen=True)
class Converter(Component):
    """The transformer and rectifier."""

    name = "converter"

    def cost(self, given: CostInputs) -> Cost:
        capex_eur = given.values["converter_capex_eur_per_kw"] * 1000 * given.production.electrolyser_mw
        return equipment("converter", capex_eur, given.values)


@dataclass(frozen=True)
class Electricity(Component):
    """The wind power for electrolysis."""

    name = "electricity"

    def cost(self, given: CostInputs) -> Cost:
        production = given.production
        return Cost(
            opex_eur_per_year=production.electrolysis_mwh_per_year * production.eur_per_mwh(given.values)
        )


@dataclass(frozen=True)
class WaterSupply(RouteWorks):
    """The water pipe, with the treatment plant and the water itself."""

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        produced_kg = given.production.produced_kg_per_year
        planned_kg = given.commitments.planned_kg_per_year
        if planned_kg is None:
            planned_kg = produced_kg
        m3_per_kg = values["water_kg_per_kg"] / 1000
        treatment_eur = planned_kg * m3_per_kg * values["water_treatment_capex_eur_per_m3_year"]
        eur_per_m3 = values["water_price_eur_per_m3"] + values["water_treatment_opex_eur_per_m3"]
        built = route_cost(self.route, given, treatment_eur)
        return replace(
            built, opex_eur_per_year=built.opex_eur_per_year + produced_kg * m3_per_kg * eur_per_m3
        )


@dataclass(frozen=True)
class SolarPark(Component):
    """The PV plant beside the farm."""

    name = "pv"

    def cost(self, given: CostInputs) -> Cost:
        return equipment(
            "pv", 1000 * given.production.pv_mw * given.values["pv_capex_eur_per_kw"], given.values
        )


@dataclass(frozen=True)
class BatteryStorage(Component):
    """The battery, priced by its capacity and by its power."""

    name = "battery"

    def cost(self, given: CostInputs) -> Cost:
        cells_eur = 1000 * given.production.battery_mwh * given.values["battery_capex_eur_per_kwh"]
        inverter_eur = 1000 * given.production.battery_mw * given.values["battery_capex_eur_per_kw"]
        return equipment("battery", cells_eur + inverter_eur, given.values)


@dataclass(frozen=True)
class GridImport(Component):
    """The power that is bought from the grid, and the capacity that is booked for it."""

    name = "grid_import"

    def cost(self, given: CostInputs) -> Cost:
        capacity_eur = 1000 * given.production.import_limit_mw * given.values["grid_capacity_eur_per_kw_year"]
        return Cost(opex_eur_per_year=given.production.import_eur_per_year + capacity_eur)


def plant_chain(values: Scalars, is_hourly: bool) -> tuple[Component, ...]:
    """Return the components of the plant that the parameters and the operating model call for."""
    parts: list[Component] = [ElectrolyserUnit(), Converter(), Electricity()]
    for kind in always_built(Scope.PLANT, Scope.FARM):
        parts.append(WaterSupply(RouteId(kind)) if kind == WATER else RouteWorks(RouteId(kind)))
    if choice(values, "cable_sizing") == "by_current":
        parts.append(CableLosses(RouteId(CABLE)))
    if values["switchgear_capex_eur"]:
        parts.append(Switchgear())
    if is_hourly or values["electrolyser_stack_cost_share"]:
        parts.append(StackReplacement())
    if is_hourly:
        parts += [SolarPark(), BatteryStorage(), GridImport()]
    return tuple(parts)
