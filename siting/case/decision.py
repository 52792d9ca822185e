"""What turns a heat map into a decision: the size, the money and the risk."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from siting.case.base import Megawatts, Number, Section, Whole, within
from siting.limits import MAX_SAMPLES


class Sizing(Section):
    """The goal and the bounds of the search."""

    objective: Literal["lcoh", "npv"] = "lcoh"
    """The lowest LCoH, or the highest NPV at `finance.hydrogen_price_eur_per_kg`."""
    min_mw: Megawatts | None = None
    """The smallest electrolyser. Default: a hundredth of the farm."""
    max_mw: Megawatts | None = None
    """The largest. Default: the farm's rating."""
    module_mw: Megawatts | None = None
    """Only whole multiples of this."""
    min_delivery_kg_per_year: Annotated[Number, within(0, 1e10)] = 0
    """The least that must be delivered."""
    max_stored_kg: Annotated[Number, within(1, 1e9)] | None = None
    """The most hydrogen on the site, full trailers included. Under 5,000 a site is in no Seveso tier."""


class Finance(Section):
    """The cash flow: real terms, before tax."""

    hydrogen_price_eur_per_kg: Annotated[Number, within(0, 100, "This key takes €/kg.")] | None = None
    """The price at the point of demand. Without it there is no NPV, IRR or payback."""
    years: Annotated[Whole, within(1, 100)] = 20
    """The years of operation. Life that equipment has left after them is credited."""


class Spread(Section):
    """How uncertain one parameter is, in its own unit."""

    low: Number
    """The lowest value; for `normal` the 5th percentile."""
    high: Number
    """The highest value; for `normal` the 95th percentile."""
    distribution: Literal["triangular", "uniform", "normal"] = "triangular"
    """A triangle peaks at the case's own value."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise ValueError("has low above high. Swap them")
        return self


class Risk(Section):
    """Monte Carlo sampling. It runs if this table is there, even empty."""

    samples: Annotated[Whole, within(10, MAX_SAMPLES)] = 2000
    """How many."""
    seed: Annotated[Whole, within(0, 2**63)] = 0
    """The same seed gives the same result."""
    inputs: Annotated[dict[str, Spread], Field(min_length=1)] | None = None
    """The uncertain parameters by name, drawn independently. Default: the preset's spreads."""
