"""The types that the straight and the least-cost method share: their input and their result."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from siting.routes.reach import Reach
from siting.terrain.segments import Segments
from siting.units import Floats, Index, Ints, Shapes


@dataclass(frozen=True)
class Sources:
    """The places where one route may end, such as the grid connections for the cable."""

    key: str
    """The key of the case that gives these places, for messages."""
    segments: Segments
    eur: Floats | None = None
    """The price of connecting to each segment. It is None if no segment has a price."""

    @classmethod
    def of(cls, key: str, shapes: Shapes, eur: Floats | None = None) -> "Sources":
        """Return the sources that the shapes stand for. `eur` holds a connection price for each shape."""
        segments = Segments.of(shapes)
        return cls(key, segments, eur[segments.owner] if eur is not None and eur.any() else None)

    @property
    def content(self) -> list[object]:
        """Return all the data of the sources, by which a remembered route knows that they have not changed."""
        return [self.key, *vars(self.segments).values(), self.eur]

    def by_price(self) -> list[tuple[float, Ints]]:
        """Return each distinct connection price with the indices of its segments, cheapest first."""
        eur = np.zeros(len(self.segments)) if self.eur is None else self.eur
        return [(float(price), np.flatnonzero(eur == price)) for price in np.unique(eur)]


@dataclass(frozen=True)
class Route:
    """One route as it is drawn, with its figures."""

    points: Floats
    """The route's corners, from the plant to the connection."""
    reach: Reach
    segment: int
    """The index of the source segment on which the route ends."""


class RouteEnds(NamedTuple):
    """Where the routes from some cells end. Many cells may share one end."""

    segment: Ints
    """The source segment of each end."""
    point: Floats
    """The position of each end."""
    of_cell: Index
    """Indexing `segment` or `point` with this gives one entry for each cell."""


class Ways(Protocol):
    """The routes of one kind from each of the land's allowed cells."""

    reach: Reach
    """The figures of the routes, in the order of `Land.cells`."""

    def ends(self, part: slice) -> RouteEnds:
        """Return where the routes end for a slice of the allowed cells."""

    def route(self, cell: int) -> Route:
        """Return the route from one cell, given by its number on the land's grid."""
