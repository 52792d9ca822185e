"""The facts that decide whether the hydrogen is a renewable fuel of non-biological origin (RFNBO) in the EU."""

import re
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from siting.case.base import Number, Section, within


def _day(value: Any) -> date:
    try:
        day = value if type(value) is date else date.fromisoformat(value)
    except (TypeError, ValueError):
        raise ValueError("must be a day, written as year-month-day: 2028-06-01") from None
    if not 1970 <= day.year <= 2100:
        raise ValueError(f"must lie between 1970 and 2100, but is {day}")
    return day


Day = Annotated[date, BeforeValidator(_day)]
_Share = Annotated[Number, within(0, 1, "Shares are fractions: 0.55 for 55 %.")]
_Intensity = Annotated[Number, within(0, 300, "Is it in g/kWh? Divide by 3.6: this key takes g/MJ.")]


class Rfnbo(Section):
    """Screens the hydrogen by the EU's rules for renewable fuels. See [RFNBO](rfnbo.md)."""

    country: str
    """The plant's country in two letters, such as `"DE"`. It gives the grid's emissions."""
    connection: Literal["direct", "grid"]
    """Whether the farm's power comes by a direct line, or over the grid from an own farm or under a PPA."""
    farm_start: Day
    """The day of the farm's first commercial power."""
    plant_start: Day
    """The day of the first commercial hydrogen. The first project year starts with it."""
    repowered: Day | None = None
    """The day on which the farm started again after a repowering."""
    repowering_cost_share: Annotated[Number, within(0, 2, "Shares are fractions: 0.4 for 40 %.")] | None = (
        None
    )
    """The cost of the repowering, as a share of the cost of a similar new farm."""
    farm_subsidised: bool = False
    """The farm has ever had net operating or investment aid, such as a feed-in tariff. Aid before a repowering does not count."""
    same_bidding_zone: bool = True
    """Farm and plant are in one bidding zone, or otherwise meet article 7."""
    claim_grid_route: bool = False
    """Judge power that fails on the direct line by the rules for the grid. Whether that is allowed is open."""
    zone_renewable_share: _Share | None = None
    """Your declaration of the bidding zone's renewable share, for article 4(1)."""
    zone_g_co2e_per_mj: _Intensity | None = None
    """Your declaration of the bidding zone's emissions, for article 4(2)."""
    redispatch: bool = False
    """The grid operator proves that power above `operation.export_limit_mw` would be redispatched down."""
    grid_renewable_share: _Share | None = None
    """The country's renewable share of electricity two years before. Without it, other power counts as not renewable."""
    grid_g_co2e_per_mj: _Intensity | None = None
    """The emissions of other power. Default: the country's, for a member state."""
    hourly_from: Day | None = None
    """The day from which the country demands hourly correlation, if before the EU does."""
    allowance_eur_per_t: Annotated[Number, within(0, 1000)] | None = None
    """The price of an emission allowance. A high one widens the hours that pass by their price."""
    non_qualifying_price_eur_per_kg: Annotated[Number, within(0, 100, "This key takes €/kg.")] | None = None
    """What hydrogen sells for that does not qualify. It earns no premium. Default: the same as the rest."""
    only_qualifying_power: bool = False
    """Make hydrogen only from power that counts as fully renewable."""

    @field_validator("country")
    @classmethod
    def _two_letters(cls, code: str) -> str:
        if not re.fullmatch("[A-Za-z]{2}", code):
            raise ValueError('must be a country\'s code of two letters, such as "DE"')
        return "GR" if code.upper() == "EL" else code.upper()  # the EU's own code for Greece

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.repowered is None) != (self.repowering_cost_share is None):
            raise ValueError("needs both repowered and repowering_cost_share")
        if self.repowered and self.repowered <= self.farm_start:
            raise ValueError("has repowered no later than farm_start, which is the old farm's first day")
        if self.claim_grid_route and self.connection == "grid":
            raise ValueError('has claim_grid_route, which goes only with connection = "direct". Remove it')
        return self
