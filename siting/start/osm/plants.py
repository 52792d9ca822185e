"""The wind farms that OpenStreetMap's mappers have drawn up, as a relation of turbines or as an outline."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from geopandas import GeoDataFrame
from osmium.filter import IdFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from siting.inputs.geo.outlines import faces_of
from siting.inputs.tables.numbers import proven_mark, to_number
from siting.start.osm.passes import objects
from siting.start.osm.tags import PLANT_TAGS, WIND_PLANT_TAG, Tags

_OUTPUT = re.compile(r"([\d][\d., ]*?) ?([kMG])W", re.IGNORECASE)
_MW_PER_UNIT = {"k": 1e-3, "m": 1.0, "g": 1e3}


@dataclass(frozen=True)
class MappedFarm:
    """One `power=plant` with wind turbines."""

    name: str
    turbines: frozenset[int]
    """The node ids of its turbines in the extract."""
    absent: int
    """The number of its turbines that the extract lacks."""
    rated_mw: float | None


def read_farms(path: Path, turbines: GeoDataFrame) -> list[MappedFarm]:
    """Return the farms to which the turbines belong. The turbines' index holds their node ids."""
    relations: list[tuple[Tags, list[tuple[str, int, str]]]] = [
        (dict(relation.tags), [(member.type, member.ref, member.role) for member in relation.members])
        for relation in objects(path, RELATION, TagFilter(*PLANT_TAGS))
    ]
    known = set(turbines.index)
    listed, outlined = [], []
    for tags, members in relations:
        nodes = {ref for kind, ref, role in members if kind == "n" and role in ("", "generator", "turbine")}
        if nodes & known:
            listed.append((tags, nodes))
        elif WIND_PLANT_TAG in tags.items():
            outlined.append((tags, [ref for kind, ref, role in members if kind == "w" and role != "inner"]))
    others = set().union(*(nodes for _, nodes in listed)) - known
    absent = others - _positions(path, others).keys()
    farms = [_farm(tags, nodes & known, len(nodes & absent)) for tags, nodes in listed]
    for tags, area in _outlines(path, outlined):
        if within := set(turbines.index[turbines.intersects(area)]):
            farms.append(_farm(tags, within, 0))
    return farms


def _farm(tags: Tags, turbines: set[int], absent: int) -> MappedFarm:
    rated_mw = output_mw(tags.get("plant:output:electricity", ""))
    return MappedFarm(tags.get("name", ""), frozenset(turbines), absent, rated_mw)


def output_mw(text: str) -> float | None:
    """Return the rating that a tag such as "12,5 MW" states, or None."""
    if not (match := _OUTPUT.fullmatch(text.strip()[:40])):
        return None
    number, unit = match[1], match[2].lower()
    readings = [to_number(number, mark) for mark in proven_mark([number]) or ".,"]
    pick = max if unit == "k" else min  # 12,500 kW has a thousands mark, and 12.500 MW has decimals.
    value = pick((reading for reading in readings if reading), default=None)
    return None if value is None else value * _MW_PER_UNIT[unit]


def _outlines(path: Path, relations: list[tuple[Tags, list[int]]]) -> Iterator[tuple[Tags, shapely.Geometry]]:
    """Yield the area of each wind farm that is a closed way or one of the multipolygons."""
    nodes_of: dict[int, list[int]] = {}
    farms = list(relations)
    for way in objects(path, WAY, TagFilter(WIND_PLANT_TAG)):
        nodes_of[way.id] = [node.ref for node in way.nodes]
        farms.append((dict(way.tags), [way.id]))
    if members := [way for _, ways in relations for way in ways if way > 0]:
        for way in objects(path, WAY, IdFilter(members)):
            nodes_of[way.id] = [node.ref for node in way.nodes]
    positions = _positions(path, set().union(*nodes_of.values()))
    for tags, ways in farms:
        lines = [[positions[node] for node in nodes_of.get(way, ()) if node in positions] for way in ways]
        drawn = np.array([shapely.LineString(line) for line in lines if len(line) > 1], object)
        yield tags, shapely.union_all(faces_of(drawn))


def _positions(path: Path, ids: set[int]) -> Mapping[int, tuple[float, float]]:
    if not ids:
        return {}
    nodes = objects(path, NODE, IdFilter(node for node in ids if node > 0))
    return {node.id: (node.lon, node.lat) for node in nodes if node.location.valid()}
