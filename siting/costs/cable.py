"""The cable from the POCC: by the paper's price per kW (Reichartz et al. 2023, table 1), or by its current."""

from dataclasses import dataclass

import numpy as np

from siting.case.preset import Scalars, Values, choice
from siting.costs.annuity import Cost, equipment
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import HOURS_PER_YEAR, Floats, Quantity

# Three single aluminium cores for 20 kV in the ground (NA2XS2Y), from eDisGo's table of medium-voltage cables.
_SECTION_MM2 = np.array([150.0, 240, 300, 400, 500])
_RATING_A = np.array([319.0, 417, 476, 525, 598])
_OHM_PER_KM = np.array([0.206, 0.13, 0.1, 0.078, 0.06])
_REACTANCE_OHM_PER_KM = 0.115  # 0.37 mH/km at 50 Hz


@dataclass(frozen=True)
class Cable:
    circuits: Floats
    section_mm2: Floats
    ohm_per_km: Floats
    """Of one core."""
    amperes: Floats
    """In each core, at the plant's peak."""


def cable_for(peak_mw: Quantity, values: Values) -> Cable:
    """The fewest circuits that carry the current, and then the thinnest cores."""
    amperes = 1000 * peak_mw / (np.sqrt(3) * values["cable_kv"] * values["cable_power_factor"])
    needed_a = amperes / values["cable_derating"]
    circuits = np.maximum(np.ceil(needed_a / _RATING_A[-1]), 1)
    size = np.searchsorted(_RATING_A[:-1], needed_a / circuits)
    return Cable(circuits, _SECTION_MM2[size], _OHM_PER_KM[size], amperes / circuits)


def voltage_drop_share(power_mw: float, section_mm2: float, length_m: float, values: Scalars) -> float:
    """Of one circuit."""
    reactive = np.tan(np.arccos(values["cable_power_factor"]))
    ohm_per_km = np.interp(section_mm2, _SECTION_MM2, _OHM_PER_KM) + _REACTANCE_OHM_PER_KM * reactive
    return float(power_mw * ohm_per_km * length_m / 1000 / values["cable_kv"] ** 2)


def cable_eur_per_m(production: Production, values: Values) -> Quantity:
    laying_eur = values["cable_laying_eur_per_km"] / 1000
    if choice(values, "cable_sizing") == "by_power":
        return values["cable_capex_eur_per_kw_km"] * production.electrolyser_mw + laying_eur
    built = cable_for(production.peak_mw(values), values)
    return built.circuits * built.section_mm2 * values["cable_eur_per_km_mm2"] / 1000 + laying_eur


def cable(production: Production, lengths: Lengths, values: Values) -> Cost:
    return equipment("cable", lengths.cable.capex_eur(cable_eur_per_m(production, values)), values)


def cable_losses(production: Production, lengths: Lengths, values: Values) -> Cost:
    """3 I² R, bought like the rest of the power."""
    built = cable_for(production.peak_mw(values), values)
    peak_mw_per_m = built.circuits * 3 * built.amperes**2 * built.ohm_per_km / 1e9
    mwh_per_m = peak_mw_per_m * production.mean_square_load * HOURS_PER_YEAR
    return Cost(opex_eur_per_year=mwh_per_m * production.eur_per_mwh(values) * lengths.cable.length_m)


def switchgear(production: Production, lengths: Lengths, values: Values) -> Cost:
    return equipment(
        "cable",
        cable_for(production.peak_mw(values), values).circuits * values["switchgear_capex_eur"],
        values,
    )
