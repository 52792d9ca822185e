"""The risk of a run, as the summary and the workbook hold it."""

from typing import Any

import numpy as np
from pandas import DataFrame

from siting.analysis.risk.study import drivers_of, monte_carlo_of, sampled_figures
from siting.search.solution import Solution

_PERCENTS = tuple(range(5, 100, 5))


def risk_tables(solution: Solution) -> dict[str, DataFrame]:
    """Return the sheets of the drivers, of the risk as built, and of the risk with hindsight. Some may be empty."""
    hindsight = monte_carlo_of(solution)
    sampled = sampled_figures(solution)
    drivers = [
        {"input": one.input, "low": one.low, "high": one.high}
        | dict(zip(("lcoh_at_low_eur_per_kg", "lcoh_at_high_eur_per_kg"), one.lcoh_eur_per_kg, strict=True))
        | dict(zip(("npv_at_low_eur", "npv_at_high_eur"), one.npv_eur or (), strict=False))
        for one in drivers_of(solution)
    ]
    as_built: dict[str, Any] = {name: np.percentile(samples, _PERCENTS) for name, samples in sampled.items()}
    return {
        "Drivers": DataFrame(drivers),
        "Risk as built": DataFrame(as_built and {"percentile": _PERCENTS, **as_built}),
        "Risk": DataFrame(
            hindsight and {"percentile": _PERCENTS, "lcoh_eur_per_kg": hindsight.percentiles(_PERCENTS)}
        ),
    }
