"""Which keys of `[wind]` a file calls for."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from siting.case.sources import Climate, Series
from siting.errors import InputError
from siting.feedback import collect_notices, notice
from siting.inputs.place import Place
from siting.inputs.series.columns import holds
from siting.inputs.series.netcdf_file import is_netcdf
from siting.inputs.series.reader import read_series
from siting.inputs.tables.reader import read_table
from siting.inputs.wind.atlas_lib import USUAL_ROUGHNESS_M
from siting.inputs.wind.climate import FORMATS, read_wind_climate
from siting.inputs.wind.resource_grid import likely_crs
from siting.inputs.wind.speed_map import USUAL_SHAPE


def wind_keys(
    path: Path, lon: float, lat: float, hub_height_m: float | None = None
) -> dict[str, dict[str, Any]]:
    """The resource's keys, each a table with the file's `path`: `climate`; `wind_speed`, with
    `wind_direction` if the file has one; or `power`. The farm's rating, curve and hub height are the caller's.

    The file is read as a run would read it at this position, with the same notices and errors. A climate's
    `roughness_m`, `weibull_shape` and `crs` are guesses, written out so that the user sees them.
    """
    place, climate = Place(((lon, lat),), hub_height_m), Climate(path=path)
    if not climate.is_map and path.suffix.lower() not in FORMATS:
        return _series_keys(Series(path=path), place)
    guesses: dict[str, Any] = {}
    if path.suffix.lower() in (".wrg", ".rsf") and (crs := likely_crs(climate, place)):
        notice(f"{path.name} names no coordinate system. Took {crs}, in which it covers the farm.")
        guesses["crs"] = crs
    read_wind_climate(Climate(path=path, **guesses), "wind.climate", place)
    if climate.is_map:
        guesses["weibull_shape"] = USUAL_SHAPE
    elif path.suffix.lower() == ".lib":
        guesses["roughness_m"] = USUAL_ROUGHNESS_M
    return {"climate": {"path": path, **guesses}}


def _series_keys(source: Series, place: Place) -> dict[str, dict[str, Any]]:
    """Speed comes before power, which may be that of one turbine or of another farm."""
    table, name = {"path": source.path}, source.path.name
    sheet = None if is_netcdf(source.path) else read_table(source)
    if sheet and holds(sheet, "power") and not holds(sheet, "wind_speed"):
        read_series(source, "wind.power", "power")
        notice(
            f"{name} is taken as the whole farm's power. If it is another plant's, add that one's rated_power_mw."
        )
        return {"power": table}
    read_series(source, "wind.wind_speed", "wind_speed", place)
    if not sheet or holds(sheet, "wind_direction"):
        with suppress(InputError), collect_notices():  # Directions only serve the wakes.
            read_series(source, "wind.wind_direction", "wind_direction", place)
            return {"wind_speed": table, "wind_direction": dict(table)}
    return {"wind_speed": table}
