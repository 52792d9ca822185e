"""The distribution modes: each is a chain of components (Reichartz et al. 2023, figure 3).

To add a carrier, add a line at the end of `_CARRIERS` (QGIS models store modes by their place), and its
values to the default preset.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from siting.case.model import Case, values_of
from siting.case.preset import Scalars, Values, choice
from siting.case.sections.distribution import Distribution
from siting.costs.by_products import by_products
from siting.costs.component import Component, CostInputs, Variant
from siting.costs.conditioning import Compressor, PipelineStore, ProcessUnit, StoreCompressor
from siting.costs.fleet import SWAPPED, Haul
from siting.costs.handover import CompressorAtCustomer, EnergyAtCustomer, fees
from siting.costs.pipeline import HydraulicPipe
from siting.costs.plant import plant_chain
from siting.costs.trucks import haulage
from siting.costs.works import RouteWorks
from siting.energy.operating_model import operating_model
from siting.errors import InputError, suggestion
from siting.routes.kind import RouteId, Scope
from siting.routes.kinds import ACCESS_ROAD, DRIVE, PIPELINE, always_built


@dataclass(frozen=True)
class Mode:
    """One way of delivery to one customer, with all the components that it needs."""

    name: str
    plant: tuple[Component, ...]
    """The components that are paid once for all customers."""
    shared: tuple[Component, ...]
    """The components at the plant that are paid once for all customers of this carrier."""
    own: tuple[Component, ...]
    """The components that serve this customer alone."""
    customer: int = 0
    haul: Haul | None = None
    """None for the pipeline."""
    pipe_bar: float | None = None
    """The pressure at the end of the pipeline, if the customer asks for one of its own."""
    customer_name: str = ""
    price_eur_per_kg: float | None = None
    surplus_counts_as_sold: bool = False

    def __hash__(self) -> int:
        return hash((self.name, self.customer))  # The search looks modes up often, and chains are long.

    @property
    def label(self) -> str:
        """Return the mode's name in legends and tables."""
        return MODE_LABELS[self.name]

    @property
    def carrier(self) -> str | None:
        """Return what the trailers hold, or None for the pipeline."""
        return self.haul.carrier if self.haul else None

    @cached_property
    def routes(self) -> tuple[RouteId, ...]:
        """Return the routes that the components need, with those last that are built only where they pay."""
        needed = dict.fromkeys(
            route for part in (*self.plant, *self.shared, *self.own) for route in part.routes
        )
        return tuple(sorted(needed, key=lambda route: route.is_optional))

    def variants(self, given: CostInputs) -> Iterable[Variant]:
        """Return the ways to build the delivery. At most one of its own components offers a choice."""
        for part in self.own:
            if (variants := part.variants(given)) is not None:
                return variants
        return [Variant()]

    def values_of(self, values: Values) -> Values:
        """Return the parameter values of this delivery. A pipe at a higher pressure keeps its margin for friction."""
        if self.pipe_bar is None:
            return values
        inlet_bar = self.pipe_bar + values["pipeline_bar"] - values["pipeline_delivery_bar"]
        return {**values, "pipeline_delivery_bar": self.pipe_bar, "pipeline_bar": inlet_bar}


Scheme = tuple[Mode, ...]
"""One mode for each customer that is served, in the order in which they get scarce hydrogen."""
Menu = tuple[tuple[Mode, ...], ...]
"""All the modes that each customer accepts, with the customers in the same order."""


@dataclass(frozen=True)
class _Carrier:
    at_plant: tuple[Component, ...]
    at_customer: tuple[ProcessUnit, ...] = ()


_CARRIERS = {
    "gh2": _Carrier((Compressor("gh2_trailer_bar", "compressor_trailer_installation"),)),
    "lh2": _Carrier((ProcessUnit("liquefier"), ProcessUnit("lh2_pump")), (ProcessUnit("evaporator"),)),
    "lohc": _Carrier(
        (ProcessUnit("hydrogenation"), ProcessUnit("lohc_pump")), (ProcessUnit("dehydrogenation"),)
    ),
}
_TRUCKS = {f"{carrier}_{fuel}": (carrier, fuel) for carrier in _CARRIERS for fuel in ("diesel", "hydrogen")}
MODE_LABELS = {"pipeline": "Pipeline"} | {
    name: f"{carrier.upper()} {fuel} truck" for name, (carrier, fuel) in _TRUCKS.items()
}
ROAD_WORKS = RouteWorks(ACCESS_ROAD)


def routes_of(modes: Iterable[Mode]) -> tuple[RouteId, ...]:
    """Return the routes that any of the modes needs, once each."""
    return tuple(dict.fromkeys(route for mode in modes for route in mode.routes))


def modes_of(case: Case) -> Menu:
    """Return each customer's modes. Contracts come first, the best paid first; then those who take any amount."""
    values = values_of(case)
    plant = (*plant_chain(values, operating_model(case).is_hourly), *by_products(case))

    def priority(number: int) -> tuple[bool, float]:
        customer = case.buyers[number]
        return not customer.is_limited, -(case.price_of(customer) or 0)

    menu = [_customer_modes(case, number, plant, values) for number in range(len(case.buyers))]
    return tuple(menu[number] for number in sorted(range(len(menu)), key=priority))


def _customer_modes(
    case: Case, number: int, plant: tuple[Component, ...], values: Scalars
) -> tuple[Mode, ...]:
    customer = case.buyers[number]
    modes = []
    for name in dict.fromkeys(customer.modes or case.distribution.modes or MODE_LABELS):
        if name not in MODE_LABELS:
            key = f"customers[{number + 1}].modes" if customer.modes else "distribution.modes"
            raise InputError(f'{key} has the unknown mode "{name}". {suggestion(name, MODE_LABELS)}')
        delivery = delivery_mode(name, values, case.distribution, number, customer.pressure_bar)
        modes.append(
            replace(
                delivery,
                plant=(*plant, *delivery.plant),
                own=(*delivery.own, *fees(customer)),
                customer_name=customer.name,
                price_eur_per_kg=case.price_of(customer),
                surplus_counts_as_sold=customer.surplus_counts_as_sold,
            )
        )
    return tuple(modes)


def delivery_mode(
    name: str,
    values: Scalars,
    distribution: Distribution,
    customer: int = 0,
    pressure_bar: float | None = None,
) -> Mode:
    """Return a mode without the plant that feeds it. Its `plant` holds only the access road, if it needs one."""
    if pressure_bar and pressure_bar <= values["pipeline_delivery_bar"]:
        pressure_bar = None
    if name == "pipeline":
        mode = _by_pipe(values, distribution, customer, pressure_bar)
    else:
        mode = _by_truck(name, values, customer, pressure_bar)
    other_routes = [RouteWorks(RouteId(kind, customer)) for kind in always_built(Scope.CUSTOMER)]
    return replace(mode, own=(*mode.own, *other_routes))


def _by_pipe(values: Scalars, distribution: Distribution, customer: int, pressure_bar: float | None) -> Mode:
    """Return the pipeline mode. Pipes share one compressor, unless a pipe has a pressure of its own."""
    margin_bar = values["pipeline_bar"] - values["pipeline_delivery_bar"]
    pipe_bar = None
    if pressure_bar and pressure_bar + margin_bar <= values["pipeline_max_bar"]:
        pipe_bar = pressure_bar
    is_hydraulic = distribution.pipeline == "hydraulic"
    route = RouteId(PIPELINE, customer)
    compressor = Compressor("pipeline_bar", "compressor_pipeline_installation")
    shared: list[Component] = []
    own: list[Component] = []
    if is_hydraulic or pipe_bar:
        own.append(compressor)
    else:
        shared.append(compressor)
    own.append(HydraulicPipe(route) if is_hydraulic else RouteWorks(route))
    if distribution.storage == "hourly":
        own.append(PipelineStore())
        if values["pipeline_store_bar"]:
            shared.append(StoreCompressor())
    if pressure_bar and not pipe_bar:
        own.append(CompressorAtCustomer("pipeline_delivery_bar", pressure_bar))
    road = (ROAD_WORKS,) if choice(values, "access_road") == "always" else ()
    return Mode("pipeline", road, tuple(shared), tuple(own), customer, pipe_bar=pipe_bar)


def _by_truck(name: str, values: Scalars, customer: int, pressure_bar: float | None) -> Mode:
    carrier, fuel = _TRUCKS[name]
    haul = Haul(carrier, fuel, RouteId(DRIVE, customer))
    equipment = _CARRIERS[carrier]
    own = [*equipment.at_customer, *haulage(haul, values)]
    for unit in equipment.at_customer:
        if values.get(f"{unit.name}_customer_kwh_per_kg") or values.get(f"{unit.name}_heat_kwh_per_kg"):
            own.append(EnergyAtCustomer(unit.name))
        if values.get(outlet := f"{unit.name}_outlet_bar"):
            own.append(CompressorAtCustomer(outlet, pressure_bar))
        elif (
            pressure_bar and outlet in values
        ):  # A unit with no such parameter pumps a liquid to any pressure.
            own.append(CompressorAtCustomer("pipeline_delivery_bar", pressure_bar))
    if pressure_bar and carrier in SWAPPED:
        own.append(
            CompressorAtCustomer(f"{carrier}_trailer_empty_bar", pressure_bar, f"{carrier}_trailer_bar")
        )
    return Mode(name, (ROAD_WORKS,), equipment.at_plant, tuple(own), customer, haul)
