"""Reads the values of OpenStreetMap's restrictions: numbers with units, and conditions.

The forms are those of the pages "Key:maxheight", "Key:maxweight" and "Conditional restrictions" of its wiki.
"""

import math
import re
from collections.abc import Iterator, Mapping
from enum import IntEnum
from operator import eq, ge, gt, le, lt

FOR_ACCESS_WORDS = frozenset({"destination", "delivery", "private", "customers", "permit", "local"})
"""These admit a lorry that has business on the road, and no through traffic."""

_NO_LIMIT = ("", "none", "no", "default", "unsigned", "no_sign", "no_indications", "unlimited")
_PER_UNIT = {
    **dict.fromkeys(("", "t", "to", "ton", "tons", "tonne", "tonnes"), 1),
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1),
    **dict.fromkeys(("kg", "mm"), 0.001),
    **dict.fromkeys(("lb", "lbs"), 0.00045359237),
    **dict.fromkeys(("ft", "feet"), 0.3048),
    "st": 0.90718474,
    "lt": 1.0160469088,
    "cm": 0.01,
    "in": 0.0254,
}
_NUMBER = r"\d+(?:[.,]\d+)?"
_FEET_AND_INCHES = re.compile(rf"({_NUMBER})\s*(?:['’′]|ft|feet)[\s-]*({_NUMBER})?")  # noqa: RUF001
_COMPARISON = re.compile(r"([a-z]+)\s*(<=|>=|<|>|=)\s*(.+)")
_OPERATORS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq}
_MEASURES = {
    **dict.fromkeys(("weight", "weightrating", "maxweight", "maxweightrating", "gcweight"), "weight_t"),
    "axleload": "axle_load_t",
    "axles": "axles",
    "height": "height_m",
    "width": "width_m",
    "length": "length_m",
}
_OUR_TRAFFIC = ("hgv", "hgv_articulated", "trailer", "hazmat", "24/7")
_OTHER_TRAFFIC = (
    "agricultural",
    "forestry",
    "emergency",
    "psv",
    "bus",
    "taxi",
    "disabled",
    "military",
    "residents",
)


class Holds(IntEnum):
    """When a condition holds for our truck. Of two conditions that must both hold, the lower counts."""

    NEVER = 0
    AT_TIMES = 1
    FOR_ACCESS = 2
    ALWAYS = 3


def limit_of(text: str) -> float:
    """Return a limit in tonnes or metres, and of several the lowest. None is infinite, and NaN is unreadable."""
    limits = [_one_limit(part.strip()) for part in re.split(r"[;|]", text)]
    return math.nan if any(map(math.isnan, limits)) else min(limits)


def _one_limit(text: str) -> float:
    if text in _NO_LIMIT:
        return math.inf
    if feet := _FEET_AND_INCHES.match(text):
        return _number(feet[1]) * _PER_UNIT["ft"] + _number(feet[2] or "0") * _PER_UNIT["in"]
    text = re.sub(r"(?<=\d)[, ](?=\d{3}\b)", "", text)  # thousands
    text = re.sub(r"^(\d+)([mt])(\d+)$", r"\1.\3 \2", text)  # French signs write 3m50 and 3t5
    found = re.fullmatch(rf"({_NUMBER})\s*([a-z]*)\.?", text)
    if not found or found[2] not in _PER_UNIT:
        return math.nan
    number = _number(found[1])
    if number == 0:  # tables write 0 for none
        return math.inf
    if number >= 1000 and not found[2]:  # kilograms or millimetres
        return number / 1000
    return number * _PER_UNIT[found[2]]


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def conditional_values(text: str, truck: Mapping[str, float]) -> Iterator[tuple[str, Holds]]:
    """Yield each value of a tag such as `no @ (weight>7.5); yes @ delivery`, and when it holds for the truck."""
    if "@" not in text:
        yield text, Holds.AT_TIMES
        return
    value, *rest = text.split("@")
    for number, part in enumerate(rest, 1):
        # A semicolon may also stand within a condition, so only the last one before the next @ divides.
        condition, _, next_value = part.rpartition(";") if number < len(rest) else (part, "", "")
        clauses = re.split(r"\band\b", re.sub(r"[()]", " ", condition))
        yield value.strip(), min(_holds(clause.strip(), truck) for clause in clauses)
        value = next_value


def _holds(clause: str, truck: Mapping[str, float]) -> Holds:
    """Return when one clause holds. Hours, seasons, weather and all that we cannot read hold at times."""
    comparison = _COMPARISON.fullmatch(clause)
    if comparison and comparison[1] in _MEASURES and math.isfinite(bound := limit_of(comparison[3])):
        is_met = _OPERATORS[comparison[2]](truck[_MEASURES[comparison[1]]], bound)
        return Holds.ALWAYS if is_met else Holds.NEVER
    words = {word.strip() for word in re.split(r"[;,]", clause)}
    if words.intersection(_OUR_TRAFFIC):
        return Holds.ALWAYS
    if words & FOR_ACCESS_WORDS:
        return Holds.FOR_ACCESS
    return Holds.NEVER if words.issubset(_OTHER_TRAFFIC) else Holds.AT_TIMES
