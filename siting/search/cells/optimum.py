"""Picks the places to report from the prices of all candidates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from siting.case.preset import Scalars
from siting.costs.lcoh import Option
from siting.feedback import in_threads
from siting.search.cells.pricing import RUN, Pricing
from siting.terrain.survey import Survey
from siting.units import Floats, Ints

_SHORTLISTED_RUNS = 4
_LANES = 2
Pick = tuple[int, int]
"""The index of an option, and a candidate."""


@dataclass(frozen=True)
class Prices:
    modes: tuple[str, ...]
    """The options' modes. With several customers some options share the mode of their largest delivery."""
    mode_of_option: Ints
    pricing: Pricing
    lowest: Floats
    """LCoH by candidate; infinite where nothing serves."""
    winner: Ints
    best_eur_per_kg: Floats
    """Each option's lowest LCoH, or that at the pin."""
    best_of_mode: tuple[Pick, ...]
    alternatives: tuple[Pick, ...]

    @property
    def by_mode(self) -> Iterator[Floats]:
        return (
            self.pricing.lowest_of(np.flatnonzero(self.mode_of_option == number))
            for number in range(len(self.modes))
        )

    @property
    def mode_numbers(self) -> Ints:
        """Each candidate's winning mode counted from 1, as mode.tif has it; 0 where no mode serves."""
        return np.asarray((self.mode_of_option + 1).astype(np.uint8)[self.winner] * np.isfinite(self.lowest))

    def pick(self, candidate: int, mode: str | None = None) -> Pick:
        """The cheapest option there, of all or of one mode's."""
        if mode is None:
            return int(self.winner[candidate]), candidate
        own = np.flatnonzero(self.mode_of_option == self.modes.index(mode)).tolist()
        if len(own) > 1:
            own.sort(key=lambda index: float(self.pricing.exactly(index, candidate)))
        return own[0], candidate


def price_site(options: Sequence[Option], survey: Survey, values: Scalars, min_delivery_kg: float) -> Prices:
    """Drawing a route sharpens its cell's lengths. So draw the picks, and pick again until they hold."""
    pricing = Pricing(options, survey.lengths, min_delivery_kg, survey.derived.setdefault("ranges", {}))
    lowest, winner, shortlists = _sweep(pricing, len(options))
    modes = tuple(dict.fromkeys(option.mode.name for option in options))
    mode_of_option = np.array([modes.index(option.mode.name) for option in options])
    drawn: set[Pick] = set()
    while True:
        known = np.unique([candidate for _, candidate in drawn]).astype(int)
        tried = [np.r_[known, own if survey.pin is None else survey.pin] for own in shortlists]
        exact = [pricing.exactly(index, cells) + np.zeros(len(cells)) for index, cells in enumerate(tried)]
        lowest[known], winner[known] = _cheapest(np.array([lcoh[: len(known)] for lcoh in exact], np.float32))
        at = [lcoh.argmin() if survey.pin is None else -1 for lcoh in exact]
        best_lcoh = np.array([lcoh[i] for lcoh, i in zip(exact, at, strict=True)])
        ranked = [
            (int(index), int(tried[index][at[index]])) for index in np.argsort(best_lcoh, kind="stable")
        ]
        best_of_mode = tuple(
            next(pick for pick in ranked if mode_of_option[pick[0]] == number) for number in range(len(modes))
        )
        alternatives = tuple(
            (int(winner[i]), i) for i in distinct_places(lowest, ranked[0][1], survey, values)
        )
        picks = {*(pick for pick in best_of_mode if np.isfinite(best_lcoh[pick[0]])), *alternatives}
        if picks <= drawn:
            return Prices(
                modes, mode_of_option, pricing, lowest, winner, best_lcoh, best_of_mode, alternatives
            )
        for index, candidate in picks - drawn:
            survey.trace(candidate, options[index].routes)
        drawn |= picks


def _sweep(pricing: Pricing, options: int) -> tuple[Floats, Ints, list[Ints]]:
    """Each candidate's lowest LCoH and winner, and for each option the runs of cells that hold its cheapest."""
    lowest, winner = np.empty(pricing.count, np.float32), np.empty(pricing.count, np.uint8)
    minima = np.empty((options, -(-pricing.count // RUN)), np.float32)

    def sweep(lane: int) -> None:
        for cells, lcoh in pricing.chunks(np.arange(options), lane, _LANES):
            lowest[cells], winner[cells] = _cheapest(lcoh)
            by_run = lcoh.reshape(options, -1, min(RUN, lcoh.shape[1])).min(2)
            minima[:, cells.start // RUN :][:, : by_run.shape[1]] = by_run

    in_threads(partial(sweep, lane) for lane in range(_LANES))
    runs = np.sort(np.argsort(minima, kind="stable")[:, :_SHORTLISTED_RUNS])
    return (
        lowest,
        winner,
        list((runs[:, :, None] * RUN + np.arange(RUN)).reshape(options, -1).clip(max=pricing.count - 1)),
    )


def _cheapest(by_option: Floats) -> tuple[Floats, Ints]:
    lowest = by_option.min(0)
    winner, is_dearer = np.zeros(len(lowest), np.uint8), np.ones(len(lowest), bool)
    for row in by_option[:-1]:  # several times quicker than argmin across rows
        is_dearer &= row != lowest
        winner += is_dearer
    return lowest, winner


def distinct_places(lcoh: Floats, optimum: int, survey: Survey, values: Scalars) -> list[int]:
    """The cheapest candidates that each keep their distance from all cheaper picks."""
    grid, spacing_m = survey.land.grid, values["alternative_spacing_m"]
    reach = int(spacing_m / grid.cell_m) + 1
    left, places = lcoh.copy(), [optimum]
    for _ in range(int(values["alternatives"])):
        cell = survey.cells[places[-1]]
        rows = slice(
            *np.searchsorted(
                survey.cells, [cell - reach * grid.cols - reach, cell + reach * grid.cols + reach]
            )
        )
        offsets = grid.centres(survey.cells[rows]) - grid.centres(cell)
        left[rows][np.hypot(*offsets.T) < spacing_m] = np.inf
        if np.isinf(left[place := int(left.argmin())]):
            break
        places.append(place)
    return places[1:]
