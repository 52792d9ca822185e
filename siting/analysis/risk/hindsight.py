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
    """One bar of the tornado chart: the optimum's LCoH with one parameter at its low and at its high."""

    parameter: str
    low: float
    high: float
    lcoh_at_low_eur_per_kg: float | None
    lcoh_at_high_eur_per_kg: float | None
    """None where no mode is feasible then."""


@dataclass(frozen=True)
class Outcomes:
    lcoh_eur_per_kg: Floats
    """The optimum of each sample; infinite where nothing is feasible."""
    winner: Ints
    candidate: Ints


@dataclass(frozen=True)
class MonteCarlo:
    outcomes: Outcomes
    wins_share: dict[str, float]
    regret_eur_per_kg: Floats
    """For each candidate: its expected LCoH by its best mode on average, less the expected optimum."""
    regret_error_eur_per_kg: float
    delivered_kg_per_year: Floats
    """Of each feasible sample's optimum."""

    @property
    def feasible_eur_per_kg(self) -> Floats:
        return self.outcomes.lcoh_eur_per_kg[self.outcomes.winner >= 0]

    @property
    def headline(self) -> dict[str, float]:
        """P10, P50 and P90 under their names in a summary."""
        return {f"p{percent}_eur_per_kg": self.percentiles([percent])[0] for percent in (10, 50, 90)}

    def percentiles(self, percents: Sequence[int]) -> list[float]:
        lcoh = self.feasible_eur_per_kg
        return [float(np.percentile(lcoh, percent)) if len(lcoh) else np.nan for percent in percents]


def optima(options: Sequence[Option], trees: CellTrees, count: int) -> Outcomes:
    """Give the likeliest winners first: their prices spare the search for the rest."""
    lcoh, winner, candidate = np.full(count, np.inf), np.full(count, -1), np.full(count, -1)
    for index, option in enumerate(options):
        checkpoint()
        lcoh, found = trees[option.routes].cheapest(option, count, lcoh)
        winner[found >= 0], candidate[found >= 0] = index, found[found >= 0]
    return Outcomes(lcoh, winner, candidate)


def tornado(
    sampler: Sampler, options: Sequence[Option], trees: CellTrees, spreads: Mapping[str, Spread]
) -> list[Swing]:
    """From samples at the ends of the spreads. Widest first; parameters that move nothing are left out."""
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

    expected, error = np.full(len(survey.cells), np.inf, np.float32), 0.0
    for option in sampled if len(feasible) else ():
        checkpoint()
        mean, miss = _expected_lcoh(replace(option, obeyed=NOTHING_OBEYED), feasible, survey)
        error = max(error, miss) if (mean < expected).any() else error
        np.fmin(expected, mean, out=expected)
    hindsight = np.float32(outcomes.lcoh_eur_per_kg[feasible].sum() / max(len(feasible), 1))
    regret = np.maximum(expected - (hindsight if survey.pin is None else min(hindsight, expected.min())), 0)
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
    """The mean over samples at every cell, and its largest error at the probes.

    The LCoH is linear in the lengths, so its mean is too, and a few probes fix it exactly. Whole trucks,
    deducted fuel and hydraulic pipes bend it a little; the fit is then a least-squares one.
    """
    used = survey.estimates.only(option.routes)
    columns = list(used.columns())
    arrays = [survey.column(column) for column in columns]
    with np.errstate(invalid="ignore"):
        served = np.flatnonzero(np.isfinite(sum(arrays)))
    # Real cells, and then the first of them with each length in turn at its extremes.
    cells = np.random.default_rng(0).choice(served, _PROBES)
    probes = np.array(
        [np.r_[array[cells], np.full(2 * len(arrays), array[cells[0]])] for array in arrays], float
    ).T
    for index, array in enumerate(arrays):
        probes[_PROBES + 2 * index :, index][:2] = array.min(), array.max(where=np.isfinite(array), initial=0)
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
    weights = np.linalg.lstsq(table / unit, mean, rcond=1e-9)[0] / unit
    with np.errstate(invalid="ignore"):
        fitted = sum(
            (np.float32(w) * array for w, array in zip(weights[1:], arrays, strict=True)),
            np.float32(weights[0]),
        )
    return np.where(np.isfinite(fitted), fitted, np.float32(np.inf)), float(
        np.abs(table @ weights - mean).max()
    )
