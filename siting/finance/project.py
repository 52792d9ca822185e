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
    given = amounts_of(amount)
    return [given[min(year, len(given) - 1)] for year in range(years)]


def amounts_of(amount: Quantity | ByYear) -> Sequence[Quantity]:
    return amount.amounts if isinstance(amount, ByYear) else [amount]


@dataclass(frozen=True)
class Sale:
    kg_per_year: Quantity | ByYear
    eur_per_kg: Quantity | ByYear | None = None
    """Real."""
    name: str = "Hydrogen"
    earns_premium: bool = True


@dataclass(frozen=True)
class Project:
    costs: Sequence[tuple[str, Cost]]
    """Real. Names may repeat, and OPEX may be negative."""
    sales: Sequence[Sale]
    wacc: Quantity
    """Real, and after tax if there is any."""
    finance: Finance

    @property
    def is_priced(self) -> bool:
        return all(sale.eur_per_kg is not None for sale in self.sales)

    @property
    def sales_shape(self) -> tuple[int, ...]:
        given = (one for sale in self.sales for one in (sale.kg_per_year, sale.eur_per_kg) if one is not None)
        return np.broadcast_shapes(*{np.shape(amount) for one in given for amount in amounts_of(one)})

    def at_price(self, eur_per_kg: Quantity) -> Self:
        """With one price for all the hydrogen."""
        return replace(self, sales=[replace(sale, eur_per_kg=eur_per_kg) for sale in self.sales])

    def with_prices_times(self, factor: Quantity) -> Self:
        def moved(price: Quantity | ByYear | None) -> ByYear | None:
            return None if price is None else ByYear([one * factor for one in amounts_of(price)])

        return replace(self, sales=[replace(sale, eur_per_kg=moved(sale.eur_per_kg)) for sale in self.sales])

    def on_terms(self, **keys: Any) -> Self:
        """With other keys of `[finance]`."""
        return replace(self, finance=self.finance.model_copy(update=keys))
