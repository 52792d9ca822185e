"""The design checks that depend on the place alone, as land that the search may leave out."""

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.terrain.land import Ban, kept_clear_of
from siting.terrain.survey import Survey
from siting.terrain.turbine_size import turbine_size

PLACE_RULES = ("homes", "ice_throw")


def place_bans(case: Case, survey: Survey, values: Scalars) -> dict[str, Ban]:
    """Return the ban that makes a plot pass each of these checks, by its code.

    A check has none if the case lacks its data, or if the case's own setback is wide enough already.
    """
    bans = {}
    wanted_m = values["home_distance_m"]
    homes = [
        ban.shapes
        for ban in survey.land.bans
        if ban.exclusion and ban.exclusion.holds_homes and ban.setback_m < wanted_m and len(ban.shapes)
    ]
    if homes:
        bans["homes"] = Ban("too near to homes", "parameters.obey_homes", np.concatenate(homes), wanted_m)
    turbines = survey.layers.turbines
    if turbines is not None and (size := turbine_size(case, turbines)):
        reach_m = values["ice_throw_factor"] * size.hub_and_rotor_m
        points = np.concatenate([np.asarray(turbines.geometry.values, object), survey.land.other_turbines])
        bans["ice_throw"] = Ban("ice throw", "parameters.obey_ice_throw", points, reach_m)
    return bans


def survey_clear_of(survey: Survey, ban: Ban, values: Scalars) -> Survey:
    """Return the survey with only the candidates whose plot keeps a ban. Raise `InfeasibleError` if there is none."""
    return survey.on_land(kept_clear_of(survey.land, ban, values))
