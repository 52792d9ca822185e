"""First-year output and stack life beside H2Integrate's PEM model (pip install h2integrate), on one invented year."""

import tempfile
from pathlib import Path

import numpy as np
from h2integrate.converters.hydrogen.pem_model.PEM_H2_LT_electrolyzer_Clusters import PEM_H2_Clusters

from siting.analysis.operation import hourly_year
from tests.sites import plan, windy_year, write_series

FARM_MW = 23.8
# Its stack is rated 51 kWh/kg for 80,000 h, until it needs a tenth more. It has no balance of plant and no outages.
ITS_STACK = {
    "pem_efficiency": 33.33 / 51,
    "pem_stack_hours": 80_000,
    "pem_degradation_per_1000h": np.log(1.1) / 80,
}
ITS_STACK |= {"outage_share": 0, "pem_parasitic_share": 0, "pem_standby_share": 0, "pipeline_bar": 30}


def gusty_year_mw():
    gusts = np.random.default_rng(0).normal(0, 0.7, 8760)
    speed = np.maximum(windy_year() + gusts, 0)
    return FARM_MW * np.minimum((speed / 10.4) ** 3, 1) * (speed >= 3)


def ours(farm_mw, mw, parameters):
    with tempfile.TemporaryDirectory() as folder:
        wind = {"rated_power_mw": FARM_MW, "power": write_series(Path(folder) / "wind.csv", farm_mw)}
        tables = {
            "electrolyser": {"power_mw": mw, "technology": "pem"},
            "distribution": {"modes": ["pipeline"]},
        }
        solution = plan({"cell_size_m": 200}, wind=wind, parameters=parameters, **tables)._solution
    first_kg = hourly_year(solution).flows.hydrogen_kg.sum() * (1 - solution.values["outage_share"])
    return first_kg, solution.best.stops_per_year, solution.best.stack_life_h


def theirs(farm_mw, mw):
    """As one cluster. Its plant model withholds power under a tenth of the rating, which the cluster leaves to it."""
    with np.errstate(all="ignore"):
        _, totals = PEM_H2_Clusters(mw, 25).run(1000 * farm_mw * (farm_mw >= mw / 10))
    return totals["Total H2 Production [kg]"], totals["Total Off-Cycles"], totals["Stack Life [hours]"]


def compare(farm_mw):
    for mw in (2, 10):
        rows = {
            "H2Integrate": theirs(farm_mw, mw),
            "ours, its stack": ours(farm_mw, mw, ITS_STACK),
            "ours": ours(farm_mw, mw, {}),
        }
        for name, (kg, stops, life_h) in rows.items():
            print(f"{mw:2} MW {name:16} {kg / 1000:7.1f} t {stops:5.0f} stops {life_h:8,.0f} h")


if __name__ == "__main__":
    compare(gusty_year_mw())
