"""Checks the plot's distance from homes and from the turbines."""

import math

import numpy as np
import shapely

from siting.case.guesses import unconfirmed_keys
from siting.case.sections.site import Exclusion
from siting.findings.finding import Finding, failed, passed, unknown
from siting.review.proposal import Proposal
from siting.terrain.turbine_size import LARGEST_HUB_AND_ROTOR_M, turbine_size
from siting.units import metres

_PLAY_M = 0.1
_STREETS = ("residential", "living_street")
_HOUSE_FROM_STREET_M = 100
"""A street with no mapped building this near is taken to have unmapped ones. Our assumption."""
_STEP_M = 25


def homes(proposal: Proposal) -> Finding:
    """Check that no home is nearer to the plot than `home_distance_m`."""
    plot = proposal.plot
    wanted_m = proposal.values["home_distance_m"]
    bans = [ban for ban in proposal.land.bans if ban.exclusion and ban.exclusion.holds_homes]
    not_known = "The distance to homes is not known"
    if not bans:
        return unknown("homes", f"{not_known}: no layer shows homes.", "Add an exclusion with homes = true.")
    gap_m, name = min((plot.distance(ban.shapes).min(initial=math.inf), ban.name) for ban in bans)
    if gap_m < wanted_m - _PLAY_M:
        return failed(
            "homes",
            f'The plant is {metres(gap_m)} from "{name}", and gas may call for up to {metres(wanted_m)} from homes.',
            "Ask an expert, or raise that setback_m.",
        )
    remedy = "Add the buildings from an official map."
    surroundings = plot.buffer(wanted_m)
    if why := proposal.why_not_shown(("buildings",), surroundings):
        return unknown("homes", f"{not_known}: {why}.", remedy)
    if (building_m := _building_of_unknown_use_m(proposal, surroundings)) is not None:
        return unknown(
            "homes",
            f"{not_known}: a building is {metres(building_m)} from the plot, and the case does not say whether people live in it.",
            "Add its layer as an exclusion, with homes = true or homes = false.",
        )
    if (street_m := _street_without_houses_m(proposal, surroundings)) is not None:
        return unknown(
            "homes",
            f"{not_known}: a residential street is {metres(street_m)} from the plot, and no building is mapped along it.",
            remedy,
        )
    names = " or ".join(dict.fromkeys(f'"{ban.name}"' for ban in bans))
    return passed("homes", f"No home in {names} is within {metres(wanted_m)} of the plant.")


def _building_of_unknown_use_m(proposal: Proposal, surroundings: shapely.Geometry) -> float | None:
    """Return the distance to the nearest building that no exclusion calls a home or no home, if one is near."""
    layers = proposal.evidence.of_theme("buildings")
    near = np.concatenate([layer.shapes[layer.tree.query(surroundings, "intersects")] for layer in layers])
    is_told = np.zeros(len(near), bool)
    for layer in proposal.evidence.zones:
        if isinstance(layer.zone, Exclusion) and (layer.zone.holds_homes or layer.zone.homes is False):
            is_told[layer.tree.query(near, "intersects")[0]] = True
    return None if is_told.all() else float(proposal.plot.distance(near[~is_told]).min())


def _street_without_houses_m(proposal: Proposal, surroundings: shapely.Geometry) -> float | None:
    """Return the distance to the nearest stretch of residential street that has no mapped building, if one is near."""
    roads = proposal.layers.roads
    if roads is None:
        return None
    streets = np.asarray(roads.geometry[roads.road_class.isin(_STREETS)].values, object)
    near = shapely.intersection(streets[shapely.intersects(surroundings, streets)], surroundings)
    points = shapely.points(shapely.get_coordinates(shapely.segmentize(near, _STEP_M)))
    has_house = np.zeros(len(points), bool)
    for layer in proposal.evidence.of_theme("buildings"):
        has_house[layer.tree.query(points, "dwithin", _HOUSE_FROM_STREET_M)[0]] = True
    return None if has_house.all() else float(proposal.plot.distance(points[~has_house]).min())


def ice_throw(proposal: Proposal) -> Finding:
    """Check that the plot lies beyond the distance that a turbine may throw ice.

    The turbines of other farms are taken to be as large as the farm's own, but that is not enough for a pass.
    """
    turbines = proposal.layers.turbines
    not_known = "Whether ice may be thrown on the plant is not known"
    if turbines is None:
        return unknown("ice_throw", f"{not_known}: the case has no turbines.", "Add site.turbines.")
    size_remedy = "Set wind.hub_height_m and wind.rotor_diameter_m."
    size = turbine_size(proposal.case, turbines)
    factor = proposal.values["ice_throw_factor"]
    other_m = proposal.plot.distance(proposal.land.other_turbines).min(initial=math.inf)
    gap_m = min(turbines.distance(proposal.plot).min(), other_m)
    nearest = f"The nearest turbine is {metres(gap_m)} away"
    if size and gap_m < factor * size.hub_and_rotor_m - _PLAY_M:
        estimate = "" if size.is_stated else " (from an estimate of its size)"
        return failed(
            "ice_throw",
            f"{nearest}, within the {metres(factor * size.hub_and_rotor_m)} that ice may be thrown{estimate}. That is no "
            "ban, but needs an expert's report.",
            "To keep clear, raise site.turbine_setback_m.",
        )
    if "site.turbines" in unconfirmed_keys(proposal.case):
        return unknown("ice_throw", f"{not_known}: the turbines' places are a guess.", "Set site.turbines.")
    if other_m < factor * LARGEST_HUB_AND_ROTOR_M:
        return unknown(
            "ice_throw", f"{not_known}: another farm's turbine of unknown size is {metres(other_m)} away."
        )
    if size and size.is_stated:
        return passed(
            "ice_throw",
            f"{nearest}, beyond the {metres(factor * size.hub_and_rotor_m)} that ice may be thrown.",
        )
    if gap_m >= factor * max(LARGEST_HUB_AND_ROTOR_M, size.hub_and_rotor_m if size else 0):
        return passed("ice_throw", f"{nearest}, farther than even the largest on land may throw ice.")
    return unknown("ice_throw", f"{not_known}: {nearest.lower()}, and its size is not stated.", size_remedy)
