"""All that finance needs to know of a plant. Any amount may be an array over samples or sizes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from siting.case.sections.decision import Finance
from siting.costs.annuity import Cost
from siting.units import Quantity


@dataclass(frozen=True)
class ByYear:
    """An amount for each year of operation, from the first. The last one holds for the years after it."""

    amounts: Sequence[Quantity]


def in_years(amount: Quantity | ByYear, years: int) -> list[Quantity]:
    """Return the amount in each of so many years of operation."""
    given = amounts_of(amount)
    return [given[min(year, len(given) - 1)] for year in range(years)]


def amounts_of(amount: Quantity | ByYear) -> Sequence[Quantity]:
    """Return the amounts that are given: those of a `ByYear`, or the one steady amount."""
    return amount.amounts if isinstance(amount, ByYear) else [amount]


@dataclass(frozen=True)
class Sale:
    """Hydrogen that is sold at one price."""

    kg_per_year: Quantity | ByYear
    eur_per_kg: Quantity | ByYear | None = None
    """The real price, or None if the case gives none."""
    name: str = "Hydrogen"
    earns_premium: bool = True


@dataclass(frozen=True)
class Project:
    """The costs, the sales and the terms of finance of one investment."""

    costs: Sequence[tuple[str, Cost]]
    """The real costs, each with its name. Names may repeat, and OPEX may be negative."""
    sales: Sequence[Sale]
    wacc: Quantity
    """The real cost of capital, after tax if there is any."""
    finance: Finance

    @property
    def is_priced(self) -> bool:
        """Return whether every sale has a price."""
        return all(sale.eur_per_kg is not None for sale in self.sales)

    @property
    def sales_shape(self) -> tuple[int, ...]:
        """Return the shape to which the amounts and prices of all sales broadcast."""
        shapes = set()
        for sale in self.sales:
            shapes |= {np.shape(kg) for kg in amounts_of(sale.kg_per_year)}
            if sale.eur_per_kg is not None:
                shapes |= {np.shape(price) for price in amounts_of(sale.eur_per_kg)}
        return np.broadcast_shapes(*shapes)

    def at_price(self, eur_per_kg: Quantity) -> Self:
        """Return the project with one price for all its hydrogen."""
        return replace(self, sales=[replace(sale, eur_per_kg=eur_per_kg) for sale in self.sales])

    def with_prices_times(self, factor: Quantity) -> Self:
        """Return the project with every price multiplied by a factor."""

        def moved(price: Quantity | ByYear | None) -> ByYear | None:
            return None if price is None else ByYear([one * factor for one in amounts_of(price)])

        return replace(self, sales=[replace(sale, eur_per_kg=moved(sale.eur_per_kg)) for sale in self.sales])

    def on_terms(self, **keys: Any) -> Self:
        """Return the project with some keys of `[finance]` changed."""
        return replace(self, finance=self.finance.model_copy(update=keys))
