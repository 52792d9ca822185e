"""The values that one chain is priced with, in its year of construction and later."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np

from siting.case.preset import Parameter, choice
from siting.energy.wear import levelised


class Assumptions(Mapping[str, float]):
    """A preset's values with overrides, as they stand in the year of construction.

    Every name that is read is added to `used`, so that the report can list the parameters that mattered.
    """

    def __init__(self, preset: Mapping[str, Parameter], overrides: Mapping[str, Any], used: set[str]) -> None:
        self._preset = preset
        self._overrides = overrides
        self._used = used

    def __getitem__(self, name: str) -> float:
        return self.later(name, 0)

    def __iter__(self) -> Iterator[str]:
        return iter(self._preset)

    def __len__(self) -> int:
        return len(self._preset)

    def changed(self, **overrides: Any) -> "Assumptions":
        """Return these assumptions with further overrides. Both record what is read in the same set."""
        return Assumptions(self._preset, {**self._overrides, **overrides}, self._used)

    def later(self, name: str, years: float) -> float:
        """Return a parameter's value so many years after construction.

        A value that is given by year is interpolated linearly, and stays constant outside the given years.
        """
        self._used.add(name)
        parameter = self._preset[name]
        if name in self._overrides:
            value = self._overrides[name]
        else:
            value = parameter.outlook[choice(self, "scenario")] if parameter.outlook else parameter.value
        if not isinstance(value, Mapping):
            return cast(float, value)  # words are read with `choice`
        known_years, values = zip(*sorted((int(year), v) for year, v in value.items()), strict=True)
        return float(np.interp(self["build_year"] + years, known_years, values))

    def steady(self, name: str, years: int) -> float:
        """Return the constant price that has the same present value as the changing one over the years of operation."""
        prices = np.array([self.later(name, year) for year in range(1, years + 1)])
        return float(levelised(prices, self["wacc"]))
