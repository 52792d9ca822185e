"""One project as an investment, with all the figures that are reported of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from siting.case.sections.decision import Finance
from siting.costs.annuity import Cost
from siting.finance.accounts import Accounts, accounts_of, returns_of
from siting.finance.cash_flow import irr, years_to_repay
from siting.finance.project import Project

HALVINGS = 30
"""So many halvings find the debt that a target DSCR allows, to a billionth of the investment."""

_STEPS = {
    "no_residual_value": ("residual_value",),
    "construction": ("construction_months",),
    "contingency": ("contingency_share",),
    "rent_and_insurance": ("land_rent_eur_per_year", "insurance_share"),
    "tax": ("tax_rate",),
    "grant": ("grant_share",),
    "premium": ("premium_eur_per_kg",),
}


@dataclass(frozen=True)
class WindValue:
    """The value of the farm's power that the plant takes."""

    cost_eur_per_year: float
    """What the plant's costs include for this power."""
    market_eur_per_year: float
    """What the farm would have earned with it."""


@dataclass(frozen=True, kw_only=True)
class Appraisal:
    """The figures of one investment, which docs/finance.md explains.

    They are real, and after tax and support, unless a name says otherwise.
    """

    project: Project
    wind: WindValue | None
    accounts: Accounts
    """The accounts at the given prices, or at the break-even price if a sale has none."""
    years: int
    break_even_eur_per_kg: float
    hydrogen_price_eur_per_kg: float | None = None
    npv_eur: float | None = None
    irr: float | None = None
    payback_years: float | None = None
    irr_nominal: float | None = None
    investment_eur: float
    grant_eur: float
    residual_value_eur: float
    residual_value_at_end_eur: float
    debt_eur: float
    equity_irr: float | None = None
    equity_irr_nominal: float | None = None
    min_dscr: float | None = None
    mean_dscr: float | None = None
    min_dscr_after_replacements: float | None = None
    debt_capacity_eur: float | None = None
    wind_cost_eur_per_kg: float | None = None
    wind_market_value_eur_per_kg: float | None = None
    farm_break_even_eur_per_kg: float | None = None
    farm_gain_eur: float | None = None
    break_even_steps_eur_per_kg: dict[str, float]
    """What each term of `[finance]` adds to the LCoH."""

    @property
    def figures(self) -> dict[str, float | None]:
        """Return the fields that are plain numbers, by name."""
        others = ("project", "wind", "accounts", "break_even_steps_eur_per_kg")
        return {name: value for name, value in vars(self).items() if name not in others}

    @property
    def summary(self) -> dict[str, Any]:
        """Return the figures and the terms of finance, as `summary.json` holds them."""
        finance = self.project.finance
        terms = finance.model_dump(exclude={"years", "hydrogen_price_eur_per_kg"})
        return self.figures | {
            "break_even_steps_eur_per_kg": self.break_even_steps_eur_per_kg,
            "terms": terms | {"debt_years": finance.term_years, "debt_grace_years": finance.grace_years},
        }


def appraise(project: Project, wind: WindValue | None = None) -> Appraisal:
    """Return the appraisal of a project whose amounts are plain numbers, not arrays."""
    break_even = float(accounts_of(project).break_even_eur_per_kg)
    priced = project if project.is_priced else project.at_price(break_even)
    accounts = accounts_of(priced)
    without_residual = accounts_of(priced.on_terms(residual_value=False))
    optional: dict[str, Any] = {}
    if project.is_priced:
        optional |= _earnings(accounts, without_residual) | _debt_cover(accounts)
    if wind:
        optional |= _farm_figures(project, accounts, wind)
    return Appraisal(
        project=project,
        wind=wind,
        accounts=accounts,
        years=project.finance.years,
        break_even_eur_per_kg=break_even,
        investment_eur=float(-accounts.investment_eur[0]),
        grant_eur=float(accounts.grant_eur[0]),
        residual_value_eur=float(accounts.npv_eur - without_residual.npv_eur),
        residual_value_at_end_eur=float(accounts.residual_eur[-1] / accounts.price_index[-1]) + 0.0,
        debt_eur=float(accounts.debt_eur),
        break_even_steps_eur_per_kg=_break_even_steps(project),
        **optional,
    )


def _earnings(accounts: Accounts, without_residual: Accounts) -> dict[str, Any]:
    """Return the mean price, the NPV, the payback time and the rates of return, as fields of an `Appraisal`."""
    index = accounts.price_index
    inflation = accounts.finance.inflation
    rates = {"irr": irr(accounts.net_eur / index), "equity_irr": irr(accounts.equity_eur / index)}
    mean_price = accounts.present(accounts.revenue_eur) / accounts.present(accounts.delivered_kg * index)
    return {
        "hydrogen_price_eur_per_kg": round(float(mean_price), 10),
        "npv_eur": float(accounts.npv_eur),
        "payback_years": years_to_repay(without_residual.net_eur / index),
        **rates,
        **{f"{name}_nominal": r + inflation * (1 + r) for name, r in rates.items() if r is not None},
    }


def _debt_cover(accounts: Accounts) -> dict[str, Any]:
    """Return the cover ratios and the debt capacity, as fields of an `Appraisal`. Without debt there are none."""
    if not accounts.debt_eur:
        return {}
    ratios = accounts.dscr(accounts.debt_eur)
    return {
        "min_dscr": float(ratios.min()),
        "mean_dscr": float(ratios[np.isfinite(ratios)].mean()),
        "min_dscr_after_replacements": float(accounts.dscr(accounts.debt_eur, after_replacements=True).min()),
        "debt_capacity_eur": _debt_capacity_eur(accounts),
    }


def _debt_capacity_eur(accounts: Accounts) -> float:
    """Return the largest loan on these terms that meets the target DSCR.

    The loan's interest changes the tax, so the amount is found by bisection.
    """
    debt_eur = 0.0
    step_eur = float(accounts.funded_eur)
    for _ in range(HALVINGS):
        step_eur /= 2
        if accounts.dscr(debt_eur + step_eur).min() >= accounts.finance.target_dscr:
            debt_eur += step_eur
    return debt_eur


def _farm_figures(project: Project, accounts: Accounts, wind: WindValue) -> dict[str, Any]:
    """Return what the farm gains by building the plant, as fields of an `Appraisal`.

    For this, the wind power is priced at the sales that the farm forgoes.
    """
    forgone = Cost(opex_eur_per_year=wind.market_eur_per_year - wind.cost_eur_per_year)
    farm = returns_of(replace(project, costs=[*project.costs, ("forgone_sales", forgone)]))
    kg_per_year = float(accounts.delivered_kg.sum()) / project.finance.years
    return {
        "wind_cost_eur_per_kg": wind.cost_eur_per_year / kg_per_year,
        "wind_market_value_eur_per_kg": wind.market_eur_per_year / kg_per_year,
        "farm_break_even_eur_per_kg": float(farm.break_even_eur_per_kg),
        "farm_gain_eur": None if farm.npv_eur is None else float(farm.npv_eur),
    }


def terms_in_use(finance: Finance) -> list[str]:
    """Return the terms of finance that make the break-even price differ from the LCoH."""
    return [
        name
        for name, keys in _STEPS.items()
        if any(getattr(finance, key) != _default_of(key) for key in keys)
    ]


def _default_of(key: str) -> Any:
    return Finance.model_fields[key].default


def _break_even_steps(project: Project) -> dict[str, float]:
    """Return what each term adds to the break-even price, as the terms are switched on one after another."""
    names = terms_in_use(project.finance)
    prices = []
    for count in range(len(names) + 1):
        off = {key: _default_of(key) for name in names[count:] for key in _STEPS[name]}
        prices.append(float(accounts_of(project.on_terms(**off)).break_even_eur_per_kg))
    return dict(zip(names, np.diff(prices).tolist(), strict=True))
