"""The land of a draft: its layers as a planner reads them, and the rules that follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from geopandas import GeoDataFrame

from siting.start.buildings import with_homes_marked
from siting.start.enclosures import allow_at_turbines
from siting.start.farm import Farm
from siting.start.gaps import LEAST_FREE_SHARE, gap_layers
from siting.start.land_rules import BEYOND_THE_MAP, TURBINE_SETBACK_M, Rule, rules_for
from siting.start.layers import Layers
from siting.start.report import Question, Report, WhatIf
from siting.start.surroundings import Surroundings
from siting.start.villages import unmapped_houses, with_villages

_ONLY_EVIDENCE = ("open_land",)
_ICE_REACH_M = 1000  # from the area; no turbine farther off can throw ice on it
_ELSEWHERE = WhatIf(cable_m=1000, water_m=1000, delivery_m=1000)


@dataclass(frozen=True)
class DraftLand:
    """The layers from the map, and their exclusions and terrain."""

    layers: Layers
    rules: tuple[Rule, ...] = ()
    within: shapely.Geometry | None = None
    """The mapped land, if the plant is kept on it."""

    def rules_between(self, ends: Sequence[shapely.Point]) -> tuple[Rule, ...]:
        """Return the rules. Routes pay to leave the mapped land only if none of their `ends` makes them leave it."""
        if self.within is None:
            return self.rules
        is_enough = any(shapely.intersects(part, ends).all() for part in shapely.get_parts(self.within))
        return (*self.rules, BEYOND_THE_MAP if is_enough else replace(BEYOND_THE_MAP, terrain=()))


def land_without_a_map(report: Report) -> DraftLand:
    """Return land with no layers and no rules, on which routes are straight."""
    report.ask(
        Question(
            "The draft has no map, so nothing is known of houses, water, forest or the sea. The plant may stand "
            "anywhere between the turbines, and routes are straight.",
            "Run init again with --osm or --download, or add [[exclusions]] and [[terrain]].",
            is_decisive=True,
            severity="warning",
        )
    )
    return DraftLand({})


def draft_land(
    surroundings: Surroundings, farm: Farm, area: shapely.Polygon, margin_m: float, report: Report
) -> DraftLand:
    """Return the layers and rules of the land. `margin_m` is how far the area reaches round a turbine."""
    crs, mapped = farm.turbines.crs, surroundings.mapped
    layers = with_homes_marked(surroundings.layers, farm.all_turbines.union_all(), report)
    layers = with_villages(layers, area, report)
    layers = {name: layer for name, layer in layers.items() if len(layer) and name not in _ONLY_EVIDENCE}
    layers["turbines"] = farm.turbines
    is_own = farm.all_turbines.dwithin(farm.turbines.union_all(), 1)
    if len(others := farm.all_turbines[~is_own & farm.all_turbines.dwithin(area, _ICE_REACH_M)]):
        layers["other_turbines"] = GeoDataFrame(geometry=others.to_numpy(), crs=crs)
    layers |= gap_layers(surroundings.gaps, mapped, area, crs)
    turbines = farm.all_turbines.to_numpy()
    layers, rules, gaps = allow_at_turbines(layers, rules_for(layers), turbines, margin_m, area, report)
    gaps += unmapped_houses(layers, mapped, report)
    layers |= gap_layers([*surroundings.gaps, *gaps], mapped, area, crs)
    layers["mapped"] = GeoDataFrame(geometry=shapely.get_parts(mapped), crs=crs)
    kept = ", ".join(f"{rule.name} {rule.setback_m:g} m" for rule in rules if rule.setback_m is not None)
    report.assumed.append(f"Setbacks: turbines {TURBINE_SETBACK_M} m, {kept}; and what each costs to cross.")
    report.ask(
        Question(
            "The setbacks are not those of any law, and OpenStreetMap lacks much protected land and knows no owners.",
            "Check [[exclusions]] against the official maps, and set site.area to the land that you can lease.",
            _ELSEWHERE,
        )
    )
    is_kept_within = surroundings.has_edge and area.intersection(mapped).area >= LEAST_FREE_SHARE * area.area
    return DraftLand(layers, tuple(rules), mapped if is_kept_within else None)
