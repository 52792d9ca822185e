"""How large the turbines are, which decides how far they may throw ice."""

import math
import re
from typing import NamedTuple

import pandas as pd
from geopandas import GeoDataFrame

from siting.case.guesses import unconfirmed_keys
from siting.case.model import Case

LARGEST_HUB_AND_ROTOR_M = 380
"""Hub height plus rotor diameter of the largest turbines on land: 200 m and 180 m. Our assumption."""
_HUB = re.compile(r"hub|nabenh|navh", re.IGNORECASE)
_ROTOR = re.compile(r"rotor(?!.*(area|fl|rad|rpm|speed|dreh))|^dia", re.IGNORECASE)
_USUAL_W_PER_M2 = 300


class TurbineSize(NamedTuple):
    """The size of the farm's largest turbine."""

    hub_and_rotor_m: float
    """The hub height plus the rotor diameter."""
    is_stated: bool
    """Whether the case or the layer states both for every turbine. If not, the size is an estimate."""


def turbine_size(case: Case, turbines: GeoDataFrame) -> TurbineSize | None:
    """Return the size from the case or the turbines' attributes, or else an estimate from what is known."""
    wind = case.wind
    tip_m = case.site.tip_height_m
    hubs_m = _lengths_m(wind.hub_height_m, turbines, _HUB)
    rotors_m = _lengths_m(wind.rotor_diameter_m, turbines, _ROTOR)
    hub_m = float(hubs_m.max()) if hubs_m.count() else None
    rotor_m = float(rotors_m.max()) if rotors_m.count() else None
    guessed = set(unconfirmed_keys(case))
    hubs_are_stated = bool(hubs_m.notna().all()) and "wind.hub_height_m" not in guessed
    rotors_are_stated = bool(rotors_m.notna().all()) and "wind.rotor_diameter_m" not in guessed
    if hub_m and rotor_m:
        return TurbineSize(hub_m + rotor_m, hubs_are_stated and rotors_are_stated)
    if tip_m and hub_m:  # Under one tip height, the lowest hub has the largest rotor.
        return TurbineSize(2 * tip_m - float(hubs_m.min()), hubs_are_stated)
    if tip_m and rotor_m:
        return TurbineSize(tip_m + rotor_m / 2, rotors_are_stated)
    if not rotor_m and wind.rated_power_mw:
        swept_m2 = (
            1e6 * wind.rated_power_mw / len(turbines) / (wind.specific_power_w_per_m2 or _USUAL_W_PER_M2)
        )
        rotor_m = 2 * math.sqrt(swept_m2 / math.pi)
    # A tower is about as tall as its rotor is wide.
    rotor_m = rotor_m or hub_m or (tip_m and tip_m / 1.5)
    return TurbineSize((hub_m or rotor_m) + rotor_m, False) if rotor_m else None


def _lengths_m(stated_m: float | None, turbines: GeoDataFrame, heading: re.Pattern[str]) -> pd.Series:
    """Return a length for each turbine: the case's, or the largest in the columns with such a heading, or NaN."""
    if stated_m:
        return pd.Series(stated_m, turbines.index)
    columns = {
        name: pd.to_numeric(turbines[name], errors="coerce") for name in turbines if heading.search(str(name))
    }
    lengths_m = pd.DataFrame(columns, turbines.index, dtype=float)
    return lengths_m.where((lengths_m >= 10) & (lengths_m <= 400)).max(axis=1)
