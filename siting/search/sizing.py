"""Finds the best plant for each mode (Reichartz et al. 2023, section 3.2)."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from siting.costs.lcoh import Option
from siting.costs.modes import Mode, Scheme, routes_of
from siting.energy.production import Plant
from siting.routes.lengths import Lengths
from siting.search.cells.branch_and_bound import CellTree, CellTrees
from siting.search.objective import Objective, objective_of
from siting.search.options import OptionFactory, as_column
from siting.search.search_space import SearchSpace, whole_modules
from siting.units import Floats

_FIRST_SIZES = 40
_TOLERANCE = 2e-4
_MOST_ROUNDS = 12
_STEEPEST = 0.4
"""The most that the cost is taken to change with size near its minimum, between jumps, in % per %."""


class Sized(NamedTuple):
    """A plant, and the score of the objective at its best place."""

    score: float
    plant: Plant


def best_options(
    factory: OptionFactory, modes: Sequence[Mode], space: SearchSpace, trees: CellTrees
) -> tuple[Option, ...]:
    """Return each of one customer's modes with its best plant."""
    if space.is_empty:
        return tuple(factory.option((mode,), space.fixed) for mode in modes)
    best = [best_plant(factory, (mode,), space, trees) for mode in modes]
    if factory.supply.case.sizing.objective == "npv":
        # The LCoH of plants that are each sized for profit would not compare, so all modes get the winner's plant.
        best = [min(best, key=lambda sized: sized.score)] * len(modes)
    return tuple(factory.option((mode,), sized.plant) for mode, sized in zip(modes, best, strict=True))


def best_plant(factory: OptionFactory, scheme: Scheme, space: SearchSpace, trees: CellTrees) -> Sized:
    """Return the lowest score of a scheme, and the plant that reaches it. Each technology is sized on its own."""
    search = _PlantSearch(factory, scheme, trees[routes_of(scheme)], space)
    each = (search.best(replace(space.fixed, technology=technology)) for technology in space.technologies)
    return min(each, key=lambda sized: sized.score)


@dataclass(frozen=True)
class _PlantSearch:
    """A first spread of sizes is priced over the whole site. The cells that win there serve for all other plants."""

    factory: OptionFactory
    scheme: Scheme
    tree: CellTree
    space: SearchSpace

    def best(self, plant: Plant) -> Sized:
        """Return the best plant of this one's technology: first PV, battery and price limit, and then the size."""
        shortlist = self._shortlist(plant)
        if self.space.extras:
            plant = self._pattern_search(plant, shortlist)
            shortlist = self._shortlist(plant)
        if self.space.sizes_mw:
            return self._refine_size(plant, shortlist)
        objective = self._objective(plant, shortlist, electrolyser_mw=self._first_sizes_mw(plant))
        return Sized(float(objective.score[0]), plant)

    def _first_sizes_mw(self, plant: Plant) -> Floats:
        if self.space.sizes_mw:
            return np.geomspace(*self.space.sizes_mw, _FIRST_SIZES)
        return np.array([plant.electrolyser_mw])

    def _shortlist(self, plant: Plant) -> Lengths:
        """Return the figures of the cells that have the lowest LCoH for any of the first sizes."""
        sizes_mw = self._first_sizes_mw(plant)
        batch = self.factory.batch(self.scheme, replace(self.space.running(plant), electrolyser_mw=sizes_mw))
        _, winners = self.tree.cheapest(batch, len(sizes_mw))
        return self.tree.survey.lengths_at(as_column(np.unique(winners.clip(0))))

    def _objective(self, plant: Plant, shortlist: Lengths, **varied: Any) -> Objective:
        """Return the objective of each variation of the plant, at its best cell of the shortlist."""
        batch = self.factory.batch(self.scheme, replace(plant, **varied))
        score, scale = objective_of(self.factory.supply.case, batch, shortlist)
        best_cells = score.argmin(0), np.arange(score.shape[1])
        return Objective(score[best_cells], np.broadcast_to(scale, score.shape)[best_cells])

    def _pattern_search(self, plant: Plant, shortlist: Lengths) -> Plant:
        """Try a coarse grid over all free values at once, and then ever smaller steps round the best point.

        A point holds a share from 0 to 1 of each value's range.
        """
        axes = dict(self.space.extras)
        if self.space.sizes_mw:
            axes["electrolyser_mw"] = self._first_sizes_mw(plant)

        def values_at(points: Floats) -> dict[str, Any]:
            found = {
                name: np.interp(shares, np.linspace(0, 1, len(axis)), axis)
                for (name, axis), shares in zip(axes.items(), points.T, strict=True)
            }
            if self.space.sizes_mw:
                found["electrolyser_mw"] = whole_modules(self.factory.supply.case, found["electrolyser_mw"])
            return found

        def best_of(points: Floats) -> Floats:
            return np.asarray(points[self._objective(plant, shortlist, **values_at(points)).score.argmin()])

        point = best_of(np.array(list(itertools.product(np.linspace(0, 1, 5), repeat=len(axes)))))
        moves = np.array(list(itertools.product((0, -1, 1), repeat=len(axes))))
        step = 1 / 8
        while step > 1 / 400:
            moved = best_of(np.clip(point + step * moves, 0, 1))
            if (moved == point).all():
                step /= 2
            point = moved
        return replace(plant, **{name: value.item() for name, value in values_at(point[None]).items()})

    def _refine_size(self, plant: Plant, shortlist: Lengths) -> Sized:
        """Return the best size. Whole trucks and stacks make the curve jump, so it may have many local minima."""
        case = self.factory.supply.case
        sizes_mw, scores, scales = np.empty((3, 0))
        new_mw = np.unique(whole_modules(case, np.r_[self._first_sizes_mw(plant), plant.electrolyser_mw]))
        for _ in range(_MOST_ROUNDS):
            new = self._objective(plant, shortlist, electrolyser_mw=new_mw)
            order = np.argsort(np.r_[sizes_mw, new_mw])
            sizes_mw = np.r_[sizes_mw, new_mw][order]
            scores = np.r_[scores, new.score][order]
            scales = np.r_[scales, new.scale][order]
            if not np.isfinite(scores.min()):
                break
            new_mw = np.setdiff1d(
                whole_modules(case, _sizes_worth_trying(sizes_mw, scores, scales)), sizes_mw
            )
            if not len(new_mw):
                break
        return Sized(float(scores.min()), replace(plant, electrolyser_mw=float(sizes_mw[scores.argmin()])))


def _sizes_worth_trying(sizes_mw: Floats, scores: Floats, scales: Floats) -> Floats:
    """Return the sizes that cut into thirds every interval which could hide a better score than the best so far."""
    better_end = np.arange(len(scores) - 1) + (scores[1:] < scores[:-1])
    log_width = np.diff(np.log(sizes_mw))
    with np.errstate(invalid="ignore"):
        lowest_possible = scores[better_end] - _STEEPEST * log_width * scales[better_end]
    to_beat = scores.min() - _TOLERANCE * abs(scores.min())
    is_open = (lowest_possible < to_beat) & (log_width > _TOLERANCE)
    return np.asarray(sizes_mw[:-1][is_open, None] * np.exp(log_width[is_open, None] * np.array([1, 2]) / 3))
