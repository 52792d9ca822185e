"""Whether the layers of a site lie where they could: a wrong CRS or swapped axes moves one far away."""

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.crs import WGS84, centre, distances_m, transformer
from siting.units import Floats

REACH_KM = {
    "roads": (20, 200),
    "pocc": (30, 200),
    "water": (30, 200),
    "turbines": (20, 100),
    "demand": (500, 2000),
}
"""From the area to a layer's nearest part: the distance that earns a notice, and the one that is refused."""


def lonlat_of(frame: GeoDataFrame, swapped: bool = False) -> Floats:
    """A layer's vertices as rows of longitude and latitude; with `swapped`, as if x were y."""
    xy = shapely.get_coordinates(frame.geometry.to_numpy())
    x, y = xy[:, ::-1].T if swapped else xy.T
    lonlat = np.column_stack(transformer(frame.crs, WGS84).transform(x.tolist(), y.tolist()))
    return np.asarray(lonlat[np.isfinite(lonlat[:, 0]) & (np.abs(lonlat[:, 1]) <= 90)])


def check_distances(layers: dict[str, GeoDataFrame], names: dict[str, str] | None = None) -> None:
    """Refuse layers that are too far from `layers["area"]` to belong to it, and mention doubtful ones."""
    area = lonlat_of(layers["area"])
    if not len(area):
        raise InputError("site.area lies off the map of its coordinate system. Set the right crs.")
    problems = []
    for key, frame in layers.items():
        if key == "area":
            continue
        doubtful_km, refused_km = REACH_KM[key]
        sample = _sample(frame)
        points = lonlat_of(sample)
        km = _gap_km(area, points)
        if km <= min(doubtful_km, 50):
            continue
        swapped_km = min(
            _gap_km(area, lonlat_of(sample, swapped=True)),
            _gap_km(lonlat_of(layers["area"], swapped=True), points),
        )
        name = (names or {}).get(key, f"site.{key}")
        swap = swapped_km < km / 5
        text = f"{name} lies {km:,.0f} km from site.area." if len(points) else f"{name} is off the map."
        if swap:
            text += (
                " Longitude and latitude (or x and y) seem swapped in one of them: "
                f"the other way round it is {swapped_km:,.0f} km."
            )
        if km > refused_km or (swap and km > 2 * doubtful_km):
            problems.append(
                f"{text}\nCheck the coordinates and the crs of both. The limit is {refused_km:,} km."
            )
        elif swap or km > doubtful_km:
            notice("layer_far_from_site", text, "Check that this is meant.")
    if problems:
        raise InputError("\n\n".join(problems))


def _sample(frame: GeoDataFrame) -> GeoDataFrame:
    """Points along the layer, close enough together that a long straight line is not missed."""
    geometry = frame.geometry.to_numpy()
    step = 0.05 if frame.crs.is_geographic else 5000.0
    step = max(step, shapely.length(geometry).sum() / 100_000)
    xy = shapely.get_coordinates(shapely.segmentize(geometry, step))
    return GeoDataFrame(geometry=[shapely.linestrings(np.vstack([xy, xy[:1]]))], crs=frame.crs)


def _gap_km(area: Floats, points: Floats) -> float:
    """From the circle round the area to the nearest point."""
    if not (len(area) and len(points)):
        return np.inf
    middle = centre(area)
    return max(float(distances_m(points, middle).min() - distances_m(area, middle).max()), 0) / 1000
