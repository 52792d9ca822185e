"""The one reader of wind climates, whatever their format."""

from collections.abc import Callable

from siting.case.sections.sources import Climate, Table
from siting.errors import InputError, about
from siting.inputs.place import ANYWHERE, Place
from siting.inputs.series.netcdf_file import is_netcdf
from siting.inputs.wind.atlas_lib import read_lib
from siting.inputs.wind.distribution import WindClimate
from siting.inputs.wind.resource_grid import read_resource_grid
from siting.inputs.wind.speed_map import read_speed_map
from siting.inputs.wind.tab import read_tab

_Format = tuple[Callable[[Climate, Place], WindClimate], tuple[str, ...]]
"""A reader, and the keys that count for it alone."""
FORMATS: dict[str, _Format] = {
    ".tab": (read_tab, ()),
    ".lib": (read_lib, ("roughness_m",)),
    ".wrg": (read_resource_grid, ("crs",)),
    ".rsf": (read_resource_grid, ("crs",)),
}
_MAP: _Format = (read_speed_map, ("crs", "weibull_shape"))


def read_wind_climate(source: Table, key: str, place: Place = ANYWHERE) -> WindClimate:
    """Return the climate at `place`, as near to its hub height as the file allows. `key` is the case key."""
    source, name = Climate(**dict(source)), source.path.name
    read, own_keys = _MAP if source.is_map else FORMATS.get(source.path.suffix.lower(), FORMATS[".tab"])
    with about(key):
        if is_netcdf(source.path):
            raise InputError(f"{name} is NetCDF, which is read as a time series. Give it as wind.wind_speed.")
        for other in ("roughness_m", "weibull_shape", "crs"):
            if other not in own_keys and getattr(source, other) is not None:
                raise InputError(f"{other} does not apply to a file such as {name}. Remove it.")
        climate = read(source, place)
        if not 1 <= climate.mean_speed_m_s <= 20:
            raise InputError(
                f"{name} gives a mean wind of {climate.mean_speed_m_s:.3g} m/s, which is not between 1 and 20.\n"
                "Check that it is the right file."
            )
        return climate
