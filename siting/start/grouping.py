"""Which of many turbines make up the farm that the user means."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from siting.errors import InputError
from siting.inputs.geo.crs import distances_m
from siting.start.projection import LonLat, as_flag
from siting.start.report import Question, Report, WhatIf, counted
from siting.units import Floats, Ints, Mask

SEARCH_M = 5000
"""How far from --near a farm is sought."""
_GAP_SPACINGS, _GAP_RANGE_M = 2.5, (500, 1500)
_CLICK_M = 200
_EARTH_M = 6_371_000


def groups_of(lonlat: Floats, farms: Ints | None = None) -> Ints:
    """Return a number for each turbine that is shared by those of one farm.

    `farms` numbers the farms that the map names, with -1 for a turbine in none. The others are grouped by spacing.
    """
    if farms is None:
        return _by_spacing(lonlat)
    groups = farms.copy()
    if (is_free := farms < 0).any():
        groups[is_free] = farms.max() + 1 + _by_spacing(lonlat[is_free])
    return np.asarray(np.unique(groups, return_inverse=True)[1])


def _by_spacing(lonlat: Floats) -> Ints:
    """Group the turbines that have no gap between them that is wide for their spacing."""
    lon, lat = np.radians(lonlat).T
    xyz = _EARTH_M * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    metres, others = KDTree(xyz).query(xyz, k=17, distance_upper_bound=_GAP_RANGE_M[1])
    gap_m = np.clip(_GAP_SPACINGS * metres[:, 1], *_GAP_RANGE_M)
    one, rank = np.nonzero(np.isfinite(metres))
    other = others[one, rank]
    linked = metres[one, rank] <= np.minimum(gap_m[one], gap_m[other])
    graph = coo_array((linked[linked], (one[linked], other[linked])), shape=(len(xyz), len(xyz)))
    return np.asarray(connected_components(graph, directed=False)[1])


def only_farm(lonlat: Floats, name: str, farms: Ints, report: Report) -> Mask:
    """Return all turbines if they make one farm or stand in one group, and refuse them otherwise."""
    groups = groups_of(lonlat, farms)
    if groups.max() > 0 and _by_spacing(lonlat).max() == 0:
        report.ask(
            Question(
                f"All {len(lonlat):,} turbines are taken as one farm, though the map does not list them as one.",
                "To take only one of its farms, add --near.",
                WhatIf(rating_share=np.bincount(groups).max() / len(groups)),
            )
        )
    elif groups.max() > 0:
        raise InputError(
            f"{name} holds {groups.max() + 1:,} groups of turbines. Pick one with --near LON,LAT.\n"
            f"The largest: {_listing(lonlat, groups, np.unique(groups))}."
        )
    return np.ones(len(lonlat), bool)


def farm_near(
    lonlat: Floats, near: LonLat, radius_m: float | None, name: str, report: Report, farms: Ints | None = None
) -> Mask:
    """Return the turbines within the radius, or without one the nearest farm. A lone turbine must be pointed at."""
    metres, reach_m = distances_m(lonlat, near), radius_m or SEARCH_M
    if metres.min() > reach_m:
        swapped = abs(near[0]) <= 90 and distances_m(lonlat, near[::-1]).min() <= reach_m
        raise InputError(
            f"--near {as_flag(near)}: {name} has no turbine within {reach_m:,.0f} m. "
            f"The nearest is {metres.min() / 1000:,.1f} km away, at {as_flag(lonlat[metres.argmin()])}.\n"
            + ("Longitude and latitude seem swapped." if swapped else "Give a point in the farm.")
        )
    groups = groups_of(lonlat, farms)
    if radius_m:
        chosen = metres <= radius_m
    else:
        is_passed_over = (np.bincount(groups)[groups] == 1) & (metres > _CLICK_M)
        nearest = np.argmin(np.where(metres > reach_m, np.inf, metres + reach_m * is_passed_over))
        chosen = groups == groups[nearest]
    if (others := ~chosen & (metres <= reach_m + SEARCH_M * bool(radius_m))).any():
        is_listed = farms is not None and bool((farms[chosen] >= 0).all())
        report.ask(
            Question(
                f"The farm is taken as {counted(chosen.sum(), 'turbine')}. Others stand near: "
                f"{_listing(lonlat[~chosen], groups[~chosen], np.unique(groups[others]))}.",
                "To take other ones, move --near or add --radius-m.",
                None
                if radius_m or is_listed
                else WhatIf(rating_share=min(1 + others.sum() / chosen.sum(), 2)),
            )
        )
    return np.asarray(chosen)


def _listing(lonlat: Floats, groups: Ints, listed: Ints) -> str:
    sizes = np.bincount(groups)
    largest = sorted(listed, key=lambda group: -sizes[group])[:4]
    named = "; ".join(f"{sizes[group]} at {as_flag(lonlat[groups == group][0])}" for group in largest)
    return named + (f"; {counted(len(listed) - 4, 'more group')}" if len(listed) > 4 else "")
