"""Which rows of a table belong to the series: by `where`, by market sequence, by position and by flags."""

import re

import numpy as np
import pandas as pd

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.place import Place
from siting.inputs.series.statements import stated_position
from siting.inputs.tables.account import Reason
from siting.inputs.tables.flags import SWITCHES, column_names, is_named, switched_off
from siting.inputs.tables.headings import as_text, fold
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.where import matching_rows
from siting.units import Mask

FLAGS = rf"{SWITCHES}|status|flag|\bqc\b|quality|qualität"
_FILTERED = Reason("rows_filtered", "outside the case's filter")
_OTHER_SEQUENCE = Reason(
    "other_sequence", "of another auction than Sequence 1", "To choose another, set where."
)
_OTHER_POINT = Reason("other_grid_points", "of other grid points")


def chosen_rows(sheet: Sheet, where: str | None, place: Place, is_wind: bool) -> Sheet:
    """Return the sheet with the rows of one series. Of the wind at several points, the nearest is taken."""
    if where:
        rows = matching_rows(_attributes(sheet, where), where)
        if not rows.any():
            held = [
                f'"{sheet.label(c)}" has {_examples(sheet, c)}.'
                for c in _every(sheet)
                if is_named(sheet, c, where)
            ]
            raise InputError(f'where = "{where}" leaves no row of {sheet.name}. {" ".join(held)}'.strip())
        sheet = sheet.without(~rows, _FILTERED)
    sheet = _first_sequence(sheet)
    return _nearest_point(sheet, place, is_wind)


def _every(sheet: Sheet) -> range:
    return range(len(sheet.headings))


def _attributes(sheet: Sheet, where: str) -> pd.DataFrame:
    """Each column under the names that are its alone. Only those that `where` uses are filled."""
    taken = [name.lower() for column in _every(sheet) for name in column_names(sheet, column)]
    table: dict[str, object] = {}
    for column in range(len(sheet.columns)):
        values: object = np.nan
        if is_named(sheet, column, where):
            values = pd.Series(sheet.as_written(column), dtype=object)
        table |= {
            name: values for name in sorted(column_names(sheet, column)) if taken.count(name.lower()) == 1
        }
    return pd.DataFrame(table, index=range(len(sheet.lines)))


def _distinct(sheet: Sheet, column: int) -> list[str]:
    return [as_text(cell) for cell in dict.fromkeys(sheet.columns[column])]


def _examples(sheet: Sheet, column: int) -> str:
    values = _distinct(sheet, column)
    return ", ".join(f"'{value}'" for value in values[:8]) + ", ..." * (len(values) > 8)


def _first_sequence(sheet: Sheet) -> Sheet:
    """ENTSO-E lists a second auction beside the coupled day-ahead market in some zones."""
    for column in sheet.matching("^sequence$", _every(sheet)):
        numbers = {cell: re.sub(r"\D", "", as_text(cell)) for cell in set(sheet.columns[column])}
        if {"1", "2"} <= set(numbers.values()) <= {"", "1", "2", "3"} and sheet.kinds[column] == "word":
            is_later = np.array([numbers[cell] not in ("", "1") for cell in sheet.columns[column]])
            return sheet.without(is_later, _OTHER_SEQUENCE)
    return sheet


def _nearest_point(sheet: Sheet, place: Place, is_wind: bool) -> Sheet:
    numeric = [column for column in _every(sheet) if sheet.kinds[column] == "number"]
    columns = [sheet.matching(f"^({names})$", numeric) for names in ("lon|longitude", "lat|latitude")]
    if position := stated_position(sheet):
        place.mention_if_far(*position, sheet.name)
    if all(columns) and place.points:
        lonlat = np.column_stack([sheet.numbers(found[0]) for found in columns])
        points, which, counts = np.unique(lonlat, axis=0, return_inverse=True, return_counts=True)
        # A grid has as many rows at every point. A drifting buoy has not.
        if counts.min() == counts.max() > 1 and np.isfinite(points).all() and (is_wind or len(points) == 1):
            nearest = place.nearest_point(points[:, 0], points[:, 1], sheet.name)
            return sheet.without(which.ravel() != nearest, _OTHER_POINT)
    return sheet


def disabled_rows(sheet: Sheet, column: int, where: str | None) -> dict[Reason, Mask]:
    """Return the rows in which each flag disables the value in `column`. A flag that `where` names is left to it."""
    disabled = {}
    own = set(re.findall(r"\w+", fold(sheet.headings[column])))
    for flag in sheet.matching(FLAGS, _every(sheet)):
        if flag == column or sheet.kinds[flag] == "date" or is_named(sheet, flag, where):
            continue
        if (rows := switched_off(sheet, flag, own)) is not None:
            disabled[Reason("rows_switched_off", f'that "{sheet.label(flag)}" disables')] = rows
        elif len(_distinct(sheet, flag)) > 1:
            notice(
                "flag_not_used",
                f'{sheet.name}: "{sheet.label(flag)}" has {_examples(sheet, flag)}, and was not used.',
                "If it marks bad rows, leave them out with where.",
            )
    return disabled


def how_to_choose(sheet: Sheet, stamps: list[int]) -> str:
    """Return the advice for a table with several values for one time."""
    others = [column for column in _every(sheet) if column not in stamps]
    others.sort(key=lambda column: sheet.kinds[column] != "word")
    times = list(zip(*(sheet.columns[column] for column in stamps), strict=True))
    for column in others:
        values = _distinct(sheet, column)
        if not 1 < len(values) <= len(times) / 2:
            continue
        pairs = set(zip(times, sheet.columns[column], strict=True))
        if len(pairs) > 1.4 * len(set(times)):
            name = sheet.label(column)
            name = name if name.isidentifier() else f'\\"{name}\\"'
            return f"""Choose one of {_examples(sheet, column)}, such as where = "{name} = '{values[0]}'"."""
    return (
        "If its clock changes in autumn, set timezone. "
        "If it holds several turbines or regions, choose the rows of one with where."
    )
