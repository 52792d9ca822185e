"""All the geography of a case: its candidate cells, their lengths, and the routes of chosen ones."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely

from siting.case.model import Case, roads_obstruct, routing_of
from siting.case.preset import Scalars, choice
from siting.case.site import ROUTE_KINDS, RouteKind
from siting.feedback import notice
from siting.inputs.geo.site import SiteLayers
from siting.lengths import Drive, Lengths, Reach
from siting.terrain.land import Land
from siting.terrain.roads.access import Access, road_access
from siting.terrain.segments import Segments, distance_m
from siting.terrain.ways import SOURCE_KEYS, StraightWays, Ways, ground_scale
from siting.units import Floats, Ints, Mask

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature

_NO_ROUTE = Reach.plain(np.inf)
_CHUNK = 250_000


@dataclass(frozen=True)
class Survey:
    layers: SiteLayers
    land: Land
    features: tuple["Feature", ...]
    cells: Ints
    """The grid cell of each candidate."""
    lengths: Lengths
    """Over the candidates."""
    ways: Mapping[RouteKind, Ways]
    access: Access
    drawn: dict[tuple[int, RouteKind], dict[str, shapely.LineString]] = field(default_factory=dict)

    def undrawn_copy(self) -> "Survey":
        return replace(self, lengths=self.lengths.apply(np.copy), drawn={})

    def raster(self, per_candidate: np.ndarray, elsewhere: float) -> np.ndarray:
        """Values of the candidates, laid out on the grid."""
        grid = self.land.grid
        raster = np.full(grid.shape, elsewhere, np.asarray(per_candidate).dtype)
        raster[self._allowed] = per_candidate
        return raster

    @cached_property
    def _allowed(self) -> Mask:
        return self.land.allowed

    def draw(self, candidate: int, kinds: Collection[str]) -> dict[str, shapely.LineString]:
        """A candidate's routes by kind, from the plant outwards.

        A drawn least-cost route is straighter than the grid's steps, so its exact figures replace the
        candidate's entries in `lengths`: what is drawn is then what is priced.
        """
        lines: dict[str, shapely.LineString] = {}
        for kind in ROUTE_KINDS:
            if kind in kinds and kind in self.ways:
                if (candidate, kind) not in self.drawn:
                    self.drawn[candidate, kind] = self._trace(candidate, kind)
                lines |= self.drawn[candidate, kind]
        return {name: line for name, line in lines.items() if name.removesuffix("_back") in kinds}

    def _trace(self, candidate: int, kind: RouteKind) -> dict[str, shapely.LineString]:
        route = self.ways[kind].route(int(self.cells[candidate]))
        _enter(self.lengths.reach(kind), candidate, route.reach)
        lines: dict[str, Floats] = {kind: route.points}
        if kind == "road" and self.access.network is None:
            lines["drive"] = np.array([route.points[0], self.layers.demand.coords[0]])
        elif kind == "road" and (network := self.access.network):
            exact = network.drive(np.array([route.segment]), route.points[-1:], route.reach.length_m)
            _enter(self.lengths.drive, candidate, exact)
            there, back = (
                np.vstack([route.points, way]) for way in network.ways(route.segment, route.points[-1])
            )
            lines["drive"] = there
            if there.shape != back.shape or not np.allclose(there, back, rtol=0, atol=0.01):
                lines["drive_back"] = back[::-1]
        return {name: shapely.LineString(points) for name, points in lines.items()}


def _enter(arrays: Reach | Drive, candidate: int, exact: Reach | Drive) -> None:
    for array, value in zip(vars(arrays).values(), vars(exact).values(), strict=True):
        if np.ndim(array):
            array[candidate] = np.ravel(value)[0]


def survey_site(
    case: Case, layers: SiteLayers, land: Land, values: Scalars, eur_per_m: Mapping[RouteKind, float]
) -> Survey:
    """`eur_per_m` lists the kinds of route wanted, with a price to weigh crossings against detours."""
    routing, demand = routing_of(case), np.array(layers.demand.coords[0])
    shapes = {"cable": layers.pocc, "water": layers.water, "pipeline": np.array([layers.demand])}
    sources: dict[RouteKind, Segments] = {
        kind: Segments.of(shapes[kind]) for kind in eur_per_m if kind != "road"
    }
    access = road_access(layers, routing.trucks == "network", values) if "road" in eur_per_m else Access()
    sources |= {"road": access.joinable} if access.joinable else {}

    scale = ground_scale(layers.crs, np.array(layers.area.centroid.coords[0]), demand)
    if routing.method == "least_cost":
        from siting.terrain.routing.router import (
            route_all,  # loads numba, which the straight method does without
        )

        ways, features = route_all(case, layers, land, sources, values, eur_per_m)
    else:
        if case.terrain:
            notice('The [[terrain]] entries are not used, because routing.method is "straight".')
        detours = {kind: values[f"{kind}_detour"] * (scale if kind == "pipeline" else 1) for kind in sources}
        priced = {}
        if roads_obstruct(values) or len(land.water):
            from siting.terrain.routing.router import straight_crossings

            priced = straight_crossings(layers, land, sources, values)
        ways = {kind: StraightWays(sources[kind], land, detours[kind], priced.get(kind)) for kind in sources}
        features = ()

    cells = np.flatnonzero(land.allowed)
    reach = {kind: ways[kind].reach(cells) if kind in ways else _NO_ROUTE for kind in ROUTE_KINDS}
    if "road" in eur_per_m and "road" not in ways and choice(values, "access_road") == "always":
        notice(
            f"No usable road is known. The access road is taken as {values['assumed_road_m']:g} m long. Add site.roads."
        )
        reach["road"] = Reach.plain(np.full(len(cells), values["assumed_road_m"], np.float32))
    lengths = Lengths(**reach, drive=Drive.plain(np.inf, 1))
    if "road" in ways and not access.no_drive:
        drive = np.empty((3, len(cells)), np.float32)
        for start in range(0, len(cells), _CHUNK):
            part = slice(start, start + _CHUNK)
            if access.network:
                found = access.network.drive(
                    *ways["road"].ends(cells[part]), np.asarray(reach["road"].length_m)[part]
                )
            else:
                one_way_m = (
                    distance_m(land.grid.centres(cells[part]), demand) * scale * values["drive_detour"]
                )
                found = Drive.plain(one_way_m, values["truck_speed_km_h"])
            drive[:, part] = list(vars(found).values())
        lengths = replace(lengths, drive=Drive(*drive))
    return _connected(Survey(layers, land, features, cells, lengths, ways, access))


def _connected(survey: Survey) -> Survey:
    """Without the candidates that barriers cut off from power or water."""
    for kind in ("cable", "water"):
        reached = np.isfinite(survey.lengths.reach(kind).length_m)
        if not reached.all():
            cut_off = np.zeros(survey.land.grid.shape, bool)
            cut_off.ravel()[survey.cells[~reached]] = True
            remedy = f"Check that the barriers leave a way to {SOURCE_KEYS[kind]}, or limit their applies_to."
            survey = replace(
                survey,
                land=survey.land.without(cut_off, f"no {kind} route", "a [[terrain]] barrier", remedy),
                cells=survey.cells[reached],
                lengths=survey.lengths.apply(lambda array: array[reached]),  # noqa: B023 (called at once)
            )
    return survey
