"""The vector formats that GDAL reads for us: shapefile, GeoPackage, FlatGeobuf and DXF.

GDAL picks its driver by content, and some drivers follow references to other files and to servers.
So it is shown a file only after the first bytes have proved it to be what its suffix says.
"""

import re
import shutil
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import pyogrio
import pyproj
import shapely
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError

from siting import limits
from siting.case.sources import Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.files.archives import plain_name
from siting.inputs.files.sidecars import files_of, sidecar
from siting.inputs.geo.geometry import check_count
from siting.local_files import known_encoding, read_head, read_text, require_small

SIGNATURES = {
    ".shp": re.compile(rb"\0\0\x27\x0a"),
    ".gpkg": re.compile(rb"SQLite format 3\0"),
    ".fgb": re.compile(rb"fgb\x03fgb[\0\x01]...\0", re.DOTALL),
    ".dxf": re.compile(
        rb"AutoCAD Binary DXF\r\n\x1a\0|(?!.*<[A-Za-z?])(\xef\xbb\xbf)?\s*(999\s|0\s+SECTION)", re.DOTALL
    ),
}
_PASSIVE_SQL = re.compile(
    r"CREATE (TABLE|(UNIQUE )?INDEX|TRIGGER|VIEW(?!.*\bWITH\b)) "
    r'|CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\s*\([\w\s,"]*\)$',
    re.IGNORECASE | re.DOTALL,
)
_REACHING_SQL = re.compile("ogr_geocode|ogr_datasource|gdal_get_pixel|load_extension", re.IGNORECASE)
_FAILURES = (
    DataSourceError,
    DataLayerError,
    shapely.errors.ShapelyError,
    pyproj.exceptions.CRSError,
    OSError,
    ValueError,
    UnboundLocalError,  # pyogrio's answer to a coordinate system that is not valid UTF-8.
)


def admit(path: Path, scratch: Path) -> Path:
    """Check a file, and return the path under which GDAL may open it: its own, or a copy in `scratch`."""
    suffix = path.suffix.lower()
    if not SIGNATURES[suffix].match(read_head(path)):
        raise InputError(f"{path.name} does not hold what a {suffix} file holds. Export it again.")
    if suffix == ".dxf":
        require_small(path)
    with _guarded(path):
        if suffix == ".shp":
            _require_whole_shapefile(path)
        admitted = _copy(path, scratch) if _needs_copy(path) else path
    if suffix == ".gpkg":
        _refuse_computed_tables(admitted, may_write=admitted != path)
    return admitted


def _needs_copy(path: Path) -> bool:
    if re.search("[!;?]", str(path)):  # pyogrio reads these as parts of a URL.
        return True
    return any(
        file.name != path.stem + file.suffix.lower()  # GDAL misses sidecars in mixed letter case.
        or (file.suffix == ".gpkg-wal" and file.stat().st_size)  # SQLite would write the pending edits.
        or _needs_decoding(file)
        for file in files_of(path)
    )


def _needs_decoding(file: Path) -> bool:
    """A .prj that an editor saved with a byte-order mark or in a code page."""
    return file.suffix.lower() == ".prj" and file.stat().st_size > 0 and not read_head(file).isascii()


def _copy(path: Path, scratch: Path) -> Path:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    for file in files_of(path):
        target = folder / plain_name(path.stem, file.suffix)
        if _needs_decoding(file):
            target.write_text(read_text(file), encoding="utf-8")
        else:
            shutil.copyfile(file, target)
    return folder / plain_name(path.stem, path.suffix)


def _require_whole_shapefile(path: Path) -> None:
    """GDAL reads what is left of a file that was cut short, and says little."""
    index, attributes = sidecar(path, ".shx"), sidecar(path, ".dbf")
    if index is None:
        raise missing_sidecar(path, ".shx", "index")
    whole = all(2 * int.from_bytes(read_head(f)[24:28], "big") <= f.stat().st_size for f in (path, index))
    if attributes:
        head = read_head(attributes)
        rows, start, row_size = (int.from_bytes(b, "little") for b in (head[4:8], head[8:10], head[10:12]))
        shapes = (2 * int.from_bytes(read_head(index)[24:28], "big") - 100) // 8
        whole &= rows == shapes and start + rows * row_size <= attributes.stat().st_size
    if not whole:
        raise InputError(f"{path.name} is cut short, or its files do not match. Copy them all again.")


def missing_sidecar(path: Path, suffix: str, content: str) -> InputError:
    return InputError(
        f"{path.name} lacks its {content} ({path.stem}{suffix} is missing).\n"
        "A shapefile is several files of one name: copy them all into the same folder."
    )


def _refuse_computed_tables(path: Path, may_write: bool) -> None:
    """A view or virtual table is a program, which could open other files or never end."""
    # SQLite takes no host name in a URI, so that of a Windows share stays in the path.
    address = re.sub("^file://(?!/)", "file:////", path.absolute().as_uri())
    try:
        with closing(sqlite3.connect(address + "?immutable=1" * (not may_write), uri=True)) as database:
            schema = database.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL").fetchall()
    except (sqlite3.Error, UnicodeError) as error:
        raise InputError(f"{path.name} cannot be read ({error}). Export it again.") from error
    for name, sql in schema:
        if not _PASSIVE_SQL.match(str(sql)) or _REACHING_SQL.search(str(sql)):
            raise InputError(
                f'{path.name} computes its table "{name}" when it is read, which is not allowed.\n'
                "Export the layer to a new GeoPackage."
            )


@contextmanager
def _guarded(path: Path) -> Iterator[None]:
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
        notice(f"{path.name}: {warning.message}")


def list_layers(path: Path) -> dict[str, str]:
    """The declared geometry type of each layer that has geometry."""
    with _guarded(path):
        return {str(name): str(kind) for name, kind in pyogrio.list_layers(path) if kind}


def layer_crs(path: Path, layer: str) -> Any:
    with _guarded(path):
        return pyogrio.read_info(path, layer=layer)["crs"]


def read_features(
    path: Path, layer: str, source: Layer, bbox: tuple[float, ...] | None = None
) -> GeoDataFrame:
    """The features of a layer, or those that touch a box in the layer's own coordinates."""
    encoding = known_encoding(source.encoding) if source.encoding else None
    # Without a .cpg GDAL goes by a byte in the .dbf, which programs leave unchanged when they write UTF-8.
    unmarked = path.suffix == ".shp" and not sidecar(path, ".cpg")
    first, second = ("utf-8", None) if unmarked else (None, "cp1252")
    with _guarded(path):
        if bbox is None:
            check_count(pyogrio.read_info(path, layer=layer)["features"], path.name)
        # An explicit limit makes pyogrio count first, and allocate for no more than that.
        options = {"layer": layer, "bbox": bbox, "on_invalid": "fix", "max_features": limits.MAX_FEATURES + 1}
        try:
            frame = pyogrio.read_dataframe(path, encoding=encoding or first, **options)
        except UnicodeError:
            if encoding:
                raise
            frame = pyogrio.read_dataframe(path, encoding=second, **options)
            notice(f"{path.name} has attributes that are not UTF-8. If letters look wrong, set encoding.")
    check_count(len(frame), path.name)
    return frame
