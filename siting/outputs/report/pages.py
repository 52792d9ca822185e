"""The report of a run, and its short form for a notebook."""

from collections.abc import Mapping
from typing import Any

from siting.outputs.files.risk import as_built_figures
from siting.outputs.files.tables import case_rows, parameter_rows
from siting.outputs.map.content import REGRET_TITLE
from siting.outputs.map.overlays import data_url
from siting.outputs.map.pictures import heat_picture
from siting.outputs.report import charts, finance_charts, risk
from siting.outputs.report.rfnbo import rfnbo_rows
from siting.outputs.templating import render
from siting.search.bridge import bridge
from siting.search.solution import Solution


def _heat(solution: Solution) -> str:
    return data_url(
        "image/png", heat_picture(solution, solution.prices.lowest, "Lowest LCoH of each cell, €/kg")
    )


def report_figures(solution: Solution) -> dict[str, Any]:
    """Each drawing by name; false where the case has none."""
    hindsight = (
        solution.monte_carlo
        if solution.monte_carlo and len(solution.monte_carlo.feasible_eur_per_kg)
        else None
    )
    return {
        "heat": _heat(solution),
        "costs": charts.cost_breakdown(solution),
        "modes": solution.mode_map and charts.mode_map(solution),
        "size": solution.size_curve and charts.size_curve(solution),
        "duration": solution.size_curve and charts.duration_curve(solution),
        "week": solution.year and charts.sample_week(solution),
        "cash": finance_charts.cash_flow(solution.appraisal.accounts),
        "cover": solution.appraisal.min_dscr is not None
        and finance_charts.debt_cover(solution.appraisal.accounts),
        "as_built": (built := as_built_figures(solution)) and risk.spreads(solution, built),
        "tornado": solution.tornado and charts.tornado(solution),
        "samples": hindsight and charts.samples(solution),
        "regret": hindsight
        and data_url("image/png", heat_picture(solution, hindsight.regret_eur_per_kg, REGRET_TITLE)),
    }


def report_html(solution: Solution, summary: Mapping[str, Any], figures: Mapping[str, Any]) -> str:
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
    return render("siting.outputs.report", "notebook.html", s=summary, heat=_heat(solution))
