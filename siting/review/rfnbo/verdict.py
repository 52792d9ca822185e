"""A screening in one line, for the first page and the terminal."""

from collections.abc import Iterator

from siting.case.rfnbo_rules import grid_g_per_mj
from siting.review.rfnbo.emissions import deliveries_of, delivery_g_per_mj
from siting.review.rfnbo.facts import ScreenedFacts
from siting.review.rfnbo.reasons import is_estimate, percent


def verdict(found: ScreenedFacts) -> str:
    """Return the share that qualifies and its emissions in one line, with the main cause of any shortfall."""
    first = found.years[0]
    worst = min(found.years, key=lambda year: round(year.share, 4))
    emits = f"{first.g_co2e_per_mj:.1f} g CO2e/MJ (limit {found.values['rfnbo_limit_g_per_mj']:g})"
    text = f"RFNBO: {percent(first.share)} of the hydrogen qualifies as renewable"
    if len({percent(year.share) for year in found.years}) == 1:
        text += f", at {emits}."
    else:
        other = worst
        if percent(worst.share) == percent(first.share):
            other = max(found.years, key=lambda year: year.share)
        text += f" in the first year, at {emits}, and {percent(other.share)} in year {other.year}."
    return " ".join(filter(None, [text, _cause(found), *_doubts(found)]))


def _cause(found: ScreenedFacts) -> str:
    """Return the main reason why some hydrogen does not qualify, or nothing if all of it does."""
    worst = min(found.years, key=lambda year: year.share)
    limit = found.values["rfnbo_limit_g_per_mj"]
    if worst.share >= 1:
        return ""
    failing = next((stage for stage in found.stages if not stage.rules.farm_counts), None)
    if failing and failing is not found.stages[0]:
        return f"The farm's power stops counting in {failing.start.year}."
    if failing and worst.power_shares["other"] > 0 and not found.rfnbo.only_qualifying_power:
        if not failing.rules.as_grid:
            return "The farm is too old for a direct line."
        if not found.rfnbo.same_bidding_zone:
            return "The farm is in another bidding zone."
        return "The farm is not both new and unsubsidised."
    grid_g = grid_g_per_mj(found.rfnbo, found.values)
    each = (delivery_g_per_mj(one, grid_g, found.values) for one in deliveries_of(found.flows, found.chain))
    delivery_g = max(sum(parts.values()) for parts in each)
    if worst.over_limit_share and (delivery_g > limit / 2 or not worst.power_shares["other"]):
        return "Delivery emits too much."
    if found.stages[0].rules.renewable_zone and found.stages[0].rules.as_grid:
        return "The plant runs for more hours than the renewable zone covers."
    return "Some power from the grid does not count."


def _doubts(found: ScreenedFacts) -> Iterator[str]:
    """Yield a sentence for each missing input that could change the verdict."""
    uncounted = max(1 - year.over_limit_share - year.share for year in found.years)
    if found.rfnbo.grid_renewable_share is None and uncounted > 0.01:
        yield "With rfnbo.grid_renewable_share, more would qualify."
    if found.flows.wind_mw is None and any(year.share for year in found.years):
        yield "This assumes that the farm alone gives the capacity factor."
    elif is_estimate(found):
        yield "Without a wind series the first year is an estimate."
