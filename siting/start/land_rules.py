"""The exclusions and terrain that a drafted case starts with. Every figure is our assumption."""

from dataclasses import dataclass

from siting.case.sections.site import Theme
from siting.inputs.tables.where import matching_rows
from siting.start.buildings import FOUNDATION_M
from siting.start.layers import Layers

TURBINE_SETBACK_M = 100


@dataclass(frozen=True)
class Rule:
    """What one layer means for the plant and for its routes."""

    layer: str
    name: str
    shows: Theme
    setback_m: float | None
    """It is None if the plant may stand there."""
    terrain: tuple[tuple[str, object], ...] = ()
    """The keys of its `[[terrain]]` entry."""
    invert: bool = False
    homes: bool | None = None
    """Whether people live there. It is None for a layer that is neither buildings nor settlements."""
    where: str | None = None


def _factor(factor: float, *applies_to: str) -> tuple[tuple[str, object], ...]:
    return (("factor", factor), ("applies_to", applies_to)) if applies_to else (("factor", factor),)


_BARRIER = (("barrier", True),)
_NOT_THE_CABLE = ("water", "road", "pipeline")  # The POCC may be at a turbine or in a substation.
RULES = (
    Rule("land", "sea", "water", 50, _BARRIER, invert=True),
    Rule("buildings", "homes", "buildings", 20, homes=True, where="home <> 'no'"),
    Rule("buildings", "other buildings", "buildings", 20, homes=False, where="home = 'no'"),
    Rule("buildings", "buildings", "buildings", None, _BARRIER),
    Rule("settlements", "settlements", "land_cover", 0, _factor(2), homes=True),
    Rule("villages", "villages without mapped houses", "other", 0, _factor(2), homes=True),
    Rule("lakes", "lakes", "water", 20, _BARRIER),
    Rule("rivers", "rivers", "water", 20, _factor(5)),
    Rule("streams", "streams", "water", 10, (("crossing_eur", 15_000),)),
    Rule("wetland", "wetland", "land_cover", 0, _factor(3)),
    Rule("forest", "forest", "land_cover", 20, _factor(3)),
    Rule("bare_ground", "beaches, dunes and ice", "land_cover", 0, _factor(3)),
    Rule("protected", "protected land", "protected", 0, _factor(5)),
    Rule("monuments", "ancient monuments", "other", 0, _factor(5)),
    Rule("quarries", "quarries", "land_cover", 20, _factor(5)),
    Rule("solar_parks", "solar parks", "land_cover", 10, _factor(5)),
    Rule("works", "works", "land_cover", 10, _factor(5)),
    Rule("water_points", "water and sewage works", "other", 10, _factor(5)),
    Rule("substations", "substations", "other", 10, _factor(5, *_NOT_THE_CABLE)),
    Rule("substations", "cable in substations", "other", None, _factor(2, "cable")),
    Rule("cemeteries", "cemeteries", "land_cover", 20, _BARRIER),
    Rule("grounds", "parks and sports grounds", "land_cover", 10, _factor(2)),
    Rule("farmyards", "farmyards", "land_cover", 0, _factor(2), homes=False),
    Rule("airfields", "airfields", "land_cover", 100, _BARRIER),
    Rule("runways", "runways", "other", 150, (*_BARRIER, ("buffer_m", 30))),
    Rule("military", "military land", "land_cover", 50, _BARRIER),
    Rule("other_turbines", "other farms' turbines", "turbines", TURBINE_SETBACK_M),
    Rule("power_lines", "power lines", "other", 30),
    Rule("doubtful_land", "cut outlines", "other", 0, _factor(3)),
    Rule(
        "turbines",
        "foundations",
        "other",
        None,
        (*_BARRIER, ("buffer_m", FOUNDATION_M), ("applies_to", _NOT_THE_CABLE)),
    ),
)
BEYOND_THE_MAP = Rule("mapped", "land beyond the map", "other", 0, _factor(3), invert=True)


def rules_for(layers: Layers) -> list[Rule]:
    """Return the rules whose layers have something for them."""
    present = [rule for rule in RULES if rule.layer in layers]
    return [rule for rule in present if not rule.where or matching_rows(layers[rule.layer], rule.where).any()]
