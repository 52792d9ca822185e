"""What turbine positions alone suggest for a farm that is still being planned."""

from collections.abc import Mapping

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.errors import InputError
from siting.feedback import notice
from siting.units import Floats

LONGEST_FARM_M = 60_000


def outline(turbines: Floats, margin_m: float) -> shapely.Polygon:
    """The convex hull of the positions, widened."""
    return shapely.MultiPoint(turbines).convex_hull.buffer(margin_m)


def geometric_median(points: Floats) -> Floats:
    """The point with the least summed distance to all, by Weiszfeld's iteration."""
    median = points.mean(0)
    for _ in range(500):
        median = np.average(points, 0, 1 / np.maximum(np.hypot(*(points - median).T), 1e-3))
    return np.asarray(median)


def proposed_layers(layers: Mapping[str, GeoDataFrame], margin_m: float) -> dict[str, GeoDataFrame]:
    """The area and the POCC, where the case gives none."""
    if "area" in layers and "pocc" in layers:
        return {}
    crs = layers["turbines"].estimate_utm_crs()
    points, proposed = layers["turbines"].to_crs(crs).get_coordinates().to_numpy(), {}
    if not np.ptp(points, axis=0).max() <= LONGEST_FARM_M:
        raise InputError(
            f"site.turbines spreads over more than {LONGEST_FARM_M / 1000:.0f} km, too far for one farm.\n"
            "Filter it with where, or give site.area and site.pocc."
        )
    if "area" not in layers:
        proposed["area"] = outline(points, margin_m)
        notice(
            "area_assumed",
            f"There is no site.area. It is taken as the turbines' outline widened by {margin_m:g} m.",
        )
    if "pocc" not in layers:
        proposed["pocc"] = shapely.Point(geometric_median(points))
        notice(
            "grid_connection_assumed",
            "There is no site.pocc. It is proposed where the cables from all turbines would be shortest.",
        )
    return {key: GeoDataFrame(geometry=[shape], crs=crs) for key, shape in proposed.items()}
