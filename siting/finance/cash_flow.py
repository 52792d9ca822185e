"""The cash flow in real terms and before tax, and the figures read from it. Payments fall at the end of a year."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from siting.costs.annuity import Cost, capital_recovery_factor
from siting.units import Floats, Quantity


@dataclass(frozen=True)
class CashFlow:
    """A project's real yearly amounts. Spending is negative.

    The first axis is the year from 0, in which the whole investment is paid.
    """

    investment_eur: Floats
    replacement_eur: Floats
    operating_eur: Floats
    residual_eur: Floats
    revenue_eur: Floats

    @property
    def net_eur(self) -> Floats:
        """Return each year's sum of all amounts."""
        return np.asarray(sum(vars(self).values()))


def running_share(years: int, delay_years: float, last_year: int) -> Floats:
    """Return the share of each year from 0 in which a plant runs, if it starts after the delay and runs for `years`."""
    return np.diff(np.clip(np.arange(last_year + 1.0) - delay_years, 0, years), prepend=0)


def cash_flow(
    costs: Iterable[Cost], revenue_eur_per_year: Quantity, wacc: Quantity, years: int, delay_years: float = 0
) -> CashFlow:
    """Return the cash flow of some costs and a steady revenue, over `years` of operation.

    Equipment is bought anew as it wears out. At the end it is worth the annuities of its remaining life, less the
    parts still due in that life. That makes the NPV zero at the levelised cost, for any horizon.

    Operation starts after the delay. A purchase within a year is carried to the year's end at the wacc.
    """
    costs = list(costs)
    last_year = math.ceil(years + delay_years)
    amounts = [revenue_eur_per_year, wacc, *(amount for cost in costs for amount in _amounts(cost))]
    shape = np.broadcast_shapes(*{np.shape(amount) for amount in amounts})
    flow = CashFlow(*np.zeros((5, last_year + 1, *shape)))
    running = running_share(years, delay_years, last_year).reshape(-1, *[1] * len(shape))
    flow.revenue_eur[:] = running * revenue_eur_per_year
    flow.operating_eur[:] -= running * sum(cost.opex_eur_per_year for cost in costs)
    for cost in filter(is_bought, costs):
        flow.investment_eur[0] -= cost.capex_eur
        cycles = np.ceil(years / cost.lifetime_years - 1e-9)
        for cycle, time, eur in purchases(cost, years):
            is_later = time > years + 1e-9
            is_due = cycle < cycles
            year = np.fmin(np.ceil(time + delay_years - 1e-9), last_year)
            carried_eur = eur * is_due * (1 + wacc) ** (year - time - delay_years)
            _spend(flow.residual_eur, np.array(last_year), np.where(is_later, carried_eur, 0))
            _spend(flow.replacement_eur, year, np.where(is_later, 0, carried_eur))
        left_years = cycles * cost.lifetime_years - years
        annuity_eur = (cost.eur_per_year(wacc) - cost.opex_eur_per_year) * (left_years > 1e-9)
        worth_eur = annuity_eur / capital_recovery_factor(wacc, np.maximum(left_years, 1e-9))
        flow.residual_eur[-1] += worth_eur * (1 + wacc) ** (last_year - years - delay_years)
    return flow


def is_bought(cost: Cost) -> bool:
    """Return whether a cost has an investment or a replacement, and not only OPEX."""
    return bool(cost.replacements) or bool(np.any(cost.capex_eur))


def purchases(cost: Cost, years: int) -> Iterator[tuple[int, Quantity, Quantity]]:
    """Yield every purchase after the first, for each life of the equipment that starts within `years`.

    A purchase is the number of the life from 0, the time in years of operation, and the price.
    """
    lives = np.asarray(years / cost.lifetime_years)
    for cycle in range(math.ceil(lives.max(initial=1, where=np.isfinite(lives)) - 1e-9)):
        start = cycle * cost.lifetime_years
        if cycle:
            yield cycle, start, cost.capex_eur
        yield from ((cycle, start + year, eur) for year, eur in cost.replacements)


def _amounts(cost: Cost) -> list[Quantity]:
    """Return all the numbers of a cost that may be arrays."""
    parts = [amount for part in cost.replacements for amount in part]
    return [cost.capex_eur, cost.opex_eur_per_year, cost.lifetime_years, *parts]


def _spend(column: Floats, year: Floats, eur: Floats) -> None:
    """Subtract an amount from a column in a given year. The year may differ from sample to sample."""
    if np.ndim(year):
        at = np.broadcast_to(year.astype(int), column.shape[1:])
        column[(at, *np.indices(at.shape, sparse=True))] -= eur
    else:
        column[int(year)] -= eur


def npv_eur(net_eur: Floats, rate: float) -> float:
    """Return the net present value of yearly amounts from year 0."""
    return float(np.sum(net_eur * (1 + rate) ** -np.arange(len(net_eur), dtype=float)))


def irr(net_eur: Floats) -> float | None:
    """Return the highest rate at which the NPV is zero, or None if there is none above −90 %."""
    roots = np.roots(net_eur)  # Each root is 1 + rate.
    rates = roots.real[(np.abs(roots.imag) < 1e-9) & (roots.real > 0.1)] - 1
    return float(rates.max()) if len(rates) else None


def payback_years(flow: CashFlow) -> float | None:
    """Return the payback time of a cash flow without its residual value, or None if it never pays back."""
    return years_to_repay(flow.net_eur - flow.residual_eur)


def years_to_repay(net_eur: Floats) -> float | None:
    """Return the time at which the undiscounted balance turns positive for good, or None if it ends negative."""
    balance = np.cumsum(net_eur)
    if balance[-1] < 0:
        return None
    if not (balance < 0).any():
        return 0.0
    year = int(np.flatnonzero(balance < 0)[-1])
    return float(year - balance[year] / (balance[year + 1] - balance[year]))
