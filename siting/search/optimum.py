"""Picks the places to report from the prices of all candidates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from siting.case.preset import Scalars
from siting.costs.lcoh import Option
from siting.search.pricing import price_cells
from siting.terrain.survey import Survey
from siting.units import Floats, Ints

Pick = tuple[int, int]
"""The index of an option, and a candidate."""


@dataclass(frozen=True)
class Prices:
    modes: tuple[str, ...]
    """The options' modes. With several customers some options share the mode of their largest delivery."""
    mode_of_option: Ints
    by_option: Floats
    """LCoH by option and candidate; infinite where it cannot serve."""
    lowest: Floats
    winner: Ints
    best_of_mode: tuple[Pick, ...]
    alternatives: tuple[Pick, ...]

    @property
    def by_mode(self) -> Iterator[Floats]:
        for number in range(len(self.modes)):
            yield reduce(
                np.minimum, (self.by_option[i] for i in np.flatnonzero(self.mode_of_option == number))
            )

    @property
    def mode_numbers(self) -> Ints:
        """Each candidate's winning mode counted from 1, as mode.tif has it; 0 where no mode serves."""
        return np.asarray((self.mode_of_option + 1).astype(np.uint8)[self.winner] * np.isfinite(self.lowest))

    def pick(self, candidate: int, mode: str | None = None) -> Pick:
        """The cheapest option there, of all or of one mode's."""
        rows = (
            np.flatnonzero(self.mode_of_option == self.modes.index(mode))
            if mode
            else np.arange(len(self.by_option))
        )
        return int(rows[self.by_option[rows, candidate].argmin()]), candidate


def price_site(options: Sequence[Option], survey: Survey, values: Scalars, min_delivery_kg: float) -> Prices:
    """Drawing a route sharpens its cell's lengths. So draw the picks, and pick again until they hold."""
    by_option, best = price_cells(options, survey.lengths, len(survey.cells), min_delivery_kg)
    lowest, winner = _cheapest(by_option)
    modes = tuple(dict.fromkeys(option.mode.name for option in options))
    mode_of_option = np.array([modes.index(option.mode.name) for option in options])
    drawn: set[Pick] = set()
    while True:
        best = best if survey.pin is None else [survey.pin] * len(options)
        ranked = sorted(enumerate(best), key=lambda pick: by_option[pick])
        best_of_mode = tuple(
            next(pick for pick in ranked if mode_of_option[pick[0]] == number) for number in range(len(modes))
        )
        alternatives = tuple(
            (int(winner[i]), i) for i in distinct_places(lowest, ranked[0][1], survey, values)
        )
        picks = {pick for pick in (*best_of_mode, *alternatives) if np.isfinite(by_option[pick])}
        if picks <= drawn:
            return Prices(modes, mode_of_option, by_option, lowest, winner, best_of_mode, alternatives)
        for index, candidate in picks - drawn:
            survey.trace(candidate, options[index].routes)
        drawn |= picks
        known = np.unique([candidate for _, candidate in drawn])
        by_option[:, known], exact = price_cells(
            options, survey.lengths.take(known), len(known), min_delivery_kg
        )
        lowest[known], winner[known] = _cheapest(by_option[:, known])
        for index, row in enumerate(by_option):
            best[index] = min(int(known[exact[index]]), int(row.argmin()), key=row.__getitem__)


def _cheapest(by_option: Floats) -> tuple[Floats, Ints]:
    lowest = by_option.min(0)
    winner = np.zeros(len(lowest), np.uint8)
    for index in reversed(range(len(by_option))):  # several times quicker than argmin across rows
        np.putmask(winner, by_option[index] == lowest, index)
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
        if not np.isfinite(left.min()):
            break
        places.append(int(left.argmin()))
    return places[1:]
