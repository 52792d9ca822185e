"""The wind farm: its turbines from a layout or from OpenStreetMap, and its rating."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from geopandas import GeoDataFrame, GeoSeries

from siting.errors import InputError, about
from siting.inputs.geo.crs import GEOD, WGS84, distances_m, working_crs
from siting.inputs.geo.farm_outline import LONGEST_FARM_M
from siting.inputs.geo.strays import check_farm_rows, mention_lone, on_the_map
from siting.inputs.geo.vector.reader import to_crs
from siting.start.download.client import Tell
from siting.start.download.overpass import turbines_near
from siting.start.grouping import SEARCH_M, farm_near, only_farm
from siting.start.mapped_farms import farm_numbers, with_farm_ratings
from siting.start.osm.extract import read_turbines
from siting.start.osm.plants import read_farms
from siting.start.projection import LonLat
from siting.start.ratings import agreed_ratings_mw, hubs_m, rating_columns, rotors_m
from siting.start.register import mention_statuses, read_register, withdrawn_rows
from siting.start.report import Question, Report, WhatIf, counted
from siting.start.request import Request

ASSUMED_TURBINE_MW = 2.0
ASSUMED_W_PER_M2 = 300
_HOUSEHOLD_MW = 0.05
_BESIDE_M = 1000
_NEIGHBOURS_DEG = 0.1


@dataclass(frozen=True)
class Farm:
    """The turbines that feed the plant."""

    turbines: GeoDataFrame
    """In metres, with `rated_mw`, `rotor_m` and `hub_m` as the source has them."""
    rated_mw: float
    is_rated: bool
    """The source gives every turbine's rating."""
    w_per_m2: int
    all_turbines: GeoSeries
    """Those of the farm and of its neighbours in the source, in metres."""
    is_placeholder: bool = False
    """The map has no turbine there."""

    @property
    def rotor_m(self) -> float | None:
        """Return the median rotor diameter, or None if no turbine states one."""
        return self._median("rotor_m")

    @property
    def hub_m(self) -> float | None:
        """Return the median hub height, or None if no turbine states one."""
        return self._median("hub_m")

    def _median(self, column: str) -> float | None:
        known = self.turbines[column].dropna()
        return round(float(known.median()), 1) if len(known) else None


def find_farm(request: Request, report: Report, tell: Tell) -> Farm:
    """Return the farm that the request means, from its layout, its extract or a download."""
    if path := request.turbines:
        turbines, source = _from_layout(request, path.name, report)
    elif path := request.osm:
        turbines, source = _from_osm(request, path, report)
    else:
        assert request.download
        assert request.near
        path = turbines_near(request.download, request.near, tell)
        turbines = _mapped(path)
        metres = distances_m(turbines.get_coordinates().to_numpy(), request.near).min(initial=np.inf)
        if metres > (request.radius_m or SEARCH_M):
            return _placeholder(request.near, request.radius_m or SEARCH_M, report)
        if metres > _BESIDE_M:
            report.ask(
                Question(
                    f"The nearest mapped turbine is {metres / 1000:.1f} km from your point.",
                    "If you mean a farm that the map lacks, give its layout with --turbines.",
                    is_decisive=True,
                    severity="warning",
                )
            )
        turbines, source = _from_osm(request, path, report)
    if GEOD.inv(*turbines.total_bounds.tolist())[2] > LONGEST_FARM_M:
        raise InputError(
            f"The turbines from {path.name} spread over more than {LONGEST_FARM_M / 1000:.0f} km, too far "
            "for one farm.\nPick the farm with --near LON,LAT, and limit it with --radius-m."
        )
    report.found.append(f"{counted(len(turbines), 'turbine')} in {path.name}.")
    crs = working_crs(WGS84, turbines.get_coordinates().to_numpy())
    return Farm(
        turbines.to_crs(crs).reset_index(drop=True),
        _rated_mw(turbines, report),
        bool(turbines.rated_mw.notna().all()),
        _w_per_m2(turbines, report),
        source.geometry[source.intersects(turbines.union_all().envelope.buffer(_NEIGHBOURS_DEG))].to_crs(crs),
    )


def _placeholder(near: LonLat, reach_m: float, report: Report) -> Farm:
    """One turbine at the point, so that a farm that is only planned still gets a map."""
    report.ask(
        Question(
            f"THE FARM IS A PLACEHOLDER: the map has no turbine within {reach_m:,.0f} m. One of "
            f"{ASSUMED_TURBINE_MW:g} MW is put at your point.",
            "Set wind.rated_power_mw and site.area, or run init again with --turbines.",
            is_decisive=True,
            severity="warning",
            key="site.turbines",
        )
    )
    point = _described(GeoDataFrame(geometry=[shapely.Point(near)], crs=WGS84))
    turbines = point.to_crs(working_crs(WGS84, np.array([near])))
    return Farm(
        turbines, ASSUMED_TURBINE_MW, False, _w_per_m2(point, report), turbines.geometry, is_placeholder=True
    )


def _mapped(path: Path) -> GeoDataFrame:
    with about("--osm"):
        turbines = _distinct(_described(read_turbines(path)))
    return turbines[~(turbines.rated_mw < _HOUSEHOLD_MW)]


def _from_osm(request: Request, path: Path, report: Report) -> tuple[GeoDataFrame, GeoDataFrame]:
    """Return the farm's turbines, and all turbines of the extract."""
    if (turbines := _mapped(path)).empty:
        raise InputError(f"--osm: {path.name} holds no wind turbine. Give the layout with --turbines FILE.")
    lonlat = turbines.get_coordinates().to_numpy()
    with about("--osm"):
        farms = read_farms(path, turbines)
    numbers = farm_numbers(turbines, farms)
    if request.near:
        chosen = farm_near(lonlat, request.near, request.radius_m, path.name, report, numbers)
    else:
        chosen = only_farm(lonlat, path.name, numbers, report)
    return with_farm_ratings(turbines, chosen, farms, report), turbines


def _from_layout(request: Request, name: str, report: Report) -> tuple[GeoDataFrame, GeoDataFrame]:
    """Return the farm's turbines, and all turbines of the layout."""
    given = read_register(request)
    check_farm_rows(given, "--turbines", request.near)
    with about("--turbines"):
        points = to_crs(on_the_map(given, "--turbines"), WGS84, name)
    points = _standing(points, request, name, report)
    described = _described(points)
    turbines = _distinct(described)
    if request.near:
        lonlat = turbines.get_coordinates().to_numpy()
        turbines = turbines[farm_near(lonlat, request.near, request.radius_m, name, report)]
    if repeats := described.geometry.to_wkb().isin(turbines.geometry.to_wkb()).sum() - len(turbines):
        report.confirm.append(f"Left out {counted(repeats, 'turbine')} at the very position of another.")
    table = points.drop(columns="geometry")
    if columns := rating_columns(table):
        named = " and ".join(f'"{column}"' for column in columns)
        if len(columns) == 1 or turbines.rated_mw.notna().all():
            report.found.append(f"Ratings in the {'columns' if len(columns) > 1 else 'column'} {named}.")
        else:
            report.confirm.append(f"The ratings may be in {named}. Where these differ, none is used.")
    mention_statuses(table.loc[turbines.index], report)
    mention_lone(points.loc[turbines.index], "--turbines")
    return turbines, described


def _standing(points: GeoDataFrame, request: Request, name: str, report: Report) -> GeoDataFrame:
    """Without the withdrawn ones, which must neither count nor join two farms into one."""
    gone, columns = withdrawn_rows(points, request.where)
    named = " and ".join(f'"{column}"' for column in columns)
    remedy = "To count them, name that column in --where."
    nearby = np.ones(len(points), bool)
    if request.near:
        metres = distances_m(points.get_coordinates().to_numpy(), request.near)
        nearby = metres <= (request.radius_m or SEARCH_M)
    there = " near that point" if request.near else ""
    if gone.all() or (nearby.any() and gone[nearby].all()):
        raise InputError(f"--turbines: {named} in {name} marks every turbine{there} as withdrawn.\n{remedy}")
    if count := (gone & nearby).sum():
        report.confirm.append(
            f"Left out {counted(count, 'turbine')}{there} that {named} marks as withdrawn, refused or taken "
            f"down. {remedy}"
        )
    return points[~gone]


def _described(points: GeoDataFrame) -> GeoDataFrame:
    table = points.drop(columns="geometry")
    sizes = {"rated_mw": agreed_ratings_mw(table), "rotor_m": rotors_m(table), "hub_m": hubs_m(table)}
    return GeoDataFrame(sizes, geometry=points.geometry.to_numpy(), crs=WGS84, index=points.index)


def _distinct(turbines: GeoDataFrame) -> GeoDataFrame:
    return turbines[~turbines.geometry.to_wkb().duplicated()]


def _rated_mw(turbines: GeoDataFrame, report: Report) -> float:
    known = turbines.rated_mw.dropna()
    each_mw, unknown = known.median() if len(known) else ASSUMED_TURBINE_MW, len(turbines) - len(known)
    total_mw = round(float(known.sum() + unknown * each_mw), 4)
    if not _HOUSEHOLD_MW * len(turbines) <= total_mw <= 5000:
        raise InputError(
            f"The turbines add up to {total_mw:g} MW, which is no wind farm.\n"
            "Check the unit in the heading of their ratings, or pick other turbines."
        )
    if unknown:
        report.ask(
            Question(
                f"THE RATING IS A GUESS: {unknown:,} of {counted(len(turbines), 'turbine')} state none and count "
                f"as {each_mw:g} MW each, which makes {total_mw:g} MW.",
                "Set wind.rated_power_mw.",
                WhatIf(rating_share=1 - 0.5 * unknown / len(turbines)),
                severity=None,
            )
        )
    else:
        report.found.append(f"A rating of {total_mw:g} MW in all.")
    return total_mw


def _w_per_m2(turbines: GeoDataFrame, report: Report) -> int:
    known = turbines.dropna(subset=["rated_mw", "rotor_m"])
    if len(known) and 100 <= (ratio := 4e6 * known.rated_mw.sum() / np.pi / (known.rotor_m**2).sum()) <= 800:
        report.assumed.append(f"A generic power curve, for the {ratio:.0f} W/m² that the rotors have.")
        return round(float(ratio))
    report.assumed.append(f"A generic power curve for {ASSUMED_W_PER_M2} W/m² of rotor area.")
    return ASSUMED_W_PER_M2
