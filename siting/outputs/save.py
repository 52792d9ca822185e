"""The files of a run."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from siting.analysis.money import appraisal_of
from siting.analysis.risk.study import monte_carlo_of, risk_spreads
from siting.case.document import input_paths
from siting.case.model import Case, routing_of, with_defaults
from siting.costs.modes import MODE_LABELS
from siting.errors import OutputError
from siting.outputs.choice import chosen_files
from siting.outputs.files.case_file import INPUTS, case_toml
from siting.outputs.files.folder import Writer, text_writer, write_results
from siting.outputs.files.geodata import write_geopackage, write_geotiff
from siting.outputs.files.sheets import write_csv, write_xlsx
from siting.outputs.files.summary import summary_of
from siting.outputs.files.tables import (
    hourly_table,
    run_tables,
)
from siting.outputs.layers import design_layers
from siting.outputs.map.scene import colour_range
from siting.outputs.symbology import mode_colour
from siting.routes.lengths import Column
from siting.search.solution import Solution
from siting.units import Floats

_WITH_SWEEPS = ("report.html", "tables.xlsx")


def save_solution(
    solution: Solution, folder: Path, only: Iterable[str] | None = None, twin: Case | None = None
) -> dict[str, Any]:
    """Gives the summary. `twin` is the same case on copies of its files, which case.toml is to name."""
    case = twin or solution.case
    wanted, tried = chosen_files(only), solution.case.distribution.modes or tuple(MODE_LABELS)
    case_text, in_memory = case_toml(with_defaults(case, tried, risk_spreads(solution)), folder)
    summary = summary_of(solution, with_sweeps=not wanted.isdisjoint(_WITH_SWEEPS))
    writers: dict[str, Writer] = {
        **_rasters(solution, solution.prices.modes),
        "design.gpkg": lambda path: write_geopackage(path, design_layers(solution)),
        **(
            _pages(solution, summary)
            if any(name.endswith((".html", ".svg", ".csv")) for name in wanted)
            else {}
        ),
        "tables.xlsx": lambda path: _workbook(solution, path),
        "case.toml": text_writer(lambda: case_text),
    }
    writers = {name: write for name, write in writers.items() if name in wanted}
    if in_memory and "case.toml" in wanted:
        writers[INPUTS] = lambda path: write_geopackage(path, in_memory)
    write_results(folder, summary, writers, input_paths(case))
    return summary


def _pages(solution: Solution, summary: Mapping[str, Any]) -> dict[str, Writer]:
    """The import takes a second, so it waits until one of them is wanted."""
    from siting.outputs.map.webmap import map_html
    from siting.outputs.report.pages import report_figures, report_html

    figures = cache(lambda: report_figures(solution))
    pages = {"map.html": text_writer(lambda: map_html(solution))}
    pages["report.html"] = text_writer(lambda: report_html(solution, summary, figures()))
    if solution.factory.supply.times is not None:
        pages["hourly.csv"] = lambda path: write_csv(path, hourly_table(solution))
        pages["duration_curve.svg"] = text_writer(lambda: figures()["duration"])
        pages["sample_week.svg"] = text_writer(lambda: figures()["week"])
    return pages


def _workbook(solution: Solution, path: Path) -> None:
    from siting.outputs.files.workbook.finance import finance_sheets

    write_xlsx(path, run_tables(solution) | finance_sheets(appraisal_of(solution)))


def _rasters(solution: Solution, modes: Sequence[str]) -> dict[str, Writer]:
    grid, crs, prices = solution.survey.land.grid, solution.survey.layers.crs, solution.prices

    def floats(names: Sequence[str], arrays: Iterable[Floats], unit: str) -> Callable[[Path], None]:
        return lambda path: write_geotiff(
            path, grid, crs, names, (solution.survey.raster(a, np.nan) for a in arrays), unit
        )

    def winners(path: Path) -> None:
        band = solution.survey.raster(prices.mode_numbers, 0)
        colours = {value: (*bytes.fromhex(mode_colour(mode)[1:]), 255) for value, mode in enumerate(modes, 1)}
        tags = {f"mode_{value}": mode for value, mode in enumerate(modes, 1)}
        write_geotiff(path, grid, crs, ["mode"], [band], "", colours, tags)

    bands = _length_bands(solution)
    risk = monte_carlo_of(solution)
    regret = {"regret.tif": floats(["regret_eur_per_kg"], [risk.regret_eur_per_kg], "EUR/kg")} if risk else {}
    return {
        **regret,
        "lcoh.tif": floats(["lcoh_eur_per_kg"], [prices.lowest], "EUR/kg"),
        "mode.tif": winners,
        "lengths.tif": floats(list(bands), map(solution.survey.column, bands.values()), ""),
        # Last, since pricing it needs the interpreter, which the report holds meanwhile.
        "lcoh_by_mode.tif": floats(modes, prices.by_mode, "EUR/kg"),
    }


def _length_bands(solution: Solution) -> dict[str, Column]:
    """Return the bands of lengths.tif by name. With least-cost routing, every built route has weighted metres."""
    columns = solution.survey.estimates.columns()
    is_least_cost = routing_of(solution.case).method == "least_cost"
    bands = {}
    for column in columns:
        bands[column.text] = column
        if is_least_cost and column.field == "length_m":
            weighted = Column(column.route, "weighted_m")
            bands[weighted.text] = weighted if weighted in columns else column
    return bands


def write_heat_map(solution: Solution, path: Path) -> tuple[float, float]:
    """lcoh.tif alone and unpacked, to be shown at once. Gives the ends of its colour scale."""
    survey, lowest = solution.survey, solution.prices.lowest
    try:
        if path.exists():
            raise OutputError(f"{path} exists already. Give each heat map a new name.")
        write_geotiff(
            path,
            survey.land.grid,
            survey.layers.crs,
            ["lcoh_eur_per_kg"],
            [survey.raster(lowest, np.nan)],
            "EUR/kg",
            packed=False,
        )
    except OSError as error:
        raise OutputError(f"Cannot write {path} ({error.strerror}). Choose another folder.") from error
    return colour_range(lowest)[:2]
