"""Which files GDAL may see, and under which path.

GDAL picks its driver by content, and some drivers follow references to other files and to servers.
So it is shown a file only after the first bytes have proved it to be what its suffix says.
"""

import re
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from siting.errors import InputError
from siting.inputs.files.archives import plain_name
from siting.inputs.files.sidecars import files_of, sidecar
from siting.inputs.geo.vector.markup import rewrite
from siting.inputs.geo.vector.ogr import guarded
from siting.local_files import read_bytes, read_head, read_text, require_small

_SIGNATURES = {
    ".shp": re.compile(rb"\0\0\x27\x0a"),
    ".gpkg": re.compile(rb"SQLite format 3\0"),
    ".fgb": re.compile(rb"fgb\x03fgb[\0\x01]...\0", re.DOTALL),
    ".dxf": re.compile(
        rb"AutoCAD Binary DXF\r\n\x1a\0|(?!.*<[A-Za-z?])(\xef\xbb\xbf)?\s*(999\s|0\s+SECTION)", re.DOTALL
    ),
    ".tab": re.compile(rb"(?!.*<[A-Za-z?])\s*!table\s", re.DOTALL | re.IGNORECASE),
    ".mif": re.compile(rb"(?!.*<[A-Za-z?])(\xef\xbb\xbf)?\s*version\s", re.DOTALL | re.IGNORECASE),
}
_MARKUP = (".gml", ".xml", ".gpx")
SUFFIXES = (*_SIGNATURES, *_MARKUP, ".gdb")
_JOINED_TABLE = re.compile(rb"create\s+view|open\s+table|IsSeamless\W+true", re.IGNORECASE)
_OWN_TABLE = re.compile(rb"^\s*type\s+\W?(native|linked|dbf)\b", re.IGNORECASE | re.MULTILINE)
_GEODATABASE_FILE = re.compile(
    r"a[0-9a-f]{8}\.(gdbtable|gdbtablx|gdbindexes|freelist|horizon|spx|.*\.(atx|cdf))|gdb|timestamps|.*\.lock"
)
_PASSIVE_SQL = re.compile(
    r"CREATE (TABLE|(UNIQUE )?INDEX|TRIGGER|VIEW(?!.*\bWITH\b)) "
    r'|CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\s*\([\w\s,"]*\)$',
    re.IGNORECASE | re.DOTALL,
)
_REACHING_SQL = re.compile("ogr_geocode|ogr_datasource|gdal_get_pixel|load_extension", re.IGNORECASE)


def admit(path: Path, scratch: Path) -> Path:
    """Check a file, and return the path under which GDAL may open it: its own, or a copy in `scratch`."""
    suffix = path.suffix.lower()
    if suffix == ".gdb":
        with guarded(path):
            return _admit_geodatabase(path, scratch)
    if suffix in _MARKUP:
        copy = Path(tempfile.mkdtemp(dir=scratch), plain_name(path.stem, suffix.replace(".xml", ".gml")))
        with guarded(path):
            rewrite(path, copy)
        return copy
    if not _SIGNATURES[suffix].match(read_head(path)):
        raise InputError(f"{path.name} does not hold what a {suffix} file holds. Export it again.")
    if suffix in (".dxf", ".mif"):
        require_small(path)
    if suffix in (".tab", ".mif"):
        _require_plain_mapinfo(path)
    with guarded(path):
        if suffix == ".shp":
            _require_whole_shapefile(path)
        admitted = _copy(path, scratch) if _needs_copy(path) else path
    if suffix == ".gpkg":
        _refuse_computed_tables(admitted, may_write=admitted != path)
    return admitted


def _admit_geodatabase(path: Path, scratch: Path) -> Path:
    """Other drivers open folders too, so GDAL sees one that holds nothing but a geodatabase's files."""
    tables = files_of(path)[1:]
    if not any(file.name.lower() == "a00000001.gdbtable" for file in tables):
        raise InputError(
            f"{path.name} is no File Geodatabase. Copy its whole folder again, or give it as a zip."
        )
    for file in tables:
        if (
            file.suffix == ".gdbtable"
            and int.from_bytes(read_head(file)[24:32], "little") > file.stat().st_size
        ):
            raise InputError(f"{path.name} is cut short in {file.name}. Copy its whole folder again.")
        if file.suffix == ".gdbtable" and not sidecar(file, ".gdbtablx"):  # GDAL would revive deleted rows
            raise InputError(f"{path.name} lacks {file.stem}.gdbtablx. Copy its whole folder again.")
    plain = all(_GEODATABASE_FILE.fullmatch(file.name) for file in path.iterdir())
    if plain and path.suffix == ".gdb" and not re.search("[!;?]", str(path)):
        return path
    copy = Path(tempfile.mkdtemp(dir=scratch), plain_name(path.stem, path.suffix))
    copy.mkdir()
    for file in tables:
        shutil.copyfile(file, copy / (file.name if file.suffix == ".atx" else file.name.lower()))
    return copy


def _require_plain_mapinfo(path: Path) -> None:
    """A view or a seamless table opens whichever files it names."""
    parts = {".mid": "attributes"}
    if path.suffix.lower() == ".tab":
        header = read_bytes(path)
        kind = _OWN_TABLE.search(header)
        if _JOINED_TABLE.search(header) or not kind:
            raise InputError(
                f"{path.name} refers to other tables or to a picture, which is not followed.\n"
                "Save a copy as a native MapInfo table, or export it as a GeoPackage."
            )
        parts = {
            ".dbf" if kind[1].lower() == b"dbf" else ".dat": "attributes",
            ".map": "geometry",
            ".id": "index",
        }
    elif re.search(rb"(?im)^\s*columns\s+0\b", read_head(path)):
        return
    for suffix, content in parts.items():
        if not sidecar(path, suffix):
            raise missing_sidecar(path, suffix, content)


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
    kind = "shapefile" if path.suffix.lower() == ".shp" else "MapInfo table"
    return InputError(
        f"{path.name} lacks its {content} ({path.stem}{suffix} is missing).\n"
        f"A {kind} is several files of one name: copy them all into the same folder."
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
