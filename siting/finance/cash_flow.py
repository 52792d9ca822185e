"""Cash flow, and what investors read from it. Real terms, before tax; payments fall at the end of a year."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from siting.costs.annuity import Cost, capital_recovery_factor
from siting.units import Floats


@dataclass(frozen=True)
class CashFlow:
    """By year from 0, in which everything is built. Spending is negative."""

    investment_eur: Floats
    replacement_eur: Floats
    operating_eur: Floats
    residual_eur: Floats
    revenue_eur: Floats

    @property
    def net_eur(self) -> Floats:
        return np.asarray(sum(vars(self).values()))


def cash_flow(costs: Iterable[Cost], revenue_eur_per_year: float, wacc: float, years: int) -> CashFlow:
    """Equipment is bought anew as it wears out. At the end it is worth the annuities of the life it has
    left, less the parts still due in it. That makes the NPV zero at the levelised cost, for any horizon."""
    flow = CashFlow(*np.zeros((5, years + 1)))
    flow.revenue_eur[1:] = revenue_eur_per_year
    for cost in costs:
        life = float(cost.lifetime_years)
        flow.investment_eur[0] -= cost.capex_eur
        flow.operating_eur[1:] -= cost.opex_eur_per_year
        cycles = math.ceil(years / life - 1e-9)
        payments = [(cycle * life, cost.capex_eur) for cycle in range(1, cycles)]
        payments += [
            (cycle * life + float(year), eur) for cycle in range(cycles) for year, eur in cost.replacements
        ]
        for time, eur in payments:
            year = min(math.ceil(time - 1e-9), years)
            column = flow.residual_eur if time > years + 1e-9 else flow.replacement_eur
            column[year] -= eur * (1 + wacc) ** (year - time)
        if (left := cycles * life - years) > 1e-9:
            flow.residual_eur[-1] += (
                cost.eur_per_year(wacc) - cost.opex_eur_per_year
            ) / capital_recovery_factor(wacc, left)
    return flow


def npv_eur(net_eur: Floats, rate: float) -> float:
    return float(np.sum(net_eur * (1 + rate) ** -np.arange(len(net_eur), dtype=float)))


def irr(net_eur: Floats) -> float | None:
    """The highest rate at which the NPV is zero; None if there is none above −90 %."""
    roots = np.roots(net_eur)  # in 1 + rate
    rates = roots.real[(np.abs(roots.imag) < 1e-9) & (roots.real > 0.1)] - 1
    return float(rates.max()) if len(rates) else None


def payback_years(flow: CashFlow) -> float | None:
    """When the undiscounted balance turns positive for good, without the residual value."""
    balance = np.cumsum(flow.net_eur - flow.residual_eur)
    if balance[-1] < 0:
        return None
    if not (balance < 0).any():
        return 0.0
    year = int(np.flatnonzero(balance < 0)[-1])
    return float(year - balance[year] / (balance[year + 1] - balance[year]))
