"""The search with several customers: who is served, by which mode, from which plant and place.

A scheme is one mode of delivery for each customer that is served. The search has three stages:

1. `SchemeScreen` proposes and scores schemes at a few cells and sizes, for each set of customers that is worth trying.
2. The most promising schemes get the exact search for plant and place.
3. Schemes that beat the winner with its own plant get the exact search too, until there is no new one.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from siting.costs.lcoh import Option
from siting.costs.modes import MODE_LABELS, Menu, Scheme
from siting.energy.production import Plant
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.customers.screening import SchemeScreen, Screened, sample_cells
from siting.search.customers.subsets import try_customer_sets
from siting.search.objective import objective_of
from siting.search.options import OptionFactory
from siting.search.search_space import SearchSpace
from siting.search.sizing import Sized, best_plant
from siting.units import Floats

_NEAR_SHARE = 0.02
"""A scheme that is within this share of the costs behind the best may still beat it in the exact search."""
_MOST_FINALISTS = 6
_MOST_CHALLENGERS = 2  # in each round of stage 3
_MOST_ON_MAP = 16


def best_schemes(
    factory: OptionFactory, menu: Menu, space: SearchSpace, trees: CellTrees
) -> tuple[Option, ...]:
    """Return the options of the best scheme and of its rivals, all with the same plant and customers.

    The rivals are the best scheme with each mode for the largest customer, and those that win elsewhere on the site.
    The options are in the order of the largest customer's mode, so the best need not be the first.
    """
    search = _SchemeSearch(factory, menu, space, trees)
    scheme, plant = search.best()
    return search.with_rivals(scheme, plant)


def _finalists(screened: Mapping[Scheme, Screened]) -> list[Scheme]:
    """Return the schemes that are near the best screened one. The best for each set of customers come first."""
    ranked = sorted(screened, key=lambda scheme: screened[scheme].score)
    best = screened[ranked[0]]
    limit = best.score + _NEAR_SHARE * best.scale
    near = [scheme for scheme in ranked if screened[scheme].score <= limit] or ranked[:1]
    best_by_customers: dict[tuple[int, ...], Scheme] = {}
    for scheme in near:
        best_by_customers.setdefault(tuple(mode.customer for mode in scheme), scheme)
    return list(dict.fromkeys([*best_by_customers.values(), *near]))[:_MOST_FINALISTS]


class _SchemeSearch:
    """The state of one search for the best scheme."""

    def __init__(self, factory: OptionFactory, menu: Menu, space: SearchSpace, trees: CellTrees) -> None:
        self._factory = factory
        self._menu = menu
        self._space = space
        self._trees = trees
        self._survey = trees.survey
        self._case = factory.supply.case
        self._screening = SchemeScreen(factory, menu, space, trees.survey)
        self._cells = self._screening.cells
        """The cells at which challengers are compared. The best cell of each winner is put in front."""

    def best(self) -> tuple[Scheme, Plant]:
        """Return the scheme with the lowest objective value, and the plant that reaches it."""
        customers = [self._case.buyers[modes[0].customer] for modes in self._menu]
        optional = [position for position, customer in enumerate(customers) if customer.optional]
        firm = frozenset(range(len(customers))) - set(optional)
        try_customer_sets(firm, optional, self._screening.best_score)

        waiting = _finalists(self._screening.screened)
        sized: dict[Scheme, Sized] = {}
        while waiting:
            for scheme in waiting:
                sized[scheme] = best_plant(self._factory, scheme, self._space, self._trees)
            best = min(sized, key=lambda scheme: sized[scheme].score)
            challengers = self._better_than(best, sized[best].plant)
            waiting = [scheme for scheme in challengers if scheme not in sized][:_MOST_CHALLENGERS]
        return best, sized[best].plant

    def with_rivals(self, best: Scheme, plant: Plant) -> tuple[Option, ...]:
        """Return the options of the best scheme and of its rivals, as `best_schemes` describes them."""
        option = self._factory.option(best, plant)
        menu = self._screening.menu_of(best)
        cells = self._best_cell_first(option, sample_cells(self._survey))
        assignment = self._screening.assignment(option, cells)

        schemes = [best]
        largest = best.index(option.mode)
        for mode in menu[largest]:
            with_only_this_mode = (*menu[:largest], (mode,), *menu[largest + 1 :])
            if scheme := assignment.cheapest(cell=0, menu=with_only_this_mode):
                schemes.append(scheme)

        scores = self._scores([best, *self._screening.proposals(assignment, menu)], plant, cells)
        scored = list(scores)
        winner_by_cell = np.argmin(list(scores.values()), axis=0)
        schemes += [scored[winner] for winner in winner_by_cell]

        shown = list(dict.fromkeys(schemes))[:_MOST_ON_MAP]
        options = [self._factory.option(scheme, plant) for scheme in shown]
        return tuple(sorted(options, key=lambda option: list(MODE_LABELS).index(option.mode.name)))

    def _better_than(self, best: Scheme, plant: Plant) -> list[Scheme]:
        """Return the schemes that beat the best with its own plant, the strongest first.

        Two kinds are tried: those that change one customer's mode at little cost, and those that are proposed anew.
        """
        option = self._factory.option(best, plant)
        menu = self._screening.menu_of(best)
        self._cells = self._best_cell_first(option, self._cells)
        assignment = self._screening.assignment(option, self._cells)
        _, totals = option.evaluate(self._survey.lengths_at(self._cells[0]))
        limit_eur = assignment.eur_per_year(best, cell=0) + _NEAR_SHARE * abs(float(totals.eur_per_year))

        schemes = [best]
        for position, modes in enumerate(menu):
            for mode in modes:
                changed = (*best[:position], mode, *best[position + 1 :])
                if assignment.eur_per_year(changed, cell=0) <= limit_eur:
                    schemes.append(changed)
        schemes += self._screening.proposals(assignment, menu)

        lowest = {
            scheme: scores.min() for scheme, scores in self._scores(schemes, plant, self._cells).items()
        }
        better = [scheme for scheme in lowest if lowest[scheme] < lowest[best]]
        return sorted(better, key=lambda scheme: lowest[scheme])

    def _scores(self, schemes: Iterable[Scheme], plant: Plant, cells: list[int]) -> dict[Scheme, Floats]:
        """Return the objective value of each scheme with this plant, at each of the cells."""
        lengths = self._survey.lengths_at(np.array(cells))
        return {
            scheme: objective_of(self._case, self._factory.option(scheme, plant), lengths).score
            for scheme in dict.fromkeys(schemes)
        }

    def _best_cell_first(self, option: Option, cells: list[int]) -> list[int]:
        """Return the cells with the option's cheapest candidate in front, or candidate 0 if none is feasible."""
        _, candidates = self._trees[option.routes].cheapest(option, 1)
        best_cell = max(int(candidates.item()), 0)
        return list(dict.fromkeys([best_cell, *cells]))
