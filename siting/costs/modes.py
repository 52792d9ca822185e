"""The distribution modes: each is a chain of components (Reichartz et al. 2023, figure 3).

To add a carrier, add a line at the end of `_CARRIERS` (QGIS models store modes by their place), and its
values to the default preset.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from siting.case.distribution import Distribution
from siting.case.model import Case, values_of
from siting.case.preset import Scalars, Values, choice
from siting.costs.component import Component
from siting.costs.conditioning import (
    compressor,
    customer_energy,
    pipeline_store,
    process_unit,
    release_compressor,
    store_compressor,
)
from siting.costs.fleet import trailer_sizes
from siting.costs.pipeline import hydraulic_pipes, pipeline
from siting.costs.plant import plant_chain
from siting.costs.trucks import haulage, road
from siting.energy.operation import is_hourly
from siting.energy.production import Production
from siting.errors import InputError, suggestion
from siting.lengths import Lengths
from siting.units import Quantity


@dataclass(frozen=True)
class Mode:
    name: str
    chain: tuple[Component, ...]
    routes: tuple[str, ...]
    """The lengths that it uses."""
    variants: Callable[[Production, Lengths, Values], Iterable[Values]] | None = None
    """Ways to build it, as changed values. Each cell takes its cheapest."""

    @property
    def label(self) -> str:
        return MODE_LABELS[self.name]

    @property
    def carrier(self) -> str | None:
        """What its trailers hold; None for the pipeline."""
        return self.name.split("_")[0] if "drive" in self.routes else None

    def kwh_per_kg(self, outlet_bar: Quantity, values: Values) -> dict[str, Quantity]:
        """Conditioning energy, by component."""
        return {part.name: part.kwh_per_kg(outlet_bar, values) for part in self.chain if part.kwh_per_kg}


_CARRIERS = {
    "gh2": (compressor("gh2_trailer_bar", "compressor_trailer_installation"),),
    "lh2": (process_unit("liquefier"), process_unit("lh2_pump"), process_unit("evaporator")),
    "lohc": (process_unit("hydrogenation"), process_unit("lohc_pump"), process_unit("dehydrogenation")),
}

MODE_LABELS = {"pipeline": "Pipeline"} | {
    f"{carrier}_{fuel}": f"{carrier.upper()} {fuel} truck"
    for carrier in _CARRIERS
    for fuel in ("diesel", "hydrogen")
}


def modes_of(case: Case) -> tuple[Mode, ...]:
    values = values_of(case)
    for name in case.distribution.modes or ():
        if name not in MODE_LABELS:
            raise InputError(
                f'distribution.modes has the unknown mode "{name}". {suggestion(name, MODE_LABELS)}'
            )
    names = dict.fromkeys(case.distribution.modes or MODE_LABELS)
    return tuple(mode_of(name, values, case.distribution, is_hourly(case)) for name in names)


def mode_of(
    name: str, values: Scalars, distribution: Distribution | None = None, hourly: bool = False
) -> Mode:
    """With the components that the values and the case's options call for."""
    plant = plant_chain(values, hourly)
    return (
        _by_pipe(plant, values, distribution or Distribution())
        if name == "pipeline"
        else _by_truck(name, plant, values)
    )


def _by_pipe(plant: tuple[Component, ...], values: Scalars, distribution: Distribution) -> Mode:
    has_road, has_store = choice(values, "access_road") == "always", distribution.storage == "hourly"
    chain = [
        *plant,
        compressor("pipeline_bar", "compressor_pipeline_installation"),
        Component("pipeline", pipeline),
    ]
    chain += [Component("road", road)] * has_road + [Component("storage", pipeline_store)] * has_store
    chain += [Component("storage_compressor", store_compressor)] * bool(
        has_store and values["pipeline_store_bar"]
    )
    routes = ("cable", "water", *["road"] * has_road, "pipeline")
    return Mode(
        "pipeline", tuple(chain), routes, hydraulic_pipes if distribution.pipeline == "hydraulic" else None
    )


def _by_truck(name: str, plant: tuple[Component, ...], values: Scalars) -> Mode:
    carrier, fuel = name.split("_")
    chain = [*plant, *_CARRIERS[carrier], *haulage(carrier, fuel, values)]
    for unit in _CARRIERS[carrier]:
        if values.get(f"{unit.name}_customer_kwh_per_kg") or values.get(f"{unit.name}_heat_kwh_per_kg"):
            chain.append(customer_energy(unit.name))
        if values.get(f"{unit.name}_outlet_bar"):
            chain.append(Component("compressor_at_customer", release_compressor))
    has_sizes = values.get(f"{carrier}_trailer_sizes", 1) >= 2
    return Mode(name, tuple(chain), ("cable", "water", "road", "drive"), trailer_sizes if has_sizes else None)
