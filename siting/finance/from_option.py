"""Turns a design into the plain inputs of finance. The rest of this package knows no option and no length."""

import numpy as np

from siting.case.decision import Finance
from siting.case.preset import Scalars
from siting.costs.annuity import Cost
from siting.costs.lcoh import Option
from siting.energy.operation import Year, forgone_eur
from siting.energy.supply import Supply
from siting.finance.appraisal import WindValue
from siting.finance.project import Project, Sale
from siting.lengths import Lengths
from siting.units import Mask


def project_of(option: Option, lengths: Lengths, finance: Finance) -> Project:
    """For one cell, or for arrays of cells, sizes or samples. Each takes the variants with its lowest LCoH."""
    common, deliveries = option.choices(lengths)
    costs, sales = common.costs, []
    for legs in deliveries:
        costs += [(name, _where(taken, cost)) for leg, taken in legs for name, cost in leg.costs]
        kg = sum(np.where(taken, leg.totals.delivered_kg_per_year, 0) for leg, taken in legs)
        mode = legs[0][0].mode
        sales.append(Sale(kg, mode.price_eur_per_kg, mode.customer_name or "Hydrogen"))
    return Project(costs, sales, option.values["wacc"], finance)


def _where(taken: Mask, cost: Cost) -> Cost:
    if np.all(taken):
        return cost
    return Cost(
        np.where(taken, cost.capex_eur, 0),
        np.where(taken, cost.opex_eur_per_year, 0),
        cost.lifetime_years,
        replacements=tuple((year, np.where(taken, eur, 0)) for year, eur in cost.replacements),
    )


def wind_value_of(year: Year | None, supply: Supply, values: Scalars) -> WindValue | None:
    """None without market prices."""
    if year is None or supply.price_eur_per_mwh is None:
        return None
    ledger, made = year.ledger, year.made
    drawn_mwh = np.sum(ledger.electrolyser_mw + ledger.standby_mw + ledger.conditioning_mw)
    paid_mwh = (
        made.electrolysis_mwh_per_year + made.conditioning_kwh_per_kg * made.produced_kg_per_year / 1000
    )
    market_eur_per_mwh = forgone_eur(supply, year.wind_mw, ledger.wind_mw, values) / drawn_mwh
    return WindValue(float(paid_mwh * made.eur_per_mwh(values)), float(paid_mwh * market_eur_per_mwh))
