"""The files of a run."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.case.document import input_paths
from siting.case.model import with_defaults
from siting.costs.modes import MODE_LABELS
from siting.lengths import customer_of, kind_of
from siting.outputs.files.case_file import INPUTS, case_toml
from siting.outputs.files.folder import Writer, text_writer, write_results
from siting.outputs.files.geodata import write_geopackage, write_geotiff
from siting.outputs.files.sheets import write_csv, write_xlsx
from siting.outputs.files.summary import summary_of
from siting.outputs.files.tables import (
    delivery_rows,
    design_row,
    hourly_table,
    parcel_rows,
    prospect_table,
    run_tables,
)
from siting.outputs.files.workbook.finance import finance_sheets
from siting.outputs.labels import route_label
from siting.outputs.map.webmap import map_html
from siting.outputs.report.pages import report_figures, report_html
from siting.outputs.symbology import mode_colour
from siting.search.solution import Solution
from siting.units import Floats

_WAYS = ("pipeline", "drive")


def save_solution(solution: Solution, folder: Path) -> None:
    modes = solution.prices.modes
    tried = solution.case.distribution.modes or tuple(MODE_LABELS)
    case_text, in_memory = case_toml(with_defaults(solution.case, tried, solution.spreads), folder)
    summary, figures = summary_of(solution), report_figures(solution)
    writers: dict[str, Writer] = {
        **_rasters(solution, modes),
        "design.gpkg": lambda path: write_geopackage(path, design_layers(solution)),
        "map.html": text_writer(lambda: map_html(solution)),
        "report.html": text_writer(lambda: report_html(solution, summary, figures)),
        "tables.xlsx": lambda path: write_xlsx(
            path, run_tables(solution) | finance_sheets(solution.appraisal)
        ),
        "case.toml": text_writer(lambda: case_text),
    }
    if solution.year:
        writers["hourly.csv"] = lambda path: write_csv(path, hourly_table(solution))
        writers["duration_curve.svg"] = text_writer(lambda: figures["duration"])
        writers["sample_week.svg"] = text_writer(lambda: figures["week"])
    if in_memory:
        writers[INPUTS] = lambda path: write_geopackage(path, in_memory)
    write_results(folder, summary, writers, input_paths(solution.case))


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

    lengths = solution.survey.lengths.named()
    risk = solution.monte_carlo
    regret = {"regret.tif": floats(["regret_eur_per_kg"], [risk.regret_eur_per_kg], "EUR/kg")} if risk else {}
    return {
        **regret,
        "lcoh.tif": floats(["lcoh_eur_per_kg"], [prices.lowest], "EUR/kg"),
        "mode.tif": winners,
        "lcoh_by_mode.tif": floats(modes, prices.by_mode, "EUR/kg"),
        "lengths.tif": floats(list(lengths), lengths.values(), ""),
    }


def design_layers(solution: Solution) -> dict[str, GeoDataFrame]:
    def layer(rows: list[dict[str, object]]) -> GeoDataFrame:
        return GeoDataFrame(rows, geometry="geometry", crs=solution.survey.layers.crs)

    places = [
        {"rank": rank, **design_row(design), "geometry": shapely.Point(design.x, design.y)}
        for rank, design in enumerate((solution.best, *solution.alternatives), 1)
    ]
    routes = [
        [
            {
                "rank": rank,
                "kind": kind_of(name),
                "length_m": metres,
                "drawn_m": line.length,
                "geometry": line,
            }
            | {"label": route_label(name, solution.customers)}
            for name, metres, line in solution.routes(pick)
        ]
        for rank, pick in enumerate((solution.optimum, *solution.prices.alternatives), 1)
    ]
    zone, plot = solution.near_optimum, solution.plot(solution.optimum)
    layers: dict[str, list[dict[str, Any]]] = {
        "optimum": places[:1],
        "routes": routes[0],
        "plot": [{"area_m2": plot.area, "geometry": plot}] if plot.area else [],
        "alternatives": places[1:],
        "alternative_routes": [row for rows in routes[1:] for row in rows],
        "near_optimum": [
            {"within_share": solution.values["near_optimum_share"], "area_m2": zone.area, "geometry": zone}
        ],
    }
    return {name: layer(rows) for name, rows in (layers | _market_and_land(solution)).items() if rows}


def _market_and_land(solution: Solution) -> dict[str, list[dict[str, Any]]]:
    ends = {
        solution.customers[customer_of(name)]: line
        for name, _, line in solution.routes(solution.optimum)
        if kind_of(name) in _WAYS
    }
    rows = delivery_rows(solution.best) if solution.case.customers else []
    layers = {
        "deliveries": [row | {"geometry": shapely.Point(ends[row["customer"]].coords[-1])} for row in rows]
    }
    if (parcels := solution.survey.layers.parcels) is not None:
        outlines = parcels.set_index("name").geometry
        layers["parcels"] = [row | {"geometry": outlines[row["name"]]} for row in parcel_rows(solution)]
    if solution.prospects is not None:
        layers["prospects"] = (
            prospect_table(solution).assign(geometry=solution.prospects.geometry).to_dict("records")
        )
    return layers
