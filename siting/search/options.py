"""Puts a plant and a mode together, singly or many at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars, Values, load_preset
from siting.case.rfnbo_rules import grid_parameter
from siting.case.sections.energy import TECHNOLOGIES
from siting.costs.lcoh import Option
from siting.costs.modes import Mode, Scheme
from siting.energy.electrolyser import prefix_of
from siting.energy.offtake import Conditioning
from siting.energy.operation import is_hourly, produce
from siting.energy.production import Plant, Production, constant_efficiency
from siting.energy.supply import Supply
from siting.feedback import checkpoint
from siting.lengths import Lengths
from siting.units import Array, Ints


def conditioning_of(mode: Mode, technology: str | None, values: Scalars) -> Conditioning:
    outlet_bar, parts, own = (
        values[f"{prefix_of(technology)}_outlet_bar"],
        (*mode.shared, *mode.own),
        mode.values_of(values),
    )
    production, lengths = (
        replace(constant_efficiency(1.0, 1.0, values), outlet_bar=outlet_bar),
        Lengths.straight(0, 0, 0, 0, 0, 1),
    )
    kwh_per_kg = sum(part.kwh_per_kg(outlet_bar, own) for part in parts if part.kwh_per_kg)
    kept_share = math.prod(part.cost(production, lengths, own).efficiency for part in parts)
    return Conditioning(float(kwh_per_kg), float(kept_share), mode.customer)


@dataclass(frozen=True)
class OptionFactory:
    """Makes options on one supply at one set of values. Schemes that condition alike share each dispatch."""

    supply: Supply
    values: Scalars
    _needs: dict[tuple[str, int, str | None], Conditioning] = field(default_factory=dict)
    _productions: dict[tuple[Plant, tuple[Conditioning, ...]], Production] = field(default_factory=dict)

    def needs(self, scheme: Scheme, technology: str | None) -> tuple[Conditioning, ...]:
        for mode in scheme:
            if (mode.name, mode.customer, technology) not in self._needs:
                self._needs[mode.name, mode.customer, technology] = conditioning_of(
                    mode, technology, self.values
                )
        return tuple(self._needs[mode.name, mode.customer, technology] for mode in scheme)

    def option(self, scheme: Scheme, plant: Plant) -> Option:
        key = plant, self.needs(scheme, plant.technology)
        if key not in self._productions:
            checkpoint()
            self._productions[key] = produce(self.supply, *key, self.values)
        return Option(scheme, self._productions[key], self.values)

    def batch(self, scheme: Scheme, plants: Plant) -> Option:
        """One option over the plants that the arrays in `plants` describe."""
        if not is_hourly(self.supply.case):
            return Option(
                scheme,
                produce(self.supply, plants, self.needs(scheme, plants.technology), self.values),
                self.values,
            )
        varied = {name: value.tolist() for name, value in vars(plants).items() if np.ndim(value)}
        each = [
            replace(plants, **dict(zip(varied, row, strict=True)))
            for row in zip(*varied.values(), strict=True)
        ]
        return Option(scheme, stacked([self.option(scheme, plant).production for plant in each]), self.values)


def plant_of(production: Production) -> Plant:
    return Plant(**{name: getattr(production, name) for name in vars(Plant(electrolyser_mw=0))})


def stacked(production: Sequence[Production]) -> Production:
    each = [one.numbers() for one in production]
    return production[0].with_numbers(
        {name: np.array([one[name] for one in each], float) for name in each[0]}
    )


def rows_of(option: Option, rows: Ints) -> Option:
    """Some of the plants or samples of an option over many."""

    def taken(table: Values) -> dict[str, Any]:
        return {
            name: value[rows] for name, value in table.items() if type(value) is np.ndarray and value.ndim
        }

    builds = option.builds and [{**values, **taken(values)} for values in option.builds]
    production = option.production.with_numbers(taken(option.production.numbers()))
    return Option(
        option.scheme,
        production,
        {**option.values, **taken(option.values)},
        builds,
    )


def as_column(cells: Array) -> Array:
    """Cells go down and samples across, since numpy is quickest along a long last axis."""
    return cast(Array, cells[:, None])


def relevant_parameters(case: Case) -> set[str]:
    """All but those of technologies that the case does not try, and of the hourly model if it does not run."""
    technology = case.electrolyser.technology
    tried = TECHNOLOGIES if technology == "auto" else [prefix_of(technology)]
    others = tuple(f"{name}_" for name in (*TECHNOLOGIES, prefix_of(None)) if name not in tried)
    groups = () if is_hourly(case) else ("technologies", "hybrid")
    others += ("rfnbo_grid_" if case.rfnbo else "rfnbo_",)
    grid = case.rfnbo and case.rfnbo.grid_g_co2e_per_mj is None and grid_parameter(case.rfnbo.country)
    return {
        name
        for name, p in load_preset(case.preset).items()
        if name == grid or (not name.startswith(others) and p.group not in groups)
    }
