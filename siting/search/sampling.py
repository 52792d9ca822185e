"""Uncertain parameters, and options over samples of them."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from siting.case.decision import Spread
from siting.case.model import Case
from siting.case.preset import Scalars, load_preset
from siting.costs.lcoh import Option
from siting.energy.farm import FARM_PARAMETERS
from siting.errors import InputError
from siting.search.options import OptionFactory, plant_of, stacked
from siting.units import Floats

_KNOTS = 9


def preset_spreads(case: Case, values: Scalars) -> dict[str, Spread]:
    """The preset's shares of the case's values."""
    spreads = {}
    for name, parameter in load_preset(case.preset).items():
        if parameter.spread and values[name]:
            low, high = np.clip(np.multiply(parameter.spread, values[name]), *parameter.limits).tolist()
            spreads[name] = Spread(low=low, high=high)
    return spreads


def spreads_of(case: Case, values: Scalars) -> dict[str, Spread]:
    """The case's own, or else the preset's."""
    if not (case.risk and case.risk.inputs):
        return preset_spreads(case, values)
    for name, spread in case.risk.inputs.items():
        if name in FARM_PARAMETERS:
            raise InputError(f"risk.inputs.{name} cannot be sampled. Put its effect into wind_yield_factor.")
        if spread.distribution == "triangular" and not spread.low <= values[name] <= spread.high:
            raise InputError(
                f"risk.inputs.{name} runs from {spread.low:g} to {spread.high:g}, but the case's value is "
                f'{values[name]:g}.\nGive low and high in the parameter\'s own unit, or set distribution = "uniform".'
            )
    return dict(case.risk.inputs)


def draw(case: Case, spreads: Mapping[str, Spread], values: Scalars) -> dict[str, Floats]:
    """Each parameter has a stream of its own, so that adding one leaves the others' samples as they were."""
    assert case.risk
    samples: dict[str, Floats] = {}
    count = case.risk.samples
    for name, spread in spreads.items():
        rng, low, high = (
            np.random.default_rng([case.risk.seed, zlib.crc32(name.encode())]),
            spread.low,
            spread.high,
        )
        if spread.distribution == "triangular" and low < high:
            drawn = rng.triangular(low, values[name], high, count)
        elif spread.distribution == "normal":
            drawn = rng.normal((low + high) / 2, (high - low) / 2 / NormalDist().inv_cdf(0.95), count)
        else:
            drawn = rng.uniform(low, high, count)
        samples[name] = np.clip(drawn, *load_preset(case.preset)[name].limits)
    return samples


@dataclass(frozen=True)
class Sampler:
    """Options over samples. The plant is the chosen one; its production follows the parameters.

    A year's dispatch for every sample would take too long. So production is computed at a few values of each
    parameter that moves it, and the changes are interpolated and multiplied.
    """

    factory: OptionFactory
    knots: dict[str, tuple[Floats, list[OptionFactory]]]

    @classmethod
    def over(cls, factory: OptionFactory, *sample_sets: Mapping[str, Floats]) -> "Sampler":
        knots = {}
        for name in sample_sets[0]:
            seen = np.concatenate([[factory.values[name]], *(samples[name] for samples in sample_sets)])
            places = np.unique(np.r_[np.linspace(seen.min(), seen.max(), _KNOTS), factory.values[name]])
            knots[name] = (
                places,
                [OptionFactory(factory.supply, {**factory.values, name: v}) for v in places.tolist()],
            )
        return cls(factory, knots)

    def option(self, base: Option, samples: Mapping[str, Floats]) -> Option:
        plant, before = plant_of(base.made), base.made.numbers()
        changed = dict(before)
        for name, (places, factories) in self.knots.items():
            if all(
                factory.option(base.scheme, plant).made == base.made
                for factory in (factories[0], factories[-1])
            ):
                continue
            for key, at_knots in (
                stacked([factory.option(base.scheme, plant).made for factory in factories]).numbers().items()
            ):
                was = before[key]
                if np.any(at_knots != was) and not key.endswith("storage_kg"):  # the store is built
                    sampled = np.interp(samples[name], places, at_knots)
                    is_ratio = was > 0 and np.all(at_knots > 0)
                    changed[key] = changed[key] * sampled / was if is_ratio else changed[key] + sampled - was
        return Option(base.scheme, base.made.with_numbers(changed), {**base.values, **samples})
