"""How the hydrogen may travel."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from siting.case.base import Number, Section, within
from siting.case.sections.sources import Series


class Distribution(Section):
    """The ways of delivery to compare."""

    modes: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    """The modes to compare. Default: all, which are `pipeline` and `{gh2,lh2,lohc}_{diesel,hydrogen}`."""
    pipeline: Literal["fixed", "hydraulic"] = "fixed"
    """`fixed` is the paper's pipe. `hydraulic` finds the cheapest diameter and inlet pressure for the flow."""
    storage: Literal["half_day", "hourly"] = "half_day"
    """`half_day` is the paper's buffer for trucks. `hourly` gives every mode a store that meets the demand."""
    reliability: Annotated[Number, within(0.01, 1, "Shares are fractions: 0.95 for 95 %.")] = 0.95
    """For hourly storage: the share of the demand that is met on time."""
    demand_kg_per_day: Annotated[Number, within(0.1, 1e7)] | None = None
    """For hourly storage: a steady demand. Default: the plant's mean delivery."""
    demand: Series | None = None
    """For hourly storage: the demand as a series in kg/h. Give this or `demand_kg_per_day`."""

    @model_validator(mode="after")
    def _one_demand(self) -> Self:
        if self.demand and self.demand_kg_per_day:
            raise ValueError("has both demand and demand_kg_per_day. Keep one")
        if (self.demand or self.demand_kg_per_day) and self.storage != "hourly":
            raise ValueError(
                'has a demand, which counts only with storage = "hourly". Set that, or remove it'
            )
        return self
