"""Sizes and prices of hydrogen pipelines (Singlitico et al. 2021, supplement 1.3.6 and table 3)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from siting.case.preset import Scalars, choice
from siting.costs.annuity import Cost
from siting.errors import InputError
from siting.routes.hydraulics import (
    VISCOSITY_PA_S,
    density_kg_per_m3,
    friction_factor,
    inlet_bar,
    mean_pressure_bar,
)
from siting.units import Floats, Mask, Quantity

_NARROWEST_MM = 10.0
_MOST_SIDE_BY_SIDE = 200


@dataclass(frozen=True)
class Pipe:
    """One or more equal pipes, at their highest flow."""

    count: float
    length_km: float
    diameter_mm: float
    inlet_bar: float
    outlet_bar: float


def needed_bar(
    kg_per_h: float, diameter_mm: Quantity, length_km: float, outlet_bar: Quantity, values: Scalars
) -> Floats:
    """Return the inlet pressure that drives the flow through a pipe.

    It is infinite if the gas would leave too fast.
    """
    kg_per_s = kg_per_h / 3600
    diameter_m = diameter_mm / 1000
    length_m: Quantity = length_km * 1000
    if choice(values, "pipeline_friction") == "none":
        length_m = 0.0
    elif choice(values, "pipeline_friction") == "cube_roots":
        # Eq. 27 as printed gives the true factor to the power 1.5, which acts as a shorter pipe.
        reynolds = 4 * kg_per_s / (np.pi * diameter_m * VISCOSITY_PA_S)
        length_m *= np.sqrt(friction_factor(reynolds, values["pipeline_roughness_mm"] / diameter_mm))
    return np.asarray(inlet_bar(kg_per_s, diameter_m, length_m, outlet_bar, values))


def _narrowest_mm(will_do: Callable[[Floats], Mask], low_mm: float, high_mm: float) -> float:
    """Return the narrowest diameter that will do, by four ever finer scans. The widest must be one that does."""
    for _ in range(4):
        diameters = np.geomspace(low_mm, high_mm, 17)
        fits = will_do(diameters)
        first = int(np.argmax(fits)) if fits.any() else len(diameters) - 1
        if first == 0:
            return low_mm
        low_mm, high_mm = diameters[first - 1], diameters[first]
    return float(high_mm)


def outlet_for(
    kg_per_h: float, diameter_mm: float, length_km: float, start_bar: float, values: Scalars
) -> float:
    """Return the pressure that is left at the end of a pipe. The pipe must be able to carry the flow."""
    outlets = np.geomspace(1.0, max(start_bar, 1.0), 200)
    inlets = needed_bar(kg_per_h, diameter_mm, length_km, outlets, values)
    return float(
        np.interp(start_bar**2, inlets[np.isfinite(inlets)] ** 2, outlets[np.isfinite(inlets)] ** 2) ** 0.5
    )


def pressed_pipe(
    kg_per_h: float, length_km: float, least_mm: float, outlet_bar: float, values: Scalars
) -> Pipe:
    """Return the pipe behind a compressor. It is `least_mm` wide, or as much wider as pressure and speed demand.

    If the widest pipe is not enough, several are laid side by side. If that fails too, raise `InputError`.
    """
    most_bar = values["pipeline_max_bar"]
    widest_mm = max(values["pipeline_max_diameter_mm"], least_mm)
    for count in range(1, _MOST_SIDE_BY_SIDE + 1):
        if needed_bar(kg_per_h / count, widest_mm, length_km, outlet_bar, values) <= most_bar:
            break
    else:
        raise InputError(
            f"No pipeline delivers at {outlet_bar:,.0f} bar with at most {most_bar:,.0f} bar at its inlet. "
            "Raise parameters.pipeline_max_bar, or lower pipeline_delivery_bar."
        )

    def inlet(diameter_mm: Quantity) -> Floats:
        return needed_bar(kg_per_h / count, diameter_mm, length_km, outlet_bar, values)

    diameter_mm = _narrowest_mm(lambda mm: inlet(mm) <= most_bar, max(least_mm, _NARROWEST_MM), widest_mm)
    return Pipe(count, length_km, diameter_mm, float(inlet(diameter_mm)), outlet_bar)


def unpressed_pipe(
    kg_per_h: float, length_km: float, given_mm: float, start_bar: float, values: Scalars
) -> Pipe | None:
    """Return the pipe that the electrolyser's own pressure drives, or None if that pressure is too low.

    If `given_mm` is 0, the pipe is the narrowest that will do.
    """
    outlets = np.geomspace(1.0, max(start_bar, 1.0), 200)[:, None]

    def will_do(diameter_mm: Quantity) -> Mask:
        return np.asarray(
            needed_bar(kg_per_h, diameter_mm, length_km, outlets, values).min(axis=0) <= start_bar
        )

    if not will_do(given_mm or values["pipeline_max_diameter_mm"]):
        return None
    diameter_mm = given_mm or _narrowest_mm(will_do, _NARROWEST_MM, values["pipeline_max_diameter_mm"])
    left_bar = outlet_for(kg_per_h, diameter_mm, length_km, start_bar, values)
    return Pipe(1, length_km, diameter_mm, start_bar, left_bar)


def linepack_kg(pipe: Pipe, values: Scalars) -> float:
    """Return the gas that a pipe gives up as its mean pressure falls to a share of normal (Patel et al., section
    5.3).
    """
    mean_bar = mean_pressure_bar(pipe.inlet_bar, pipe.outlet_bar)
    full, low = (
        density_kg_per_m3(share * mean_bar, values["pipeline_temperature_k"])
        for share in (1.0, values["linepack_low_share"])
    )
    return float(pipe.count * math.pi * (pipe.diameter_mm / 2000) ** 2 * 1000 * pipe.length_km * (full - low))


def pipe_cost(pipe: Pipe, subsea_share: float, values: Scalars, years: float) -> Cost:
    """Return the cost of the pipes, of which `subsea_share` lies under the sea."""
    eur_per_km = (
        values["pipeline_fixed_eur_per_km"]
        + values["pipeline_eur_per_km_mm"] * pipe.diameter_mm
        + values["pipeline_eur_per_km_mm2"] * pipe.diameter_mm**2
    )
    factor = values["pipeline_learning_factor"] * (1 + subsea_share * (values["pipeline_subsea_factor"] - 1))
    capex_eur = pipe.count * pipe.length_km * eur_per_km * factor
    return Cost(capex_eur, capex_eur * values["pipeline_opex_share"], years)
