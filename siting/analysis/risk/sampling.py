"""Options over samples of the uncertain inputs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from siting.costs.lcoh import Option
from siting.energy.operation import produce
from siting.inputs.memo import Recorder
from siting.search.options import OptionFactory, stacked
from siting.units import Floats

_KNOTS = 9


@dataclass(frozen=True)
class Sampler:
    """Turns an option into one over all samples. The plant stays, and its production follows the parameters.

    A year's dispatch for every sample would take too long. So production is computed at a few values of each
    parameter that moves it, and the changes are interpolated and multiplied.
    """

    factory: OptionFactory
    samples: Mapping[str, Floats]
    knots: dict[str, tuple[Floats, list[OptionFactory]]]
    """For each sampled parameter, the values at which production is computed, and a factory for each."""

    @classmethod
    def over(cls, factory: OptionFactory, samples: Mapping[str, Floats], count: int = _KNOTS) -> "Sampler":
        """Return a sampler whose knots are `count` even steps over each parameter's samples, and its planned value."""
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
        """Return the number of samples."""
        return len(next(iter(self.samples.values())))

    def option(self, base: Option) -> Option:
        """Return one option over all the samples, with the plant and the scheme of `base`."""
        planned = base.production.figures()
        sampled = dict(planned)
        for name in self._parameters_that_move(base):
            places, factories = self.knots[name]
            productions = [
                factory.option(base.scheme, base.production.plant).production for factory in factories
            ]
            for figure, at_knots in stacked(productions).figures().items():
                was = planned[figure]
                if figure.name == "storage_kg" or np.all(at_knots == was):
                    continue  # The store is built, so it keeps its size.
                in_samples = np.interp(self.samples[name], places, at_knots)
                if was > 0 and np.all(at_knots > 0):
                    sampled[figure] = sampled[figure] * in_samples / was
                else:
                    sampled[figure] = sampled[figure] + in_samples - was
        production = base.production.with_figures(sampled)
        return replace(base, production=production, values={**base.values, **self.samples})

    def _parameters_that_move(self, base: Option) -> Iterator[str]:
        """Yield the sampled parameters that change the production, and not only its price."""
        plant = base.production.plant
        needs = self.factory.needs(base.scheme, plant.technology)
        watched = Recorder(self.factory.values)
        produce(self.factory.supply, plant, needs, watched)
        for name, (_, factories) in self.knots.items():
            ends = factories[0], factories[-1]
            changes_needs = any(end.needs(base.scheme, plant.technology) != needs for end in ends)
            if name not in watched.read and not changes_needs:
                continue
            if any(end.option(base.scheme, plant).production != base.production for end in ends):
                yield name
