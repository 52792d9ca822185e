"""Geometries as drawn to clean ones: flat, valid, single-part, and of the kinds that are wanted."""

import re
from collections.abc import Collection
from typing import Literal

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.feature_account import leave_out, numbers_of, places
from siting.inputs.geo.outlines import fill_outlines
from siting.inputs.geo.roads import RAIL_CLASSES, TRUCK_CLASSES
from siting.inputs.tables.account import Reason

Kind = Literal["point", "line", "polygon"]
KINDS: tuple[Kind, ...] = ("point", "line", "polygon")
"""In the order of their dimension."""
_ROUTE_KEYS = ("highway", "road_class", "railway", "waterway", "power")
_ROUTE_CLASSES = (
    *TRUCK_CLASSES,
    *RAIL_CLASSES,
    "path",
    "footway",
    "river",
    "stream",
    "canal",
    "drain",
    "ditch",
)
_ROUTE_LAYERS = re.compile(r"(road|street|rail(way)?|stream|waterway|power[ _]?line|pipeline|cable)s?", re.I)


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


def clean(
    frame: GeoDataFrame, kinds: Collection[Kind], name: str, source: Layer, is_ground: bool
) -> GeoDataFrame:
    """Return the parts of these kinds of a numbered layer, repaired where that can be done.

    Outlines are filled if lines are not wanted, if the layer `is_ground`, or as the source's `fill` says.
    """
    geometry = frame.geometry.to_numpy()
    blank = shapely.is_missing(geometry) | shapely.is_empty(geometry)
    frame = leave_out(frame, blank, name, Reason("no_geometry", "without geometry"))
    frame = single_parts(with_geometry(frame, shapely.force_2d(frame.geometry.to_numpy())))
    if "polygon" in kinds and ("line" not in kinds or is_ground or source.fill):
        frame = _with_outlines_filled(frame, name, source, "line" in kinds)
    frame = repair(frame, name)
    dimensions = shapely.get_dimensions(frame.geometry.to_numpy())
    wanted = np.isin(dimensions, [KINDS.index(kind) for kind in kinds])
    if wanted.any() and not wanted.all():
        others = " and ".join(f"{KINDS[dimension]}s" for dimension in np.unique(dimensions[~wanted]))
        leave_out(frame, ~wanted, name, Reason("other_geometry", f"since {others} are of no use here"))
        if (parts := ~wanted & np.isin(numbers_of(frame), numbers_of(frame)[wanted])).any():
            notice("other_geometry", f"{name}: skipped the {others} within {places(frame[parts])}.")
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
            "geometry_repaired",
            f"{name}: repaired {broken.sum():,} invalid geometries, such as outlines that cross themselves.",
        )
    geometry[broken] = shapely.make_valid(geometry[broken], method="structure")
    return single_parts(with_geometry(frame, geometry))


def _with_outlines_filled(frame: GeoDataFrame, name: str, source: Layer, lines_count: bool) -> GeoDataFrame:
    geometry = frame.geometry.to_numpy()
    if (
        lines_count
        and source.fill is None
        and _holds_routes(frame, source)
        and not shapely.is_closed(geometry).all()
    ):
        return frame
    unit_m = 111_000 if frame.crs.is_geographic else frame.crs.axis_info[0].unit_conversion_factor
    rows, geometry = fill_outlines(geometry, unit_m, name, source.fill, lines_count)
    return with_geometry(frame.iloc[rows], geometry)


def _holds_routes(frame: GeoDataFrame, source: Layer) -> bool:
    """Whether name or attributes show roads, rails, streams or power lines, whose loops enclose nothing."""
    if _ROUTE_LAYERS.fullmatch(source.layer or (source.path.stem if source.path else "")):
        return True
    columns = {str(name).lower(): frame[name] for name in frame}
    return any(columns[key].notna().any() for key in _ROUTE_KEYS if key in columns) or any(
        columns[key].astype(str).isin(_ROUTE_CLASSES).any() for key in ("type", "fclass") if key in columns
    )


def valid_polygons(polygons: np.ndarray) -> np.ndarray:
    """Bare polygons made valid, in single parts."""
    geometry = repair(GeoDataFrame(geometry=polygons)).geometry.to_numpy()
    return np.asarray(geometry[shapely.get_dimensions(geometry) == 2])
