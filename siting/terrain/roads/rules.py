"""The preset's rules for existing roads and railways: which trucks may use, and what they are to plots and routes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.case.preset import Scalars, choice
from siting.case.sections.site import WAY_KINDS
from siting.feedback import notice
from siting.inputs.geo.road_tags import LIMIT_KEYS, unpack
from siting.terrain.roads.passage import Direction, Passage, TaggedRoad, passage
from siting.units import Shapes

NO_LEVEL_CROSSING = ("motorway", "railway")
BAD_SURFACE = "a soft or unknown surface"

_MAIN_KINDS = ("motorway", "main_road")


def passages(roads: GeoDataFrame, values: Scalars, direction: Direction) -> pd.DataFrame:
    """Return how our truck may use each road in one direction, in columns named as the fields of `Passage`."""
    truck = {measure: values[f"truck_{measure}"] for measure in LIMIT_KEYS}
    is_through_road = roads.way_kind.isin(_MAIN_KINDS) | roads.road_class.str.startswith("tertiary")
    facts = roads[["truck_tags", "barrier_tags", "oneway"]].assign(is_through_road=is_through_road)
    distinct = [
        passage(TaggedRoad(unpack(tags), unpack(barrier_tags), oneway, is_through), direction, truck)
        for tags, barrier_tags, oneway, is_through in facts.drop_duplicates().itertuples(index=False)
    ]
    number = facts.groupby(list(facts), sort=False).ngroup()
    found = pd.DataFrame(distinct, columns=Passage._fields).iloc[number].set_axis(roads.index)
    is_bad = (found.closed == "") & (roads.grade > values["worst_track_grade"])
    return found.assign(closed=found.closed.mask(is_bad, BAD_SURFACE))


def why_closed(roads: GeoDataFrame, values: Scalars) -> pd.Series:
    """Return for each road the reason why our truck can use it in neither direction, or ""."""
    return _why_closed(roads, passages(roads, values, "forward"), passages(roads, values, "backward"))


def records_limits(roads: GeoDataFrame) -> bool:
    """Return whether any road has a tag for its limit of weight or size, so that a missing tag means something."""
    keys = tuple(key for keys in LIMIT_KEYS.values() for key in keys)
    tags = (unpack(text) for text in {*roads.truck_tags, *roads.barrier_tags})
    return any(
        key.startswith(keys) and value not in ("0", "0.0") for one in tags for key, value in one.items()
    )


def roads_for_trucks(roads: GeoDataFrame, values: Scalars) -> GeoDataFrame:
    """Return the roads with the columns that a `RoadNetwork` needs, as `truck_restrictions` asks."""
    if choice(values, "truck_restrictions") == "ignored":
        return unrestricted(roads).assign(is_joinable=~roads.road_class.str.startswith("motorway"))
    roads = restricted(roads, values)
    reasons = roads.closed[~roads.is_open]
    if len(reasons):
        listed = ", ".join(f"{count:,} for {reason}" for reason, count in reasons.value_counts().items())
        remedy = "If such tracks bear a lorry, raise worst_track_grade." if BAD_SURFACE in listed else ""
        notice("roads_closed", f"Trucks keep off {len(reasons):,} of {len(roads):,} roads: {listed}.", remedy)
    return roads


def unrestricted(roads: GeoDataFrame) -> GeoDataFrame:
    """Return the roads for a truck that obeys only one-way signs. `restricted` describes the columns."""
    return roads.assign(
        is_open=True, is_joinable=True, avoid_forward=False, avoid_backward=False, has_gate=False
    )


def restricted(roads: GeoDataFrame, values: Scalars) -> GeoDataFrame:
    """Return the roads for a truck that obeys all their tags.

    `is_open` says whether it may use a road at all, `closed` why not, and `oneway` in which direction.
    `is_joinable` says whether an access road may branch off. The truck takes a road with `has_gate`,
    `avoid_forward` or `avoid_backward` only where it has no fair alternative.
    """
    forward = passages(roads, values, "forward")
    backward = passages(roads, values, "backward")
    closed = _why_closed(roads, forward, backward)
    is_plain = (roads.way_kind != "motorway") & ~roads.is_driveway & (roads.barrier_tags == "")
    return roads.assign(
        closed=closed,
        is_open=closed == "",
        oneway=(forward.closed == "").astype(int) - (backward.closed == "").astype(int),
        is_joinable=(closed == "") & is_plain & (roads.level == 0),
        avoid_forward=_is_avoided(roads, forward),
        avoid_backward=_is_avoided(roads, backward),
        has_gate=forward.has_gate | backward.has_gate,
    )


def _why_closed(roads: GeoDataFrame, forward: pd.DataFrame, backward: pd.DataFrame) -> pd.Series:
    reasons = backward.closed.where(roads.oneway < 0, forward.closed)
    return reasons.where((forward.closed != "") & (backward.closed != ""), "")


def _is_avoided(roads: GeoDataFrame, passage: pd.DataFrame) -> pd.Series:
    """Return which roads serve only the ends of a drive. On a main road a truck waits for a ban to end."""
    is_unreliable = (passage.closed_at_times != "") & ~roads.way_kind.isin(_MAIN_KINDS)
    return passage.for_access | roads.is_driveway | is_unreliable


def by_kind(ways: GeoDataFrame | None) -> Iterator[tuple[str, Shapes]]:
    """Yield each kind of road or railway that there is, with its lines. Those in tunnels are in nobody's way."""
    if ways is None:
        return
    for kind in WAY_KINDS:
        if len(lines := ways.geometry[(ways.way_kind == kind) & (ways.level >= 0)]):
            yield kind, np.asarray(lines.values, object)
