"""When a price-led plant's battery should charge from wind power, and when it should replace wind power.

The plan is made backwards from the last hour. It tracks what each further MWh in the battery will be worth, which
is a falling staircase. Each hour adds its chances to charge and to discharge as new steps. For an electrolyser of
constant efficiency this solves the linear programme exactly, and fast enough for sizing.
"""

import numpy as np

from siting.compiled import compiled, inlined
from siting.energy.dispatch import BatteryBank, Offer, Plan
from siting.units import Floats


def plan_battery(offer: Offer, battery: BatteryBank, full_mw: float, price: Floats, max_price: float) -> Plan:
    """Return the battery's best targets for each hour.

    `full_mw` is what the plant draws at its highest load, and `max_price` is what a MWh is worth to it.
    """
    free_mw = offer.pv_mw + offer.storable_mw
    paid_mw = offer.wind_mw - offer.storable_mw
    fill_mwh, keep_mwh = _plan(
        free_mw, paid_mw, battery, float(full_mw), np.maximum(price, 0), max(float(max_price), 0.0)
    )
    return Plan(fill_mwh, keep_mwh)


@compiled
def _plan(
    free_mw: Floats, paid_mw: Floats, battery: BatteryBank, full_mw: float, price: Floats, max_price: float
) -> tuple[Floats, Floats]:
    """Return the levels up to which the battery charges, and down to which it discharges, at each hour's price."""
    hours = len(price)
    one_way = battery.one_way_efficiency
    fill_mwh, keep_mwh = np.zeros(hours), np.zeros(hours)
    # The staircase is worth[first:end], falling, with these widths. Left-over energy is worth nothing.
    worth, width = np.zeros(4 * hours + 2), np.zeros(4 * hours + 2)
    first = 0
    end = 1
    width[0] = battery.capacity_mwh
    for hour in range(hours - 1, -1, -1):
        buy_at, sell_at = price[hour] / one_way, price[hour] * one_way
        for step in range(first, end):
            fill_mwh[hour] += width[step] * (worth[step] >= buy_at)
            keep_mwh[hour] += width[step] * (worth[step] >= sell_at)

        # The battery can charge from free or paid power, and discharge for more output or instead of paid power.
        free, paid = free_mw[hour], paid_mw[hour]
        paid_used = min(max(full_mw - free, 0.0), paid)
        free_in = min(max(free - full_mw, 0.0), battery.power_mw)
        paid_in = min(paid - paid_used, battery.power_mw - free_in)
        more_out = min(max(full_mw - free - paid, 0.0), battery.power_mw)
        instead_out = min(paid_used, battery.power_mw - more_out)
        end = _insert_step(worth, width, first, end, 0.0, free_in * one_way)
        end = _insert_step(worth, width, first, end, buy_at, paid_in * one_way)
        end = _insert_step(worth, width, first, end, max_price * one_way, more_out / one_way)
        end = _insert_step(worth, width, first, end, sell_at, instead_out / one_way)
        first = _cut(width, first, end - 1, 1, (free_in + paid_in) * one_way)
        end = _cut(width, end - 1, first, -1, (more_out + instead_out) / one_way) + 1
    return fill_mwh, keep_mwh


@inlined
def _insert_step(
    worth: Floats, width: Floats, first: int, end: int, new_worth: float, new_width: float
) -> int:
    """Insert a step into the staircase in order of worth, and return the staircase's new end."""
    if new_width <= 0:
        return end
    at = end
    while at > first and worth[at - 1] < new_worth:
        at -= 1
    if at > first and worth[at - 1] == new_worth:
        width[at - 1] += new_width
        return end
    for step in range(end, at, -1):
        worth[step], width[step] = worth[step - 1], width[step - 1]
    worth[at], width[at] = new_worth, new_width
    return end + 1


@inlined
def _cut(width: Floats, at: int, last: int, direction: int, amount: float) -> int:
    """Take an amount off one end of the staircase, and return the step that is now outermost."""
    while at != last and width[at] <= amount:
        amount -= width[at]
        at += direction
    width[at] -= amount
    return at
