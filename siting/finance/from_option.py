"""Turns a design into the plain inputs of finance. The rest of this package knows no option and no length."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from siting.case.preset import Scalars
from siting.case.sections.decision import Finance
from siting.costs.annuity import Cost
from siting.costs.lcoh import Option
from siting.energy.market import forgone_eur
from siting.energy.operation import Year
from siting.energy.supply import Supply
from siting.finance.appraisal import WindValue
from siting.finance.project import ByYear, Project, Sale, amounts_of
from siting.routes.lengths import Lengths
from siting.units import Mask, Quantity


@dataclass(frozen=True)
class Qualifying:
    """What the RFNBO screening means for the sales."""

    shares: Mapping[str, Sequence[float]]
    """For each customer, the share of its hydrogen that qualifies in each year of operation."""
    other_eur_per_kg: float | None
    """The price of hydrogen that does not qualify. None means the same price as the rest."""


def project_of(
    option: Option,
    lengths: Lengths,
    finance: Finance,
    qualifying: Qualifying | None = None,
    prices: Sequence[Quantity] | None = None,
) -> Project:
    """Return an option as a project, for one cell or for arrays of cells, sizes or samples.

    Each element takes the variants with its lowest LCoH. If `prices` are given, they replace the deliveries' own.
    """
    common, deliveries = option.choices(lengths)
    costs = [(entry.name, entry.cost) for entry in common.entries]
    sales = []
    for index, legs in enumerate(deliveries):
        costs += [
            (entry.name, _only_where(taken, entry.cost)) for leg, taken in legs for entry in leg.entries
        ]
        kg = sum(np.where(taken, leg.totals.delivered_kg_per_year, 0) for leg, taken in legs)
        first_leg, _ = legs[0]
        mode = first_leg.mode
        sale = Sale(kg, prices[index] if prices else mode.price_eur_per_kg, mode.customer_name or "Hydrogen")
        if qualifying:
            sales += _screened(sale, qualifying.shares[mode.customer_name], qualifying.other_eur_per_kg)
        else:
            sales.append(sale)
    return Project(costs, sales, option.values["wacc"], finance)


def _screened(sale: Sale, shares: Sequence[float], other_eur_per_kg: float | None) -> list[Sale]:
    """Split a sale into the hydrogen that qualifies and the rest.

    The rest earns no premium, and never sells for more than the hydrogen that qualifies.
    """
    shares = list(shares)
    price = sale.eur_per_kg
    kg = amounts_of(sale.kg_per_year)[0]
    if min(shares) >= 1:
        return [sale]
    while len(shares) > 1 and shares[-1] == shares[-2]:
        shares.pop()
    if price is not None and other_eur_per_kg is not None:
        price = np.minimum(amounts_of(price)[0], other_eur_per_kg)
    counted = Sale(ByYear([kg * share for share in shares]), sale.eur_per_kg, f"{sale.name}, RFNBO")
    rest = Sale(
        ByYear([kg * (1 - share) for share in shares]), price, f"{sale.name}, not RFNBO", earns_premium=False
    )
    return [counted, rest] if max(shares) else [rest]


def _only_where(taken: Mask, cost: Cost) -> Cost:
    """Return the cost where `taken` is true, and no cost elsewhere."""
    if np.all(taken):
        return cost
    return Cost(
        np.where(taken, cost.capex_eur, 0),
        np.where(taken, cost.opex_eur_per_year, 0),
        cost.lifetime_years,
        replacements=tuple((year, np.where(taken, eur, 0)) for year, eur in cost.replacements),
    )


def wind_value_of(year: Year | None, supply: Supply, values: Scalars) -> WindValue | None:
    """Return the cost and the market value of the wind power that the plant takes, or None without market prices."""
    if year is None or supply.price_eur_per_mwh is None:
        return None
    flows = year.flows
    production = year.production
    drawn_mwh = np.sum(flows.electrolyser_mw + flows.standby_mw + flows.conditioning_mw)
    paid_mwh = (
        production.electrolysis_mwh_per_year
        + production.conditioning_kwh_per_kg * production.produced_kg_per_year / 1000
    )
    market_eur_per_mwh = forgone_eur(supply, year.wind_mw, flows.wind_mw, values) / drawn_mwh
    return WindValue(float(paid_mwh * production.eur_per_mwh(values)), float(paid_mwh * market_eur_per_mwh))
