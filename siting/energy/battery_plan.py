"""When a price-led plant's battery should buy wind power, and when it should stand in for it.

Going back from the last hour, this keeps what each further MWh in the battery will be worth: a falling
staircase, into which every hour's chances to charge and discharge are sorted. For an electrolyser of
constant efficiency that solves the linear programme, fast enough for sizing.
"""

import numpy as np

from siting.compiled import compiled, inlined
from siting.energy.dispatch import BatteryBank, Offer, Plan
from siting.units import Floats


def plan_battery(offer: Offer, battery: BatteryBank, full_mw: float, price: Floats, max_price: float) -> Plan:
    """`full_mw` is what the plant draws at its highest load, and `max_price` what a MWh is worth to it."""
    free_mw, paid_mw = offer.pv_mw + offer.storable_mw, offer.wind_mw - offer.storable_mw
    return Plan(
        *_plan(free_mw, paid_mw, battery, float(full_mw), np.maximum(price, 0), max(float(max_price), 0.0))
    )


@compiled
def _plan(
    free_mw: Floats, paid_mw: Floats, battery: BatteryBank, full_mw: float, price: Floats, max_price: float
) -> tuple[Floats, Floats]:
    hours, eta = len(price), battery.one_way_efficiency
    fill_mwh, keep_mwh = np.zeros(hours), np.zeros(hours)
    # The staircase is worth[first:end], falling, with these widths. Left-over energy is worth nothing.
    worth, width = np.zeros(4 * hours + 2), np.zeros(4 * hours + 2)
    first, end, width[0] = 0, 1, battery.capacity_mwh
    for hour in range(hours - 1, -1, -1):
        buy_at, sell_at = price[hour] / eta, price[hour] * eta
        for step in range(first, end):
            fill_mwh[hour] += width[step] * (worth[step] >= buy_at)
            keep_mwh[hour] += width[step] * (worth[step] >= sell_at)

        free, paid = free_mw[hour], paid_mw[hour]
        paid_used = min(max(full_mw - free, 0.0), paid)
        free_in = min(max(free - full_mw, 0.0), battery.power_mw)
        paid_in = min(paid - paid_used, battery.power_mw - free_in)
        more_out = min(max(full_mw - free - paid, 0.0), battery.power_mw)
        instead_out = min(paid_used, battery.power_mw - more_out)
        end = _sort_in(worth, width, first, end, 0.0, free_in * eta)
        end = _sort_in(worth, width, first, end, buy_at, paid_in * eta)
        end = _sort_in(worth, width, first, end, max_price * eta, more_out / eta)
        end = _sort_in(worth, width, first, end, sell_at, instead_out / eta)
        first = _cut(width, first, end - 1, 1, (free_in + paid_in) * eta)
        end = _cut(width, end - 1, first, -1, (more_out + instead_out) / eta) + 1
    return fill_mwh, keep_mwh


@inlined
def _sort_in(worth: Floats, width: Floats, first: int, end: int, new_worth: float, new_width: float) -> int:
    """Gives the new end."""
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
    """Take an amount off one end of the staircase, and give the step that is now outermost."""
    while at != last and width[at] <= amount:
        amount -= width[at]
        at += direction
    width[at] -= amount
    return at
