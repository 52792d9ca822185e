"""Tells the RFNBO screening what a design uses and delivers."""

from dataclasses import replace

from siting.case.preset import choice
from siting.case.rfnbo import Rfnbo
from siting.costs.lcoh import Option
from siting.energy.operation import export_limit_mw, operate
from siting.energy.qualifying import export_limits_mw
from siting.lengths import Lengths
from siting.review.rfnbo.inputs import Chain, Delivery, Flows
from siting.review.rfnbo.screening import Screening, screen
from siting.search.options import OptionFactory, plant_of


def screening_of(rfnbo: Rfnbo, factory: OptionFactory, option: Option, lengths: Lengths) -> Screening:
    chain = _chain(option.built_at(lengths), lengths)
    return screen(rfnbo, _flows(factory, option), chain, factory.supply.case.finance.years, factory.values)


def _flows(factory: OptionFactory, option: Option) -> Flows:
    """Without a series, the hours are those of the duration curve."""
    supply, values, made = factory.supply, factory.values, option.made
    year = operate(supply, plant_of(made), factory.conditioning(option.mode, made.technology), values)
    flows = Flows(
        ledger=year.ledger,
        rated_mw=float(made.electrolyser_mw),
        wind_mw=None if supply.case.electrolyser.capacity_factor else year.wind_mw,
        pv_mw=year.pv_mw,
        times=supply.times,
        price_eur_per_mwh=supply.prices(values),
        export_limit_mw=export_limits_mw(supply, values),
        curtailed_above_mw=export_limit_mw(supply.case),
        uptime=1 - values["outage_share"],
    )
    return replace(flows, health=float(made.produced_kg_per_year) / max(flows.produced_kg_per_year, 1e-12))


def _chain(built: Option, lengths: Lengths) -> Chain:
    """The amounts are read off the costs, so that both count the same: a price that rises by one euro adds
    as many euros as units are bought."""
    delivered_kg = float(built.delivered_kg_per_year(built.costs(lengths)))
    if choice(built.values, "hydrogen_tractor_fuel") != "deducted":  # fuel emits, even where it is not priced
        built = replace(built, values={**built.values, "hydrogen_tractor_fuel": "bought"})  # type: ignore[dict-item]

    def added_eur(dearer: Option) -> float:
        before, after = built.costs(lengths), dearer.costs(lengths)
        return float(sum(after[name].opex_eur_per_year - before[name].opex_eur_per_year for name in before))

    def bought(price: str) -> float:
        return added_eur(replace(built, values={**built.values, price: built.values[price] + 1}))

    delivery = Delivery(
        kg_per_year=delivered_kg,
        diesel_l_per_year=bought("diesel_price_eur_per_l"),
        hydrogen_kg_per_year=bought("hydrogen_fuel_eur_per_kg"),
        power_mwh_per_year=bought("customer_electricity_eur_per_mwh"),
        heat_mwh_per_year=bought("customer_heat_eur_per_mwh"),
    )
    dearer_power = replace(built.made, market_eur_per_mwh=built.made.market_eur_per_mwh + 1)
    return Chain((delivery,), site_mwh_per_year=added_eur(replace(built, made=dearer_power)))
