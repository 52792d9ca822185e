"""The files that belong to another, such as a shapefile's .dbf and .prj."""

from pathlib import Path

from siting.feedback import collect_notices
from siting.inputs.files.yaml_files import YAML_SUFFIXES, included_files
from siting.local_files import is_geodatabase

RASTER_SUFFIXES = (".tif", ".tiff", ".gtiff", ".geotiff", ".asc", ".hgt", ".xyz")
RASTER_SIDECARS = (".prj", ".xml", ".msk", ".tfw", ".tifw", ".tiffw", ".wld")
"""The last suffixes of the files that come with a raster."""
GEODATABASE_PARTS = (".gdbtable", ".gdbtablx", ".gdbindexes", ".atx", ".spx", ".cdf")
_SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".gpkg": (".gpkg-wal",),  # the latest edits, while it is open in QGIS
    ".tab": (".dat", ".map", ".id", ".ind", ".dbf"),
    ".mif": (".mid",),
}


def sidecar(path: Path, suffix: str) -> Path | None:
    """The file beside `path` that has this suffix in any letter case."""
    if (exact := path.with_suffix(suffix)).is_file():
        return exact
    try:
        return next((p for p in path.parent.iterdir() if p.name.lower() == exact.name.lower()), None)
    except OSError:
        return None


def world_suffixes(path: Path) -> tuple[str, ...]:
    """The suffixes that a raster's world file may have, in the order that GDAL tries them."""
    return (".tfw", f"{path.suffix}w", ".wld")


def files_of(path: Path) -> list[Path]:
    """The file itself, then those of its sidecars that exist, such as a shapefile's .dbf and .prj.

    For a File Geodatabase these are its tables, without the locks that come and go. For YAML they are its includes.
    """
    if is_geodatabase(path):
        return [path, *sorted(file for file in path.iterdir() if file.suffix.lower() in GEODATABASE_PARTS)]
    if path.suffix.lower() in YAML_SUFFIXES:
        with collect_notices():  # reading the file gives them
            return [path, *included_files(path)]
    suffixes = _SIDECARS.get(path.suffix.lower(), ())
    if path.suffix.lower() in RASTER_SUFFIXES:
        suffixes = (*world_suffixes(path), ".prj", f"{path.suffix}.aux.xml", f"{path.suffix}.msk")
    found = (sidecar(path, suffix) for suffix in suffixes)
    return [path, *(file for file in found if file)]
