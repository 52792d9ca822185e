"""Cost over one parameter, and the points at which two chains cost the same."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from siting.case.preset import Scalars
from siting.studies.engine.combination import Combination
from siting.studies.engine.pricing import Priced
from siting.studies.model import Study
from siting.studies.tables import Sweep

METRICS = ("lcoh_eur_per_kg", "lcoe_eur_per_mwh")
PriceAt = Callable[[Combination, float], Priced]


@dataclass(frozen=True)
class Line:
    """One levelised cost of one combination, at each value of a sweep."""

    option: Combination
    metric: str
    costs: list[float | None]


@dataclass(frozen=True)
class BreakEven:
    """The value of a parameter at which the cheaper of two chains changes.

    Where a cost jumps, as with a further cable, this is the place of the jump.
    """

    metric: str
    value: float
    cost: float
    cheaper_below: str
    cheaper_above: str


@dataclass(frozen=True)
class Curves:
    """The result of one sweep: its values, a line for each cost, and the points where lines cross."""

    parameter: str
    values: list[float]
    lines: list[Line]
    break_evens: list[BreakEven]


def sweeps_of(study: Study, values: Scalars) -> tuple[Sweep, ...]:
    """Return the study's own sweeps, or by default one over the distance and one over the size."""
    if study.sweeps is not None:
        return study.sweeps
    km = values["distance_km"]
    distance = Sweep(parameter="distance_km", low=max(km / 10, 1), high=min(max(3 * km, 300), 10_000))
    if study.source == "wind":
        return distance, Sweep(parameter="electrolyser_share", low=0.1, high=1, points=10)
    mw = values["delivered_mw"]
    return distance, Sweep(parameter="delivered_mw", low=max(mw / 10, 1), high=min(4 * mw, 100_000))


def leaders(ranked: Sequence[Priced]) -> list[Combination]:
    """Return the best combination for each chain and strategy, given all of them in ranked order."""
    best: dict[tuple[str, str], Combination] = {}
    for priced in ranked:
        best.setdefault((priced.option.chain.name, priced.option.strategy), priced.option)
    return list(best.values())


def curves_of(sweep: Sweep, options: Sequence[Combination], price_at: PriceAt) -> Curves:
    """Return the costs of the combinations over a sweep, with their break-even points."""
    values = np.linspace(sweep.low, sweep.high, sweep.points).tolist()
    lines = []
    for option in options:
        priced = [price_at(option, value) for value in values]
        lines += [Line(option, metric, [getattr(p, metric) for p in priced]) for metric in METRICS]
    lines = [line for line in lines if any(cost is not None for cost in line.costs)]
    pairs = (pair for pair in itertools.combinations(lines, 2) if _compete(*pair))
    found = [point for pair in pairs for point in _crossings(*pair, values, price_at)]
    return Curves(sweep.parameter, values, lines, sorted(found, key=lambda point: point.value))


def _compete(one: Line, other: Line) -> bool:
    """Return whether a crossing of two lines is a break-even point.

    Both lines must show the cost that both chains are ranked by. Hydrogen first is not set against electricity
    first.
    """
    ranked_by = {
        "lcoh_eur_per_kg" if line.option.sells_hydrogen else "lcoe_eur_per_mwh" for line in (one, other)
    }
    orders = {one.option.strategy, other.option.strategy} - {"dedicated"}
    return ranked_by == {one.metric} == {other.metric} and len(orders) < 2


def _crossings(one: Line, other: Line, values: list[float], price_at: PriceAt) -> Iterator[BreakEven]:
    """Yield a break-even point between each two neighbouring values at which the cheaper line changes."""

    def cost(line: Line, value: float) -> float:
        return float(getattr(price_at(line.option, value), line.metric) or 1e12)

    gaps = [
        (value, a - b)
        for value, a, b in zip(values, one.costs, other.costs, strict=True)
        if a is not None and b is not None and abs(a - b) > 1e-9 * abs(a)
    ]
    for (low, before), (high, after) in itertools.pairwise(gaps):
        if before * after < 0:
            value = brentq(lambda x: cost(one, x) - cost(other, x), low, high, xtol=(high - low) / 2000)
            below, above = (one, other) if before < 0 else (other, one)
            yield BreakEven(one.metric, value, cost(one, value), below.option.label, above.option.label)
