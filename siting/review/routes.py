"""Do the routes meet anything that their price leaves out?"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from siting.feedback import collect_notices
from siting.findings.finding import Finding, failed, passed, unknown
from siting.inputs.geo.raster.reader import read_slope
from siting.review.proposal import Proposal
from siting.routes.kind import RouteId
from siting.terrain.grid import Grid, padded, span_m
from siting.terrain.roads.rules import by_kind
from siting.terrain.water import level_water
from siting.units import Shapes, metres

_END_M = 0.05  # ending on a line is no crossing of it
_LEAST_WATER_M2 = 100_000
_GRAZE_M = 25
_COVER_M = 500  # how far beyond their outermost features the layers are taken to hold


def _called(proposal: Proposal, route: RouteId) -> str:
    return route.works.called + proposal.whose(route)


def _built(proposal: Proposal) -> dict[RouteId, shapely.LineString]:
    return {route: line for route, line in proposal.built_routes.items() if line.length > 2 * _END_M}


def crossings(proposal: Proposal) -> Finding:
    counts: Counter[str] = Counter()
    faults: list[str] = []
    water = _unpriced_water(proposal)
    for route, line in _built(proposal).items():
        met = Counter() if route.works.laid_like == "road" else Counter(_ways_crossed(proposal, route, line))
        counts += met
        free = {
            way: count
            for way, count in met.items()
            if way != "track" and not proposal.values[f"{way}_crossing_eur"]
        }
        if free:
            faults.append(f"The {_called(proposal, route)} passes under {_listed(free)} for nothing.")
        due_eur = sum(count * proposal.values[f"{way}_crossing_eur"] for way, count in met.items())
        if due_eur > proposal.lengths.reach(route).crossings_eur + 1:
            faults.append(
                f"The {_called(proposal, route)} has crossings for {due_eur:,.0f} €, and pays for fewer."
            )
        areas = {"what the DEM shows as water": water} | {
            f'the excluded "{ban.name}"': ban.shapes
            for ban in proposal.land.bans
            if ban.exclusion and not ban.exclusion.invert
        }
        for name, shapes in areas.items():
            if (length_m := _unpriced_m(proposal, route, line, shapes)) > _GRAZE_M:
                faults.append(
                    f"The {_called(proposal, route)} runs {metres(length_m)} through {name}, at the price of open land."
                )
    if faults:
        return failed(
            "crossings", " ".join(faults), "Price that with [[terrain]] or the …_crossing_eur parameters."
        )
    passes = f"They pass under {_listed(counts)}." if counts else ""
    return passed("crossings", f"The routes meet nothing in the layers that is not priced. {passes}".strip())


def _listed(counts: dict[str, int]) -> str:
    """Return counts by kind of way in words, such as "2 minor roads, 1 railway"."""
    words = (f"{count} {way.replace('_', ' ')}{'s' if count > 1 else ''}" for way, count in counts.items())
    return ", ".join(words)


def _priced_shapes(proposal: Proposal, route: RouteId, line: shapely.LineString) -> Shapes:
    """What the case's own terrain entries put on the route."""
    entries = [
        one.shapes
        for one in proposal.terrain
        if route.works.laid_like in one.rule.applies_to and not one.is_way
    ]
    shapes = np.concatenate([np.empty(0, object), *entries])
    return np.asarray(shapes[shapely.intersects(line, shapes)])


def _ways_crossed(proposal: Proposal, route: RouteId, line: shapely.LineString) -> Iterator[str]:
    """The kind of each road or railway, less those that a terrain entry prices in the preset's place."""
    ends, priced = shapely.boundary(line), _priced_shapes(proposal, route, line)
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
    dem, lines = proposal.case.site.dem, list(_built(proposal).values())
    if dem is None or not lines or proposal.values["level_water_min_m2"]:
        return np.empty(0, object)
    return level_water(
        dem, proposal.layers, padded(tuple(shapely.total_bounds(lines)), 3000), _LEAST_WATER_M2
    )


def coverage(proposal: Proposal) -> Finding:
    layers, dem = proposal.layers, proposal.case.site.dem
    known = [one.shapes for one in proposal.terrain if not (one.is_way or one.rule.invert)]
    known += [] if layers.ways is None else [np.asarray(layers.ways.geometry.values, object)]
    if not known and dem is None:
        return unknown(
            "coverage", "What the routes meet is not checked: the case has no roads, terrain or DEM."
        )
    corners = shapely.get_coordinates(np.concatenate([np.array([layers.area]), *known]))
    covered = shapely.convex_hull(shapely.linestrings(corners)).buffer(_COVER_M)
    faults = []
    for route, line in _built(proposal).items():
        if known and (beyond_m := line.difference(covered).length) > _GRAZE_M:
            faults.append(
                f"The {_called(proposal, route)} runs {metres(beyond_m)} beyond the land that the layers cover."
            )
        if dem is not None and (beyond_m := _without_height_m(proposal, line)) > 4 * _GRAZE_M:
            faults.append(
                f"The {_called(proposal, route)} runs {metres(beyond_m)} where the DEM has no height, which may be sea."
            )
    if faults:
        return failed(
            "coverage", " ".join(faults) + " It is priced there as open land.", "Give layers that reach it."
        )
    return passed("coverage", "The routes stay on land that the layers cover.")


def _without_height_m(proposal: Proposal, line: shapely.LineString) -> float:
    assert proposal.case.site.dem is not None
    cell_m = max(span_m(line.bounds) / 200, 20)
    grid = Grid.covering(padded(line.bounds, cell_m), cell_m)
    with collect_notices():  # the run has given them already
        slope = read_slope(
            proposal.case.site.dem, "site.dem", proposal.layers.crs, grid.transform, grid.shape
        )
    points = shapely.get_coordinates(
        shapely.line_interpolate_point(line, np.linspace(0, 1, 400), normalized=True)
    )
    return float(np.isnan(slope.ravel()[grid.cells_at(points)]).mean() * line.length)
