"""The chart and the rows of the report's risk section."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from siting.analysis.money import appraisal_of
from siting.analysis.risk.as_built import Driver
from siting.analysis.risk.study import as_built_samples, drivers_of, risk_spreads
from siting.case.preset import Parameter
from siting.case.risk_inputs import known_inputs
from siting.outputs import labels, symbology
from siting.outputs.chart_style import chart, svg
from siting.outputs.symbology import BAD
from siting.search.solution import Solution
from siting.search.spreads import planned_values

_MOST_DRIVERS = 8


def spreads(solution: Solution, figures: Mapping[str, Any]) -> str:
    """Histograms side by side, each with its headline. Losses, and cover under the target, stand out."""
    target = solution.case.finance.target_dscr
    panels = [
        ("lcoh_eur_per_kg", "LCoH, €/kg", 1, -np.inf),
        ("npv_eur", "NPV, M€ (red: a loss)", 1e6, 0),
        ("min_dscr", f"Lowest DSCR (red: under {target:g})", 1, target),
    ]
    panels = [panel for panel in panels if figures[panel[0]]]
    with chart(1.65, left_in=0.1, right_in=0.1, bottom_in=0.45) as first:
        left, bottom, width, height = first.get_position().bounds
        for index, (name, label, unit, limit) in enumerate(panels):
            box = (left + index * width / len(panels), bottom, width / len(panels) - 0.03, height)
            axes = first.figure.add_axes(box) if index else first
            axes.set_position(box)
            samples = getattr(as_built_samples(solution), name) / unit
            step = max(np.ptp(samples), 0.03) / 30
            origin = limit if np.isfinite(limit) else 0  # so that no bar lies across the limit
            low, high = np.floor((np.array([samples.min(), samples.max()]) - origin) / step)
            counts, edges = np.histogram(samples, origin + step * np.arange(low, high + 2))
            is_bad = edges[:-1] + step / 2 < limit
            for colour, shown in ((symbology.ACCENT, ~is_bad), (BAD, is_bad)):
                axes.stairs(counts * shown, edges, fill=True, color=colour, alpha=0.85, lw=0)
            headline, top = figures[name]["headline"] / unit, counts.max()
            axes.plot([headline] * 2, [0, 1.08 * top], color=symbology.INK, lw=1, ls="--")
            axes.text(headline, 1.12 * top, "Headline", ha="center")
            axes.set(yticks=[], ylim=(0, 1.25 * top), xlabel=label)
            axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axes.spines["left"].set_visible(False)
        return svg(first)


def driver_rows(solution: Solution) -> list[dict[str, Any]]:
    """`worse` and `better` are shares of the largest change."""
    known, planned = known_inputs(solution.case), planned_values(solution.case, solution.values)
    drivers, lcoh, npv = (
        drivers_of(solution)[:_MOST_DRIVERS],
        solution.best.lcoh_eur_per_kg,
        appraisal_of(solution).npv_eur,
    )

    def gains(driver: Driver) -> list[float]:
        if driver.npv_eur is None or npv is None:
            return [lcoh - end for end in driver.lcoh_eur_per_kg]
        return [(end - npv) / 1e6 for end in driver.npv_eur]

    most = max((abs(gain) for one in drivers for gain in gains(one) if np.isfinite(gain)), default=0) or 1
    rows = []
    for one in drivers:
        parameter, changes = known[one.input], gains(one)
        low, high = (_rounded(end, parameter) for end in (one.low, one.high))
        unit = low.partition(" ")[1] + low.partition(" ")[2]
        worst = f"{-min(changes):+.2f} €/kg" if npv is None else f"{min(changes):+,.2f} M€"
        rows.append(
            {
                "about": parameter.about,
                "short": parameter.about.split(", ")[0],
                "value": labels.quantity(planned[one.input], parameter.unit),
                "range": f"{low.removesuffix(unit)} to {high}",
                "lcoh": _pair([end - lcoh for end in one.lcoh_eur_per_kg]),
                "npv": npv is not None and _pair(changes),
                "worst": worst if np.isfinite(changes).all() else "no delivery",
                "worst_at": low if changes[0] < changes[1] else high,
                "worse": np.clip(-min(changes) / most, 0, 1),
                "better": np.clip(max(changes) / most, 0, 1),
                "is_unsampled": solution.case.risk is not None and one.input not in risk_spreads(solution),
            }
        )
    return rows


def _rounded(value: float, parameter: Parameter) -> str:
    return labels.quantity(float(f"{value:.3g}"), parameter.unit)


def _pair(changes: list[float]) -> str:
    return " / ".join(
        "none" if not np.isfinite(one) else f"{one:+,.2f}" if abs(one) >= 0.005 else "0" for one in changes
    )
