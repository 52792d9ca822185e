"""The farm's power over its rating, from whichever resource the case gives."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.case.preset import Scalars
from siting.case.sections.energy import Wind
from siting.case.sections.sources import Series
from siting.energy.wind.curves import (
    BETZ_LIMIT,
    SPEEDS_M_S,
    curve_share,
    generic_curve_share,
    highest_power_coefficient,
    shear_factor,
    weibull_time_shares,
)
from siting.energy.wind.wakes import WakeTable, layout_m, wake_table
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.place import ANYWHERE, Place
from siting.inputs.series.reader import OVERLOAD, read_series
from siting.inputs.series.time_series import TimeSeries
from siting.inputs.wind.climate import read_wind_climate
from siting.inputs.wind.power_curve import PowerCurve, read_power_curve
from siting.inputs.wind.turbine_types import library_curve
from siting.units import Floats

FARM_PARAMETERS = (
    "air_density_kg_per_m3", "power_coefficient", "cut_in_m_s", "cut_out_m_s", "wind_shear_exponent",
    "turbulence_intensity",
)  # fmt: skip
"""Those that shape the farm's power once, before any plant is chosen."""
_LOWEST_HUB_M = 40


@dataclass(frozen=True)
class Turbine:
    """The type of turbine that the farm has."""

    wind: Wind
    curve: PowerCurve | None
    values: Scalars

    def share(self, speed_m_s: Floats) -> Floats:
        """Return the power at each wind speed, as a share of the rating."""
        if self.curve is not None:
            return curve_share(speed_m_s, self.curve)
        assert self.wind.specific_power_w_per_m2
        return generic_curve_share(speed_m_s, self.wind.specific_power_w_per_m2, self.values)


def turbine_of(wind: Wind, values: Scalars) -> Turbine:
    """Return the turbine of a case, and question a power curve that cannot be right."""
    curve = read_power_curve(wind.power_curve, "wind.power_curve") if wind.power_curve else None
    if wind.turbine_type:
        curve = library_curve(wind.turbine_type)
        if curve.wind_speed_m_s[-1] < 20:
            notice(
                "curve_ends_early",
                f"The library's curve of {wind.turbine_type} ends at {curve.wind_speed_m_s[-1]:g} m/s; above it the output is zero.",
            )
    diameter_m = wind.rotor_diameter_m or (curve and curve.rotor_diameter_m)
    if curve and diameter_m and not curve.normalised:
        peak, at_m_s = highest_power_coefficient(curve, diameter_m, values["air_density_kg_per_m3"])
        if peak > BETZ_LIMIT:
            notice(
                "curve_above_betz_limit",
                f"The power curve takes {peak:.0%} of the wind's power at {at_m_s:g} m/s with a rotor of {diameter_m:g} m. No "
                f"rotor can pass the Betz limit of {BETZ_LIMIT:.0%}, so the yield is too high.",
                "Use the maker's curve.",
            )
    return Turbine(wind, curve, values)


def wakes_of(turbine: Turbine, turbines: GeoDataFrame | None) -> WakeTable | None:
    """Return the wake losses by direction and speed, or None if the case does not allow computing them."""
    wind = turbine.wind
    curve = turbine.curve
    if turbines is None or not wind.has_directions or wind.wakes is False:
        return None
    assert wind.rated_power_mw
    rating_kw = (
        float(curve.power_kw.max())
        if curve and not curve.normalised
        else 1000 * wind.rated_power_mw / len(turbines)
    )
    if abs(len(turbines) * rating_kw / (1000 * wind.rated_power_mw) - 1) > 0.1:
        notice(
            "turbines_miss_rating",
            f"{len(turbines)} turbines of {rating_kw:,.0f} kW do not make wind.rated_power_mw. Power is scaled to that rating.",
        )
    diameter_m = wind.rotor_diameter_m or (curve.rotor_diameter_m if curve else None)
    if diameter_m is None:
        if wind.specific_power_w_per_m2 is None:
            raise InputError(
                "Wakes need the rotor's size, which the power curve does not give. Set wind.rotor_diameter_m."
            )
        diameter_m = float(np.sqrt(4000 * rating_kw / wind.specific_power_w_per_m2 / np.pi))
    return wake_table(
        layout_m(turbines),
        lambda speed: rating_kw * turbine.share(speed),
        curve,
        diameter_m,
        turbine.values["turbulence_intensity"],
    )


def _to_hub(turbine: Turbine, height_m: float | None, key: str) -> float:
    hub_m = turbine.wind.hub_height_m
    if hub_m and height_m:
        if hub_m != height_m:
            exponent = turbine.values["wind_shear_exponent"]
            notice(
                "wind_brought_to_hub",
                f"{key} was brought from {height_m:g} m to the hub at {hub_m:g} m, with a shear exponent of {exponent:g}.",
                keys=["parameters.wind_shear_exponent"],
            )
        return shear_factor(height_m, hub_m, turbine.values["wind_shear_exponent"])
    if height_m and height_m < _LOWEST_HUB_M:
        raise InputError(f"{key} was measured at {height_m:g} m, far below any rotor. Set wind.hub_height_m.")
    notice(
        "hub_height_assumed",
        f"{key} is taken to be at hub height.",
        f"If it is not, set {'wind.hub_height_m' if height_m else 'its height_m'}.",
    )
    return 1.0


def _speed_factor(turbine: Turbine, height_m: float | None, mean_m_s: float, key: str) -> float:
    """From the file's speeds to those at the hub: by the mean that the case states, else by height."""
    target_m_s = turbine.wind.scale_to_mean_m_s
    if not target_m_s:
        return _to_hub(turbine, height_m, key)
    if not target_m_s / 3 <= mean_m_s <= target_m_s * 2:
        raise InputError(
            f"{key} has a mean of {mean_m_s:.2f} m/s, too far from wind.scale_to_mean_m_s = {target_m_s:g} to be scaled.\n"
            "Check its column and unit."
        )
    notice(
        "wind_scaled_to_mean",
        f"{key} was scaled by {target_m_s / mean_m_s:.3f}, from a mean of {mean_m_s:.2f} m/s"
        f"{f' at {height_m:g} m' if height_m else ''} to {target_m_s:g} m/s at the hub.",
    )
    return target_m_s / mean_m_s


def _report_wakes(waked: Floats, free: Floats) -> None:
    notice(
        "wake_loss",
        f"Wakes take {1 - np.nansum(waked) / max(float(np.nansum(free)), 1e-12):.1%} of the farm's energy (FLORIS, Gaussian model).",
    )


def distribution_shares(turbine: Turbine, wakes: WakeTable | None, place: Place) -> tuple[Floats, Floats]:
    """Return levels of power and the time at each, from Weibull figures or a wind climate."""
    wind = turbine.wind
    if not wind.climate:
        assert wind.weibull_scale_m_s
        assert wind.weibull_shape
        return turbine.share(SPEEDS_M_S), weibull_time_shares(wind.weibull_scale_m_s, wind.weibull_shape)
    climate = read_wind_climate(wind.climate, "wind.climate", place)
    # Each bin is spread evenly over ten speeds and ten directions.
    tenths = (np.arange(10) + 0.5) / 10
    edges, sector_deg = climate.speed_edges_m_s, 360 / len(climate.directions_deg)
    speeds = (edges[:-1, None] + np.diff(edges)[:, None] * tenths).ravel() * _speed_factor(
        turbine, climate.height_m, climate.mean_speed_m_s, "wind.climate"
    )
    directions = (climate.directions_deg[:, None] + sector_deg * (tenths - 0.5)).ravel()
    speed, direction = (grid.ravel() for grid in np.meshgrid(speeds, directions, indexing="ij"))
    time_share, share = np.kron(climate.frequency, np.full((10, 10), 0.01)).ravel(), turbine.share(speed)
    if wakes:
        free, share = share, share * wakes(direction, speed)
        _report_wakes(share * time_share, free * time_share)
    return share, time_share


def series_shares(turbine: Turbine, wakes: WakeTable | None, place: Place) -> TimeSeries:
    """Return the power from wind speed at the file's own step. The curve is not linear, so averaging comes after."""
    wind = turbine.wind
    assert wind.wind_speed
    series = read_series(wind.wind_speed, "wind.wind_speed", "wind_speed", place)
    speed = series.values.to_numpy() * _speed_factor(
        turbine, series.height_m, series.values.mean(), "wind.wind_speed"
    )
    share = np.where(np.isnan(speed), np.nan, turbine.share(np.nan_to_num(speed)))
    if wakes and wind.wind_direction:
        directions = read_series(wind.wind_direction, "wind.wind_direction", "wind_direction", place)
        direction = directions.values.reindex(
            series.values.index, method="ffill", tolerance=pd.Timedelta(hours=directions.step_h * 0.999)
        )
        known = direction.notna().to_numpy()
        if known[~np.isnan(speed)].mean() < 0.5:
            raise InputError(
                "wind.wind_direction covers under half of wind.wind_speed. Give both for the same period."
            )
        if count := int((~known & ~np.isnan(speed)).sum()):
            notice(
                "direction_gaps",
                f"wind.wind_direction lacks {count:,} steps. They take the mean wake loss of all directions.",
            )
        any_direction = WakeTable(np.broadcast_to(wakes.kept.mean(0), wakes.kept.shape))
        arguments = direction.fillna(0).to_numpy(), np.nan_to_num(speed)
        free, share = share, share * np.where(known, wakes(*arguments), any_direction(*arguments))
        _report_wakes(share, free)
    return replace(series, values=pd.Series(share, series.values.index), quantity="power", per_unit=True)


def measured_shares(source: Series, key: str, plant_mw: float | None, place: Place = ANYWHERE) -> TimeSeries:
    """Return a power series over the rating of the plant that made it: its own if stated, else ours."""
    series = read_series(source, key, "power", place)
    rating_mw = 1.0 if series.per_unit else source.rated_power_mw or plant_mw
    if not rating_mw:
        raise InputError(
            f"{key}: the series is to be scaled. Add the rated_power_mw of the plant that it was taken from."
        )
    if not series.per_unit and not source.rated_power_mw:
        peak_mw = series.values.max()
        advice = f"If it is another plant's, add that one's rated_power_mw to {key}."
        if not 0.02 * rating_mw <= peak_mw <= OVERLOAD * rating_mw:
            likely = "kW" if peak_mw > rating_mw else "MW"
            raise InputError(
                f"{key}: {series.name} peaks at {peak_mw:,.4g} MW, but the plant is rated {rating_mw:g} MW.\n"
                f'Is it in {likely}? Then set unit = "{likely}". {advice}'
            )
        if peak_mw < 0.7 * rating_mw:
            notice(
                "power_far_below_rating",
                f"{key}: {series.name} peaks at only {peak_mw:,.3g} of {rating_mw:g} MW, and is used as it is.",
                advice,
            )
    return replace(series, values=series.values / rating_mw, per_unit=True)
