"""Which files of a case or a result the plugin lets QGIS open. They may come from someone else.

GDAL picks its driver by content, and some drivers follow references to other files and to servers.
"""

from __future__ import annotations

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from osgeo import gdal

from h2siting.errors import PluginError
from h2siting.language import tr

_RASTER_DRIVERS = ("GTiff", "AAIGrid", "SRTMHGT", "XYZ")
_VECTOR_DRIVERS = (
    *("ESRI Shapefile", "GPKG", "OpenFileGDB", "FileGDB", "FlatGeobuf", "GeoJSON", "MapInfo File"),
    *("GML", "KML", "LIBKML", "GPX", "DXF", "CSV", "XLSX"),
)
_OVERVIEW_FILE = re.compile(rb"OVERVIEW_FILE|&#", re.IGNORECASE)  # an entity could hide the word
_COMPUTED_TABLE = re.compile(
    r"CREATE VIRTUAL TABLE (?!(\"[^\"]+\"|\w+) USING rtree\b)|.*(ogr_geocode|ogr_datasource|gdal_get_pixel)",
    re.IGNORECASE | re.DOTALL,
)


def admit_raster(path: Path) -> str:
    """Return the path for QGIS, unless the raster or its masks and pyramids could lead to another file."""
    if _driver(path, gdal.OF_RASTER) not in _RASTER_DRIVERS or _names_overviews(path):
        raise _refusal(path)
    for file in path.parent.iterdir():
        name = file.name.lower()
        if not name.startswith(f"{path.name.lower()}."):
            continue
        if name.endswith((".msk", ".ovr")):
            if _driver(file, gdal.OF_RASTER) != "GTiff" or _names_overviews(file):
                raise _refusal(file)
        elif name.endswith(".aux.xml") and _OVERVIEW_FILE.search(file.read_bytes()):
            raise _refusal(file)
    return str(path)


def admit_vector(path: Path) -> str:
    """Return the path for QGIS, unless its format is one that stands for other files, such as a virtual layer."""
    driver = _driver(path, gdal.OF_VECTOR)
    is_zip = path.suffix.lower() == ".zip" and path.is_file()
    if is_zip:  # QGIS looks into it
        driver = _identified(f"/vsizip/{path}", gdal.OF_VECTOR)
    if driver not in _VECTOR_DRIVERS or (driver == "GPKG" and (is_zip or _computes_tables(path))):
        raise _refusal(path)
    return str(path)


def _driver(path: Path, kind: int) -> str | None:
    return _identified(str(path), kind) if path.exists() else None


def _identified(name: str, kind: int) -> str | None:
    """Return the driver that claims the file. Only the allowed ones and the virtual one may look at it."""
    allowed = [*_RASTER_DRIVERS, "VRT"] if kind == gdal.OF_RASTER else [*_VECTOR_DRIVERS, "OGR_VRT"]
    driver = gdal.IdentifyDriverEx(name, kind, allowed_drivers=allowed)
    return driver.ShortName if driver else None


def _names_overviews(path: Path) -> bool:
    """Return whether the raster itself names a file of pyramids. GDAL is shown no file beside it."""
    try:
        raster = gdal.OpenEx(str(path), gdal.OF_RASTER, list(_RASTER_DRIVERS), sibling_files=[path.name])
    except RuntimeError:  # damaged, which QGIS will find too
        return False
    return bool(raster and raster.GetMetadataItem("OVERVIEW_FILE", "OVERVIEWS"))


def _computes_tables(path: Path) -> bool:
    # SQLite takes no host name in a URI, so that of a Windows share stays in the path.
    address = re.sub("^file://(?!/)", "file:////", path.absolute().as_uri())
    has_pending_edits = path.with_name(f"{path.name}-wal").exists()
    mode = "mode=ro" if has_pending_edits else "immutable=1"
    try:
        with closing(sqlite3.connect(f"{address}?{mode}", uri=True)) as database:
            schema = database.execute("SELECT sql FROM sqlite_master WHERE sql NOT NULL").fetchall()
    except sqlite3.Error:
        return True
    return any(_COMPUTED_TABLE.match(str(sql)) for (sql,) in schema)


def _refusal(path: Path) -> PluginError:
    return PluginError(
        tr(
            "{} is missing or damaged, or may refer to other files, so it is not opened. Write it anew, or add "
            "it to QGIS yourself if you trust it.",
            path,
        )
    )
