"""Screens that tell a planner whom to ask. None of them is a permit."""

import math

from siting.findings.finding import Finding, failed, passed, unknown
from siting.review.proposal import Proposal

_SEVESO_COUNTRIES = frozenset(
    "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK AX".split()  # noqa: SIM905
)
"""The members of the EU, where Directive 2012/18/EU holds. Åland has a code of its own."""
_NAME_THE_COUNTRY = 'Set site.country, such as "DE".'


def seveso(proposal: Proposal) -> Finding:
    """Check that the hydrogen on the site stays under the lower tier of the EU's Seveso directive."""
    kg = proposal.design.on_site_kg
    lower_kg = proposal.values["seveso_lower_kg"]
    upper_kg = proposal.values["seveso_upper_kg"]
    holds = f"The site holds up to {kg:,.0f} kg of hydrogen, full trailers included"
    country = proposal.country
    if kg >= lower_kg:
        tier, limit_kg = ("upper", upper_kg) if kg >= upper_kg else ("lower", lower_kg)
        where = "it is" if country in _SEVESO_COUNTRIES else "in the EU it would be"
        statement = f"{holds}: {where} in the {tier} Seveso tier (from {limit_kg:,.0f} kg), whose duties are not priced."
        if any(one["mode"].startswith("lohc") for one in proposal.design.deliveries):
            statement += " Ask whether hydrogen that is bound in a carrier counts."
        return failed(
            "seveso", statement, f"To stay under it, set sizing.max_stored_kg = {limit_kg - 1:.0f}."
        )
    if country in _SEVESO_COUNTRIES:
        return passed("seveso", f"{holds}: under the {lower_kg:,.0f} kg of the lower Seveso tier.")
    under = f"{holds}. That is under the EU's threshold for major accidents"
    if country is None:
        return unknown("seveso", f"{under}, but the plant's country is not known.", _NAME_THE_COUNTRY)
    return unknown("seveso", f"{under}, but we do not know the law of {country}.")


def permit(proposal: Proposal) -> Finding:
    """Check the plant against Germany's thresholds for an emission permit. Those of other countries are not known."""
    country = proposal.country
    if country is None:
        return unknown(
            "permit", "Which permit the plant needs is not known, nor its country.", _NAME_THE_COUNTRY
        )
    if country != "DE":
        return unknown(
            "permit",
            f"Which permit the plant needs in {country} is not known: we know only Germany's thresholds.",
        )
    design = proposal.design
    sizes = {
        "mw": (design.electrolyser_mw, "an electrolyser from {:g} MW"),
        "kg_per_day": (design.peak_kg_per_day, "an output from {:,.0f} kg a day"),
        "kg": (design.on_site_kg, "storage from {:,.0f} kg"),
    }
    for level, procedure in (("full", "the full procedure"), ("simplified", "a simplified permit")):
        limits = {unit: proposal.values.get(f"permit_{level}_{unit}", math.inf) for unit in sizes}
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
