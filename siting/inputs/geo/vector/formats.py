"""From a path to the features of one layer, as the file holds them."""

import tempfile
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pyproj
from geopandas import GeoDataFrame

from siting import limits
from siting.case.sections.sources import Layer
from siting.errors import InputError, suggestion
from siting.feedback import collect_notices, notice
from siting.inputs.files.archives import gunzipped, plain_name, unpack
from siting.inputs.files.sidecars import GEODATABASE_PARTS, sidecar
from siting.inputs.files.yaml_files import YAML_SUFFIXES
from siting.inputs.geo.crs import missing_crs
from siting.inputs.geo.geometry import Kind, kinds_in
from siting.inputs.geo.vector import admission, ogr
from siting.inputs.geo.vector.drawing import Drawing, is_label
from siting.inputs.geo.vector.exact_fields import fields_as_text, read_exactly
from siting.inputs.geo.vector.geojson import read_geojson
from siting.inputs.geo.vector.kml import read_kml
from siting.inputs.geo.vector.point_table import read_rows
from siting.inputs.geo.vector.wanted import Wanted
from siting.inputs.geo.vector.windio import ROLES, WindioPlant
from siting.local_files import require_source

Window = Callable[[pyproj.CRS | None], tuple[float, ...] | None]
"""Given the system that a file names, the box to read in its coordinates, or None for all of it."""

_FIRST_CHOICE = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".dxf", ".fgb")
_GEODATA = (*_FIRST_CHOICE, ".gml", ".gpx", ".tab", ".mif")
_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg", ".dat", ".map", ".id", ".ind", ".mid", *GEODATABASE_PARTS)
_GPX_LAYERS = ("waypoints", "routes", "tracks")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_SINGLE_TEXTS = (*_TABLES, *YAML_SUFFIXES, ".geojson", ".json", ".kml", ".gml", ".xml", ".gpx", ".dxf")
_SINGLE_BINARIES = (".gpkg", ".fgb")
_DECLARED: dict[str, Kind] = {"Point": "point", "LineString": "line", "Polygon": "polygon"}


@dataclass(frozen=True)
class _Entry:
    """A layer in a file, not yet read."""

    name: str
    load: Callable[[], GeoDataFrame]
    declared: Kind | None = None

    def kinds(self) -> set[Kind]:
        if self.declared:
            return {self.declared}
        with collect_notices():  # of a layer that may not be the one
            frame = self.load()
        return kinds_in(frame[~is_label(frame)])


def read_file(path: Path, source: Layer, wanted: Wanted, window: Window) -> GeoDataFrame:
    """Return the layer that `source` names, or else the only one that holds the wanted kinds of geometry."""
    require_source(path)
    if path.suffix.lower() == ".gz":
        return _read_packed(path, source, wanted, window)
    if path.suffix.lower() in _TABLES:
        return read_rows(path, source, wanted.faulty_share)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        entries = _entries(path, source, wanted, window, Path(scratch))
        return _choose(entries, source.layer, wanted.kinds, path.name).load()


def _read_packed(path: Path, source: Layer, wanted: Wanted, window: Window) -> GeoDataFrame:
    suffix = Path(path.stem).suffix.lower()
    if suffix not in (*_SINGLE_TEXTS, *_SINGLE_BINARIES):
        raise InputError(
            f"{path.name} is read only if its name shows a format of one file, as parcels.json.gz does.\n"
            "Unpack it, and give the file that it holds."
        )
    max_bytes = limits.MAX_UNZIPPED_BYTES if suffix in _SINGLE_BINARIES else limits.MAX_TEXT_BYTES
    with gunzipped(path, max_bytes) as plain:
        return read_file(plain, source, wanted, window)


def _entries(path: Path, source: Layer, wanted: Wanted, window: Window, scratch: Path) -> list[_Entry]:
    suffix = path.suffix.lower()
    if suffix == ".zip":
        return _zipped_entries(path, source, wanted, window, scratch)
    if suffix in (".geojson", ".json"):
        return [_Entry(path.stem, partial(read_geojson, path, source))]
    if suffix in (".kml", ".kmz"):
        return [_Entry(name, frame.copy) for name, frame in read_kml(path).items()]
    if suffix in YAML_SUFFIXES:
        return _plant_entries(path, source, wanted)
    if suffix not in admission.SUFFIXES:
        raise InputError(
            f"{path.name} is not in a vector format that is read. Give a shapefile (.shp or .zip), GeoPackage, "
            "File Geodatabase, GeoJSON, GML, KML, KMZ, GPX, MapInfo, DXF, FlatGeobuf, windIO, CSV or XLSX."
        )
    admitted = admission.admit(path, scratch)
    if suffix == ".dxf":
        if not source.crs:
            raise missing_crs(path)
        drawing = Drawing(admitted, source, wanted)
        return [_Entry(name, partial(drawing.load, name)) for name in drawing.layers()]
    if suffix == ".shp" and not sidecar(path, ".dbf"):
        if source.where:
            raise admission.missing_sidecar(path, ".dbf", "attributes")
        notice(
            "attributes_missing",
            f"{path.name} was read without attributes, because {path.stem}.dbf is missing.",
        )

    def load(layer: str) -> GeoDataFrame:
        return read_exactly(admitted, layer, source, wanted, window(ogr.layer_crs(admitted, layer)))

    if suffix == ".gpx":  # GDAL lists all its layers, and the vertices of tracks as two more
        return [
            _Entry(name, frame.copy)
            for name in _GPX_LAYERS
            if len(frame := ogr.read_features(admitted, name, source))
        ]
    with fields_as_text(admitted):
        layers = ogr.list_layers(admitted)
    return [
        _Entry(name, partial(load, name), next((k for word, k in _DECLARED.items() if word in kind), None))
        for name, kind in layers.items()
    ]


def _plant_entries(path: Path, source: Layer, wanted: Wanted) -> list[_Entry]:
    """windIO says what each part is, so the key picks it: the turbines are never taken for the substation."""
    entries = [_Entry(name, load) for name, load in WindioPlant(path).layers().items()]
    role = next((layer for word, layer in ROLES.items() if word in wanted.key), None)
    if source.layer:
        return entries
    if fitting := [entry for entry in entries if role and entry.name.startswith(role)]:
        return fitting
    raise InputError(
        f"{path.name} has no {role or 'part that is meant for this'}. It has: {', '.join(e.name for e in entries)}.\n"
        f'Give another file, or name one of these: {{ path = "{path.name}", layer = "{entries[0].name}" }}'
    )


def _zipped_entries(path: Path, source: Layer, wanted: Wanted, window: Window, scratch: Path) -> list[_Entry]:
    files = unpack(path, (*_GEODATA, *_COMPANIONS), scratch)
    sources = [file for file in files if file.suffix in _GEODATA]
    sources += [_gathered(file, files, path) for file in files if file.name.lower() == "a00000001.gdbtable"]
    # Publishers often pack one layer in several formats. It counts once.
    first = [file for file in sources if file.suffix in _FIRST_CHOICE]
    sources = [file for file in sources if file in first or file.stem not in {other.stem for other in first}]
    entries = [entry for file in sources for entry in _entries(file, source, wanted, window, scratch)]
    names = [entry.name for entry in entries]
    return [
        replace(entry, name=f"{entry.name} ({number})") if names.count(entry.name) > 1 else entry
        for number, entry in enumerate(entries, 1)
    ]


def _gathered(catalogue: Path, files: list[Path], archive: Path) -> Path:
    """The unpacked tables beside a geodatabase's catalogue, in a folder that is named as one."""
    folder = catalogue.parent / plain_name(archive.stem.removesuffix(".gdb"), ".gdb")
    folder.mkdir()
    for file in set(files):
        if file.parent == catalogue.parent and file.suffix in GEODATABASE_PARTS:
            file.rename(folder / file.name)
    return folder


def _choose(entries: list[_Entry], layer: str | None, kinds: Collection[Kind], name: str) -> _Entry:
    if not entries:
        raise InputError(f"{name} holds no vector layer. Check that it is the right file.")
    if layer is not None:
        named = [e for e in entries if e.name == layer]
        named = named or [e for e in entries if e.name.casefold() == layer.casefold()]
        if not named:
            raise InputError(f'{name} has no layer "{layer}". {suggestion(layer, [e.name for e in entries])}')
        return named[0]
    if len(entries) == 1:
        return entries[0]
    fitting = [entry for entry in entries if entry.kinds() & set(kinds)]
    if len(fitting) == 1:
        notice(
            "layer_chosen",
            f'{name} has several layers. Took "{fitting[0].name}", the only one with the right geometry.',
        )
        return fitting[0]
    names = [entry.name for entry in fitting or entries]
    raise InputError(
        f"{name} has several layers: {', '.join(names[:40])}.\n"
        f'Name one in the case: {{ path = "{name}", layer = "{names[0]}" }}'
    )
