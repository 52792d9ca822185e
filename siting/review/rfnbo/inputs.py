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

    ledger: "HourlyFlows"
    rated_mw: float
    wind_mw: Floats | None
    """All that the farm could give. None if only a capacity factor is known."""
    pv_mw: Quantity = 0.0
    times: pd.DatetimeIndex | None = None
    """None for the sorted hours of a duration curve."""
    price_eur_per_mwh: Floats | None = None
    export_limit_mw: Quantity = np.inf
    """The most that is fed in, by hour."""
    curtailed_above_mw: float = np.inf
    """The grid's own limit, above which the farm would be redispatched."""
    uptime: float = 1.0
    """Outages take the rest of every hour."""
    health: float = 1.0
    """The mean efficiency of the ageing stack, over the ledger's."""

    @property
    def hours(self) -> int:
        return len(self.ledger.hydrogen_kg)

    @property
    def used_mw(self) -> Floats:
        return self.ledger.electrolyser_mw + self.ledger.conditioning_mw + self.ledger.standby_mw

    @property
    def left_mw(self) -> tuple[Floats, Floats]:
        """The wind and the PV that the plant does not take."""
        wind_mw = 0.0 if self.wind_mw is None else self.wind_mw
        return np.maximum(wind_mw - self.ledger.wind_mw, 0), np.maximum(self.pv_mw - self.ledger.pv_mw, 0)

    def per_year(self, per_hour: Floats) -> float:
        return float(per_hour.mean() * self.uptime * HOURS_PER_YEAR)

    @property
    def produced_kg_per_year(self) -> float:
        return self.per_year(self.ledger.hydrogen_kg) * self.health


@dataclass(frozen=True)
class DeliveryInputs:
    """What one customer gets in a year, and the energy that is bought to bring it there."""

    kg_per_year: float
    diesel_l_per_year: float = 0.0
    hydrogen_kg_per_year: float = 0.0
    """Bought as fuel. The plant's own is missing from `kg_per_year` instead."""
    power_mwh_per_year: float = 0.0
    heat_mwh_per_year: float = 0.0
    customer: str = ""
    """A name of its own."""


@dataclass(frozen=True)
class SoldHeat:
    mwh_per_year: float
    temperature_c: float


@dataclass(frozen=True)
class SoldOxygen:
    eur_per_year: float
    hydrogen_eur_per_year: float
    """The hydrogen's value, to weigh it against. Both are at the plant's gate."""


@dataclass(frozen=True)
class SupplyChain:
    """What else emits, or shares the emissions."""

    deliveries: tuple[DeliveryInputs, ...] = ()
    """Without any, all hydrogen is taken at the plant."""
    site_mwh_per_year: float = 0.0
    """All power used on the site. What the ledger lacks of it, such as the cable's loss, has each hour's mix."""
    heat: SoldHeat | None = None
    oxygen: SoldOxygen | None = None
