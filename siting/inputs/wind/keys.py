"""Which keys of `[wind]` a file calls for."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from siting.case.sections.sources import Climate, Series
from siting.errors import InputError, suggestion
from siting.feedback import collect_notices, notice
from siting.inputs.place import Place
from siting.inputs.series.columns import holds
from siting.inputs.series.netcdf_file import is_netcdf
from siting.inputs.series.reader import read_series
from siting.inputs.tables.reader import read_table
from siting.inputs.tables.sheet import Sheet
from siting.inputs.units.conversion import statement_in
from siting.inputs.wind.atlas_lib import USUAL_ROUGHNESS_M
from siting.inputs.wind.climate import FORMATS, read_wind_climate
from siting.inputs.wind.resource_grid import likely_crs
from siting.inputs.wind.speed_map import USUAL_SHAPE

_Source = TypeVar("_Source", Climate, Series)


def wind_keys(path: Path, place: Place, given: Mapping[str, Any] | None = None) -> dict[str, dict[str, Any]]:
    """Return the resource's keys, each a table with the file's `path`: `climate`; `wind_speed`, with
    `wind_direction` if the file has one; or `power`. The farm's rating, curve and hub height are the caller's.

    The file is read as a run would read it at this position, with the same notices and errors. A climate's
    `roughness_m`, `weibull_shape` and `crs` are guesses, written out so that the user sees them.
    `given` are keys of the user's own for the file, such as its `unit`.
    """
    table = {"path": path, **(given or {})}
    if not Climate(path=path).is_map and path.suffix.lower() not in FORMATS:
        return _series_keys(table, place)
    climate = _checked(Climate, table)
    is_grid = path.suffix.lower() in (".wrg", ".rsf")
    if is_grid and not climate.crs and (crs := likely_crs(climate, place)):
        notice(
            "crs_assumed", f"{path.name} names no coordinate system. Took {crs}, in which it covers the farm."
        )
        table["crs"] = crs
    if climate.is_map:
        table.setdefault("weibull_shape", USUAL_SHAPE)
    elif path.suffix.lower() == ".lib":
        table.setdefault("roughness_m", USUAL_ROUGHNESS_M)
    read_wind_climate(Climate(**table), "wind.climate", place)
    return {"climate": table}


def _checked(kind: type[_Source], table: Mapping[str, Any]) -> _Source:
    for key in table.keys() - kind.model_fields.keys():
        raise InputError(f'"{key}" is no key of this kind of file. {suggestion(key, kind.model_fields)}')
    try:
        return kind(**table)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{fault['loc'][0]}: {fault['msg'].removeprefix('Value error, ')}") from error


def _series_keys(table: dict[str, Any], place: Place) -> dict[str, dict[str, Any]]:
    """Speed comes before power, which may be that of one turbine or of another farm, unless keys say power."""
    source = _checked(Series, table)
    sheet = None if is_netcdf(source.path) else read_table(source)
    if sheet and _is_power(sheet, source):
        read_series(source, "wind.power", "power")
        return {"power": table}
    read_series(source, "wind.wind_speed", "wind_speed", place)
    if not sheet or holds(sheet, "wind_direction"):
        vane = {key: value for key, value in table.items() if key not in ("column", "unit")}
        with suppress(InputError), collect_notices():  # Directions only serve the wakes.
            read_series(Series(**vane), "wind.wind_direction", "wind_direction", place)
            return {"wind_speed": table, "wind_direction": vane}
    return {"wind_speed": table}


def _is_power(sheet: Sheet, source: Series) -> bool:
    if source.rated_power_mw or statement_in(source.unit or "", "power", is_bracketed=True).unit:
        return True
    return holds(sheet, "power") and not holds(sheet, "wind_speed")
