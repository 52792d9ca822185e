"""What the map's own list of a farm says: which turbines belong together, and their rating."""

from collections.abc import Sequence

import numpy as np
from geopandas import GeoDataFrame

from siting.start.osm.plants import MappedFarm
from siting.start.ratings import LARGEST_MW
from siting.start.report import Question, Report, WhatIf, counted, named
from siting.units import Ints, Mask

_SMALLEST_MW = 0.05
_AGREEING_SHARE = 0.1


def farm_numbers(turbines: GeoDataFrame, farms: Sequence[MappedFarm]) -> Ints:
    """Return the number of each turbine's farm, or -1. Of a farm and its phases, the largest counts."""
    numbers = np.full(len(turbines), -1)
    rows = {node: row for row, node in enumerate(turbines.index)}
    for number, farm in enumerate(sorted(farms, key=lambda farm: len(farm.turbines))):
        numbers[[rows[node] for node in farm.turbines]] = number
    return numbers


def with_farm_ratings(
    turbines: GeoDataFrame, chosen: Mask, farms: Sequence[MappedFarm], report: Report
) -> GeoDataFrame:
    """Return the chosen turbines. Those without a rating share what their farm's rating leaves for them."""
    ratings_mw = turbines["rated_mw"].copy()
    chosen_ids = set(turbines.index[chosen])
    for farm in sorted(farms, key=lambda farm: len(farm.turbines)):
        if not (taken := len(farm.turbines & chosen_ids)):
            continue
        report.found.append(
            f"The map lists {counted(taken, 'turbine')} of these in the wind farm{named(farm.name)}"
            + (f" of {farm.rated_mw:g} MW." if farm.rated_mw else ".")
        )
        if farm.absent:
            report.ask(_cut_farm(farm))
        if farm.rated_mw is None:
            continue
        own_mw = ratings_mw[list(farm.turbines)]
        if unrated := own_mw.isna().sum() + farm.absent:
            each_mw = (farm.rated_mw - own_mw.sum()) / unrated
            if _SMALLEST_MW <= each_mw <= LARGEST_MW:
                ratings_mw[own_mw.index] = own_mw.fillna(each_mw)
        elif abs(own_mw.sum() - farm.rated_mw) > _AGREEING_SHARE * farm.rated_mw:
            report.ask(_two_ratings(farm, farm.rated_mw, own_mw.sum()))
    return turbines.assign(rated_mw=ratings_mw)[chosen]


def _cut_farm(farm: MappedFarm) -> Question:
    return Question(
        f"The extract lacks {counted(farm.absent, 'turbine')} of the wind farm{named(farm.name)}, and only "
        f"the other {len(farm.turbines):,} are counted.",
        "Run init again with a larger extract.",
        WhatIf(rating_share=1 + farm.absent / len(farm.turbines)),
        severity="warning",
    )


def _two_ratings(farm: MappedFarm, stated_mw: float, summed_mw: float) -> Question:
    return Question(
        f"The map gives the wind farm{named(farm.name)} {stated_mw:g} MW, but its turbines add up to "
        f"{summed_mw:g} MW, which is taken.",
        "Check wind.rated_power_mw.",
        WhatIf(rating_share=min(max(stated_mw / summed_mw, 0.5), 2)),
    )
