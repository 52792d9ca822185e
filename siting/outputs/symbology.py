"""Colours and legend names, alike on every map and chart."""

import re
from collections.abc import Sequence
from itertools import cycle

from siting.costs.modes import MODE_LABELS
from siting.routes.kinds import route_kinds
from siting.terrain.land import Removal

INK = "#1d2733"
ACCENT = "#0b6e8a"
GOOD, BAD, PALE = "#2a9d8f", "#d1603d", "#c9d3dc"
# After Okabe and Ito's palette, which stays distinct with colour blindness; lighter for hydrogen tractors.
_MODE_COLOURS = (
    "#0072b2",
    "#e69f00",
    "#f5d58c",
    "#cc79a7",
    "#ebc9dc",
    "#009e73",
    "#99d8c7",
    "#d55e00",
    "#eebf99",
)

CONNECTIONS = {
    "pocc": ("POCC", "#d7263d"),
    "water": ("Water", "#1e90ff"),
    "demand": ("Demand", "#c026d3"),
    "heat": ("Heat buyer", "#8c4a0f"),
}
PARCELS = "#7b6a9c"
UNMAPPED = "#4b5563"
WAYS = {
    "track": ("Tracks", "#8d7b68", 0.8, "4 3"),
    "minor_road": ("Minor roads", "#6b737b", 1.2, None),
    "main_road": ("Main roads", "#4a525a", 2.2, None),
    "railway": ("Railways", "#222222", 2.0, "7 6"),
    "motorway": ("Motorways", "#e0607e", 4.0, None),
}
"""The name, colour, width in pixels and dashes of each kind of way, in the order of drawing."""
CASED = ("railway", "motorway")
"""The kinds of way that are drawn with a dark casing."""
WATER, FOREST = "#4f9bd9", "#4d9a55"
_LOOKS_LIKE = {
    re.compile(
        r"lake|water|river|stream|pond|\bsea\b|ocean|wetland|wässer|\bseen?\b|bach|fluss|vand", re.IGNORECASE
    ): WATER,
    re.compile("forest|wood|wald|forst|skov|skog", re.IGNORECASE): FOREST,
}
_OTHER_LAND = ("#9aa1a8", "#b39c88", "#b5a3b8", "#5f6770", "#c19595", "#7d7088")  # no blue, green or yellow
_PALE = re.compile(r"plot does not fit|on no parcel|(motorway|railway|road|track)s")


def route_styles() -> dict[str, tuple[str, str]]:
    """Return the label and the colour of each kind of route, by the kind's name in files."""
    return {kind.name: (kind.label, kind.colour) for kind in route_kinds()}


def natural_colour(name: str) -> str | None:
    """Return blue for a layer whose name suggests water, green for forest, and None for any other."""
    return next((colour for words, colour in _LOOKS_LIKE.items() if words.search(name)), None)


def mode_colour(name: str) -> str:
    """Return the colour of a mode of delivery."""
    return _MODE_COLOURS[list(MODE_LABELS).index(name) % len(_MODE_COLOURS)]


def removal_colours(removals: Sequence[Removal]) -> list[str]:
    """Return a colour for each removal. Those that took no land are pale, and use up no colour of the palette."""
    others = cycle(_OTHER_LAND)

    def colour(removal: Removal) -> str:
        is_pale = _PALE.search(removal.name) or not removal.removed_m2
        return natural_colour(removal.name) or ("#cdd0d3" if is_pale else next(others))

    return [colour(removal) for removal in removals]
