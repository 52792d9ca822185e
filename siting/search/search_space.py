"""What a case leaves to be chosen: size, technology, PV, battery and price limit."""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.case.sections.energy import TECHNOLOGIES
from siting.energy.production import Plant
from siting.energy.supply import Supply
from siting.units import Floats


@dataclass(frozen=True)
class SearchSpace:
    """The plants that sizing may choose from."""

    fixed: Plant
    """The plant with what the case fixes, and with a typical value for whatever is free."""
    technologies: tuple[str | None, ...]
    sizes_mw: tuple[float, float] | None
    """The smallest and the largest electrolyser; None if the case fixes its size."""
    extras: dict[str, Floats]
    """Rising values that span the range of each other free field of `Plant`: PV, battery and price limit."""

    @property
    def is_empty(self) -> bool:
        """Return whether the case fixes the whole plant."""
        return not (self.sizes_mw or self.extras or len(self.technologies) > 1)

    def running(self, plant: Plant) -> Plant:
        """Return the plant with the highest price limit if that is still to be chosen, so that it runs at all."""
        if plant.max_price_eur_per_mwh == 0 and "max_price_eur_per_mwh" in self.extras:
            return replace(plant, max_price_eur_per_mwh=float(self.extras["max_price_eur_per_mwh"][-1]))
        return plant


def size_range_mw(case: Case) -> tuple[float, float]:
    """Return the smallest and the largest size to try. By default they are 1 % of the farm's rating, and all of it."""
    sizing = case.sizing
    high = sizing.max_mw or case.wind.rated_power_mw
    assert high
    low = sizing.min_mw or min(high, case.wind.rated_power_mw or high) / 100
    if module := sizing.module_mw:
        high = float(np.floor(high / module + 1e-9) * module)
        low = float(np.ceil(low / module - 1e-9) * module)
    return low, high


def whole_modules(case: Case, sizes_mw: Floats) -> Floats:
    """Return the sizes rounded to whole modules, if the case builds in modules."""
    module = case.sizing.module_mw
    return np.rint(sizes_mw / module) * module if module else sizes_mw


def search_space_of(supply: Supply, values: Scalars) -> SearchSpace:
    """Return the search space of the supply's case. Whatever the case sets to "auto" is free."""
    case = supply.case
    farm_mw = case.wind.rated_power_mw or 0
    asked = {
        "pv_mw": case.pv.rated_power_mw if case.pv else 0.0,
        "battery_mwh": case.battery.capacity_mwh if case.battery else 0.0,
    }
    ranges: dict[str, Floats] = {
        "pv_mw": np.r_[0, np.geomspace(0.005, 2, 20) * farm_mw],
        "battery_mwh": np.r_[0, np.geomspace(0.005, 8, 20) * farm_mw],
    }
    if case.operation.strategy == "price_led":
        prices = supply.prices(values)
        assert prices is not None
        asked["max_price_eur_per_mwh"] = case.operation.max_price_eur_per_mwh
        ranges["max_price_eur_per_mwh"] = np.quantile(prices, np.linspace(0, 1, 41))
    technology = case.electrolyser.technology
    technologies: tuple[str | None, ...] = TECHNOLOGIES if technology == "auto" else (technology,)
    power_mw = case.electrolyser.power_mw
    sizes_mw = None
    if power_mw == "auto":
        sizes_mw = size_range_mw(case)
        power_mw = float(np.clip(farm_mw / 10, *sizes_mw))
    fixed = Plant(
        electrolyser_mw=power_mw,
        technology=technologies[0],
        **{name: 0.0 if value == "auto" else value for name, value in asked.items()},
    )
    extras = {name: ranges[name] for name, value in asked.items() if value == "auto"}
    return SearchSpace(fixed, technologies, sizes_mw, extras)
