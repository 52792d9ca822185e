"""The layers of a site, read, checked against each other, and brought to the working CRS."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyproj
import shapely
from geopandas import GeoDataFrame

from siting.case.sections.site import Site
from siting.case.sections.sources import Layer, NamedLayer, PricedLayer
from siting.errors import InputError, about
from siting.feedback import notice
from siting.inputs.files.sidecars import sidecar
from siting.inputs.geo.attributes import amounts_in
from siting.inputs.geo.buyers import Target, near_part, target_of
from siting.inputs.geo.crs import working_crs
from siting.inputs.geo.farm_outline import proposed_layers
from siting.inputs.geo.feature_account import leave_out, numbered, unnumbered
from siting.inputs.geo.geometry import KINDS, Kind
from siting.inputs.geo.names import joined_by_name, names_in
from siting.inputs.geo.plausibility import check_distances, lonlat_of
from siting.inputs.geo.roads import roads_and_railways
from siting.inputs.geo.strays import check_strays
from siting.inputs.geo.vector.admission import missing_sidecar
from siting.inputs.geo.vector.reader import read_layer, read_list, to_crs
from siting.inputs.memo import remembered
from siting.inputs.tables.account import Reason
from siting.limits import MAX_PRICED_SOURCES
from siting.units import Floats, Ints, Shapes

LAYER_KINDS: dict[str, tuple[Kind, ...]] = {
    "area": ("polygon",),
    "roads": ("line",),
    "pocc": KINDS,
    "water": KINDS,
    "demand": ("point",),
    "turbines": ("point",),
}
"""The geometry that each key of `[site]` takes."""
_PARCEL_MARGIN_M = 3000


@dataclass(frozen=True)
class SiteLayers:
    """A site's geography, all in `crs`, whose unit is the metre."""

    crs: pyproj.CRS
    area: shapely.Polygon | shapely.MultiPolygon
    roads: GeoDataFrame | None
    """The truck roads as single lines, with the columns that `roads.roads_and_railways` describes."""
    ways: GeoDataFrame | None
    """The same with the railways: all that plots and routes meet."""
    pocc: np.ndarray
    """Shapely points and lines."""
    water: np.ndarray
    """Shapely points and lines."""
    pocc_eur: Floats
    water_eur: Floats
    """What it costs to connect to each."""
    customers: tuple[Target, ...]
    heat: Target | None
    turbines: GeoDataFrame | None
    """Points with their attributes."""
    parcels: GeoDataFrame | None
    """One row for each `name`."""

    @property
    def demand(self) -> shapely.Point:
        """Where the first customer is."""
        return self.customers[0].anchor

    @property
    def span(self) -> shapely.Geometry:
        """The area, and where the buyers are."""
        targets = (*self.customers, *filter(None, [self.heat]))
        return shapely.GeometryCollection([self.area, *(target.anchor for target in targets)])


def read_site(site: Site, customers: Sequence[Layer] = (), heat: Layer | None = None) -> SiteLayers:
    """Read the layers of `[site]` and the buyers' places. One error reports every layer that cannot be read."""
    layers = _read_all(site)
    check_strays(layers)
    layers |= proposed_layers(layers, site.area_margin_m)
    check_distances(layers)
    sources = {f"customers[{number}].at": at for number, at in enumerate(customers, 1)}
    sources |= {"heat.at": heat} if heat else {}
    buyers = {key: near_part(_read_buyer(at, key), layers["area"], key) for key, at in sources.items()}
    far = [lonlat_of(layers["demand"])] if "demand" in layers else []
    far += [nearest for _, nearest in buyers.values()]
    crs = working_crs(layers["area"].crs, lonlat_of(layers["area"]), np.vstack(far))
    for key, frame in layers.items():
        with about(f"site.{key}"):
            layers[key] = to_crs(frame, crs, _name(site, key))
    area, ways = shapely.union_all(layers["area"].geometry.to_numpy()), layers.get("roads")
    targets = {"site.demand": layers["demand"]} if "demand" in layers else {}
    targets |= {key: to_crs(frame, crs, key) for key, (frame, _) in buyers.items()}
    found = {key: target_of(key, _outlines(frame)[0], area) for key, frame in targets.items()}
    pocc, pocc_eur = _connections(layers["pocc"], site.pocc, "site.pocc")
    water, water_eur = _connections(layers["water"], site.water, "site.water")
    read = SiteLayers(
        crs=crs,
        area=area,
        roads=None if ways is None else ways[ways.way_kind != "railway"].reset_index(drop=True),
        ways=ways,
        pocc=pocc,
        water=water,
        pocc_eur=pocc_eur,
        water_eur=water_eur,
        heat=found.pop("heat.at", None),
        customers=tuple(found.values()),
        turbines=layers.get("turbines"),
        parcels=None,
    )
    return replace(read, parcels=_parcels(site.parcels, read)) if site.parcels else read


def _read_buyer(source: Layer, key: str) -> GeoDataFrame:
    return remembered(key, source, {}, lambda _: read_layer(source, key, KINDS))


def read_position(position: Layer, crs: pyproj.CRS) -> Floats:
    frame = read_layer(position, "site.position", ["point"], crs)
    points = frame.get_coordinates().drop_duplicates().to_numpy()
    if len(points) > 1:
        raise InputError(
            f"site.position has {len(points):,} points. Pick one with where, or give {{ lon = ..., lat = ... }}."
        )
    return np.asarray(points[0])


def _parcels(source: NamedLayer, layers: SiteLayers) -> GeoDataFrame:
    """Return the parcels that lie as far out as routes usually go. Polygons of one name are one parcel."""
    sources = [
        shapely.shortest_line(shapely.union_all(shapes), layers.area)
        for shapes in (layers.pocc, layers.water)
    ]
    bounds = shapely.GeometryCollection([layers.span, *sources]).envelope.buffer(_PARCEL_MARGIN_M).bounds
    frame = read_list(source, "site.parcels", ["polygon"], layers.crs, bounds)
    names = names_in(frame, source.name_column, "site.parcels.name_column")
    return joined_by_name(frame, names, "site.parcels")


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
    return remembered(f"site.{key}", source, {}, lambda _: _read_anew(source, key, name))


def _read_anew(source: Layer, key: str, name: str) -> GeoDataFrame:
    read = read_list if key == "turbines" else read_layer
    frame = read(source, f"site.{key}", LAYER_KINDS[key])
    if key == "roads":
        if source.path and source.path.suffix.lower() == ".shp" and not sidecar(source.path, ".dbf"):
            raise InputError(f"site.roads: {missing_sidecar(source.path, '.dbf', 'road classes')}")
        return roads_and_railways(frame, name)
    if key not in ("demand", "turbines"):
        return frame
    frame = numbered(frame)
    repeats = frame.geometry.to_wkb().duplicated().to_numpy()
    distinct = leave_out(frame, repeats, name, Reason("position_repeated", "at the position of another"))
    if key == "demand" and len(distinct) > 1:
        raise InputError(
            f"site.demand: {name} has {len(distinct):,} points, but there is one point of demand.\n"
            "Pick it with where, give { lon = ..., lat = ... }, or write [[customers]]."
        )
    return unnumbered(distinct).reset_index(drop=True)


def _outlines(frame: GeoDataFrame) -> tuple[Shapes, Ints]:
    """Points and lines, and the row that each came from."""
    geometry = frame.geometry.to_numpy().copy()
    polygons = shapely.get_dimensions(geometry) == 2
    geometry[polygons] = shapely.boundary(geometry[polygons])
    parts, row = shapely.get_parts(geometry, return_index=True)
    return parts, row


def _connections(frame: GeoDataFrame, source: PricedLayer | None, key: str) -> tuple[Shapes, Floats]:
    if polygons := np.count_nonzero(frame.geom_type == "Polygon"):
        notice(
            "connection_on_outline",
            f"{key} has {polygons:,} polygons. A connection may be made anywhere on their outlines.",
        )
    shapes, row = _outlines(frame)
    if source is None or source.price_column is None:
        return shapes, np.zeros(len(shapes))
    eur = amounts_in(frame, source.price_column, f"{key}.price_column")
    if missing := np.count_nonzero(np.isnan(eur)):
        raise InputError(
            f'{key}: {missing:,} sources have no price in "{source.price_column}". Write 0 for a free one, or drop them with where.'
        )
    if len(np.unique(eur)) > MAX_PRICED_SOURCES:
        raise InputError(
            f"{key} has over {MAX_PRICED_SOURCES} different prices, which is the limit. Filter it with where."
        )
    return shapes, eur[row]
