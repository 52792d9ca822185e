"""The exclusions and terrain that a drafted case starts with. Every figure is our assumption."""

from dataclasses import dataclass, replace

import shapely
from geopandas import GeoDataFrame

from siting.start.report import Report
from siting.start.surroundings import Layers

TURBINE_SETBACK_M = 100
_FOUNDATION_M = 20
_WOODED_SHARE = 0.7


@dataclass(frozen=True)
class Rule:
    layer: str
    name: str
    setback_m: float | None
    """None if the plant may stand there."""
    terrain: tuple[tuple[str, object], ...] = ()
    """The keys of its `[[terrain]]` entry."""
    invert: bool = False


_BARRIER = (("barrier", True),)
_NOT_THE_CABLE = ("applies_to", ("water", "road", "pipeline"))  # the POCC may be at a turbine
RULES = (
    Rule("land", "sea", 50, _BARRIER, invert=True),
    Rule("buildings", "buildings", 180, _BARRIER),
    Rule("settlements", "settlements", 0, (("factor", 2),)),
    Rule("lakes", "lakes", 20, _BARRIER),
    Rule("rivers", "rivers", 20, (("factor", 5),)),
    Rule("streams", "streams", 10, (("crossing_eur", 15_000),)),
    Rule("wetland", "wetland", 0, (("factor", 3),)),
    Rule("forest", "forest", 20, (("factor", 3),)),
    Rule("protected", "protected land", 0, (("factor", 5),)),
    Rule("quarries", "quarries", 20, (("factor", 5),)),
    Rule("solar_parks", "solar parks", 10, (("factor", 5),)),
    Rule("airfields", "airfields", 100, _BARRIER),
    Rule("runways", "runways", 150, (*_BARRIER, ("buffer_m", 30))),
    Rule("military", "military land", 50, _BARRIER),
    Rule("power_lines", "power lines", 30),
    Rule("turbines", "foundations", None, (*_BARRIER, ("buffer_m", _FOUNDATION_M), _NOT_THE_CABLE)),
)


def without_the_farm_itself(layers: Layers, turbines: GeoDataFrame, report: Report) -> Layers:
    """Towers that are mapped as buildings, and protected land that has turbines in it, exclude nothing."""
    layers, towers = dict(layers), turbines.union_all()
    if "buildings" in layers:
        layers["buildings"] = layers["buildings"][~layers["buildings"].dwithin(towers, _FOUNDATION_M)]
    if "protected" in layers and (hosts := layers["protected"].intersects(towers)).any():
        names = ", ".join(f'"{name}"' for name in sorted(set(layers["protected"]["name"][hosts])) if name)
        report.confirm.append(
            f"Turbines stand in protected land ({names or 'unnamed'}), which is therefore NOT excluded. "
            "Ask whether a plant may stand there; its layer is protected_at_turbines."
        )
        layers["protected_at_turbines"] = layers["protected"][hosts]
        layers["protected"] = layers["protected"][~hosts]
    return {name: layer for name, layer in layers.items() if len(layer)}


def rules_for(layers: Layers, area: shapely.Polygon, report: Report) -> tuple[Rule, ...]:
    """Those that have a layer. Without terrain from OpenStreetMap there are none, and routes are straight."""
    if not layers:
        report.confirm.append(
            "Without --osm or --download nothing is known of houses, water, forest or the sea: the plant may stand anywhere "
            "between the turbines, and routes are straight. Add [[exclusions]] and [[terrain]]."
        )
        return ()
    rules = [rule for rule in RULES if rule.layer in {*layers, "turbines"}]
    if "forest" in layers and layers["forest"].clip(area).union_all().area > _WOODED_SHARE * area.area:
        report.confirm.append(
            "The farm stands in forest, which is therefore NOT excluded. Clearing is not priced."
        )
        rules = [replace(rule, setback_m=None) if rule.layer == "forest" else rule for rule in rules]
    kept = ", ".join(f"{rule.name} {rule.setback_m:g} m" for rule in rules if rule.setback_m is not None)
    report.assumed.append(f"Setbacks: turbines {TURBINE_SETBACK_M} m, {kept}; and what each costs to cross.")
    report.confirm.append(
        "Setbacks are not those of any law, and OpenStreetMap lacks much protected land and knows no owners. "
        "Check [[exclusions]] against the official maps."
    )
    return tuple(rules)
