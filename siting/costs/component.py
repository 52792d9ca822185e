"""What all components share: the inputs of their cost, and the ways in which they can be built."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field

from siting.case.preset import Values
from siting.costs.annuity import Cost
from siting.energy.production import Production
from siting.routes.kind import RouteId
from siting.routes.lengths import Lengths
from siting.units import Quantity


@dataclass(frozen=True)
class Commitments:
    """What was decided when a design was built, and stays so when a risk sample changes prices or output.

    A field is None while the choice is still open, as it is throughout the search.
    """

    planned_kg_per_year: Quantity | None = None
    """The output for which the water treatment was bought."""
    by_products: frozenset[str] | None = None
    """The names of the by-product equipment that was built."""
    planned_trips_per_year: Quantity | None = None
    """The trips for which a dedicated fleet was bought."""
    trailer_worth_kg: Quantity | None = None
    """The size of the store that cost as much as a trailer."""


NO_COMMITMENTS = Commitments()


@dataclass(frozen=True)
class CostInputs:
    """All that a component's cost may depend on. Any figure in it may be an array over cells, sizes or samples."""

    production: Production
    """The whole plant's, or for a component of a delivery the part that it handles."""
    lengths: Lengths
    values: Values
    commitments: Commitments = NO_COMMITMENTS


@dataclass(frozen=True)
class Variant:
    """One way to build a delivery, such as one diameter of pipe. The default changes nothing."""

    sizes: Values = field(default_factory=dict)
    """Parameters that the variant sets. They stay as they are in every risk sample."""
    price_factors: Values = field(default_factory=dict)
    """Factors on the parameters that are prices. These prices still move in the risk samples."""

    def applied_to(self, values: Values) -> Values:
        """Return the parameter values with this variant's sizes and prices."""
        if not (self.sizes or self.price_factors):
            return values
        prices = {name: values[name] * factor for name, factor in self.price_factors.items()}
        return {**values, **self.sizes, **prices}


class Component(ABC):
    """One thing that costs money. Each subclass is a frozen dataclass, so two with equal fields are the same thing."""

    @property
    @abstractmethod
    def name(self) -> str:
        """Its key in `costs_eur_per_year`."""

    @abstractmethod
    def cost(self, given: CostInputs) -> Cost:
        """Return what the component costs, and what it does to the hydrogen."""

    @property
    def routes(self) -> tuple[RouteId, ...]:
        """Return the routes whose figures `cost` reads. Only these are measured for it."""
        return ()

    def kwh_per_kg(self, outlet_bar: Quantity, values: Values) -> Quantity | None:
        """Return the power that it draws at the plant per kg, given the electrolyser's pressure; None if none."""
        return None

    def variants(self, given: CostInputs) -> Iterable[Variant] | None:
        """Return the ways to build it, of which each cell takes its cheapest; None if there is only one."""
        return None
