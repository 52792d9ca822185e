"""The rows of a table whose position cannot be read, found all at once so that a long list can go without them."""

import numpy as np

from siting.inputs.geo.vector.angles import degrees_in
from siting.inputs.geo.vector.geometry_text import geometry_faults
from siting.inputs.tables.account import skip_faulty
from siting.inputs.tables.numbers import is_missing, to_number, usual_mark
from siting.inputs.tables.sheet import Sheet


def without_faulty_points(sheet: Sheet, columns: tuple[int, int], in_degrees: bool, share: float) -> Sheet:
    """Return the sheet without rows whose coordinates are unreadable, if they are at most this share of it."""
    faults = {}
    for column, other, limit_deg in ((*columns, 360), (*reversed(columns), 90)):
        cells = sheet.columns[column]
        mark = usual_mark(cells) or sheet.decimal or "."
        for row, cell in enumerate(cells):
            angle = degrees_in(cell) if in_degrees else None
            value = to_number(cell, mark) if angle is None else angle
            if is_missing(cell):
                if not is_missing(sheet.columns[other][row]):
                    faults[row] = f'"{sheet.label(column)}" is missing'
            elif value is None or (in_degrees and abs(value) > limit_deg):
                faults[row] = f'"{cell}" in "{sheet.label(column)}" is no coordinate'
    return _without(sheet, faults, share)


def without_faulty_shapes(sheet: Sheet, column: int, share: float) -> Sheet:
    """Return the sheet without rows whose geometry is unreadable, if they are at most this share of it."""
    return _without(sheet, geometry_faults(sheet, column), share)


def _without(sheet: Sheet, faults: dict[int, str], share: float) -> Sheet:
    """If the faults are too many, the sheet stays whole, and its reader refuses the first with the remedy."""
    by_line = {sheet.lines[row]: fault for row, fault in faults.items()}
    if not skip_faulty(sheet.name, by_line, share * len(sheet.lines)):
        return sheet
    return sheet.only(~np.isin(sheet.lines, list(by_line)))
