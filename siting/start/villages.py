"""Homes that the map shows only as a place name, as streets or as a farmyard. Every distance is our assumption."""

import numpy as np
import shapely
from geopandas import GeoDataFrame, GeoSeries

from siting.start.buildings import streets_of, work_land
from siting.start.gaps import MapGap
from siting.start.layers import Layers, near, shapes_of, without
from siting.start.report import Question, Report, WhatIf, named
from siting.units import Mask

PLACE_RADIUS_M = {
    "isolated_dwelling": 30,
    "farm": 50,
    "hamlet": 100,
    "neighbourhood": 150,
    "village": 250,
    "quarter": 250,
    "suburb": 500,
    "town": 500,
    "city": 1000,
}
"""How far from its point a place without mapped houses is taken to reach."""
STREET_DEPTH_M = 30
"""How far from a street its unmapped houses are taken to reach."""
_EMPTY_STREET_M = 75
_SHORTEST_STREET_M = 50
_RADIUS_M_PER_HOUSE = 50
_NEAR_THE_AREA_M = 200
_FEWEST_BARE_PLACES = 2


def with_villages(layers: Layers, area: shapely.Polygon, report: Report) -> Layers:
    """Return the layers with `villages`: the land on which homes must stand that the map does not draw."""
    layers = _without_work_in_settlements(layers)
    rows = [*_bare_places(layers), *_bare_streets(layers), *_bare_farmyards(layers)]
    if not rows:
        return layers
    names, evidence, shapes = zip(*rows, strict=True)
    crs = next(iter(layers.values())).crs
    villages = GeoDataFrame({"name": names, "evidence": evidence}, geometry=list(shapes), crs=crs)
    if len(close := villages[villages.dwithin(area, _NEAR_THE_AREA_M)]):
        report.ask(
            Question(
                f"Beside the farm the map has a place{named(next(filter(None, close['name']), ''))}, a street or a "
                "farmyard without its houses. The land round it counts as homes, but where they stand is a guess.",
                "Compare the layer villages with an aerial picture.",
                WhatIf(cable_m=500, water_m=500, delivery_m=500),
            )
        )
    return layers | {"villages": villages}


def _without_work_in_settlements(layers: Layers) -> Layers:
    """Mappers often draw one residential area round a whole town, with its industrial estates on top."""
    if "settlements" not in layers or "business_land" not in layers:
        return layers
    settlements, estates = layers["settlements"], shapes_of(layers, "business_land")
    shapes = settlements.geometry.to_numpy()
    # Homes that are drawn within an estate stay, so only an estate that is the smaller of the two is cut out.
    rests = [without(np.array([shape]), estates[shapely.area(estates) < shape.area])[0] for shape in shapes]
    settlements = settlements.set_geometry(GeoSeries(rests, settlements.index, settlements.crs))
    return layers | {"settlements": settlements[~settlements.is_empty]}


def _homes(layers: Layers) -> np.ndarray:
    if "buildings" not in layers:
        return np.empty(0, object)
    return np.asarray(layers["buildings"].geometry[layers["buildings"]["home"] != "no"].to_numpy())


def unmapped_houses(layers: Layers, mapped: shapely.Geometry, report: Report) -> list[MapGap]:
    """Return a gap over all mapped land if nobody has drawn the houses of the region.

    That is taken to be so if the map has no building, or if most of its places lack their houses. Then a lone
    house is missing all the more.
    """
    lacking = _lacks_houses(layers)
    if "buildings" in layers and (lacking.sum() < _FEWEST_BARE_PLACES or lacking.mean() <= 0.5):
        return []
    report.ask(
        Question(
            "The map lacks most houses of this region, so a home may stand beside the plant.",
            "Look at an aerial picture. Add the homes to [[exclusions]] with homes = true, and delete the gap.",
            is_decisive=True,
            severity="warning",
        )
    )
    return [MapGap("unmapped houses", "homes", mapped, shapely.Polygon())]


def _lacks_houses(layers: Layers) -> Mask:
    """Return for each place whether it has too few homes near its point."""
    if "places" not in layers:
        return np.zeros(0, bool)
    places = layers["places"]
    radii_m = places["place"].map(PLACE_RADIUS_M).to_numpy()
    points = places.representative_point().to_numpy()
    place_of_home, _ = shapely.STRtree(_homes(layers)).query(points, "dwithin", 2 * radii_m)
    return np.asarray(np.bincount(place_of_home, minlength=len(places)) < radii_m / _RADIUS_M_PER_HOUSE)


def _bare_places(layers: Layers) -> list[tuple[str, str, shapely.Geometry]]:
    """Return a disc round each place that has neither residential land nor enough houses near its point."""
    if "places" not in layers:
        return []
    places = layers["places"][_lacks_houses(layers)]
    settlements = shapely.STRtree(shapes_of(layers, "settlements"))
    rows = []
    for name, kind, point in zip(places["name"], places["place"], places.representative_point(), strict=True):
        if not len(settlements.query(point, "dwithin", PLACE_RADIUS_M[kind])):
            rows.append((name, f"place={kind}", point.buffer(PLACE_RADIUS_M[kind])))
    return rows


def _bare_streets(layers: Layers) -> list[tuple[str, str, shapely.Geometry]]:
    """Return a strip along each stretch of residential street that has no building near it."""
    streets = without(streets_of(layers), np.r_[shapes_of(layers, "settlements"), work_land(layers)])
    streets = without(streets[~shapely.is_empty(streets)], shapes_of(layers, "buildings"), _EMPTY_STREET_M)
    stretches = shapely.get_parts(shapely.line_merge(shapely.union_all(streets)))
    strips = shapely.buffer(stretches, STREET_DEPTH_M, quad_segs=4)
    blocks = shapely.get_parts(shapely.union_all(strips))
    least_m2 = STREET_DEPTH_M * (2 * _SHORTEST_STREET_M + np.pi * STREET_DEPTH_M)
    return [("", "streets", block) for block in blocks[shapely.area(blocks) >= least_m2]]


def _bare_farmyards(layers: Layers) -> list[tuple[str, str, shapely.Geometry]]:
    if "farmyards" not in layers:
        return []
    bare = layers["farmyards"][~near(layers["farmyards"], shapes_of(layers, "buildings"))]
    return [(name, "landuse=farmyard", yard) for name, yard in zip(bare["name"], bare.geometry, strict=True)]
