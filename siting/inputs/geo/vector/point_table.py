"""Features from a table with a column for each coordinate, or one of geometry."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting.case.sections.sources import Layer, Table
from siting.errors import InputError
from siting.feedback import collect_notices, notice
from siting.inputs.geo.crs import WGS84, parse_crs
from siting.inputs.geo.feature_account import LINE
from siting.inputs.geo.vector.angles import holds_hemispheres, is_angle, read_degrees
from siting.inputs.geo.vector.faulty_rows import without_faulty_points, without_faulty_shapes
from siting.inputs.geo.vector.geometry_text import geometry_columns, read_geometry
from siting.inputs.geo.vector.worded_table import read_worded_table
from siting.inputs.tables.account import Reason, name_left_out
from siting.inputs.tables.flags import is_named, switched_off
from siting.inputs.tables.headings import DEGREE_HEADINGS, GRID_HEADINGS
from siting.inputs.tables.sheet import Sheet

_POINT = re.compile(r"(SRID=\d+; ?)?POINT|(\\x|0x)?0101", re.IGNORECASE)


def read_rows(path: Path, source: Layer, faulty_share: float = 0) -> GeoDataFrame:
    """Return the rows as features, with their other columns as attributes. Only degrees and EWKT need no `crs`.

    Up to `faulty_share` of the rows may be left out because their position cannot be read.
    """
    table = Table(path=path, sheet=source.layer, encoding=source.encoding, decimal=source.decimal)
    sheet = read_worded_table(table, faulty_share)
    sheet = _without_disabled(sheet, source.where)
    shapes = None if source.x_column else _shapes(sheet, source, faulty_share)
    return _points(sheet, source, faulty_share) if shapes is None else shapes


def _without_disabled(sheet: Sheet, where: str | None) -> Sheet:
    kept = np.ones(len(sheet.lines), bool)
    for column in range(len(sheet.headings)):
        off = None if is_named(sheet, column, where) else switched_off(sheet, column)
        if off is not None:
            words = f'that the column "{sheet.label(column)}" disables'
            reason = Reason("rows_disabled", words, "To choose otherwise, name that column in where.")
            name_left_out(sheet.name, np.array(sheet.lines)[off & kept], reason)
            kept &= ~off
    return sheet.only(kept)


def _shapes(sheet: Sheet, source: Layer, faulty_share: float) -> GeoDataFrame | None:
    """Return the features of a column of geometry, unless there is none or it only repeats the coordinates."""
    named = source.geometry_column
    columns = [sheet.find(named, "geometry_column")] if named else geometry_columns(sheet)
    if not columns:
        return None
    texts = (str(cell) for column in columns for cell in sheet.columns[column][:100] if cell)
    if not named and all(_POINT.match(text) for text in texts):
        with suppress(InputError), collect_notices():
            points = _points(sheet, source, 0)
            if (points.crs or source.crs) and points.geometry.notna().all():
                return None
    return _from_column(sheet, columns, faulty_share)


def _from_column(sheet: Sheet, columns: list[int], faulty_share: float) -> GeoDataFrame:
    if len(columns) > 1:
        raise InputError(
            f"{sheet.name} has geometry in several columns: {sheet.listing(columns)}.\n"
            f'Name one in the case: geometry_column = "{sheet.label(columns[0])}"'
        )
    if faulty_share:
        sheet = without_faulty_shapes(sheet, columns[0], faulty_share)
    geometry, crs = read_geometry(sheet, columns[0])
    return GeoDataFrame(_attributes(sheet), geometry=geometry, crs=crs)


def _points(sheet: Sheet, source: Layer, faulty_share: float) -> GeoDataFrame:
    x_column, y_column = _coordinate_columns(sheet, source)
    is_projected = bool(source.crs and parse_crs(source.crs).is_projected)
    if faulty_share:
        sheet = without_faulty_points(sheet, (x_column, y_column), not is_projected, faulty_share)
    if is_projected:
        x, y = sheet.numbers(x_column), sheet.numbers(y_column)
    else:
        x, y = read_degrees(sheet, x_column, y_column, source.hemisphere)
    half = np.flatnonzero(np.isnan(x) != np.isnan(y))
    if len(half):
        raise InputError(f"{sheet.name}, line {sheet.lines[half[0]]}: one coordinate is missing. Fill it in.")
    # Registers write 0, 0 for a position that is not known.
    known = ~np.isnan(x) & ((x != 0) | (y != 0))
    in_degrees = not source.crs and bool(sheet.matching(DEGREE_HEADINGS[0], [x_column]))
    if in_degrees:
        notice("wgs84_assumed", f"{sheet.name}: took the longitudes and latitudes as WGS 84.")
    return GeoDataFrame(
        _attributes(sheet),
        geometry=np.where(known, shapely.points(np.nan_to_num(x), np.nan_to_num(y)), np.array(None)),
        crs=WGS84 if in_degrees else None,
    )


def _coordinate_columns(sheet: Sheet, source: Layer) -> tuple[int, int]:
    projected = source.crs is not None and parse_crs(source.crs).is_projected
    every = [column for column in range(len(sheet.headings)) if not holds_hemispheres(sheet, column)]
    for x_pattern, y_pattern in (
        (GRID_HEADINGS, DEGREE_HEADINGS) if projected else (DEGREE_HEADINGS, GRID_HEADINGS)
    ):
        x = [sheet.find(source.x_column, "x_column")] if source.x_column else sheet.matching(x_pattern, every)
        y = [sheet.find(source.y_column, "y_column")] if source.y_column else sheet.matching(y_pattern, every)
        if len(x) == len(y) == 1 and x != y:
            if projected and sheet.matching(DEGREE_HEADINGS[0], x) and not source.x_column:
                _require_metres(sheet, x[0])
            return x[0], y[0]
    raise InputError(
        f"{sheet.name} does not show which columns hold the coordinates. It has: {sheet.listing()}.\n"
        'Name them in the case: x_column = "...", y_column = "..."'
    )


def _require_metres(sheet: Sheet, column: int) -> None:
    if any(map(is_angle, sheet.columns[column])) or not (np.abs(sheet.numbers(column)) > 360).any():
        raise InputError(f"{sheet.name} holds degrees, but crs names a system in metres or feet. Remove crs.")


def _attributes(sheet: Sheet) -> dict[str, object]:
    attributes: dict[str, object] = {LINE: sheet.lines}
    for column in range(len(sheet.columns)):
        label = sheet.label(column)
        if label in attributes or label == "geometry":
            label += f" {column + 1}"
        attributes[label] = pd.Series(sheet.as_written(column), dtype=object)
    return attributes
