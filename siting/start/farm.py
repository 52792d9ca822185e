"""The wind farm: its turbines from a layout or from OpenStreetMap, and its rating."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from geopandas import GeoDataFrame

from siting.case.sources import Layer
from siting.errors import InputError, about
from siting.inputs.geo.crs import GEOD, WGS84, working_crs
from siting.inputs.geo.farm_outline import LONGEST_FARM_M
from siting.inputs.geo.vector.reader import read_layer
from siting.start.grouping import farm_near, only_farm
from siting.start.osm.extract import read_turbines
from siting.start.ratings import rating_columns, ratings_mw, rotors_m
from siting.start.report import Report, counted
from siting.start.request import Request

ASSUMED_TURBINE_MW = 2.0
ASSUMED_W_PER_M2 = 300
_HOUSEHOLD_MW = 0.05
_FLAG_REMEDIES = {
    "x_column": 'Head its coordinates "lon" and "lat", or "x" and "y".',
    "crs": "Give the right system with --crs, such as --crs EPSG:25832.",
    "layer =": "Save the turbines as a file of their own.",
    "decimal =": "Write its numbers without thousands separators, or save it as XLSX.",
}
"""The shared reader names case keys, and there is no case yet."""


@dataclass(frozen=True)
class Farm:
    turbines: GeoDataFrame
    """In metres, with `rated_mw` and `rotor_m` as the source has them."""
    rated_mw: float
    is_rated: bool
    """The source gives every turbine's rating."""
    w_per_m2: int


def find_farm(request: Request, report: Report) -> Farm:
    path = request.turbines or request.osm
    assert path
    turbines = _from_layout(path, request.crs, report) if request.turbines else _from_osm(path)
    lonlat = turbines.get_coordinates().to_numpy()
    if request.near:
        turbines = turbines[farm_near(lonlat, request.near, request.radius_m, path.name, report)]
    elif not request.turbines:
        turbines = turbines[only_farm(lonlat, path.name)]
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
    )


def _from_osm(path: Path) -> GeoDataFrame:
    with about("--osm"):
        turbines = _described(read_turbines(path))
    if (turbines := turbines[~(turbines.rated_mw < _HOUSEHOLD_MW)]).empty:
        raise InputError(f"--osm: {path.name} holds no wind turbine. Give the layout with --turbines FILE.")
    return turbines


def _from_layout(path: Path, crs: str | None, report: Report) -> GeoDataFrame:
    try:
        points = read_layer(Layer(path=path.absolute(), crs=crs), "--turbines", ["point"], WGS84)
    except InputError as error:
        cause, _, remedy = str(error).partition("\n")
        remedy = next((flag for key, flag in _FLAG_REMEDIES.items() if key in remedy), remedy)
        raise InputError(f"{cause}\n{remedy}".strip()) from error
    if columns := rating_columns(points.drop(columns="geometry")):
        named = " and ".join(f'"{name}"' for name in columns)
        if len(columns) == 1:
            report.found.append(f"Ratings in the column {named}.")
        else:
            report.confirm.append(f"The ratings may be in {named}, so none of these columns is used.")
    turbines = _described(points)
    if repeats := len(points) - len(turbines):
        report.confirm.append(f"Left out {counted(repeats, 'turbine')} at the very position of another.")
    return turbines


def _described(points: GeoDataFrame) -> GeoDataFrame:
    table = points.drop(columns="geometry")
    columns = rating_columns(table)
    rated_mw = ratings_mw(table[columns[0]]) if len(columns) == 1 else np.full(len(table), np.nan)
    turbines = GeoDataFrame(
        {"rated_mw": rated_mw, "rotor_m": rotors_m(table)}, geometry=points.geometry.to_numpy(), crs=WGS84
    )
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
        report.confirm.insert(
            0,
            f"THE RATING IS A GUESS: {unknown:,} of {counted(len(turbines), 'turbine')} state none and count "
            f"as {each_mw:g} MW each, which makes {total_mw:g} MW. Set wind.rated_power_mw.",
        )
    else:
        report.found.append(f"A rating of {total_mw:g} MW in all.")
    return total_mw


def _w_per_m2(turbines: GeoDataFrame, report: Report) -> int:
    known = turbines.dropna()
    if len(known) and 100 <= (ratio := 4e6 * known.rated_mw.sum() / np.pi / (known.rotor_m**2).sum()) <= 800:
        report.assumed.append(f"A generic power curve, for the {ratio:.0f} W/m² that the rotors have.")
        return round(float(ratio))
    report.assumed.append(f"A generic power curve for {ASSUMED_W_PER_M2} W/m² of rotor area.")
    return ASSUMED_W_PER_M2
