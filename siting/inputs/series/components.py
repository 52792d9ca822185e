"""Wind as its eastward and northward components, u and v."""

import re
from collections.abc import Sequence

import numpy as np

from siting.inputs.tables.headings import fold
from siting.units import Floats

_EAST = r"(?<![a-z/])u(?![a-z])|\bu(?=wind|wnd|grd|comp)|eastward|zonal"
_NORTH = r"(?<![a-z/])v(?![a-z])|\bv(?=wind|wnd|grd|comp)|northward|meridional"


def component_pairs(names: Sequence[str], among: Sequence[int]) -> list[tuple[int, int]]:
    """Return the positions of u and v, for names that differ in nothing else."""
    east, north = (
        {re.sub(pattern, "\0", fold(names[i])): i for i in among if re.search(pattern, fold(names[i]))}
        for pattern in (_EAST, _NORTH)
    )
    return [(east[rest], north[rest]) for rest in east if rest in north]


def is_component(name: str) -> bool:
    """Return whether a name is that of a component. A lone u or v is also a symbol for speed."""
    return bool(re.search(r"eastward|northward|zonal|meridional|\b[uv][ -]?comp", fold(name)))


def from_components(east: Floats, north: Floats, quantity: str) -> Floats:
    """Return the speed, or the direction in degrees that the wind comes from."""
    if quantity == "wind_speed":
        return np.asarray(np.hypot(east, north))
    return np.asarray(np.degrees(np.arctan2(-east, -north)) % 360)
