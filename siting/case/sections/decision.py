"""What turns a heat map into a decision: the size, the money and the risk."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from siting.case.base import Megawatts, Number, Section, Whole, within
from siting.limits import MAX_SAMPLES


class Sizing(Section):
    """The goal and the bounds of the search."""

    objective: Literal["lcoh", "npv"] = "lcoh"
    """The lowest LCoH, or the highest NPV at `finance.hydrogen_price_eur_per_kg`."""
    min_mw: Megawatts | None = None
    """The smallest electrolyser. Default: a hundredth of the farm."""
    max_mw: Megawatts | None = None
    """The largest electrolyser. Default: the farm's rating."""
    module_mw: Megawatts | None = None
    """The size of one module. Only whole numbers of modules are tried."""
    min_delivery_kg_per_year: Annotated[Number, within(0, 1e10)] = 0
    """The least hydrogen that a design must deliver."""
    max_stored_kg: Annotated[Number, within(1, 1e9)] | None = None
    """The most hydrogen on the site, full trailers included. Under 5,000 a site is in no Seveso tier."""


_AS_SHARE = "This key takes a share: write 5 % as 0.05."


def _currency_code(text: str) -> str:
    if not (len(text) == 3 and text.isascii() and text.isalpha()) or text.upper() == "EUR":
        raise ValueError('must be the three letters of a currency other than the euro, such as "DKK"')
    return text.upper()


class Finance(Section):
    """The [cash flow](finance.md). These keys move the break-even price and the NPV, but no LCoH and no map."""

    hydrogen_price_eur_per_kg: Annotated[Number, within(0, 100, "This key takes €/kg.")] | None = None
    """The real price at the point of demand. Without it there is no NPV, IRR, payback or DSCR."""
    years: Annotated[Whole, within(1, 100)] = 20
    """The years of operation."""
    residual_value: bool = True
    """Whether the life that equipment has left at the end of operation is credited."""
    construction_months: Annotated[Whole, within(0, 120)] = 0
    """The time from paying for the plant to its first hydrogen."""
    contingency_share: Annotated[Number, within(0, 1, _AS_SHARE)] = 0
    """The share that is added to the first investment."""
    land_rent_eur_per_year: Annotated[Number, within(0, 1e9)] = 0
    """The real rent in each year of operation."""
    insurance_share: Annotated[Number, within(0, 0.1, _AS_SHARE)] = 0
    """The cost of insurance in each year of operation, as a share of the investment with its contingency."""
    inflation: Annotated[Number, within(0, 0.5, _AS_SHARE)] = 0
    """The yearly rate at which prices and costs rise. Depreciation, the loan and the premium do not rise."""
    tax_rate: Annotated[Number, within(0, 0.9, _AS_SHARE)] = 0
    """The tax on profit. Losses are carried forward without limit."""
    depreciation_years: Annotated[Whole, within(1, 100)] = 10
    """The years over which all equipment is written off in equal parts. The default is our assumption."""
    debt_share: Annotated[Number, within(0, 0.95, _AS_SHARE)] = 0
    """The loan, as a share of the investment less the grant."""
    debt_rate: Annotated[Number, within(0, 0.5, _AS_SHARE)] = 0.05
    """The nominal interest a year. The default is our assumption."""
    debt_years: Annotated[Whole, within(1, 110)] | None = None
    """The years from drawing the loan in year 0 to its last instalment. Default: to the end of operation."""
    debt_grace_years: Annotated[Whole, within(0, 20)] | None = None
    """The first years of the loan, in which only interest is paid. Default: every year with construction in it."""
    debt_payments_per_year: Annotated[Whole, within(1, 12)] = 1
    """The number of equal instalments of interest and repayment in a year."""
    target_dscr: Annotated[Number, within(1, 10)] = 1.3
    """The cover that the lender asks for in every year. The default is our assumption."""
    grant_share: Annotated[Number, within(0, 0.95, _AS_SHARE)] = 0
    """A grant that is paid in year 0, as a share of the investment with its contingency."""
    premium_eur_per_kg: Annotated[Number, within(0, 100, "This key takes €/kg.")] = 0
    """A nominal, taxed payment on top of the price. With `[rfnbo]`, only hydrogen that qualifies earns it."""
    premium_years: Annotated[Whole, within(1, 100)] | None = None
    """The premium is paid in this many first years of operation. Default: all."""
    currency: Annotated[str, AfterValidator(_currency_code)] | None = None
    """A second currency for the report, such as `"DKK"`. Inputs stay in euros."""
    currency_per_eur: Annotated[Number, within(1e-3, 1e7)] | None = None
    """The amount of the second currency that one euro buys."""

    @property
    def construction_years(self) -> float:
        """Return the time of construction in years, which need not be whole."""
        return self.construction_months / 12

    @property
    def last_year(self) -> int:
        """Return the last year of the cash flow, counted from year 0, in which the plant is paid for."""
        return math.ceil(self.years + self.construction_years)

    @property
    def term_years(self) -> int:
        """Return the loan's term from year 0. By default it ends with the last whole year before operation ends."""
        return self.debt_years or self.years + self.construction_months // 12

    @property
    def grace_years(self) -> int:
        """Return the years in which only interest is paid. By default they are those with construction in them."""
        return math.ceil(self.construction_years) if self.debt_grace_years is None else self.debt_grace_years

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.currency is None) != (self.currency_per_eur is None):
            raise ValueError('needs currency and currency_per_eur together, such as "DKK" and 7.46')
        if (
            self.premium_years
            and not self.premium_eur_per_kg
            and "premium_eur_per_kg" not in self.model_fields_set
        ):
            raise ValueError("has premium_years but no premium. Give premium_eur_per_kg")
        if not self.debt_share:
            if self.debt_years and "debt_share" not in self.model_fields_set:
                raise ValueError("has debt_years but no loan. Give debt_share")
            return self
        if self.term_years > (most := self.years + self.construction_months // 12):
            raise ValueError(
                f"has a loan that outlasts the plant. Set debt_years to {most} or less, or raise years"
            )
        if self.term_years <= (idle := max(self.grace_years, self.construction_months // 12)):
            raise ValueError(
                f"leaves no year of operation to repay the loan in. Set debt_years above {idle}: "
                "they count from year 0, construction and grace included"
            )
        return self


class Spread(Section):
    """How uncertain one parameter is, in its own unit."""

    low: Number
    """The lowest value; for `normal` the 5th percentile."""
    high: Number
    """The highest value; for `normal` the 95th percentile."""
    distribution: Literal["triangular", "uniform", "normal"] = "triangular"
    """The shape of the distribution. A triangle peaks at the case's own value."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise ValueError("has low above high. Swap them")
        return self


class Correlation(Section):
    """How closely two uncertain inputs move together."""

    between: tuple[str, ...]
    """The names of the two inputs."""
    coefficient: Annotated[Number, within(-1, 1)]
    """Spearman's rank correlation: 1 if they rise together, −1 if one falls as the other rises."""

    @model_validator(mode="after")
    def _a_pair(self) -> Self:
        if len(self.between) != 2 or len(set(self.between)) != 2:
            raise ValueError('needs two different inputs, such as between = ["wacc", "outage_share"]')
        return self


class Risk(Section):
    """Monte Carlo sampling. It runs if this table is there, even empty."""

    samples: Annotated[Whole, within(10, MAX_SAMPLES)] = 2000
    """The number of samples."""
    seed: Annotated[Whole, within(0, 2**63)] = 0
    """The same seed gives the same result."""
    inputs: Annotated[dict[str, Spread], Field(min_length=1)] | None = None
    """The uncertain [inputs](decisions.md#risk) by name: parameters, prices and volumes. Default: the preset's spreads."""
    correlations: Annotated[tuple[Correlation, ...], Field(max_length=200)] | None = None
    """Pairs of inputs that move together. All others are drawn independently."""
