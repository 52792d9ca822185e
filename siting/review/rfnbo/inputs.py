"""What the screening is told of a plant."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from siting.units import HOURS_PER_YEAR, Floats, Quantity

if TYPE_CHECKING:
    from siting.energy.dispatch import HourlyFlows


@dataclass(frozen=True)
class PowerFlows:
    """A period of operation, which every project year repeats."""

    by_hour: "HourlyFlows"
    """The plant's own flows, from the dispatch."""
    rated_mw: float
    wind_mw: Floats | None
    """All the power that the farm could give. It is None if only a capacity factor is known."""
    pv_mw: Quantity = 0.0
    times: pd.DatetimeIndex | None = None
    """The time of each hour. It is None for the sorted hours of a duration curve."""
    price_eur_per_mwh: Floats | None = None
    export_limit_mw: Quantity = np.inf
    """The most that is fed in, by hour."""
    curtailed_above_mw: float = np.inf
    """The grid's own limit, above which the farm would be redispatched."""
    uptime: float = 1.0
    """The share of every hour that outages leave."""
    health: float = 1.0
    """The mean efficiency of the ageing stack, divided by its efficiency in `by_hour`."""

    @property
    def hours(self) -> int:
        """Return the number of hours in the period."""
        return len(self.by_hour.hydrogen_kg)

    @property
    def used_mw(self) -> Floats:
        """Return the power that the plant uses in each hour: for electrolysis, conditioning and standby."""
        return self.by_hour.electrolyser_mw + self.by_hour.conditioning_mw + self.by_hour.standby_mw

    @property
    def left_mw(self) -> tuple[Floats, Floats]:
        """Return the wind power and the PV power that the plant does not take."""
        wind_mw = 0.0 if self.wind_mw is None else self.wind_mw
        return np.maximum(wind_mw - self.by_hour.wind_mw, 0), np.maximum(self.pv_mw - self.by_hour.pv_mw, 0)

    def per_year(self, per_hour: Floats) -> float:
        """Return the yearly total of an hourly amount, after outages."""
        return float(per_hour.mean() * self.uptime * HOURS_PER_YEAR)

    @property
    def produced_kg_per_year(self) -> float:
        """Return the hydrogen that is made in a year, after outages and ageing."""
        return self.per_year(self.by_hour.hydrogen_kg) * self.health


@dataclass(frozen=True)
class DeliveryInputs:
    """What one customer gets in a year, and the energy that is bought to bring it there."""

    kg_per_year: float
    diesel_l_per_year: float = 0.0
    hydrogen_kg_per_year: float = 0.0
    """The hydrogen that is bought as fuel. Fuel from the plant itself is missing from `kg_per_year` instead."""
    power_mwh_per_year: float = 0.0
    heat_mwh_per_year: float = 0.0
    customer: str = ""
    """The customer's name, which no other delivery has."""


@dataclass(frozen=True)
class SoldHeat:
    """The heat that is sold in a year, and its temperature."""

    mwh_per_year: float
    temperature_c: float


@dataclass(frozen=True)
class SoldOxygen:
    """The value of the oxygen that is sold in a year, and of the hydrogen. Both are at the plant's gate."""

    eur_per_year: float
    hydrogen_eur_per_year: float
    """The emissions are shared in proportion to the two values."""


@dataclass(frozen=True)
class SupplyChain:
    """All that emits besides the plant's hourly flows, and the by-products that share the emissions."""

    deliveries: tuple[DeliveryInputs, ...] = ()
    """If there are no deliveries, all hydrogen is taken at the plant."""
    site_mwh_per_year: float = 0.0
    """All power that is used on the site.

    The part that the hourly flows lack, such as the cable's loss, is taken to have each hour's mix.
    """
    heat: SoldHeat | None = None
    oxygen: SoldOxygen | None = None
