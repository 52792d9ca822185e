"""The hydrogen store that meets a demand from a varying production."""

import numpy as np

from siting.compiled import compiled
from siting.units import Floats


@compiled
def run_store(net_kg: Floats, capacity_kg: float, level_kg: Floats) -> float:
    """Return the demand that goes unmet when the period repeats without end, and write the levels into `level_kg`.

    A first pass finds the level that repeats. It starts from a full store, or from an empty one if the period makes
    less than it needs.
    """
    level = capacity_kg if net_kg.sum() >= 0 else 0.0
    for net in net_kg:
        level = min(max(level + net, 0.0), capacity_kg)
    unmet = 0.0
    for hour in range(len(net_kg)):
        unmet += max(-level - net_kg[hour], 0.0)
        level = level_kg[hour] = min(max(level + net_kg[hour], 0.0), capacity_kg)
    return unmet


def store_capacity_kg(produced_kg: Floats, demand_kg: Floats, reliability: float) -> float:
    """Return the smallest store that meets the share `reliability` of the demand on time, or infinity if none does."""
    net_kg = produced_kg - demand_kg
    level_kg = np.empty(len(produced_kg))
    allowed_kg = (1 - reliability + 1e-9) * demand_kg.sum()
    if -net_kg.sum() > allowed_kg:
        return np.inf
    if run_store(net_kg, 0.0, level_kg) <= allowed_kg:
        return 0.0
    low, high = 0.0, 2 * float(np.ptp(np.r_[0, np.cumsum(net_kg)]))
    while high - low > 1e-4 * high:
        middle = (low + high) / 2
        if run_store(net_kg, middle, level_kg) <= allowed_kg:
            high = middle
        else:
            low = middle
    return high
