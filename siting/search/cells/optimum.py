"""Picks the places to report from the prices of all candidates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from siting.case.preset import Scalars
from siting.costs.lcoh import Option
from siting.feedback import in_threads
from siting.search.cells.index import RUN, CellIndex
from siting.search.cells.planes import model_price
from siting.search.cells.pricing import Pricing
from siting.terrain.survey import Survey
from siting.units import Floats, Ints

_SHORTLISTED_RUNS = 4
_LANES = 2


class Pick(NamedTuple):
    """One option at one place, each by its number."""

    option: int
    candidate: int


@dataclass(frozen=True)
class ExactPricing:
    """Prices a few candidates by the cost model, in double precision and with the figures of drawn routes."""

    options: Sequence[Option]
    survey: Survey
    min_delivery_kg: float

    def lcoh_eur_per_kg(self, number: int, candidates: Ints) -> Floats:
        """Return one option's LCoH at each of the candidates."""
        option = self.options[number]
        price = model_price(option, self.survey.lengths_at(candidates, option.routes), self.min_delivery_kg)
        return np.broadcast_to(price.lcoh_eur_per_kg, len(candidates))


@dataclass(frozen=True)
class Prices:
    """The price of every candidate, and the places that are worth reporting."""

    modes: tuple[str, ...]
    """The names of the options' modes. With several customers an option goes by its largest delivery."""
    mode_of_option: Ints
    bulk: Pricing
    exact: ExactPricing
    lowest: Floats
    """The lowest LCoH of each candidate, which is infinite where no option serves."""
    winner: Ints
    """The option that gives each candidate that LCoH."""
    best_eur_per_kg: Floats
    """Each option's lowest LCoH, or that at the pin."""
    best_of_mode: tuple[Pick, ...]
    alternatives: tuple[Pick, ...]

    @property
    def survey(self) -> Survey:
        """Return the survey with the routes of all the picks drawn."""
        return self.exact.survey

    @property
    def by_mode(self) -> Iterator[Floats]:
        """Yield each mode's LCoH at every candidate. Each takes much memory, so they come one at a time."""
        for number in range(len(self.modes)):
            yield self.lowest_of(np.flatnonzero(self.mode_of_option == number))

    def lowest_of(self, options: Ints) -> Floats:
        """Return the lowest LCoH of these options at every candidate."""
        lowest = np.empty(self.bulk.count, np.float32)
        for cells, lcoh in self.bulk.chunks(options):
            lcoh.min(0, out=lowest[cells])
        drawn = self.survey.drawn_candidates
        if len(drawn):
            lowest[drawn] = np.min([self.exact.lcoh_eur_per_kg(number, drawn) for number in options], 0)
        return lowest

    @property
    def mode_numbers(self) -> Ints:
        """Return each candidate's winning mode counted from 1, as mode.tif has it, and 0 where no mode serves."""
        return np.asarray((self.mode_of_option + 1).astype(np.uint8)[self.winner] * np.isfinite(self.lowest))

    def pick(self, candidate: int, mode: str | None = None) -> Pick:
        """Return the cheapest option at a candidate: of all, or of those with one mode."""
        if mode is None:
            return Pick(int(self.winner[candidate]), candidate)
        own = np.flatnonzero(self.mode_of_option == self.modes.index(mode)).tolist()
        if len(own) > 1:
            own.sort(key=lambda number: self.exact.lcoh_eur_per_kg(number, np.array([candidate]))[0])
        return Pick(own[0], candidate)


def price_site(
    options: Sequence[Option], survey: Survey, index: CellIndex, values: Scalars, min_delivery_kg: float
) -> Prices:
    """Price every candidate, and pick each mode's best place and the alternatives.

    Drawing a route changes its cell's figures a little. So the picks are drawn and picked again, until they hold.
    """
    bulk = Pricing(options, survey.estimates, index, min_delivery_kg)
    exact = ExactPricing(options, survey, min_delivery_kg)
    lowest, winner, shortlists = _sweep(bulk, len(options))
    modes = tuple(dict.fromkeys(option.mode.name for option in options))
    mode_of_option = np.array([modes.index(option.mode.name) for option in options])
    drawn: set[Pick] = set()
    while True:
        known = np.unique([pick.candidate for pick in drawn]).astype(int)
        best_places, best_lcoh, known_lcoh = _best_places(exact, known, shortlists)
        lowest[known], winner[known] = _cheapest(known_lcoh)
        ranked = [best_places[number] for number in np.argsort(best_lcoh, kind="stable")]
        best_of_mode = tuple(
            next(pick for pick in ranked if mode_of_option[pick.option] == number)
            for number in range(len(modes))
        )
        places = distinct_places(lowest, ranked[0].candidate, survey, values)
        alternatives = tuple(Pick(int(winner[place]), place) for place in places)
        picks = {*(pick for pick in best_of_mode if np.isfinite(best_lcoh[pick.option])), *alternatives}
        if picks <= drawn:
            return Prices(
                modes, mode_of_option, bulk, exact, lowest, winner, best_lcoh, best_of_mode, alternatives
            )
        for pick in picks - drawn:
            survey = survey.with_drawn(pick.candidate, options[pick.option].routes)
        exact = replace(exact, survey=survey)
        drawn |= picks


def _best_places(
    exact: ExactPricing, known: Ints, shortlists: list[Ints]
) -> tuple[list[Pick], Floats, Floats]:
    """Return each option's best place, its LCoH there, and its LCoH at each known candidate.

    The best place is the pin if there is one, or else the cheapest of the known candidates and the option's shortlist.
    """
    pin = exact.survey.pin
    places = []
    best_lcoh = []
    known_lcoh = []
    for number, shortlist in enumerate(shortlists):
        tried = np.r_[known, shortlist if pin is None else pin]
        lcoh = exact.lcoh_eur_per_kg(number, tried)
        best = lcoh.argmin() if pin is None else -1
        places.append(Pick(number, int(tried[best])))
        best_lcoh.append(lcoh[best])
        known_lcoh.append(lcoh[: len(known)])
    return places, np.array(best_lcoh), np.array(known_lcoh, np.float32)


def _sweep(pricing: Pricing, options: int) -> tuple[Floats, Ints, list[Ints]]:
    """Return each candidate's lowest LCoH and winner, and for each option the candidates of its cheapest runs."""
    lowest = np.empty(pricing.count, np.float32)
    winner = np.empty(pricing.count, np.uint8)
    least_of_run = np.empty((options, math.ceil(pricing.count / RUN)), np.float32)

    def sweep(lane: int) -> None:
        for cells, lcoh in pricing.chunks(np.arange(options), lane, _LANES):
            lowest[cells], winner[cells] = _cheapest(lcoh)
            by_run = lcoh.reshape(options, -1, min(RUN, lcoh.shape[1])).min(2)
            first = cells.start // RUN
            least_of_run[:, first : first + by_run.shape[1]] = by_run

    in_threads(partial(sweep, lane) for lane in range(_LANES))
    runs = np.sort(np.argsort(least_of_run, kind="stable")[:, :_SHORTLISTED_RUNS])
    candidates = (runs[:, :, None] * RUN + np.arange(RUN)).reshape(options, -1)
    return lowest, winner, list(candidates.clip(max=pricing.count - 1))


def _cheapest(by_option: Floats) -> tuple[Floats, Ints]:
    """Return the least of each column, and the first row that has it. This is several times quicker than argmin."""
    lowest = by_option.min(0)
    winner = np.zeros(len(lowest), np.uint8)
    is_dearer = np.ones(len(lowest), bool)
    for row in by_option[:-1]:
        is_dearer &= row != lowest
        winner += is_dearer
    return lowest, winner


def distinct_places(lcoh: Floats, optimum: int, survey: Survey, values: Scalars) -> list[int]:
    """Return the cheapest candidates that each keep their distance from the optimum and from each other."""
    grid = survey.land.grid
    spacing_m = values["alternative_spacing_m"]
    spacing_cells = int(spacing_m / grid.cell_m) + 1
    farthest = spacing_cells * grid.cols + spacing_cells  # in the numbering of the cells
    left = lcoh.copy()
    places = [optimum]
    for _ in range(int(values["alternatives"])):
        cell = survey.cells[places[-1]]
        nearby = slice(*np.searchsorted(survey.cells, [cell - farthest, cell + farthest]))
        offsets = grid.centres(survey.cells[nearby]) - grid.centres(cell)
        left[nearby][np.hypot(*offsets.T) < spacing_m] = np.inf
        place = int(left.argmin())
        if np.isinf(left[place]):
            break
        places.append(place)
    return places[1:]
