"""The chart and the rows of the report's risk section."""

from collections.abc import Mapping
from typing import Any, NamedTuple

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


class _Histogram(NamedTuple):
    """What one panel of the risk chart shows."""

    name: str
    label: str
    divisor: float
    """The samples are divided by this to give the unit of the label."""
    limit: float
    """Bars below this value are red."""


def spreads(solution: Solution, figures: Mapping[str, Any]) -> str:
    """Return histograms of the LCoH, the NPV and the lowest DSCR as built, each with its headline marked.

    Losses, and a cover under the target, are red.
    """
    target = solution.case.finance.target_dscr
    panels = [
        _Histogram("lcoh_eur_per_kg", "LCoH, €/kg", divisor=1, limit=-np.inf),
        _Histogram("npv_eur", "NPV, M€ (red: a loss)", divisor=1e6, limit=0),
        _Histogram("min_dscr", f"Lowest DSCR (red: under {target:g})", divisor=1, limit=target),
    ]
    panels = [panel for panel in panels if figures[panel.name]]
    with chart(1.65, left_in=0.1, right_in=0.1, bottom_in=0.45) as first:
        left, bottom, width, height = first.get_position().bounds
        for index, (name, label, divisor, limit) in enumerate(panels):
            box = (left + index * width / len(panels), bottom, width / len(panels) - 0.03, height)
            axes = first.figure.add_axes(box) if index else first
            axes.set_position(box)
            samples = getattr(as_built_samples(solution), name) / divisor
            step = max(np.ptp(samples), 0.03) / 30
            origin = limit if np.isfinite(limit) else 0  # so that no bar lies across the limit
            low, high = np.floor((np.array([samples.min(), samples.max()]) - origin) / step)
            counts, edges = np.histogram(samples, origin + step * np.arange(low, high + 2))
            is_bad = edges[:-1] + step / 2 < limit
            for colour, shown in ((symbology.ACCENT, ~is_bad), (BAD, is_bad)):
                axes.stairs(counts * shown, edges, fill=True, color=colour, alpha=0.85, lw=0)
            headline = figures[name]["headline"] / divisor
            top = counts.max()
            axes.plot([headline] * 2, [0, 1.08 * top], color=symbology.INK, lw=1, ls="--")
            axes.text(headline, 1.12 * top, "Headline", ha="center")
            axes.set(yticks=[], ylim=(0, 1.25 * top), xlabel=label)
            axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axes.spines["left"].set_visible(False)
        return svg(first)


def driver_rows(solution: Solution) -> list[dict[str, Any]]:
    """Return a table row for each of the inputs that move the result most.

    `worse` and `better` are the lengths of a row's bars, as shares of the largest change in the table.
    """
    known = known_inputs(solution.case)
    planned = planned_values(solution.case, solution.values)
    drivers = drivers_of(solution)[:_MOST_DRIVERS]
    lcoh = solution.best.lcoh_eur_per_kg
    npv = appraisal_of(solution).npv_eur

    def gains(driver: Driver) -> list[float]:
        if driver.npv_eur is None or npv is None:
            return [lcoh - end for end in driver.lcoh_eur_per_kg]
        return [(end - npv) / 1e6 for end in driver.npv_eur]

    most = max((abs(gain) for one in drivers for gain in gains(one) if np.isfinite(gain)), default=0) or 1
    rows = []
    for one in drivers:
        parameter = known[one.input]
        changes = gains(one)
        low, high = (_rounded(end, parameter) for end in (one.low, one.high))
        low_number, _, _ = low.partition(" ")
        change_at_low, change_at_high = changes
        worst = f"{-min(changes):+.2f} €/kg" if npv is None else f"{min(changes):+,.2f} M€"
        rows.append(
            {
                "about": parameter.about,
                "short": parameter.about.split(", ")[0],
                "value": labels.quantity(planned[one.input], parameter.unit),
                "range": f"{low_number} to {high}",
                "lcoh": _pair([end - lcoh for end in one.lcoh_eur_per_kg]),
                "npv": npv is not None and _pair(changes),
                "worst": worst if np.isfinite(changes).all() else "no delivery",
                "worst_at": low if change_at_low < change_at_high else high,
                "worse": np.clip(-min(changes) / most, 0, 1),
                "better": np.clip(max(changes) / most, 0, 1),
                "is_unsampled": solution.case.risk is not None and one.input not in risk_spreads(solution),
            }
        )
    return rows


def _rounded(value: float, parameter: Parameter) -> str:
    return labels.quantity(float(f"{value:.3g}"), parameter.unit)


def _pair(changes: list[float]) -> str:
    """Return the changes at an input's low and high as text, such as "-0.12 / +0.30"."""
    return " / ".join(_change_text(change) for change in changes)


def _change_text(change: float) -> str:
    if not np.isfinite(change):
        return "none"
    return f"{change:+,.2f}" if abs(change) >= 0.005 else "0"
