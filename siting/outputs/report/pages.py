"""The report of a run, and its short form for a notebook."""

from collections.abc import Mapping
from typing import Any

from siting.analysis.bridge import bridge
from siting.analysis.money import appraisal_of
from siting.analysis.operation import hourly_year
from siting.analysis.risk.study import as_built_figures, monte_carlo_of, tornado_of
from siting.analysis.sweeps import mode_map_of, size_curve_of
from siting.outputs.files.tables import case_rows, parameter_rows
from siting.outputs.map.content import REGRET_TITLE
from siting.outputs.map.overlays import data_url
from siting.outputs.map.pictures import heat_picture
from siting.outputs.report import charts, finance_charts, risk
from siting.outputs.report.rfnbo import rfnbo_rows
from siting.outputs.templating import render
from siting.search.solution import Solution


def _heat(solution: Solution) -> str:
    """Return the picture of each cell's lowest LCoH, as a data URL."""
    return data_url(
        "image/png", heat_picture(solution, solution.prices.lowest, "Lowest LCoH of each cell, €/kg")
    )


def report_figures(solution: Solution) -> dict[str, Any]:
    """Return each of the report's drawings by name. One that does not apply to the case has a false value."""
    hindsight = monte_carlo_of(solution)
    money = appraisal_of(solution)
    return {
        "heat": _heat(solution),
        "costs": charts.cost_breakdown(solution),
        "modes": mode_map_of(solution) and charts.mode_map(solution),
        "size": size_curve_of(solution) and charts.size_curve(solution),
        "duration": size_curve_of(solution) and charts.duration_curve(solution),
        "week": hourly_year(solution) and charts.sample_week(solution),
        "cash": finance_charts.cash_flow(money.accounts),
        "cover": money.min_dscr is not None and finance_charts.debt_cover(money.accounts),
        "as_built": (built := as_built_figures(solution)) and risk.spreads(solution, built),
        "tornado": tornado_of(solution) and charts.tornado(solution),
        "samples": hindsight and len(hindsight.feasible_eur_per_kg) and charts.samples(solution),
        "regret": hindsight
        and data_url("image/png", heat_picture(solution, hindsight.regret_eur_per_kg, REGRET_TITLE)),
    }


def report_html(solution: Solution, summary: Mapping[str, Any], figures: Mapping[str, Any]) -> str:
    """Return the report as one HTML page, with the drawings that `report_figures` made."""
    tables = {
        "case_rows": case_rows(solution),
        "parameters": parameter_rows(solution),
        "drivers": risk.driver_rows(solution),
        "bridge": bridge(solution),
        "rfnbo_rows": summary["rfnbo"] and rfnbo_rows(summary["rfnbo"]["years"]),
    }
    return render(
        "siting.outputs.report",
        "report.html",
        s=summary,
        case=solution.case,
        values=solution.values,
        figures=figures,
        **tables,
    )


def notebook_html(solution: Solution, summary: Mapping[str, Any]) -> str:
    """Return the short HTML form of a result that a notebook shows."""
    return render("siting.outputs.report", "notebook.html", s=summary, heat=_heat(solution))
