"""The files that belong to another, such as a shapefile's .dbf and .prj."""

from pathlib import Path

_SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".tif": (".tfw", ".prj", ".tif.aux.xml"),
    ".tiff": (".tfw", ".prj", ".tiff.aux.xml"),
    ".asc": (".prj", ".asc.aux.xml"),
    ".gpkg": (".gpkg-wal",),
}


def sidecar(path: Path, suffix: str) -> Path | None:
    """The file beside `path` that has this suffix in any letter case."""
    if (exact := path.with_suffix(suffix)).is_file():
        return exact
    try:
        return next((p for p in path.parent.iterdir() if p.name.lower() == exact.name.lower()), None)
    except OSError:
        return None


def files_of(path: Path) -> list[Path]:
    """The file itself, then those of its sidecars that exist, such as a shapefile's .dbf and .prj."""
    found = (sidecar(path, suffix) for suffix in _SIDECARS.get(path.suffix.lower(), ()))
    return [path, *(file for file in found if file)]
