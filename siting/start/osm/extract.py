"""The turbines of an OpenStreetMap extract, and its other themes within a window."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from osmium.filter import IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from siting.feedback import Progress, no_progress
from siting.inputs.geo import road_tags
from siting.inputs.geo.crs import WGS84
from siting.start.osm import tags as osm_tags
from siting.start.osm.passes import node_index, objects, require_few, scan_ways, stated_box
from siting.start.osm.road_pieces import read_obstacles, road_pieces
from siting.start.osm.shapes import Way, relation_area, rings_close, way_area, way_of
from siting.start.osm.tags import LINE_THEMES, Tags, themes_of
from siting.units import Floats

_AREA_KEYS = tuple(dict.fromkeys(key for key, _ in osm_tags.AREA_TAGS))
_AROUND_DEG = 0.15
_LINES_TOO = ("airfields", "military", "monuments", "places")
"""An open way of these themes is a runway, a trench or a wall, and no outline that was cut."""


@dataclass(frozen=True)
class Window:
    """Polygons in degrees. A feature that reaches into one is read whole."""

    near: shapely.Geometry
    """Where every theme is read."""
    far: shapely.Polygon
    """Where main roads and the coast are."""


@dataclass(frozen=True)
class CutOutline:
    """What the extract holds of an area whose outline does not close, in degrees."""

    theme: str
    tags: Tags
    outer: shapely.MultiLineString
    inner: shapely.MultiLineString


@dataclass(frozen=True)
class Extract:
    """What was read within a window, in degrees."""

    themes: Mapping[str, GeoDataFrame]
    """A theme without features is absent."""
    outlines: tuple[CutOutline, ...]
    broken: GeoDataFrame | None
    """The lines of which nodes are missing."""
    spots: Floats
    """The places of short ways in and round the window. They show where the extract has data."""
    box: shapely.Polygon | None
    """The box that the extract's header states."""


class _Feature(NamedTuple):
    theme: str
    tags: Tags
    geometry: shapely.Geometry
    is_whole: bool = True


class _Relation(NamedTuple):
    tags: Tags
    outer: list[int]
    inner: list[int]


def read_turbines(path: Path) -> GeoDataFrame:
    """Return every wind turbine in the extract, in degrees, with the node ids as the index."""
    turbines = {
        node.id: _Feature("turbines", tags, shapely.Point(node.lon, node.lat))
        for node in objects(path, NODE, TagFilter(*osm_tags.TURBINE_TAGS))
        if node.location.valid() and osm_tags.is_turbine(tags := dict(node.tags))
    }
    return _frame("turbines", list(turbines.values())).set_axis(list(turbines))


def read_window(path: Path, window: Window, progress: Progress = no_progress) -> Extract:
    """Return the features that reach into the window, and what shows where the extract ends."""
    themes = defaultdict(list)
    outlines, broken = [], []
    spots: list[Floats] = []
    obstacles = read_obstacles(path, window.far)
    for count, feature in enumerate(_features(path, window, spots, progress)):
        require_few(count, path)
        if isinstance(feature, CutOutline):
            outlines.append(feature)
            continue
        if not feature.is_whole and feature.theme in ("roads", "railways", "streams", "power_lines"):
            broken.append(feature)
        if feature.theme == "roads" and not feature.geometry.is_empty:
            for tags, line in road_pieces(feature.tags, feature.geometry, obstacles):
                kept = {key: tags[key] for key in _columns("roads") if key in tags}
                themes["roads"].append(feature._replace(tags=kept, geometry=line))
        elif not feature.geometry.is_empty:
            kept = {key: feature.tags[key] for key in _columns(feature.theme) if key in feature.tags}
            themes[feature.theme].append(feature._replace(tags=kept))
    return Extract(
        themes={theme: _frame(theme, features) for theme, features in themes.items()},
        outlines=tuple(outlines),
        broken=_frame("broken", broken) if broken else None,
        spots=np.concatenate(spots),
        box=stated_box(path),
    )


def _features(
    path: Path, window: Window, spots: list[Floats], progress: Progress
) -> Iterator[_Feature | CutOutline]:
    """Yield the features, and add to `spots`. Each kind of object has its own pass, so their order does not matter."""
    yield from _settled_nodes(path, window.near)
    with node_index() as index:
        progress("Indexing the extract's nodes", 0.15)
        for tags, point in _nodes(path, *index, TagFilter(*osm_tags.NODE_TAGS)):
            if window.near.intersects(point):
                yield from (_Feature(t, tags, point) for t in themes_of(tags) if t in osm_tags.POINT_THEMES)
        progress("Seeking the ways round the farm", 0.3)
        relations = list(_relations(path))
        scan = scan_ways(path, index, window.near, window.near.buffer(_AROUND_DEG), _members(relations))
        spots.append(scan.spots)
        relations = [relation for relation in relations if _meets(relation, scan.member_bounds, window.near)]
        progress("Reading the ways round the farm", 0.7)
        members = _members(relations)
        near_ids = set(scan.near)
        ways: dict[int, Way] = {}
        for tags, way_id, way in _ways(path, index, near_ids | members):
            if way_id in members:
                ways[way_id] = way
            if way_id in near_ids:
                yield from _way_features(tags, way, is_member=way_id in members)
        for far in objects(path, WAY, TagFilter(*osm_tags.FAR_TAGS), *index):
            if far.id not in near_ids and window.far.intersects((way := way_of(far)).line):
                yield from _way_features(dict(far.tags), way)
    for relation in relations:
        yield from _relation_features(relation, ways)


def _nodes(path: Path, *handlers: Any) -> Iterator[tuple[Tags, shapely.Point]]:
    for node in objects(path, NODE, *handlers):
        if node.location.valid():
            yield dict(node.tags), shapely.Point(node.lon, node.lat)


def _settled_nodes(path: Path, window: shapely.Geometry) -> Iterator[_Feature]:
    """Yield the places, addresses and buildings that are mapped as nodes. A country has millions of them."""
    west, south, east, north = window.bounds
    shapely.prepare(window)
    keys = {*osm_tags.DWELLING_KEYS, *(key for key, _ in osm_tags.PLACE_TAGS)}
    for node in objects(path, NODE, KeyFilter(*keys)):
        place = node.location
        if not (place.valid() and west <= place.lon <= east and south <= place.lat <= north):
            continue
        tags = dict(node.tags)
        point = shapely.Point(place.lon, place.lat)
        if not window.intersects(point) or not tags.items().isdisjoint(osm_tags.NODE_TAGS):
            continue
        themes = [theme for theme in themes_of(tags) if theme in osm_tags.POINT_THEMES]
        if "addr:housenumber" in tags and "buildings" not in themes:
            themes.append("addresses")
        yield from (_Feature(theme, tags, point) for theme in themes)


def _ways(path: Path, index: list[Any], ids: set[int]) -> Iterator[tuple[Tags, int, Way]]:
    for way in objects(path, WAY, IdFilter(way_id for way_id in ids if way_id > 0), *index):
        yield dict(way.tags), way.id, way_of(way)


def _relations(path: Path) -> Iterator[_Relation]:
    areas = TagFilter(("type", "multipolygon"), ("type", "boundary"))
    for relation in objects(path, RELATION, areas, KeyFilter(*_AREA_KEYS)):
        if themes_of(tags := dict(relation.tags)):
            ways = [(member.ref, member.role == "inner") for member in relation.members if member.type == "w"]
            yield _Relation(
                tags, [way for way, hole in ways if not hole], [way for way, hole in ways if hole]
            )


def _members(relations: list[_Relation]) -> set[int]:
    return {way for relation in relations for way in (*relation.outer, *relation.inner)}


def _meets(relation: _Relation, bounds: Mapping[int, Floats], window: shapely.Geometry) -> bool:
    """Judge by its bounds, since an area may enclose the window with none of its ways near."""
    boxes = np.array([bounds[way] for way in (*relation.outer, *relation.inner) if way in bounds])
    boxes = boxes.reshape(-1, 4)
    boxes = boxes[np.isfinite(boxes[:, 0])]
    if not len(boxes):
        return False
    box = shapely.box(*boxes.min(0)[:2], *boxes.max(0)[2:])
    is_cut = any(way not in bounds for way in relation.outer)
    return bool(window.dwithin(box, _AROUND_DEG if is_cut else 0))


def _way_features(tags: Tags, way: Way, is_member: bool = False) -> Iterator[_Feature | CutOutline]:
    """Some tools cut a way by dropping its outer nodes, which leaves an area's way open."""
    for theme in themes_of(tags):
        if theme in LINE_THEMES:
            yield _Feature(theme, tags, way.line, way.is_whole)
        elif theme == "buildings":
            yield _Feature(theme, tags, way_area(way) if way.is_closed else way.line.convex_hull)
        elif way.is_closed and way.is_whole:
            yield _Feature(theme, tags, way_area(way))
        elif way.is_closed or not (is_member or theme in _LINES_TOO):
            yield _cut(theme, tags, [way], [])


def _relation_features(relation: _Relation, ways: Mapping[int, Way]) -> Iterator[_Feature | CutOutline]:
    outer, inner = ([ways[way] for way in ids if way in ways] for ids in (relation.outer, relation.inner))
    is_whole = bool(outer) and rings_close(outer)
    for theme in themes_of(relation.tags):
        if theme in LINE_THEMES:
            continue
        if is_whole:
            yield _Feature(theme, relation.tags, relation_area(outer, inner))
        elif theme == "buildings":
            yield _Feature(theme, relation.tags, _lines(outer).convex_hull)
        elif theme != "places":
            yield _cut(theme, relation.tags, outer, inner)


def _cut(theme: str, tags: Tags, outer: list[Way], inner: list[Way]) -> CutOutline:
    return CutOutline(
        theme, {key: tags.get(key, "") for key in _columns(theme)}, _lines(outer), _lines(inner)
    )


def _lines(ways: list[Way]) -> shapely.MultiLineString:
    return shapely.MultiLineString(list(shapely.get_parts([way.line for way in ways])))


def _columns(theme: str) -> tuple[str, ...]:
    return osm_tags.COLUMNS.get(theme, ("name",))


def _frame(theme: str, features: list[_Feature]) -> GeoDataFrame:
    columns = {key: [feature.tags.get(key, "") for feature in features] for key in _columns(theme)}
    columns = {key: texts for key, texts in columns.items() if key not in road_tags.KEYS or any(texts)}
    return GeoDataFrame(columns, geometry=[feature.geometry for feature in features], crs=WGS84)
