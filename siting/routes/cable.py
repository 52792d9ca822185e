"""The cable from the POCC: its size, its price per metre, and the check of its voltage."""

from dataclasses import dataclass

import numpy as np

from siting.case.preset import Values, choice
from siting.findings.finding import Finding, failed, passed, unknown
from siting.routes.kind import LaidRoute, Load
from siting.routes.reach import Reach
from siting.units import Floats, Mask, Quantity

# Three single aluminium cores for 20 kV in the ground (NA2XS2Y), from eDisGo's table of medium-voltage cables.
_SECTION_MM2 = np.array([150.0, 240, 300, 400, 500])
_RATING_A = np.array([319.0, 417, 476, 525, 598])
_OHM_PER_KM = np.array([0.206, 0.13, 0.1, 0.078, 0.06])
_REACTANCE_OHM_PER_KM = 0.115  # 0.37 mH/km at 50 Hz


@dataclass(frozen=True)
class Cable:
    """A cable that is sized for a current. Each circuit has three cores."""

    circuits: Floats
    section_mm2: Floats
    ohm_per_km: Floats
    """The resistance of one core."""
    amperes: Floats
    """The current in each core when the plant draws its peak."""


def cable_for(peak_mw: Quantity, values: Values) -> Cable:
    """Return the cable with the fewest circuits that carries the power, and of those the thinnest cores."""
    amperes = 1000 * peak_mw / (np.sqrt(3) * values["cable_kv"] * values["cable_power_factor"])
    needed_a = amperes / values["cable_derating"]
    circuits = np.maximum(np.ceil(needed_a / _RATING_A[-1]), 1)
    size = np.searchsorted(_RATING_A[:-1], needed_a / circuits)
    return Cable(circuits, _SECTION_MM2[size], _OHM_PER_KM[size], amperes / circuits)


def cable_eur_per_m(load: Load, values: Values) -> Quantity:
    """Return the price of a metre of cable, with its laying.

    The cable is priced per kW of electrolyser (Reichartz et al. 2023, table 1), or by the cores that its current needs.
    """
    laying_eur_per_m = values["cable_laying_eur_per_km"] / 1000
    if choice(values, "cable_sizing") == "by_power":
        return values["cable_capex_eur_per_kw_km"] * load.electrolyser_mw + laying_eur_per_m
    cable = cable_for(load.peak_mw(values), values)
    return cable.circuits * cable.section_mm2 * values["cable_eur_per_km_mm2"] / 1000 + laying_eur_per_m


def voltage_drop_share(load: Load, length_m: Quantity, values: Values) -> Quantity:
    """Return the voltage that the cable loses at the peak it was sized for, as a share of the nominal voltage."""
    peak_mw = load.peak_mw(values)
    cable = cable_for(peak_mw, values)
    reactive = np.tan(np.arccos(values["cable_power_factor"]))
    ohm_per_km = cable.ohm_per_km + _REACTANCE_OHM_PER_KM * reactive
    drop_per_km: Quantity = peak_mw / cable.circuits * ohm_per_km / values["cable_kv"] ** 2
    return drop_per_km * length_m / 1000


def keeps_voltage(load: Load, reach: Reach, values: Values) -> Mask:
    """Return where the voltage drop is within its limit. A cable that is priced per kW has no cores to judge."""
    if choice(values, "cable_sizing") == "by_power":
        return np.asarray(True)
    return np.asarray(voltage_drop_share(load, reach.length_m, values) <= values["cable_max_drop_share"])


def cable_voltage(laid: LaidRoute) -> Finding:
    """Check the voltage drop when the plant draws its peak."""
    values = laid.values
    if choice(values, "cable_sizing") == "by_power":
        return unknown(
            "cable_voltage",
            "The cable's voltage drop is not known: it is priced per kW, and has no cores to judge.",
            'Set the parameter cable_sizing = "by_current".',
        )
    drop = voltage_drop_share(laid.load, laid.reach.length_m, values)
    loses = f"The {values['cable_kv']:g} kV cable loses {drop:.1%} of its voltage at the peak of {laid.load.peak_mw(values):.3g} MW."
    if keeps_voltage(laid.load, laid.reach, values):
        return passed("cable_voltage", loses)
    return failed("cable_voltage", f"{loses} It needs thicker cores or a higher voltage than are priced.")
