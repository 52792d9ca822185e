"""The levelised cost of hydrogen (Reichartz et al. 2023, eq. 1 and 2)."""

import math
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from siting.case.preset import Values
from siting.costs.annuity import Cost
from siting.costs.modes import Mode
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import Floats, Quantity


@dataclass(frozen=True)
class Option:
    """A plant and a mode at given prices: all that makes an LCoH, except the place."""

    mode: Mode
    made: Production
    values: Values

    def variants(self, lengths: Lengths) -> list["Option"]:
        """The ways to build it, each with nothing left to choose."""
        if self.mode.variants is None:
            return [self]
        with np.errstate(invalid="ignore", divide="ignore"):
            found = list(self.mode.variants(self.made, lengths, self.values))
        return [Option(replace(self.mode, variants=None), self.made, values) for values in found]

    def built_at(self, lengths: Lengths) -> "Option":
        """The cheapest variant for one cell."""
        return min(self.variants(lengths), key=lambda option: float(option.lcoh_eur_per_kg(lengths)))

    def costs(self, lengths: Lengths) -> dict[str, Cost]:
        made, values = self.made, self.values
        costs = {part.name: part.cost(made, lengths, values) for part in self.mode.chain}
        for name, kwh_per_kg in self.mode.kwh_per_kg(made.outlet_bar, values).items():
            mwh = kwh_per_kg * made.produced_kg_per_year / 1000
            costs[f"{name}_energy"] = Cost(opex_eur_per_year=mwh * made.eur_per_mwh(values))
        return costs

    def delivered_kg_per_year(self, costs: dict[str, Cost]) -> Quantity:
        passed_on = math.prod(cost.efficiency for cost in costs.values())
        burned_kg = sum(cost.burned_kg_per_year for cost in costs.values())
        return self.made.produced_kg_per_year * passed_on - burned_kg

    def delivers(self, lengths: Lengths) -> Quantity:
        """The kg a year that arrive; of several variants, the fewest."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return reduce(
                np.minimum, (one.delivered_kg_per_year(one.costs(lengths)) for one in self.variants(lengths))
            )

    def lcoh_eur_per_kg(self, lengths: Lengths) -> Floats:
        """Total yearly cost over the mass delivered. Infinite where a route is missing, nothing arrives, or
        more hydrogen than the cap would stand on the site."""
        if self.mode.variants is not None:
            return reduce(np.minimum, (option.lcoh_eur_per_kg(lengths) for option in self.variants(lengths)))
        with np.errstate(invalid="ignore", divide="ignore"):
            costs = self.costs(lengths)
            terms = [cost.eur_per_year(self.values["wacc"]) for cost in costs.values()]
            totex_eur = sum(sorted(terms, key=np.size))  # scalars first: fewer passes over the cells
            delivered_kg = self.delivered_kg_per_year(costs)
            lcoh = np.divide(totex_eur, delivered_kg)
            feasible = (delivered_kg > 0) & np.isfinite(lcoh)
            if cap_kg := self.values["max_stored_kg"]:
                feasible = feasible & (sum(cost.on_site_kg for cost in costs.values()) <= cap_kg)
            return np.where(feasible, lcoh, np.inf)
