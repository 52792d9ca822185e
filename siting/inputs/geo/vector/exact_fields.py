"""A layer from GDAL with its ids as the file holds them, and with each feature's number."""

import re
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import pandas as pd
from geopandas import GeoDataFrame

from siting.case.sections.sources import Layer
from siting.feedback import collect_notices, notice
from siting.inputs.geo.feature_account import FEATURE
from siting.inputs.geo.vector import ogr
from siting.inputs.geo.vector.wanted import Wanted
from siting.inputs.tables.numerals import EXACT_DIGITS, Numeral

_COUNT_FROM_ZERO = (".shp", ".fgb")
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?([eE][-+]?\d{1,2})?")


def fields_as_text(path: Path) -> AbstractContextManager[None]:
    """Return the context in which to open a file. GDAL would guess that 0012 in a GML file is the number 12."""
    return ogr.gdal_options(GML_FIELDTYPES="ALWAYS_STRING") if path.suffix == ".gml" else nullcontext()


def read_exactly(
    path: Path, layer: str, source: Layer, wanted: Wanted, bbox: tuple[float, ...] | None
) -> GeoDataFrame:
    """Return the features of a layer, or at least those that touch a box in its own coordinates."""
    if path.suffix == ".gml":
        with fields_as_text(path):
            frame = ogr.read_features(path, layer, source)
        return frame.assign(**{name: _with_numerals(frame[name]) for name in frame if name != "geometry"})
    frame = ogr.read_features(path, layer, source, bbox, fid_as_index=True)
    for name in frame.select_dtypes("float64"):
        if (frame[name].abs() >= 10**EXACT_DIGITS).any():
            frame[name] = _whole_numbers(path, layer, source, bbox, frame[name])
    if bbox is not None:
        frame[FEATURE] = frame.index + int(path.suffix in _COUNT_FROM_ZERO)
        if wanted.is_list and (unread := ogr.feature_count(path, layer) - len(frame)) > 0:
            notice(
                "rows_far_from_site",
                f"{path.name}: read the {len(frame):,} features near the site, and left out the other {unread:,}.",
            )
    return frame.reset_index(drop=True)


def _with_numerals(column: pd.Series) -> pd.Series:
    cells = column.astype(object).where(column.notna(), None).tolist()
    if not all(cell is None or (isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell)) for cell in cells):
        return column
    return pd.Series([cell and Numeral(float(cell), cell) for cell in cells], column.index, object)


def _whole_numbers(
    path: Path, layer: str, source: Layer, bbox: tuple[float, ...] | None, column: pd.Series
) -> pd.Series:
    """Return a column of long whole numbers with all their digits, if the file has them.

    pyogrio gives floats for a column with gaps, and GDAL for a shapefile's field of more than 18 places.
    """
    options = {"ADJUST_TYPE": "YES"} if path.suffix == ".shp" else {}
    is_filled = '"{}" IS NOT NULL'.format(str(column.name).replace('"', '""'))
    with collect_notices():  # The first reading has given them.
        filled = ogr.read_features(path, layer, source, bbox, fid_as_index=True, where=is_filled, **options)
    if not pd.api.types.is_integer_dtype(filled[column.name]):
        return column
    return filled[column.name].astype(object).reindex(column.index)
