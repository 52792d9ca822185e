"""The preset's rules for existing roads and railways: which trucks may use, and what they are to plots and routes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.case.preset import Scalars, choice
from siting.case.sections.site import WAY_KINDS
from siting.feedback import notice
from siting.inputs.geo.road_tags import LIMITS
from siting.units import Shapes

NO_LEVEL_CROSSING = ("motorway", "railway")


def why_closed(roads: GeoDataFrame, values: Scalars) -> pd.Series:
    """For each road the reason that our truck cannot use it, or ""."""
    reasons = {
        f"a {name.partition('_')[0]} limit": roads[f"max_{name}"] < values[f"truck_{name}"] for name in LIMITS
    }
    reasons["a soft or unknown surface"] = roads.grade > values["worst_track_grade"]
    return roads.ban.where(roads.ban != "", np.select(list(reasons.values()), list(reasons), ""))


def open_roads(roads: GeoDataFrame, values: Scalars) -> GeoDataFrame:
    """Those that trucks drive on, with `is_joinable`: whether an access road may branch off."""
    if choice(values, "truck_restrictions") == "ignored":
        return roads.assign(for_access=False, is_joinable=~roads.road_class.str.startswith("motorway"))
    reasons = why_closed(roads, values)
    if (closed := reasons != "").any():
        listed = ", ".join(
            f"{count:,} for {reason}" for reason, count in reasons[closed].value_counts().items()
        )
        hint = " If such tracks bear a lorry, raise worst_track_grade." * ("surface" in listed)
        notice("rules", f"Trucks keep off {closed.sum():,} of {len(roads):,} roads: {listed}.{hint}")
    joinable = (roads.way_kind != "motorway") & ~roads.is_driveway & (roads.level == 0)
    return roads.assign(is_joinable=joinable)[~closed].reset_index(drop=True)


def by_kind(ways: GeoDataFrame | None) -> Iterator[tuple[str, Shapes]]:
    """The lines of each kind that there is. Those in tunnels are in nobody's way."""
    if ways is None:
        return
    for kind in WAY_KINDS:
        if len(lines := ways.geometry[(ways.way_kind == kind) & (ways.level >= 0)]):
            yield kind, np.asarray(lines.values, object)
