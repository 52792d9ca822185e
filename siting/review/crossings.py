"""Checks that the routes meet nothing which their price leaves out."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from siting.case.model import routing_of
from siting.case.sections.site import Terrain
from siting.findings.finding import Finding, failed, passed, unknown
from siting.review.coverage import ALONG_A_ROUTE
from siting.review.proposal import GRAZE_M, Proposal
from siting.routes.kind import RouteId
from siting.terrain.grid import padded
from siting.terrain.roads.rules import by_kind
from siting.terrain.water import level_water
from siting.units import Shapes, metres

_END_M = 0.05  # ending on a line is no crossing of it
_LEAST_WATER_M2 = 100_000


def crossings(proposal: Proposal) -> Finding:
    """Check that each built route pays for the roads, railways, water and other land that it crosses."""
    crossed: Counter[str] = Counter()
    faults: list[str] = []
    dem_water = _unpriced_water(proposal)
    for route, line in proposal.laid_routes.items():
        ways = Counter() if route.works.laid_like == "road" else Counter(_ways_crossed(proposal, route, line))
        crossed += ways
        faults += _unpaid_crossings(proposal, route, ways)
        faults += _unpriced_land(proposal, route, line, dem_water)
    if faults:
        return failed(
            "crossings",
            " ".join(dict.fromkeys(faults)),
            "Price that with [[terrain]] or the …_crossing_eur parameters.",
        )
    under = f" They pass under {_listed(crossed)}." if crossed else ""
    if any(proposal.why_not_shown(ALONG_A_ROUTE, line) for line in proposal.laid_routes.values()):
        return unknown(
            "crossings", f"The routes pay for what the layers show, but may cross more than that.{under}"
        )
    return passed("crossings", f"The routes meet nothing in the layers that is not priced.{under}")


def _unpaid_crossings(proposal: Proposal, route: RouteId, ways: Counter[str]) -> Iterator[str]:
    prices_eur = {way: proposal.values[f"{way}_crossing_eur"] for way in ways}
    if free := {way: count for way, count in ways.items() if way != "track" and not prices_eur[way]}:
        yield f"The {proposal.called(route)} passes under {_listed(free)} for nothing."
    due_eur = sum(count * prices_eur[way] for way, count in ways.items())
    if due_eur > proposal.lengths.reach(route).crossings_eur + 1:
        yield f"The {proposal.called(route)} has crossings for {due_eur:,.0f} €, and pays for fewer."


def _unpriced_land(
    proposal: Proposal, route: RouteId, line: shapely.LineString, dem_water: Shapes
) -> Iterator[str]:
    """Yield a fault for each excluded layer, unused terrain entry or water in the DEM that is crossed as open land."""
    areas = {"what the DEM shows as water": dem_water}
    is_straight = routing_of(proposal.case).method == "straight"
    for layer in proposal.evidence.zones:
        zone = layer.zone
        if not isinstance(zone, Terrain):
            if not zone.invert:
                areas[f'the excluded "{layer.name}"'] = layer.met_by(line)
        elif is_straight and route.works.laid_like in zone.applies_to:
            if zone.barrier or zone.crossing_eur:
                if len(layer.tree.query(_without_ends(line), "intersects")):
                    yield f'The {proposal.called(route)} crosses "{layer.name}", which straight routes ignore.'
            elif (zone.factor or 1) > 1:
                areas[f'"{layer.name}"'] = layer.met_by(line)
    for name, shapes in areas.items():
        if (length_m := _unpriced_m(proposal, route, line, shapes)) > GRAZE_M:
            yield f"The {proposal.called(route)} runs {metres(length_m)} through {name}, at the price of open land."


def _listed(counts: dict[str, int]) -> str:
    """Return counts by kind of way in words, such as "2 minor roads, 1 railway"."""
    words = (f"{count} {way.replace('_', ' ')}{'s' if count > 1 else ''}" for way, count in counts.items())
    return ", ".join(words)


def _priced_shapes(proposal: Proposal, route: RouteId, line: shapely.LineString) -> Shapes:
    """Return the shapes of the case's terrain entries that the route touches and pays for."""
    entries = [
        one.shapes
        for one in proposal.terrain
        if route.works.laid_like in one.rule.applies_to and not one.is_way
    ]
    shapes = np.concatenate([np.empty(0, object), *entries])
    return np.asarray(shapes[shapely.intersects(line, shapes)])


def _ways_crossed(proposal: Proposal, route: RouteId, line: shapely.LineString) -> Iterator[str]:
    """Yield the kind of each road or railway that is crossed, less those that a terrain entry prices in the preset's place."""
    ends = shapely.boundary(line)
    priced = _priced_shapes(proposal, route, line)
    shapely.prepare(line)
    for way, lines in by_kind(proposal.layers.ways):
        parts = shapely.get_parts(
            shapely.union_all(shapely.intersection(line, lines[shapely.intersects(line, lines)]))
        )
        for point in parts[(shapely.get_dimensions(parts) == 0) & (shapely.distance(ends, parts) > _END_M)]:
            if proposal.values[f"{way}_crossing_eur"] or not shapely.dwithin(point, priced, 1).any():
                yield way


def _unpriced_m(proposal: Proposal, route: RouteId, line: shapely.LineString, shapes: Shapes) -> float:
    met = shapes[(shapely.get_dimensions(shapes) == 2) & shapely.intersects(line, shapes)]
    if not len(met):
        return 0.0
    priced = shapely.union_all(_priced_shapes(proposal, route, line))
    return float(line.intersection(shapely.union_all(met)).difference(priced).length)


def _unpriced_water(proposal: Proposal) -> Shapes:
    """Return the water that the DEM shows, if the preset does not make it a barrier."""
    dem = proposal.case.site.dem
    lines = list(proposal.laid_routes.values())
    if dem is None or not lines or proposal.values["level_water_min_m2"]:
        return np.empty(0, object)
    return level_water(
        dem, proposal.layers, padded(tuple(shapely.total_bounds(lines)), 3000), _LEAST_WATER_M2
    )


def _without_ends(line: shapely.LineString) -> shapely.Geometry:
    return line.difference(line.boundary.buffer(_END_M))
