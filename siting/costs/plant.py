"""What every mode needs: the electrolyser and its supplies (Reichartz et al. 2023, table 1), and the hybrids."""

import numpy as np

from siting.case.preset import Scalars, Values, choice
from siting.costs.annuity import Cost, equipment
from siting.costs.cable import cable, cable_losses, switchgear
from siting.costs.component import Component, planned
from siting.costs.electrolyser import electrolyser_cost, stack_cost
from siting.energy.electrolyser import prefix_of
from siting.energy.production import Production
from siting.lengths import Lengths


def electrolyser(production: Production, lengths: Lengths, values: Values) -> Cost:
    return electrolyser_cost(production.technology, production.electrolyser_mw, values)


def stack_replacement(production: Production, lengths: Lengths, values: Values) -> Cost:
    name = prefix_of(production.technology)
    if not np.any(values[f"{name}_stack_cost_share"]):  # the paper replaces the whole electrolyser
        return Cost()
    return stack_cost(
        name, electrolyser(production, lengths, values).capex_eur, production.wear_h_per_year(values), values
    )


def converter(production: Production, lengths: Lengths, values: Values) -> Cost:
    return equipment(
        "converter", values["converter_capex_eur_per_kw"] * 1000 * production.electrolyser_mw, values
    )


def electricity(production: Production, lengths: Lengths, values: Values) -> Cost:
    return Cost(opex_eur_per_year=production.electrolysis_mwh_per_year * production.eur_per_mwh(values))


def water(production: Production, lengths: Lengths, values: Values) -> Cost:
    m3_per_year = production.produced_kg_per_year * values["water_kg_per_kg"] / 1000
    planned_m3 = (
        planned(values, "kg_per_year", production.produced_kg_per_year) * values["water_kg_per_kg"] / 1000
    )
    pipe_eur = lengths.water.capex_eur(values["water_pipe_capex_eur_per_m"])
    return Cost(
        pipe_eur + planned_m3 * values["water_treatment_capex_eur_per_m3_year"],
        m3_per_year * (values["water_price_eur_per_m3"] + values["water_treatment_opex_eur_per_m3"]),
        values["water_lifetime_years"],
    )


def pv(production: Production, lengths: Lengths, values: Values) -> Cost:
    return equipment("pv", 1000 * production.pv_mw * values["pv_capex_eur_per_kw"], values)


def battery(production: Production, lengths: Lengths, values: Values) -> Cost:
    capex_eur = (
        production.battery_mwh * values["battery_capex_eur_per_kwh"]
        + production.battery_mw * values["battery_capex_eur_per_kw"]
    )
    return equipment("battery", 1000 * capex_eur, values)


def grid_import(production: Production, lengths: Lengths, values: Values) -> Cost:
    capacity_eur = 1000 * production.import_limit_mw * values["grid_capacity_eur_per_kw_year"]
    return Cost(opex_eur_per_year=production.import_eur_per_year + capacity_eur)


def plant_chain(values: Scalars, is_hourly: bool) -> tuple[Component, ...]:
    parts = [electrolyser, converter, electricity, cable, water]
    parts += [cable_losses] * (choice(values, "cable_sizing") == "by_current")
    parts += [switchgear] * bool(values["switchgear_capex_eur"])
    parts += [stack_replacement] * bool(is_hourly or values["electrolyser_stack_cost_share"])
    parts += [pv, battery, grid_import] * is_hourly
    return tuple(Component(cost.__name__, cost) for cost in parts)
