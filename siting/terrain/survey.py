"""All the geography of a case: its candidate cells, their lengths, and the routes of chosen ones."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from siting.case.model import Case, routing_of
from siting.case.preset import Scalars, choice
from siting.feedback import notice
from siting.inputs.geo.site import SiteLayers
from siting.lengths import Drive, Lengths, Reach, customer_of, kind_of, route_name
from siting.terrain.land import Land
from siting.terrain.roads.access import Access, road_access
from siting.terrain.segments import Segments
from siting.terrain.straight import straight_drive, straight_ways
from siting.terrain.water import mention_water
from siting.terrain.ways import Route, Sources, Ways
from siting.units import Floats, Ints, Mask

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature

_CHUNK = 500_000


@dataclass(frozen=True)
class Survey:
    layers: SiteLayers
    land: Land
    features: tuple["Feature", ...]
    cells: Ints
    """The grid cell of each candidate."""
    lengths: Lengths
    """Over the candidates."""
    ways: Mapping[str, Ways]
    access: Access
    traced: dict[tuple[int, str], Route] = field(default_factory=dict)
    pin: int | None = None
    """The candidate that the plant is pinned to."""
    derived: dict[Any, Any] = field(default_factory=dict)
    """What searches make of the undrawn lengths, kept for all copies."""

    def undrawn_copy(self) -> "Survey":
        return replace(self, lengths=replace(self.lengths, exact={}), traced={})

    def raster(self, per_candidate: np.ndarray, elsewhere: float) -> np.ndarray:
        """Values of the candidates, laid out on the grid."""
        grid = self.land.grid
        raster = np.full(grid.shape, elsewhere, np.asarray(per_candidate).dtype)
        raster[self._allowed] = per_candidate
        for candidate, figures in self.lengths.exact.items():
            if id(per_candidate) in figures:
                raster.flat[self.cells[candidate]] = figures[id(per_candidate)]
        return raster

    @cached_property
    def _allowed(self) -> Mask:
        return self.land.allowed

    def candidate_at(self, point: Floats) -> int | None:
        cell = self.land.grid.cells_at(point)
        candidate = int(np.searchsorted(self.cells, cell))
        return candidate if candidate < len(self.cells) and self.cells[candidate] == cell else None

    def trace(self, candidate: int, routes: Collection[str]) -> None:
        """A drawn least-cost route is straighter than the grid's steps, so its exact figures replace the
        candidate's entries in `lengths`: what is drawn is then what is priced."""
        for name in (name for name in routes if name in self.ways and (candidate, name) not in self.traced):
            if not np.isfinite(np.asarray(self.lengths.reach(name).length_m)[candidate]):
                continue
            self.traced[candidate, name] = route = self.ways[name].route(int(self.cells[candidate]))
            self.lengths.enter(candidate, self.lengths.reach(name), route.reach)
            for customer, trips in self.access.trips.items() if name == "road" else ():
                exact = trips.off_road(
                    trips.drive(np.array([route.segment]), route.points[-1:]), route.reach.length_m
                )
                self.lengths.enter(candidate, self.lengths.to(customer).drive, exact)

    def draw(self, candidate: int, routes: Collection[str]) -> dict[str, shapely.LineString]:
        """A candidate's routes by name, from the plant outwards."""
        self.trace(candidate, routes)
        lines: dict[str, Floats] = {}
        for name in routes:
            if kind_of(name) == "drive":
                lines |= self._drive(self.traced[candidate, "road"], customer_of(name))
            elif (candidate, name) in self.traced:
                lines[name] = self.traced[candidate, name].points
        return {name: shapely.LineString(points) for name, points in lines.items()}

    def _drive(self, road: Route, customer: int) -> dict[str, Floats]:
        name, start = route_name("drive", customer), road.points[0]
        if customer not in self.access.trips:
            _, end = Segments.of(self.layers.customers[customer].shapes).nearest(start)
            return {name: np.array([start, end])}
        there, back = (
            np.vstack([road.points, way])
            for way in self.access.trips[customer].ways(road.segment, road.points[-1])
        )
        if there.shape == back.shape and np.allclose(there, back, rtol=0, atol=0.01):
            return {name: there}
        return {name: there, route_name("drive_back", customer): back[::-1]}


def survey_site(
    case: Case, layers: SiteLayers, land: Land, values: Scalars, eur_per_m: Mapping[str, float]
) -> Survey:
    """`eur_per_m` names the routes wanted, with a price to weigh crossings and connections against detours."""
    routing = routing_of(case)
    mention_water(land.water, layers)
    driven = [customer_of(name) for name in eur_per_m if kind_of(name) == "drive"]
    access = (
        road_access(layers, driven or [0], routing.trucks == "network", values)
        if "road" in eur_per_m
        else Access()
    )
    sources = {name: one for name, one in _sources(layers, access).items() if name in eur_per_m}
    if routing.method == "least_cost":
        from siting.terrain.routing.router import route_all  # loads numba

        ways, features = route_all(case, layers, land, sources, values, eur_per_m)
    else:
        if case.terrain:
            notice('The [[terrain]] entries are not used, because routing.method is "straight".')
        ways, features = straight_ways(layers, land, sources, values, eur_per_m), ()

    cells = land.cells
    parts: dict[str, Reach | Drive] = {name: way.reach for name, way in ways.items()}
    if "heat" in parts and np.isinf(parts["heat"].length_m).all():  # type: ignore[union-attr]
        notice("A barrier cuts the site off from heat.at, so no heat is sold.")
        del parts["heat"], ways["heat"]
    if "road" in eur_per_m and "road" not in ways and choice(values, "access_road") == "always":
        notice(
            f"No usable road is known. The access road is taken as {values['assumed_road_m']:g} m long. Add site.roads."
        )
        parts["road"] = Reach.plain(np.full(len(cells), values["assumed_road_m"], np.float32))
    if access.trips:
        parts |= _drives_on_roads(access, ways["road"], np.asarray(Lengths.of(parts).road.length_m))
    elif "road" in ways and not access.network:
        parts |= {route_name("drive", i): straight_drive(layers, i, land, values) for i in driven or [0]}
    return _connected(Survey(layers, land, features, cells, Lengths.of(parts), ways, access))


def _sources(layers: SiteLayers, access: Access) -> dict[str, Sources]:
    targets = {route_name("pipeline", number): target for number, target in enumerate(layers.customers)}
    targets |= {"heat": layers.heat} if layers.heat else {}
    return {
        "cable": Sources.of("site.pocc", layers.pocc, layers.pocc_eur),
        "water": Sources.of("site.water", layers.water, layers.water_eur),
        **{name: Sources.of(target.key, target.shapes) for name, target in targets.items()},
        **({"road": Sources("site.roads", access.joinable)} if access.joinable else {}),
    }


def _drives_on_roads(access: Access, roads: Ways, access_m: Floats) -> dict[str, Drive]:
    drives = {customer: np.empty((3, len(access_m)), np.float32) for customer in access.trips}
    for start in range(0, len(access_m), _CHUNK):
        part = slice(start, start + _CHUNK)
        segment, junction, of_cell = roads.ends(part)
        for customer, trips in access.trips.items():
            at_junctions = vars(trips.drive(segment, junction)).values()
            on_roads = Drive(*(np.asarray(array, np.float32)[of_cell] for array in at_junctions))
            drives[customer][:, part] = list(vars(trips.off_road(on_roads, access_m[part])).values())
    return {route_name("drive", customer): Drive(*arrays) for customer, arrays in drives.items()}


def _connected(survey: Survey) -> Survey:
    """Without the candidates that barriers cut off from power or water."""
    for kind, key in (("cable", "site.pocc"), ("water", "site.water")):
        reached = np.isfinite(survey.lengths.reach(kind).length_m)
        if not reached.all():
            cut_off = np.zeros(survey.land.grid.shape, bool)
            cut_off.ravel()[survey.cells[~reached]] = True
            remedy = f"Check that the barriers leave a way to {key}, or limit their applies_to."
            survey = replace(
                survey,
                land=survey.land.without(cut_off, f"no {kind} route", "a [[terrain]] barrier", remedy),
                cells=survey.cells[reached],
                lengths=survey.lengths.apply(lambda array: array[reached]),  # noqa: B023 (called at once)
            )
    return survey
