"""The RFNBO screening of a solution, from what its design uses and delivers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from siting.analysis.named import analysis
from siting.analysis.operation import operated_year
from siting.case.preset import choice
from siting.costs.by_products import ByProduct, heat_sold_mwh
from siting.costs.lcoh import Option
from siting.costs.ledger import Entry, Ledger, Leg, priced, yearly_eur
from siting.energy.market import export_limit_mw, export_limits_mw
from siting.energy.operation import Year
from siting.finance.from_option import Qualifying
from siting.review.rfnbo.inputs import DeliveryInputs, PowerFlows, SoldHeat, SoldOxygen, SupplyChain
from siting.review.rfnbo.screening import Screening, screen
from siting.routes.lengths import Lengths
from siting.search.options import OptionFactory
from siting.search.solution import Solution


@analysis
def screening_of(solution: Solution) -> Screening | None:
    """Return the optimum's RFNBO screening, or None if the case has no `[rfnbo]` table."""
    case = solution.case
    if case.rfnbo is None:
        return None
    flows = _flows(solution.factory, solution.option, operated_year(solution))
    chain = _chain(solution.option.built_at(solution.lengths), solution.lengths)
    return screen(case.rfnbo, flows, chain, case.finance.years, solution.values)


def qualifying_of(solution: Solution) -> Qualifying | None:
    """Return the share of each customer's hydrogen that qualifies in each year, or None if it is not screened."""
    screening = screening_of(solution)
    if screening is None:
        return None
    years = screening.found.years
    shares = {
        name: [float(year.customer_shares[name]) for year in years] for name in years[0].customer_shares
    }
    return Qualifying(shares, screening.found.rfnbo.non_qualifying_price_eur_per_kg)


def _flows(factory: OptionFactory, option: Option, year: Year) -> PowerFlows:
    """Return the hourly power of the operated year, in the form that the screening takes."""
    supply = factory.supply
    values = factory.values
    production = option.production
    flows = PowerFlows(
        by_hour=year.flows,
        rated_mw=float(production.electrolyser_mw),
        wind_mw=None if supply.case.electrolyser.capacity_factor else year.wind_mw,
        pv_mw=year.pv_mw,
        times=supply.times,
        price_eur_per_mwh=supply.prices(values),
        export_limit_mw=export_limits_mw(supply, values),
        curtailed_above_mw=export_limit_mw(supply.case),
        uptime=1 - values["outage_share"],
    )
    return replace(
        flows, health=float(production.produced_kg_per_year) / max(flows.produced_kg_per_year, 1e-12)
    )


def _chain(built: Option, lengths: Lengths) -> SupplyChain:
    """Return what the design uses and sells in a year.

    The amounts are read off the costs, so that both count the same: a price that rises by one euro adds
    as many euros as units are bought.
    """
    ledger = built.ledger(lengths)
    dearer_power = replace(built.production, market_eur_per_mwh=built.production.market_eur_per_mwh + 1)
    site_mwh = _added_eur(ledger.entries, replace(built, production=dearer_power).ledger(lengths).entries)
    sales_eur = {entry.name: -float(entry.cost.opex_eur_per_year) for entry in ledger.plant}
    heat_mwh = float(heat_sold_mwh(built.cost_inputs(lengths))) if sales_eur.get("heat_sales") else 0.0
    return SupplyChain(
        deliveries=tuple(_delivery(leg) for leg in ledger.legs),
        site_mwh_per_year=site_mwh,
        heat=SoldHeat(heat_mwh, float(built.values["rfnbo_sold_heat_c"])),
        oxygen=SoldOxygen(sales_eur.get("oxygen_sales", 0.0), _gate_value_eur(ledger, built)),
    )


def _added_eur(before: Sequence[Entry], after: Sequence[Entry]) -> float:
    """Return the rise in operating costs. By-products bear their own energy, so they are left out."""
    return sum(
        float(dearer.cost.opex_eur_per_year - entry.cost.opex_eur_per_year)
        for entry, dearer in zip(before, after, strict=True)
        if not isinstance(entry.component, ByProduct)
    )


def _delivery(leg: Leg) -> DeliveryInputs:
    """Return what one delivery brings in a year, and the fuel, power and heat that it uses."""
    values: dict[str, Any] = dict(leg.given.values)
    if choice(values, "hydrogen_tractor_fuel") != "deducted":  # Fuel emits, even where it is not priced.
        values["hydrogen_tractor_fuel"] = "bought"
    entries = priced(leg.mode.own, replace(leg.given, values=values))

    def bought(price: str) -> float:
        dearer = replace(leg.given, values=values | {price: values[price] + 1})
        return _added_eur(entries, priced(leg.mode.own, dearer))

    return DeliveryInputs(
        kg_per_year=float(leg.totals.delivered_kg_per_year),
        diesel_l_per_year=bought("diesel_price_eur_per_l"),
        hydrogen_kg_per_year=bought("hydrogen_fuel_eur_per_kg"),
        power_mwh_per_year=bought("customer_electricity_eur_per_mwh"),
        heat_mwh_per_year=bought("customer_heat_eur_per_mwh"),
        customer=leg.mode.customer_name,
    )


def _gate_value_eur(ledger: Ledger, built: Option) -> float:
    """Return the worth of a year's hydrogen: its sales less their delivery or, without prices, its cost to make."""
    if any(leg.mode.price_eur_per_kg is None for leg in ledger.legs):
        return float(
            yearly_eur(ledger.entries, built.values) - sum(leg.totals.eur_per_year for leg in ledger.legs)
        )
    return float(sum(leg.totals.revenue_eur_per_year - leg.totals.eur_per_year for leg in ledger.legs))
