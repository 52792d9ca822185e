"""The price of each thing that a chain builds. Nothing outlives the years that are priced."""

import math
from dataclasses import replace

from siting.case.preset import Scalars, choice
from siting.costs.annuity import Cost
from siting.costs.conditioning import compressor_cost
from siting.costs.electrolyser import capex_eur_per_kw, stack_cost
from siting.studies.engine.assumptions import Assumptions
from siting.units import LHV_KWH_PER_KG


def maintained(name: str, capex_eur: float, values: Scalars, years: float) -> Cost:
    """Return the cost of an investment whose yearly upkeep is the share in the parameter `{name}_opex_share`."""
    return Cost(capex_eur, capex_eur * values[f"{name}_opex_share"], years)


def farm_cost(values: Scalars, years: int) -> Cost:
    """Return the cost of the wind farm. Its development is part of the investment, but needs no upkeep."""
    built = maintained("farm", 1000 * values["farm_mw"] * values["farm_capex_eur_per_kw"], values, years)
    development_eur = 1000 * values["farm_mw"] * values["farm_development_eur_per_kw"]
    return replace(built, capex_eur=built.capex_eur + development_eur)


def electrolyser_costs(
    technology: str,
    rated_mw: float,
    units: float,
    at_sea: bool,
    hours: float,
    values: Assumptions,
    years: int,
) -> tuple[Cost, Cost]:
    """Return the cost of the plant, and that of its later stacks (Singlitico et al. 2021, supplement table 3).

    The rating is split into `units` equal plants, and `hours` are the operating hours in a year.
    """
    unit_mw = rated_mw / units
    listed_eur = float(1000 * rated_mw * capex_eur_per_kw(technology, unit_mw, values))
    on_land_eur = listed_eur * values[f"{technology}_installation_share"]
    installation_eur = on_land_eur * (values["offshore_installation_factor"] if at_sea else 1.0)
    installation_eur += 1000 * rated_mw * values["electrolyser_extra_eur_per_kw"]
    size = min(unit_mw, values["electrolyser_opex_limit_mw"]) ** values["electrolyser_opex_exponent"]
    opex_eur = (listed_eur - on_land_eur) * values[f"{technology}_opex_share"] * size
    opex_eur += installation_eur * values["installation_opex_share"]
    life = min(values[f"{technology}_lifetime_years"], years)
    plant = Cost(listed_eur - on_land_eur + installation_eur, opex_eur, life)
    return plant, stacks(technology, listed_eur, hours, values, life)


def stacks(name: str, capex_eur: float, hours: float, values: Assumptions, years: float) -> Cost:
    """Return the cost of the replacement stacks, each at the price of its year (Patel et al., section 4.1)."""

    def price(year: float) -> float:
        return float(
            values.later(f"{name}_capex_eur_per_kw", year) * values.later(f"{name}_stack_cost_share", year)
        )

    if not price(0):
        return Cost(lifetime_years=years)
    names = (f"{name}_stack_cost_share", f"{name}_stack_hours")
    today = stack_cost(
        name, capex_eur, hours, {f"{name}_lifetime_years": years, **{n: values[n] for n in names}}
    )
    due = tuple((float(year), float(eur) * price(float(year)) / price(0)) for year, eur in today.replacements)
    if choice(values, "stack_payment") == "at_start":
        return Cost(sum(eur for _, eur in due), lifetime_years=years)
    return Cost(lifetime_years=years, replacements=due)


def compressor(kwh_per_kg: float, peak_kg_per_h: float, values: Scalars, years: float) -> Cost:
    """Return the cost of a compressor that takes `kwh_per_kg` of electricity, sized for the peak flow."""
    shaft_kw = kwh_per_kg * peak_kg_per_h * values["compressor_motor_efficiency"]
    cost = compressor_cost(shaft_kw, 1.0, values)
    return replace(cost, lifetime_years=min(cost.lifetime_years, years))


def desalination_cost(peak_kg_per_h: float, units: float, values: Scalars, years: int) -> Cost:
    """Return the cost of desalination for the peak flow. Each of the `units` gets whole modules, if there are any."""
    m3_per_h = peak_kg_per_h * values["seawater_l_per_kg"] / 1000
    if module := values["desalination_module_m3_per_h"]:
        m3_per_h = math.ceil(m3_per_h / units / module) * module * units
    return maintained("desalination", m3_per_h * values["desalination_eur_per_m3_h"], values, years)


def island_eur(area_m2: float, values: Scalars) -> float:
    """Return the price of an island with this area on top (Singlitico et al. 2021, supplement eq. 33 to 36).

    The island is a truncated cone of sand with a protected shore.
    """
    slope = values["island_slope"]
    top_m = math.sqrt(area_m2 / math.pi)
    foot_m = top_m + values["island_height_m"] / slope
    sand_m3 = slope * math.pi * (foot_m**3 - top_m**3) / 3
    shore_m2 = math.pi * (foot_m**2 - top_m**2) * (1 + math.hypot(1, slope))
    return float(sand_m3 * values["island_sand_eur_per_m3"] + shore_m2 * values["island_shore_eur_per_m2"])


def standby_costs(power_mw: float, values: Scalars, years: int) -> tuple[Cost, Cost]:
    """Return the cost of the standby fuel cell, and that of its tank (Eriksson and Hulting 2023, eq. 13)."""
    tank_kg = values["standby_hours"] * 1000 * power_mw / values["standby_efficiency"] / LHV_KWH_PER_KG
    return (
        maintained("standby", 1000 * power_mw * values["standby_eur_per_kw"], values, years),
        maintained("standby", tank_kg * values["standby_tank_eur_per_kg"], values, years),
    )


def generator_cost(kind: str, rated_mw: float, mwh_per_year: float, values: Assumptions, years: int) -> Cost:
    """Return the cost of a gas turbine or a fuel cell (Patel et al., section 4.4).

    If one is built at each end, the two share the year's work.
    """
    rated_mw *= values["directions"]
    capex_eur = 1000 * rated_mw * values[f"{kind}_capex_eur_per_kw"]
    if kind == "gas_turbine":
        opex_eur = rated_mw * values["gas_turbine_opex_eur_per_mw_year"]
        opex_eur += mwh_per_year * values["gas_turbine_opex_eur_per_mwh"]
        return Cost(capex_eur, opex_eur, min(values["gas_turbine_lifetime_years"], years))
    later = stacks(kind, capex_eur, mwh_per_year / rated_mw, values, years)
    each_mw = rated_mw / values["directions"]
    circuits = values["directions"] * math.ceil(each_mw / values["hvdc_circuit_mw"] - 1e-6)
    first_eur = capex_eur + later.capex_eur + circuits * values["fuel_cell_converter_eur"]
    return Cost(first_eur, capex_eur * values["fuel_cell_opex_share"], years, replacements=later.replacements)
