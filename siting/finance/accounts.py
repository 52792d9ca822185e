"""A project's yearly accounts with tax, support and debt. All figures here work on arrays of projects too."""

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
"""The most steps towards the break-even price.

The NPV is concave and piecewise linear in the price, so a few steps reach it exactly.
"""


@dataclass(frozen=True)
class Accounts:
    """A project's yearly amounts in nominal euros. Spending is negative.

    The first axis is the year from 0. Any further axes are those of the project's amounts.
    """

    finance: Finance
    price_index: Floats
    discount_factor: Floats
    """What a nominal euro is worth in year 0."""
    running_share: Floats
    """The share of each year in which the plant runs."""
    delivered_kg: Floats
    investment_eur: Floats
    grant_eur: Floats
    replacement_eur: Floats
    operating_eur: Floats
    residual_eur: Floats
    revenue_eur: Floats
    """The revenue of the sales that have a price."""
    premium_eur: Floats

    @cached_property
    def funded_eur(self) -> Floats:
        """Return the investment less the grant. Owners and lenders pay this amount, and it is depreciated."""
        return np.asarray(-self.investment_eur[0] - self.grant_eur[0])

    @cached_property
    def earnings_eur(self) -> Floats:
        """Return each year's earnings before interest, tax and depreciation."""
        return self.revenue_eur + self.premium_eur + self.operating_eur

    @cached_property
    def depreciation_eur(self) -> Floats:
        """Return each year's straight-line depreciation.

        The plant is written off from the start of operation, and a replacement from the year of its purchase. What
        is left is written off in the last year.
        """
        life = self.finance.depreciation_years
        delay = self.finance.construction_years
        bought = -_running_total(self.replacement_eur)
        written = bought / life
        written[life:] -= bought[:-life] / life
        written += self._by_year(running_share(life, delay, len(bought) - 1)) * (self.funded_eur / life)
        written[-1] = self.funded_eur + bought[-1] - written[:-1].sum(0)
        return -written

    @cached_property
    def tax_eur(self) -> Floats:
        """Return each year's tax as if there were no debt. The wacc already holds the tax that interest saves."""
        return self._tax_on(self.residual_eur)

    @cached_property
    def net_eur(self) -> Floats:
        """Return the project's cash flow after tax and support, and before debt."""
        capital_eur = self.investment_eur + self.grant_eur + self.replacement_eur + self.residual_eur
        return capital_eur + self.earnings_eur + self.tax_eur

    @property
    def npv_eur(self) -> Floats:
        """Return the net present value of the project's cash flow."""
        return self.present(self.net_eur)

    @property
    def break_even_eur_per_kg(self) -> Floats:
        """Return the one real price for all the hydrogen at which the NPV is zero.

        Newton's method starts from the price without tax, and approaches it from below.
        """
        sold = self.delivered_kg * self.price_index
        sales_per_eur = self.present(sold)
        rate = self.finance.tax_rate
        untaxed_eur = self.present(self.net_eur - self.tax_eur - self.revenue_eur)
        price = -untaxed_eur / sales_per_eur
        if not rate:
            return np.asarray(price)
        profit = _running_total(
            self.premium_eur + self.operating_eur + self.depreciation_eur + self.residual_eur
        )
        sold_to_date = _running_total(sold)
        # The tax is due on each rise of the highest profit to date. Summed by parts, its present value is
        # that highest profit in each year times these weights.
        weights = -rate * np.diff(self.discount_factor, axis=0, append=0)
        for _ in range(NEWTON_STEPS):
            npv = untaxed_eur + price * sales_per_eur
            slope = sales_per_eur
            taxed, taxed_per_eur = np.zeros((2, *np.shape(price)))
            for profit_so_far, sold_so_far, weight in zip(profit, sold_to_date, weights, strict=True):
                profit_at_price = profit_so_far + price * sold_so_far
                taxed_per_eur = np.where(profit_at_price > taxed, sold_so_far, taxed_per_eur)
                taxed = np.maximum(profit_at_price, taxed)
                npv = npv - weight * taxed
                slope = slope - weight * taxed_per_eur
            price = price - npv / slope
            if not np.any(np.abs(npv / slope) > 1e-9):
                break
        return np.asarray(price)

    @property
    def debt_eur(self) -> Floats:
        """Return the amount that is borrowed in year 0."""
        return self.finance.debt_share * self.funded_eur

    def loan_eur(self, debt_eur: Quantity) -> tuple[Floats, Floats]:
        """Return each year's interest and repayment on a loan of this amount. Both are negative."""
        interest, repayment = loan_of_one_euro(self.finance)
        return -debt_eur * self._by_year(interest), -debt_eur * self._by_year(repayment)

    @property
    def equity_eur(self) -> Floats:
        """Return the owners' cash flow, after the loan and after the tax that is really paid."""
        interest, repayment = self.loan_eur(self.debt_eur)
        flow = self.net_eur - self.tax_eur + self._tax_on(self.residual_eur + interest) + interest + repayment
        flow[0] += self.debt_eur
        return flow

    def dscr(self, debt_eur: Quantity, after_replacements: bool = False) -> Floats:
        """Return each year's debt service cover ratio, which is infinite in a year without debt service.

        It is the earnings after tax, divided by the debt service of the months in which the plant runs. Interest
        lowers that tax.
        """
        interest, repayment = self.loan_eur(debt_eur)
        cash = (
            self.earnings_eur + self._tax_on(interest) + (self.replacement_eur if after_replacements else 0)
        )
        due = np.broadcast_to(-(interest + repayment) * self.running_share, cash.shape)
        return np.asarray(np.divide(cash, due, out=np.full(cash.shape, np.inf), where=due > 0))

    def present(self, eur: Floats) -> Floats:
        """Return the present value of nominal yearly amounts."""
        return np.asarray((eur * self.discount_factor).sum(0))

    def _tax_on(self, other_income_eur: Floats) -> Floats:
        """Return each year's tax on the earnings less depreciation, plus some other income.

        Losses are carried forward without limit, so tax is due when the profit to date reaches a new high.
        """
        if not self.finance.tax_rate:
            return np.zeros(self.earnings_eur.shape)
        taxed = _running_total(self.earnings_eur + self.depreciation_eur + other_income_eur)
        for year in range(1, len(taxed)):  # Year 0 has no profit.
            taxed[year] = np.maximum(taxed[year], taxed[year - 1])
        return -self.finance.tax_rate * np.diff(taxed, axis=0, prepend=0)

    def _by_year(self, values: Floats) -> Floats:
        """Return yearly values in a shape that broadcasts against the accounts."""
        return values.reshape(self.price_index.shape)


def _running_total(yearly: Floats) -> Floats:
    """Return the total up to each year."""
    total = yearly.copy()
    for year in range(1, len(total)):  # over many samples, several times as fast as cumsum along this axis
        total[year] += total[year - 1]
    return total


def accounts_of(project: Project) -> Accounts:
    """Return the project's yearly accounts."""
    finance = project.finance
    years = project.finance.years
    delay = project.finance.construction_years
    costs = [cost for _, cost in project.costs]
    real = cash_flow(costs, np.zeros(project.sales_shape), project.wacc, years, delay)
    shape = real.investment_eur.shape
    year = np.arange(shape[0], dtype=float).reshape(-1, *[1] * (len(shape) - 1))
    index = (1 + finance.inflation) ** year
    running = running_share(years, delay, shape[0] - 1).reshape(year.shape)

    def yearly_sum(terms: Iterable[tuple[Quantity | ByYear, Quantity | ByYear]]) -> Floats:
        """Return the sum of kilograms times a rate, moved from years of operation to years from 0."""
        total = np.zeros(shape)
        whole_years, months = divmod(finance.construction_months, 12)
        for kg, rate in terms:
            by_year = zip(in_years(kg, years), in_years(rate, years), strict=True)
            for at, (year_kg, year_rate) in enumerate(by_year, whole_years + 1):
                total[at] += year_kg * year_rate
        if months:
            total[1:] += months / 12 * (total[:-1] - total[1:])
        return total

    priced = [(sale.kg_per_year, sale.eur_per_kg) for sale in project.sales if sale.eur_per_kg is not None]
    investment_eur = real.investment_eur * (1 + finance.contingency_share)
    overhead_eur = finance.land_rent_eur_per_year - finance.insurance_share * investment_eur[0]
    premium = ByYear([finance.premium_eur_per_kg] * (finance.premium_years or years) + [0.0])
    return Accounts(
        finance=finance,
        price_index=index,
        discount_factor=(1 + project.wacc) ** -year / index,
        running_share=running,
        delivered_kg=yearly_sum((sale.kg_per_year, 1.0) for sale in project.sales),
        investment_eur=investment_eur,
        grant_eur=-finance.grant_share * investment_eur,
        replacement_eur=real.replacement_eur * index,
        operating_eur=(real.operating_eur - overhead_eur * running) * index,
        residual_eur=real.residual_eur * (index * finance.residual_value),
        revenue_eur=index * yearly_sum(priced),
        premium_eur=yearly_sum((sale.kg_per_year, premium) for sale in project.sales if sale.earns_premium),
    )


@dataclass(frozen=True)
class Returns:
    """What a project earns. Each figure has the shape to which the project's amounts broadcast."""

    break_even_eur_per_kg: Floats
    npv_eur: Floats | None
    """The NPV is None unless every sale has a price."""
    min_dscr: Floats | None
    """The lowest DSCR of any year is None unless every sale has a price and there is debt."""


def returns_of(project: Project) -> Returns:
    """Return the project's break-even price, NPV and lowest DSCR."""
    accounts = accounts_of(project)
    npv_eur = min_dscr = None
    if project.is_priced:
        npv_eur = accounts.npv_eur
        if project.finance.debt_share:
            min_dscr = accounts.dscr(accounts.debt_eur).min(0)
    return Returns(accounts.break_even_eur_per_kg, npv_eur, min_dscr)
