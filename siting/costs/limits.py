"""The design checks that depend on size and mode, as conditions that an option must meet to be feasible."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from siting.case.preset import Values
from siting.costs.component import CostInputs
from siting.energy.production import Plant
from siting.routes.kind import RouteId
from siting.units import Mask, Quantity


@dataclass(frozen=True)
class Obeyed:
    """The design checks that the search obeys. By default there are none."""

    codes: frozenset[str] = frozenset()
    plot_m2: float = 0.0

    def only(self, codes: Iterable[str]) -> "Obeyed":
        """Return those of the checks that have these codes."""
        return replace(self, codes=self.codes.intersection(codes))

    def without(self, code: str) -> "Obeyed":
        """Return the checks with one waived."""
        return replace(self, codes=self.codes - {code})

    def verdicts_on_plant(self, routes: Iterable[RouteId], given: CostInputs) -> Iterator[Mask]:
        """Yield where the plant passes each obeyed check of its plot, and of the routes that serve it whole."""
        yield from self.verdicts_on_routes((route for route in routes if route.customer is None), given)
        if "plot_size" in self.codes and self.plot_m2:
            yield fits_plot(given.production, self.plot_m2, given.values)

    def verdicts_on_routes(self, routes: Iterable[RouteId], given: CostInputs) -> Iterator[Mask]:
        """Yield where these routes pass each obeyed check that their kinds declare."""
        for route in routes:
            for limit in route.works.limits if route.is_built else ():
                if limit.code in self.codes:
                    yield limit.holds(given.production, given.lengths.reach(route), given.values)


NOTHING_OBEYED = Obeyed()


def where_passing(eur: Quantity, verdicts: Iterable[Mask]) -> Quantity:
    """Return a cost that is infinite wherever a check fails."""
    for holds in verdicts:
        if not holds.all():
            eur = np.where(holds, eur, np.inf)
    return eur


def land_needed_m2(plant: Plant, values: Values) -> Quantity:
    """Return the land that a plant and its yard need, to the nearest 100 m²."""
    per_mw = (
        values[f"{plant.technology}_footprint_m2_per_mw"] if plant.technology else values["plant_m2_per_mw"]
    )
    needed_m2: Quantity = np.round(plant.electrolyser_mw * per_mw + values["yard_m2"], -2)
    return needed_m2


def fits_plot(plant: Plant, plot_m2: float, values: Values) -> Mask:
    """Return whether a plant and its yard fit on a plot of this size."""
    return np.asarray(land_needed_m2(plant, values) <= plot_m2 + 1)
