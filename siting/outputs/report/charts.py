"""The charts of a run, each as an SVG element."""

import textwrap

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from siting.analysis.operation import hourly_year
from siting.analysis.risk.study import monte_carlo_of, tornado_of
from siting.analysis.site import demand_km
from siting.analysis.sweeps import mode_map_of, size_curve_of
from siting.case.preset import load_preset
from siting.outputs import labels, symbology
from siting.outputs.chart_style import chart, legend_beside, log_axis, svg
from siting.outputs.files.tables import hourly_table
from siting.outputs.symbology import BAD, GOOD, PALE
from siting.search.solution import Solution

_MOST_BARS = 12


def cost_breakdown(solution: Solution) -> str:
    """Return a bar chart of each component's part of the LCoH. The smallest parts share one bar."""
    parts = labels.breakdown_eur_per_kg(solution.best.costs_eur_per_year, solution.best.delivered_kg_per_year)
    total = sum(parts.values())
    if len(small := sorted(parts, key=lambda name: -abs(parts[name]))[_MOST_BARS - 1 :]) > 1:
        rest = sum(parts.pop(name) for name in small)
        parts[f"{len(small)} smaller items"] = rest
    with chart(0.2 + 0.21 * len(parts), left_in=1.7, right_in=1.1, bottom_in=0.05) as axes:
        bars = axes.barh(list(parts), list(parts.values()), color=symbology.ACCENT, height=0.7)
        for bar, eur in zip(bars, parts.values(), strict=True):
            bar.set_color(symbology.ACCENT if eur > 0 else GOOD)
            text = f"{eur:.3f} €/kg ({eur / total:.0%})"
            axes.annotate(
                text, (max(eur, 0), bar.get_center()[1]), (4, 0), textcoords="offset points", va="center"
            )
        axes.set(xticks=[], ylim=(len(parts) - 0.5, -0.5))
        axes.spines["bottom"].set_visible(False)
        return svg(axes)


def mode_map(solution: Solution) -> str:
    """Return a chart of the cheapest mode by distance and output, with a star for this case."""
    found = mode_map_of(solution)
    assert found
    with chart(3.1, left_in=0.75, right_in=1.75) as axes:
        colours = ListedColormap(["white", *map(symbology.mode_colour, found.modes)])
        axes.set(xscale="log", yscale="log", xlabel="Distance to the demand, km", ylabel="Mean output, kg/d")
        axes.pcolormesh(
            found.distance_km,
            found.output_kg_per_day,
            found.winner,
            cmap=colours,
            vmin=-1.5,
            vmax=len(found.modes) - 0.5,
            rasterized=True,
        )
        here = max(demand_km(solution), found.distance_km[0]), solution.best.produced_kg_per_year / 365
        (star,) = axes.plot(*here, "*", color="black", mec="white", ms=14, label="This case")
        winners = [found.modes[index] for index in np.unique(found.winner) if index >= 0]
        legend_beside(
            axes,
            handles=[
                *(Patch(color=symbology.mode_colour(m), label=labels.mode_label(m)) for m in winners),
                star,
            ],
        )
        log_axis(axes.xaxis)
        log_axis(axes.yaxis)
        return svg(axes)


def size_curve(solution: Solution) -> str:
    """Return a chart of each mode's LCoH over the electrolyser's size, with a star for this case."""
    curve = size_curve_of(solution)
    best = solution.best
    assert curve
    lowest = np.min(list(curve.lcoh_eur_per_kg.values()), axis=0)
    low = min(float(lowest.min()), best.lcoh_eur_per_kg)
    high = max(low + 0.45 * abs(low), best.lcoh_eur_per_kg + 0.15 * abs(low)) + 0.01
    with chart(2.5, right_in=1.75) as axes:
        for mode, lcoh in reversed(curve.lcoh_eur_per_kg.items()):
            if lcoh.min() < high:
                axes.plot(
                    curve.electrolyser_mw,
                    lcoh,
                    color=symbology.mode_colour(mode),
                    label=labels.mode_label(mode),
                    lw=1.8,
                )
        axes.plot(
            best.electrolyser_mw,
            best.lcoh_eur_per_kg,
            "*",
            color="black",
            mec="white",
            ms=14,
            label="This case",
        )
        axes.set(
            xscale="log",
            ylim=(low - 0.08 * (high - low), high),
            xlabel="Electrolyser, MW",
            ylabel="LCoH, €/kg",
        )
        log_axis(axes.xaxis)
        axes.grid()
        legend_beside(axes, reverse=True, title="By the largest delivery" if len(best.deliveries) > 1 else "")
        return svg(axes)


def duration_curve(solution: Solution) -> str:
    """Return a chart of the hours a year in which the farm and the electrolyser reach each power."""
    supply = solution.factory.supply
    year = hourly_year(solution)
    wind_mw = supply.wind_mw(solution.values)
    if year:
        taken_mw = year.flows.electrolyser_mw
    else:
        from_mw = (
            supply.case.operation.export_limit_mw
            if supply.case.operation.strategy == "electricity_first"
            else 0
        )
        taken_mw = np.clip(wind_mw - (from_mw or 0), 0, solution.best.electrolyser_mw)
    hours = np.linspace(0, 8760, 400)
    shares = np.linspace(1, 0, 400)
    with chart(2.4, right_in=1.75) as axes:
        axes.fill_between(hours, np.quantile(wind_mw, shares), color=PALE, label="Wind farm", lw=0)
        label = "Electrolyser" if year else "For the electrolyser"
        axes.fill_between(
            hours, np.quantile(taken_mw, shares), color=symbology.ACCENT, label=label, lw=0, alpha=0.9
        )
        axes.set(xlim=(0, 8760), ylim=(0, None), xlabel="Hours a year at or above this power", ylabel="MW")
        legend_beside(axes)
        return svg(axes)


def sample_week(solution: Solution) -> str:
    """Return a chart of the hourly power in the week whose hydrogen output is nearest to the mean."""
    table = hourly_table(solution)
    weekly = (
        table.hydrogen_kg.groupby(np.arange(len(table)) // 168).sum().to_numpy()[: max(len(table) // 168, 1)]
    )
    start = 168 * int(np.argmin(np.abs(weekly - weekly.mean())))
    week = table.iloc[start : start + 168]
    hours = np.arange(len(week))
    lines = {
        "pv_mw": ("PV", "#e6b400"),
        "discharge_mw": ("From the battery", "#8e44ad"),
        "import_mw": ("From the grid", BAD),
    }
    with chart(2.6, right_in=2.2) as axes:
        axes.fill_between(hours, week.wind_mw, color=PALE, label="Wind farm", step="post", lw=0)
        axes.fill_between(
            hours,
            week.electrolyser_mw,
            color=symbology.ACCENT,
            label="Electrolyser",
            step="post",
            lw=0,
            alpha=0.9,
        )
        for column, (label, colour) in lines.items():
            if week[column].any():
                axes.step(hours, week[column], where="post", color=colour, label=label, lw=1.1)
        if "price_eur_per_mwh" in week:
            prices = axes.twinx()
            prices.step(hours, week.price_eur_per_mwh, where="post", color=symbology.INK, lw=0.8)
            prices.set(ylabel="€/MWh")
            prices.spines["right"].set_visible(True)
            axes.plot([], color=symbology.INK, lw=0.8, label="Price")
        axes.set(
            xlim=(0, max(len(week) - 1, 1)),
            ylim=(0, None),
            ylabel="MW",
            xlabel=f"{week.time_utc.iloc[0][:4]}, UTC",
        )
        axes.set_xticks(hours[::24], [time[5:10] for time in week.time_utc.iloc[::24]])
        axes.legend(loc="upper left", bbox_to_anchor=(1.14, 1), handlelength=1.4)
        return svg(axes)


def tornado(solution: Solution) -> str:
    """Return a chart of how far each uncertain parameter moves the lowest LCoH."""
    swings = tornado_of(solution)[:_MOST_BARS]
    base = min(design.lcoh_eur_per_kg for design in solution.modes.values() if design)
    names = []
    with chart(0.7 + 0.3 * len(swings), left_in=3.1, right_in=1.05) as axes:
        for row, swing in enumerate(swings):
            ends = {
                "Low value": (swing.lcoh_at_low_eur_per_kg, GOOD),
                "High value": (swing.lcoh_at_high_eur_per_kg, BAD),
            }
            for label, (lcoh, colour) in ends.items():
                axes.barh(
                    row,
                    0 if lcoh is None else lcoh - base,
                    0.6,
                    base,
                    color=colour,
                    label=None if row else label,
                )
            parameter = load_preset(solution.case.preset)[swing.parameter]
            low, high = (
                labels.quantity(float(f"{value:.3g}"), parameter.unit) for value in (swing.low, swing.high)
            )
            has_both_ends = None not in (swing.lcoh_at_low_eur_per_kg, swing.lcoh_at_high_eur_per_kg)
            failed = "" if has_both_ends else " (one end infeasible)"
            names.append(f"{textwrap.shorten(parameter.about, 54, placeholder='…')}\n{low} to {high}{failed}")
        axes.axvline(base, color=symbology.INK, lw=0.8)
        axes.set_yticks(range(len(swings)), names, fontsize=7.3)
        axes.set(ylim=(len(swings) - 0.5, -0.5), xlabel="Lowest LCoH, €/kg")
        axes.use_sticky_edges = False
        axes.grid(axis="x")
        legend_beside(axes)
        return svg(axes)


def samples(solution: Solution) -> str:
    """Return a histogram of the lowest LCoH of each sample, with P10, P50 and P90 marked."""
    risk = monte_carlo_of(solution)
    assert risk
    with chart(2.1, left_in=0.3, right_in=0.3) as axes:
        counts, edges = np.histogram(risk.feasible_eur_per_kg, 40)
        axes.stairs(counts, edges, fill=True, color=symbology.ACCENT, alpha=0.85)
        for percent, lcoh in zip((10, 50, 90), risk.percentiles((10, 50, 90)), strict=True):
            axes.axvline(lcoh, color=symbology.INK, lw=0.8, ls="--")
            axes.annotate(
                f"P{percent} {lcoh:.2f}", (lcoh, 1.13 * counts.max()), (3, 0), textcoords="offset points"
            )
        axes.set(yticks=[], ylim=(0, 1.25 * counts.max()), xlabel="Lowest LCoH of a sample, €/kg")
        axes.spines["left"].set_visible(False)
        return svg(axes)
