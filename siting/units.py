"""Physical constants, the array types that quantities come in, and how a length is written."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from siting.wording import Wording

HOURS_PER_YEAR = 8760.0
LHV_KWH_PER_KG = 33.33  # lower heating value of hydrogen (Reichartz et al. 2023, eq. 5)
HHV_KWH_PER_KG = 39.41  # higher heating value
OXYGEN_KG_PER_KG = 15.999 / 2.016  # by their molar masses
HYDROGEN_J_PER_KG_K = 8.314462618 / 2.01588e-3  # molar gas constant over molar mass

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Shapes = NDArray[np.object_]  # of shapely geometries

Cells = int | Ints
"""One cell's number, or many."""
Index = Cells | slice | Mask | tuple[slice, Ints]
"""Anything that picks entries from an array."""
Array = TypeVar("Array", bound=NDArray[Any])

Bounds = tuple[float, float, float, float]
"""The coordinates of the west, south, east and north edges."""

Quantity = float | Floats
"""A float, or an array of them over cells, sizes or samples. Models broadcast over either."""


_ENGLISH = Wording()
metres = _ENGLISH.metres
euros = _ENGLISH.euros
