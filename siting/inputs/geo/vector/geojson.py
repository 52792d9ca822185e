"""GeoJSON. Read here because GDAL's driver fetches a linked `crs` and takes only UTF-8."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import shapely
from geopandas import GeoDataFrame
from shapely.geometry import shape

from siting.case.sections.sources import Layer, NamedLayer
from siting.errors import InputError
from siting.inputs.files.xml import check_nodes
from siting.inputs.geo.crs import WGS84, parse_crs
from siting.inputs.geo.geometry import check_count
from siting.inputs.tables.numerals import EXACT_DIGITS, Numeral
from siting.local_files import read_text

_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError)


def read_geojson(path: Path, source: Layer) -> GeoDataFrame:
    """Return the features of a collection, of one feature or of a bare geometry."""
    text = read_text(path, source.encoding)
    check_nodes(text.count("[") + text.count("{"), path.name)
    keeps_text = isinstance(source, NamedLayer) and source.name_column is not None
    try:
        document = json.loads(text, parse_float=_numeral if keeps_text else None)
        features = _features(document)
        check_count(len(features), path.name)
        geometry = [shape(feature["geometry"]) if feature.get("geometry") else None for feature in features]
        attributes = pd.DataFrame([_attributes(feature) for feature in features], dtype=object)
        if not keeps_text:
            attributes = pd.DataFrame({name: _typed(column) for name, column in attributes.items()})
        return GeoDataFrame(attributes, geometry=geometry, crs=_crs(document, path.name, source))
    except (*_MALFORMED, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path.name} is not valid GeoJSON ({error}). Export it again.") from error


def _numeral(text: str) -> Numeral:
    return Numeral(float(text), text)


def _attributes(feature: Any) -> dict[str, Any]:
    """Return a feature's properties. Its `id` counts as one, unless a property has that name."""
    own = {"id": feature["id"]} if "id" in feature else {}
    return {**own, **(feature.get("properties") or {}), "geometry": None}


def _typed(column: pd.Series) -> pd.Series:
    """Return a column with the type of its values, unless whole numbers would lose digits as floats."""
    is_long = any(isinstance(cell, int) and abs(cell) >= 10**EXACT_DIGITS for cell in column)
    return column if is_long else column.infer_objects()


def _features(document: Any) -> Any:
    if document["type"] == "FeatureCollection":
        return document["features"]
    return [document if document["type"] == "Feature" else {"geometry": document}]


def _crs(document: Any, name: str, source: Layer) -> Any:
    if source.crs and not document.get("crs"):
        return None
    if not document.get("crs"):
        return WGS84
    properties = document["crs"].get("properties") or {}
    if named := properties.get("name") or properties.get("code"):
        return parse_crs(named)
    if source.crs:
        return None
    raise InputError(
        f"{name} gives its coordinate system as a link, which is not followed.\n"
        f'Name it in the case: {{ path = "{name}", crs = "EPSG:25832" }}'
    )
