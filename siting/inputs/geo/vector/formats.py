"""From a path to the features of one layer, as the file holds them."""

import tempfile
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pyproj
from geopandas import GeoDataFrame

from siting.case.sources import Layer
from siting.errors import InputError, suggestion
from siting.feedback import notice
from siting.inputs.files.archives import unpack
from siting.inputs.files.sidecars import sidecar
from siting.inputs.geo.crs import missing_crs
from siting.inputs.geo.geometry import Kind, kinds_in
from siting.inputs.geo.vector import ogr
from siting.inputs.geo.vector.geojson import read_geojson
from siting.inputs.geo.vector.kml import read_kml
from siting.inputs.geo.vector.point_table import read_points
from siting.local_files import require_file

Window = Callable[[pyproj.CRS | None], tuple[float, ...] | None]
"""Given the system that a file names, the box to read in its coordinates, or None for all of it."""

_GEODATA = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".dxf", ".fgb")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_DECLARED: dict[str, Kind] = {"Point": "point", "LineString": "line", "Polygon": "polygon"}


@dataclass(frozen=True)
class _Entry:
    """A layer in a file, not yet read."""

    name: str
    load: Callable[[], GeoDataFrame]
    declared: Kind | None = None

    def kinds(self) -> set[Kind]:
        return {self.declared} if self.declared else kinds_in(self.load())


def read_file(path: Path, source: Layer, kinds: Collection[Kind], window: Window) -> GeoDataFrame:
    """The layer that `source` names, or else the only one that holds these kinds of geometry."""
    require_file(path)
    if path.suffix.lower() in _TABLES:
        return read_points(path, source)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        entries = _entries(path, source, window, Path(scratch))
        return _choose(entries, source.layer, kinds, path.name).load()


def _entries(path: Path, source: Layer, window: Window, scratch: Path) -> list[_Entry]:
    suffix = path.suffix.lower()
    if suffix == ".zip":
        return _zipped_entries(path, source, window, scratch)
    if suffix in (".geojson", ".json"):
        return [_Entry(path.stem, partial(read_geojson, path, source))]
    if suffix in (".kml", ".kmz"):
        return [_Entry(name, frame.copy) for name, frame in read_kml(path).items()]
    if suffix not in ogr.SIGNATURES:
        raise InputError(
            f"{path.name} is not in a vector format that is read. Give a shapefile (.shp or .zip), "
            "GeoPackage, GeoJSON, KML, KMZ, DXF, FlatGeobuf, or points in CSV or XLSX."
        )
    admitted = ogr.admit(path, scratch)
    if suffix == ".dxf":
        if not source.crs:
            raise missing_crs(path)
        return _drawing_entries(ogr.read_features(admitted, "entities", source))
    if suffix == ".shp" and not sidecar(path, ".dbf"):
        if source.where:
            raise ogr.missing_sidecar(path, ".dbf", "attributes")
        notice(f"{path.name} was read without attributes, because {path.stem}.dbf is missing.")

    def load(layer: str) -> GeoDataFrame:
        return ogr.read_features(admitted, layer, source, window(ogr.layer_crs(admitted, layer)))

    return [
        _Entry(name, partial(load, name), next((k for word, k in _DECLARED.items() if word in kind), None))
        for name, kind in ogr.list_layers(admitted).items()
    ]


def _zipped_entries(path: Path, source: Layer, window: Window, scratch: Path) -> list[_Entry]:
    files = unpack(path, (*_GEODATA, ".shx", ".dbf", ".prj", ".cpg"), scratch)
    entries = [e for f in files if f.suffix in _GEODATA for e in _entries(f, source, window, scratch)]
    names = [entry.name for entry in entries]
    return [
        replace(entry, name=f"{entry.name} ({number})") if names.count(entry.name) > 1 else entry
        for number, entry in enumerate(entries, 1)
    ]


def _drawing_entries(frame: GeoDataFrame) -> list[_Entry]:
    """The CAD layers of a drawing's model space."""
    frame = frame[frame["PaperSpace"].fillna(0) == 0]
    return [_Entry(str(name), part.copy) for name, part in frame.groupby("Layer")]


def _choose(entries: list[_Entry], layer: str | None, kinds: Collection[Kind], name: str) -> _Entry:
    if not entries:
        raise InputError(f"{name} holds no vector layer. Check that it is the right file.")
    if layer is not None:
        named = [e for e in entries if e.name == layer] or [
            e for e in entries if e.name.casefold() == layer.casefold()
        ]
        if not named:
            raise InputError(f'{name} has no layer "{layer}". {suggestion(layer, [e.name for e in entries])}')
        return named[0]
    if len(entries) == 1:
        return entries[0]
    fitting = [entry for entry in entries if entry.kinds() & set(kinds)]
    if len(fitting) == 1:
        notice(f'{name} has several layers. Took "{fitting[0].name}", the only one with the right geometry.')
        return fitting[0]
    names = [entry.name for entry in fitting or entries]
    raise InputError(
        f"{name} has several layers: {', '.join(names[:40])}.\n"
        f'Name one in the case: {{ path = "{name}", layer = "{names[0]}" }}'
    )
