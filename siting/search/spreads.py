"""The uncertain inputs of a case, and samples of them."""

import zlib
from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars, load_preset
from siting.case.risk_inputs import (
    PRICE,
    PRICE_FACTOR,
    VOLUME_FACTOR,
    correlation_matrix,
    known_inputs,
    market_inputs,
)
from siting.case.sections.decision import Risk, Spread
from siting.energy.wind.farm import FARM_PARAMETERS
from siting.errors import InputError, suggestion
from siting.units import Floats


def planned_values(case: Case, values: Scalars) -> dict[str, float]:
    """Return the case's own value of every input that may be varied: parameters, prices and volumes."""
    return {**values, **{name: float(one.value) for name, one in market_inputs(case).items()}}


def preset_spreads(case: Case, values: Scalars) -> dict[str, Spread]:
    """Return the default spreads: the preset's low and high multiples, applied to the case's values."""
    spreads = {}
    for name, parameter in load_preset(case.preset).items():
        if parameter.spread and values[name]:
            low, high = np.clip(np.multiply(parameter.spread, values[name]), *parameter.limits).tolist()
            spreads[name] = Spread(low=low, high=high)
    swing = values["risk_price_share"]
    shortfall = values["risk_shortfall_share"]
    if swing and all(case.price_of(customer) is not None for customer in case.buyers):
        spreads[PRICE_FACTOR] = Spread(low=1 - swing, high=1 + swing)
    if shortfall:
        spreads[VOLUME_FACTOR] = Spread(low=1 - shortfall, high=1)
    return spreads


def spreads_of(case: Case, values: Scalars) -> dict[str, Spread]:
    """Return the spreads that the case gives, or else the default ones.

    Raise `InputError` if a spread or a correlation cannot be sampled as it is given.
    """
    own = (case.risk and case.risk.inputs) or {}
    planned = planned_values(case, values)
    for name, spread in own.items():
        if name in FARM_PARAMETERS:
            raise InputError(f"risk.inputs.{name} cannot be sampled. Put its effect into wind_yield_factor.")
        if spread.distribution == "triangular" and not spread.low <= planned[name] <= spread.high:
            raise InputError(
                f"risk.inputs.{name} runs from {spread.low:g} to {spread.high:g}, but the case's value is "
                f'{planned[name]:g}.\nGive low and high in the parameter\'s own unit, or set distribution = "uniform".'
            )
    spreads = dict(own) or preset_spreads(case, values)
    for number, correlation in enumerate((case.risk and case.risk.correlations) or (), 1):
        for name in correlation.between:
            if name not in spreads:
                raise InputError(
                    f"risk.correlations[{number}] names {name}, which is not sampled.\n"
                    f"Add it to [risk.inputs]. {suggestion(name, spreads)}".strip()
                )
    return spreads


def with_the_presets(spreads: Mapping[str, Spread], case: Case, values: Scalars) -> dict[str, Spread]:
    """Return the given spreads, and the default spread of each input that they do not cover."""
    covered = set(spreads)
    if PRICE in spreads:  # The factor would vary the price a second time.
        covered.add(PRICE_FACTOR)
    defaults = {name: spread for name, spread in preset_spreads(case, values).items() if name not in covered}
    return {**spreads, **defaults}


def at_ends(spreads: Mapping[str, Spread], planned: Scalars) -> dict[str, Floats]:
    """Return two samples for each input: one with it at its low, one at its high. All other inputs are as planned."""
    samples = {name: np.full(2 * len(spreads), float(planned[name])) for name in spreads}
    for index, (name, spread) in enumerate(spreads.items()):
        samples[name][2 * index : 2 * index + 2] = spread.low, spread.high
    return samples


def draw(case: Case, spreads: Mapping[str, Spread], values: Scalars) -> dict[str, Floats]:
    """Return the random samples of each input, within the input's limits and with the case's correlations.

    Each input has a random stream of its own, so that adding an input leaves the others' samples as they were.
    """
    assert case.risk
    samples: dict[str, Floats] = {}
    count = case.risk.samples
    known = known_inputs(case)
    planned = planned_values(case, values)
    for name, spread in spreads.items():
        rng = _stream(case.risk, name)
        low = spread.low
        high = spread.high
        if spread.distribution == "triangular" and low < high:
            drawn = rng.triangular(low, planned[name], high, count)
        elif spread.distribution == "normal":
            drawn = rng.normal((low + high) / 2, (high - low) / 2 / NormalDist().inv_cdf(0.95), count)
        else:
            drawn = rng.uniform(low, high, count)
        samples[name] = np.clip(drawn, *known[name].limits)
    return samples | _correlated(samples, case.risk)


def _stream(risk: Risk, name: str) -> np.random.Generator:
    return np.random.default_rng([risk.seed, zlib.crc32(name.encode())])


def _correlated(samples: Mapping[str, Floats], risk: Risk) -> dict[str, Floats]:
    """Return the samples of the correlated inputs, put in the order of correlated normal scores.

    This is a Gaussian copula. Each input keeps its values, and so its distribution.
    """
    if not risk.correlations:
        return {}
    names, of_ranks = correlation_matrix(risk.correlations)
    variances, axes = np.linalg.eigh(2 * np.sin(np.pi / 6 * of_ranks))  # from Spearman's to Pearson's
    root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
    scores = root @ np.array([_stream(risk, f"rank of {name}").normal(size=risk.samples) for name in names])
    return {
        name: np.sort(samples[name])[score.argsort().argsort()]
        for name, score in zip(names, scores, strict=True)
    }
