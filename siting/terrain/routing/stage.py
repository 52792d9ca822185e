"""One grid's part of a search: a field, and where each of its seeds came from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from siting.terrain.kernel.field import Field, Seeds, Trails, solve
from siting.terrain.routing.surface import Surface
from siting.terrain.segments import Segments, distance_m, nearest_on_grid
from siting.units import Cells, Floats, Index, Ints

_SIGHT_CELLS = 6  # a point is linked to the centres that it can see this far


SHORT_M = 0.01


def just_short(start: Floats, end: Floats) -> Floats:
    """Legs are priced up to here, so that ending on a priced line is no crossing of it."""
    return np.asarray(
        end + (start - end) * (SHORT_M / np.maximum(distance_m(start, end), SHORT_M))[..., None]
    )


@dataclass(frozen=True)
class Links:
    """How routes enter a grid: at a cell, straight from a source or out of an earlier stage."""

    cell: Ints
    cost_m: Floats
    length_m: Floats
    crossings_eur: Floats
    segment: Ints
    """The source segment on which the route ends."""
    end: Floats
    """The point on it."""
    way_out: Floats
    """Where the route leaves the barrier that holds `end`; else just short of `end`."""
    stage: Ints
    """The earlier stage that carries the rest of the route, or -1."""

    def __getitem__(self, which: Index) -> "Links":
        return Links(*(column[which] for column in vars(self).values()))

    def __add__(self, other: "Links") -> "Links":
        return Links(
            *(np.concatenate([a, b]) for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


@dataclass(frozen=True)
class Connections:
    """The sources of one kind of route."""

    lines: Segments
    line_segment: Ints
    """For each of `lines` its number among all source segments."""
    points: Floats
    ways_out: Floats
    point_segment: Ints
    surcharge_eur: Floats
    """For each source segment, what connecting to it costs more than to the cheapest."""

    def links(self, surface: Surface) -> Links:
        grid = surface.grid
        near_m, nearest = nearest_on_grid(self.lines, grid, np.isfinite(surface.factor), grid.cell_m)
        beside = np.flatnonzero(near_m <= grid.cell_m)
        line = nearest.ravel()[beside]
        feet = self.lines[line].feet(grid.centres(beside))

        steps = np.arange(-_SIGHT_CELLS, _SIGHT_CELLS + 1) * grid.cell_m
        offsets = np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2)
        here = np.flatnonzero(grid.cells_at(self.ways_out) >= 0)
        around = grid.cells_at(self.ways_out[here, None] + offsets)
        point = here[np.nonzero(around >= 0)[0]]

        cell = np.r_[beside, around[around >= 0]]
        end, way_out = np.r_[feet, self.points[point]], np.r_[feet, self.ways_out[point]]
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


@dataclass(frozen=True)
class Stage:
    surface: Surface
    links: Links
    field: Field

    def totals(self, cells: Ints) -> tuple[Floats, Floats, Floats]:
        """Cost in metres, length and crossing prices of each cell's route."""
        cell_m = self.surface.grid.cell_m
        cost, length, toll = self.field.totals(cells)
        return cost * cell_m, length * cell_m, toll * (cell_m * self.surface.eur_per_m)

    def link_of(self, cells: Cells) -> Links:
        return self.links[self.field.origin[self.field.at(cells)]]

    def trace(self) -> "StageTrace":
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
    """What it takes to draw a stage's routes: a twentieth of its field."""

    surface: Surface
    links: Links
    """Those at which routes end, by cell."""
    trails: Trails

    def link_at(self, cell: int) -> Links:
        return self.links[int(np.searchsorted(self.links.cell, cell))]


def run_stage(surface: Surface, links: Links) -> Stage:
    cell_m = surface.grid.cell_m
    eur_per_cell = cell_m * surface.eur_per_m
    seeds = Seeds(
        links.cell, links.cost_m / cell_m, links.length_m / cell_m, links.crossings_eur / eur_per_cell
    )
    crossings = surface.crossings and surface.crossings._replace(cell_price=np.float32(eur_per_cell))
    return Stage(surface, links, solve(surface.factor, seeds, crossings))


def handover(stages: Sequence[Stage], number: int, surface: Surface, points: Floats) -> Links:
    """Links that carry a stage's routes on into another grid, at points that are centres in both."""
    stage = stages[number]
    old, new = stage.surface.grid.cells_at(points), surface.grid.cells_at(points)
    old, new = old[(old >= 0) & (new >= 0)], new[(old >= 0) & (new >= 0)]
    reached = np.isfinite(stage.totals(old)[0])
    old, new = old[reached], new[reached]
    first = stage.link_of(old)
    return Links(new, *stage.totals(old), first.segment, first.end, first.way_out, np.full(len(new), number))
