"""The power that a case has on offer, read once for all the plants that are tried on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.energy.wind.curves import DurationCurve, with_yield
from siting.energy.wind.farm import distribution_shares, measured_shares, series_shares, turbine_of, wakes_of
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.place import ANYWHERE, Place
from siting.inputs.series.align import join
from siting.inputs.series.reader import read_series
from siting.inputs.series.time_series import TimeSeries
from siting.inputs.wind.farm_place import farm_place
from siting.units import Floats

_AMPLE_MW = 1e6


@dataclass(frozen=True)
class Supply:
    """The wind, PV, prices and demand of a case, on one run of hours or as a duration curve."""

    case: Case
    levels: Floats
    """The farm's power over its rating, before losses: hour by hour, or the levels of a duration curve."""
    time_share: Floats | None = None
    """The share of the year at each level; None for a series."""
    losses: tuple[str, ...] = ()
    """The parameters that are still to be taken off."""
    times: pd.DatetimeIndex | None = None
    pv_share: Floats | None = None
    price_eur_per_mwh: Floats | None = None
    wanted_kg: Mapping[int, Floats] = field(default_factory=dict)
    """The hourly demand of each customer that has a series, by the customer's number."""
    heat_demand_mw: Floats | None = None
    _curves: dict[float, DurationCurve] = field(default_factory=dict)

    def curve(self, values: Scalars) -> DurationCurve:
        """Return the farm's power. For a series its levels are the hours, in order."""
        factor = float(values["wind_yield_factor"] * np.prod([1 - values[name] for name in self.losses]))
        if factor not in self._curves:
            time_share = np.ones(len(self.levels)) if self.time_share is None else self.time_share
            power_mw = with_yield(self.levels, time_share, factor) * (self.case.wind.rated_power_mw or 1)
            if given := self.case.electrolyser.capacity_factor:
                given = min(given * factor, 1)
                power_mw, time_share = np.array([0, _AMPLE_MW]), np.array([1 - given, given])
            self._curves[factor] = DurationCurve(power_mw, time_share)
        return self._curves[factor]

    def prices(self, values: Scalars) -> Floats | None:
        """Return the day-ahead prices in €/MWh."""
        return (
            None if self.price_eur_per_mwh is None else self.price_eur_per_mwh * values["market_price_factor"]
        )

    def wind_mw(self, values: Scalars) -> Floats:
        """Return the farm's power hour by hour. Without a series the hours are sorted, windiest first."""
        return self.curve(values).hours_mw if self.times is None else self.curve(values).power_mw


def read_supply(case: Case, turbines: GeoDataFrame | None, values: Scalars) -> Supply:
    """Read the wind of a case, and lay its other series on the wind's hours."""
    wind = case.wind
    if case.electrolyser.capacity_factor is not None:
        if wind.resources:
            notice(
                "wind_not_used",
                f"electrolyser.capacity_factor is given, so wind.{wind.resources[0]} is not used.",
            )
        return Supply(case, np.ones(1), np.ones(1))
    from_file = wind.power or wind.climate or wind.wind_speed
    place = farm_place(case.site.turbines, case.site.area, wind.hub_height_m) if from_file else ANYWHERE
    if wind.power:
        if values["wake_loss_share"] or values["wind_loss_share"]:
            notice(
                "power_is_net",
                "wind.power is taken as net of all losses, so no wake loss or other loss is taken off.",
                keys=["parameters.wake_loss_share", "parameters.wind_loss_share"],
            )
        return _hourly_supply(
            case, measured_shares(wind.power, "wind.power", wind.rated_power_mw, place), (), place
        )
    turbine = turbine_of(wind, values)
    wakes = wakes_of(turbine, turbines)
    losses = ("wind_loss_share",) if wakes else ("wind_loss_share", "wake_loss_share")
    if wind.weibull_scale_m_s is None or any(values[name] for name in losses):
        _mention_losses(losses, values)
    if not wind.wind_speed:
        return Supply(case, *distribution_shares(turbine, wakes, place), losses)
    return _hourly_supply(case, series_shares(turbine, wakes, place), losses, place)


def _mention_losses(losses: tuple[str, ...], values: Scalars) -> None:
    other = f"{values['wind_loss_share']:.1%}"
    if "wake_loss_share" in losses:
        statement = (
            f"No wake model runs. The farm is taken to lose {values['wake_loss_share']:.1%} to wakes "
            f"and {other} in other ways."
        )
    else:
        statement = f"Besides wakes, the farm is taken to lose {other}."
    names = [f"parameters.{name}" for name in losses]
    notice("wind_losses_assumed", statement, f"To change that, set {' and '.join(names)}.")


def _hourly_supply(case: Case, wind: TimeSeries, losses: tuple[str, ...], place: Place) -> Supply:
    series = {"wind": wind}
    if case.pv:
        pv_mw = None if case.pv.rated_power_mw == "auto" else case.pv.rated_power_mw
        series["pv"] = measured_shares(case.pv.power, "pv.power", pv_mw, place)
    if case.operation.prices:
        series["price"] = read_series(case.operation.prices, "operation.prices", "price")
    demand_keys = {}
    for number, customer in enumerate(case.buyers):
        if customer.demand:
            key = f"customers[{number + 1}].demand" if case.customers else "distribution.demand"
            series[key] = read_series(customer.demand, key, "hydrogen")
            demand_keys[number] = key
    if case.heat and case.heat.demand:
        series["heat"] = read_series(case.heat.demand, "heat.demand", "power")
        if series["heat"].per_unit:
            raise InputError('heat.demand needs a unit of power. Set it, such as unit = "MW".')
    table = join(series).table
    hours = {name: np.array(table[name], float) for name in table}
    return Supply(
        case,
        levels=hours["wind"],
        losses=losses,
        times=table.index,
        pv_share=hours.get("pv"),
        price_eur_per_mwh=hours.get("price"),
        wanted_kg={number: hours[key] for number, key in demand_keys.items()},
        heat_demand_mw=hours.get("heat"),
    )
