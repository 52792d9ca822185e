"""The layers of a site, read, checked against each other, and brought to the working CRS."""

from dataclasses import dataclass

import numpy as np
import pyproj
import shapely
from geopandas import GeoDataFrame

from siting.case.site import Site
from siting.case.sources import Layer
from siting.errors import InputError, about
from siting.feedback import notice
from siting.inputs.files.sidecars import sidecar
from siting.inputs.geo.crs import working_crs
from siting.inputs.geo.farm_outline import proposed_layers
from siting.inputs.geo.geometry import KINDS, Kind
from siting.inputs.geo.plausibility import check_distances, lonlat_of
from siting.inputs.geo.roads import roads_and_railways
from siting.inputs.geo.strays import check_strays
from siting.inputs.geo.vector.admission import missing_sidecar
from siting.inputs.geo.vector.reader import read_layer, to_crs

LAYER_KINDS: dict[str, tuple[Kind, ...]] = {
    "area": ("polygon",),
    "roads": ("line",),
    "pocc": KINDS,
    "water": KINDS,
    "demand": ("point",),
    "turbines": ("point",),
}
"""The geometry that each key of `[site]` takes."""


@dataclass(frozen=True)
class SiteLayers:
    """A site's geography, all in `crs`, whose unit is the metre."""

    crs: pyproj.CRS
    area: shapely.Polygon | shapely.MultiPolygon
    roads: GeoDataFrame | None
    """Truck roads as single lines, with `road_class` (OSM's, or ""), `oneway` (1 along the line, -1 against
    it, 0 both ways) and `level` (0 on the ground, above on bridges, below in tunnels). From their
    tags: `way_kind` (of `WAY_KINDS`), `ban` (why trucks may not use it, or ""), `for_access` (no through road),
    `is_driveway`, `grade` (1 paved to 5 soft), and `max_weight_t`, `max_height_m`, `max_width_m`, `max_length_m`."""
    ways: GeoDataFrame | None
    """The same with the railways: all that plots and routes meet."""
    pocc: np.ndarray
    """Shapely points and lines."""
    water: np.ndarray
    """Shapely points and lines."""
    demand: shapely.Point
    turbines: GeoDataFrame | None
    """Points with their attributes."""


def read_site(site: Site) -> SiteLayers:
    """Read the layers of `[site]`. One error reports every layer that cannot be read."""
    layers = _read_all(site)
    check_strays(layers)
    layers |= proposed_layers(layers, site.area_margin_m)
    check_distances(layers)
    crs = working_crs(layers["area"].crs, lonlat_of(layers["area"]), lonlat_of(layers["demand"]))
    for key, frame in layers.items():
        with about(f"site.{key}"):
            layers[key] = to_crs(frame, crs, _name(site, key))
    ways = layers.get("roads")
    return SiteLayers(
        crs=crs,
        area=shapely.union_all(layers["area"].geometry.to_numpy()),
        roads=None if ways is None else ways[ways.way_kind != "railway"].reset_index(drop=True),
        ways=ways,
        pocc=_connections(layers["pocc"], "site.pocc"),
        water=_connections(layers["water"], "site.water"),
        demand=layers["demand"].geometry.iloc[0],
        turbines=layers.get("turbines"),
    )


def _name(site: Site, key: str) -> str:
    source: Layer | None = getattr(site, key)
    return source.path.name if source and source.path else "the layer"


def _read_all(site: Site) -> dict[str, GeoDataFrame]:
    layers, problems = {}, []
    for key in LAYER_KINDS:
        if getattr(site, key) is not None:
            try:
                layers[key] = _read_one(getattr(site, key), key, _name(site, key))
            except InputError as error:
                problems.append(str(error))
    if problems:
        raise InputError("\n\n".join(problems))
    return layers


def _read_one(source: Layer, key: str, name: str) -> GeoDataFrame:
    frame = read_layer(source, f"site.{key}", LAYER_KINDS[key])
    if key == "roads":
        if source.path and source.path.suffix.lower() == ".shp" and not sidecar(source.path, ".dbf"):
            raise InputError(f"site.roads: {missing_sidecar(source.path, '.dbf', 'road classes')}")
        return roads_and_railways(frame, name)
    if key not in ("demand", "turbines"):
        return frame
    distinct = frame[~frame.geometry.to_wkb().duplicated()].reset_index(drop=True)
    if key == "demand" and len(distinct) > 1:
        raise InputError(
            f"site.demand: {name} has {len(distinct):,} points, but there is one point of demand.\n"
            "Pick it with where, or give { lon = ..., lat = ... }."
        )
    if repeats := len(frame) - len(distinct):
        notice(f"site.{key}: dropped {repeats:,} points that repeat another's position.")
    return distinct


def _connections(frame: GeoDataFrame, key: str) -> np.ndarray:
    geometry = frame.geometry.to_numpy().copy()
    polygons = shapely.get_dimensions(geometry) == 2
    if polygons.any():
        notice(f"{key} has {polygons.sum():,} polygons. A connection may be made anywhere on their outlines.")
        geometry[polygons] = shapely.boundary(geometry[polygons])
    return np.asarray(shapely.get_parts(geometry))
