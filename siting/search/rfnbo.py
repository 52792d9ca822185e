"""Tells the RFNBO screening what a design uses and delivers."""

from dataclasses import replace
from typing import Any

from siting.case.preset import choice
from siting.case.sections.rfnbo import Rfnbo
from siting.costs.by_products import heat_sold_mwh
from siting.costs.lcoh import Costs, Ledger, Leg, Option, priced, yearly_eur
from siting.energy.market import export_limit_mw, export_limits_mw
from siting.energy.operation import Year
from siting.finance.from_option import Qualifying
from siting.lengths import Lengths
from siting.review.rfnbo.inputs import Chain, Delivery, Flows, SoldHeat, SoldOxygen
from siting.review.rfnbo.screening import Screening, screen
from siting.search.options import OptionFactory


def screening_of(
    rfnbo: Rfnbo, factory: OptionFactory, option: Option, year: Year, lengths: Lengths
) -> Screening:
    chain = _chain(option.built_at(lengths), lengths)
    return screen(
        rfnbo, _flows(factory, option, year), chain, factory.supply.case.finance.years, factory.values
    )


def qualifying_of(screening: Screening | None) -> Qualifying | None:
    if screening is None:
        return None
    years = screening.found.years
    shares = {
        name: [float(year.customer_shares[name]) for year in years] for name in years[0].customer_shares
    }
    return Qualifying(shares, screening.found.rfnbo.non_qualifying_price_eur_per_kg)


def _flows(factory: OptionFactory, option: Option, year: Year) -> Flows:
    supply, values, production = factory.supply, factory.values, option.production
    flows = Flows(
        ledger=year.ledger,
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


def _chain(built: Option, lengths: Lengths) -> Chain:
    """The amounts are read off the costs, so that both count the same: a price that rises by one euro adds
    as many euros as units are bought."""
    ledger = built.ledger(lengths)
    dearer_power = replace(built.production, market_eur_per_mwh=built.production.market_eur_per_mwh + 1)
    site_mwh = _added_eur(ledger.costs, replace(built, production=dearer_power).ledger(lengths).costs)
    sales_eur = {name: -float(cost.opex_eur_per_year) for name, cost in ledger.plant}
    heat_mwh = (
        float(heat_sold_mwh(built.production, lengths, built.values)) if sales_eur.get("heat_sales") else 0.0
    )
    return Chain(
        deliveries=tuple(_delivery(leg, lengths) for leg in ledger.legs),
        site_mwh_per_year=site_mwh,
        heat=SoldHeat(heat_mwh, float(built.values["rfnbo_sold_heat_c"])),
        oxygen=SoldOxygen(sales_eur.get("oxygen_sales", 0.0), _gate_value_eur(ledger, built)),
    )


def _added_eur(before: Costs, after: Costs) -> float:
    """Without the by-products, whose own energy is theirs to bear."""
    return sum(
        float(dearer.opex_eur_per_year - cost.opex_eur_per_year)
        for (name, cost), (_, dearer) in zip(before, after, strict=True)
        if not name.startswith(("heat_", "oxygen_"))
    )


def _delivery(leg: Leg, lengths: Lengths) -> Delivery:
    values: dict[str, Any] = dict(leg.values)
    if choice(values, "hydrogen_tractor_fuel") != "deducted":  # fuel emits, even where it is not priced
        values["hydrogen_tractor_fuel"] = "bought"

    def bought(price: str) -> float:
        before, after = (
            priced(
                leg.mode.own, leg.sent, lengths.to(leg.mode.customer), values | {price: values[price] + rise}
            )
            for rise in (0, 1)
        )
        return _added_eur(before, after)

    return Delivery(
        kg_per_year=float(leg.totals.delivered_kg_per_year),
        diesel_l_per_year=bought("diesel_price_eur_per_l"),
        hydrogen_kg_per_year=bought("hydrogen_fuel_eur_per_kg"),
        power_mwh_per_year=bought("customer_electricity_eur_per_mwh"),
        heat_mwh_per_year=bought("customer_heat_eur_per_mwh"),
        customer=leg.mode.customer_name,
    )


def _gate_value_eur(ledger: Ledger, built: Option) -> float:
    """A year's hydrogen: its sales less their delivery or, without prices, what it costs to make."""
    if any(leg.mode.price_eur_per_kg is None for leg in ledger.legs):
        return float(
            yearly_eur(ledger.costs, built.values) - sum(leg.totals.eur_per_year for leg in ledger.legs)
        )
    return float(sum(leg.totals.revenue_eur_per_year - leg.totals.eur_per_year for leg in ledger.legs))
