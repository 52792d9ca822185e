"""The columns of a layer that a case names."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.errors import InputError, suggestion
from siting.inputs.geo.feature_account import FEATURE, LINE
from siting.inputs.tables.numbers import is_missing, to_number, usual_mark
from siting.inputs.tables.numerals import Numeral
from siting.inputs.tables.quantities import split_unit
from siting.units import Floats


def column_named(frame: GeoDataFrame, heading: str, key: str) -> pd.Series:
    """Return the column that a key names, in any letter case."""
    headings = {
        str(name).lower(): name for name in frame.columns if name not in (frame.geometry.name, LINE, FEATURE)
    }
    if heading.lower() not in headings:
        raise InputError(
            f'{key} = "{heading}", but the layer has no such column. {suggestion(heading, map(str, headings.values()))}'
        )
    return frame[heading if heading in frame else headings[heading.lower()]]


def amounts_in(frame: GeoDataFrame, heading: str, key: str) -> Floats:
    """Return a column of euros from zero up, with NaN where a cell is empty. Any other cell is refused."""
    amounts, faults = read_amounts(column_named(frame, heading, key), {"": 1.0, "EUR": 1.0}.get)
    if faults:
        raise InputError(f"{key}: {faults[min(faults)]}. Write plain numbers from 0 up.")
    return amounts


def read_amounts(
    column: pd.Series, factor_of: Callable[[str], float | None]
) -> tuple[Floats, dict[int, str]]:
    """Return a column's numbers from zero up, and what is wrong with the other cells, by their position.

    `factor_of` is given the unit beside a number, or "". It returns None for one that does not fit.
    Empty and faulty cells give NaN.
    """
    cells = {row: split_unit(_plain(cell)) for row, cell in enumerate(column) if not _is_empty(cell)}
    marks = usual_mark(_as_read(number) for number, _ in cells.values()) or ".,"
    amounts = np.full(len(column), np.nan)
    faults = {}
    for row, (number, unit) in cells.items():
        readings = {value for mark in marks if (value := to_number(number, mark)) is not None}
        factor = factor_of(unit)
        if len(readings) == 1 and factor and 0 <= min(readings) < 1e12:
            amounts[row] = min(readings) * factor
        else:
            faults[row] = f'"{column.iloc[row]}" in the column "{column.name}" is no clear amount'
    return amounts, faults


def units_in(column: pd.Series) -> set[str]:
    """Return the texts that stand beside a column's numbers. A number without one gives ""."""
    return {split_unit(_plain(cell))[1] for cell in column if not _is_empty(cell)}


def with_unit(cell: Any, unit: str) -> Any:
    """Return a cell as text with this unit after its number. An empty one, or one with a unit, stays as it is."""
    if _is_empty(cell) or _is_empty(unit) or split_unit(_plain(cell))[1]:
        return cell
    number = _as_read(_plain(cell))
    # With an exponent, the point of a stored number cannot be taken for a thousands separator.
    return f"{number} {unit}" if isinstance(number, str) else f"{number:.15e} {unit}"


def _is_empty(cell: Any) -> bool:
    return is_missing(cell.strip()) if isinstance(cell, str) else bool(np.all(pd.isna(cell)))


def _as_read(number: str | float) -> str | float:
    return number.text if isinstance(number, Numeral) else number


def _plain(cell: Any) -> str | float:
    if isinstance(cell, float):
        return cell
    return float(cell) if isinstance(cell, np.floating | Decimal) else str(cell).strip()
