"""Turns a design into the plain inputs of finance. The rest of this package knows no option and no length."""

import numpy as np

from siting.case.decision import Finance
from siting.case.preset import Scalars
from siting.costs.lcoh import Option
from siting.energy.operation import Year, forgone_eur
from siting.energy.supply import Supply
from siting.finance.accounts import accounts_of
from siting.finance.appraisal import WindValue
from siting.finance.project import Project, Sale
from siting.lengths import Lengths
from siting.units import Floats


def project_of(built: Option, lengths: Lengths, finance: Finance) -> Project:
    """For an option with no variant left to choose."""
    costs = built.costs(lengths)
    sale = Sale(built.delivered_kg_per_year(costs), finance.hydrogen_price_eur_per_kg)
    return Project(list(costs.items()), [sale], built.values["wacc"], finance)


def npv_as_built_eur(option: Option, lengths: Lengths, finance: Finance) -> Floats:
    """Of the variant with the lowest LCoH, which is the one reported. Minus infinity where none is feasible."""
    lowest, npv_eur = np.array(np.inf), np.array(-np.inf)
    with np.errstate(invalid="ignore", divide="ignore"):
        for built in option.variants(lengths):
            lcoh = built.lcoh_eur_per_kg(lengths)
            npv_eur = np.where(
                lcoh < lowest, accounts_of(project_of(built, lengths, finance)).npv_eur, npv_eur
            )
            lowest = np.minimum(lcoh, lowest)
    return npv_eur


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
