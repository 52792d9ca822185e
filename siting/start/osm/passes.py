"""Passes over an OpenStreetMap extract. None holds more of it in memory than it is asked for."""

import os
import sys
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import osmium
import shapely

from siting import limits
from siting.errors import InputError
from siting.local_files import read_head
from siting.start.osm.shapes import way_wkb
from siting.units import Floats

_BATCH = 20_000
_SHORT_WAY_DEG = 0.005
_SPOT_DEG = 0.003
_FORMATS = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}


def objects(path: Path, kind: Any, *handlers: Any) -> Iterator[Any]:
    """Yield the nodes, ways or relations that pass the handlers. Each is valid only until the next."""
    kind_of_file = _format(path)
    file = osmium.io.File(_native(path), kind_of_file)
    try:
        with closing(osmium.io.Reader(file, kind)) as reader:
            yield from osmium.OsmFileIterator(reader, *handlers)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path.name} cannot be read as OpenStreetMap data ({error}).\n"
            "Download it again if it is cut short, and check that the disk has room for temporary files."
        ) from error


def stated_box(path: Path) -> shapely.Polygon | None:
    """Return the box in degrees that the header of a readable extract states, or None."""
    with closing(
        osmium.io.Reader(osmium.io.File(_native(path), _format(path)), osmium.osm.NOTHING)
    ) as reader:
        box = reader.header().box()
    if not box.valid() or not box.size():
        return None
    return shapely.box(box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat)


def _native(path: Path) -> Any:
    """As osmium's C library opens it: on Windows in the local code page. Absolute, so never taken for a URL."""
    name = str(path.resolve())
    try:
        return name.encode("mbcs") if sys.platform == "win32" else os.fsencode(name)
    except UnicodeError as error:
        raise InputError(f"{path} has letters that the map reader cannot open. Rename or move it.") from error


def _format(path: Path) -> str:
    """By content, since browsers rename downloads."""
    head = read_head(path)
    if b"OSMHeader" in head[:32]:
        return "pbf"
    if b"<osm" in head:
        return "osm"
    if packed := next((name for mark, name in _FORMATS.items() if head.startswith(mark)), None):
        return packed
    raise InputError(f"{path.name} is not an OpenStreetMap extract. Give an .osm.pbf or .osm file.")


@contextmanager
def node_index() -> Iterator[list[Any]]:
    """The handlers that note the positions of nodes and give them to ways. The index lies on disk."""
    handlers = [osmium.NodeLocationsForWays(_nameless_map())]
    handlers[0].ignore_errors()
    try:
        yield handlers
    finally:
        handlers.clear()


def _nameless_map() -> Any:
    """osmium never closes its file. So it gets one that the system drops when the process ends, in whatever way."""
    with suppress(OSError, RuntimeError):
        if sys.platform == "win32":  # which removes no open file; given no name, osmium calls tmpfile()
            return osmium.index.create_map("sparse_file_array")
        with TemporaryDirectory(prefix="siting-") as folder:  # tmpfile() would ignore TMPDIR
            if "," not in folder:  # osmium splits its argument there
                return osmium.index.create_map(f"sparse_file_array,{folder}/nodes")
    return osmium.index.create_map("flex_mem")


@dataclass(frozen=True)
class WayScan:
    """What one pass over all ways finds."""

    near: list[int]
    """The ways whose bounds meet the window."""
    member_bounds: dict[int, Floats]
    spots: Floats
    """The longitude and latitude of short ways round the window, thinned to one in about 300 m."""


def scan_ways(
    path: Path, index: list[Any], window: shapely.Geometry, around: shapely.Geometry, members: Collection[int]
) -> WayScan:
    """Return the ways that meet `window`, the bounds of the `members`, and the spots of short ways in `around`."""
    ways = ((way.id, way_wkb(way)[0]) for way in objects(path, osmium.osm.WAY, *index))
    near: list[int] = []
    member_bounds: dict[int, Floats] = {}
    spots: Floats = np.empty((0, 2))
    shapely.prepare([window, around])
    while batch := list(islice(ways, _BATCH)):
        ids, wkbs = zip(*batch, strict=True)
        lines = shapely.from_wkb(wkbs)
        near += np.array(ids)[shapely.intersects(window, shapely.envelope(lines))].tolist()
        bounds = shapely.bounds(lines)
        member_bounds |= {way: bounds[row].copy() for row, way in enumerate(ids) if way in members}
        spots = _with_short_ways(spots, bounds, around)
        require_few(len(near), path)
    return WayScan(near, member_bounds, spots)


def _with_short_ways(spots: Floats, bounds: Floats, around: shapely.Geometry) -> Floats:
    short = bounds[(bounds[:, 2:] - bounds[:, :2]).max(axis=1) < _SHORT_WAY_DEG]
    middles = (short[:, :2] + short[:, 2:]) / 2
    spots = np.r_[spots, middles[shapely.contains_xy(around, *middles.T)]]
    _, firsts = np.unique(np.round(spots / _SPOT_DEG), axis=0, return_index=True)
    return np.asarray(spots[firsts])


def require_few(count: int, path: Path) -> None:
    if count > limits.MAX_FEATURES:
        raise InputError(
            f"{path.name} has more than {limits.MAX_FEATURES:,} features round the farm and on the way to "
            "the demand, which is the limit.\nTake fewer turbines or a nearer demand, or a smaller extract."
        )
