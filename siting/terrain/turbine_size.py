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
_ROTOR = re.compile(r"rotor(?!.*(area|fl|rad))|^dia", re.IGNORECASE)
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
    hub_m, all_have_hub = (wind.hub_height_m, True) if wind.hub_height_m else _largest(turbines, _HUB)
    rotor_m, all_have_rotor = (
        (wind.rotor_diameter_m, True) if wind.rotor_diameter_m else _largest(turbines, _ROTOR)
    )
    if hub_m and rotor_m:
        is_guessed = {"wind.hub_height_m", "wind.rotor_diameter_m"} & set(unconfirmed_keys(case))
        return TurbineSize(hub_m + rotor_m, all_have_hub and all_have_rotor and not is_guessed)
    if tip_m and hub_m:
        return TurbineSize(hub_m + 2 * (tip_m - hub_m), all_have_hub)
    if tip_m and rotor_m:
        return TurbineSize(tip_m + rotor_m / 2, all_have_rotor)
    if not rotor_m and wind.rated_power_mw:
        swept_m2 = (
            1e6 * wind.rated_power_mw / len(turbines) / (wind.specific_power_w_per_m2 or _USUAL_W_PER_M2)
        )
        rotor_m = 2 * math.sqrt(swept_m2 / math.pi)
    # A tower is about as tall as its rotor is wide.
    rotor_m = rotor_m or hub_m or (tip_m and tip_m / 1.5)
    return TurbineSize((hub_m or rotor_m) + rotor_m, False) if rotor_m else None


def _largest(turbines: GeoDataFrame, heading: re.Pattern[str]) -> tuple[float | None, bool]:
    """Return the largest length in the first column with such a heading, and whether every turbine has one."""
    for name in turbines:
        if heading.search(str(name)):
            lengths_m = pd.to_numeric(turbines[name], errors="coerce")
            if 10 <= lengths_m.max() <= 400:
                return float(lengths_m.max()), bool((lengths_m >= 10).all())
    return None, False
