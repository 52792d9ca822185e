"""The charts of a study, each as an SVG element."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, StrMethodFormatter

from siting.outputs.chart_style import QUIET, chart, legend_beside, svg
from siting.studies.pages.wording import RANKED_BY, Row, StudyWording, component_label

MOST_BARS = 20
# Blues for electricity, greens for making hydrogen, warm colours for moving and holding it.
_GROUPS = {
    "Wind farm": ("#a9cce3", ["wind_farm"]),
    "Electricity": ("#a9cce3", ["electricity"]),
    "Array cables": ("#5499c7", ["array_cables"]),
    "Export cable": ("#1f4e79", ["hvac_export", "hvdc_export"]),
    "Platform, island, site": ("#9aa1a8", ["platform", "island", "site"]),
    "Electrolyser": ("#009e73", ["electrolyser"]),
    "New stacks": ("#8fd6bf", ["stack_replacement"]),
    "Water and standby": (
        "#4d5b66",
        ["desalination", "water", "standby_fuel_cell", "standby_tank", "standby_power"],
    ),
    "Compressor": ("#f0d060", ["compressor"]),
    "Pipelines": ("#e69f00", ["collection_pipelines", "export_pipeline"]),
    "Storage": ("#cc79a7", ["cavern", "tank", "storage_pipeline", "storage_compressor", "storage_power"]),
    "Generator": ("#d55e00", ["gas_turbine", "fuel_cell"]),
}
_GROUP_OF = {name: group for group, (_, names) in _GROUPS.items() for name in names}


def unit_costs_eur(row: Row) -> dict[str, float]:
    """Return each component's part of the levelised cost that the row is ranked by."""
    if row["product"] == "hydrogen":
        return {
            name: eur / row["delivered_kg_per_year"]
            for name, eur in row["hydrogen_costs_eur_per_year"].items()
        }
    return {name: eur / row["electricity_mwh_per_year"] for name, eur in row["costs_eur_per_year"].items()}


def _short(label: str, width: int) -> str:
    """Return a label wrapped to at most two lines."""
    wrapped = "\n".join(textwrap.wrap(label, width, max_lines=2, placeholder="…"))
    if label.startswith("_"):  # Matplotlib would leave such a label out of the legend.
        return f" {wrapped}"
    return wrapped


def breakdown(rows: Sequence[Row], words: StudyWording) -> str:
    """Return a chart of each row's levelised cost as a bar, stacked by groups of components."""
    metric = RANKED_BY[rows[0]["product"]]
    places = np.arange(len(rows))
    groups: dict[str, list[float]] = {}
    for place, row in enumerate(rows):
        for name, eur in unit_costs_eur(row).items():
            group = _GROUP_OF.get(name, component_label(name))
            groups.setdefault(group, [0.0] * len(rows))[place] += words.money(eur)
    labels = [_short(row["label"], 44) for row in rows]
    left_in = 0.25 + 0.062 * max(len(line) for label in labels for line in [*label.splitlines(), ""])
    height_in = max(0.6 + 0.25 * len(rows), 0.3 + 0.19 * len(groups))
    with chart(height_in, left_in=left_in, right_in=1.65) as axes:
        ends = np.zeros(len(rows))
        for group in sorted(groups, key=lambda group: [*_GROUPS, group].index(group)):
            colour, _ = _GROUPS.get(group, (QUIET, []))
            axes.barh(places, groups[group], left=ends, color=colour, label=group, height=0.68)
            ends = ends + groups[group]
        for place, row in enumerate(rows):
            axes.annotate(
                words.number(row[metric]),
                (ends[place], place),
                (3, 0),
                textcoords="offset points",
                va="center",
            )
        axes.set(xlabel=words.heading(metric), xlim=(0, 1.13 * ends.max() or 1), ylim=(len(rows) - 0.4, -0.6))
        axes.set_yticks(places, labels)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x")
        legend_beside(axes)
        return svg(axes)


def sweep_chart(sweep: Row, metric: str, words: StudyWording) -> str:
    """Return a chart of one levelised cost over a sweep, with its break-even points."""
    lines = [line for line in sweep["lines"] if line["metric"] == metric]
    costs = np.array([line["costs"] for line in lines], dtype=float) * words.money(1)
    # A chain that is hardly used soars, and would flatten the others.
    low, high = np.nanmin(costs), min(np.nanmax(costs), 1.6 * np.nanmedian(costs, axis=1).max())
    margin = 0.06 * (high - low) or 0.05 * high or 1
    with chart(max(2.9, 0.3 * len(lines) + 0.5), right_in=2.0) as axes:
        points = [point for point in sweep["break_evens"] if point["metric"] == metric]
        for line, values in zip(lines, costs, strict=True):
            own = (p for p in points if line["label"] in (p["cheaper_below"], p["cheaper_above"]))
            path = sorted(
                [
                    *zip(sweep["values"], values, strict=True),
                    *((p["value"], words.money(p["cost"])) for p in own),
                ]
            )
            style = "--" if line["strategy"] == "electricity_first" else "-"
            colour = words.colour(line["chain"])
            axes.plot(*zip(*path, strict=True), style, color=colour, lw=1.8, label=_short(line["label"], 26))
        if points:
            places = [point["value"] for point in points], [words.money(point["cost"]) for point in points]
            axes.plot(*places, "o", color="black", mec="white", ms=7, label="Break-even")
        is_share = sweep["unit"].startswith("share")
        unit = (
            ""
            if is_share or sweep["unit"] in ("factor", "ratio", "exponent", "year")
            else f", {sweep['unit']}"
        )
        axes.set(
            xlabel=sweep["about"] + unit, ylabel=words.heading(metric), ylim=(low - margin, high + margin)
        )
        plain = StrMethodFormatter("{x:.0f}" if sweep["unit"] == "year" else "{x:,.10g}")
        axes.xaxis.set_major_formatter(
            FuncFormatter(lambda share, _: f"{100 * share:.4g} %") if is_share else plain
        )
        axes.grid()
        legend_beside(axes)
        return svg(axes)


def outlook_chart(outlook: Sequence[Row], chains: Sequence[Row], metric: str, words: StudyWording) -> str:
    """Return a chart of a cost by year of construction: for each chain a band over the scenarios, and their median."""
    with chart(2.9, right_in=2.0) as axes:
        handles: list[Line2D] = []
        for chain in chains:
            rows = [row for row in outlook if row["label"] == chain["label"] and row[metric] is not None]
            years = sorted({row["build_year"] for row in rows})
            spans = [
                [words.money(row[metric]) for row in rows if row["build_year"] == year] for year in years
            ]
            colour = words.colour(chain["chain"])
            axes.fill_between(
                years, [min(s) for s in spans], [max(s) for s in spans], color=colour, alpha=0.15, lw=0
            )
            middle = [np.median(span) for span in spans]
            handles += axes.plot(
                years, middle, "o-", color=colour, lw=1.8, ms=4, label=_short(chain["label"], 26)
            )
        axes.set(xlabel="Year of construction", ylabel=words.heading(metric), ylim=(0, None))
        axes.set_xticks(sorted({row["build_year"] for row in outlook})[:: len(outlook) // 400 + 1])
        axes.grid()
        legend_beside(axes, handles=handles)
        return svg(axes)
