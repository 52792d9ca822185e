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
"""The preset of a case that names none."""
PLANNING_PRESET = "planning2026"
"""The preset that every new case is written with."""
_FOLDER = Path(__file__).parent / "presets"
_RANGE_BY_UNIT = {"share": (0.0, 1.0), "share/a": (0.0, 1.0), "a": (1.0, 200.0)}

Values = Mapping[str, Quantity]
"""Parameter values by name. In a risk study some are arrays over the samples. `choice` reads the words."""
Scalars = Mapping[str, float]
"""Parameter values by name for a single case, so that none is an array."""


def choice(values: Values, name: str) -> str:
    """Return the value of a parameter that is a word, such as `fleet`."""
    return str(values[name])


@dataclass(frozen=True)
class Parameter:
    """One number or choice of the model, with its unit, its meaning and its source."""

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
    """The low and the high value that risk studies assume by default, as multiples of the value.

    They are our assumption. A parameter without them is not varied by default.
    """
    outlook: Mapping[str, Mapping[int, float]] | None = None
    """The values by scenario and year. In a study they take the place of `value`."""

    @property
    def limits(self) -> tuple[float, float]:
        """Return the lowest and the highest value allowed. By default they follow from the unit."""
        low, high = _RANGE_BY_UNIT.get(self.unit, (0.0, 1e12))
        return (low if self.min is None else self.min, high if self.max is None else self.max)

    def check(self, value: object) -> None:
        """Raise `ValueError` if the value is not allowed. The message is worded to follow the parameter's name."""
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
    """Return the names of all presets, in alphabetical order."""
    return sorted(path.name for path in _FOLDER.iterdir() if path.is_dir())


def _files(folder: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the stem and the content of each TOML file in a preset's folder, in the order of their names."""
    for file in sorted(folder.glob("*.toml")):
        yield file.stem, tomllib.loads(file.read_text(encoding="utf-8"))


def read_entries(folder: Path) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield the name, the group and the fields of each parameter in a folder. The group is the stem of its file."""
    for group, tables in _files(folder):
        for name, entry in tables.items():
            if isinstance(entry, dict) and name != "notice":
                fields = {
                    key: tuple(value) if isinstance(value, list) else value for key, value in entry.items()
                }
                yield name, group, fields


@cache
def preset_notices(name: str) -> tuple[Finding, ...]:
    """Return what a preset has to say about itself, such as that a newer one replaces it."""
    said = (tables["notice"] for _, tables in _files(_FOLDER / name) if "notice" in tables)
    return tuple(note("preset_superseded", one["statement"], one["remedy"], ["preset"]) for one in said)


@cache
def preset_steps(name: str) -> Mapping[str, tuple[str, ...]]:
    """Return the steps from the default preset to this one, each as a label and the parameters it changes."""
    steps = {} if name == DEFAULT_PRESET else dict(preset_steps(_base_of(name)))
    for _, tables in _files(_FOLDER / name):
        if "step" in tables:
            steps[tables["step"]] = tuple(key for key, entry in tables.items() if isinstance(entry, dict))
    return steps


def _base_of(name: str) -> str:
    """Return the name of the preset that this one builds on."""
    named = (tables["based_on"] for _, tables in _files(_FOLDER / name) if "based_on" in tables)
    return str(next(named, DEFAULT_PRESET))


@cache
def load_preset(name: str) -> Mapping[str, Parameter]:
    """Return all parameters of a preset by name, with those that it inherits. An unknown name is an `InputError`."""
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
    """Raise `ValueError` if an override names no parameter of the preset, or has a value that is not allowed."""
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
    """Return the preset's values by name, with the overrides in their place. The overrides are not checked."""
    values = {name: parameter.value for name, parameter in load_preset(preset).items()}
    return cast(dict[str, float], {**values, **(overrides or {})})  # words are read with `choice`
