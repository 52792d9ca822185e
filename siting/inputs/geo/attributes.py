"""The columns of a layer that a case names."""

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.errors import InputError, suggestion
from siting.inputs.tables.numbers import proven_mark, to_number
from siting.units import Floats


def _column(frame: GeoDataFrame, heading: str, key: str) -> pd.Series:
    headings = {str(name).lower(): name for name in frame.columns if name != frame.geometry.name}
    if heading.lower() not in headings:
        raise InputError(
            f'{key} = "{heading}", but the layer has no such column. {suggestion(heading, map(str, headings.values()))}'
        )
    return frame[heading if heading in frame else headings[heading.lower()]]


def names_in(frame: GeoDataFrame, heading: str | None, key: str) -> list[str]:
    """A feature without a name gets its number."""
    cells = _column(frame, heading, key) if heading else pd.Series(None, frame.index, object)
    texts = (
        "" if pd.isna(cell) else f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())
        for cell in cells
    )
    return [text or f"no. {number}" for number, text in enumerate(texts, 1)]


def amounts_in(frame: GeoDataFrame, heading: str, key: str) -> Floats:
    """Numbers from zero up; NaN where a cell is empty."""
    cells = [
        None if pd.isna(cell) or not str(cell).strip() else cell for cell in _column(frame, heading, key)
    ]
    marks = proven_mark([cell for cell in cells if isinstance(cell, str)]) or ".,"
    amounts = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if cell is not None:
            readings = (
                {to_number(cell, mark) for mark in marks} - {None} if isinstance(cell, str) else {float(cell)}
            )
            if len(readings) != 1 or not 0 <= (amount := readings.pop() or 0.0) < 1e12:
                raise InputError(
                    f'{key}: "{cell}" in the column "{heading}" is no clear amount. Write plain numbers from 0 up.'
                )
            amounts[row] = amount
    return amounts
