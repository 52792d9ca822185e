"""Heat and oxygen: their equipment, and their sales as negative costs. Each is built only where it pays."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from siting.case.model import Case
from siting.case.preset import Values
from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component, planned
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import HOURS_PER_YEAR, Quantity

_REFERENCE_OXYGEN_KG_PER_H = 250
Trade = Callable[[Production, Lengths, Values], tuple[Cost, Quantity]]
"""The equipment, and a year's sales in €."""


def heat_sold_mwh(production: Production, lengths: Lengths, values: Values) -> Quantity:
    lost_mwh = values["heat_main_loss_w_per_m"] * HOURS_PER_YEAR / 1e6 * lengths.reach("heat").length_m
    return np.maximum(production.heat_mwh_per_year - lost_mwh, 0)


def _heat(eur_per_mwh: float) -> Trade:
    def trade(production: Production, lengths: Lengths, values: Values) -> tuple[Cost, Quantity]:
        eur_per_m = (
            values["heat_main_capex_eur_per_m"]
            * production.heat_peak_mw ** values["heat_main_scale_exponent"]
        )
        capex_eur = (
            lengths.reach("heat").capex_eur(eur_per_m)
            + production.heat_peak_mw * values["heat_station_eur_per_mw"]
        )
        return equipment("heat_main", capex_eur, values), eur_per_mwh * heat_sold_mwh(
            production, lengths, values
        )

    return trade


def _oxygen(eur_per_t: float) -> Trade:
    def trade(production: Production, lengths: Lengths, values: Values) -> tuple[Cost, Quantity]:
        size = (production.oxygen_peak_kg_per_h / _REFERENCE_OXYGEN_KG_PER_H) ** values[
            "oxygen_plant_scale_exponent"
        ]
        cost, tonnes = (
            equipment("oxygen_plant", values["oxygen_plant_capex_eur"] * size, values),
            production.oxygen_kg_per_year / 1000,
        )
        power_eur = tonnes * values["oxygen_kwh_per_kg"] * production.eur_per_mwh(values)
        return replace(cost, opex_eur_per_year=cost.opex_eur_per_year + power_eur), eur_per_t * tonnes

    return trade


def _where_it_pays(names: tuple[str, str], trade: Trade) -> tuple[Component, Component]:
    def is_built(cost: Cost, sales_eur: Quantity, values: Values) -> Quantity:
        return planned(values, names[0], np.asarray(cost.eur_per_year(values["wacc"]) < sales_eur))

    def built(production: Production, lengths: Lengths, values: Values) -> Cost:
        cost, sales_eur = trade(production, lengths, values)
        pays = is_built(cost, sales_eur, values)
        return replace(
            cost,
            capex_eur=np.where(pays, cost.capex_eur, 0),
            opex_eur_per_year=np.where(pays, cost.opex_eur_per_year, 0),
        )

    def sales(production: Production, lengths: Lengths, values: Values) -> Cost:
        cost, sales_eur = trade(production, lengths, values)
        return Cost(opex_eur_per_year=np.where(is_built(cost, sales_eur, values), -sales_eur, 0))

    return Component(names[0], built), Component(names[1], sales)


def by_products(case: Case) -> tuple[Component, ...]:
    heat = (
        _where_it_pays(("heat_main", "heat_sales"), _heat(case.heat.price_eur_per_mwh)) if case.heat else ()
    )
    oxygen = (
        _where_it_pays(("oxygen_plant", "oxygen_sales"), _oxygen(case.oxygen.price_eur_per_t))
        if case.oxygen
        else ()
    )
    return (*heat, *oxygen)
