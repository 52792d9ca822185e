"""What the tags of one road mean for our truck, an articulated lorry with dangerous goods, in one direction.

As in OpenStreetMap's wiki, a tag for a narrower kind of vehicle overrules a wider one, a tag for one direction
overrules that for both, and a conditional tag overrules the plain one.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import IntEnum
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

from siting.inputs.geo import road_tags
from siting.inputs.geo.road_tags import LIMIT_KEYS, MODES, PURPOSES, UNCLEAR
from siting.terrain.roads.signs import FOR_ACCESS_WORDS, Holds, conditional_values, limit_of

Direction = Literal["forward", "backward"]
"""Along a line as it is drawn, or against it."""

NO_ACCESS = "no access"
LOCKED_GATE = "a locked gate"
CLOSED_GATE = "a closed gate"
_LIMIT_NAMES = {
    "weight_t": "a weight limit",
    "axle_load_t": "an axle load limit",
    "bogie_load_t": "an axle load limit",
    "axles": "a limit on the number of axles",
    "height_m": "a height limit",
    "width_m": "a width limit",
    "length_m": "a length limit",
}
_OPEN_WORDS = frozenset({"", "yes", "true", "designated", "permissive", "official", "unknown", "discouraged"})
_LIGHTER_MODES = ("motorcar", "goods")  # what bans these bans a lorry, but what admits them need not admit it
_GATES = ("gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate")
_NO_OBSTACLES = (
    "", "no", "entrance", "cattle_grid", "toll_booth", "border_control", "checkpoint", "sally_port", "arch",
    "coupure", "kerb", "height_restrictor",
)  # fmt: skip
_ALONGSIDE = (
    "fence", "wall", "hedge", "guard_rail", "retaining_wall", "cable_barrier", "city_wall", "ditch", "handrail",
)  # fmt: skip
"""As a tag of a line, these run beside the road. At a point they cross it."""


class Leave(IntEnum):
    """How far one restriction lets our truck pass, from the best to the worst."""

    OPEN = 0
    FOR_ACCESS = 1
    UNREADABLE = 2
    AT_TIMES = 3
    CLOSED = 4


class Passage(NamedTuple):
    """How our truck may use a road in one direction. A text gives the reason, and is "" if there is none."""

    closed: str
    closed_at_times: str
    unreadable: str
    """A limit whose value cannot be read."""
    for_access: bool
    """The road is private, or closed to through traffic."""
    has_gate: bool
    """The road has a barrier that somebody must open."""


class TaggedRoad(NamedTuple):
    """What decides whether a lorry may use a line."""

    tags: Mapping[str, str]
    barrier_tags: Mapping[str, str]
    """The tags of a point on the line, such as a gate."""
    oneway: int
    is_through_road: bool
    """A gate without tags stands open on such a road, as at a level crossing or a toll plaza."""


def passage(road: TaggedRoad, direction: Direction, truck: Mapping[str, float]) -> Passage:
    """Return how a truck may use the road. `truck` has a value for each measure of `LIMIT_KEYS`."""
    line = _Signs(road.tags, direction, truck)
    point = _Signs(road.barrier_tags, direction, truck)
    barriers = list(point.barriers(road.is_through_road))
    if road.tags.get("barrier") not in _ALONGSIDE:
        barriers += line.barriers(road.is_through_road)
    found = [*line.restrictions(), *barriers, *point.restrictions(), line.oneway(road.oneway)]

    def reason_for(wanted: Leave) -> str:
        return next((reason for leave, reason in found if leave == wanted), "")

    return Passage(
        closed=reason_for(Leave.CLOSED),
        closed_at_times=reason_for(Leave.AT_TIMES),
        unreadable=reason_for(Leave.UNREADABLE),
        for_access=bool(reason_for(Leave.FOR_ACCESS)),
        has_gate=any(leave == Leave.FOR_ACCESS for leave, _ in barriers),
    )


class _Signs:
    """The tags of a line or of a point, as a truck that drives in one direction reads them."""

    def __init__(self, tags: Mapping[str, str], direction: Direction, truck: Mapping[str, float]) -> None:
        self._tags = tags
        self._direction = direction
        self._truck = truck

    def restrictions(self) -> Iterator[tuple[Leave, str]]:
        """Yield what each kind of restriction allows, with the words that name it."""
        if not self._tags:
            return
        access = self._leave(_access_keys(), _by_access)
        if access == Leave.CLOSED and self._leave(_access_keys(MODES[:-1]), _by_access) != Leave.CLOSED:
            yield access, "a ban on articulated lorries"
        yield access, NO_ACCESS
        yield self._leave(road_tags.TRAILER_KEYS, _by_access), "a ban on trailers"
        for key in road_tags.HAZMAT_KEYS:
            yield self._leave([key], _by_hazmat), "no dangerous goods"
        yield self._leave(road_tags.TUNNEL_KEYS, _by_tunnel_category), "no dangerous goods"
        if self._tags.get("ford", "no") not in ("no", "false", "f", "0", "0.0"):
            yield Leave.CLOSED, "a ford"
        for measure, keys in LIMIT_KEYS.items():
            for key in keys:
                yield self._leave(_by_mode(key), partial(self._by_limit, measure)), _LIMIT_NAMES[measure]

    def barriers(self, is_through_road: bool) -> Iterator[tuple[Leave, str]]:
        """Yield what a barrier allows. One that the wiki does not call passable is closed, unless its tags open it."""
        yield self._leave(["locked"], _by_lock), LOCKED_GATE
        kind = self._tags.get("barrier", "")
        if kind == "height_restrictor" and not any(key.startswith("maxheight") for key in self._tags):
            yield Leave.CLOSED, _LIMIT_NAMES["height_m"]
        if kind in _GATES:
            stands_open = is_through_road or self._tags.get("locked") == "no"
            untagged = Leave.OPEN if stands_open else Leave.FOR_ACCESS
            yield self._leave(_access_keys(), _by_access, untagged), CLOSED_GATE
        elif kind not in _NO_OBSTACLES:
            # A plain `access` on a bollard is often meant for walkers, so only a tag for vehicles opens it.
            yield self._leave(_access_keys()[1:], _by_access, Leave.CLOSED), "a bollard or other barrier"

    def oneway(self, for_all: int) -> tuple[Leave, str]:
        """Return whether a lorry may drive in this direction, which may differ from the rule for all."""
        is_forward = self._direction == "forward"
        against = ("-1", "reverse") if is_forward else ("yes", "true", "1")
        usual = Leave.CLOSED if for_all == (-1 if is_forward else 1) else Leave.OPEN
        leave = self._leave(_by_mode("oneway"), lambda text: _closed_if(text in against), usual)
        return leave, "a one-way road"

    def _leave(self, keys: Sequence[str], judge: Callable[[str], Leave], usual: Leave = Leave.OPEN) -> Leave:
        """Return what one restriction allows. Its keys run from the widest kind of vehicle to the narrowest."""
        leave = usual
        for key in keys:
            before = leave
            for text, holds, by_lane in self._values(key):
                stated = min(map(judge, text.split("|"))) if by_lane else judge(text)
                if by_lane and holds == Holds.ALWAYS:
                    stated = max(stated, leave)  # a lane without a sign of its own has that of the road
                leave = _overruled(leave, stated, holds)
            if key.endswith(_LIGHTER_MODES):
                leave = max(leave, before)
        unclear = [self._tags[key + UNCLEAR] for key in keys if key + UNCLEAR in self._tags]
        return max([leave, *(judge(text) for texts in unclear for text in texts.split("|"))])

    def _values(self, stem: str) -> Iterator[tuple[str, Holds, bool]]:
        """Yield the values of a key from the weakest to the strongest: when each holds, and whether by lane."""
        if not any(key.startswith(stem) for key in self._tags):
            return
        for direction, lanes in product(("", f":{self._direction}"), ("", ":lanes")):
            key = stem + lanes + direction
            if key in self._tags:
                yield self._tags[key], Holds.ALWAYS, bool(lanes)
            for purpose in PURPOSES:
                if text := self._tags.get(f"{key}:{purpose}"):
                    yield text, Holds.FOR_ACCESS, bool(lanes)
            if text := self._tags.get(f"{key}:conditional"):
                for value, holds in conditional_values(text, self._truck):
                    yield value, holds, bool(lanes)

    def _by_limit(self, measure: str, text: str) -> Leave:
        if (
            text == "below_default"
        ):  # lower than the law allows a lorry to be, by an amount that no sign gives
            return _closed_if(not math.isfinite(limit_of(self._tags.get("maxheight:physical", ""))))
        if text in FOR_ACCESS_WORDS:
            return Leave.FOR_ACCESS
        limit = limit_of(text)
        if math.isnan(limit):
            return Leave.UNREADABLE
        if measure in ("height_m", "width_m") and limit >= 100:  # centimetres
            limit /= 100
        return _closed_if(limit < self._truck[measure] - 1e-9)


def _overruled(usual: Leave, stated: Leave, holds: Holds) -> Leave:
    """Return what is allowed when a stronger tag states something else, under a condition."""
    if holds == Holds.ALWAYS:
        return stated
    if holds == Holds.NEVER:
        return usual
    if holds == Holds.FOR_ACCESS:
        return min(usual, max(stated, Leave.FOR_ACCESS))
    if (usual == Leave.CLOSED) != (stated == Leave.CLOSED):
        return Leave.AT_TIMES
    return max(usual, stated)


def _by_mode(key: str) -> list[str]:
    return [key, *(f"{key}:{mode}" for mode in MODES)]


def _access_keys(modes: Sequence[str] = MODES) -> list[str]:
    return ["access", *(key for mode in modes for key in (f"access:{mode}", mode))]


def _closed_if(is_closed: bool) -> Leave:
    return Leave.CLOSED if is_closed else Leave.OPEN


def _by_access(text: str) -> Leave:
    words = {word.strip() for word in text.split(";")}
    if words & _OPEN_WORDS:
        return Leave.OPEN
    return Leave.FOR_ACCESS if words & FOR_ACCESS_WORDS else Leave.CLOSED


def _by_hazmat(text: str) -> Leave:
    return Leave.FOR_ACCESS if text in FOR_ACCESS_WORDS else _closed_if(text in ("no", "false"))


def _by_tunnel_category(text: str) -> Leave:
    return _closed_if(text in ("b", "c", "d", "e"))


def _by_lock(text: str) -> Leave:
    return _closed_if(text in ("yes", "true", "t", "1", "1.0"))
