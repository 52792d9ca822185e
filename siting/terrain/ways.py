"""What the straight and the least-cost method both take and deliver."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from siting.routes.reach import Reach
from siting.terrain.segments import Segments
from siting.units import Floats, Index, Ints, Shapes


@dataclass(frozen=True)
class Sources:
    """Where one route may end."""

    key: str
    """In the case, for messages."""
    segments: Segments
    eur: Floats | None = None
    """What it costs to connect to each segment, if any has a price."""

    @classmethod
    def of(cls, key: str, shapes: Shapes, eur: Floats | None = None) -> "Sources":
        segments = Segments.of(shapes)
        return cls(key, segments, eur[segments.owner] if eur is not None and eur.any() else None)

    @property
    def content(self) -> list[object]:
        return [self.key, *vars(self.segments).values(), self.eur]

    def by_price(self) -> list[tuple[float, Ints]]:
        """Each price with its segments, cheapest first."""
        eur = np.zeros(len(self.segments)) if self.eur is None else self.eur
        return [(float(price), np.flatnonzero(eur == price)) for price in np.unique(eur)]


@dataclass(frozen=True)
class Route:
    points: Floats
    """From the plant to the connection."""
    reach: Reach
    segment: int
    """The segment of the source on which it ends."""


class Ways(Protocol):
    """One route from each of the land's allowed cells."""

    reach: Reach

    def ends(self, part: slice) -> tuple[Ints, Floats, Index]:
        """Source segments, the points on them at which routes end, and which of those is that of each cell in the part."""

    def route(self, cell: int) -> Route: ...
