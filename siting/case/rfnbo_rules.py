"""Which of the EU's routes to fully renewable power are open on a day (Regulation 2023/1184).

Both the dispatch and the screening need this, so it lies in a layer below both.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from siting.case.preset import Scalars, preset_values
from siting.case.sections.rfnbo import Rfnbo
from siting.case.tables import CaseTables


@dataclass(frozen=True)
class Rules:
    """The rules that apply to a plant on one day."""

    direct: bool
    """Whether the farm's power counts by the direct line (art. 3)."""
    as_grid: bool
    """Whether the farm's power is judged as power from the grid instead (art. 4)."""
    renewable_zone: float
    """The share of the year's hours in which all power from the grid counts (art. 4(1)).

    It is 0 unless the bidding zone is a renewable one.
    """
    low_carbon_zone: bool
    """Whether art. 4(2) applies in place of art. 4(4)."""
    farm_matches: bool
    """Whether the farm's output may be set against power from the grid (art. 4(2), or 4(4) with 5, 7 and 11)."""
    hourly: bool
    """Whether temporal correlation is by the hour, and not by the month (art. 6)."""

    @property
    def farm_counts(self) -> bool:
        """Return whether any route lets the farm's power count as fully renewable."""
        return self.direct or (self.as_grid and (self.farm_matches or bool(self.renewable_zone)))


def first_of_month(year: float) -> date:
    """Return the date that a parameter gives as a fractional year. For example, 2027.5 is 1 July 2027."""
    whole, month = divmod(round(12 * year), 12)
    return date(whole, month + 1, 1)


def anniversary(day: date, years: int) -> date:
    """Return the same day so many years later. In a year without 29 February, that day becomes 1 March."""
    return date(day.year + years, day.month, 1) + timedelta(day.day - 1)


def hourly_start(rfnbo: Rfnbo, values: Scalars) -> date:
    """Return the first day of hourly correlation: the EU's day, or the country's own if that is earlier."""
    return min(first_of_month(values["rfnbo_hourly_from_year"]), rfnbo.hourly_from or date.max)


def exemption_end(rfnbo: Rfnbo, values: Scalars) -> date | None:
    """Return the day on which an early plant's exemption from additionality ends (art.

    11), or None if it has none.
    """
    before, end = (first_of_month(values[f"rfnbo_exempt_{key}_year"]) for key in ("before", "until"))
    return end if rfnbo.plant_start < before else None


def farm_start_on(day: date, rfnbo: Rfnbo, values: Scalars) -> date:
    """Return the farm's start as the law sees it on a day. A large repowering counts as a new start (art. 2(5))."""
    is_large = (rfnbo.repowering_cost_share or 0) > values["rfnbo_repowering_share"]
    return rfnbo.repowered if rfnbo.repowered and is_large and rfnbo.repowered <= day else rfnbo.farm_start


def is_new(farm_start: date, rfnbo: Rfnbo, values: Scalars) -> bool:
    """Return whether the farm started at most `rfnbo_farm_age_months` before the plant (art. 3(b) and 5(a))."""
    plant = rfnbo.plant_start
    months = 12 * (plant.year - farm_start.year) + plant.month - farm_start.month
    return (months, plant.day) <= (values["rfnbo_farm_age_months"], farm_start.day)


def rules_on(day: date, rfnbo: Rfnbo, values: Scalars) -> Rules:
    """Return the rules that apply to the plant on a day."""
    new = is_new(farm_start_on(day, rfnbo, values), rfnbo, values)
    direct = rfnbo.connection == "direct" and new
    share = rfnbo.zone_renewable_share or 0.0
    zone_g = rfnbo.zone_g_co2e_per_mj
    renewable = share > values["rfnbo_renewable_zone_share"]
    low_carbon = not renewable and zone_g is not None and zone_g < values["rfnbo_low_carbon_zone_g_per_mj"]
    exempt = day < (exemption_end(rfnbo, values) or date.min)
    is_additional = new and not rfnbo.farm_subsidised
    return Rules(
        direct=direct,
        as_grid=not direct and (rfnbo.connection == "grid" or rfnbo.claim_grid_route),
        renewable_zone=share if renewable else 0.0,
        low_carbon_zone=low_carbon,
        farm_matches=rfnbo.same_bidding_zone and (low_carbon or exempt or is_additional),
        hourly=day >= hourly_start(rfnbo, values),
    )


def timeline(rfnbo: Rfnbo, years: int, values: Scalars) -> list[tuple[date, Rules]]:
    """Return the plant's first day, and each later day of the project on which the rules may change, with the rules."""
    start, end = rfnbo.plant_start, anniversary(rfnbo.plant_start, years)
    changes = {hourly_start(rfnbo, values), exemption_end(rfnbo, values), rfnbo.repowered}
    days = [start, *sorted(day for day in changes if day and start < day < end)]
    return [(day, rules_on(day, rfnbo, values)) for day in days]


def cheap_limits_eur_per_mwh(rfnbo: Rfnbo, values: Scalars) -> tuple[float, float]:
    """Return the fixed price limit, and the limit that follows from the allowance price (art. 6).

    An hour passes the temporal test if its price is at or under the first, or under the second.
    """
    factor = values["rfnbo_allowance_factor"]
    allowance = rfnbo.allowance_eur_per_t or 0
    return values["rfnbo_cheap_eur_per_mwh"], round(factor * allowance, 9)


def grid_parameter(country: str) -> str:
    """Return the name of the parameter that holds the emissions of a country's grid."""
    return f"rfnbo_grid_{country.lower()}_g_per_mj"


def grid_g_per_mj(rfnbo: Rfnbo, values: Scalars) -> float:
    """Return the emissions of grid power in g CO₂e per MJ: the case's own figure, or else the country's."""
    given = rfnbo.grid_g_co2e_per_mj
    return values[grid_parameter(rfnbo.country)] if given is None else given


def rfnbo_conflicts(case: CaseTables) -> Iterator[str]:
    """Yield a message for each key of `[rfnbo]` that does not go with the law or with the rest of the case."""
    if (rfnbo := case.rfnbo) is None:
        return
    values = preset_values(case.preset, case.parameters)
    operation = case.operation
    if rfnbo.grid_g_co2e_per_mj is None and grid_parameter(rfnbo.country) not in values:
        yield f'rfnbo.country "{rfnbo.country}" is no member state of the EU. Correct it, or give rfnbo.grid_g_co2e_per_mj'
    earliest = first_of_month(values["rfnbo_hourly_earliest_year"])
    latest = first_of_month(values["rfnbo_hourly_from_year"])
    if rfnbo.hourly_from and not earliest <= rfnbo.hourly_from <= latest:
        yield (
            f"rfnbo.hourly_from must lie between {earliest} and {latest} (art. 6). For another law, remove it and set "
            "parameters.rfnbo_hourly_from_year"
        )
    if rfnbo.redispatch and (operation.export_limit_mw is None or case.electrolyser.capacity_factor):
        yield "rfnbo.redispatch needs operation.export_limit_mw, and the wind in place of electrolyser.capacity_factor"
    is_priced = all(case.price_of(one) is not None for one in case.buyers)
    if rfnbo.non_qualifying_price_eur_per_kg is not None and not is_priced:
        yield "rfnbo.non_qualifying_price_eur_per_kg needs finance.hydrogen_price_eur_per_kg, or a price for each customer"
    rules = rules_on(rfnbo.plant_start, rfnbo, values)
    takes_curtailed = rfnbo.redispatch and operation.strategy != "hydrogen_first"
    has_other_power = case.pv or takes_curtailed or (rules.renewable_zone and operation.import_limit_mw)
    if rfnbo.only_qualifying_power and not (rules.farm_counts or has_other_power):
        hint = ""
        if rfnbo.redispatch:
            hint = 'For redispatched power alone, set operation.strategy = "electricity_first". '
        yield (
            "rfnbo.only_qualifying_power leaves the plant no power, since the farm's does not qualify. "
            f"{hint}Remove the key, and the run says why"
        )
