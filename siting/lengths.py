"""All that economics learns of geography. No cost falls when one of these grows; search relies on it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from siting.case.site import ROUTE_KINDS, RouteKind
from siting.units import Floats, Index, Quantity


@dataclass(frozen=True)
class Reach:
    """One kind of route from each cell, detour or slack included. Infinite where there is none."""

    length_m: Quantity
    weighted_m: Quantity
    """Metres times their terrain factors: what construction is paid for."""
    crossings_eur: Quantity = 0.0

    @classmethod
    def plain(cls, length_m: Quantity) -> Self:
        return cls(length_m, length_m)

    def capex_eur(self, eur_per_m: Quantity) -> Quantity:
        return eur_per_m * self.weighted_m + self.crossings_eur


@dataclass(frozen=True)
class Drive:
    """The truck's way from each cell to the demand."""

    one_way_m: Quantity
    round_trip_m: Quantity
    round_trip_h: Quantity

    @classmethod
    def plain(cls, one_way_m: Quantity, speed_km_h: Quantity) -> Self:
        return cls(one_way_m, 2 * one_way_m, 2 * one_way_m / (1000 * speed_km_h))


@dataclass(frozen=True)
class Lengths:
    cable: Reach
    water: Reach
    road: Reach
    pipeline: Reach
    drive: Drive

    @classmethod
    def straight(
        cls,
        cable_m: Quantity,
        water_m: Quantity,
        road_m: Quantity,
        pipeline_m: Quantity,
        drive_m: Quantity,
        speed_km_h: Quantity,
    ) -> Self:
        """Over even ground; detours are already in the metres."""
        cable, water, road, pipeline = map(Reach.plain, (cable_m, water_m, road_m, pipeline_m))
        return cls(cable, water, road, pipeline, Drive.plain(drive_m, speed_km_h))

    def only(self, kinds: Collection[str]) -> Self:
        """With every other route at zero."""
        none = self.straight(0, 0, 0, 0, 0, 1)
        return replace(self, **{kind: part for kind, part in vars(none).items() if kind not in kinds})

    def reach(self, kind: RouteKind) -> Reach:
        reach: Reach = getattr(self, kind)
        return reach

    def metres(self) -> dict[str, Quantity]:
        """As built, or driven one way."""
        return {kind: self.reach(kind).length_m for kind in ROUTE_KINDS} | {"drive": self.drive.one_way_m}

    def named(self) -> dict[str, Floats]:
        """The arrays over cells by name, such as `cable_length_m`, less those that repeat a length."""
        return {
            f"{kind}_{name}": value
            for kind, part in vars(self).items()
            for name, value in vars(part).items()
            if np.ndim(value) and not (name == "weighted_m" and value is part.length_m)
        }

    @classmethod
    def from_named(cls, named: Mapping[str, Quantity]) -> Self:
        def reach(kind: str) -> Reach:
            length_m = named.get(f"{kind}_length_m", np.inf)
            return Reach(
                length_m, named.get(f"{kind}_weighted_m", length_m), named.get(f"{kind}_crossings_eur", 0.0)
            )

        drive = Drive(*(named.get(f"drive_{field.name}", np.inf) for field in fields(Drive)))
        return cls(reach("cable"), reach("water"), reach("road"), reach("pipeline"), drive)

    def arrays(self) -> Iterator[Floats]:
        """Every distinct array over cells."""
        found = {id(value): value for part in vars(self).values() for value in vars(part).values()}
        return (value for value in found.values() if isinstance(value, np.ndarray) and value.ndim)

    def apply(self, change: Callable[[Floats], Floats]) -> "Lengths":
        """Change every array over cells; a scalar stands for all cells and stays."""
        new = {id(array): change(array) for array in self.arrays()}
        parts = vars(self).values()
        return Lengths(*(type(part)(*(new.get(id(v), v) for v in vars(part).values())) for part in parts))

    def take(self, cells: Index) -> "Lengths":
        """The given cells, in double precision."""
        return self.apply(lambda array: array[cells].astype(np.float64, order="C"))
