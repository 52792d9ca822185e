"""Measures every route that a case needs, from every allowed cell."""

from collections.abc import Collection, Mapping

import numpy as np

from siting.case.model import Case, routing_of
from siting.case.preset import Scalars, choice
from siting.feedback import notice
from siting.inputs.geo.site import SiteLayers
from siting.routes.kind import Destination, Need, RouteId
from siting.routes.kinds import ACCESS_ROAD, DRIVE, always_listed, in_file_order
from siting.routes.lengths import Lengths, even_route
from siting.routes.reach import Drive, Reach
from siting.terrain.land import Land
from siting.terrain.roads.access import Access, road_access
from siting.terrain.straight import straight_drive, straight_ways
from siting.terrain.survey import Survey
from siting.terrain.water import mention_water
from siting.terrain.ways import Sources, Ways

_CHUNK = 500_000


def survey_site(
    case: Case, layers: SiteLayers, land: Land, values: Scalars, eur_per_m: Mapping[RouteId, float]
) -> Survey:
    """Return the survey of the routes in `eur_per_m`. Their prices weigh a crossing or a connection against a detour."""
    routing = routing_of(case)
    mention_water(land.water, layers)
    trucked = [route.number for route in eur_per_m if route.kind == DRIVE] or [0]
    access = Access()
    if ACCESS_ROAD in eur_per_m:
        access = road_access(layers, trucked, routing.trucks == "network", values)
    sources = _sources(eur_per_m, layers, access)
    if routing.method == "least_cost":
        from siting.terrain.routing.router import route_all  # loads numba

        ways, features = route_all(case, layers, land, sources, values, eur_per_m)
    else:
        if case.terrain:
            notice(
                "terrain_unused",
                "The terrain entries are not used, because the routes are straight.",
                'Set routing.method = "least_cost" to use them.',
            )
        ways = straight_ways(layers, land, sources, values, eur_per_m)
        features = ()
    ways = _without_cut_off_options(ways, sources)

    figures: dict[RouteId, Reach | Drive] = {route: way.reach for route, way in ways.items()}
    if ACCESS_ROAD in ways and access.trips:
        figures |= _drives_on_roads(access, ways[ACCESS_ROAD])
    elif ACCESS_ROAD in ways and not access.network:
        figures |= {
            RouteId(DRIVE, number): straight_drive(layers, number, land, values) for number in trucked
        }
    elif ACCESS_ROAD in eur_per_m and ACCESS_ROAD not in ways and choice(values, "access_road") == "always":
        figures[ACCESS_ROAD] = _assumed_road(len(land.cells), values)
    routes = in_file_order([*always_listed(), *eur_per_m, *figures])
    estimates = Lengths({route: figures.get(route) or even_route(route, np.inf) for route in routes})
    return _without_cut_off_cells(Survey(layers, land, features, land.cells, estimates, ways, access))


def destination_of(route: RouteId, layers: SiteLayers) -> Destination | None:
    """Return where a route ends. The access road gives None: it ends on the roads that are open to a lorry."""
    destinations = route.works.destinations
    return destinations(layers)[route.number] if destinations else None


def _sources(routes: Collection[RouteId], layers: SiteLayers, access: Access) -> dict[RouteId, Sources]:
    sources = {}
    for route in in_file_order(route for route in routes if route.is_built):
        if end := destination_of(route, layers):
            sources[route] = Sources.of(end.key, end.shapes, end.connection_eur)
        elif access.joinable:
            sources[route] = Sources("site.roads", access.joinable)
    return sources


def _without_cut_off_options(
    ways: Mapping[RouteId, Ways], sources: Mapping[RouteId, Sources]
) -> dict[RouteId, Ways]:
    """Return the ways without those optional routes that no cell has."""
    kept = {}
    for route, way in ways.items():
        if route.is_optional and np.isinf(way.reach.length_m).all():
            notice(
                "route_cut_off",
                f"A barrier cuts the site off from {sources[route].key}, so no {route.kind.name} is sold.",
            )
        else:
            kept[route] = way
    return kept


def _assumed_road(cells: int, values: Scalars) -> Reach:
    length_m = values["assumed_road_m"]
    notice(
        "assumed_road",
        f"No usable road is known. The access road is taken as {length_m:g} m long.",
        "Add site.roads.",
    )
    return Reach(np.full(cells, length_m, np.float32))


def _drives_on_roads(access: Access, roads: Ways) -> dict[RouteId, Drive]:
    """Return each customer's drive from every cell: along the access road, and then the quickest way."""
    access_m = np.asarray(roads.reach.length_m)
    drives = {customer: np.empty((3, len(access_m)), np.float32) for customer in access.trips}
    for start in range(0, len(access_m), _CHUNK):
        part = slice(start, start + _CHUNK)
        segments, junctions, junction_of_cell = roads.ends(part)
        for customer, trips in access.trips.items():
            from_junctions = vars(trips.drive(segments, junctions)).values()
            on_roads = Drive(*(np.asarray(array, np.float32)[junction_of_cell] for array in from_junctions))
            whole = trips.off_road(on_roads, access_m[part])
            drives[customer][:, part] = whole.one_way_m, whole.round_trip_m, whole.round_trip_h
    return {RouteId(DRIVE, customer): Drive(*arrays) for customer, arrays in drives.items()}


def _without_cut_off_cells(survey: Survey) -> Survey:
    """Return the survey without the candidates that lack a route which every design needs."""
    for route in survey.ways:
        if route.works.need == Need.ALWAYS and route.customer is None:
            survey = _reached_by(route, survey)
    return survey


def _reached_by(route: RouteId, survey: Survey) -> Survey:
    is_reached = np.isfinite(survey.estimates.reach(route).length_m)
    if is_reached.all():
        return survey
    cut_off = np.zeros(survey.land.grid.shape, bool)
    cut_off.ravel()[survey.cells[~is_reached]] = True
    end = destination_of(route, survey.layers)
    remedy = f"Check that the barriers leave a way to {end.key if end else 'site.roads'}, or limit their applies_to."
    return survey.on_land(
        survey.land.without(cut_off, f"no {route.kind.name} route", "a [[terrain]] barrier", remedy)
    )
