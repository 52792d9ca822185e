"""Every kind of route, declared once.

To add a kind that every plant builds, declare it with `Need.ALWAYS` and add it to `_DECLARED`. It is then routed,
priced, checked, drawn and saved. A kind with another need also takes a component that names it (see `costs`).
"""

from collections.abc import Iterable, Sequence

from siting.case.preset import Values
from siting.inputs.geo.site import SiteLayers
from siting.routes import cable, pipeline
from siting.routes.kind import Destination, Limit, Load, Need, RouteId, RouteKind, Scope, Upkeep, Works
from siting.units import Quantity


def _grid_connections(layers: SiteLayers) -> Sequence[Destination]:
    return [Destination("site.pocc", layers.pocc, layers.pocc_eur)]


def _cable_upkeep(values: Values) -> Upkeep:
    return Upkeep(values["cable_lifetime_years"], share_of_capex=values["cable_opex_share"])


CABLE = RouteKind(
    name="cable",
    label="Cable",
    colour="#d7263d",
    scope=Scope.FARM,
    is_always_listed=True,
    works=Works(
        called="cable",
        destinations=_grid_connections,
        laid_like="cable",
        eur_per_m=cable.cable_eur_per_m,
        upkeep=_cable_upkeep,
        need=Need.ALWAYS,
        checks=(cable.cable_voltage,),
        limits=(Limit("cable_voltage", cable.keeps_voltage),),
    ),
)


def _water_sources(layers: SiteLayers) -> Sequence[Destination]:
    return [Destination("site.water", layers.water, layers.water_eur)]


def _water_eur_per_m(load: Load, values: Values) -> Quantity:
    return values["water_pipe_capex_eur_per_m"]


def _water_upkeep(values: Values) -> Upkeep:
    return Upkeep(values["water_lifetime_years"])


WATER = RouteKind(
    name="water",
    label="Water pipe",
    colour="#1e90ff",
    scope=Scope.PLANT,
    is_always_listed=True,
    works=Works(
        called="water pipe",
        destinations=_water_sources,
        laid_like="water",
        eur_per_m=_water_eur_per_m,
        upkeep=_water_upkeep,
        need=Need.ALWAYS,
    ),
)


def _road_eur_per_m(load: Load, values: Values) -> Quantity:
    return values["road_capex_eur_per_m2"] * values["road_width_m"]


def _road_upkeep(values: Values) -> Upkeep:
    return Upkeep(values["road_lifetime_years"], share_of_capex=values["road_opex_share"])


ROAD = RouteKind(
    name="road",
    label="Access road",
    colour="#111111",
    scope=Scope.PLANT,
    is_always_listed=True,
    works=Works(
        called="access road",
        destinations=None,
        laid_like="road",
        eur_per_m=_road_eur_per_m,
        upkeep=_road_upkeep,
        need=Need.BY_MODE,
    ),
)


def _customers(layers: SiteLayers) -> Sequence[Destination]:
    return [Destination(target.key, target.shapes) for target in layers.customers]


def _pipeline_upkeep(values: Values) -> Upkeep:
    return Upkeep(values["pipeline_lifetime_years"], eur_per_m_year=values["pipeline_opex_eur_per_m_year"])


PIPELINE = RouteKind(
    name="pipeline",
    label="Hydrogen pipeline",
    colour="#c026d3",
    scope=Scope.CUSTOMER,
    is_always_listed=True,
    works=Works(
        called="pipeline",
        destinations=_customers,
        laid_like="pipeline",
        eur_per_m=pipeline.pipeline_eur_per_m,
        upkeep=_pipeline_upkeep,
        need=Need.BY_MODE,
        checks=(pipeline.pipe_flow,),
        limits=(Limit("pipe_flow", pipeline.carries_flow),),
        leads_to_buyer=True,
    ),
)


def _heat_buyer(layers: SiteLayers) -> Sequence[Destination]:
    return [Destination(layers.heat.key, layers.heat.shapes)] if layers.heat else []


def _heat_eur_per_m(load: Load, values: Values) -> Quantity:
    return values["heat_main_capex_eur_per_m"] * load.heat_peak_mw ** values["heat_main_scale_exponent"]


def _heat_upkeep(values: Values) -> Upkeep:
    return Upkeep(values["heat_main_lifetime_years"], share_of_capex=values["heat_main_opex_share"])


HEAT = RouteKind(
    name="heat",
    label="Heat main",
    colour="#8c4a0f",
    scope=Scope.PLANT,
    works=Works(
        called="heat main",
        destinations=_heat_buyer,
        laid_like="water",
        eur_per_m=_heat_eur_per_m,
        upkeep=_heat_upkeep,
        need=Need.IF_IT_PAYS,
        leads_to_buyer=True,
    ),
)

DRIVE = RouteKind("drive", "Truck drive", "#f46a00", Scope.CUSTOMER, works=None, is_always_listed=True)
DRIVE_BACK = RouteKind("drive_back", "Truck drive back", "#f9a65a", Scope.CUSTOMER, works=None)
"""The way back is drawn only where it differs from the way there. Its figures are part of the drive's."""

_DECLARED = (CABLE, WATER, ROAD, PIPELINE, HEAT, DRIVE, DRIVE_BACK)

ACCESS_ROAD = RouteId(ROAD)
HEAT_MAIN = RouteId(HEAT)


def route_kinds() -> tuple[RouteKind, ...]:
    """Return every kind of route, in the order of legends and files."""
    return _DECLARED


def always_built(*scopes: Scope) -> list[RouteKind]:
    """Return the kinds of these scopes that every design builds."""
    return [
        kind
        for kind in route_kinds()
        if kind.scope in scopes and kind.works and kind.works.need == Need.ALWAYS
    ]


def always_listed() -> list[RouteId]:
    """Return the routes whose lengths every result gives."""
    return [RouteId(kind) for kind in route_kinds() if kind.is_always_listed]


def in_file_order(routes: Iterable[RouteId]) -> list[RouteId]:
    """Return the routes once each: first those that every result lists, then the others by kind and number."""
    listed = always_listed()
    return sorted(
        set(routes), key=lambda route: (route not in listed, route_kinds().index(route.kind), route.number)
    )
