"""A plant, and what it makes and uses in a year."""

from dataclasses import dataclass, replace
from typing import Self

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
        sizes = ("_mw", "_mwh", "_kg", "_kg_per_day", "kg_per_year", "mwh_per_year", "eur_per_year")
        scaled = {
            k: v * factor
            for k, v in vars(self).items()
            if k.endswith(sizes) and not k.endswith(("per_mwh", "per_kg")) and v is not None
        }
        return replace(self, **scaled)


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
