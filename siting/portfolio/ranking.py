"""Several cases' outcomes as one ranked table, and its files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import shapely
from geopandas import GeoDataFrame, points_from_xy
from pandas import DataFrame

from siting.case.document import input_paths
from siting.case.model import Case
from siting.design import Design
from siting.outputs.files.folder import Writer, text_writer, write_results
from siting.outputs.files.geodata import write_geopackage
from siting.outputs.files.sheets import write_csv, write_xlsx
from siting.outputs.files.summary import heading
from siting.outputs.files.tables import design_row
from siting.outputs.templating import render
from siting.portfolio.running import Outcome


def ranking_summary(outcomes: Mapping[str, Outcome], cases: Mapping[str, Case]) -> dict[str, Any]:
    """Cheapest first; those that failed come last."""
    outcomes = {
        key: {"name": cases[key].name if key in cases else "", **one} for key, one in outcomes.items()
    }
    solved = sorted(
        (name for name in outcomes if "best" in outcomes[name]),
        key=lambda name: (outcomes[name]["best"]["lcoh_eur_per_kg"], name),
    )
    return {
        **heading("ranking", f"{len(outcomes)} cases by LCoH"),
        "ranking": [
            {
                "rank": rank,
                "case": name,
                **{key: value for key, value in outcomes[name].items() if key != "routes"},
            }
            for rank, name in enumerate(solved, 1)
        ],
        "failed": [{"case": name, **outcomes[name]} for name in sorted(outcomes.keys() - set(solved))],
    }


def ranking_table(summary: Mapping[str, Any]) -> DataFrame:
    rows = [
        {
            **{key: entry[key] for key in ("rank", "case", "name")},
            # Each farm has a CRS of its own, so x and y would not compare.
            **{
                key: value
                for key, value in design_row(Design(**entry["best"])).items()
                if key not in ("x", "y")
            },
            **{key: value for key, value in entry["figures"].items() if value is not None},
            "warnings": "\n".join(entry["warnings"]),
            "notices": "\n".join(entry["notices"]),
        }
        for entry in summary["ranking"]
    ]
    table = DataFrame([*rows, *summary["failed"]])
    always = ["rank", "case", "name", "lcoh_eur_per_kg", "mode", "error"]
    return table.reindex(columns=list(dict.fromkeys([*always[:-1], *table.columns, "error"]))).astype(
        {"rank": "Int64"}
    )


def save_ranking(outcomes: Mapping[str, Outcome], cases: Mapping[str, Case], folder: Path) -> None:
    summary = ranking_summary(outcomes, cases)
    table = ranking_table(summary)
    writers: dict[str, Writer] = {
        "ranking.csv": lambda path: write_csv(path, table),
        "ranking.xlsx": lambda path: write_xlsx(path, {"Ranking": table}),
        "report.html": text_writer(lambda: render("siting.portfolio", "ranking.html", s=summary)),
    }
    if summary["ranking"]:
        solved = table[table["rank"].notna()].drop(columns="error")
        routes = [
            {
                "rank": entry["rank"],
                "case": entry["case"],
                "kind": kind,
                "length_m": metres,
                "geometry": shapely.from_wkt(line),
            }
            for entry in summary["ranking"]
            for kind, metres, line in outcomes[entry["case"]]["routes"]
        ]
        layers = {
            "optima": GeoDataFrame(solved, geometry=points_from_xy(solved.lon, solved.lat), crs="EPSG:4326"),
            "routes": GeoDataFrame(routes, crs="EPSG:4326"),
        }
        writers["ranking.gpkg"] = lambda path: write_geopackage(path, layers)
    write_results(folder, summary, writers, {path for case in cases.values() for path in input_paths(case)})
