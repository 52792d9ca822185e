"""The row account for layers: each feature carries its number in the file while it is read."""

from collections.abc import Mapping

import numpy as np
from geopandas import GeoDataFrame

from siting.inputs.tables.account import Reason, listed, name_left_out
from siting.units import Ints, Mask

LINE = "<line>"
"""The column that holds each row's line, in a layer from a table."""
FEATURE = "<feature>"
"""The column that holds each feature's number from 1, in any other layer."""


def numbered(frame: GeoDataFrame) -> GeoDataFrame:
    """Return the layer with the numbers of its features, unless its reader has given them."""
    given = frame.filter([LINE, FEATURE]).dtypes
    if len(given) == 1 and given.iloc[0].kind == "i":
        return frame
    return unnumbered(frame).assign(**{FEATURE: np.arange(1, len(frame) + 1)})


def unnumbered(frame: GeoDataFrame) -> GeoDataFrame:
    """Return the layer with the user's own attributes alone."""
    return frame.drop(columns=[LINE, FEATURE], errors="ignore")


def numbers_of(frame: GeoDataFrame) -> Ints:
    """Return each row's line or feature in the file. The parts of one feature share its number."""
    return np.asarray(frame[LINE if LINE in frame else FEATURE])


def places(frame: GeoDataFrame) -> str:
    """Return where the rows stand in their file, such as "lines 2–4"."""
    return listed(numbers_of(frame), LINE in frame)


def leave_out(frame: GeoDataFrame, rows: Mask, name: str, reason: Reason) -> GeoDataFrame:
    """Return the layer without these rows, and name the features of which no part is left."""
    if not rows.any():
        return frame
    numbers = numbers_of(frame)
    name_left_out(name, np.setdiff1d(numbers[rows], numbers[~rows]), reason, LINE in frame)
    return frame[~rows]


def by_number(frame: GeoDataFrame, faults: Mapping[int, str]) -> dict[int, str]:
    """Return faults that are given by position in the layer, by their number in the file."""
    numbers = numbers_of(frame)
    return {int(numbers[row]): fault for row, fault in faults.items()}
