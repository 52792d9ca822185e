"""The distribution modes: each is a chain of components (Reichartz et al. 2023, figure 3).

To add a carrier, add a line at the end of `_CARRIERS` (QGIS models store modes by their place), and its
values to the default preset.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from siting.case.model import Case, values_of
from siting.case.preset import Scalars, Values, choice
from siting.case.sections.distribution import Distribution
from siting.costs.by_products import by_products
from siting.costs.component import Component
from siting.costs.conditioning import (
    compressor,
    customer_energy,
    pipeline_store,
    process_unit,
    store_compressor,
)
from siting.costs.fleet import SWAPPED, trailer_sizes
from siting.costs.handover import compressor_at_customer, fees
from siting.costs.pipeline import hydraulic_pipes, pipeline
from siting.costs.plant import plant_chain
from siting.costs.trucks import haulage, road
from siting.energy.operation import is_hourly
from siting.energy.production import Production
from siting.errors import InputError, suggestion
from siting.lengths import Lengths, route_name


@dataclass(frozen=True)
class Mode:
    """One way of delivery to one customer."""

    name: str
    plant: tuple[Component, ...]
    """Paid once for all customers."""
    shared: tuple[Component, ...]
    """At the plant, and paid once for all customers of this carrier."""
    own: tuple[Component, ...]
    routes: tuple[str, ...]
    """The lengths that it uses."""
    variants: Callable[[Production, Lengths, Values], Iterable[Values]] | None = None
    """Ways to build its own part, as changed values. Each cell takes its cheapest."""
    customer: int = 0
    customer_name: str = ""
    price_eur_per_kg: float | None = None
    pipe_bar: float | None = None
    """The pressure at the end of its pipeline, if that is the customer's."""

    @property
    def label(self) -> str:
        return MODE_LABELS[self.name]

    @property
    def carrier(self) -> str | None:
        """What its trailers hold; None for the pipeline."""
        return None if self.name == "pipeline" else self.name.split("_")[0]

    def shares(self, component: str) -> bool:
        return any(part.name == component for part in self.shared)

    def values_of(self, values: Values) -> Values:
        """A pipe at a higher pressure keeps its margin for friction."""
        if self.pipe_bar is None:
            return values
        inlet_bar = self.pipe_bar + values["pipeline_bar"] - values["pipeline_delivery_bar"]
        return {**values, "pipeline_delivery_bar": self.pipe_bar, "pipeline_bar": inlet_bar}


Scheme = tuple[Mode, ...]
"""The customers that are served, each by its mode, in the order in which they get scarce hydrogen."""
Menu = tuple[tuple[Mode, ...], ...]
"""Each customer's modes, in that order."""


def routes_of(modes: Iterable[Mode]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(route for mode in modes for route in mode.routes))


_CARRIERS: dict[str, tuple[tuple[Component, ...], tuple[Component, ...]]] = {
    "gh2": ((compressor("gh2_trailer_bar", "compressor_trailer_installation"),), ()),
    "lh2": ((process_unit("liquefier"), process_unit("lh2_pump")), (process_unit("evaporator"),)),
    "lohc": ((process_unit("hydrogenation"), process_unit("lohc_pump")), (process_unit("dehydrogenation"),)),
}
"""What each needs at the plant, and at the customer's."""

MODE_LABELS = {"pipeline": "Pipeline"} | {
    f"{carrier}_{fuel}": f"{carrier.upper()} {fuel} truck"
    for carrier in _CARRIERS
    for fuel in ("diesel", "hydrogen")
}


def modes_of(case: Case) -> Menu:
    """Contracts come first, the best paid of them first, and then those who take any amount."""
    values, menu = values_of(case), []
    plant = (*plant_chain(values, is_hourly(case)), *by_products(case))
    for number, customer in enumerate(case.buyers):
        names = dict.fromkeys(customer.modes or case.distribution.modes or MODE_LABELS)
        for name in (name for name in names if name not in MODE_LABELS):
            key = f"customers[{number + 1}].modes" if customer.modes else "distribution.modes"
            raise InputError(f'{key} has the unknown mode "{name}". {suggestion(name, MODE_LABELS)}')
        menu.append(
            tuple(_for_customer(mode_of(name, values, case, number), plant, case, number) for name in names)
        )
    order = sorted(
        range(len(menu)), key=lambda i: (not case.buyers[i].is_limited, -(case.price_of(case.buyers[i]) or 0))
    )
    return tuple(menu[number] for number in order)


def _for_customer(mode: Mode, plant: tuple[Component, ...], case: Case, number: int) -> Mode:
    customer = case.buyers[number]
    routes = (route_name(kind, number) if kind in ("pipeline", "drive") else kind for kind in mode.routes)
    return replace(
        mode,
        plant=(*plant, *[_ROAD] * ("road" in mode.routes)),
        own=(*mode.own, *fees(customer)),
        routes=(*routes, *["heat"] * bool(case.heat)),
        customer=number,
        customer_name=customer.name,
        price_eur_per_kg=case.price_of(customer),
    )


def mode_of(name: str, values: Scalars, case: Case | None = None, number: int = 0) -> Mode:
    """With the components that the values call for, and the case's options if there is a case."""
    pressure_bar = case.buyers[number].pressure_bar if case else None
    pressure_bar = pressure_bar if pressure_bar and pressure_bar > values["pipeline_delivery_bar"] else None
    if name == "pipeline":
        return _by_pipe(values, case.distribution if case else Distribution(), pressure_bar)
    return _by_truck(name, values, pressure_bar)


_ROAD = Component("road", road)


def _by_pipe(values: Scalars, distribution: Distribution, pressure_bar: float | None) -> Mode:
    """Pipes share their compressor, unless one has a pressure of its own."""
    has_road, is_hydraulic = choice(values, "access_road") == "always", distribution.pipeline == "hydraulic"
    margin_bar = values["pipeline_bar"] - values["pipeline_delivery_bar"]
    pipe_bar = (
        pressure_bar if pressure_bar and pressure_bar + margin_bar <= values["pipeline_max_bar"] else None
    )
    shared: list[Component] = []
    own = [Component("pipeline", pipeline)]
    (own if is_hydraulic or pipe_bar else shared).insert(
        0, compressor("pipeline_bar", "compressor_pipeline_installation")
    )
    if distribution.storage == "hourly":
        own.append(Component("storage", pipeline_store))
        shared += [Component("storage_compressor", store_compressor)] * bool(values["pipeline_store_bar"])
    if pressure_bar and not pipe_bar:
        own.append(compressor_at_customer("pipeline_delivery_bar", pressure_bar))
    plant, routes = (
        (*plant_chain(values, False), *[_ROAD] * has_road),
        ("cable", "water", *["road"] * has_road, "pipeline"),
    )
    return Mode(
        "pipeline",
        plant,
        tuple(shared),
        tuple(own),
        routes,
        hydraulic_pipes if is_hydraulic else None,
        pipe_bar=pipe_bar,
    )


def _by_truck(name: str, values: Scalars, pressure_bar: float | None) -> Mode:
    carrier, fuel = name.split("_")
    shared, at_customer = _CARRIERS[carrier]
    own = [*at_customer, *haulage(carrier, fuel, values)]
    for unit in at_customer:
        if values.get(f"{unit.name}_customer_kwh_per_kg") or values.get(f"{unit.name}_heat_kwh_per_kg"):
            own.append(customer_energy(unit.name))
        if values.get(outlet := f"{unit.name}_outlet_bar"):
            own.append(compressor_at_customer(outlet, pressure_bar))
        elif pressure_bar and outlet in values:  # a liquid is pumped to any pressure
            own.append(compressor_at_customer("pipeline_delivery_bar", pressure_bar))
    if pressure_bar and carrier in SWAPPED:
        own.append(
            compressor_at_customer(f"{carrier}_trailer_empty_bar", pressure_bar, f"{carrier}_trailer_bar")
        )
    sizes = trailer_sizes if values.get(f"{carrier}_trailer_sizes", 1) >= 2 else None
    return Mode(
        name,
        (*plant_chain(values, False), _ROAD),
        shared,
        tuple(own),
        ("cable", "water", "road", "drive"),
        sizes,
    )
