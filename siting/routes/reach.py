"""The figures of one route. Each is a number for one cell, or an array over many."""

from dataclasses import dataclass
from typing import Self

from siting.units import Quantity


@dataclass(frozen=True)
class Reach:
    """The figures of a route that is built. The length is infinite where no route exists."""

    length_m: Quantity
    """The length as built, with the detour factor or the slack."""
    weighted_m: Quantity | None = None
    """The metres times their terrain factors. It is None on even ground, where every factor is 1."""
    crossings_eur: Quantity = 0.0
    """The fixed prices of the roads, railways and streams that the route crosses."""
    connection_eur: Quantity = 0.0
    """The price of the source on which the route ends."""

    @property
    def paid_m(self) -> Quantity:
        """Return the metres that construction is paid for."""
        return self.length_m if self.weighted_m is None else self.weighted_m

    def capex_eur(self, eur_per_m: Quantity) -> Quantity:
        """Return the price of building the route, given the price of a metre in open land."""
        return eur_per_m * self.paid_m + self.crossings_eur + self.connection_eur


@dataclass(frozen=True)
class Drive:
    """The figures of a truck's way to one customer and back."""

    one_way_m: Quantity
    round_trip_m: Quantity
    round_trip_h: Quantity

    @classmethod
    def plain(cls, one_way_m: Quantity, speed_km_h: Quantity) -> Self:
        """Return a drive that takes the same way back, at one speed."""
        return cls(one_way_m, 2 * one_way_m, 2 * one_way_m / (1000 * speed_km_h))
