"""One grid's part of a search: a field, and where each of its seeds came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siting.terrain.kernel.field import Field, Seeds, Trails, solve
from siting.terrain.routing.surface import Surface
from siting.terrain.segments import Segments, distance_m, nearest_on_grid
from siting.units import Cells, Floats, Index, Ints

_SIGHT_CELLS = 6  # A source point is linked straight to the cell centres up to this many cells away.
SHORT_M = 0.01


def just_short(start: Floats, end: Floats) -> Floats:
    """Return the point 1 cm before the end of each leg.

    Legs are priced only up to there, so that a leg that ends on a priced line does not pay for crossing it.
    """
    return np.asarray(
        end + (start - end) * (SHORT_M / np.maximum(distance_m(start, end), SHORT_M))[..., None]
    )


@dataclass(frozen=True)
class Links:
    """The cells at which routes enter a grid, straight from a source or from an earlier stage.

    Each link carries the figures of its route from the source up to that cell.
    """

    cell: Ints
    cost_m: Floats
    length_m: Floats
    crossings_eur: Floats
    segment: Ints
    """The source segment on which the route ends."""
    end: Floats
    """The point on that segment at which the route ends."""
    way_out: Floats
    """The point at which the route leaves the barrier that holds `end`, or else a point just short of `end`."""
    stage: Ints
    """The number of the earlier stage that holds the rest of the route, or -1 for a link to a source."""

    def __getitem__(self, which: Index) -> "Links":
        return Links(*(column[which] for column in vars(self).values()))

    def __add__(self, other: "Links") -> "Links":
        return Links(
            *(np.concatenate([a, b]) for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


@dataclass(frozen=True)
class Connections:
    """The sources of one route, as the lines and points that it can join."""

    lines: Segments
    line_segment: Ints
    """For each of `lines`, its index among all source segments."""
    points: Floats
    ways_out: Floats
    """For each of `points`, the nearest point outside barriers. That is the point itself if it is free."""
    point_segment: Ints
    """For each of `points`, the index of its source segment."""
    surcharge_eur: Floats
    """For each source segment, how much more its connection costs than the cheapest one."""

    def links(self, surface: Surface) -> Links:
        """Return the straight links from the sources to the cells near them, without those that a barrier stops."""
        grid = surface.grid
        near_m, nearest = nearest_on_grid(self.lines, grid, np.isfinite(surface.factor), grid.cell_m)
        beside = np.flatnonzero(near_m <= grid.cell_m)
        line = nearest.ravel()[beside]
        feet = self.lines[line].feet(grid.centres(beside))

        steps = np.arange(-_SIGHT_CELLS, _SIGHT_CELLS + 1) * grid.cell_m
        offsets = np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2)
        here = np.flatnonzero(grid.cells_at(self.ways_out) >= 0)
        around = grid.cells_at(self.ways_out[here, None] + offsets)
        row_of_link, _ = np.nonzero(around >= 0)
        point = here[row_of_link]

        cell = np.r_[beside, around[around >= 0]]
        end = np.r_[feet, self.points[point]]
        way_out = np.r_[feet, self.ways_out[point]]
        way_out = just_short(grid.centres(cell), way_out)
        weighted_m, crossings_eur = surface.legs(grid.centres(cell), way_out)
        inside_m = distance_m(way_out, end)
        segment = np.r_[self.line_segment[line], self.point_segment[point]]
        links = Links(
            cell=cell,
            cost_m=weighted_m + inside_m + (crossings_eur + self.surcharge_eur[segment]) / surface.eur_per_m,
            length_m=distance_m(grid.centres(cell), way_out) + inside_m,
            crossings_eur=crossings_eur,
            segment=segment,
            end=end,
            way_out=way_out,
            stage=np.full(len(cell), -1),
        )
        return links[np.isfinite(links.cost_m)]


class StageTotals(NamedTuple):
    """The figures of some cells' routes, from each cell to its source."""

    cost_m: Floats
    """The weighted length, plus the prices on the way as the metres that they would pay for."""
    length_m: Floats
    crossings_eur: Floats


@dataclass(frozen=True)
class Stage:
    """The field on one grid, with the links from which it was grown."""

    surface: Surface
    links: Links
    field: Field

    def totals(self, cells: Ints) -> StageTotals:
        """Return the figures of each cell's route, in metres and euros."""
        cell_m = self.surface.grid.cell_m
        cost, length, toll = self.field.totals(cells)
        return StageTotals(cost * cell_m, length * cell_m, toll * (cell_m * self.surface.eur_per_m))

    def link_of(self, cells: Cells) -> Links:
        """Return the link at which each cell's route enters this grid."""
        return self.links[self.field.origin[self.field.at(cells)]]

    def trace(self) -> "StageTrace":
        """Return the small part of the stage that is needed to draw its routes."""
        at = self.field.at(self.links.cell)
        starts = np.flatnonzero(self.field.origin[at] == np.arange(len(at)))
        starts = starts[np.argsort(self.links.cell[starts])]
        return StageTrace(
            self.surface.trace(),
            self.links[starts],
            Trails(self.field.cols, self.field.move),
        )


@dataclass(frozen=True)
class StageTrace:
    """What is needed to draw a stage's routes. It takes about a twentieth of the field's memory."""

    surface: Surface
    links: Links
    """The links at which some route enters the grid, sorted by cell."""
    trails: Trails

    def link_at(self, cell: int) -> Links:
        """Return the link at a cell where a trail ends."""
        return self.links[int(np.searchsorted(self.links.cell, cell))]


def run_stage(surface: Surface, links: Links) -> Stage:
    """Return the stage that results from searching a surface from the given links."""
    cell_m = surface.grid.cell_m
    eur_per_cell = cell_m * surface.eur_per_m
    seeds = Seeds(
        links.cell, links.cost_m / cell_m, links.length_m / cell_m, links.crossings_eur / eur_per_cell
    )
    crossings = surface.crossings and surface.crossings._replace(cell_price=np.float32(eur_per_cell))
    return Stage(surface, links, solve(surface.factor, seeds, crossings))


def handover(stages: Sequence[Stage], number: int, surface: Surface, points: Floats) -> Links:
    """Return the links that continue the routes of stage `number` on another surface.

    The points must be cell centres of both grids. Those off either grid, or without a route, are left out.
    """
    stage = stages[number]
    old_cells = stage.surface.grid.cells_at(points)
    new_cells = surface.grid.cells_at(points)
    usable = np.flatnonzero((old_cells >= 0) & (new_cells >= 0))
    usable = usable[np.isfinite(stage.totals(old_cells[usable]).cost_m)]
    totals = stage.totals(old_cells[usable])
    entry = stage.link_of(old_cells[usable])
    return Links(
        cell=new_cells[usable],
        cost_m=totals.cost_m,
        length_m=totals.length_m,
        crossings_eur=totals.crossings_eur,
        segment=entry.segment,
        end=entry.end,
        way_out=entry.way_out,
        stage=np.full(len(usable), number),
    )
