"""What the cable from the POCC costs besides its construction, which `works.RouteWorks` prices."""

from dataclasses import dataclass

from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component, CostInputs
from siting.routes.cable import cable_for
from siting.routes.kind import RouteId
from siting.units import HOURS_PER_YEAR


@dataclass(frozen=True)
class CableLosses(Component):
    """The heat that the cable loses, 3 I² R in each circuit. It is bought like the rest of the power."""

    route: RouteId
    name = "cable_losses"

    @property
    def routes(self) -> tuple[RouteId, ...]:
        return (self.route,)

    def cost(self, given: CostInputs) -> Cost:
        production = given.production
        cable = cable_for(production.peak_mw(given.values), given.values)
        peak_mw_per_m = cable.circuits * 3 * cable.amperes**2 * cable.ohm_per_km / 1e9
        mwh_per_m = peak_mw_per_m * production.mean_square_load * HOURS_PER_YEAR
        eur_per_m = mwh_per_m * production.eur_per_mwh(given.values)
        return Cost(opex_eur_per_year=eur_per_m * given.lengths.reach(self.route).length_m)


@dataclass(frozen=True)
class Switchgear(Component):
    """The switchgear of each circuit, with the cable's lifetime and upkeep."""

    name = "switchgear"

    def cost(self, given: CostInputs) -> Cost:
        circuits = cable_for(given.production.peak_mw(given.values), given.values).circuits
        return equipment("cable", circuits * given.values["switchgear_capex_eur"], given.values)
