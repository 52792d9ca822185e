"""Wake losses of a layout by wind direction and speed, from FLORIS's Gaussian model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from geopandas import GeoDataFrame

from siting.errors import InputError, needs_extra
from siting.inputs.geo.crs import GEOD
from siting.inputs.wind.power_curve import PowerCurve
from siting.limits import MAX_WAKE_TURBINES
from siting.units import Floats

DIRECTIONS_DEG = np.arange(0.0, 360, 3)
SPEEDS_M_S = np.r_[3.5:15:1, 16, 18, 21]
_DRIVETRAIN = 0.92  # electrical over aerodynamic power, to infer thrust where the curve gives none


@dataclass(frozen=True)
class WakeTable:
    """The share of a farm's power that its wakes leave."""

    kept: Floats
    """The farm's power as a share of that of free-standing turbines, by direction and speed."""

    def __call__(self, direction_deg: Floats, speed_m_s: Floats) -> Floats:
        """Return the share that is kept at each wind direction and speed, by linear interpolation."""
        from scipy.interpolate import RegularGridInterpolator

        table = RegularGridInterpolator(
            (np.r_[DIRECTIONS_DEG, 360], SPEEDS_M_S), np.r_[self.kept, self.kept[:1]]
        )
        return np.asarray(table((direction_deg % 360, np.clip(speed_m_s, SPEEDS_M_S[0], SPEEDS_M_S[-1]))))


def layout_m(turbines: GeoDataFrame) -> Floats:
    """Return each turbine's metres east and north of the first. North is true north, since a map's is up to 3° off."""
    lon, lat = turbines.to_crs(4326).get_coordinates().to_numpy().T.tolist()
    azimuth_deg, _, distance_m = GEOD.inv([lon[0]] * len(lon), [lat[0]] * len(lat), lon, lat)
    azimuth = np.radians(azimuth_deg)
    return np.asarray(np.array(distance_m) * np.array([np.sin(azimuth), np.cos(azimuth)]))


def thrust_from_power(speed_m_s: Floats, power_kw: Floats, diameter_m: float) -> Floats:
    """Return the thrust coefficient that momentum theory gives for a power curve.

    The theory has Cp = 4a(1 − a)² and Ct = 4a(1 − a), for an induction a of up to a third.
    """
    wind_kw = 0.5 * 1.225 * np.pi * diameter_m**2 / 4 * speed_m_s**3 / 1000
    induction = np.linspace(0, 1 / 3, 200)
    a = np.interp(power_kw / _DRIVETRAIN / wind_kw, 4 * induction * (1 - induction) ** 2, induction)
    return np.asarray(4 * a * (1 - a))


def wake_table(
    layout: Floats,
    power_kw: Callable[[Floats], Floats],
    curve: PowerCurve | None,
    diameter_m: float,
    turbulence: float,
) -> WakeTable:
    """Return the wake losses of a layout, for all directions and speeds. This needs the extra `wakes`."""
    if layout.shape[1] > MAX_WAKE_TURBINES:
        raise InputError(
            f"site.turbines has {layout.shape[1]:,} points; wakes are computed for up to {MAX_WAKE_TURBINES}.\n"
            "Filter the layer to the farm, or set wind.wakes = false."
        )
    with needs_extra("wakes", "Computing wakes (wind.wakes = false turns them off)"):
        from floris import FlorisModel
        from floris.turbine_library import build_cosine_loss_turbine_dict

    speeds = np.arange(0.25, 30, 0.25)
    if curve is not None and curve.thrust_coefficient is not None:
        thrust = np.interp(speeds, curve.wind_speed_m_s, curve.thrust_coefficient, left=0, right=0)
    else:
        thrust = thrust_from_power(speeds, power_kw(speeds), diameter_m)
    data = {
        "wind_speed": speeds,
        "power": power_kw(speeds),
        "thrust_coefficient": np.clip(thrust, 1e-4, 0.99),
    }
    turbine = build_cosine_loss_turbine_dict(
        {name: column.tolist() for name, column in data.items()},
        "ours",
        hub_height=diameter_m,
        rotor_diameter=diameter_m,
    )
    setup = FlorisModel.get_defaults()
    setup["farm"] |= {
        "layout_x": layout[0].tolist(),
        "layout_y": layout[1].tolist(),
        "turbine_type": [turbine],
    }
    setup["flow_field"] |= {"wind_shear": 0.0}
    setup["logging"]["console"]["enable"] = False
    # These three model yawed rotors, which we have none of.
    setup["wake"] |= dict.fromkeys(
        ("enable_secondary_steering", "enable_yaw_added_recovery", "enable_transverse_velocities"), False
    )
    model = FlorisModel(setup)
    kept = []
    for speed in SPEEDS_M_S:
        ones = np.ones(len(DIRECTIONS_DEG))
        model.set(
            wind_directions=DIRECTIONS_DEG, wind_speeds=speed * ones, turbulence_intensities=turbulence * ones
        )
        model.run()
        free_w = 1000 * layout.shape[1] * float(power_kw(np.array(speed)))
        kept.append(np.minimum(model.get_farm_power() / free_w, 1) if free_w else ones)
    return WakeTable(np.transpose(kept))
