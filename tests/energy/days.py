"""Plants on a few hours of wind that stand for the whole year. No file is read and no site is routed."""

import numpy as np
import pandas as pd
from shapely import Point

from siting.case.preset import DEFAULT_PRESET, preset_values
from siting.energy.offtake import Conditioning
from siting.energy.operation import operate, produce
from siting.energy.supply import Supply
from tests.sites import layer, make_case

IDEAL = dict(preset_values(DEFAULT_PRESET, {"converter_efficiency": 1, "electrolyser_efficiency": 0.6666}))
"""The plant makes 20 kg from each MWh."""
NO_NEEDS = (Conditioning(0.0, 1.0),)
UNREAD = "unread.csv"
"""A case has to name its series, but the supply here is given their values directly."""


def customer(name, **keys):
    return {"name": name, "at": layer(Point(5000, -100)), **keys}


def supply_of(wind_mw, is_series=True, series=None, start="2021-01-01", **tables):
    """Return the supply of a 10 MW farm. `series` holds further fields of the supply."""
    site = {"demand": None} if "customers" in tables else {}
    case = make_case(
        site, wind={"rated_power_mw": 10, "power": UNREAD}, electrolyser={"power_mw": 4}, **tables
    )
    levels = np.array(wind_mw, float) / 10
    if not is_series:
        return Supply(case, levels, np.ones(len(levels)))
    times = pd.date_range(start, periods=len(levels), freq="h", tz="UTC")
    return Supply(case, levels, times=times, **series or {})


def operated(wind_mw, plant, needs=NO_NEEDS, parameters=None, **more):
    return operate(supply_of(wind_mw, **more), plant, needs, IDEAL | (parameters or {}))


def produced(wind_mw, plant, needs=NO_NEEDS, parameters=None, **more):
    return produce(supply_of(wind_mw, **more), plant, needs, IDEAL | (parameters or {}))
