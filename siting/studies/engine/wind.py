"""A year of the farm's power, as shares of its rating before losses."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

import numpy as np

from siting.case.preset import Scalars
from siting.energy.wind.curves import generic_curve_share
from siting.energy.wind.farm import measured_shares
from siting.errors import InputError
from siting.inputs.series.align import join
from siting.studies.tables import StudyWind
from siting.units import HOURS_PER_YEAR, Floats, Ints


@dataclass(frozen=True)
class HourlyPower:
    """Power hour by hour, in MW or as a share of the farm's rating."""

    values: Floats
    scale: float = 1.0
    """The factor that turns a sum over the hours into a yearly one."""
    is_measured: bool = False

    def kept_share(self, values: Scalars) -> float:
        """Return the share of the power that the farm's losses leave. Measured power already includes them."""
        return 1.0 if self.is_measured else float(1 - values["wind_loss_share"])


def weibull_speeds_m_s(mean_m_s: float, shape: float) -> Floats:
    """Return a wind speed for each hour of a year, as the quantiles of a Weibull distribution, calmest first."""
    below = (np.arange(HOURS_PER_YEAR) + 0.5) / HOURS_PER_YEAR
    return np.asarray(mean_m_s / math.gamma(1 + 1 / shape) * (-np.log1p(-below)) ** (1 / shape))


@lru_cache(maxsize=8)
def weather_ranks(hours: int, autocorrelation: float) -> Ints:
    """Return an order for sorted hours in which calms and gales last. It affects only cold starts and standby."""
    shocks = np.random.default_rng(0).standard_normal(hours).tolist()
    weather = list(accumulate(shocks, lambda before, shock: autocorrelation * before + shock))
    return np.argsort(np.argsort(weather))


def measured_year(wind: StudyWind, values: Scalars) -> HourlyPower | None:
    """Return the study's power series as shares of the farm's rating, or None if it has no series."""
    if wind.power is None:
        return None
    hours = join({"share": measured_shares(wind.power, "wind.power", values["farm_mw"])})
    return HourlyPower(
        np.minimum(hours.table["share"].to_numpy(float), 1.0), hours.year_scale, is_measured=True
    )


def modelled_year(wind: StudyWind, values: Scalars) -> HourlyPower:
    """Return a year of power as shares of the farm's rating, from the wind speeds and the power curve.

    Where the study gives no table, a Weibull distribution or a generic power curve stands in.
    """
    if wind.hours_by_speed:
        speeds = np.repeat(np.arange(len(wind.hours_by_speed), dtype=float), wind.hours_by_speed)
    else:
        speeds = weibull_speeds_m_s(values["mean_wind_m_s"], values["weibull_shape"])
    if curve_mw := wind.turbine_mw_by_speed:
        if not math.isclose(max(curve_mw), values["turbine_mw"], rel_tol=0.05):
            raise InputError(
                f"wind.turbine_mw_by_speed peaks at {max(curve_mw):g} MW, but parameters.turbine_mw is "
                f"{values['turbine_mw']:g}. Make them agree."
            )
        share = np.interp(speeds, np.arange(len(curve_mw)), curve_mw, right=0) / max(curve_mw)
    else:
        share = generic_curve_share(speeds, values["specific_power_w_per_m2"], values)
    return HourlyPower(share[weather_ranks(len(share), values["wind_autocorrelation"])])
