"""What the straight and the least-cost method both deliver, and the straight method itself."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from pyproj import CRS, Transformer

from siting.lengths import Reach
from siting.terrain.land import Land
from siting.terrain.segments import Segments, distance_m, nearest_on_grid
from siting.units import Cells, Floats, Ints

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

    def __init__(self, sources: Segments, land: Land, detour: float) -> None:
        self._sources, self._grid, self._detour = sources, land.grid, detour
        self._distance_m, self._segment = nearest_on_grid(sources, land.grid, land.allowed)

    def reach(self, cells: Cells) -> Reach:
        return Reach.plain(self._distance_m.ravel()[cells] * np.float32(self._detour))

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
