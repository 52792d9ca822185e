"""Why the hydrogen qualifies or does not, each reason in a sentence with its article.

A bare article is one of Regulation 2023/1184.
"""

import math
from collections.abc import Iterator
from datetime import date

from siting.case.rfnbo_rules import (
    cheap_limits_eur_per_mwh,
    exemption_end,
    farm_start_on,
    grid_g_per_mj,
    hourly_start,
    is_new,
)
from siting.energy.qualifying import cheap_hours
from siting.review.rfnbo.emissions import deliveries_of, delivery_g_per_mj, hydrogen_allocation
from siting.review.rfnbo.facts import ScreenedFacts


def percent(share: float) -> str:
    """Return a share as a percentage. A share between 0 and 1 is never rounded to 0% or 100%."""
    if not 0 < share < 1:
        return f"{share:.0%}"
    return "under 0.1%" if share < 0.0005 else f"{min(share, 0.999):.1%}"


def day_text(day: date) -> str:
    """Return a date in words, such as "1 January 2030"."""
    return f"{day.day} {day:%B %Y}"


def reasons(found: ScreenedFacts) -> list[str]:
    """Return the sentences that explain a screening, each with the article that it rests on."""
    parts = (_farm, _grid_route, _zone, _purchases, _own_sources, _other_power, _emissions, _basis)
    return [sentence for part in parts for sentence in part(found)]


def uses_other_power(found: ScreenedFacts) -> bool:
    """Return whether the plant uses power that is not fully renewable in any year."""
    return any(year.power_shares["other"] for year in found.years)


def _buys(found: ScreenedFacts) -> bool:
    """Return whether the plant draws any power from the grid."""
    return bool(found.flows.by_hour.import_mw.max() > 1e-9)


def _farm(found: ScreenedFacts) -> Iterator[str]:
    """Yield what follows from the farm's age."""
    rfnbo = found.rfnbo
    values = found.values
    months = found.values["rfnbo_farm_age_months"]
    if rfnbo.repowered:
        counts = farm_start_on(date.max, rfnbo, values) == rfnbo.repowered
        yield (
            f"The repowering of {day_text(rfnbo.repowered)} costs {rfnbo.repowering_cost_share:.1%} of a new farm, "
            f"{'' if counts else 'not '}over {values['rfnbo_repowering_share']:.0%}, so it is "
            f"{'a new start from that day' if counts else 'no new start'} (art. 2(5))."
        )
    start = farm_start_on(rfnbo.plant_start, rfnbo, values)
    new = is_new(start, rfnbo, values)
    comparison = "no more than" if new else "more than"
    age = f"The farm's start on {day_text(start)} is {comparison} {months:g} months before the plant's"
    if rfnbo.connection == "grid":
        yield f"{age}, so it is {'new enough' if new else 'too old'} for additionality (art. 5(a))."
    elif new:
        yield f"{age}, so its power on the direct line is fully renewable, with or without subsidy (art. 3(b), Q&A 12)."
    else:
        unspared = ", and art. 11 spares no direct line" if exemption_end(rfnbo, values) else ""
        yield f"{age}, so its power fails the rule for a direct line (art. 3(b)){unspared}."
        yield (
            "As you chose, that power is claimed by the rules for the grid (art. 4), though it is open whether power "
            "behind the meter may be (Q&A 66)."
            if rfnbo.claim_grid_route
            else "Whether such power behind the meter may be claimed by the rules for the grid (art. 4) is open "
            "(Q&A 66): it is not, unless you set rfnbo.claim_grid_route."
        )
    if rfnbo.farm_start > rfnbo.plant_start:
        yield "The farm starts after the plant, which art. 3(b) and 5(a) allow, but the figures count its power from the first day."


def _grid_route(found: ScreenedFacts) -> Iterator[str]:
    """Yield whether the farm's power counts by the rules for the grid."""
    rfnbo = found.rfnbo
    values = found.values
    rules = found.stages[0].rules
    can_match = _buys(found) and found.flows.wind_mw is not None
    if not (rules.as_grid or can_match) or rules.renewable_zone:
        return
    new = is_new(farm_start_on(rfnbo.plant_start, rfnbo, values), rfnbo, values)
    if not rfnbo.same_bidding_zone:
        yield "The farm is in another bidding zone, so its power does not count over the grid (art. 7)."
    elif rules.low_carbon_zone:
        return
    elif new and not rfnbo.farm_subsidised:
        yield (
            "Over the grid the farm's power counts, provided that the farm is yours or under a PPA, is in the plant's "
            "bidding zone, and has never had net aid: see rfnbo.farm_subsidised (art. 4(4), 5 and 7)."
        )
    else:
        failed = []
        if not new:
            failed.append("age (art. 5(a))")
        if rfnbo.farm_subsidised:
            failed.append("subsidy (art. 5(b))")
        faults = " and ".join(failed)
        if end := exemption_end(rfnbo, values):
            yield (
                f"Over the grid, from your own farm or under a PPA, the plant's early start spares it the test of the "
                f"farm's {faults} until {day_text(end)}, and no longer (art. 11)."
            )
        else:
            yield f"Over the grid the farm's power fails by its {faults}, and the plant starts too late to be spared (art. 11)."


def _zone(found: ScreenedFacts) -> Iterator[str]:
    """Yield what follows from the declarations on the bidding zone and on redispatch."""
    rfnbo = found.rfnbo
    values = found.values
    rules = found.stages[0].rules
    if (share := rfnbo.zone_renewable_share) is not None:
        declared = f"You declare the bidding zone {share:.1%} renewable"
        least = values["rfnbo_renewable_zone_share"]
        yield (
            f"{declared} for all years, so power from the grid counts for "
            f"{math.floor(8760 * share):,} full-load hours a year (art. 4(1))."
            if rules.renewable_zone
            else f"{declared}, which is not over {least:.0%} (art. 4(1))."
        )
    if (g := rfnbo.zone_g_co2e_per_mj) is not None and not rules.renewable_zone:
        declared = f"You declare the bidding zone at {g:g} g/MJ"
        most = values["rfnbo_low_carbon_zone_g_per_mj"]
        yield (
            f"{declared} for all years, under {most:g}, so a PPA needs correlation but no new or unaided farm (art. 4(2))."
            if rules.low_carbon_zone
            else f"{declared}, which is not under {most:g} (art. 4(2))."
        )
    if share is None and g is None and not rules.farm_counts:
        yield "The bidding zone is not declared as renewable or low in carbon, which could open a route (art. 4(1) and 4(2))."
    if rfnbo.redispatch:
        yield "You declare the grid operator's proof of redispatch, so wind above the export limit counts (art. 4(3))."


def _purchases(found: ScreenedFacts) -> Iterator[str]:
    """Yield how far power from the grid counts."""
    rfnbo = found.rfnbo
    flows = found.flows
    values = found.values
    if rfnbo.only_qualifying_power:
        yield (
            "Except for standby, the plant takes only power that counts on its first day, and buys in all years as the "
            "project's strictest correlation demands (art. 6)."
        )
    if not _buys(found):
        return
    if found.stages[0].rules.direct:
        yield "The plant also draws from the grid, so a smart meter must keep the two apart (art. 3(c), Q&A 14)."
    if flows.wind_mw is None:  # Then it is not known what the farm feeds in.
        return
    can_match = flows.by_hour.pv_mw.any() or any(stage.rules.farm_matches for stage in found.stages)
    if not can_match or (found.stages[0].rules.renewable_zone and not uses_other_power(found)):
        return
    when = "hour"
    if not found.stages[0].rules.hourly:
        when = f"calendar month, and from {day_text(hourly_start(rfnbo, values))} in the same hour"
    yield f"Bought power counts as far as your qualifying generation feeds in as much in the same {when} (art. 6)."
    if flows.price_eur_per_mwh is None:
        yield "Without operation.prices, no hour passes that test by its low price (art. 6)."
    else:
        at_most, under = cheap_limits_eur_per_mwh(rfnbo, values)
        cheap = cheap_hours(flows.price_eur_per_mwh, flows.hours, rfnbo, values).mean()
        price = f"under {under:g} €/MWh" if under > at_most else f"at {at_most:g} €/MWh or less"
        yield f"The {percent(cheap)} of hours {price} pass that test of time, and no other (art. 6, Q&A 29)."


def _own_sources(found: ScreenedFacts) -> Iterator[str]:
    """Yield what is assumed of the PV and the battery."""
    if found.flows.by_hour.pv_mw.any():
        yield "The PV is taken as new, unaided and on a direct line, so its power is fully renewable (art. 3)."
    if found.flows.by_hour.charge_mw.any():
        yield "The battery is taken as new and behind the plant's connection, so its power counts as when charged (art. 6)."


def _other_power(found: ScreenedFacts) -> Iterator[str]:
    """Yield how much power is not fully renewable, and how it is counted."""
    if not uses_other_power(found):
        return
    rfnbo = found.rfnbo
    first = found.years[0].power_shares["other"]
    most = max(year.power_shares["other"] for year in found.years)
    later = f" at first and up to {percent(most)} later" if percent(most) != percent(first) else ""
    renewable = (
        "counts as not renewable until you give rfnbo.grid_renewable_share"
        if rfnbo.grid_renewable_share is None
        else f"is {rfnbo.grid_renewable_share:.1%} renewable by the country's share"
    )
    yield (
        f"Power that is not fully renewable, {percent(first)} of all{later}, carries {grid_g_per_mj(rfnbo, found.values):g} "
        f"g/MJ in every year and {renewable} (2023/1185, annex, point 6; Q&A 30)."
    )


def _emissions(found: ScreenedFacts) -> Iterator[str]:
    """Yield where the emissions come from, and whether they keep the limit."""
    values = found.values
    parts = found.parts_g_per_mj
    limit = found.values["rfnbo_limit_g_per_mj"]
    first = found.years[0].over_limit_share
    most = max(year.over_limit_share for year in found.years)
    kept = "" if most else f", and every period keeps the limit of {limit:g}"
    yield (
        f"In the first year power adds {parts['power']:.1f} g CO2e/MJ, transport {parts['transport']:.1f} and energy at the "
        f"customer's {parts['at_customer']:.1f}{kept} (2023/1185, annex, point 1)."
    )
    if most:
        later = f" at first, and up to {percent(most)} later" if percent(most) != percent(first) else ""
        yield (
            f"Nothing qualifies in a period over {limit:g} g/MJ, which is so for {percent(first)} of the hydrogen{later} "
            "(2023/1185, annex, point 1; Q&A 1 and 65)."
        )
    if first and not found.stages[0].rules.hourly and found.stages[0].power.by_route_mw[:-1].any():
        yield "A month is the longest period allowed, and shorter ones might save some of it (2023/1185, annex, point 1)."
    for one in deliveries_of(found.flows, found.chain):
        if (g := sum(delivery_g_per_mj(one, grid_g_per_mj(found.rfnbo, values), values).values())) > limit:
            to = one.customer or "the customer"
            yield f"The delivery to {to} alone emits {g:.1f} g/MJ, over the limit (2023/1185, annex, point 1)."
    if (part := hydrogen_allocation(found.flows, found.chain)) < 1:
        oxygen, heat = found.chain.oxygen, found.chain.heat
        sold = []
        if oxygen and oxygen.eur_per_year:
            sold.append("oxygen by its value")
        if heat and heat.mwh_per_year:
            sold.append("heat by its Carnot share")
        yield f"Of the emissions of electrolysis, {percent(1 - part)} go to sold {' and '.join(sold)} (2023/1185, annex, point 15)."


def _basis(found: ScreenedFacts) -> Iterator[str]:
    """Yield what the wind data leave uncertain."""
    if found.flows.wind_mw is None:
        yield (
            "Only a capacity factor is known, so all power for electrolysis is taken to be the farm's in the same hour, "
            "and none is known to be fed in to set against standby (art. 6 and 8)."
        )
    elif is_estimate(found):
        yield (
            "Without a wind series the year is judged as one month, so the years of monthly correlation are an estimate: "
            "a calm month may fail (art. 6)."
        )
    elif found.flows.times is not None and (months := found.flows.times.month.nunique()) < 12:
        yield f"The series covers only {months} of the 12 calendar months, and stands for all of them (art. 6)."


def is_estimate(found: ScreenedFacts) -> bool:
    """Return whether the result depends on the month of each hour, while the months are not known."""
    first = found.stages[0].rules
    other = found.years[0].power_shares["other"]
    is_mixed = other < 1 and (other > 0 or _buys(found))
    return found.flows.times is None and not first.hourly and is_mixed
