"""Land that is excluded as a rule, but in which turbines stand: a forest, a bog, a nature park, a former range.

To exclude it would leave no place for the plant. So it is allowed round each turbine that it encloses, and stays
excluded elsewhere. All turbines of the source count, so the verdict on a spot does not depend on which are taken.
"""

from dataclasses import replace

import numpy as np
import shapely
from geopandas import GeoSeries

from siting.start.gaps import LACKS, MapGap
from siting.start.land_rules import Rule
from siting.start.layers import Layers, part_within, shapes_of
from siting.start.report import Question, Report, WhatIf, named
from siting.units import Shapes

ENCLOSING_SHARES = {
    "forest": 0.7,
    "wetland": 0.7,
    **dict.fromkeys(("protected", "monuments", "military", "airfields", "quarries", "works"), 0.9),
    **dict.fromkeys(("solar_parks", "grounds", "bare_ground", "settlements", "villages"), 0.9),
}
"""A layer encloses a turbine if it covers this share of the land within reach of it. These are our assumptions."""
_STILL_DEAR = ("forest", "wetland")
"""Digging there costs more, whoever allows it."""


def allow_at_turbines(
    layers: Layers, rules: list[Rule], turbines: Shapes, reach_m: float, area: shapely.Polygon, report: Report
) -> tuple[Layers, list[Rule], list[MapGap]]:
    """Return the layers and rules with the land round enclosed turbines set free, and the gaps that this leaves.

    The features that enclose a turbine move to `NAME_at_turbines`, and what stays excluded of them is in
    `NAME_beyond_turbines`.
    """
    layers, kept, gaps = dict(layers), [], []
    discs = shapely.buffer(turbines[shapely.dwithin(area, turbines, reach_m)], reach_m, quad_segs=16)
    for rule in rules:
        freed = _enclosed(discs, layers, rule.layer)
        if freed is None:
            kept.append(rule)
            continue
        layer = layers.pop(rule.layer)
        hosts, others = layer[layer.intersects(freed)], layer[~layer.intersects(freed)]
        beyond = hosts.set_geometry(GeoSeries(hosts.difference(freed.buffer((rule.setback_m or 0) + 1))))
        price = rule.terrain if rule.layer in _STILL_DEAR else (("factor", 1),)
        at_turbines = replace(
            rule, layer=f"{rule.layer}_at_turbines", name=f"{rule.name} at the turbines", setback_m=None
        )
        farther = replace(
            rule, layer=f"{rule.layer}_beyond_turbines", name=f"{rule.name} beyond the turbines"
        )
        for part, its_rule in (
            (others, rule),
            (hosts, replace(at_turbines, terrain=price)),
            (beyond[~beyond.is_empty], replace(farther, terrain=())),
        ):
            if len(part):
                layers[its_rule.layer] = part
                kept.append(its_rule)
        report.ask(_question(rule, next(filter(None, hosts["name"]), "")))
        if rule.layer not in _STILL_DEAR:
            lacks = LACKS.get(rule.layer, "land_cover")
            gaps.append(MapGap(at_turbines.name, lacks, hosts.union_all(), shapely.Polygon()))
    return layers, kept, gaps


def _enclosed(discs: Shapes, layers: Layers, name: str) -> shapely.Geometry | None:
    """Return the discs that the layer nearly covers, as one shape, or None if there are none."""
    if name not in ENCLOSING_SHARES:
        return None
    shapes = shapes_of(layers, name)
    shares = np.array([part_within(shapes, disc).area / disc.area for disc in discs])
    enclosed = discs[shares > ENCLOSING_SHARES[name]]
    return shapely.union_all(enclosed) if len(enclosed) else None


def _question(rule: Rule, name: str) -> Question:
    text = f"Turbines stand in {rule.name}{named(name)}, which is therefore NOT excluded round them."
    remedy = f"Ask whether a plant may stand there. Its layer is {rule.layer}_at_turbines."
    if rule.layer in _STILL_DEAR:
        return Question(f"{text} Preparing that ground is not priced.", remedy, WhatIf(cable_m=1000))
    return Question(text, remedy, is_decisive=True, severity="warning")
