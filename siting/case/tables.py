"""The tables of a case file, each sound on its own."""

from typing import Annotated, Any

from pydantic import Field

from siting.case.document import Document
from siting.case.preset import DEFAULT_PRESET
from siting.case.sections.customers import Customer, Heat, Oxygen, Prospects, SiteDemand
from siting.case.sections.decision import Finance, Risk, Sizing
from siting.case.sections.distribution import Distribution
from siting.case.sections.energy import Battery, Electrolyser, Operation, Pv, Wind
from siting.case.sections.evidence import Doubt, Gap
from siting.case.sections.rfnbo import Rfnbo
from siting.case.sections.site import Exclusion, Routing, Site, Terrain
from siting.limits import MAX_CUSTOMERS


class CaseTables(Document):
    """The tables of a case, each checked on its own. `Case` adds the checks between tables."""

    name: str = "Unnamed site"
    """The title of the results."""
    credit: str | None = None
    """A line shown with the map and the report, such as the licence of the layers."""
    preset: str = DEFAULT_PRESET
    """The set of default values: `"planning2026"` for a project. `siting parameters --preset NAME` lists them."""
    site: Site
    customers: Annotated[tuple[Customer, ...], Field(max_length=MAX_CUSTOMERS)] = ()
    heat: Heat | None = None
    oxygen: Oxygen | None = None
    prospects: Prospects | None = None
    wind: Wind = Field(default_factory=Wind)
    electrolyser: Electrolyser
    operation: Operation = Field(default_factory=Operation)
    pv: Pv | None = None
    battery: Battery | None = None
    distribution: Distribution = Field(default_factory=Distribution)
    routing: Routing = Field(default_factory=Routing)
    exclusions: tuple[Exclusion, ...] = ()
    terrain: tuple[Terrain, ...] = ()
    gaps: tuple[Gap, ...] = ()
    sizing: Sizing = Field(default_factory=Sizing)
    finance: Finance = Field(default_factory=Finance)
    risk: Risk | None = None
    rfnbo: Rfnbo | None = None
    doubts: tuple[Doubt, ...] = ()
    guesses: dict[str, Any] = Field(default_factory=dict)
    """Keys with the values that were guessed for them. Results list a key as unconfirmed while it has that value."""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """Overrides of preset values, by name."""

    @property
    def buyers(self) -> tuple[Customer, ...]:
        """Return the customers. A case with `site.demand` has one, so that no later code tells the two forms apart."""
        if self.customers:
            return self.customers
        given: dict[str, Any] = {
            "name": "Demand",
            "at": self.site.demand,
            "demand_kg_per_day": self.distribution.demand_kg_per_day,
            "demand": self.distribution.demand,
        }
        return (SiteDemand.model_construct(**given),)

    def price_of(self, customer: Customer) -> float | None:
        """Return what a customer pays per kg: its own price, or else the case's."""
        own = customer.price_eur_per_kg
        return self.finance.hydrogen_price_eur_per_kg if own is None else own
