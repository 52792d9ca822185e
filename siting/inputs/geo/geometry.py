"""Geometries as drawn to clean ones: flat, valid, single-part, and of the kinds that are wanted."""

from collections.abc import Collection
from typing import Literal

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.errors import InputError
from siting.feedback import notice

Kind = Literal["point", "line", "polygon"]
KINDS: tuple[Kind, ...] = ("point", "line", "polygon")
"""In the order of their dimension."""

CLOSING_GAP = 1e-4
"""A line counts as closed if its ends are nearer than this share of its length."""


def check_count(features: int, name: str) -> None:
    if features > limits.MAX_FEATURES:
        raise InputError(
            f"{name} has more than {limits.MAX_FEATURES:,} features, which is the limit.\n"
            "Clip it to the surroundings of the site."
        )


def kinds_in(frame: GeoDataFrame) -> set[Kind]:
    """The kinds of geometry that a layer holds."""
    parts = single_parts(frame).geometry.to_numpy()
    return {KINDS[dimension] for dimension in np.unique(shapely.get_dimensions(parts))}


def single_parts(frame: GeoDataFrame) -> GeoDataFrame:
    """One row for each part that is not empty, also of nested collections."""
    while True:
        parts, rows = shapely.get_parts(frame.geometry.to_numpy(), return_index=True)
        filled = ~shapely.is_empty(parts)
        frame = with_geometry(frame.iloc[rows[filled]], parts[filled])
        if (shapely.get_type_id(parts) < shapely.GeometryType.MULTIPOINT).all():
            return frame


def with_geometry(frame: GeoDataFrame, geometry: np.ndarray, crs: object = None) -> GeoDataFrame:
    """The same attributes with other geometries, numbered from 0."""
    attributes = frame.drop(columns=frame.geometry.name).reset_index(drop=True)
    return GeoDataFrame(attributes, geometry=geometry, crs=crs or frame.crs)


def clean(frame: GeoDataFrame, kinds: Collection[Kind], name: str) -> GeoDataFrame:
    """Repair what can be repaired, and keep the parts of these kinds."""
    geometry = frame.geometry.to_numpy()
    if blank := int((shapely.is_missing(geometry) | shapely.is_empty(geometry)).sum()):
        notice(f"{name}: skipped {blank:,} features without geometry.")
    frame = single_parts(with_geometry(frame, shapely.force_2d(geometry)))
    if "polygon" in kinds and "line" not in kinds:
        frame = fill_outlines(frame, name)
    frame = repair(frame, name)
    dimensions = shapely.get_dimensions(frame.geometry.to_numpy())
    wanted = np.isin(dimensions, [KINDS.index(kind) for kind in kinds])
    if wanted.any() and not wanted.all():
        others = " and ".join(f"{KINDS[dimension]}s" for dimension in np.unique(dimensions[~wanted]))
        notice(f"{name}: skipped {(~wanted).sum():,} {others}, which are of no use here.")
    return frame[wanted].reset_index(drop=True)


def repair(frame: GeoDataFrame, name: str | None = None) -> GeoDataFrame:
    """Make single parts valid. A ring that crosses itself keeps all the ground that it encloses."""
    geometry = frame.geometry.to_numpy().copy()
    rings = shapely.get_type_id(geometry) == shapely.GeometryType.LINEARRING
    geometry[rings] = [shapely.LineString(ring.coords) for ring in geometry[rings]]
    broken = ~shapely.is_valid(geometry)
    if not (broken.any() or rings.any()):
        return frame
    if name and broken.any():
        notice(
            f"{name}: repaired {broken.sum():,} invalid geometries, such as outlines that cross themselves."
        )
    geometry[broken] = shapely.make_valid(geometry[broken], method="structure")
    return single_parts(with_geometry(frame, geometry))


def fill_outlines(frame: GeoDataFrame, name: str) -> GeoDataFrame:
    geometry = frame.geometry.to_numpy().copy()
    lines = np.flatnonzero((shapely.get_dimensions(geometry) == 1) & (shapely.get_num_points(geometry) >= 4))
    gaps = shapely.distance(shapely.get_point(geometry[lines], 0), shapely.get_point(geometry[lines], -1))
    closed = lines[gaps <= CLOSING_GAP * shapely.length(geometry[lines])]
    if not len(closed):
        return frame
    geometry[closed] = [shapely.Polygon(line.coords) for line in geometry[closed]]
    notice(f"{name}: took {len(closed):,} closed lines as polygons. One inside another is not a hole.")
    return with_geometry(frame, geometry)


def valid_polygons(polygons: np.ndarray) -> np.ndarray:
    """Bare polygons made valid, in single parts."""
    geometry = repair(GeoDataFrame(geometry=polygons)).geometry.to_numpy()
    return np.asarray(geometry[shapely.get_dimensions(geometry) == 2])
