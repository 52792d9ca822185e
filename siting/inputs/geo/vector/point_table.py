"""Points from a table with a column for each coordinate."""

from pathlib import Path

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.case.sources import Layer, Table
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.crs import WGS84, parse_crs
from siting.inputs.tables.reader import Sheet, read_table

_DEGREES = (
    r"\b(lon|long|lng|longitude?|längengrad|laengengrad|länge|laenge)\b",
    r"\b(lat|latitude?|breitengrad|breite)\b",
)
_GRID = (
    r"\b(x|[xe] ?(coord|koord)\w*|utm ?[xe]|east|easting|ost|ostwert|rechtswert|rw|øst)\b|^e$",
    r"\b(y|[yn] ?(coord|koord)\w*|utm ?[yn]|north|northing|nord|nordwert|hochwert|hw)\b|^n$",
)


def read_points(path: Path, source: Layer) -> GeoDataFrame:
    """The rows as points with their other columns as attributes. Only degrees need no `crs`."""
    sheet = read_table(Table(path=path, sheet=source.layer, encoding=source.encoding, decimal=source.decimal))
    x_column, y_column = _coordinate_columns(sheet, source)
    x, y = sheet.numbers(x_column), sheet.numbers(y_column)
    half = np.flatnonzero(np.isnan(x) != np.isnan(y))
    if len(half):
        raise InputError(f"{sheet.name}, line {sheet.lines[half[0]]}: one coordinate is missing. Fill it in.")
    # Registers write 0, 0 for a position that is not known.
    known = ~np.isnan(x) & ((x != 0) | (y != 0))
    in_degrees = not source.crs and bool(sheet.matching(_DEGREES[0], [x_column]))
    if in_degrees:
        notice(f"{sheet.name}: took the longitudes and latitudes as WGS 84.")
    return GeoDataFrame(
        _attributes(sheet),
        geometry=np.where(known, shapely.points(np.nan_to_num(x), np.nan_to_num(y)), np.array(None)),
        crs=WGS84 if in_degrees else None,
    )


def _coordinate_columns(sheet: Sheet, source: Layer) -> tuple[int, int]:
    projected = source.crs is not None and parse_crs(source.crs).is_projected
    for x_pattern, y_pattern in (_GRID, _DEGREES) if projected else (_DEGREES, _GRID):
        every = range(len(sheet.headings))
        x = [sheet.find(source.x_column, "x_column")] if source.x_column else sheet.matching(x_pattern, every)
        y = [sheet.find(source.y_column, "y_column")] if source.y_column else sheet.matching(y_pattern, every)
        if len(x) == len(y) == 1 and x != y:
            if projected and sheet.matching(_DEGREES[0], x) and not source.x_column:
                _require_metres(sheet, x[0])
            return x[0], y[0]
    raise InputError(
        f"{sheet.name} does not show which columns hold the coordinates. It has: {sheet.listing()}.\n"
        'Name them in the case: x_column = "...", y_column = "..."'
    )


def _require_metres(sheet: Sheet, column: int) -> None:
    if not (np.abs(sheet.numbers(column)) > 360).any():
        raise InputError(f"{sheet.name} holds degrees, but crs names a system in metres or feet. Remove crs.")


def _attributes(sheet: Sheet) -> dict[str, object]:
    attributes: dict[str, object] = {}
    for column, cells in enumerate(sheet.columns):
        label = sheet.label(column)
        label += f" {column + 1}" * (label in attributes or label == "geometry")
        attributes[label] = [None if cell == "" else cell for cell in cells]
        if sheet.kinds[column] == "number":
            try:
                attributes[label] = sheet.numbers(column)
            except InputError:
                continue  # It stays text: an attribute that nobody uses must not stop the run.
    return attributes
