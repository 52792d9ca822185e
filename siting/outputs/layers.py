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
from siting.search.solution import Solution


def design_layers(solution: Solution) -> dict[str, GeoDataFrame]:
    crs = solution.survey.layers.crs
    return {
        name: GeoDataFrame(rows, geometry="geometry", crs=crs) for name, rows in design_rows(solution).items()
    }


def design_rows(solution: Solution) -> dict[str, list[dict[str, Any]]]:
    places = [
        {"rank": rank, **design_row(design), "geometry": shapely.Point(design.x, design.y)}
        for rank, design in enumerate((solution.best, *solution.alternatives), 1)
    ]
    routes = [
        [
            {
                "rank": rank,
                "kind": route.kind.name,
                "length_m": metres,
                "drawn_m": line.length,
                "geometry": line,
            }
            | {"label": route_label(route, solution.customers)}
            for route, metres, line in solution.routes(pick)
        ]
        for rank, pick in enumerate((solution.optimum, *solution.prices.alternatives), 1)
    ]
    zone, plot = near_optimum(solution), solution.plot(solution.optimum)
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
    return {name: rows for name, rows in (layers | _market_and_land(solution)).items() if rows}


def _market_and_land(solution: Solution) -> dict[str, list[dict[str, Any]]]:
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
