"""A plant, and what it makes and uses in a year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np

from siting.case.preset import Values
from siting.units import HOURS_PER_YEAR, LHV_KWH_PER_KG, Quantity


class Role(Enum):
    """How a figure follows the size of the plant, and the volume that customers take. Most ratios have no role."""

    SIZE = auto()
    """It grows with the plant, and is fixed once the plant is built."""
    FLOW = auto()
    """It grows with the plant, and falls if customers take less."""
    LOAD = auto()
    """It does not grow with the plant, but falls if customers take less."""


_SIZE = {"role": Role.SIZE}
_FLOW = {"role": Role.FLOW}
_LOAD = {"role": Role.LOAD}


class Figure(NamedTuple):
    """Names one number of a `Production`: one of its own fields, or a field of one customer's `Offtake`."""

    name: str
    customer: int | None = None

    @property
    def role(self) -> Role | None:
        """Return the role that the field is declared with."""
        return _roles(is_offtake=self.customer is not None)[self.name]


@dataclass(frozen=True, kw_only=True)
class Offtake:
    """One customer's part of the production."""

    sent_kg_per_year: Quantity = field(metadata=_FLOW)
    arrives_kg_per_year: Quantity = field(metadata=_FLOW)
    wanted_kg_per_year: Quantity = field(metadata=_SIZE)
    """The amount of its contract; 0 if it takes any amount."""
    peak_kg_per_day: Quantity = field(metadata=_SIZE)
    """The most that is sent to it."""
    intake_kg_per_day: Quantity = field(metadata=_SIZE)
    """The most that is conditioned for it, which is more while its part of the store fills."""
    storage_kg: Quantity = field(metadata=_SIZE)
    stored_share: Quantity


@dataclass(frozen=True, kw_only=True)
class Plant:
    """What sizing chooses."""

    electrolyser_mw: Quantity = field(metadata=_SIZE)
    technology: str | None = None
    """None for the paper's constant efficiency."""
    pv_mw: Quantity = field(default=0.0, metadata=_SIZE)
    battery_mwh: Quantity = field(default=0.0, metadata=_SIZE)
    max_price_eur_per_mwh: Quantity | None = None


@dataclass(frozen=True, kw_only=True)
class Production(Plant):
    """A plant's year. Yearly figures are levelised: the steady amount with the same present value as the ageing plant's.

    Saved results hold these fields by name, so they may be added to but not renamed.
    """

    capacity_factor: Quantity = field(metadata=_LOAD)
    produced_kg_per_year: Quantity = field(metadata=_FLOW)
    peak_kg_per_day: Quantity = field(metadata=_SIZE)
    outlet_bar: Quantity
    electrolysis_mwh_per_year: Quantity = field(metadata=_FLOW)
    """The power that is drawn at the POCC, with the converter's loss and standby."""
    operating_h_per_year: Quantity = 0.0
    battery_mw: Quantity = field(default=0.0, metadata=_SIZE)
    import_limit_mw: Quantity = field(default=0.0, metadata=_SIZE)
    farm_share: Quantity = 1.0
    """The share of the power used that is wind power, paid at the farm's cost."""
    market_eur_per_mwh: Quantity = 0.0
    """What the wind power would have earned on the market, per MWh used. Only a price-led plant pays this."""
    import_eur_per_year: Quantity = field(default=0.0, metadata=_FLOW)
    same_hour_share: Quantity = 1.0
    """The share of the hydrogen that is made from on-site power in the same hour."""
    storage_kg: Quantity | None = field(default=None, metadata=_SIZE)
    """The store that the hourly balance calls for. It is infinite if none meets the demand, and None if not asked for."""
    stored_share: Quantity = 0.0
    """The share of the hydrogen that passes through that store."""
    stops_per_year: Quantity = 0.0
    conditioning_kwh_per_kg: Quantity = 0.0
    """The power for compression and the like, which is drawn through the plant's cable."""
    mean_square_load: Quantity = field(default=0.0, metadata=_LOAD)
    """The mean of the squared ratio of power to rating, for the cable's losses."""
    heat_mwh_per_year: Quantity = field(default=0.0, metadata=_FLOW)
    """The heat that the buyer takes, before the main's losses."""
    heat_peak_mw: Quantity = field(default=0.0, metadata=_SIZE)
    oxygen_kg_per_year: Quantity = field(default=0.0, metadata=_FLOW)
    oxygen_peak_kg_per_h: Quantity = field(default=0.0, metadata=_SIZE)
    offtake: Mapping[int, Offtake] = field(default_factory=dict)
    """Each customer's part, by the customer's number. It is empty if one customer takes all."""

    @property
    def plant(self) -> Plant:
        """Return the plant alone."""
        return Plant(**{one.name: getattr(self, one.name) for one in fields(Plant)})

    def figures(self, *roles: Role) -> dict[Figure, Quantity]:
        """Return all its numbers, or those with the given roles."""
        found = {
            Figure(name): value
            for name, value in vars(self).items()
            if name not in ("technology", "offtake") and value is not None
        }
        for customer, offtake in self.offtake.items():
            found |= {Figure(name, customer): value for name, value in vars(offtake).items()}
        return {figure: value for figure, value in found.items() if figure.role in roles} if roles else found

    def with_figures(self, figures: Mapping[Figure, Quantity]) -> Self:
        """Return the production with some numbers replaced."""
        changes: dict[int | None, dict[str, Any]] = {owner: {} for owner in (None, *self.offtake)}
        for figure, value in figures.items():
            changes[figure.customer][figure.name] = value
        offtake = {customer: replace(part, **changes[customer]) for customer, part in self.offtake.items()}
        return replace(self, **changes[None], offtake=offtake)

    def scaled(self, factor: Quantity) -> Self:
        """Return the production of the same plant on the same farm, both so many times as large."""
        growing = self.figures(Role.SIZE, Role.FLOW)
        return self.with_figures({figure: value * factor for figure, value in growing.items()})

    def with_volumes(self, taken_share: Mapping[int, Quantity]) -> Self:
        """Return the production if each customer takes only a share of what was planned for it.

        What a customer leaves is not made, and takes no power. The stacks run as many hours, at a lower load.
        """
        if self.offtake:
            planned_kg = sum(part.sent_kg_per_year for part in self.offtake.values())
            taken_kg = sum(
                part.sent_kg_per_year * taken_share[number] for number, part in self.offtake.items()
            )
            plant_share = taken_kg / np.maximum(planned_kg, 1e-12)
        else:
            (plant_share,) = taken_share.values()
        changed = {}
        for figure, value in self.figures(Role.FLOW, Role.LOAD).items():
            changed[figure] = value * (
                plant_share if figure.customer is None else taken_share[figure.customer]
            )
        return self.with_figures(changed)

    def sent_to(self, weights: Mapping[int, Quantity], pooled: bool = False) -> Self:
        """Return the part of the production that goes to some customers, each with a weight of 0 or 1.

        `pooled` is for the equipment that they share at the plant, which also has to fill their store.
        """
        if not self.offtake:
            return self
        parts = [(weight, self.offtake[customer]) for customer, weight in weights.items()]
        if pooled:
            intake_kg = sum(weight * part.intake_kg_per_day for weight, part in parts)
            peak_kg_per_day = np.minimum(intake_kg, self.peak_kg_per_day)
        else:
            peak_kg_per_day = sum(weight * part.peak_kg_per_day for weight, part in parts)
        sent_kg = sum(weight * part.sent_kg_per_year for weight, part in parts)
        storage_kg = sum(weight * part.storage_kg for weight, part in parts if self.storage_kg is not None)
        through_store_kg = sum(weight * part.stored_share * part.sent_kg_per_year for weight, part in parts)
        return replace(
            self,
            electrolyser_mw=self.electrolyser_mw
            * peak_kg_per_day
            / self.peak_kg_per_day,  # It sizes the paper's pipe.
            produced_kg_per_year=sent_kg,
            peak_kg_per_day=peak_kg_per_day,
            storage_kg=None if self.storage_kg is None else storage_kg,
            stored_share=through_store_kg / np.maximum(sent_kg, 1e-12),
        )

    def wear_h_per_year(self, values: Values) -> Quantity:
        """Return the hours of a stack's life that a year uses up. Each stop counts as some hours of running."""
        return self.operating_h_per_year + self.stops_per_year * values["stack_wear_h_per_stop"]

    def peak_mw(self, values: Values) -> Quantity:
        """Return the most power that the plant draws."""
        load = values[f"{self.technology}_max_load"] if self.technology else 1.0
        conditioning_mw = self.peak_kg_per_day / 24 * self.conditioning_kwh_per_kg / 1000
        return self.electrolyser_mw * load / values["converter_efficiency"] + conditioning_mw

    def eur_per_mwh(self, values: Values) -> Quantity:
        """Return the cost of wind power per MWh used. PV and imports are components of their own."""
        return self.farm_share * values["electricity_cost_eur_per_mwh"] + self.market_eur_per_mwh

    def as_saved(self) -> dict[str, Any]:
        """Return the fields as a summary holds them: the offtakes are flat, as in `"0 sent_kg_per_year"`."""
        flat = {
            f"{customer} {name}": value
            for customer, part in self.offtake.items()
            for name, value in vars(part).items()
        }
        return vars(self) | {"offtake": flat}

    @classmethod
    def from_saved(cls, saved: Mapping[str, Any]) -> Self:
        """Return the production that `as_saved` described."""
        parts: dict[int, dict[str, Any]] = {}
        for key, value in saved.get("offtake", {}).items():
            customer, name = key.split()
            parts.setdefault(int(customer), {})[name] = value
        offtake = {customer: Offtake(**part) for customer, part in parts.items()}
        return cls(**{**saved, "offtake": offtake})


@cache
def _roles(is_offtake: bool) -> dict[str, Role | None]:
    return {one.name: one.metadata.get("role") for one in fields(Offtake if is_offtake else Production)}


def constant_efficiency(electrolyser_mw: Quantity, capacity_factor: Quantity, values: Values) -> Production:
    """Return the year of the paper's electrolyser at a given capacity factor (Reichartz et al. 2023, eq. 5)."""
    kg_per_h = 1000 * electrolyser_mw * values["electrolyser_efficiency"] / LHV_KWH_PER_KG
    full_load_h = capacity_factor * HOURS_PER_YEAR
    return Production(
        electrolyser_mw=electrolyser_mw,
        capacity_factor=capacity_factor,
        produced_kg_per_year=kg_per_h * full_load_h,
        peak_kg_per_day=kg_per_h * 24,
        outlet_bar=values["electrolyser_outlet_bar"],
        electrolysis_mwh_per_year=electrolyser_mw * full_load_h / values["converter_efficiency"],
    )
