"""Geometry as text in a table: WKT, EWKT and hexadecimal WKB."""

import re
import warnings
from itertools import islice

import numpy as np
import pyproj
import shapely

from siting.errors import InputError
from siting.inputs.geo.crs import parse_crs, reproject
from siting.inputs.tables.numbers import is_missing
from siting.inputs.tables.sheet import Sheet
from siting.units import Shapes

_TYPE = r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|CIRCULARSTRING|CURVEPOLYGON"
_WITHIN = r"[^()\"]"
for _ in range(4):
    _WITHIN = rf"[^()\"]|\((?:{_WITHIN})*+\)"
GEOMETRY = re.compile(
    r"(?=[\\0CGLMPS])(?:"  # how any of them starts: a table of numbers is passed many times faster
    rf"\b(?:SRID=\d+; ?)?(?:{_TYPE}|COMPOUNDCURVE) ?(?:ZM?|M)? ?"
    rf"(?:EMPTY\b|\((?=[\s(]*+(?:[-+.\d]+[\d.eE+-]*+\s++[-+.\d]|{_TYPE}))(?:{_WITHIN})*+\))"
    r"|(?:\\x|\b0x|\b)(?:010[1-7]|01[ebd][1-9a-f]|00[02468ace]000)[0-9a-f]{36,}+\b)",
    re.IGNORECASE,
)


def geometry_columns(sheet: Sheet) -> list[int]:
    """Those in which most of the first filled cells are geometry."""
    found = []
    for column, cells in enumerate(sheet.columns):
        filled = list(islice((str(cell) for cell in cells if not is_missing(cell)), 20))
        if filled and 2 * sum(bool(GEOMETRY.fullmatch(cell)) for cell in filled) >= len(filled):
            found.append(column)
    return found


def read_geometry(sheet: Sheet, column: int) -> tuple[Shapes, pyproj.CRS | None]:
    """The shapes, None in empty cells, and the system that their SRID names."""
    shapes = np.array([_parse(sheet, row, column) for row in range(len(sheet.lines))], object)
    srids = shapely.get_srid(shapes)
    named = [int(srid) for srid in dict.fromkeys(srids) if srid > 0]
    if not named:
        return shapes, None
    if len(named) > 1 and (srids == 0).any():
        raise InputError(f"{sheet.name} has several SRIDs, and rows without one. Give each row its SRID.")
    crs = parse_crs(f"EPSG:{named[0]}")
    for srid in named[1:]:
        shapes[srids == srid] = reproject(shapes[srids == srid], parse_crs(f"EPSG:{srid}"), crs)
    return shapes, crs


def geometry_faults(sheet: Sheet, column: int) -> dict[int, str]:
    """Return what is wrong with each row whose geometry cannot be read."""
    faults = {}
    for row, cell in enumerate(sheet.columns[column]):
        try:
            _parse(sheet, row, column)
        except InputError:
            faults[row] = f'"{str(cell)[:40]}" in "{sheet.label(column)}" is no geometry'
    return faults


def _parse(sheet: Sheet, row: int, column: int) -> shapely.Geometry | None:
    cell = sheet.columns[column][row]
    if is_missing(cell):
        return None
    text = str(cell)
    try:
        with warnings.catch_warnings(action="ignore"):
            if text.upper().count("COLLECTION") > 100:  # GEOS would recurse until it crashes
                raise ValueError("it is nested too deeply")
            if packed := re.fullmatch(r"(?:\\x|0x)?([0-9A-Fa-f]+)", text):
                if re.search("(?i)(?:0107[0-9a-f]{14}|00000007[0-9a-f]{10}){100}", text):
                    raise ValueError("it is nested too deeply")
                shape = shapely.from_wkb(packed[1], on_invalid="fix")
            else:
                srid, _, wkt = text.rpartition(";")
                shape = shapely.from_wkt(wkt, on_invalid="fix")
                shape = shapely.set_srid(shape, int(srid.upper().removeprefix("SRID=") or 0))
        if shape is None or not 0 <= shapely.get_type_id(shape) <= shapely.GeometryType.GEOMETRYCOLLECTION:
            raise ValueError("it is cut short, or has arcs")
    except (shapely.errors.ShapelyError, ValueError, TypeError, NotImplementedError, OverflowError) as error:
        raise InputError(
            f'{sheet.name}, line {sheet.lines[row]}: "{text[:40]}" in "{sheet.label(column)}" is no geometry '
            f"({error}).\nCorrect it, or save the layer as a GeoPackage: spreadsheets cut long cells short."
        ) from error
    return shape
