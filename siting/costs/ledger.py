"""The ledger: the priced components of one design. LCoH, cash flow, risk and emissions all read it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from siting.case.preset import Values
from siting.costs.annuity import Cost
from siting.costs.component import Component, CostInputs, Variant
from siting.costs.modes import Mode
from siting.units import Quantity


class Entry(NamedTuple):
    """One line of the ledger."""

    component: Component
    cost: Cost
    is_power: bool = False
    """Whether the line is the power that the component draws at the plant, and not the component itself."""

    @property
    def name(self) -> str:
        """Return the line's key in `costs_eur_per_year`. Several lines may have the same."""
        return f"{self.component.name}_energy" if self.is_power else self.component.name


class Totals(NamedTuple):
    """The sums over some lines of the ledger."""

    eur_per_year: Quantity
    delivered_kg_per_year: Quantity
    on_site_kg: Quantity
    revenue_eur_per_year: Quantity = 0.0

    def plus(self, other: "Totals") -> "Totals":
        """Return the sums of both."""
        return Totals(*(own + more for own, more in zip(self, other, strict=True)))


@dataclass(frozen=True)
class Leg:
    """The delivery to one customer, built in one variant."""

    mode: Mode
    variant: Variant
    given: CostInputs
    """The hydrogen that is sent to this customer, and the parameter values with the variant applied."""
    entries: list[Entry]
    totals: Totals


@dataclass(frozen=True)
class Ledger:
    """All the lines of a design, by who bears them."""

    plant: list[Entry]
    shared: Mapping[str | None, list[Entry]]
    """The lines that the customers of each carrier share. The pipeline's are under None."""
    legs: tuple[Leg, ...]

    @property
    def entries(self) -> list[Entry]:
        """Return every line: the plant's, then the shared ones, then each delivery's."""
        parts = (self.plant, *self.shared.values(), *(leg.entries for leg in self.legs))
        return [entry for part in parts for entry in part]

    @property
    def delivered_kg_per_year(self) -> Quantity:
        """Return the hydrogen that arrives at all customers together."""
        return sum(leg.totals.delivered_kg_per_year for leg in self.legs)


def priced(parts: Sequence[Component], given: CostInputs) -> list[Entry]:
    """Return a line for each component, and then one for the power of each that draws any at the plant."""
    production = given.production
    entries = [Entry(part, part.cost(given)) for part in parts]
    for part in parts:
        kwh_per_kg = part.kwh_per_kg(production.outlet_bar, given.values)
        if kwh_per_kg is not None:
            mwh = kwh_per_kg * production.produced_kg_per_year / 1000
            power = Cost(opex_eur_per_year=mwh * production.eur_per_mwh(given.values))
            entries.append(Entry(part, power, is_power=True))
    return entries


def yearly_eur(entries: Iterable[Entry], values: Values) -> Quantity:
    """Return the yearly cost of these lines: annuities plus operating costs (Reichartz et al. 2023, eq. 2)."""
    terms = [entry.cost.eur_per_year(values["wacc"]) for entry in entries]
    # Adding the scalars first spares passes over the cells.
    return sum(sorted(terms, key=lambda term: getattr(term, "size", 1)))
