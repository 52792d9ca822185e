"""What the straight and the least-cost method both deliver, and the straight method itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from pyproj import CRS, Transformer

from siting.lengths import Reach
from siting.terrain.land import Land
from siting.terrain.segments import Segments, distance_m, nearest_on_grid
from siting.units import Cells, Floats, Ints

_LEGS_AT_ONCE = 20_000
SOURCE_KEYS = {"cable": "site.pocc", "water": "site.water", "road": "site.roads", "pipeline": "site.demand"}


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

    def ends(self, cells: Ints) -> tuple[Ints, Floats]:
        """The source segment and the point on it at which each cell's route ends."""

    def route(self, cell: int) -> Route: ...


class StraightWays:
    """The paper's method: the distance to the nearest source, times a detour factor."""

    def __init__(
        self,
        sources: Segments,
        land: Land,
        detour: float,
        crossings_eur: Callable[[Floats, Floats], Floats] | None = None,
    ) -> None:
        self._sources, self._grid, self._detour, self._crossings_eur = (
            sources,
            land.grid,
            detour,
            crossings_eur,
        )
        self._distance_m, self._segment = nearest_on_grid(sources, land.grid, land.allowed)

    def reach(self, cells: Cells) -> Reach:
        length_m = self._distance_m.ravel()[cells] * np.float32(self._detour)
        if self._crossings_eur is None:
            return Reach.plain(length_m)
        parts = np.array_split(np.atleast_1d(cells), 1 + np.size(cells) // _LEGS_AT_ONCE)
        eur = np.concatenate(
            [self._crossings_eur(self._grid.centres(part), self.ends(part)[1]) for part in parts]
        )
        eur = eur.astype(np.float32).reshape(np.shape(cells))
        length_m = np.where(np.isfinite(eur), length_m, np.float32(np.inf))
        return Reach(length_m, length_m, np.nan_to_num(eur, posinf=0))

    def ends(self, cells: Cells) -> tuple[Ints, Floats]:
        segment = self._segment.ravel()[cells]
        return segment, self._sources[segment].feet(self._grid.centres(cells))

    def route(self, cell: int) -> Route:
        segment, foot = self.ends(cell)
        return Route(np.array([self._grid.centres(cell), foot]), self.reach(cell), int(segment))


def ground_scale(crs: CRS, a: Floats, b: Floats) -> float:
    """Geodesic over map distance between two points. It departs from 1 only for a far point of demand."""
    if distance_m(a, b) < 20_000:
        return 1.0
    geod = crs.get_geod()
    assert geod is not None
    lon, lat = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(*np.array([a, b]).T)
    return float(geod.line_length(lon, lat) / distance_m(a, b))
