"""The report of a study, and its short form for a notebook."""

from collections.abc import Iterator
from typing import Any

from siting.case.document import as_tables
from siting.outputs.templating import render
from siting.studies.engine.run import StudyOutcome
from siting.studies.pages import charts, wording
from siting.studies.pages.tables import parameter_rows
from siting.studies.pages.wording import METRIC_NAMES, RANKED_BY, Row, StudyWording, by_product
from siting.studies.tables import Chain


def _breakdowns(summary: Row, words: StudyWording) -> list[str]:
    ranked = ([row for row in rows if row["rank"]] for rows in by_product(summary["ranking"]).values())
    return [charts.breakdown(rows[: charts.MOST_BARS], words) for rows in ranked if rows]


def _outlooks(summary: Row, words: StudyWording) -> Iterator[dict[str, Any]]:
    """Yield for each levelised cost a table by chain, scenario and year.

    The costs that are ranked get a chart too.
    """
    for metric in METRIC_NAMES:
        lines: dict[tuple[str, str], dict[int, float]] = {}
        for row in summary["outlook"]:
            if row[metric] is not None:
                lines.setdefault((row["label"], row["scenario"]), {})[row["build_year"]] = row[metric]
        if lines:
            best = {row["chain"]: row for row in reversed(summary["ranking"]) if row[metric]}
            drawn = best and metric in RANKED_BY.values()
            chart = drawn and charts.outlook_chart(summary["outlook"], list(best.values()), metric, words)
            labels = list(dict.fromkeys(label for label, _ in lines))
            yield {"metric": metric, "labels": labels, "lines": lines, "chart": chart}


def _chain_text(chain: Chain) -> str:
    """Return the keys and overrides in which a chain departs from the defaults, as one line."""
    tables = as_tables(chain)
    keys = (key for key in tables if key != "name" and getattr(chain, key) != Chain.model_fields[key].default)
    settings = {key: tables[key] for key in keys if key != "parameters"} | chain.parameters
    return "; ".join(f"{key} = {', '.join(v) if isinstance(v, list) else v}" for key, v in settings.items())


def _setting_text(found: StudyOutcome) -> str:
    """Return the farm's size, the year of construction and the scenario in words, as far as the study used them."""
    values = found.values
    parts = {
        "farm_mw": "a wind farm of {:,.0f} MW",
        "build_year": "construction in {:.0f}",
        "scenario": "the {} scenario",
    }
    return " and ".join(text.format(values[name]) for name, text in parts.items() if name in found.used)


def report_html(found: StudyOutcome, summary: Row) -> str:
    """Return the study's report as one HTML page."""
    words = StudyWording(summary)
    sweeps = [
        [
            charts.sweep_chart(sweep, metric, words)
            for metric in RANKED_BY.values()
            if any(line["metric"] == metric for line in sweep["lines"])
        ]
        for sweep in summary["sweeps"]
    ]
    return render(
        "siting.studies.pages",
        "study.html",
        s=summary,
        study=found.study,
        setting=_setting_text(found),
        words=words,
        wording=wording,
        breakdowns=_breakdowns(summary, words),
        sweep_charts=sweeps,
        outlooks=list(_outlooks(summary, words)),
        chains=[(chain.name, _chain_text(chain)) for chain in found.study.chains],
        parameters=[
            row | {"value": f"{row['value']:.0f}"} if row["unit"] == "year" else row
            for row in parameter_rows(found)
        ],
    )


def notebook_html(summary: Row) -> str:
    """Return the short HTML form of a study that a notebook shows."""
    words = StudyWording(summary)
    return render(
        "siting.studies.pages",
        "notebook.html",
        s=summary,
        words=words,
        wording=wording,
        breakdowns=_breakdowns(summary, words),
    )
