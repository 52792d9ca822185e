"""What it costs one kind of route to cross one grid, and straightening a route over it."""

from dataclasses import dataclass, replace

import numpy as np

from siting.terrain.grid import Grid
from siting.terrain.kernel.crossings import Crossings
from siting.terrain.kernel.moves import leg_integrals
from siting.terrain.routing.obstacles import Obstacles
from siting.terrain.segments import distance_m
from siting.units import Floats

_LOOK_AHEAD = np.unique(np.geomspace(2, 20_000, 40).astype(int))


@dataclass(frozen=True)
class Surface:
    """One grid with the cost factors and obstacles that apply to one kind of route."""

    grid: Grid
    factor: Floats
    """The cost factor of each cell. `trace` empties the array if the factor is 1 throughout."""
    obstacles: Obstacles
    crossings: Crossings | None
    """The obstacles in the form that the kernel reads. `trace` drops them."""
    eur_per_m: float
    """The price of a metre of route, by which a crossing's price is weighed against a longer way."""

    @property
    def is_even(self) -> bool:
        """Return whether every cell that can be passed has the factor 1."""
        return bool(
            self.factor.min() >= 1 and self.factor.max(where=np.isfinite(self.factor), initial=1) == 1
        )

    def trace(self) -> "Surface":
        """Return the surface without the arrays that only the kernel needs."""
        is_plain = self.factor.min() == 1 == self.factor.max()
        return replace(self, factor=np.empty((0, 0), np.float32) if is_plain else self.factor, crossings=None)

    def legs(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """Return the weighted metres and the crossing prices of straight legs."""
        start, end = np.broadcast_arrays(start, end)
        if self.factor.size:
            weighted_m = self.grid.cell_m * leg_integrals(
                self.factor, self.grid.to_cells(start), self.grid.to_cells(end)
            )
        else:
            weighted_m = distance_m(start, end)
        return weighted_m, self.obstacles.crossings_eur(start, end)

    def cost_m(self, start: Floats, end: Floats) -> Floats:
        """Return the weighted metres of straight legs, plus their crossing prices converted to metres."""
        weighted_m, crossings_eur = self.legs(start, end)
        return weighted_m + crossings_eur / self.eur_per_m

    def straightened(self, points: Floats) -> Floats:
        """Return the route with runs of steps replaced by straight legs, wherever that costs no more."""
        while True:
            fewer = self._pulled(self._pulled(points)[::-1])[::-1]
            if len(fewer) == len(points):
                return fewer
            points = fewer

    def _pulled(self, points: Floats) -> Floats:
        """Return the points that remain after one pass from the start, jumping as far ahead as costs no more."""
        last = len(points) - 1
        if last < 2:
            return points
        so_far = np.r_[0, np.cumsum(self.cost_m(points[:-1], points[1:]))]
        if not np.isfinite(so_far[-1]):  # a step grazes a barrier's margin within rounding
            return points
        kept = [0]
        while (at := kept[-1]) < last:
            ahead = np.r_[at + _LOOK_AHEAD[at + _LOOK_AHEAD < last], last]
            no_dearer = self.cost_m(points[at], points[ahead]) <= so_far[ahead] - so_far[at] + 1e-6
            kept.append(int(ahead[no_dearer][-1]) if no_dearer.any() else at + 1)
        return points[kept]
