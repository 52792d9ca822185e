"""Where power and water come from, and where the hydrogen goes."""

import re

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.inputs.geo.farm_outline import geometric_median
from siting.start.report import Report
from siting.start.surroundings import Layers

SUBSTATION_REACH_M = 1500
WATER_REACH_M = 5000
PLACEHOLDER_DEMAND_M = 5000
_LEAST_VOLTS = 30_000
_MAIN_ROADS = ("primary", "secondary", "tertiary")
_DEAD_END_M = 2000


def pocc_of(turbines: GeoDataFrame, layers: Layers, report: Report) -> shapely.Point:
    """A substation by the farm that could take its power, or else the middle of the turbines."""
    farm, beyond = turbines.union_all(), ""
    if "substations" in layers:
        stations = layers["substations"][layers["substations"].apply(_could_serve, axis=1)]
        if len(stations):
            station = stations.iloc[stations.distance(farm).argmin()]
            metres = station.geometry.distance(farm)
            if metres <= SUBSTATION_REACH_M:
                report.confirm.append(
                    f"The substation{_named(station['name'])} {metres:,.0f} m from a turbine is taken as "
                    "the farm's grid connection. Check that the farm feeds it, or move site.pocc."
                )
                return station.geometry.representative_point()
            beyond = f" (the nearest substation is {metres / 1000:.1f} km away)"
    report.confirm.append(
        f"The farm's grid connection is not known{beyond}. It is put amid the turbines. Move site.pocc."
    )
    return shapely.Point(geometric_median(turbines.get_coordinates().to_numpy()))


def _could_serve(station: GeoDataFrame) -> bool:
    """Not the kiosk of a street, nor a railway's."""
    volts = max(map(int, re.findall(r"\d{1,7}", station["voltage"])), default=0)
    kind = station["substation"]
    return kind in ("generation", "transmission") or (volts >= _LEAST_VOLTS and kind != "traction")


def water_of(
    area: shapely.Polygon, pocc: shapely.Point, layers: Layers, report: Report
) -> GeoDataFrame | shapely.Point:
    """The water works in reach, or else the mains of the nearest houses, or else the POCC."""
    if "water_points" in layers:
        works = layers["water_points"].set_geometry(layers["water_points"].representative_point())
        works = works[(works.distance(area) <= WATER_REACH_M) & _shares_land(works, area, layers)]
        if len(works):
            nearest = works.iloc[works.distance(pocc).argmin()]
            report.confirm.append(
                "Water is taken from the "
                f"{nearest['man_made'].replace('_', ' ')}{_named(nearest['name'])} "
                f"{nearest.geometry.distance(pocc) / 1000:.1f} km from the grid connection"
                f"{f', or from the cheapest of {len(works)} such works' if len(works) > 1 else ''}. "
                "Ask whether it can supply the plant, or set site.water."
            )
            return works
    for theme in ("settlements", "buildings"):
        if theme in layers and len(houses := layers[theme][_shares_land(layers[theme], area, layers)]):
            way = shapely.shortest_line(pocc, houses.geometry.iloc[houses.distance(pocc).argmin()])
            report.confirm.append(
                f"No water works is in reach. Water is taken from the mains of the nearest {theme}, "
                f"{way.length / 1000:.1f} km from the grid connection. Set site.water."
            )
            return shapely.Point(way.coords[-1])
    report.confirm.append(
        "No water supply is known. It is put at the grid connection, so its pipe costs next to nothing. "
        "Set site.water."
    )
    return pocc


def placeholder_demand(area: shapely.Polygon, layers: Layers, report: Report) -> shapely.Point:
    """A point some way off, on a main road if there is one."""
    centre = area.centroid
    points = np.array([shapely.Point(area.bounds[2] + PLACEHOLDER_DEMAND_M, centre.y)])
    if "roads" in layers and len(roads := layers["roads"][_shares_land(layers["roads"], area, layers)]):
        main = roads[roads.highway.isin(_MAIN_ROADS)]
        points = shapely.points((main if len(main) else roads).get_coordinates().to_numpy())
    elif "land" in layers:
        points = np.array([(layers["land"].union_all() & area).representative_point()])
    demand = points[np.abs(shapely.distance(points, area) - PLACEHOLDER_DEMAND_M).argmin()]
    report.confirm.insert(
        0,
        f"THE DEMAND IS A PLACEHOLDER, {demand.distance(centre) / 1000:.1f} km away. Run init again with "
        "--demand, so that the layers reach it.",
    )
    return demand


def check_delivery(area: shapely.Polygon, demand: shapely.Point, layers: Layers, report: Report) -> None:
    if "roads" not in layers:
        report.confirm.append(
            "There are no roads, so only the pipeline is priced, and trucks are often cheaper. Add site.roads."
        )
    elif (gap_m := layers["roads"].distance(demand).min()) > _DEAD_END_M:
        report.confirm.append(
            f"The extract's roads stop {gap_m / 1000:,.0f} km short of the demand, and trucks drive the rest "
            "as the crow flies, with a detour factor. Take an extract that holds the demand."
        )
    if "land" not in layers:
        return
    # A route leaves a barrier by the shortest way, so a point in the water belongs to the nearest shore.
    shore = layers["land"].geometry.iloc[layers["land"].distance(demand).argmin()]
    if not shore.intersects(area):
        report.confirm.append(
            "The demand lies beyond the sea. No pipeline reaches it, and no ferry is priced for trucks."
        )
    elif (offshore_m := shore.distance(demand)) > 0:
        report.confirm.append(
            f"The demand lies in the sea, {offshore_m:,.0f} m off the shore. Its pipeline and trucks are priced as "
            "if that stretch were land. Move site.demand ashore."
        )


def _shares_land(features: GeoDataFrame, area: shapely.Polygon, layers: Layers) -> np.ndarray:
    if "land" not in layers:
        return np.ones(len(features), bool)
    land = layers["land"][layers["land"].intersects(area)].union_all()
    shapely.prepare(land)
    return np.asarray(shapely.intersects(land, features.geometry.to_numpy()))


def _named(name: str) -> str:
    return f' "{name}"' if name else ""
