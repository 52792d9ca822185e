"""The quick part of the search with several customers: schemes are proposed and scored at a few cells and sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from siting.costs.lcoh import Option
from siting.costs.modes import Menu, Scheme
from siting.energy.production import Plant
from siting.search.customers.assignment import Assignment
from siting.search.objective import objective_of
from siting.search.options import OptionFactory, as_column
from siting.search.search_space import SearchSpace, whole_modules
from siting.terrain.survey import Survey
from siting.units import Floats

_EVENLY_SPACED_CELLS = 11
_STORAGE_CHARGES_EUR_PER_KG_YEAR = (0, 3, 10, 30, 100, 300, 1e4)
"""Under a cap on stored hydrogen, schemes are proposed with each of these charges, so that some keep the cap."""
_SIZE_FACTORS = (1, 1, 1 / 3, 3, 1)
"""Each round proposes schemes at this multiple of the size that suits the best scheme so far."""


class Screened(NamedTuple):
    """The best that a scheme reached at the screened cells and sizes."""

    score: float
    """The objective's value. Lower is better."""
    scale: float
    """The size of the costs, in the unit of the score."""
    plant: Plant


def sample_cells(survey: Survey) -> list[int]:
    """Return a few candidates that stand for the site: the best for each route, and some at even steps."""
    shortest = [int(np.argmin(survey.estimates.metres(route))) for route in survey.estimates]
    evenly_spaced = np.linspace(0, len(survey.cells) - 1, _EVENLY_SPACED_CELLS).astype(int).tolist()
    return sorted({*shortest, *evenly_spaced})


class SchemeScreen:
    """Proposes schemes, scores them with the full cost model at a few cells, and remembers the scores."""

    def __init__(self, factory: OptionFactory, menu: Menu, space: SearchSpace, survey: Survey) -> None:
        self._factory = factory
        self._menu = menu
        self._space = space
        self._survey = survey
        self._case = factory.supply.case
        self.cells = sample_cells(survey) if survey.pin is None else [survey.pin]
        self.screened: dict[Scheme, Screened] = {}
        self._best_scores: dict[frozenset[int], float] = {}

    def best_score(self, served: frozenset[int]) -> float:
        """Return the best score of the schemes that serve the customers at these positions of the menu.

        It is infinite if there are no customers, or if more than one of them takes any amount.
        """
        menu = tuple(self._menu[position] for position in sorted(served))
        unlimited_count = sum(not self._case.buyers[modes[0].customer].is_limited for modes in menu)
        if not menu or unlimited_count > 1:
            return np.inf
        if served not in self._best_scores:
            self._best_scores[served] = min(self._score(scheme) for scheme in self._promising_schemes(menu))
        return self._best_scores[served]

    def _promising_schemes(self, menu: Menu) -> list[Scheme]:
        """Return the schemes that are proposed for a menu, in rounds at several sizes of the electrolyser."""
        # Each customer starts with the mode that it has in the best scheme so far, or else with its first mode.
        best_so_far = min(self.screened, key=self._score, default=())
        start = tuple(next((mode for mode in modes if mode in best_so_far), modes[0]) for modes in menu)
        schemes = [start]
        tried_mw: list[float] = []
        for factor in _SIZE_FACTORS:
            scheme = min(schemes, key=self._score)
            plant = self.screened[scheme].plant
            size_mw = self._allowed_sizes_mw(np.array([plant.electrolyser_mw * factor])).item()
            if any(0.8 < size_mw / earlier_mw < 1.25 for earlier_mw in tried_mw):
                continue
            tried_mw.append(size_mw)
            option = self._factory.option(scheme, replace(plant, electrolyser_mw=float(size_mw)))
            schemes += self.proposals(self.assignment(option, self.cells), menu)
            schemes = list(dict.fromkeys(schemes))
        return schemes

    def _allowed_sizes_mw(self, wanted_mw: Floats) -> Floats:
        """Return the distinct sizes that the case allows, nearest to the wanted ones."""
        if self._space.sizes_mw is None:
            return np.array([self._space.fixed.electrolyser_mw])
        return np.unique(whole_modules(self._case, np.clip(wanted_mw, *self._space.sizes_mw)))

    def _score(self, scheme: Scheme) -> float:
        """Return a scheme's score, and screen the scheme first if it is new."""
        if scheme not in self.screened:
            self.screened[scheme] = self._screen(scheme)
        return self.screened[scheme].score

    def _screen(self, scheme: Scheme) -> Screened:
        """Return a scheme's best over nine sizes that span the range, and twice over five closer ones near the best."""
        plant = self._space.running(self._space.fixed)
        lengths = self._survey.lengths_at(as_column(np.array(self.cells)))
        if self._space.sizes_mw:
            wanted_mw = np.geomspace(*self._space.sizes_mw, num=9)
            next_ratios = (wanted_mw[1] / wanted_mw[0]) ** np.array([1 / 3, 1 / 9, 0])
        else:
            wanted_mw = np.array([plant.electrolyser_mw])
            next_ratios = np.ones(1)
        for next_ratio in next_ratios:
            sizes_mw = self._allowed_sizes_mw(wanted_mw)
            batch = self._factory.batch(scheme, replace(plant, electrolyser_mw=sizes_mw))
            score, scale = objective_of(self._case, batch, lengths)
            if np.isfinite(score.min()):
                cell, size = divmod(int(score.argmin()), score.shape[1])
            else:  # Nothing is feasible, so go on from the largest size.
                cell = 0
                size = -1
            wanted_mw = sizes_mw[size] * next_ratio ** np.arange(-2.0, 3)
        scale = np.nan_to_num(np.broadcast_to(scale, score.shape), posinf=0)
        plant = replace(plant, electrolyser_mw=float(sizes_mw[size]))
        return Screened(float(score[cell, size]), float(scale[cell, size]), plant)

    def menu_of(self, scheme: Scheme) -> Menu:
        """Return the part of the menu for the customers that a scheme serves."""
        return tuple(modes for modes in self._menu if any(mode in modes for mode in scheme))

    def assignment(self, option: Option, cells: Sequence[int]) -> Assignment:
        """Return the delivery costs at these cells, for the option's customers and its output.

        Hydrogen that is lost on the way must be made again, so it is worth the LCoH. When the NPV is the objective,
        it is worth no more than its price, and exactly its price for a customer who takes any amount.
        """
        lengths = self._survey.lengths_at(np.array(cells))
        lcoh = float(np.nan_to_num(option.lcoh_eur_per_kg(lengths).min(), posinf=10))
        worth_eur_per_kg = []
        for mode in option.scheme:
            price = mode.price_eur_per_kg or 0
            if self._case.sizing.objective != "npv":
                worth_eur_per_kg.append(lcoh)
            elif self._case.buyers[mode.customer].is_limited:
                worth_eur_per_kg.append(min(price, lcoh))
            else:
                worth_eur_per_kg.append(price)
        return Assignment(option, self.menu_of(option.scheme), lengths, worth_eur_per_kg)

    def proposals(self, assignment: Assignment, menu: Menu) -> Iterator[Scheme]:
        """Yield the cheapest scheme at each of the assignment's cells, and the scheme of pipelines alone.

        Pipelines alone may need no access road, which is a saving that the assignment does not see.
        """
        charges = _STORAGE_CHARGES_EUR_PER_KG_YEAR if self._factory.values["max_stored_kg"] else (0,)
        for cell in range(assignment.cell_count):
            for charge in charges:
                if scheme := assignment.cheapest(cell, eur_per_stored_kg=charge):
                    yield scheme
        piped = tuple(mode for modes in menu for mode in modes if mode.carrier is None)
        if len(piped) == len(menu):
            yield piped
