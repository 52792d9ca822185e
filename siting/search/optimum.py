"""Prices every candidate by every mode, and picks the places to report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from siting.case.preset import Scalars
from siting.costs.lcoh import Option
from siting.lengths import Lengths
from siting.terrain.survey import Survey
from siting.units import Floats, Ints

_CHUNK = 32_768  # cells priced at once: the temporary arrays then stay in the processor's cache

Pick = tuple[int, int]
"""The index of an option, and a candidate."""


@dataclass(frozen=True)
class Prices:
    by_mode: Floats
    """LCoH by option and candidate; infinite where the mode cannot serve."""
    lowest: Floats
    winner: Ints
    best_of_mode: tuple[int, ...]
    """Each option's cheapest candidate."""
    alternatives: tuple[Pick, ...]

    @property
    def mode_numbers(self) -> Ints:
        """Each candidate's winner counted from 1, as mode.tif has it; 0 where no mode serves."""
        return np.asarray((self.winner + 1) * np.isfinite(self.lowest))


def price_cells(
    options: Sequence[Option], lengths: Lengths, count: int, min_delivery_kg: float
) -> tuple[Floats, list[int]]:
    """The LCoH of all candidates in single precision, and each option's best as found in double."""
    by_mode = np.empty((len(options), count), np.float32)
    best = [(np.inf, 0)] * len(options)
    for start in range(0, count, _CHUNK):
        part = lengths.take(slice(start, start + _CHUNK))
        for index, option in enumerate(options):
            lcoh = np.atleast_1d(option.lcoh_eur_per_kg(part))
            if min_delivery_kg:
                lcoh = np.where(option.delivers(part) >= min_delivery_kg, lcoh, np.inf)
            by_mode[index, start : start + _CHUNK] = lcoh
            at = int(lcoh.argmin())
            best[index] = min(best[index], (float(lcoh[at]), start + at))
    return by_mode, [candidate for _, candidate in best]


def price_site(options: Sequence[Option], survey: Survey, values: Scalars, min_delivery_kg: float) -> Prices:
    """Drawing a route sharpens its cell's lengths. So draw the picks, and pick again until they hold."""
    by_mode, best = price_cells(options, survey.lengths, len(survey.cells), min_delivery_kg)
    lowest, winner = _cheapest(by_mode)
    drawn: set[Pick] = set()
    while True:
        optimum = min(enumerate(best), key=lambda pick: by_mode[pick])
        alternatives = [(int(winner[i]), i) for i in distinct_places(lowest, optimum[1], survey, values)]
        picks = {pick for pick in (*enumerate(best), *alternatives) if np.isfinite(by_mode[pick])}
        if picks <= drawn:
            return Prices(by_mode, lowest, winner, tuple(best), tuple(alternatives))
        for index, candidate in picks - drawn:
            survey.draw(candidate, options[index].mode.routes)
        drawn |= picks
        known = np.unique([candidate for _, candidate in drawn])
        by_mode[:, known], exact = price_cells(
            options, survey.lengths.take(known), len(known), min_delivery_kg
        )
        lowest[known], winner[known] = _cheapest(by_mode[:, known])
        for index, row in enumerate(by_mode):
            best[index] = min(int(known[exact[index]]), int(row.argmin()), key=row.__getitem__)


def _cheapest(by_mode: Floats) -> tuple[Floats, Ints]:
    lowest = by_mode.min(0)
    winner = np.zeros(len(lowest), np.uint8)
    for index in reversed(range(len(by_mode))):  # several times quicker than argmin across rows
        np.putmask(winner, by_mode[index] == lowest, index)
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
