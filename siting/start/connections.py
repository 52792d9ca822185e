"""Where power and water come from, and where the hydrogen goes."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting.inputs.geo.farm_outline import geometric_median
from siting.start.layers import Layers
from siting.start.report import Question, Report, WhatIf, named

SUBSTATION_REACH_M = 1500
WATER_REACH_M = 5000
PLACEHOLDER_DEMAND_M = 5000
_LEAST_VOLTS = 30_000
_MEDIUM_VOLTS = (6000, 36_000)
_MAIN_ROADS = ("primary", "secondary", "tertiary")
_DEAD_END_M = 2000
_MOST_MAINS = 8
_SMALLEST_VILLAGE_M2 = 20_000
_OTHER_WATER = WhatIf(water_m=3000)


def pocc_of(turbines: GeoDataFrame, layers: Layers, report: Report) -> shapely.Point:
    """Return a substation by the farm that has a medium-voltage side, or else the middle of the turbines.

    The plant's cable is priced at medium voltage and with no transformer, so a station that is mapped only with
    high voltage is named and not taken.
    """
    farm = turbines.union_all()
    middle = shapely.Point(geometric_median(turbines.get_coordinates().to_numpy()))
    stations = sorted(_stations(layers), key=lambda station: station.geometry.distance(farm))
    in_reach = [station for station in stations if station.geometry.distance(farm) <= SUBSTATION_REACH_M]
    if station := next((station for station in in_reach if station.has_medium_voltage), None):
        report.ask(
            Question(
                f"The {station.description} {station.geometry.distance(farm):,.0f} m from a turbine is taken as "
                "the farm's grid connection, with a free bay at medium voltage.",
                "Check that the farm feeds it, or move site.pocc. The parameter cable_kv is the bay's voltage.",
                WhatIf(cable_m=max(station.geometry.distance(middle), 1000)),
                key="site.pocc",
            )
        )
        return station.geometry.representative_point()
    text = "The farm's grid connection is not known. It is put amid the turbines, on the farm's own cables."
    if in_reach:
        text += (
            f" The {in_reach[0].description} {in_reach[0].geometry.distance(farm):,.0f} m from a turbine is not "
            "taken: the map shows no medium-voltage bay there, and no transformer is priced."
        )
    elif stations:
        text += f" The nearest substation is {stations[0].geometry.distance(farm) / 1000:.1f} km away."
    cable_m = in_reach[0].geometry.distance(middle) if in_reach else turbines.distance(middle).max()
    what_if = WhatIf(cable_m=max(cable_m, 1000))
    report.ask(
        Question(text, "Move site.pocc.", what_if, severity="note" if in_reach else None, key="site.pocc")
    )
    return middle


@dataclass(frozen=True)
class _Station:
    name: str
    kind: str
    volts: list[int]
    geometry: shapely.Geometry

    @property
    def could_serve(self) -> bool:
        """Return whether it is neither the kiosk of a street nor a railway's."""
        is_large = max(self.volts, default=0) >= _LEAST_VOLTS and self.kind != "traction"
        return is_large or self.kind in ("generation", "transmission")

    @property
    def has_medium_voltage(self) -> bool:
        """Return whether it has such a side. A station that steps up a farm's power always has one."""
        lowest, highest = _MEDIUM_VOLTS
        return self.kind == "generation" or any(lowest <= volts <= highest for volts in self.volts)

    @property
    def description(self) -> str:
        """Return its name and its voltages, for a sentence."""
        kilovolts = "/".join(f"{volts / 1000:g}" for volts in self.volts)
        return f"substation{named(self.name)} ({f'{kilovolts} kV' if kilovolts else 'voltage not mapped'})"


def _stations(layers: Layers) -> list[_Station]:
    if "substations" not in layers:
        return []
    rows = layers["substations"][["name", "substation", "voltage", "geometry"]].itertuples(index=False)
    stations = [_Station(name, kind, _volts(voltage), shape) for name, kind, voltage, shape in rows]
    return [station for station in stations if station.could_serve]


def _volts(text: str) -> list[int]:
    """The tag lists volts with semicolons. Some mappers write "110/20 kV" instead."""
    if "kv" in text.lower():
        return [round(1000 * float(number)) for number in re.findall(r"\d{1,4}(?:\.\d+)?", text)]
    return [int(number) for number in re.findall(r"\d{1,7}", text)]


def water_of(
    area: shapely.Polygon, pocc: shapely.Point, layers: Layers, report: Report
) -> GeoDataFrame | shapely.Point:
    """Return the water works and the villages in reach, or else the nearest homes, or else the POCC."""
    works, mains = _water_works(area, pocc, layers), _mains(area, pocc, layers)
    if works:
        mains = [main for main in mains if main.geometry.distance(area) <= WATER_REACH_M]
    if not (sources := works + mains):
        report.ask(
            Question(
                "No water supply is known. It is put at the grid connection, so its pipe costs next to nothing.",
                "Set site.water.",
                WhatIf(water_m=WATER_REACH_M),
                key="site.water",
            )
        )
        return pocc
    nearest = min(sources, key=lambda source: source.geometry.distance(pocc))
    others = f", or from the cheapest of {len(sources)} such places" if len(sources) > 1 else ""
    report.ask(
        Question(
            f"Water is taken from the {nearest.kind}{named(nearest.name)} "
            f"{nearest.geometry.distance(pocc) / 1000:.1f} km from the grid connection{others}.",
            "Ask whether it can supply the plant, or set site.water.",
            _OTHER_WATER,
            severity=None,
        )
    )
    if len(sources) == 1 and not works:
        return nearest.geometry
    return GeoDataFrame(sources, crs=next(iter(layers.values())).crs)


class _Source(NamedTuple):
    name: str
    kind: str
    geometry: shapely.Point


def _water_works(area: shapely.Polygon, pocc: shapely.Point, layers: Layers) -> list[_Source]:
    """Return each works in reach, as the point of its fence that faces the farm."""
    if "water_points" not in layers:
        return []
    works = layers["water_points"]
    works = works[(works.distance(area) <= WATER_REACH_M) & _shares_land(works, pocc, layers)]
    rows = zip(works["name"], works["man_made"], _edges(works, pocc), strict=True)
    return [_Source(name, kind.replace("_", " "), point) for name, kind, point in rows]


def _mains(area: shapely.Polygon, pocc: shapely.Point, layers: Layers) -> list[_Source]:
    """Return the near edge of the nearest villages. A lone home serves only where no village is in reach."""
    built_up = []
    if "settlements" in layers:
        built_up.append(layers["settlements"].query("landuse == 'residential'"))
    if "villages" in layers:
        built_up.append(layers["villages"].query("evidence == 'streets'"))
    villages = [land[land.area >= _SMALLEST_VILLAGE_M2] for land in built_up]
    if "places" in layers:
        places = layers["places"].query("place not in ('isolated_dwelling', 'farm')")
        villages.append(places.set_geometry(places.representative_point()))
    mains = _nearest(villages, "mains of the village", area, pocc, layers)
    if in_reach := [main for main in mains if main.geometry.distance(area) <= WATER_REACH_M]:
        return in_reach
    if "buildings" in layers:
        homes = layers["buildings"].query("home != 'no'")
        built_up.append(homes if len(homes) else layers["buildings"])
    mains += _nearest(built_up, "mains of a building", area, pocc, layers)
    return sorted(mains, key=lambda main: main.geometry.distance(pocc))[:1]


def _nearest(
    frames: list[GeoDataFrame], kind: str, area: shapely.Polygon, pocc: shapely.Point, layers: Layers
) -> list[_Source]:
    if not frames:
        return []
    places = pd.concat([frame[["name", "geometry"]] for frame in frames], ignore_index=True)
    places = places[_shares_land(places, pocc, layers)]
    places = places.loc[places.distance(area).nsmallest(_MOST_MAINS).index]
    return [
        _Source(name, kind, edge) for name, edge in zip(places["name"], _edges(places, pocc), strict=True)
    ]


def _edges(features: GeoDataFrame, pocc: shapely.Point) -> np.ndarray:
    return np.asarray(shapely.get_point(shapely.shortest_line(features.geometry.to_numpy(), pocc), 0))


def placeholder_demand(area: shapely.Polygon, layers: Layers, report: Report) -> shapely.Point:
    """Return a point some way off, on a main road if there is one."""
    centre = area.centroid
    points = np.array([shapely.Point(area.bounds[2] + PLACEHOLDER_DEMAND_M, centre.y)])
    if "roads" in layers and len(roads := layers["roads"][_shares_land(layers["roads"], area, layers)]):
        main = roads[roads.highway.isin(_MAIN_ROADS)]
        points = shapely.points((main if len(main) else roads).get_coordinates().to_numpy())
    elif "land" in layers:
        points = np.array([(layers["land"].union_all() & area).representative_point()])
    demand = points[np.abs(shapely.distance(points, area) - PLACEHOLDER_DEMAND_M).argmin()]
    report.ask(
        Question(
            f"THE DEMAND IS A PLACEHOLDER, {demand.distance(centre) / 1000:.1f} km away.",
            "Run init again with --demand, so that the layers reach it.",
            WhatIf(delivery_m=50_000),
            severity=None,
        )
    )
    return demand


def check_delivery(area: shapely.Polygon, demand: shapely.Point, layers: Layers, report: Report) -> None:
    """Ask about whatever keeps a pipeline or a truck from reaching the demand as it is priced."""
    if "roads" not in layers:
        report.ask(
            Question(
                "There are no roads, so only the pipeline is priced, and trucks are often cheaper.",
                "Add site.roads.",
                WhatIf(delivery_m=area.distance(demand) / 2),
            )
        )
    elif (gap_m := layers["roads"].distance(demand).min()) > _DEAD_END_M:
        report.ask(
            Question(
                f"The extract's roads stop {gap_m / 1000:,.0f} km short of the demand, and trucks drive the rest "
                "as the crow flies, with a detour factor.",
                "Take an extract that holds the demand.",
                WhatIf(delivery_m=gap_m / 3),
            )
        )
    if "land" not in layers:
        return
    # A route leaves a barrier by the shortest way, so a point in the water belongs to the nearest shore.
    shore = layers["land"].geometry.iloc[layers["land"].distance(demand).argmin()]
    if not shore.intersects(area):
        text = "The demand lies beyond the sea. No pipeline reaches it, and no ferry is priced for trucks."
        report.ask(Question(text, "Price the crossing yourself.", is_decisive=True, severity="warning"))
    elif (offshore_m := shore.distance(demand)) > 0:
        report.ask(
            Question(
                f"The demand lies in the sea, {offshore_m:,.0f} m off the shore. Its pipeline and trucks are "
                "priced as if that stretch were land.",
                "Move site.demand ashore.",
                WhatIf(delivery_m=5 * offshore_m),
            )
        )


def _shares_land(features: GeoDataFrame, place: shapely.Geometry, layers: Layers) -> np.ndarray:
    """Return which features lie on the same island or mainland as a place. A place at sea belongs to the nearest shore."""
    if "land" not in layers:
        return np.ones(len(features), bool)
    apart_m = layers["land"].distance(place)
    land = layers["land"][apart_m == apart_m.min()].union_all()
    shapely.prepare(land)
    return np.asarray(shapely.intersects(land, features.geometry.to_numpy()))
