"""Several customers: who is served, by which mode, from which plant and place.

Schemes are proposed by `Assignment` at a few cells and sizes, and screened there with the full cost model. The most
promising get the exact search for plant and place. The winner is then tried with each near rival mode, until none gains.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from siting.costs.lcoh import Option
from siting.costs.modes import MODE_LABELS, Menu, Scheme
from siting.energy.production import Plant
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.customers.assignment import Assignment
from siting.search.objective import objective_of
from siting.search.options import OptionFactory, as_column
from siting.search.search_space import SearchSpace, whole_modules
from siting.search.sizing import Sized, best_plant
from siting.units import Floats

_SPREAD_CELLS = 11
_ALL_SETS_UP_TO = 4  # optional customers; more are added, dropped and swapped one at a time
_NEAR_SHARE = 0.02  # of the yearly cost: a screened scheme this close to the best may still beat it
_MOST_FINALISTS = 6
_MOST_ON_MAP = 16
_STORAGE_PRICES_EUR_PER_KG = (
    0,
    3,
    10,
    30,
    100,
    300,
    1e4,
)  # a year; steer the choice under a cap on stored hydrogen


def best_schemes(
    factory: OptionFactory, menu: Menu, space: SearchSpace, trees: CellTrees
) -> tuple[Option, ...]:
    """The best scheme, then rivals for the same plant and customers: those that win elsewhere on the site, and the
    best with each mode for the largest customer."""
    search = _SchemeSearch(factory, menu, space, trees)
    return search.rivals(*search.best())


class _SchemeSearch:
    def __init__(self, factory: OptionFactory, menu: Menu, space: SearchSpace, trees: CellTrees) -> None:
        survey = trees.survey
        self._factory = factory
        self._menu = menu
        self._space = space
        self._survey = survey
        self._trees = trees
        self._case = factory.supply.case
        shortest = (int(np.argmin(survey.estimates.metres(route))) for route in survey.estimates)
        self._spread = sorted(
            {*shortest, *np.linspace(0, len(survey.cells) - 1, _SPREAD_CELLS).astype(int).tolist()}
        )
        self._cells = list(self._spread) if survey.pin is None else [survey.pin]
        self._screened: dict[Scheme, tuple[float, float, Plant]] = {}
        """Merit, its scale, and the plant."""
        self._explored: dict[frozenset[int], float] = {}

    def best(self) -> tuple[Scheme, Plant]:
        self._choose_customers()
        ranked = sorted(self._screened, key=lambda scheme: self._screened[scheme][0])
        lowest, scale, _ = self._screened[ranked[0]]
        near = [
            scheme for scheme in ranked if self._screened[scheme][0] <= lowest + _NEAR_SHARE * scale
        ] or ranked[:1]
        firsts = {
            tuple(mode.customer for mode in scheme): scheme for scheme in reversed(near)
        }  # of each set of customers
        waiting = list(dict.fromkeys([*(scheme for scheme in near if scheme in firsts.values()), *near]))[
            :_MOST_FINALISTS
        ]
        exact: dict[Scheme, Sized] = {}
        while waiting:
            exact |= {
                scheme: best_plant(self._factory, scheme, self._space, self._trees) for scheme in waiting
            }
            best = min(exact, key=lambda scheme: exact[scheme].score)
            waiting = [
                scheme for scheme in self._better_than(best, exact[best].plant) if scheme not in exact
            ][:2]
        return best, exact[best].plant

    def _choose_customers(self) -> None:
        optional = [i for i, modes in enumerate(self._menu) if self._case.buyers[modes[0].customer].optional]
        firm = frozenset(range(len(self._menu))) - set(optional)
        if len(optional) <= _ALL_SETS_UP_TO:
            for count in range(len(optional) + 1):
                for chosen in itertools.combinations(optional, count):
                    self._explore(firm | set(chosen))
            return
        for served in (firm, firm | set(optional)):
            for swaps in (False, True):
                while True:
                    pairs = itertools.product(served - firm, set(optional) - served) if swaps else ()
                    steps = [
                        served,
                        *(served ^ {i} for i in optional),
                        *(served ^ set(pair) for pair in pairs),
                    ]
                    if (step := min(steps, key=self._explore)) == served:
                        break
                    served = step

    def _explore(self, served: frozenset[int]) -> float:
        """Screens the schemes for these customers, and gives the best one's merit."""
        menu = tuple(self._menu[i] for i in sorted(served))
        if not menu or sum(not self._case.buyers[modes[0].customer].is_limited for modes in menu) > 1:
            return np.inf
        if served not in self._explored:
            known = min(self._screened, key=lambda scheme: self._screened[scheme][0], default=())
            schemes = {
                tuple(next((mode for mode in modes if mode in known), modes[0]) for modes in menu): None
            }
            tried_mw: list[float] = []
            for factor in (1, 1, 1 / 3, 3, 1):
                scheme = min(schemes, key=lambda scheme: self._screen(scheme)[0])
                plant = self._screen(scheme)[2]
                size_mw = float(self._sizes_mw(np.array([plant.electrolyser_mw * factor]))[0])
                if not any(0.8 < size_mw / tried < 1.25 for tried in tried_mw):
                    tried_mw.append(size_mw)
                    option = self._factory.option(scheme, replace(plant, electrolyser_mw=size_mw))
                    schemes |= dict.fromkeys(
                        self._proposals(self._assignment(option, self._cells), menu, len(self._cells))
                    )
            self._explored[served] = min(self._screen(scheme)[0] for scheme in schemes)
        return self._explored[served]

    def _sizes_mw(self, wanted_mw: Floats) -> Floats:
        if self._space.sizes_mw is None:
            return np.array([self._space.fixed.electrolyser_mw])
        return np.unique(whole_modules(self._case, np.clip(wanted_mw, *self._space.sizes_mw)))

    def _screen(self, scheme: Scheme) -> tuple[float, float, Plant]:
        """On a coarse ladder of sizes, and a finer one round its best."""
        if scheme not in self._screened:
            plant, lengths = (
                self._space.running(self._space.fixed),
                self._survey.lengths_at(as_column(np.array(self._cells))),
            )
            wanted_mw = np.geomspace(*(self._space.sizes_mw or (1.0, 1.0)), num=9)
            for step in (
                (wanted_mw[1] / wanted_mw[0]) ** np.array([1 / 3, 1 / 9, 0]) if self._space.sizes_mw else [1]
            ):
                sizes_mw = self._sizes_mw(wanted_mw)
                score, scale = objective_of(
                    self._case, self._factory.batch(scheme, replace(plant, electrolyser_mw=sizes_mw)), lengths
                )
                at = np.unravel_index(score.argmin(), score.shape) if np.isfinite(score.min()) else (0, -1)
                wanted_mw = sizes_mw[at[1]] * step ** np.arange(-2.0, 3)
            scale = np.nan_to_num(np.broadcast_to(scale, score.shape), posinf=0)
            self._screened[scheme] = (
                float(score[at]),
                float(scale[at]),
                replace(plant, electrolyser_mw=float(sizes_mw[at[1]])),
            )
        return self._screened[scheme]

    def _menu_of(self, scheme: Scheme) -> Menu:
        return tuple(modes for modes in self._menu if any(mode in modes for mode in scheme))

    def _assignment(self, option: Option, cells: list[int]) -> Assignment:
        """A kg that is lost must be made again, unless a customer without a limit simply gets less."""
        lengths = self._survey.lengths_at(np.array(cells))
        lcoh = float(np.nan_to_num(option.lcoh_eur_per_kg(lengths).min(), posinf=10))
        worth = [
            min(mode.price_eur_per_kg or 0, lcoh if self._case.buyers[mode.customer].is_limited else np.inf)
            if self._case.sizing.objective == "npv"
            else lcoh
            for mode in option.scheme
        ]
        return Assignment(option, self._menu_of(option.scheme), lengths, worth)

    def _proposals(self, assignment: Assignment, menu: Menu, cells: int) -> Iterator[Scheme]:
        """Pipes alone may spare the access road, which the assignment does not know."""
        prices = _STORAGE_PRICES_EUR_PER_KG if self._factory.values["max_stored_kg"] else (0,)
        yield from filter(
            None, (assignment.cheapest(cell, None, eur) for cell in range(cells) for eur in prices)
        )
        if len(piped := tuple(mode for modes in menu for mode in modes if mode.carrier is None)) == len(menu):
            yield piped

    def _merits(self, schemes: Iterable[Scheme], plant: Plant, cells: list[int]) -> dict[Scheme, Floats]:
        lengths = self._survey.lengths_at(np.array(cells))
        return {
            scheme: objective_of(self._case, self._factory.option(scheme, plant), lengths).score
            for scheme in dict.fromkeys(schemes)
        }

    def _best_cell(self, option: Option) -> int:
        return max(int(self._trees[option.routes].cheapest(option, 1)[1][0]), 0)

    def _better_than(self, best: Scheme, plant: Plant) -> list[Scheme]:
        option, menu = self._factory.option(best, plant), self._menu_of(best)
        cells = self._cells = list(dict.fromkeys([self._best_cell(option), *self._cells]))
        assignment, yearly_eur = (
            self._assignment(option, cells),
            option.evaluate(self._survey.lengths_at(cells[0]))[1].eur_per_year,
        )
        limit_eur = assignment.eur_per_year(best, 0) + _NEAR_SHARE * abs(float(yearly_eur))
        changed = ((*best[:i], mode, *best[i + 1 :]) for i, modes in enumerate(menu) for mode in modes)
        near = [scheme for scheme in changed if assignment.eur_per_year(scheme, 0) <= limit_eur]
        tried = self._merits([best, *near, *self._proposals(assignment, menu, len(cells))], plant, cells)
        merits = {scheme: scores.min() for scheme, scores in tried.items()}
        return sorted((scheme for scheme in merits if merits[scheme] < merits[best]), key=merits.__getitem__)

    def rivals(self, best: Scheme, plant: Plant) -> tuple[Option, ...]:
        option, menu = self._factory.option(best, plant), self._menu_of(best)
        cells = list(dict.fromkeys([self._best_cell(option), *self._spread]))
        assignment, lead = self._assignment(option, cells), best.index(option.mode)
        forced = (assignment.cheapest(0, (*menu[:lead], (mode,), *menu[lead + 1 :])) for mode in menu[lead])
        merits = self._merits([best, *self._proposals(assignment, menu, len(cells))], plant, cells)
        winners = (list(merits)[index] for index in np.argmin(list(merits.values()), axis=0))
        schemes = list(dict.fromkeys([best, *filter(None, forced), *winners]))[:_MOST_ON_MAP]
        options = (self._factory.option(scheme, plant) for scheme in schemes)
        return tuple(sorted(options, key=lambda option: list(MODE_LABELS).index(option.mode.name)))
