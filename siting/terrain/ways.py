"""What the straight and the least-cost method both deliver, and the straight method itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, cast

import numpy as np
from pyproj import CRS, Transformer

from siting.case.site import RouteKind
from siting.lengths import Reach, kind_of
from siting.terrain.land import Land
from siting.terrain.segments import Segments, distance_m, nearest_on_grid
from siting.units import Cells, Floats, Index, Ints, Shapes

_LEGS_AT_ONCE = 20_000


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

    def by_price(self) -> list[tuple[float, Ints]]:
        """Each price with its segments, cheapest first."""
        eur = np.zeros(len(self.segments)) if self.eur is None else self.eur
        return [(float(price), np.flatnonzero(eur == price)) for price in np.unique(eur)]


def rules_of(route: str) -> RouteKind:
    """The kind whose terrain rules and detour it follows. A heat main is laid like a water pipe."""
    return cast(RouteKind, "water" if route == "heat" else kind_of(route))


@dataclass(frozen=True)
class Route:
    points: Floats
    """From the plant to the connection."""
    reach: Reach
    segment: int
    """The segment of the source on which it ends."""


class Ways(Protocol):
    """One kind of route from any cell of the land's grid."""

    def reach(self, cells: Ints) -> Reach: ...

    def ends(self, cells: Ints) -> tuple[Ints, Floats, Index]:
        """Source segments, the points on them at which routes end, and which of those is each cell's."""

    def route(self, cell: int) -> Route: ...


class StraightWays:
    """The paper's method: the distance to the cheapest source, times a detour factor."""

    def __init__(
        self,
        sources: Sources,
        land: Land,
        detour: float,
        eur_per_m: float,
        crossings_eur: Callable[[Floats, Floats], Floats] | None = None,
    ) -> None:
        self._sources, self._grid, self._detour, self._crossings_eur = (
            sources,
            land.grid,
            detour,
            crossings_eur,
        )
        lowest_m: Floats | None = None
        for eur, which in sources.by_price():
            apart_m, nearest = nearest_on_grid(sources.segments[which], land.grid, land.allowed)
            cost_m = apart_m + np.float32(eur / max(eur_per_m * detour, 1.0))
            if lowest_m is None:
                lowest_m, self._distance_m, self._segment = cost_m, apart_m, which.astype(np.int32)[nearest]
            else:
                better = cost_m < lowest_m
                lowest_m[better], self._distance_m[better] = cost_m[better], apart_m[better]
                self._segment[better] = which[nearest[better]]

    def reach(self, cells: Cells) -> Reach:
        length_m = self._distance_m.ravel()[cells] * np.float32(self._detour)
        connection_eur = (
            0.0
            if (prices := self._sources.eur) is None
            else prices.astype(np.float32)[self._segment.ravel()[cells]]
        )
        if self._crossings_eur is None:
            return Reach(length_m, length_m, 0.0, connection_eur)
        parts = np.array_split(np.atleast_1d(cells), 1 + np.size(cells) // _LEGS_AT_ONCE)
        eur = np.concatenate(
            [self._crossings_eur(self._grid.centres(part), self.ends(part)[1]) for part in parts]
        )
        eur = eur.astype(np.float32).reshape(np.shape(cells))
        length_m = np.where(np.isfinite(eur), length_m, np.float32(np.inf))
        return Reach(length_m, length_m, np.nan_to_num(eur, posinf=0), connection_eur)

    def ends(self, cells: Cells) -> tuple[Ints, Floats, Index]:
        segment = self._segment.ravel()[cells]
        return segment, self._sources.segments[segment].feet(self._grid.centres(cells)), slice(None)

    def route(self, cell: int) -> Route:
        segment, foot, _ = self.ends(cell)
        return Route(np.array([self._grid.centres(cell), foot]), self.reach(cell), int(segment))


def ground_scale(crs: CRS, a: Floats, b: Floats) -> float:
    """Geodesic over map distance between two points. It departs from 1 only for a far point of demand."""
    if distance_m(a, b) < 20_000:
        return 1.0
    geod = crs.get_geod()
    assert geod is not None
    lon, lat = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(*np.array([a, b]).T)
    return float(geod.line_length(lon, lat) / distance_m(a, b))
