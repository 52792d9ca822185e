"""Colours and legend names, alike on every map and chart."""

from collections.abc import Sequence

from siting.costs.modes import MODES

INK = "#1d2733"
ACCENT = "#0b6e8a"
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

ROUTES = {
    "cable": ("Cable", "#d7263d"),
    "water": ("Water pipe", "#1e90ff"),
    "road": ("Access road", "#111111"),
    "pipeline": ("Hydrogen pipeline", "#c026d3"),
    "drive": ("Truck drive", "#f46a00"),
    "drive_back": ("Truck drive back", "#f9a65a"),
}
CONNECTIONS = {"pocc": ("POCC", "#d7263d"), "water": ("Water", "#1e90ff"), "demand": ("Demand", "#c026d3")}
_GREYS = ("#9aa1a8", "#9db894", "#87a0c9", "#c2a283", "#c4b3c0", "#5f6770", "#c98f8f", "#86b8b8")


def mode_colour(name: str) -> str:
    return _MODE_COLOURS[list(MODES).index(name) % len(_MODE_COLOURS)]


def removal_colours(removed_m2: Sequence[float]) -> list[str]:
    """One for each removal. Those that took nothing use up no colour."""
    return [_GREYS[sum(map(bool, removed_m2[:index])) % len(_GREYS)] for index in range(len(removed_m2))]
