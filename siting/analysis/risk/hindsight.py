"""Sensitivity and Monte Carlo with hindsight. Position and mode are chosen anew for every sample; the plant stays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from siting.analysis.risk.sampling import Sampler
from siting.case.sections.decision import Spread
from siting.costs.lcoh import Option
from siting.costs.limits import NOTHING_OBEYED
from siting.feedback import checkpoint
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.options import as_column, rows_of
from siting.terrain.survey import Survey
from siting.units import Floats, Ints

_PROBES = 24
_SAMPLES_AT_ONCE = 2000


@dataclass(frozen=True)
class Swing:
    """One bar of the tornado chart: the optimum's LCoH with one parameter at its low and at its high.

    An LCoH is None if no mode is feasible at that end.
    """

    parameter: str
    low: float
    high: float
    lcoh_at_low_eur_per_kg: float | None
    lcoh_at_high_eur_per_kg: float | None


@dataclass(frozen=True)
class Outcomes:
    """The optimum of each sample."""

    lcoh_eur_per_kg: Floats
    """The lowest LCoH. It is infinite where nothing is feasible."""
    winner: Ints
    """The index of the option that reaches it, or -1 where nothing is feasible."""
    candidate: Ints
    """The candidate at which it is reached, or -1 where nothing is feasible."""


@dataclass(frozen=True)
class MonteCarlo:
    """The result of choosing the place and the mode anew for every sample."""

    outcomes: Outcomes
    wins_share: dict[str, float]
    """For each mode, the share of all samples in which it is the cheapest."""
    regret_eur_per_kg: Floats
    """For each candidate, its mean LCoH by the mode that is best there on average, less the mean optimum."""
    regret_error_eur_per_kg: float
    """The largest error of the linear fit from which the regret is computed, at the points of the fit."""
    delivered_kg_per_year: Floats
    """The delivery of the optimum in each feasible sample."""

    @property
    def feasible_eur_per_kg(self) -> Floats:
        """Return the lowest LCoH of each sample that has a feasible design."""
        return self.outcomes.lcoh_eur_per_kg[self.outcomes.winner >= 0]

    @property
    def headline(self) -> dict[str, float]:
        """Return P10, P50 and P90 of the LCoH, under their names in a summary."""
        return {f"p{percent}_eur_per_kg": self.percentiles([percent])[0] for percent in (10, 50, 90)}

    def percentiles(self, percents: Sequence[int]) -> list[float]:
        """Return percentiles of the LCoH over the feasible samples, or NaN if there is none."""
        lcoh = self.feasible_eur_per_kg
        return [float(np.percentile(lcoh, percent)) if len(lcoh) else np.nan for percent in percents]


def optima(options: Sequence[Option], trees: CellTrees, count: int) -> Outcomes:
    """Return the cheapest option and candidate for each of `count` samples.

    Give the likeliest winners first, since their prices shorten the search for the rest.
    """
    lcoh = np.full(count, np.inf)
    winner = np.full(count, -1)
    candidate = np.full(count, -1)
    for index, option in enumerate(options):
        checkpoint()
        lcoh, found = trees[option.routes].cheapest(option, count, lcoh)
        is_better = found >= 0
        winner[is_better] = index
        candidate[is_better] = found[is_better]
    return Outcomes(lcoh, winner, candidate)


def tornado(
    sampler: Sampler, options: Sequence[Option], trees: CellTrees, spreads: Mapping[str, Spread]
) -> list[Swing]:
    """Return the swing of each parameter that moves the LCoH, the widest first.

    The sampler must hold the samples that `at_ends` makes of the same spreads.
    """
    sampled = [sampler.option(option) for option in options]
    ends = optima(sampled, trees, sampler.count).lcoh_eur_per_kg.reshape(-1, 2)
    widths = np.abs(np.diff(np.minimum(ends, 1e9))).ravel()
    swings = [
        Swing(name, spread.low, spread.high, *(float(lcoh) if np.isfinite(lcoh) else None for lcoh in pair))
        for (name, spread), pair in zip(spreads.items(), ends, strict=True)
    ]
    return [swings[index] for index in np.argsort(-widths, kind="stable") if widths[index] > 1e-9]


def monte_carlo(sampler: Sampler, options: Sequence[Option], trees: CellTrees) -> MonteCarlo:
    """Return the optimum of each sample, and the regret of building at each candidate."""
    survey = trees.survey
    sampled = [sampler.option(option) for option in options]
    outcomes = optima(sampled, trees, sampler.count)
    feasible = np.flatnonzero(outcomes.winner >= 0)
    wins = np.bincount(outcomes.winner[feasible], minlength=len(options)) / sampler.count

    expected = np.full(len(survey.cells), np.inf, np.float32)
    error = 0.0
    for option in sampled if len(feasible) else ():
        checkpoint()
        mean, fit_error = _expected_lcoh(replace(option, obeyed=NOTHING_OBEYED), feasible, survey)
        if (mean < expected).any():
            error = max(error, fit_error)
        np.fmin(expected, mean, out=expected)
    hindsight = np.float32(outcomes.lcoh_eur_per_kg[feasible].sum() / max(len(feasible), 1))
    if survey.pin is not None:
        # The optima are then those at the chosen position, which another cell may beat.
        hindsight = min(hindsight, expected.min())
    regret = np.maximum(expected - hindsight, 0)
    delivered_kg = np.zeros(sampler.count)
    for index, option in enumerate(sampled):
        if len(rows := np.flatnonzero(outcomes.winner == index)):
            delivered_kg[rows] = rows_of(option, rows).delivered_kg_per_year(
                survey.lengths_at(outcomes.candidate[rows])
            )
    shares: dict[str, float] = {}
    for option, share in zip(options, wins, strict=True):
        shares[option.mode.name] = shares.get(option.mode.name, 0.0) + float(share)
    return MonteCarlo(outcomes, shares, regret, error, delivered_kg[feasible])


def _expected_lcoh(option: Option, rows: Ints, survey: Survey) -> tuple[Floats, float]:
    """Return the mean LCoH over the samples at every candidate, and the fit's largest error at the probes.

    The LCoH is linear in the lengths, so its mean is too, and a few probes fix it exactly. Whole trucks, deducted
    fuel and hydraulic pipes bend it a little; the fit is then a least-squares one.
    """
    used = survey.estimates.only(option.routes)
    columns = list(used.columns())
    arrays = [survey.column(column) for column in columns]
    with np.errstate(invalid="ignore"):
        served = np.flatnonzero(np.isfinite(sum(arrays)))
    # The probes are some real cells, and then the first of them with each length in turn at its two extremes.
    cells = np.random.default_rng(0).choice(served, _PROBES)
    probes = np.array(
        [np.r_[array[cells], np.full(2 * len(arrays), array[cells[0]])] for array in arrays], float
    ).T
    for index, array in enumerate(arrays):
        row = _PROBES + 2 * index
        probes[row, index] = array.min()
        probes[row + 1, index] = array.max(where=np.isfinite(array), initial=0)
    lengths = used.with_columns(dict(zip(columns, map(as_column, probes.T), strict=True)))
    parts = np.array_split(rows, 1 + len(rows) // _SAMPLES_AT_ONCE)
    mean = sum(
        np.broadcast_to(rows_of(option, part).lcoh_eur_per_kg(lengths), (len(probes), len(part))).sum(1)
        for part in parts
    ) / len(rows)
    if not np.isfinite(mean).all():
        return np.full(len(survey.cells), np.inf, np.float32), 0.0
    table = np.column_stack([np.ones(len(probes)), probes])
    unit = np.maximum(np.abs(table).max(0), 1e-9)
    scaled_weights, *_ = np.linalg.lstsq(table / unit, mean, rcond=1e-9)
    weights = scaled_weights / unit
    with np.errstate(invalid="ignore"):
        fitted = sum(
            (np.float32(w) * array for w, array in zip(weights[1:], arrays, strict=True)),
            np.float32(weights[0]),
        )
    fit_error = float(np.abs(table @ weights - mean).max())
    return np.where(np.isfinite(fitted), fitted, np.float32(np.inf)), fit_error
