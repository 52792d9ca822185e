"""A plant, and what it makes and uses in a year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from siting.case.preset import Values
from siting.units import HOURS_PER_YEAR, LHV_KWH_PER_KG, Quantity


@dataclass(frozen=True, kw_only=True)
class Plant:
    """What sizing chooses."""

    electrolyser_mw: Quantity
    technology: str | None = None
    """None for the paper's constant efficiency."""
    pv_mw: Quantity = 0.0
    battery_mwh: Quantity = 0.0
    max_price_eur_per_mwh: Quantity | None = None


@dataclass(frozen=True, kw_only=True)
class Production(Plant):
    """Yearly figures are levelised: the steady amount with the same present value as the ageing plant's.

    Saved results hold these fields by name, so they may be added to but not renamed.
    """

    capacity_factor: Quantity
    produced_kg_per_year: Quantity
    peak_kg_per_day: Quantity
    outlet_bar: Quantity
    electrolysis_mwh_per_year: Quantity
    """Drawn at the POCC, converter loss and standby included."""
    operating_h_per_year: Quantity = 0.0
    battery_mw: Quantity = 0.0
    import_limit_mw: Quantity = 0.0
    farm_share: Quantity = 1.0
    """Wind power paid at the farm's cost, per MWh used."""
    market_eur_per_mwh: Quantity = 0.0
    """What the wind power would have earned, per MWh used, where it is valued so."""
    import_eur_per_year: Quantity = 0.0
    same_hour_share: Quantity = 1.0
    """Of the hydrogen, made from on-site power in the same hour."""
    storage_kg: Quantity | None = None
    """From the hourly balance; infinite if no store meets the demand."""
    stored_share: Quantity = 0.0
    """Of the hydrogen, what passes through that store."""
    stops_per_year: Quantity = 0.0
    conditioning_kwh_per_kg: Quantity = 0.0
    """Drawn through the plant's cable."""
    mean_square_load: Quantity = 0.0
    """Of the power over its rating, for the cable's losses."""
    heat_mwh_per_year: Quantity = 0.0
    """What the heat buyer takes, before the main's losses."""
    heat_peak_mw: Quantity = 0.0
    oxygen_kg_per_year: Quantity = 0.0
    oxygen_peak_kg_per_h: Quantity = 0.0
    offtake: Mapping[str, Quantity] = field(default_factory=dict)
    """Each customer's part, under names such as `0 sent_kg_per_year`. Empty if one takes all."""

    def numbers(self) -> dict[str, Quantity]:
        """All its figures by name, flat."""
        own = {
            name: value for name, value in vars(self).items() if not isinstance(value, str | Mapping | None)
        }
        return own | dict(self.offtake)

    def with_numbers(self, numbers: Mapping[str, Quantity]) -> Self:
        own: dict[str, Any] = {name: value for name, value in numbers.items() if name not in self.offtake}
        return replace(
            self, **own, offtake={name: numbers.get(name, value) for name, value in self.offtake.items()}
        )

    def sent_to(self, customers: Mapping[int, Quantity], pooled: bool = False) -> Self:
        """The flow to some of the customers, each weighted by 0 or 1.

        `pooled` is for the equipment that they share at the plant, which also has to fill their store.
        """
        if not self.offtake:
            return self

        def total(name: str) -> Quantity:
            return sum(weight * self.offtake[f"{customer} {name}"] for customer, weight in customers.items())

        peak = (
            np.minimum(total("intake_kg_per_day"), self.peak_kg_per_day)
            if pooled
            else total("peak_kg_per_day")
        )
        stored_kg = None if self.storage_kg is None else total("storage_kg")
        sent_kg = total("sent_kg_per_year")
        through_store_kg = sum(
            weight * self.offtake[f"{one} stored_share"] * self.offtake[f"{one} sent_kg_per_year"]
            for one, weight in customers.items()
        )
        return replace(
            self,
            electrolyser_mw=self.electrolyser_mw * peak / self.peak_kg_per_day,  # the paper's pipe goes by it
            produced_kg_per_year=sent_kg,
            peak_kg_per_day=peak,
            storage_kg=stored_kg,
            stored_share=through_store_kg / np.maximum(sent_kg, 1e-12),
        )

    def wear_h_per_year(self, values: Values) -> Quantity:
        """What a year takes of a stack's life."""
        return self.operating_h_per_year + self.stops_per_year * values["stack_wear_h_per_stop"]

    def peak_mw(self, values: Values) -> Quantity:
        """The most that the plant draws."""
        load = values[f"{self.technology}_max_load"] if self.technology else 1.0
        conditioning_mw = self.peak_kg_per_day / 24 * self.conditioning_kwh_per_kg / 1000
        return self.electrolyser_mw * load / values["converter_efficiency"] + conditioning_mw

    def eur_per_mwh(self, values: Values) -> Quantity:
        """The cost of wind power per MWh used. PV and imports are components of their own."""
        return self.farm_share * values["electricity_cost_eur_per_mwh"] + self.market_eur_per_mwh

    def scaled(self, factor: Quantity) -> Self:
        """The same plant, and the same farm, so many times as large."""
        sizes = (
            "_mw",
            "_mwh",
            "_kg",
            "_kg_per_day",
            "kg_per_h",
            "kg_per_year",
            "mwh_per_year",
            "eur_per_year",
        )
        grown = (
            name
            for name in self.numbers()
            if name.endswith(sizes) and not name.endswith(("per_mwh", "per_kg"))
        )
        return self.with_numbers({name: self.numbers()[name] * factor for name in grown})


def constant_efficiency(electrolyser_mw: Quantity, capacity_factor: Quantity, values: Values) -> Production:
    """The paper's electrolyser (Reichartz et al. 2023, eq. 5)."""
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
