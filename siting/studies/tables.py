"""The tables of a study file, each sound on its own."""

import itertools
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from siting.case.base import Number, Section, within
from siting.case.document import Document
from siting.case.sections.energy import Technology
from siting.case.sections.sources import Series
from siting.limits import MAX_SWEEP_POINTS
from siting.studies.preset import DEFAULT_STUDY_PRESET

Placement = Literal["turbine", "hub", "far_end", "none"]
Order = Literal["dedicated", "hydrogen_first", "electricity_first"]
Store = Literal["none", "cavern", "tank"]
Generator = Literal["none", "gas_turbine", "fuel_cell"]
Scenario = Literal["low", "medium", "high"]
Overrides = dict[str, Any]


def _listed(value: Any) -> Any:
    """Return a list without repeats. A single value stands for a list of one."""
    values = value if isinstance(value, list | tuple) else [value]
    return [item for index, item in enumerate(values) if item not in values[:index]]


_ONE_OR_MORE = BeforeValidator(_listed)
_FILLED = Field(min_length=1)
_Name = Annotated[str, Field(min_length=1, max_length=200)]


class Chain(Section):
    """One way from the source to the far end. Where keys hold lists, every combination is priced."""

    name: _Name
    """The chain's label in the results."""
    placement: Placement
    """Where the electrolyser stands: in each `turbine`, on a `hub` at the source, at the `far_end`, or `none`."""
    technology: Annotated[tuple[Technology, ...], _FILLED, _ONE_OR_MORE] = ("pem",)
    """The electrolyser's technology."""
    strategy: Annotated[tuple[Order, ...], _FILLED, _ONE_OR_MORE] = ("dedicated",)
    """`dedicated` curtails what the electrolyser cannot take. The other two also deliver electricity."""
    hub: Literal["none", "platform", "island"] = "none"
    """What is built at sea to carry the central equipment."""
    cable: Literal["hvac", "hvdc"] | None = None
    """The export cable, wherever electricity travels to the far end."""
    standby: bool = False
    """Whether a fuel cell and its tank keep an off-grid plant alive in calms."""
    storage: Annotated[tuple[Store, ...], _FILLED, _ONE_OR_MORE] = ("none",)
    """A store at the far end."""
    generator: Annotated[tuple[Generator, ...], _FILLED, _ONE_OR_MORE] = ("none",)
    """What turns the hydrogen back into electricity at the far end."""
    parameters: Overrides = Field(default_factory=dict)
    """Overrides for this chain alone."""

    def combinations(self) -> Iterator[tuple[Technology, Order, Store, Generator]]:
        """Return every combination of the chain's technologies, strategies, stores and generators."""
        return itertools.product(self.technology, self.strategy, self.storage, self.generator)


class StudyWind(Section):
    """The farm's wind. Without keys, a Weibull year and a generic power curve stand in."""

    hours_by_speed: tuple[Annotated[int, Field(ge=0, le=8784, strict=True)], ...] | None = None
    """The hours of a year at 0, 1, 2, ... m/s."""
    turbine_mw_by_speed: tuple[Annotated[Number, within(0, 50, "This key takes MW.")], ...] | None = None
    """A turbine's output at 0, 1, 2, ... m/s, and zero beyond."""
    power: Series | None = None
    """The farm's measured power, in place of both tables. With its own `rated_power_mw`, it is another plant's."""

    @model_validator(mode="after")
    def _one_resource(self) -> Self:
        if self.power and (self.hours_by_speed or self.turbine_mw_by_speed):
            raise ValueError("has both power and a table by speed. Keep one")
        if self.hours_by_speed is not None and not 8700 <= sum(self.hours_by_speed) <= 8790:
            raise ValueError(f"has hours_by_speed that add up to {sum(self.hours_by_speed):,}. Give one year")
        if self.turbine_mw_by_speed is not None and not any(self.turbine_mw_by_speed):
            raise ValueError("has turbine_mw_by_speed without any output. Fill it in, or remove the key")
        return self


class Sweep(Section):
    """The cost over one parameter, in that parameter's unit."""

    parameter: str
    """The parameter's name, such as `"distance_km"`."""
    low: Number
    """The first value."""
    high: Number
    """The last value."""
    points: Annotated[int, Field(ge=2, le=MAX_SWEEP_POINTS, strict=True)] = 15
    """The number of evenly spaced values. Break-even points between them are found exactly."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low >= self.high:
            raise ValueError("needs low below high")
        return self


class Outlook(Section):
    """The cost by year of construction and scenario."""

    years: Annotated[tuple[Annotated[int, Field(ge=2000, le=2100, strict=True)], ...], _FILLED, _ONE_OR_MORE]
    """The years of construction."""
    scenarios: Annotated[tuple[Scenario, ...], _FILLED, _ONE_OR_MORE] = ("low", "medium", "high")
    """The scenarios to price. `low` is the least optimistic, and `high` the most."""


class StudyVariant(Section):
    """The study again with other values, shown beside the result and never ranked with it."""

    name: _Name
    """The variant's heading in the report."""
    note: str = ""
    """A sentence for the report."""
    parameters: Overrides = Field(default_factory=dict)
    """Overrides for all chains."""
    chains: dict[str, Overrides] = Field(default_factory=dict)
    """Overrides for single chains, by their names."""


class StudyTables(Document):
    """The tables of a study, each checked on its own. `Study` adds the checks between tables."""

    name: str = "Unnamed study"
    """The title of the results."""
    note: str = ""
    """A sentence or two for the report."""
    preset: str = DEFAULT_STUDY_PRESET
    """The set of default values. `siting parameters --preset NAME` lists them."""
    source: Literal["wind", "bought"] = "wind"
    """A wind farm that the study pays for, or steady power bought by the MWh."""
    wind: StudyWind | None = None
    chains: Annotated[tuple[Chain, ...], _FILLED]
    sweeps: tuple[Sweep, ...] | None = None
    """The parameters to vary. By default there is one sweep over distance and one over size."""
    outlook: Outlook | None = None
    variants: tuple[StudyVariant, ...] = ()
    parameters: Overrides = Field(default_factory=dict)
    """Overrides of preset values, by name: a number, or a table of numbers by year."""
