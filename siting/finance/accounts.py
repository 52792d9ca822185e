"""A project's yearly accounts with tax, support and debt, and the figures that hold for arrays too."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from siting.case.sections.decision import Finance
from siting.finance.cash_flow import cash_flow, running_share
from siting.finance.loan import loan_of_one_euro
from siting.finance.project import ByYear, Project, in_years
from siting.units import Floats, Quantity

NEWTON_STEPS = 12
"""For the break-even price. The NPV is concave and piecewise linear in the price, so a few steps end exactly."""


@dataclass(frozen=True)
class Accounts:
    """Nominal euros. The first axis is the year from 0, and any others are the project's. Spending is negative."""

    finance: Finance
    price_index: Floats
    discount_factor: Floats
    """What a nominal euro is worth in year 0."""
    running_share: Floats
    """Of each year, the part in which the plant runs."""
    delivered_kg: Floats
    investment_eur: Floats
    grant_eur: Floats
    replacement_eur: Floats
    operating_eur: Floats
    residual_eur: Floats
    revenue_eur: Floats
    """Of the sales that have a price."""
    premium_eur: Floats

    @cached_property
    def funded_eur(self) -> Floats:
        """The investment less the grant: what owners and lenders pay, and what is depreciated."""
        return np.asarray(-self.investment_eur[0] - self.grant_eur[0])

    @cached_property
    def earnings_eur(self) -> Floats:
        """Before interest, tax and depreciation."""
        return self.revenue_eur + self.premium_eur + self.operating_eur

    @cached_property
    def depreciation_eur(self) -> Floats:
        """Straight line: the plant from its start, a replacement from its year. What is left goes in the last."""
        life, delay = self.finance.depreciation_years, self.finance.construction_years
        bought = -_running_total(self.replacement_eur)
        written = bought / life
        written[life:] -= bought[:-life] / life
        written += self._by_year(running_share(life, delay, len(bought) - 1)) * (self.funded_eur / life)
        written[-1] = self.funded_eur + bought[-1] - written[:-1].sum(0)
        return -written

    @cached_property
    def tax_eur(self) -> Floats:
        """As if there were no debt, since the wacc holds what interest saves."""
        return self._tax_on(self.residual_eur)

    @cached_property
    def net_eur(self) -> Floats:
        """The project's: after tax and support, before debt."""
        capital_eur = self.investment_eur + self.grant_eur + self.replacement_eur + self.residual_eur
        return capital_eur + self.earnings_eur + self.tax_eur

    @property
    def npv_eur(self) -> Floats:
        return self.present(self.net_eur)

    @property
    def break_even_eur_per_kg(self) -> Floats:
        """The one real price for all the hydrogen at which the NPV is zero. Newton's method, from below."""
        sold = self.delivered_kg * self.price_index
        worth, rate = self.present(sold), self.finance.tax_rate
        untaxed_eur = self.present(self.net_eur - self.tax_eur - self.revenue_eur)
        price = -untaxed_eur / worth
        if not rate:
            return np.asarray(price)
        profit = _running_total(
            self.premium_eur + self.operating_eur + self.depreciation_eur + self.residual_eur
        )
        sold_to_date = _running_total(sold)
        weights = -rate * np.diff(self.discount_factor, axis=0, append=0)
        for _ in range(NEWTON_STEPS):
            npv, slope = untaxed_eur + price * worth, worth
            taxed, taxed_per_eur = np.zeros((2, *np.shape(price)))
            for so_far, sold_so_far, weight in zip(profit, sold_to_date, weights, strict=True):
                now = so_far + price * sold_so_far
                taxed_per_eur, taxed = (
                    np.where(now > taxed, sold_so_far, taxed_per_eur),
                    np.maximum(now, taxed),
                )
                npv, slope = npv - weight * taxed, slope - weight * taxed_per_eur
            price = price - npv / slope
            if not np.any(np.abs(npv / slope) > 1e-9):
                break
        return np.asarray(price)

    @property
    def debt_eur(self) -> Floats:
        return self.finance.debt_share * self.funded_eur

    def loan_eur(self, debt_eur: Quantity) -> tuple[Floats, Floats]:
        """Interest and repayment."""
        interest, repayment = loan_of_one_euro(self.finance)
        return -debt_eur * self._by_year(interest), -debt_eur * self._by_year(repayment)

    @property
    def equity_eur(self) -> Floats:
        """The owners': after the loan, and after the tax that is really paid."""
        interest, repayment = self.loan_eur(self.debt_eur)
        flow = self.net_eur - self.tax_eur + self._tax_on(self.residual_eur + interest) + interest + repayment
        flow[0] += self.debt_eur
        return flow

    def dscr(self, debt_eur: Quantity, after_replacements: bool = False) -> Floats:
        """Earnings after tax over the debt service of the months in which the plant runs; infinite without any."""
        interest, repayment = self.loan_eur(debt_eur)
        cash = (
            self.earnings_eur + self._tax_on(interest) + (self.replacement_eur if after_replacements else 0)
        )
        due = np.broadcast_to(-(interest + repayment) * self.running_share, cash.shape)
        return np.asarray(np.divide(cash, due, out=np.full(cash.shape, np.inf), where=due > 0))

    def present(self, eur: Floats) -> Floats:
        return np.asarray((eur * self.discount_factor).sum(0))

    def _tax_on(self, other_income_eur: Floats) -> Floats:
        """Losses are carried forward without limit, so tax is due when the profit to date reaches a new high."""
        if not self.finance.tax_rate:
            return np.zeros(self.earnings_eur.shape)
        taxed = _running_total(self.earnings_eur + self.depreciation_eur + other_income_eur)
        for year in range(1, len(taxed)):  # year 0 has no profit
            taxed[year] = np.maximum(taxed[year], taxed[year - 1])
        return -self.finance.tax_rate * np.diff(taxed, axis=0, prepend=0)

    def _by_year(self, values: Floats) -> Floats:
        return values.reshape(self.price_index.shape)


def _running_total(yearly: Floats) -> Floats:
    total = yearly.copy()
    for year in range(1, len(total)):  # over many samples, several times as fast as cumsum along this axis
        total[year] += total[year - 1]
    return total


def accounts_of(project: Project) -> Accounts:
    finance, years, delay = project.finance, project.finance.years, project.finance.construction_years
    costs = [cost for _, cost in project.costs]
    real = cash_flow(costs, np.zeros(project.sales_shape), project.wacc, years, delay)
    shape = real.investment_eur.shape
    year = np.arange(shape[0], dtype=float).reshape(-1, *[1] * (len(shape) - 1))
    index, running = (
        (1 + finance.inflation) ** year,
        running_share(years, delay, shape[0] - 1).reshape(year.shape),
    )

    def sold(terms: Iterable[tuple[Quantity | ByYear, Quantity | ByYear]]) -> Floats:
        """Kg times a rate, from years of operation into years from 0."""
        total, (whole, part) = np.zeros(shape), divmod(finance.construction_months, 12)
        for kg, rate in terms:
            for at, pair in enumerate(
                zip(in_years(kg, years), in_years(rate, years), strict=True), whole + 1
            ):
                total[at] += pair[0] * pair[1]
        if part:
            total[1:] += part / 12 * (total[:-1] - total[1:])
        return total

    investment_eur = real.investment_eur * (1 + finance.contingency_share)
    overhead_eur = finance.land_rent_eur_per_year - finance.insurance_share * investment_eur[0]
    premium = ByYear([finance.premium_eur_per_kg] * (finance.premium_years or years) + [0.0])
    return Accounts(
        finance=finance,
        price_index=index,
        discount_factor=(1 + project.wacc) ** -year / index,
        running_share=running,
        delivered_kg=sold((sale.kg_per_year, 1.0) for sale in project.sales),
        investment_eur=investment_eur,
        grant_eur=-finance.grant_share * investment_eur,
        replacement_eur=real.replacement_eur * index,
        operating_eur=(real.operating_eur - overhead_eur * running) * index,
        residual_eur=real.residual_eur * (index * finance.residual_value),
        revenue_eur=index
        * sold((s.kg_per_year, s.eur_per_kg) for s in project.sales if s.eur_per_kg is not None),
        premium_eur=sold((sale.kg_per_year, premium) for sale in project.sales if sale.earns_premium),
    )


@dataclass(frozen=True)
class Returns:
    """Each has the shape to which the project's amounts broadcast."""

    break_even_eur_per_kg: Floats
    npv_eur: Floats | None
    """None unless every sale has a price."""
    min_dscr: Floats | None
    """None also without debt."""


def returns_of(project: Project) -> Returns:
    accounts, is_priced = accounts_of(project), project.is_priced
    return Returns(
        accounts.break_even_eur_per_kg,
        accounts.npv_eur if is_priced else None,
        accounts.dscr(accounts.debt_eur).min(0) if is_priced and project.finance.debt_share else None,
    )
