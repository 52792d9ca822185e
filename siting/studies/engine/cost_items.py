"""A chain's components with their costs, and which product bears each (Singlitico et al. 2021, eq. 37 to 40)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from siting.case.preset import choice
from siting.costs.annuity import Cost
from siting.costs.conditioning import compression_kwh_per_kg
from siting.studies.engine import equipment
from siting.studies.engine.assumptions import Assumptions
from siting.studies.engine.cables import array_cost, export_cost, turbine_count
from siting.studies.engine.combination import Combination
from siting.studies.engine.flows import FAR_END, HUB, Flows
from siting.studies.engine.pipes import pipe_cost, pressed_pipe
from siting.studies.engine.plant import SizedPlant, buffer_kg, link_kg_per_h
from siting.units import LHV_KWH_PER_KG


@dataclass(frozen=True)
class Item:
    """One component of a chain, with its cost."""

    name: str
    cost: Cost
    hydrogen_share: float = 1.0
    """The share of the cost that hydrogen bears. Electricity bears the rest."""
    is_storage: bool = False


def items_of(option: Combination, flows: Flows, values: Assumptions, years: int) -> list[Item]:
    """Return the components of a chain that cost anything, roughly in the order in which the energy passes them."""
    items = [*_electrical(option, flows, values, years), *_hub(option, flows, values, years)]
    if flows.plant:
        items += _hydrogen(option, flows, flows.plant, values, years)
        items += _store(option, flows, flows.plant, values, years)
    if flows.plant and option.generator != "none":
        kg_per_h = link_kg_per_h(option, values) if option.is_bought else flows.plant.peak_kg_per_h
        rated_mw, mwh = (generated_mwh(option, kg, values) for kg in (kg_per_h, flows.delivered_kg))
        one_way = values if option.pipes_hydrogen else values.changed(directions=1)
        items.append(
            Item(option.generator, equipment.generator_cost(option.generator, rated_mw, mwh, one_way, years))
        )
    if not option.sells_hydrogen:
        items = [replace(item, hydrogen_share=0.0) for item in items]
    return [item for item in items if _costs_anything(item.cost)]


def _costs_anything(cost: Cost) -> bool:
    return bool(cost.capex_eur or cost.opex_eur_per_year or any(eur for _, eur in cost.replacements))


def generated_mwh(option: Combination, kg: float, values: Assumptions) -> float:
    """Return the electricity that the chain's generator makes of this much hydrogen, or 0 without a generator."""
    if option.generator == "none":
        return 0.0
    return float(kg * LHV_KWH_PER_KG / 1000 * values[f"{option.generator}_efficiency"])


def store_kg(option: Combination, flows: Flows, values: Assumptions) -> float:
    """Return the working gas of the chain's cavern or tank (Walavalkar 2021, section 3.3.5), or 0 without one."""
    if option.storage == "none":
        return 0.0
    return (
        buffer_kg(option, values)
        if option.is_buffer
        else flows.delivered_kg / values["storage_cycles_per_year"]
    )


def _bought(mwh: float, market: str, values: Assumptions, years: int) -> Cost:
    """Return the yearly cost of power that is bought on a market, at the levelised price."""
    return Cost(0.0, mwh * values.steady(f"{market}_electricity_eur_per_mwh", years), years)


def _electrical(option: Combination, flows: Flows, values: Assumptions, years: int) -> Iterator[Item]:
    """Yield the source of the power and the cables. Hydrogen shares only in what lies before the electrolyser."""
    share = flows.hydrogen_share
    if option.is_bought:
        yield Item(
            "electricity", _bought(flows.source_mwh, choice(values, "bought_from"), values, years), share
        )
    else:
        yield Item("wind_farm", equipment.farm_cost(values, years), share)
    if flows.array_mw:
        yield Item(
            "array_cables", array_cost(flows.array_mw, values, years), share if flows.tap >= HUB else 0.0
        )
    if option.chain.cable and flows.export_mw:
        cable = export_cost(option.chain.cable, flows.export_mw, values, years)
        yield Item(f"{option.chain.cable}_export", cable, share if flows.tap == FAR_END else 0.0)


def _hub(option: Combination, flows: Flows, values: Assumptions, years: int) -> Iterator[Item]:
    """Yield the platform or the island, if the chain has one."""
    rated_mw = flows.plant.rated_mw if flows.plant else 0.0
    if option.chain.hub == "platform":
        capex_eur = 1000 * rated_mw * values["platform_eur_per_kw"]
        yield Item("platform", equipment.maintained("platform", capex_eur, values, years))
    elif option.chain.hub == "island":  # shared by footprint (eq. 32)
        cable = option.chain.cable
        station_m2 = flows.export_mw * values[f"{cable}_footprint_m2_per_mw"] if cable else 0.0
        plant_m2 = rated_mw * values[f"{option.technology}_footprint_m2_per_mw"] if flows.tap == HUB else 0.0
        area_m2 = station_m2 + plant_m2
        if flows.tap == FAR_END:
            share = flows.hydrogen_share
        elif area_m2:
            share = plant_m2 / area_m2
        else:
            share = 1.0
        yield Item("island", Cost(equipment.island_eur(area_m2, values), 0.0, years), share)


def _hydrogen(
    option: Combination, flows: Flows, plant: SizedPlant, values: Assumptions, years: int
) -> Iterator[Item]:
    """Yield what makes and moves the hydrogen: water, electrolyser, standby, compressor and pipelines."""
    units = turbine_count(values) if option.chain.placement == "turbine" else 1.0
    ends = values["directions"] if option.pipes_hydrogen and option.generator != "none" else 1
    if option.is_at_sea:
        yield Item("desalination", equipment.desalination_cost(plant.peak_kg_per_h, units, values, years))
    else:
        site_eur = flows.produced_kg / 365 * values["land_eur_per_kg_day"]
        water_m3 = flows.produced_kg * values["fresh_water_l_per_kg"] / 1000
        yield Item("site", equipment.maintained("land", site_eur, values, years))
        yield Item("water", Cost(0.0, water_m3 * values["fresh_water_eur_per_m3"], years))
    electrolyser, stacks = equipment.electrolyser_costs(
        option.technology,
        plant.rated_mw * ends,
        units * ends,
        option.is_at_sea,
        flows.operating_hours / ends,
        values,
        years,
    )
    yield Item("electrolyser", electrolyser)
    yield Item("stack_replacement", stacks)
    if option.chain.standby:
        fuel_cell, tank = equipment.standby_costs(flows.standby_mw, values, years)
        yield Item("standby_fuel_cell", fuel_cell)
        yield Item("standby_tank", tank)
    elif flows.unmet_standby_mwh:
        yield Item("standby_power", _bought(flows.unmet_standby_mwh, "onshore", values, years))
    if plant.gas.collection:
        yield Item("collection_pipelines", pipe_cost(plant.gas.collection, 1.0, values, years))
    yield Item(
        "compressor",
        equipment.compressor(plant.gas.compressor_kwh_per_kg, plant.peak_kg_per_h * ends, values, years),
    )
    if plant.gas.export:
        yield Item("export_pipeline", pipe_cost(plant.gas.export, values["subsea_share"], values, years))


def _store(
    option: Combination, flows: Flows, plant: SizedPlant, values: Assumptions, years: int
) -> Iterator[Item]:
    """Yield the store at the far end, with its pipeline and its compressor (Walavalkar 2021, table 29).

    They have the store's lifetime, and the compressor runs on bought power.
    """
    kind = option.storage
    if kind == "none":
        return
    life = values[f"{kind}_lifetime_years"]
    needed_bar = values[f"{kind}_bar"]
    arriving_bar = values["pipeline_delivery_bar"]
    if not option.pipes_hydrogen:
        arriving_bar = max(arriving_bar, values[f"{option.technology}_outlet_bar"])
    capex_eur = values[f"{kind}_fixed_eur"] + store_kg(option, flows, values) * values[f"{kind}_eur_per_kg"]
    costs: dict[str, Cost] = {kind: equipment.maintained(kind, capex_eur, values, life)}
    if length_km := values[f"{kind}_distance_km"]:  # one compressor drives the gas there and into the store
        limit = values.changed(pipeline_max_bar=max(values["pipeline_max_bar"], 1.1 * needed_bar))
        pipe = pressed_pipe(plant.peak_kg_per_h, length_km, values["pipeline_diameter_mm"], needed_bar, limit)
        costs["storage_pipeline"] = pipe_cost(pipe, 0.0, values, life)
        needed_bar = pipe.inlet_bar
    kwh_per_kg = float(compression_kwh_per_kg(arriving_bar, needed_bar, values))
    costs["storage_compressor"] = equipment.compressor(kwh_per_kg, plant.peak_kg_per_h, values, life)
    if choice(values, "conditioning_power") == "counted":
        costs["storage_power"] = _bought(flows.delivered_kg * kwh_per_kg / 1000, "onshore", values, years)
    yield from (Item(name, cost, is_storage=True) for name, cost in costs.items())
