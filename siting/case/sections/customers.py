"""Who buys: the customers for hydrogen, heat and oxygen, and those who might."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from siting.case.base import Number, Section, within
from siting.case.sections.sources import Layer, NamedLayer, Series

_Euros = Annotated[Number, within(0, 1e9)]


class Customer(Section):
    """One buyer of hydrogen, or a network that takes it. Hydrogen that nobody buys is not made."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    """The customer's name in the results."""
    at: Layer
    """The customer's place. Of several points, lines or polygons, the one that is cheapest to reach is used."""
    demand_kg_per_day: Annotated[Number, within(0.1, 1e7)] | None = None
    """The most that the customer buys, at a steady rate. Without this or `demand`, it buys any amount."""
    demand: Series | None = None
    """The most that the customer buys, as a series in kg/h. Give this or `demand_kg_per_day`."""
    price_eur_per_kg: Annotated[Number, within(0, 100, "This key takes €/kg.")] | None = None
    """The price that this customer pays. Default: `finance.hydrogen_price_eur_per_kg`."""
    pressure_bar: Annotated[Number, within(1, 1000)] | None = None
    """The lowest pressure at which the customer takes the gas. Default: the parameter `pipeline_delivery_bar`."""
    modes: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    """The ways of delivery that it accepts. Default: `distribution.modes`."""
    optional: bool = False
    """Whether the search may leave this customer out."""
    connection_eur: _Euros = 0
    """A charge that is paid once, such as for a network's entry point."""
    entry_fee_eur_per_kg: Annotated[Number, within(0, 100)] = 0
    """A fee on each kg that is delivered."""
    entry_fee_eur_per_kw_year: Annotated[Number, within(0, 10_000)] = 0
    """A yearly fee on the peak flow, in kWh/h of the higher heating value, as gas networks book it."""

    surplus_counts_as_sold: ClassVar[bool] = False

    @property
    def is_limited(self) -> bool:
        """Return whether the plant turns down when this customer has had its amount."""
        return bool(self.demand_kg_per_day or self.demand) and not self.surplus_counts_as_sold

    @model_validator(mode="after")
    def _one_demand(self) -> Self:
        if self.demand and self.demand_kg_per_day:
            raise ValueError("has both demand and demand_kg_per_day. Keep one")
        return self


class SiteDemand(Customer):
    """The customer that `site.demand` stands for, with the amount that `[distribution]` gives.

    As in the paper, all that the plant makes counts as sold. The amount only sizes the store.
    """

    surplus_counts_as_sold: ClassVar[bool] = True


class Heat(Section):
    """A buyer for the electrolyser's heat. The main is built from the cells where it pays."""

    at: Layer
    """The buyer's place: a point, or the lines of a heat network."""
    price_eur_per_mwh: Annotated[Number, within(0, 1000)]
    """The price of heat at about 50 °C. The buyer pays for any heat pump."""
    demand_mwh_per_year: Annotated[Number, within(0.1, 1e8)] | None = None
    """The most heat that the buyer takes. Without this or `demand`, it takes any amount."""
    season: Literal["heating", "steady"] = "heating"
    """How `demand_mwh_per_year` is spread over the months."""
    demand: Series | None = None
    """The most heat that the buyer takes, as a series of power. Give this or `demand_mwh_per_year`."""

    @model_validator(mode="after")
    def _one_demand(self) -> Self:
        if self.demand and self.demand_mwh_per_year:
            raise ValueError("has both demand and demand_mwh_per_year. Keep one")
        return self


class Oxygen(Section):
    """A buyer who collects the oxygen at the gate. The equipment is built if it pays."""

    price_eur_per_t: Annotated[Number, within(0, 5000)]
    """The price of oxygen at the plant's gate."""
    demand_t_per_year: Annotated[Number, within(0.1, 1e8)] | None = None
    """The most oxygen that the buyer takes, at a steady rate. Default: any amount."""


class Prospects(Section):
    """Possible customers, to be ranked by what delivery from the optimum would cost."""

    source: NamedLayer
    """The points or sites of the possible customers, with a `name_column`."""
    demand_column: str | None = None
    """The column of what each would buy, in its heading's unit or else in kg a day. Default: all that the plant makes."""
    within_km: Annotated[Number, within(1, 1000, "This key takes km.")] = 150
    """Only those within this straight distance are ranked."""
