"""All that economics learns of geography. No cost falls when one of these grows; search relies on it."""

import string
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, cast

import numpy as np

from siting.units import Floats, Index, Quantity

_OWN_ROUTES = ("cable", "water", "road", "pipeline", "drive")


def route_name(kind: str, customer: int) -> str:
    """`pipeline` and `drive` lead to the first customer, `pipeline2` and `drive2` to the next."""
    return f"{kind}{customer + 1}" if customer else kind


def kind_of(route: str) -> str:
    return route.rstrip(string.digits)


def customer_of(route: str) -> int:
    return int(route.removeprefix(kind_of(route)) or 1) - 1


@dataclass(frozen=True)
class Reach:
    """One kind of route from each cell, detour or slack included. Infinite where there is none."""

    length_m: Quantity
    weighted_m: Quantity
    """Metres times their terrain factors: what construction is paid for."""
    crossings_eur: Quantity = 0.0
    connection_eur: Quantity = 0.0
    """The price of the source on which it ends."""

    @classmethod
    def plain(cls, length_m: Quantity) -> Self:
        return cls(length_m, length_m)

    def capex_eur(self, eur_per_m: Quantity) -> Quantity:
        return eur_per_m * self.weighted_m + self.crossings_eur + self.connection_eur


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
    further: Mapping[str, Reach | Drive] = field(default_factory=dict)
    """The heat main, and the ways to the other customers, by their route names."""
    exact: dict[int, dict[int, float]] = field(default_factory=dict, compare=False)
    """For the few cells whose routes were drawn: the figures that replace those of the arrays, by the arrays' ids."""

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

    @classmethod
    def of(cls, parts: Mapping[str, Reach | Drive]) -> "Lengths":
        """From routes by name. One that is missing leads nowhere."""
        further: dict[str, Any] = dict(parts)
        own = {name: further.pop(name, missing) for name, missing in _NOWHERE.parts.items()}
        return cls(**own, further=further)

    @cached_property
    def parts(self) -> dict[str, Reach | Drive]:
        return {name: getattr(self, name) for name in _OWN_ROUTES} | dict(self.further)

    def to(self, customer: int) -> "Lengths":
        """With that customer's pipeline and drive in place of the first one's."""
        if not customer:
            return self
        ways: dict[str, Any] = {
            k: self.further.get(route_name(k, customer), getattr(_NOWHERE, k)) for k in ("pipeline", "drive")
        }
        return replace(self, **ways)

    def only(self, routes: Collection[str]) -> "Lengths":
        """With every other route at zero."""
        parts = {name: part if name in routes else _zero(part) for name, part in self.parts.items()}
        return replace(Lengths.of(parts), exact=self.exact)

    def enter(self, cell: int, arrays: Reach | Drive, exact: Reach | Drive) -> None:
        """Note a drawn route's figures. Where one array is both length and weighted length, the length holds."""
        for array, value in reversed(list(zip(vars(arrays).values(), vars(exact).values(), strict=True))):
            if np.ndim(array):
                self.exact.setdefault(cell, {})[id(array)] = float(array.dtype.type(np.ravel(value)[0]))

    def whole(self) -> "Lengths":
        """A copy with the exact figures in its arrays."""
        copy = self.apply(np.copy)
        for old, new in zip(self.arrays(), copy.arrays(), strict=True):
            for cell, figures in self.exact.items():
                new[cell] = figures.get(id(old), new[cell])
        return copy

    def reach(self, route: str) -> Reach:
        return cast(Reach, self.parts.get(route, _NOWHERE.pipeline))

    def metres(self) -> dict[str, Quantity]:
        """As built, or driven one way."""
        return {
            name: part.length_m if isinstance(part, Reach) else part.one_way_m
            for name, part in self.parts.items()
        }

    def named(self, with_weighted: bool) -> dict[str, Floats]:
        """The arrays over cells by name, such as `cable_length_m`."""
        return {
            f"{route}_{name}": value
            for route, part in self.parts.items()
            for name, value in vars(part).items()
            if np.ndim(value) and (with_weighted or name != "weighted_m")
        }

    @classmethod
    def from_named(cls, named: Mapping[str, Quantity]) -> "Lengths":
        found: dict[str, dict[str, Quantity]] = {}
        for key, value in named.items():
            route, _, name = key.partition("_")
            found.setdefault(route, {})[name] = value

        def part(route: str, own: dict[str, Quantity]) -> Reach | Drive:
            if kind_of(route) == "drive":
                return Drive(**own)
            return Reach(**{"weighted_m": own["length_m"]} | own)

        return cls.of({route: part(route, own) for route, own in found.items()})

    def arrays(self) -> Iterator[Floats]:
        """Every distinct array over cells."""
        found = {id(value): value for part in self.parts.values() for value in vars(part).values()}
        return (value for value in found.values() if isinstance(value, np.ndarray) and value.ndim)

    def with_arrays(self, arrays: Iterable[Floats]) -> "Lengths":
        """In the order of `arrays()`."""
        new = {id(old): array for old, array in zip(self.arrays(), arrays, strict=True)}

        def renewed(part: Reach | Drive) -> Reach | Drive:
            return type(part)(*(new.get(id(value), value) for value in vars(part).values()))

        return Lengths.of({name: renewed(part) for name, part in self.parts.items()})

    def apply(self, change: Callable[[Floats], Floats]) -> "Lengths":
        """Change every array over cells; a scalar stands for all cells and stays."""
        return self.with_arrays(map(change, self.arrays()))

    def take(self, cells: Index) -> "Lengths":
        """The given cells, in double precision."""
        if isinstance(cells, slice):
            return self.whole().apply(lambda array: array[cells].astype(np.float64))
        drawn = [
            (figures, at) for cell, figures in self.exact.items() if (at := np.asarray(cells) == cell).any()
        ]

        def taken(array: Floats) -> Floats:
            found = np.array(array[cells], np.float64, order="C")
            for figures, at in drawn:
                if id(array) in figures:
                    found[at] = figures[id(array)]
            return found[()]

        return self.apply(taken)


def _zero(part: Reach | Drive) -> Reach | Drive:
    return Reach.plain(0) if isinstance(part, Reach) else Drive(0, 0, 0)


_NOWHERE = Lengths.straight(np.inf, np.inf, np.inf, np.inf, np.inf, 1)
