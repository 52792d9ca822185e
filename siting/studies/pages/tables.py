"""A study's summary as flat tables, and its assumptions."""

from collections.abc import Mapping
from typing import Any

from pandas import DataFrame

from siting.studies.engine.run import StudyOutcome
from siting.studies.pages.wording import Row

_GROUPS = ("project", "source", "cables", "technologies", "plant", "gas", "storage")
_TEXTS = ("technology", "strategy")


def ranking_table(comparison: Row) -> DataFrame:
    """Return the ranking of a summary, or of one of its variants, as a table without the nested figures."""
    rows = [{k: v for k, v in row.items() if not isinstance(v, dict)} for row in comparison["ranking"]]
    table = DataFrame(rows)
    empty = dict.fromkeys((name for name in table if table[name].isna().all() and name not in _TEXTS), float)
    return table.astype(empty | {"rank": "Int64"})


def sheets_of(summary: Row) -> dict[str, DataFrame]:
    """Return the workbook's tables by sheet name, without those that have no rows."""
    costs = [
        {
            "label": row["label"],
            "component": name,
            "capex_eur": row["component_capex_eur"][name],
            "cost_eur_per_year": eur,
            "borne_by_hydrogen_eur_per_year": row["hydrogen_costs_eur_per_year"].get(name, 0.0),
        }
        for row in summary["ranking"]
        for name, eur in row["costs_eur_per_year"].items()
    ]
    swept = [
        {
            "parameter": sweep["parameter"],
            "value": value,
            "label": line["label"],
            "metric": line["metric"],
            "cost": cost,
        }
        for sweep in summary["sweeps"]
        for line in sweep["lines"]
        for value, cost in zip(sweep["values"], line["costs"], strict=True)
    ]
    break_evens = [
        {"parameter": s["parameter"], **point} for s in summary["sweeps"] for point in s["break_evens"]
    ]
    variants = [
        {"variant": variant["name"], **row}
        for variant in summary["variants"]
        for row in ranking_table(variant).to_dict("records")
    ]
    lists = {
        "Costs": costs,
        "Sweeps": swept,
        "Break-evens": break_evens,
        "Outlook": summary["outlook"],
        "Variants": variants,
    }
    filled = {name: DataFrame(rows) for name, rows in lists.items() if rows}
    return {"Ranking": ranking_table(summary), **filled}


def parameter_rows(found: StudyOutcome) -> list[dict[str, Any]]:
    """Return a row for each parameter that the study used, with its value in the study's own year and scenario."""
    rows = []
    for parameter in sorted(found.preset.values(), key=lambda p: _GROUPS.index(p.group)):
        if parameter.name not in found.used:
            continue
        given = found.study.parameters.get(parameter.name)
        source = parameter.source
        if isinstance(given, Mapping):
            source = "Set in the study: " + ", ".join(f"{value:g} in {year}" for year, value in given.items())
        elif given is not None and (given != parameter.value or parameter.outlook):
            shown = parameter.value if parameter.choices else f"{parameter.value:.6g}"
            source = f"Set in the study (preset: {shown})"
        elif parameter.outlook:
            source += ". Changes with year and scenario"
        value = found.values[parameter.name]
        rows.append(
            {
                "parameter": parameter.name,
                "about": parameter.about,
                "value": value,
                "unit": parameter.unit,
                "source": source,
            }
        )
    return rows
