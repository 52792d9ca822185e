"""The cost of building a route and keeping it, by the declaration of its kind."""

from dataclasses import dataclass

from siting.costs.annuity import Cost
from siting.costs.component import Component, CostInputs
from siting.routes.kind import RouteId
from siting.units import Quantity


def route_cost(route: RouteId, given: CostInputs, equipment_eur: Quantity | None = None) -> Cost:
    """Return the cost of a route. Equipment at its end, such as a heat station, shares its lifetime and upkeep."""
    reach = given.lengths.reach(route)
    capex_eur = reach.capex_eur(route.works.eur_per_m(given.production, given.values))
    if equipment_eur is not None:
        capex_eur = capex_eur + equipment_eur
    upkeep = route.works.upkeep(given.values)
    opex_eur: Quantity = 0.0
    if upkeep.share_of_capex is not None:
        opex_eur = capex_eur * upkeep.share_of_capex
    if upkeep.eur_per_m_year is not None:
        opex_eur = opex_eur + reach.length_m * upkeep.eur_per_m_year
    return Cost(capex_eur, opex_eur, upkeep.lifetime_years)


@dataclass(frozen=True)
class RouteWorks(Component):
    """A cable, road or pipe."""

    route: RouteId

    @property
    def name(self) -> str:
        return self.route.kind.name

    @property
    def routes(self) -> tuple[RouteId, ...]:
        return (self.route,)

    def cost(self, given: CostInputs) -> Cost:
        return route_cost(self.route, given)
