"""Screens that tell a planner whom to ask. None of them is a permit."""

import math
import re

import pandas as pd
import shapely

from siting.findings.finding import Finding, failed, passed, unknown
from siting.review.proposal import Proposal
from siting.units import metres

_GERMANY = shapely.box(5.8, 47.2, 15.1, 55.1)
_HUB = re.compile(r"hub|nabenh|navh", re.IGNORECASE)
_ROTOR = re.compile(r"rotor(?!.*(area|fl|rad))|^dia", re.IGNORECASE)
_USUAL_W_PER_M2 = 300


def seveso(proposal: Proposal) -> Finding:
    kg, values = proposal.design.on_site_kg, proposal.values
    lower_kg, upper_kg = values["seveso_lower_kg"], values["seveso_upper_kg"]
    holds = f"The site holds up to {kg:,.0f} kg of hydrogen, full trailers included"
    if kg < lower_kg:
        return passed("seveso", f"{holds}: under the {lower_kg:,.0f} kg of the lower Seveso tier.")
    tier, limit_kg = ("upper", upper_kg) if kg >= upper_kg else ("lower", lower_kg)
    is_bound = any(one["mode"].startswith("lohc") for one in proposal.design.deliveries)
    bound = " Ask whether hydrogen that is bound in a carrier counts." * is_bound
    return failed(
        "seveso",
        f"{holds}: it is in the {tier} Seveso tier (from {limit_kg:,.0f} kg), whose duties are not priced.{bound}",
        f"To stay under it, set sizing.max_stored_kg = {limit_kg - 1:.0f}.",
    )


def permit(proposal: Proposal) -> Finding:
    design, values = proposal.design, proposal.values
    if not shapely.contains_xy(_GERMANY, design.lon, design.lat):
        return unknown("permit", "Permit thresholds are not checked: we know only Germany's.")
    sizes = {
        "mw": (design.electrolyser_mw, "an electrolyser from {:g} MW"),
        "kg_per_day": (design.peak_kg_per_day, "an output from {:,.0f} kg a day"),
        "kg": (design.on_site_kg, "storage from {:,.0f} kg"),
    }
    for level, procedure in (("full", "the full procedure"), ("simplified", "a simplified permit")):
        limits = {unit: values.get(f"permit_{level}_{unit}", math.inf) for unit in sizes}
        causes = [text.format(limits[unit]) for unit, (size, text) in sizes.items() if size >= limits[unit]]
        if causes:
            return failed(
                "permit",
                f"In Germany the plant needs {procedure} under the 4. BImSchV, as {' and as '.join(causes)}.",
            )
    return passed(
        "permit",
        "In Germany the plant is under the thresholds of the 4. BImSchV. Building law still applies.",
    )


def homes(proposal: Proposal) -> Finding:
    bans = [ban for ban in proposal.land.bans if ban.exclusion and ban.exclusion.holds_homes]
    if not bans:
        return unknown(
            "homes",
            "The distance to homes is not checked: no exclusion is marked as homes.",
            "Give an exclusion homes = true.",
        )
    wanted_m = proposal.values["home_distance_m"]
    gap_m, name = min((proposal.plot.distance(ban.shapes).min(initial=math.inf), ban.name) for ban in bans)
    if gap_m >= wanted_m - 0.1:
        return passed("homes", f"No home is within {metres(wanted_m)} of the plant.")
    return failed(
        "homes",
        f'The plant is {metres(gap_m)} from "{name}", and gas may call for up to {metres(wanted_m)} from homes.',
        "Ask an expert, or raise that setback_m.",
    )


def ice_throw(proposal: Proposal) -> Finding:
    turbines = proposal.layers.turbines
    if turbines is None:
        return unknown(
            "ice_throw", "Ice throw is not checked: the case has no turbines.", "Add site.turbines."
        )
    if (size := _hub_and_rotor_m(proposal)) is None:
        return unknown(
            "ice_throw",
            "Ice throw is not checked: the size of the turbines is not known.",
            "Set wind.hub_height_m and wind.rotor_diameter_m.",
        )
    wanted_m, gap_m = proposal.values["ice_throw_factor"] * size[0], turbines.distance(proposal.plot).min()
    reach = (
        f"the {metres(wanted_m)} that ice may be thrown{'' if size[1] else ' (from an estimate of its size)'}"
    )
    if gap_m >= wanted_m - 0.1:
        return passed("ice_throw", f"The nearest turbine is {metres(gap_m)} away, beyond {reach}.")
    return failed(
        "ice_throw",
        f"The nearest turbine is {metres(gap_m)} away, within {reach}. That is no ban, but needs an expert's report.",
        "Or raise site.turbine_setback_m.",
    )


def _hub_and_rotor_m(proposal: Proposal) -> tuple[float, bool] | None:
    """Hub height plus rotor diameter, and whether both are stated."""
    wind, tip_m, turbines = proposal.case.wind, proposal.case.site.tip_height_m, proposal.layers.turbines
    assert turbines is not None

    def stated(heading: re.Pattern[str]) -> float | None:
        columns = (
            pd.to_numeric(turbines[name], errors="coerce").max()
            for name in turbines
            if heading.search(str(name))
        )
        return next((float(most) for most in columns if 10 <= most <= 400), None)

    hub_m, rotor_m = wind.hub_height_m or stated(_HUB), wind.rotor_diameter_m or stated(_ROTOR)
    if tip_m and (hub_m or rotor_m):
        hub_m = hub_m or tip_m - (rotor_m or 0) / 2
        rotor_m = rotor_m or 2 * (tip_m - hub_m)
    if hub_m and rotor_m:
        return hub_m + rotor_m, True
    if not rotor_m and wind.rated_power_mw:
        swept_m2 = (
            1e6 * wind.rated_power_mw / len(turbines) / (wind.specific_power_w_per_m2 or _USUAL_W_PER_M2)
        )
        rotor_m = 2 * math.sqrt(swept_m2 / math.pi)
    rotor_m = rotor_m or hub_m or (tip_m and tip_m / 1.5)
    return ((hub_m or rotor_m) + rotor_m, False) if rotor_m else None
