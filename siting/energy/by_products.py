"""The heat and the oxygen that a plant sells in a year."""

import numpy as np

from siting.case.preset import Scalars
from siting.energy.supply import Supply
from siting.units import HOURS_PER_YEAR, LHV_KWH_PER_KG, OXYGEN_KG_PER_KG, Floats

_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# A month's mean demand over the year's. Our assumption: space heating north of the Alps, and a quarter for hot water.
_HEATING = 1 + 0.72 * np.cos(2 * np.pi * np.arange(12) / 12)
_HEATING /= np.average(_HEATING, weights=_DAYS)


def heat_sold(
    supply: Supply, power_mw: Floats, hydrogen_kg: Floats, up_share: float, values: Scalars
) -> dict[str, float]:
    """Return the heat that is sold in a year and its peak, as fields of a `Production`.

    The heat is the power that the cells draw and do not put into the hydrogen, up to the buyer's demand. `power_mw`
    and `hydrogen_kg` are hourly, and before outages.
    """
    heat = supply.case.heat
    if heat is None:
        return {}
    in_hydrogen_mw = hydrogen_kg * LHV_KWH_PER_KG / 1000 * (1 + values["heat_latent_share"])
    sold_mw = np.maximum(power_mw * (1 - values["heat_lost_share"]) - in_hydrogen_mw, 0)
    if supply.heat_demand_mw is not None:
        sold_mw = np.minimum(sold_mw, supply.heat_demand_mw)
    elif heat.demand_mwh_per_year:
        season = _HEATING if heat.season == "heating" else np.ones(12)
        monthly_mw = heat.demand_mwh_per_year / HOURS_PER_YEAR * season
        if supply.times is None:  # Any hour may fall in any month, so each month gets a column.
            sold_mw = np.minimum(sold_mw[:, None], monthly_mw)
        else:
            sold_mw = np.minimum(sold_mw, monthly_mw[supply.times.month - 1])
    mean_mw = sold_mw.mean() if sold_mw.ndim == 1 else np.average(sold_mw.mean(0), weights=_DAYS)
    return {
        "heat_mwh_per_year": float(mean_mw) * up_share * HOURS_PER_YEAR,
        "heat_peak_mw": float(sold_mw.max()),
    }


def oxygen_sold(supply: Supply, hydrogen_kg: Floats, up_share: float) -> dict[str, float]:
    """Return the oxygen that is sold in a year and its peak, as fields of a `Production`.

    `hydrogen_kg` is hourly, and before outages.
    """
    oxygen = supply.case.oxygen
    if oxygen is None:
        return {}
    demand_kg_per_h = 1000 * (oxygen.demand_t_per_year or np.inf) / HOURS_PER_YEAR
    sold_kg = np.minimum(OXYGEN_KG_PER_KG * hydrogen_kg, demand_kg_per_h)
    return {
        "oxygen_kg_per_year": float(sold_kg.mean()) * up_share * HOURS_PER_YEAR,
        "oxygen_peak_kg_per_h": float(sold_kg.max()),
    }
