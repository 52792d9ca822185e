"""Reading a layer through GDAL, from a path that `admission` has given."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyogrio
import pyproj
import shapely
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError

from siting import limits
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.files.sidecars import sidecar
from siting.inputs.geo.geometry import check_count
from siting.local_files import known_encoding

WHOLE_LINES = 10_000
"""A layer with no more lines than this is read whole, since an outline may be in pieces far apart."""

_OPTIONS_LOCK = threading.RLock()
_FAILURES = (
    DataSourceError,
    DataLayerError,
    shapely.errors.ShapelyError,
    pyproj.exceptions.CRSError,
    OSError,
    ValueError,
    UnboundLocalError,  # pyogrio's answer to a coordinate system that is not valid UTF-8.
)


@contextmanager
def guarded(path: Path) -> Iterator[None]:
    """Turn GDAL's failures into our error, and its warnings into notices."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield
        except UnicodeError as error:
            raise InputError(
                f'{path.name} has attributes in another code page. Name it, such as encoding = "cp1252".'
            ) from error
        except _FAILURES as error:
            raise InputError(f"{path.name} cannot be read ({error}). Export it again.") from error
    for warning in [w for w in caught if issubclass(w.category, RuntimeWarning)][:3]:
        notice("gdal_warning", f"{path.name}: {warning.message}")


@contextmanager
def gdal_options(**options: bool | str) -> Iterator[None]:
    """GDAL's settings hold for the whole process, so they are set for one thread at a time and put back."""
    with _OPTIONS_LOCK:
        before = {name: pyogrio.get_gdal_config_option(name) for name in options}
        pyogrio.set_gdal_config_options(options)
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options(before)


def list_layers(path: Path) -> dict[str, str]:
    """The declared geometry type of each layer that has geometry."""
    with guarded(path):
        return {str(name): str(kind) for name, kind in pyogrio.list_layers(path) if kind}


def layer_crs(path: Path, layer: str) -> Any:
    with guarded(path):
        return pyogrio.read_info(path, layer=layer)["crs"]


def feature_count(path: Path, layer: str) -> int:
    """Return how many features a layer declares, or -1 if it does not."""
    with guarded(path):
        return int(pyogrio.read_info(path, layer=layer)["features"])


def read_features(
    path: Path, layer: str, source: Layer, bbox: tuple[float, ...] | None = None, **more: Any
) -> GeoDataFrame:
    """Return the features of a layer, or those that touch a box in its own coordinates. `more` goes to pyogrio."""
    encoding = known_encoding(source.encoding) if source.encoding else None
    # Without a .cpg GDAL goes by a byte in the .dbf, which programs leave unchanged when they write UTF-8.
    unmarked = path.suffix == ".shp" and not sidecar(path, ".cpg")
    first, second = ("utf-8", None) if unmarked else (None, "cp1252")
    with guarded(path):
        info = pyogrio.read_info(path, layer=layer)
        if "LineString" in (info["geometry_type"] or "") and 0 <= info["features"] <= WHOLE_LINES:
            bbox = None
        if bbox is None:
            check_count(info["features"], path.name)
        options = {"layer": layer, "bbox": bbox, "on_invalid": "fix", **more}
        if path.suffix in (".tab", ".mif"):
            filters = [more.get("where"), _skip_text_objects(path, layer, info["features"])]
            options["where"] = " AND ".join(f"({one})" for one in filters if one) or None
        try:
            frame = _read_within_limit(path, info["features"], encoding=encoding or first, **options)
        except UnicodeError:
            if encoding:
                raise
            frame = _read_within_limit(path, info["features"], encoding=second, **options)
            notice(
                "encoding_assumed",
                f"{path.name} has attributes that are not UTF-8.",
                "If letters look wrong, set encoding.",
            )
    check_count(len(frame), path.name)
    return frame


def _read_within_limit(path: Path, declared: int, **options: Any) -> GeoDataFrame:
    """pyogrio allocates every column for as many rows as it may read. A file may hold more than it declares."""
    if 0 <= declared < limits.MAX_FEATURES:
        frame = pyogrio.read_dataframe(path, max_features=declared + 1, **options)
        if len(frame) <= declared:
            return frame
    return pyogrio.read_dataframe(path, max_features=limits.MAX_FEATURES + 1, **options)


def _skip_text_objects(path: Path, layer: str, declared: int) -> str | None:
    """A filter against MapInfo's labels, which GDAL gives as points."""
    is_text = "OGR_STYLE LIKE 'LABEL%'"
    labels = _read_within_limit(path, declared, layer=layer, where=is_text, columns=[])
    if not len(labels):
        return None
    notice("labels_skipped", f"{path.name}: skipped {len(labels):,} labels, which are no features.")
    return f"OGR_STYLE IS NULL OR NOT ({is_text})"
