"""Puts a plant and a scheme together as an option, singly or many at once."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from siting.case.preset import Scalars
from siting.costs.component import CostInputs
from siting.costs.lcoh import Option
from siting.costs.limits import NOTHING_OBEYED, Obeyed
from siting.costs.modes import Mode, Scheme
from siting.energy.electrolyser import prefix_of
from siting.energy.offtake import Conditioning
from siting.energy.operating_model import operating_model
from siting.energy.operation import produce
from siting.energy.production import Plant, Production, constant_efficiency
from siting.energy.supply import Supply
from siting.feedback import checkpoint
from siting.routes.lengths import Lengths, even_route
from siting.units import Array, Ints


def conditioning_of(mode: Mode, technology: str | None, values: Scalars) -> Conditioning:
    """Return the power per kg that a mode draws at the plant, and the share of the hydrogen that it passes on.

    Neither depends on the size or the place, so both are read off a plant of 1 MW with routes of no length.
    """
    outlet_bar = values[f"{prefix_of(technology)}_outlet_bar"]
    given = CostInputs(
        replace(constant_efficiency(1.0, 1.0, values), outlet_bar=outlet_bar),
        Lengths({route: even_route(route, 0.0) for route in mode.routes}),
        mode.values_of(values),
    )
    parts = (*mode.shared, *mode.own)
    kwh_per_kg = sum(part.kwh_per_kg(outlet_bar, given.values) or 0 for part in parts)
    kept_share = math.prod(part.cost(given).efficiency for part in parts)
    return Conditioning(float(kwh_per_kg), float(kept_share), mode.customer)


@dataclass(frozen=True)
class OptionFactory:
    """Makes options on one supply at one set of values. Schemes that condition alike share one year of operation."""

    supply: Supply
    values: Scalars
    obeyed: Obeyed = NOTHING_OBEYED
    _needs: dict[tuple[str, int, str | None], Conditioning] = field(default_factory=dict)
    _productions: dict[tuple[Plant, tuple[Conditioning, ...]], Production] = field(default_factory=dict)

    def needs(self, scheme: Scheme, technology: str | None) -> tuple[Conditioning, ...]:
        """Return what each delivery of the scheme asks of the plant."""
        found = []
        for mode in scheme:
            key = mode.name, mode.customer, technology
            if key not in self._needs:
                self._needs[key] = conditioning_of(mode, technology, self.values)
            found.append(self._needs[key])
        return tuple(found)

    def option(self, scheme: Scheme, plant: Plant) -> Option:
        """Return the option of one plant that delivers by this scheme."""
        needs = self.needs(scheme, plant.technology)
        if (plant, needs) not in self._productions:
            checkpoint()
            self._productions[plant, needs] = produce(self.supply, plant, needs, self.values)
        return Option(scheme, self._productions[plant, needs], self.values, obeyed=self.obeyed)

    def batch(self, scheme: Scheme, plants: Plant) -> Option:
        """Return one option over all the plants that the arrays in `plants` describe."""
        if not operating_model(self.supply.case).is_hourly:
            production = produce(self.supply, plants, self.needs(scheme, plants.technology), self.values)
            return Option(scheme, production, self.values, obeyed=self.obeyed)
        varied = {name: value.tolist() for name, value in vars(plants).items() if np.ndim(value)}
        rows = zip(*varied.values(), strict=True)
        each = [replace(plants, **dict(zip(varied, row, strict=True))) for row in rows]
        return Option(
            scheme,
            stacked([self.option(scheme, plant).production for plant in each]),
            self.values,
            obeyed=self.obeyed,
        )


def stacked(productions: Sequence[Production]) -> Production:
    """Return one production whose figures are arrays over these."""
    each = [one.figures() for one in productions]
    return productions[0].with_figures(
        {figure: np.array([one[figure] for one in each], float) for figure in each[0]}
    )


def rows_of(option: Option, rows: Ints) -> Option:
    """Return some of the plants or samples of an option over many."""

    def taken(table: Mapping[Any, Any]) -> dict[Any, Any]:
        return {key: value[rows] for key, value in table.items() if type(value) is np.ndarray and value.ndim}

    production = option.production.with_figures(taken(option.production.figures()))
    return replace(option, production=production, values={**option.values, **taken(option.values)})


def as_column(cells: Array) -> Array:
    """Return the cells as a column. Cells go down and samples across, since numpy is quickest along the last axis."""
    return cast(Array, cells[:, None])
