"""Steady isothermal flow of hydrogen in a level pipe (Singlitico et al. 2021, supplement 1.3.6).

Written out because the search needs it over arrays; the tests hold it against the `fluids` package.
"""

import numpy as np

from siting.case.preset import Values
from siting.units import HYDROGEN_J_PER_KG_K, Quantity

VISCOSITY_PA_S = 8.64e-6
_CRITICAL_K, _CRITICAL_BAR = 33.2, 13.2
_EROSION = 122.0  # the constant 100 of eq. 30, from feet and pounds to m/s × √(kg/m³)


def compressibility(pressure_bar: Quantity, temperature_k: Quantity) -> Quantity:
    """Return the compressibility factor Z by Redlich and Kwong (eq. 24 to 26).

    Far above the critical point, plain iteration converges fast.
    """
    reduced_pressure = pressure_bar / _CRITICAL_BAR
    reduced_temperature = temperature_k / _CRITICAL_K
    a = 0.42748 * reduced_pressure / reduced_temperature**2.5
    b = 0.08664 * reduced_pressure / reduced_temperature
    z = 1 + b - a
    for _ in range(2):
        z = 1 + b - a * (z - b) / (z * (z + b))
    return z


def density_kg_per_m3(pressure_bar: Quantity, temperature_k: Quantity) -> Quantity:
    """Return the density of hydrogen as a real gas."""
    z = compressibility(pressure_bar, temperature_k)
    return 1e5 * pressure_bar / (z * HYDROGEN_J_PER_KG_K * temperature_k)


def mean_pressure_bar(start_bar: Quantity, end_bar: Quantity) -> Quantity:
    """Return the mean pressure over a pipe's length, along which the square of the pressure falls evenly."""
    return 2 / 3 * (start_bar + end_bar**2 / (start_bar + end_bar))


def friction_factor(reynolds: Quantity, relative_roughness: Quantity) -> Quantity:
    """Return Darcy's friction factor by Colebrook and White (eq. 27, with square roots for its printed cube roots)."""
    inverse_root: Quantity = 7.0
    for _ in range(12):
        inverse_root = -2 * np.log10(
            relative_roughness / 3.7 + 2.51 * inverse_root / np.maximum(reynolds, 2000)
        )
    return np.maximum(inverse_root**-2, 64 / reynolds)


def inlet_bar(
    kg_per_s: Quantity, diameter_m: Quantity, length_m: Quantity, outlet_bar: Quantity, values: Values
) -> Quantity:
    """Return the inlet pressure that drives the flow (eq. 22, in SI units).

    It is infinite if the gas would leave the pipe fast enough to erode it (eq. 30).
    """
    temperature_k = values["pipeline_temperature_k"]
    flux = kg_per_s / (np.pi * diameter_m**2 / 4)
    friction = friction_factor(
        flux * diameter_m / VISCOSITY_PA_S, values["pipeline_roughness_mm"] / 1000 / diameter_m
    )
    # The square of the pressure falls by this much for an ideal gas. One more pass corrects for the real gas.
    ideal_bar2 = friction / diameter_m * flux**2 * HYDROGEN_J_PER_KG_K * temperature_k / 1e10 * length_m
    inlet = np.sqrt(outlet_bar**2 + ideal_bar2)
    mean_bar = mean_pressure_bar(inlet, outlet_bar)
    inlet = np.sqrt(outlet_bar**2 + ideal_bar2 * compressibility(mean_bar, temperature_k))
    density = density_kg_per_m3(outlet_bar, temperature_k)
    most_m_per_s = values["pipeline_erosion_share"] * _EROSION / np.sqrt(density)
    return np.where(flux / density <= most_m_per_s, inlet, np.inf)
