"""One project as an investment: all that is reported of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from siting.case.sections.decision import Finance
from siting.costs.annuity import Cost
from siting.finance.accounts import Accounts, accounts_of, returns_of
from siting.finance.cash_flow import irr, years_to_repay
from siting.finance.project import Project

HALVINGS = 30
"""For the debt that a target DSCR allows: to a billionth of the investment."""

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
    """Of the farm's power that the plant takes."""

    cost_eur_per_year: float
    """What the costs hold for it."""
    market_eur_per_year: float
    """What the farm would have earned with it."""


@dataclass(frozen=True, kw_only=True)
class Appraisal:
    """Real, and after tax and support, unless a name says otherwise. docs/finance.md explains each figure."""

    project: Project
    wind: WindValue | None
    accounts: Accounts
    """At the given prices, or else at the break-even price."""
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
        """The plain numbers."""
        others = ("project", "wind", "accounts", "break_even_steps_eur_per_kg")
        return {name: value for name, value in vars(self).items() if name not in others}

    @property
    def summary(self) -> dict[str, Any]:
        finance = self.project.finance
        terms = finance.model_dump(exclude={"years", "hydrogen_price_eur_per_kg"})
        return self.figures | {
            "break_even_steps_eur_per_kg": self.break_even_steps_eur_per_kg,
            "terms": terms | {"debt_years": finance.term_years, "debt_grace_years": finance.grace_years},
        }


def appraise(project: Project, wind: WindValue | None = None) -> Appraisal:
    """For a project whose amounts are plain numbers."""
    break_even = float(accounts_of(project).break_even_eur_per_kg)
    priced = project if project.is_priced else project.at_price(break_even)
    accounts, bare = accounts_of(priced), accounts_of(priced.on_terms(residual_value=False))
    return Appraisal(
        project=project,
        wind=wind,
        accounts=accounts,
        years=project.finance.years,
        break_even_eur_per_kg=break_even,
        investment_eur=float(-accounts.investment_eur[0]),
        grant_eur=float(accounts.grant_eur[0]),
        residual_value_eur=float(accounts.npv_eur - bare.npv_eur),
        residual_value_at_end_eur=float(accounts.residual_eur[-1] / accounts.price_index[-1]) + 0.0,
        debt_eur=float(accounts.debt_eur),
        break_even_steps_eur_per_kg=_steps(project),
        **(_earnings(accounts, bare) | _cover(accounts) if project.is_priced else {}),
        **(_farm(project, accounts, wind) if wind else {}),
    )


def _earnings(accounts: Accounts, without_residual: Accounts) -> dict[str, Any]:
    index, inflation = accounts.price_index, accounts.finance.inflation
    rates = {"irr": irr(accounts.net_eur / index), "equity_irr": irr(accounts.equity_eur / index)}
    mean_price = accounts.present(accounts.revenue_eur) / accounts.present(accounts.delivered_kg * index)
    return {
        "hydrogen_price_eur_per_kg": round(float(mean_price), 10),
        "npv_eur": float(accounts.npv_eur),
        "payback_years": years_to_repay(without_residual.net_eur / index),
        **rates,
        **{f"{name}_nominal": r + inflation * (1 + r) for name, r in rates.items() if r is not None},
    }


def _cover(accounts: Accounts) -> dict[str, Any]:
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
    """The largest loan on these terms that meets the target. Its interest changes the tax, hence the search."""
    debt_eur, step_eur = 0.0, float(accounts.funded_eur)
    for _ in range(HALVINGS):
        step_eur /= 2
        if accounts.dscr(debt_eur + step_eur).min() >= accounts.finance.target_dscr:
            debt_eur += step_eur
    return debt_eur


def _farm(project: Project, accounts: Accounts, wind: WindValue) -> dict[str, Any]:
    """The farm with the plant against the farm without: the project, with its wind at the sales forgone."""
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
    """Those that part the break-even price from the LCoH."""
    return [name for name, keys in _STEPS.items() if any(getattr(finance, key) != _off(key) for key in keys)]


def _off(key: str) -> Any:
    return Finance.model_fields[key].default


def _steps(project: Project) -> dict[str, float]:
    """From the LCoH to the break-even price, with the terms switched on one after another."""
    names, prices = terms_in_use(project.finance), []
    for count in range(len(names) + 1):
        off = {key: _off(key) for name in names[count:] for key in _STEPS[name]}
        prices.append(float(accounts_of(project.on_terms(**off)).break_even_eur_per_kg))
    return dict(zip(names, np.diff(prices).tolist(), strict=True))
