"""Heat and oxygen: their equipment, and their sales as negative costs. Each is built only where it pays."""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.model import Case
from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component, CostInputs
from siting.costs.works import route_cost
from siting.routes.kind import RouteId
from siting.routes.kinds import HEAT_MAIN
from siting.units import HOURS_PER_YEAR, Quantity

_REFERENCE_OXYGEN_KG_PER_H = 250


def heat_sold_mwh(given: CostInputs) -> Quantity:
    """Return the heat that reaches the buyer in a year, after the losses of the main."""
    lost_mwh_per_m = given.values["heat_main_loss_w_per_m"] * HOURS_PER_YEAR / 1e6
    lost_mwh = lost_mwh_per_m * given.lengths.reach(HEAT_MAIN).length_m
    return np.maximum(given.production.heat_mwh_per_year - lost_mwh, 0)


@dataclass(frozen=True)
class HeatTrade:
    """The sale of the electrolyser's heat through a main."""

    eur_per_mwh: float
    equipment_name = "heat_main"
    sales_name = "heat_sales"
    routes = (HEAT_MAIN,)

    def equipment_cost(self, given: CostInputs) -> Cost:
        """Return the cost of the main and of the heat station."""
        station_eur = given.production.heat_peak_mw * given.values["heat_station_eur_per_mw"]
        return route_cost(HEAT_MAIN, given, station_eur)

    def sales_eur(self, given: CostInputs) -> Quantity:
        """Return a year's sales."""
        return self.eur_per_mwh * heat_sold_mwh(given)


@dataclass(frozen=True)
class OxygenTrade:
    """The sale of the oxygen at the gate."""

    eur_per_t: float
    equipment_name = "oxygen_plant"
    sales_name = "oxygen_sales"
    routes = ()

    def equipment_cost(self, given: CostInputs) -> Cost:
        """Return the cost of the oxygen plant, with its power."""
        values = given.values
        production = given.production
        size = production.oxygen_peak_kg_per_h / _REFERENCE_OXYGEN_KG_PER_H
        capex_eur = values["oxygen_plant_capex_eur"] * size ** values["oxygen_plant_scale_exponent"]
        built = equipment("oxygen_plant", capex_eur, values)
        power_mwh = production.oxygen_kg_per_year / 1000 * values["oxygen_kwh_per_kg"]
        return replace(
            built, opex_eur_per_year=built.opex_eur_per_year + power_mwh * production.eur_per_mwh(values)
        )

    def sales_eur(self, given: CostInputs) -> Quantity:
        """Return a year's sales."""
        return self.eur_per_t * given.production.oxygen_kg_per_year / 1000


@dataclass(frozen=True)
class ByProduct(Component):
    """A line of the ledger that belongs to a by-product."""

    trade: HeatTrade | OxygenTrade

    @property
    def routes(self) -> tuple[RouteId, ...]:
        return self.trade.routes

    def _is_built(self, cost: Cost, sales_eur: Quantity, given: CostInputs) -> Quantity:
        if given.commitments.by_products is not None:
            return self.trade.equipment_name in given.commitments.by_products
        return np.asarray(cost.eur_per_year(given.values["wacc"]) < sales_eur)


@dataclass(frozen=True)
class ByProductEquipment(ByProduct):
    """The equipment for a by-product. It costs nothing in the cells where it is not built."""

    @property
    def name(self) -> str:
        return self.trade.equipment_name

    def cost(self, given: CostInputs) -> Cost:
        cost = self.trade.equipment_cost(given)
        is_built = self._is_built(cost, self.trade.sales_eur(given), given)
        return replace(
            cost,
            capex_eur=np.where(is_built, cost.capex_eur, 0),
            opex_eur_per_year=np.where(is_built, cost.opex_eur_per_year, 0),
        )


@dataclass(frozen=True)
class ByProductSales(ByProduct):
    """The sales of a by-product, in the cells where its equipment is built."""

    @property
    def name(self) -> str:
        return self.trade.sales_name

    def cost(self, given: CostInputs) -> Cost:
        sales_eur = self.trade.sales_eur(given)
        is_built = self._is_built(self.trade.equipment_cost(given), sales_eur, given)
        return Cost(opex_eur_per_year=np.where(is_built, -sales_eur, 0))


def by_products(case: Case) -> tuple[Component, ...]:
    """Return the equipment and the sales of each by-product that has a buyer."""
    trades: list[HeatTrade | OxygenTrade] = []
    if case.heat:
        trades.append(HeatTrade(case.heat.price_eur_per_mwh))
    if case.oxygen:
        trades.append(OxygenTrade(case.oxygen.price_eur_per_t))
    return tuple(part for trade in trades for part in (ByProductEquipment(trade), ByProductSales(trade)))
