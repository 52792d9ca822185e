"""A run's vector layers."""

from typing import Any

import shapely
from geopandas import GeoDataFrame

from siting.analysis.checks import evidence_of
from siting.analysis.prospects import ranked_prospects
from siting.analysis.site import near_optimum
from siting.outputs.files.tables import delivery_rows, design_row, parcel_rows, prospect_table
from siting.outputs.labels import route_label
from siting.outputs.map.scene import view_of
from siting.routes.kinds import DRIVE, PIPELINE
from siting.search.cells.optimum import Pick
from siting.search.solution import Solution


def design_layers(solution: Solution) -> dict[str, GeoDataFrame]:
    """Return the run's vector layers by name, in the working CRS."""
    crs = solution.survey.layers.crs
    return {
        name: GeoDataFrame(rows, geometry="geometry", crs=crs) for name, rows in design_rows(solution).items()
    }


def design_rows(solution: Solution) -> dict[str, list[dict[str, Any]]]:
    """Return the features of each layer that has any. A feature is a dict of attributes with its `geometry`."""
    places = [
        {"rank": rank, **design_row(design), "geometry": shapely.Point(design.x, design.y)}
        for rank, design in enumerate((solution.best, *solution.alternatives), 1)
    ]
    picks = (solution.optimum, *solution.prices.alternatives)
    best_routes, *other_routes = (_route_rows(solution, pick, rank) for rank, pick in enumerate(picks, 1))
    zone = near_optimum(solution)
    plot = solution.plot(solution.optimum)
    layers: dict[str, list[dict[str, Any]]] = {
        "optimum": places[:1],
        "routes": best_routes,
        "plot": [{"area_m2": plot.area, "geometry": plot}] if plot.area else [],
        "alternatives": places[1:],
        "alternative_routes": [row for rows in other_routes for row in rows],
        "near_optimum": [
            {"within_share": solution.values["near_optimum_share"], "area_m2": zone.area, "geometry": zone}
        ],
    }
    return {name: rows for name, rows in (layers | _market_and_land(solution)).items() if rows}


def _route_rows(solution: Solution, pick: Pick, rank: int) -> list[dict[str, Any]]:
    """Return the features of the routes of one place."""
    return [
        {
            "rank": rank,
            "kind": route.kind.name,
            "length_m": length_m,
            "drawn_m": line.length,
            "geometry": line,
            "label": route_label(route, solution.customers),
        }
        for route, length_m, line in solution.routes(pick)
    ]


def _market_and_land(solution: Solution) -> dict[str, list[dict[str, Any]]]:
    """Return the features of the deliveries, turbines, parcels and possible customers."""
    ends = {
        solution.customers[route.number]: line
        for route, _, line in solution.routes(solution.optimum)
        if route.kind in (PIPELINE, DRIVE)
    }
    rows = delivery_rows(solution.best) if solution.case.customers else []
    layers = {
        "deliveries": [row | {"geometry": shapely.Point(ends[row["customer"]].coords[-1])} for row in rows]
    }
    unmapped = evidence_of(solution).unmapped_land(view_of(solution)[0])
    layers["no_data"] = [{"geometry": part} for part in shapely.get_parts(unmapped) if part.area]
    if (turbines := solution.survey.layers.turbines) is not None:
        layers["turbines"] = [{"geometry": point} for point in turbines.geometry]
    if (parcels := solution.survey.layers.parcels) is not None:
        outlines = parcels.set_index("name").geometry
        layers["parcels"] = [row | {"geometry": outlines[row["name"]]} for row in parcel_rows(solution)]
    if (prospects := ranked_prospects(solution)) is not None:
        layers["prospects"] = prospect_table(solution).assign(geometry=prospects.geometry).to_dict("records")
    return layers
