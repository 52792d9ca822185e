"""The one reader of vector layers."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyproj
import shapely
from geopandas import GeoDataFrame, GeoSeries

from siting.case.sections.sources import Layer
from siting.errors import InputError, about
from siting.feedback import notice
from siting.inputs.geo.crs import WGS84, chosen_crs, parse_crs, reproject, transformer
from siting.inputs.geo.feature_account import leave_out, numbered, unnumbered
from siting.inputs.geo.geometry import KINDS, Kind, check_count, clean, kinds_in, repair, with_geometry
from siting.inputs.geo.strays import mention_swapped
from siting.inputs.geo.vector.drawing import without_labels
from siting.inputs.geo.vector.formats import read_file
from siting.inputs.geo.vector.wanted import Wanted
from siting.inputs.tables.account import Reason
from siting.inputs.tables.where import matching_rows
from siting.units import Bounds, Mask

_FILTERED = Reason("rows_filtered", "by the filter")
_FAR = Reason("rows_far_from_site", "far from the site")


def read_layer(
    source: Layer,
    key: str,
    kinds: Collection[Kind],
    crs: pyproj.CRS | None = None,
    allow_empty: bool = False,
    bounds: Bounds | None = None,
    as_drawn: bool = False,
    is_ground: bool = False,
) -> GeoDataFrame:
    """Return valid, flat, single-part geometries of these kinds with their attributes, in `crs` if one is given.

    `key` is the layer's case key, for messages. Outlines become polygons if lines are not wanted, or if
    the layer `is_ground`. A drawing's symbols become points, unless they are wanted `as_drawn`.
    With `bounds` (in `crs`), features far outside are not read, so the file may cover a whole country.
    """
    return unnumbered(_read(source, Wanted(key, kinds, as_drawn), crs, allow_empty, bounds, is_ground))


def read_list(
    source: Layer,
    key: str,
    kinds: Collection[Kind],
    crs: pyproj.CRS | None = None,
    bounds: Bounds | None = None,
    faulty_share: float = 0,
) -> GeoDataFrame:
    """Return a layer whose features each count, such as turbines, with their numbers in the file.

    Every feature that is left out is named. Up to `faulty_share` of a table's rows may be unreadable.
    """
    wanted = Wanted(key, kinds, is_list=True, faulty_share=faulty_share)
    return _read(source, wanted, crs, allow_empty=False, bounds=bounds, is_ground=False)


def layer_name(source: Layer, key: str) -> str:
    """Return what messages call a layer: its file's name, or else its key."""
    return source.path.name if source.path else key


def _read(
    source: Layer,
    wanted: Wanted,
    crs: pyproj.CRS | None,
    allow_empty: bool,
    bounds: Bounds | None,
    is_ground: bool,
) -> GeoDataFrame:
    name = layer_name(source, wanted.key)

    def only(frame: GeoDataFrame, rows: Mask, reason: Reason) -> GeoDataFrame:
        return leave_out(frame, ~rows, name, reason) if wanted.is_list else frame[rows]

    with about(wanted.key), np.errstate(invalid="ignore"):
        frame = numbered(_as_given(source, name, wanted, crs, bounds))
        own = chosen_crs(frame.crs, source, name)
        check_count(len(frame), name)
        _check_coordinates(frame.geometry.to_numpy(), own, name)
        frame = with_geometry(frame, frame.geometry.to_numpy(), own)
        if source.where and len(frame):
            frame = only(
                frame, matching_rows(unnumbered(frame).drop(columns="geometry"), source.where), _FILTERED
            )
        frame = without_labels(frame, source, wanted, name)
        cleaned = clean(frame, wanted.kinds, name, source, is_ground)
        found = set(wanted.kinds) if len(cleaned) else kinds_in(frame)
        if box := _box(bounds, crs, own):
            mention_swapped(cleaned, box, name)
            envelopes = shapely.envelope(cleaned.geometry.to_numpy())
            cleaned = only(cleaned, shapely.intersects(envelopes, shapely.box(*box)), _FAR)
        if cleaned.empty:
            _report_empty(found, wanted.kinds, source, name, allow_empty, bounds is not None)
        return cleaned.reset_index(drop=True) if crs is None else to_crs(cleaned, crs, name)


def to_crs(frame: GeoDataFrame, crs: pyproj.CRS, name: str) -> GeoDataFrame:
    """Return a clean layer in another system, still clean."""
    geometry = reproject(frame.geometry.to_numpy(), frame.crs, crs)
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise InputError(
            f"{name} reaches too far from the site to be mapped with it.\n"
            "Check its crs and the order of longitude and latitude, or clip it to the region."
        )
    moved = repair(with_geometry(frame, geometry, crs))
    # Rounding can collapse a sliver into a kind that the layer did not have.
    kept = np.isin(shapely.get_dimensions(moved.geometry.to_numpy()), shapely.get_dimensions(geometry))
    return moved[kept].reset_index(drop=True)


def _as_given(
    source: Layer, name: str, wanted: Wanted, crs: pyproj.CRS | None, bounds: Bounds | None
) -> GeoDataFrame:
    def window(named: Any) -> tuple[float, ...] | None:
        return _box(bounds, crs, chosen_crs(named, source, name)) if bounds else None

    if source.path:
        return read_file(source.path, source, wanted, window)
    if source.lon is not None:
        if source.crs and not parse_crs(source.crs).is_geographic:
            raise InputError("lon and lat are degrees, but crs is not. Remove crs, or give x and y.")
        data = shapely.Point(source.lon, source.lat)
    else:
        data = shapely.Point(source.x, source.y) if source.x is not None else source.data
    if isinstance(data, shapely.Geometry):
        return GeoDataFrame(geometry=[data], crs=None if source.crs else WGS84)
    if isinstance(data, GeoSeries):
        return GeoDataFrame(geometry=data.to_numpy(), crs=data.crs)
    if isinstance(data, GeoDataFrame) and data.active_geometry_name in data.columns:
        return data
    raise InputError(
        f"a {type(data).__name__} is no layer. Give a GeoDataFrame, GeoSeries or shapely object."
    )


def _check_coordinates(geometry: np.ndarray, crs: pyproj.CRS, name: str) -> None:
    xy = shapely.get_coordinates(geometry)
    if not len(xy):
        return
    if not (np.abs(xy) < 1e9).all():
        raise InputError(f"{name} has coordinates that are not numbers, or absurdly large. Export it again.")
    x, y = np.abs(xy).max(axis=0)
    remedy = f'Name the right system in the case: {{ path = "{name}", crs = "EPSG:25832" }}'
    if crs.is_geographic:
        if x <= 90 < y <= 180:
            raise InputError(f"{name} has a latitude of {y:g}. Longitude and latitude seem swapped.")
        if x > 360 or y > 90.001:
            raise InputError(f"{name} should be in degrees, but holds {x:,.0f} and {y:,.0f}.\n{remedy}")
        return
    corners = np.array([xy.min(axis=0), xy.max(axis=0)])
    if not np.isfinite(transformer(crs, WGS84).transform(*corners.T.tolist())).any():
        raise InputError(
            f'{name} holds {x:,.0f} and {y:,.0f}, which is off the map in "{crs.name}".\n'
            'Set the right crs. Eastings that begin with the zone number 32 need "EPSG:4647".'
        )


def _box(bounds: Bounds | None, crs: pyproj.CRS | None, own: pyproj.CRS) -> Bounds | None:
    """`bounds` in the layer's own system, or None where that is not a plain box."""
    if bounds is None or crs is None:
        return bounds
    box = transformer(crs, own).transform_bounds(*bounds)
    return box if np.isfinite(box).all() and box[0] < box[2] else None


def _report_empty(
    found: set[Kind], kinds: Collection[Kind], source: Layer, name: str, allowed: bool, windowed: bool
) -> None:
    if found and not found & set(kinds):
        has = " and ".join(f"{kind}s" for kind in KINDS if kind in found)
        needs = " or ".join(f"{kind}s" for kind in KINDS if kind in kinds)
        hint = (
            " An outline must be one closed line, or have fill = true."
            if "polygon" in kinds and "line" in found
            else ""
        )
        raise InputError(f"{name} holds {has}, but {needs} are needed. Give another layer.{hint}")
    layer = f" ({source.layer})" if source.layer else ""
    text = f"{name}{layer} has no features{' near the site' if windowed else ''}"
    if not allowed:
        matching = f' that match where = "{source.where}"' if source.where else ""
        raise InputError(f"{text}{matching}. Check the layer{' and the filter' if source.where else ''}.")
    if source.where or not windowed:  # else the caller, who chose the window, names all such layers at once
        matching = f' that match the filter "{source.where}"' if source.where else ""
        notice("layer_empty", f"{text}{matching}. It has no effect.")
