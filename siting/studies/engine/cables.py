"""Array and export cables (Singlitico et al. 2021, supplement 1.3.1, 1.3.2 and table 3)."""

import math

import numpy as np

from siting.case.preset import Scalars, choice
from siting.costs.annuity import Cost
from siting.errors import InputError


def turbine_count(values: Scalars) -> float:
    """Return the farm's rating over that of one turbine. It need not be a whole number."""
    if values["turbine_mw"] > values["farm_mw"]:
        raise InputError("parameters.turbine_mw exceeds farm_mw. Lower it, or raise the farm's rating.")
    return float(values["farm_mw"] / values["turbine_mw"])


def string_count(values: Scalars) -> float:
    """Return the number of strings of turbines (eq. 9). It is at least 1, and need not be whole."""
    return float(max(turbine_count(values) / values["turbines_per_string"], 1.0))


def string_km(values: Scalars) -> float:
    """Return the mean length of an array cable or collection pipeline (eq. 4 to 6, with four farms to a ring)."""
    if choice(values, "layout") == "per_turbine":
        return float(values["collection_km_per_turbine"] * turbine_count(values) / string_count(values))
    density = values["farm_density_mw_per_km2"]
    side_km = math.sqrt(min(values["ring_farm_mw"], values["farm_mw"]) / density)
    ring = np.ceil(np.arange(1, math.ceil(values["farm_mw"] / values["ring_farm_mw"]) + 1) / 4)
    to_hub_km = (ring * side_km * 12 / np.pi - side_km * math.sqrt(4 / np.pi)) / 2
    to_hub_km += ring * side_km * 4 / np.pi
    spacing_km = math.sqrt(values["turbine_mw"] / density)
    return float(spacing_km * (values["turbines_per_string"] - 1) + to_hub_km.mean())


def array_cost(rated_mw: float, values: Scalars, years: int) -> Cost:
    """Return the cost of all array cables, which together carry `rated_mw`."""
    length_km = string_km(values) * string_count(values)
    growth = math.exp(values["array_rating_exponent_per_mw"] * rated_mw / string_count(values))
    cable_eur = length_km * (values["array_eur_per_km"] + values["array_rating_eur_per_km"] * growth)
    laying_eur = length_km * values["array_installation_eur_per_km"]
    return Cost(cable_eur + laying_eur, cable_eur * values["array_opex_share"], years)


def export_efficiency(kind: str, values: Scalars) -> float:
    """Return the share of the power that an `hvac` or `hvdc` export cable delivers (eq. 12)."""
    loss = (
        values[f"{kind}_station_loss_share"]
        + values[f"{kind}_loss_per_1000km"] * values["distance_km"] / 1000
    )
    if loss >= 1:
        raise InputError(
            f"Over {values['distance_km']:,.0f} km the {kind.upper()} cable would lose all its power. "
            f"Lower parameters.distance_km or {kind}_loss_per_1000km."
        )
    return float(1 - loss)


def export_cost(kind: str, rated_mw: float, values: Scalars, years: int) -> Cost:
    """Return the cost of an export cable with both its stations. Circuits are counted by the power that arrives."""
    circuits = math.ceil(rated_mw * export_efficiency(kind, values) / values[f"{kind}_circuit_mw"] - 1e-6)
    subsea = values["subsea_share"]
    circuit_eur_per_km = subsea * values[f"{kind}_subsea_eur_per_km"]
    if subsea < 1:
        circuit_eur_per_km += (1 - subsea) * values[f"{kind}_land_eur_per_km"]
    capex_eur = (
        rated_mw * values[f"{kind}_station_eur_per_mw"]
        + circuits * values[f"{kind}_station_eur_per_circuit"]
        + values["distance_km"] * (rated_mw * values[f"{kind}_eur_per_mw_km"] + circuits * circuit_eur_per_km)
    )
    return Cost(capex_eur, capex_eur * values[f"{kind}_opex_share"], years)
