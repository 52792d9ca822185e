"""Presets: every number of the model, with its unit and source.

A preset is a folder of TOML files under `presets/`. Any other preset lists only where it departs from
the default one, or from the preset that its `based_on` names. A file of it may also begin with a `notice` for every
run, or with the label of its `step` in the report's bridge from the paper's figure.
"""

import math
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, cast

from siting.case.base import Range
from siting.errors import InputError, suggestion
from siting.findings.finding import Finding, note
from siting.units import Quantity

DEFAULT_PRESET = "reichartz2023"
"""Of a case that names none."""
PLANNING_PRESET = "planning2025"
"""Of every new case."""
_FOLDER = Path(__file__).parent / "presets"
_RANGE_BY_UNIT = {"share": (0.0, 1.0), "share/a": (0.0, 1.0), "a": (1.0, 200.0)}

Values = Mapping[str, Quantity]
"""Parameter values by name. In a risk study some are arrays over the samples. Read words with `choice`."""
Scalars = Mapping[str, float]
"""The same for one case, with no arrays."""


def choice(values: Values, name: str) -> str:
    """The value of a parameter that is a word, such as `fleet`."""
    return str(values[name])


@dataclass(frozen=True)
class Parameter:
    name: str
    group: str
    value: float | str
    unit: str
    about: str
    source: str
    min: float | None = None
    max: float | None = None
    choices: tuple[str, ...] = ()
    spread: tuple[float, ...] = ()
    """Low and high as multiples of the value, if risk studies vary it by default. Our assumption."""
    outlook: Mapping[str, Mapping[int, float]] | None = None
    """In a study: by scenario, the value in some years. It then takes the place of `value`."""

    @property
    def limits(self) -> tuple[float, float]:
        low, high = _RANGE_BY_UNIT.get(self.unit, (0.0, 1e12))
        return (low if self.min is None else self.min, high if self.max is None else self.max)

    def check(self, value: object) -> None:
        """Raise ValueError, worded to follow the parameter's name, if the value cannot be meant."""
        if self.choices:
            if value not in self.choices:
                raise ValueError(f"must be one of: {', '.join(self.choices)}")
        elif isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            raise ValueError(f"must be a number in {self.unit}, without quotes, such as {self.value}")
        else:
            is_share = self.unit.startswith("share")
            hint = "Shares are fractions: write 0.07 for 7 %." if is_share else f"It takes {self.unit}."
            Range(*self.limits, hint).check(value)


def preset_names() -> list[str]:
    return sorted(path.name for path in _FOLDER.iterdir() if path.is_dir())


def _files(folder: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    for file in sorted(folder.glob("*.toml")):
        yield file.stem, tomllib.loads(file.read_text(encoding="utf-8"))


def read_entries(folder: Path) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Name, group and fields of each parameter."""
    for group, tables in _files(folder):
        for key, entry in tables.items():
            if isinstance(entry, dict) and key != "notice":
                yield key, group, {name: tuple(v) if isinstance(v, list) else v for name, v in entry.items()}


@cache
def preset_notices(name: str) -> tuple[Finding, ...]:
    """Return what a preset has to say about itself, such as that a newer one replaces it."""
    said = (tables["notice"] for _, tables in _files(_FOLDER / name) if "notice" in tables)
    return tuple(note("preset_superseded", one["statement"], one["remedy"], ["preset"]) for one in said)


@cache
def preset_steps(name: str) -> Mapping[str, tuple[str, ...]]:
    """The way from the default preset to this one: each step's label, and the parameters that it changes."""
    steps = {} if name == DEFAULT_PRESET else dict(preset_steps(_base_of(name)))
    for _, tables in _files(_FOLDER / name):
        if "step" in tables:
            steps[tables["step"]] = tuple(key for key, entry in tables.items() if isinstance(entry, dict))
    return steps


def _base_of(name: str) -> str:
    named = (tables["based_on"] for _, tables in _files(_FOLDER / name) if "based_on" in tables)
    return str(next(named, DEFAULT_PRESET))


@cache
def load_preset(name: str) -> Mapping[str, Parameter]:
    if name not in preset_names():
        raise InputError(f'There is no preset "{name}" for a case. {suggestion(name, preset_names())}')
    parameters = {} if name == DEFAULT_PRESET else dict(load_preset(_base_of(name)))
    for key, group, entry in read_entries(_FOLDER / name):
        if name == DEFAULT_PRESET:
            parameters[key] = Parameter(key, group, **entry)
        else:
            parameters[key] = replace(parameters[key], **entry)
    return parameters


def check_overrides(preset: str, overrides: Mapping[str, object]) -> None:
    known = load_preset(preset)
    for name, value in overrides.items():
        if name not in known:
            hint = suggestion(name, known)
            raise ValueError(f'parameters.{name} is not a parameter. {hint} "siting parameters" lists them')
        try:
            known[name].check(value)
        except ValueError as error:
            raise ValueError(f"parameters.{name} {error}") from None


def preset_values(preset: str, overrides: Mapping[str, object] | None = None) -> dict[str, float]:
    values = {name: parameter.value for name, parameter in load_preset(preset).items()}
    return cast(dict[str, float], {**values, **(overrides or {})})  # words are read with `choice`
