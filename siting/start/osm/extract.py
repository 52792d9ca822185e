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
from siting.start.osm.passes import node_index, objects, require_few, scan_ways
from siting.start.osm.road_pieces import read_obstacles, road_pieces
from siting.start.osm.shapes import Way, relation_area, rings_close, way_area, way_of
from siting.start.osm.tags import LINE_THEMES, Tags, themes_of
from siting.units import Floats

_AREA_KEYS = (
    "building",
    "landuse",
    "natural",
    "waterway",
    "boundary",
    "leisure",
    "power",
    "man_made",
    "aeroway",
    "military",
)


@dataclass(frozen=True)
class Window:
    """Polygons in degrees. A feature that reaches into one is read whole."""

    near: shapely.Geometry
    """Where every theme is read."""
    far: shapely.Polygon
    """Where main roads and the coast are."""


@dataclass(frozen=True)
class Extract:
    themes: Mapping[str, GeoDataFrame]
    """In degrees. A theme without features is absent."""
    cut: tuple[str, ...]
    """The theme of each feature that the extract holds only in part."""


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
    """Every wind turbine in the extract, in degrees."""
    nodes = _nodes(path, TagFilter(*osm_tags.TURBINE_TAGS))
    return _frame("turbines", [_Feature("turbines", *node) for node in nodes if osm_tags.is_turbine(node[0])])


def read_window(path: Path, window: Window, progress: Progress = no_progress) -> Extract:
    themes, cut = defaultdict(list), []
    obstacles = read_obstacles(path, window.far)
    for count, feature in enumerate(_features(path, window, progress)):
        require_few(count, path)
        if not feature.is_whole:
            cut.append(feature.theme)
        if feature.theme == "roads" and not feature.geometry.is_empty:
            for tags, line in road_pieces(feature.tags, feature.geometry, obstacles):
                kept = {key: tags[key] for key in _columns("roads") if key in tags}
                themes["roads"].append(feature._replace(tags=kept, geometry=line))
        elif not feature.geometry.is_empty:
            kept = {key: feature.tags[key] for key in _columns(feature.theme) if key in feature.tags}
            themes[feature.theme].append(feature._replace(tags=kept))
    return Extract({theme: _frame(theme, features) for theme, features in themes.items()}, tuple(cut))


def _features(path: Path, window: Window, progress: Progress) -> Iterator[_Feature]:
    """One pass for each kind of object, so their order in the file does not matter."""
    with node_index() as index:
        progress("Indexing the extract's nodes", 0.15)
        for tags, point in _nodes(path, *index, TagFilter(*osm_tags.NODE_TAGS)):
            if window.near.intersects(point):
                yield from (_Feature(t, tags, point) for t in themes_of(tags) if t in osm_tags.POINT_THEMES)
        progress("Seeking the ways round the farm", 0.3)
        relations = list(_relations(path))
        near, bounds = scan_ways(path, index, window.near, _members(relations))
        relations = [relation for relation in relations if _meets(relation, bounds, window.near)]
        progress("Reading the ways round the farm", 0.7)
        members, near_ids = _members(relations), set(near)
        ways: dict[int, Way] = {}
        for tags, way_id, way in _ways(path, index, near_ids | members):
            if way_id in members:
                ways[way_id] = way
            if way_id in near_ids:
                yield from _way_features(tags, way)
        for far in objects(path, WAY, TagFilter(*osm_tags.FAR_TAGS), *index):
            if far.id not in near_ids and window.far.intersects((way := way_of(far)).line):
                yield from _way_features(dict(far.tags), way)
    for relation in relations:
        yield from _relation_features(relation, ways)


def _nodes(path: Path, *handlers: Any) -> Iterator[tuple[Tags, shapely.Point]]:
    for node in objects(path, NODE, *handlers):
        if node.location.valid():
            yield dict(node.tags), shapely.Point(node.lon, node.lat)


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
    """By its bounds, since an area may enclose the window with none of its ways near."""
    boxes = np.array([bounds[way] for way in relation.outer if way in bounds]).reshape(-1, 4)
    boxes = boxes[np.isfinite(boxes[:, 0])]
    return bool(len(boxes) and window.intersects(shapely.box(*boxes.min(0)[:2], *boxes.max(0)[2:])))


def _way_features(tags: Tags, way: Way) -> Iterator[_Feature]:
    for theme in themes_of(tags):
        yield _Feature(theme, tags, way.line if theme in LINE_THEMES else way_area(way), way.is_whole)


def _relation_features(relation: _Relation, ways: Mapping[int, Way]) -> Iterator[_Feature]:
    outer, inner = ([ways[way] for way in ids if way in ways] for ids in (relation.outer, relation.inner))
    is_whole = len(outer) == len(relation.outer) and rings_close(outer)
    area = relation_area(outer, inner)
    for theme in themes_of(relation.tags):
        if theme not in LINE_THEMES:
            yield _Feature(theme, relation.tags, area, is_whole)


def _columns(theme: str) -> tuple[str, ...]:
    return osm_tags.COLUMNS.get(theme, ("name",))


def _frame(theme: str, features: list[_Feature]) -> GeoDataFrame:
    columns = {key: [feature.tags.get(key, "") for feature in features] for key in _columns(theme)}
    columns = {key: texts for key, texts in columns.items() if key not in road_tags.KEYS or any(texts)}
    return GeoDataFrame(columns, geometry=[feature.geometry for feature in features], crs=WGS84)
