"""Options over samples of the uncertain inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from siting.costs.lcoh import Option
from siting.energy.operation import produce
from siting.inputs.memo import Recorder
from siting.search.options import OptionFactory, plant_of, stacked
from siting.units import Floats

_KNOTS = 9


@dataclass(frozen=True)
class Sampler:
    """Options over samples. The plant is the chosen one; its production follows the parameters.

    A year's dispatch for every sample would take too long. So production is computed at a few values of each
    parameter that moves it, and the changes are interpolated and multiplied.
    """

    factory: OptionFactory
    samples: Mapping[str, Floats]
    knots: dict[str, tuple[Floats, list[OptionFactory]]]

    @classmethod
    def over(cls, factory: OptionFactory, samples: Mapping[str, Floats], count: int = _KNOTS) -> "Sampler":
        knots = {}
        for name in (name for name in samples if name in factory.values):
            seen = np.r_[factory.values[name], samples[name]]
            places = np.unique(np.r_[np.linspace(seen.min(), seen.max(), count), factory.values[name]])
            knots[name] = (
                places,
                [OptionFactory(factory.supply, {**factory.values, name: v}) for v in places.tolist()],
            )
        return cls(factory, samples, knots)

    @property
    def count(self) -> int:
        return len(next(iter(self.samples.values())))

    def option(self, base: Option) -> Option:
        plant, before, samples = plant_of(base.production), base.production.numbers(), self.samples
        changed, watched = dict(before), Recorder(self.factory.values)
        needs = self.factory.needs(base.scheme, plant.technology)
        produce(self.factory.supply, plant, needs, watched)
        for name, (places, factories) in self.knots.items():
            ends = factories[0], factories[-1]
            if name not in watched.read and all(
                end.needs(base.scheme, plant.technology) == needs for end in ends
            ):
                continue
            if all(end.option(base.scheme, plant).production == base.production for end in ends):
                continue
            for key, at_knots in (
                stacked([factory.option(base.scheme, plant).production for factory in factories])
                .numbers()
                .items()
            ):
                was = before[key]
                if np.any(at_knots != was) and not key.endswith("storage_kg"):  # the store is built
                    sampled = np.interp(samples[name], places, at_knots)
                    is_ratio = was > 0 and np.all(at_knots > 0)
                    changed[key] = changed[key] * sampled / was if is_ratio else changed[key] + sampled - was
        return Option(base.scheme, base.production.with_numbers(changed), {**base.values, **samples})
