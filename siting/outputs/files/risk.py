"""The risk of a run, as the summary and the workbook hold it."""

from typing import Any

import numpy as np
from pandas import DataFrame

from siting.case.risk_inputs import market_inputs
from siting.search.risk.as_built import percentile_of
from siting.search.solution import Solution
from siting.units import Floats

_PERCENTS = tuple(range(5, 100, 5))


def _sampled(solution: Solution) -> dict[str, Floats]:
    found = vars(solution.as_built) if solution.as_built else {}
    return {name: samples for name, samples in found.items() if samples is not None and len(samples)}


def as_built_figures(solution: Solution) -> dict[str, Any] | None:
    """None without samples in which the design delivers."""
    if not (sampled := _sampled(solution)):
        return None
    headlines = solution.appraisal.figures | {"lcoh_eur_per_kg": solution.best.lcoh_eur_per_kg}

    def spread(name: str) -> dict[str, float] | None:
        if name not in sampled or (headline := headlines[name]) is None:
            return None
        return {f"p{percent}": float(np.percentile(sampled[name], percent)) for percent in (10, 50, 90)} | {
            "headline": headline,
            "headline_percentile": percentile_of(headline, sampled[name]),
        }

    def share_under(name: str, limit: float) -> float | None:
        return float(np.mean(sampled[name] < limit)) if name in sampled else None

    market = solution.spreads.keys() & market_inputs(solution.case).keys()
    return {
        **{name: spread(name) for name in ("lcoh_eur_per_kg", "npv_eur", "min_dscr")},
        "loss_share": share_under("npv_eur", 0),
        "dscr_under_target_share": share_under("min_dscr", solution.case.finance.target_dscr),
        "dscr_under_one_share": share_under("min_dscr", 1),
        "held_fixed": [kind for kind in ("price", "volume") if not any(kind in name for name in market)],
    }


def risk_tables(solution: Solution) -> dict[str, DataFrame]:
    hindsight, sampled = solution.monte_carlo, _sampled(solution)
    drivers = [
        {"input": one.input, "low": one.low, "high": one.high}
        | dict(zip(("lcoh_at_low_eur_per_kg", "lcoh_at_high_eur_per_kg"), one.lcoh_eur_per_kg, strict=True))
        | dict(zip(("npv_at_low_eur", "npv_at_high_eur"), one.npv_eur or (), strict=False))
        for one in solution.drivers
    ]
    as_built: dict[str, Any] = {name: np.percentile(samples, _PERCENTS) for name, samples in sampled.items()}
    return {
        "Drivers": DataFrame(drivers),
        "Risk as built": DataFrame(as_built and {"percentile": _PERCENTS, **as_built}),
        "Risk": DataFrame(
            hindsight and {"percentile": _PERCENTS, "lcoh_eur_per_kg": hindsight.percentiles(_PERCENTS)}
        ),
    }
