"""Single rows that lie far from the rest of their layer: a typing error, or swapped coordinates."""

import re

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.crs import WGS84, centre, distances_m, transformer
from siting.inputs.geo.plausibility import REACH_KM, lonlat_of
from siting.inputs.tables.numerals import written
from siting.units import Bounds, Floats, Mask

LONE_KM, LONE_SPACINGS = 3, 5
"""A turbine stands apart if its nearest neighbour is beyond both: kilometres, and usual spacings."""

_NAME = re.compile(
    r"^(name|nom|nombre|nome|navn|namn|naam|label|bezeichnung|wea|wtg|turbine|nr|no)\b|\bid$", re.I
)
_SAMPLE = 200


def check_strays(layers: dict[str, GeoDataFrame]) -> None:
    """Look at every row, where `check_distances` looks at a layer's nearest part."""
    home = layers["area"] if "area" in layers else layers["turbines"]
    origin = _heart(_positions(home), lonlat_of(layers.get("demand", layers["water"])))
    for key in ("area", "turbines", "pocc", "water"):
        if key in layers and origin is not None:
            reach_km = REACH_KM.get(key, REACH_KM["turbines"])
            _check_rows(layers[key], f"site.{key}", origin, reach_km, points_only=key != "area")
    if "turbines" in layers:
        mention_lone(layers["turbines"], "site.turbines")


def check_farm_rows(turbines: GeoDataFrame, key: str, near: tuple[float, float] | None) -> None:
    """The same for turbines alone, of which the farm is those `near` a point."""
    origin = np.array(near) if near else _heart(_positions(turbines), np.empty((0, 2)))
    if origin is not None:
        _check_rows(turbines, key, origin, REACH_KM["turbines"])


def _check_rows(
    frame: GeoDataFrame, key: str, origin: Floats, reach_km: tuple[int, int], points_only: bool = True
) -> None:
    """Refuse rows that are near `origin` only if swapped, and mention a few that are far from it."""
    if points_only:  # a line may pass the site, wherever its middle is
        frame = frame[frame.geom_type == "Point"]
    near_km, far_km = reach_km
    lonlat = _positions(frame)
    km = _km(lonlat, origin)
    far = km > far_km
    if far.all():  # the whole layer is elsewhere, which is not the fault of a row
        return
    swapped_km = _km(_positions(frame, swapped=True), origin)
    swapped = (km > 2 * near_km) & (swapped_km < np.minimum(near_km, km / 5))
    # In a register that reaches the mirrored place, a row there has neighbours.
    others = lonlat[~swapped & (km > near_km)]
    if len(others) and swapped.sum() <= _SAMPLE:
        swapped[swapped] = [_km(others, position).min() > near_km for position in lonlat[swapped]]
    if swapped.any() and (far & ~swapped).sum() <= (~far).sum():
        raise InputError(
            f"{key}: {_swapped_text(frame, swapped)}\nCorrect the file, or leave them out with a filter."
        )
    if swapped.any():
        notice("coordinates_swapped", f"{key}: {_swapped_text(frame, swapped)}", "Check the file.")
    elif 0 < far.sum() <= (~far).sum():
        distance = f"{km[far].min():,.0f} km or more from" if np.isfinite(km[far]).any() else "off the map of"
        notice(
            "rows_far_from_farm",
            f"{key}: these rows lie {distance} the farm: {_named(frame, far)}.",
            "Check their coordinates.",
        )


def on_the_map(frame: GeoDataFrame, key: str) -> GeoDataFrame:
    """Return a large register without its few rows that are nowhere on earth."""
    off = np.isnan(_positions(frame)[:, 0])
    if not 0 < off.mean() <= 0.01:
        return frame
    notice("rows_off_the_map", f"{key}: left out rows that are off the map: {_named(frame, off)}.")
    return frame[~off].reset_index(drop=True)


def mention_lone(turbines: GeoDataFrame, key: str) -> None:
    """Name the turbines that stand apart. A wrong digit moves a turbine by less than any limit on distance."""
    lonlat = _positions(turbines)
    if not 3 <= len(lonlat) <= 1000 or not np.isfinite(lonlat).all():
        return
    nearest_km = np.array([np.partition(_km(lonlat, position), 1)[1] for position in lonlat])
    lone = nearest_km > max(LONE_KM, LONE_SPACINGS * float(np.median(nearest_km)))
    if lone.any():
        notice(
            "turbine_stands_apart",
            f"{key}: these stand {nearest_km[lone].min():,.1f} km or more from any other turbine: "
            f"{_named(turbines, lone)}.",
            "Check their coordinates.",
        )


def mention_swapped(frame: GeoDataFrame, box: Bounds, key: str) -> None:
    """Name the rows that lie far from the box, in their own system, and would lie in it if swapped."""
    window = shapely.box(*box)
    middles = shapely.centroid(frame.geometry.to_numpy())
    mirrored = shapely.intersects_xy(window, shapely.get_y(middles), shapely.get_x(middles))
    swapped = mirrored & (shapely.distance(window, middles) > window.length)
    if swapped.any():
        notice(
            "coordinates_swapped", f"{key}: {_swapped_text(frame, swapped)} As they are they have NO effect."
        )


def _positions(frame: GeoDataFrame, swapped: bool = False) -> Floats:
    """Each row's middle as longitude and latitude; NaN off the map."""
    x, y = shapely.get_coordinates(shapely.centroid(frame.geometry.to_numpy())).T.tolist()
    lonlat = np.column_stack(transformer(frame.crs, WGS84).transform(*((y, x) if swapped else (x, y))))
    return np.where(np.isfinite(lonlat[:, :1]) & (np.abs(lonlat[:, 1:]) <= 90), lonlat, np.nan)


def _km(lonlat: Floats, origin: Floats) -> Floats:
    metres = distances_m(lonlat, origin)
    return np.where(np.isnan(metres), np.inf, metres / 1000)


def _heart(lonlat: Floats, demand: Floats) -> Floats | None:
    """The position with most others near it. Of two rows far apart, the demand tells which is the stray."""
    sample = lonlat[np.isfinite(lonlat[:, 0])][:: len(lonlat) // _SAMPLE + 1]
    if not len(sample):
        return None
    to_demand = _km(sample, np.array(centre(demand))) if len(demand) else 0
    apart = np.array([np.minimum(_km(sample, position), 100).sum() for position in sample])
    return np.asarray(sample[np.argmin(apart + np.minimum(to_demand, 5000) / 100)])


def _swapped_text(frame: GeoDataFrame, rows: Mask) -> str:
    return (
        f"latitude and longitude (or x and y) seem swapped in {_named(frame, rows)}, which would lie at the "
        "site the other way round."
    )


def _named(frame: GeoDataFrame, rows: Mask) -> str:
    column = next((name for name in frame if _NAME.search(str(name).replace("_", " "))), None)
    chosen = frame[rows][:5]
    names = [f'"{written(name)}"' for name in chosen[column]] if column else ["the row"] * len(chosen)
    middles = shapely.centroid(chosen.geometry.to_numpy())
    listed = ", ".join(f"{name} at ({at.x:.8g}, {at.y:.8g})" for name, at in zip(names, middles, strict=True))
    return listed + f" and {rows.sum() - 5:,} more" * bool(rows.sum() > 5)
