"""Sets power from the grid against renewable generation, and offers a plant only what then qualifies."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from siting.case.preset import Scalars
from siting.case.rfnbo_rules import cheap_limits_eur_per_mwh, timeline
from siting.case.sections.rfnbo import Rfnbo
from siting.energy.electrolyser import Machine, full_draw_mw
from siting.energy.market import export_limits_mw
from siting.energy.supply import Supply
from siting.units import HOURS_PER_YEAR, Floats, Ints, Mask, Quantity

if TYPE_CHECKING:
    from siting.energy.dispatch import Offer


def ratio(part: Quantity, whole: Floats) -> Floats:
    """Return the part divided by the whole, or 0 where the whole is 0."""
    return np.asarray(np.where(whole > 1e-12, part / np.maximum(whole, 1e-12), 0.0))


def periods(times: pd.DatetimeIndex | None, hours: int, hourly: bool) -> Ints:
    """Return the number of each hour's period of correlation: an hour or a month. Hours without times are one month."""
    if hourly:
        return np.arange(hours)
    if times is None:
        return np.zeros(hours, int)
    month_numbers, _ = pd.factorize(12 * times.year + times.month)
    return np.asarray(month_numbers)


def period_sum(amount: Floats, period: Ints) -> Floats:
    """Return for each hour the sum of the amount over that hour's period."""
    return np.asarray(np.bincount(period, amount)[period], float)


def cheap_hours(price: Floats | None, hours: int, rfnbo: Rfnbo, values: Scalars) -> Mask:
    """Return which hours are so cheap that they need no correlation in time (art. 6). Without prices none is."""
    at_most, under = cheap_limits_eur_per_mwh(rfnbo, values)
    return np.zeros(hours, bool) if price is None else (price <= at_most) | (price < under)


def claimable_mw(wind_mw: Floats, pv_mw: Floats, limit_mw: Quantity, farm_matches: bool) -> Floats:
    """Return the power that sources which count feed in, given the wind and PV power that the plant leaves.

    Curtailed power was never generated, so it cannot be claimed.
    """
    left_mw = wind_mw + pv_mw
    return np.minimum(left_mw, limit_mw) * ratio(pv_mw + wind_mw * farm_matches, left_mw)


def matched_mw(bought_mw: Floats, fed_in_mw: Floats, period: Ints, cheap: Mask) -> Floats:
    """Return the part of each hour's purchases that generation covers (art. 6, Q&A 29).

    Generation must fall in the same period, unless the hour of the purchase is cheap.
    """
    dear_mw, cheap_mw = bought_mw * ~cheap, bought_mw * cheap
    in_period_mw = dear_mw * np.minimum(ratio(period_sum(fed_in_mw, period), period_sum(dear_mw, period)), 1)
    left_mwh = max(fed_in_mw.sum() - in_period_mw.sum(), 0.0)
    return np.asarray(in_period_mw + cheap_mw * min(left_mwh / max(cheap_mw.sum(), 1e-12), 1.0))


def within_zone_hours(load: Floats, zone_share: float) -> Floats:
    """Return the share of each hour that lies within the full-load hours which a renewable zone allows.

    The allowance is the zone's renewable share of each year, and is used up from the year's start (art. 4(1), Q&A
    17).
    """
    if not zone_share:
        return np.zeros(len(load))
    year = np.arange(len(load)) // int(HOURS_PER_YEAR)
    used_h = pd.Series(load).groupby(year).cumsum().to_numpy() - load
    left_h = zone_share * np.bincount(year)[year] - used_h
    return np.asarray(np.clip(left_h / np.maximum(load, 1e-12), 0, 1))


def qualifying_offer(
    offer: "Offer", supply: Supply, machine: Machine, battery_mw: float, values: Scalars
) -> "Offer":
    """Return the offer without the power that is not fully renewable, if `rfnbo.only_qualifying_power` is set.

    One dispatch serves all years. It takes the farm's standing on the first day, and the strictest correlation of
    the project. Purchases are set against what would be fed in even at full load, so they are sure to count.
    """
    case = supply.case
    rfnbo = supply.case.rfnbo
    if rfnbo is None or not rfnbo.only_qualifying_power:
        return offer
    stages = timeline(rfnbo, case.finance.years, values)
    _, rules = stages[0]
    _, last_rules = stages[-1]
    hours = len(offer.wind_mw)
    farm_mw = offer.wind_mw + offer.withheld_mw
    full_mw = full_draw_mw(machine)

    highest_load = np.minimum(
        (offer.pv_mw + offer.wind_mw + offer.import_mw + battery_mw) / machine.rated_mw, 1
    )
    in_zone = within_zone_hours(highest_load * (1 - values["outage_share"]), rules.renewable_zone) >= 1
    counts = rules.direct | (rules.as_grid & (rules.farm_matches | in_zone))
    curtailed_mw = np.maximum(farm_mw - (case.operation.export_limit_mw or 0), 0) * rfnbo.redispatch
    wind_mw = np.where(counts, offer.wind_mw, np.minimum(offer.wind_mw, curtailed_mw))

    room_mw = full_mw + battery_mw - offer.pv_mw
    fed_in_mw = claimable_mw(
        farm_mw - np.clip(room_mw, 0, wind_mw),
        np.maximum(-room_mw, 0),
        export_limits_mw(supply, values),
        rules.farm_matches,
    )
    wanted_mw = np.clip(full_mw - offer.pv_mw - wind_mw, 0, offer.import_mw) * ~in_zone
    period = periods(supply.times, hours, last_rules.hourly)
    covered_mw = matched_mw(
        wanted_mw, fed_in_mw, period, cheap_hours(supply.prices(values), hours, rfnbo, values)
    )
    return offer._replace(
        wind_mw=wind_mw,
        storable_mw=np.minimum(offer.storable_mw, wind_mw),
        withheld_mw=farm_mw - wind_mw,
        import_mw=np.where(in_zone, offer.import_mw, covered_mw),
    )
