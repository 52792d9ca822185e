"""A year of one chain: where the power goes, and how much hydrogen comes of it.

Power passes three stations: the turbines, the hub behind the array cables, and the far end behind the
export cable. The electrolyser taps one of them (Singlitico et al. 2021, supplement 1.2 and 1.3).
"""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.preset import choice
from siting.energy.dispatch import BatteryBank, Offer, dispatch
from siting.energy.wear import levelised, yearly_health
from siting.studies.engine.assumptions import Assumptions
from siting.studies.engine.cables import export_efficiency, turbine_count
from siting.studies.engine.combination import Combination
from siting.studies.engine.plant import SizedPlant, plant_on_bought_power, plant_on_farm
from siting.studies.engine.wind import HourlyPower
from siting.units import HOURS_PER_YEAR, LHV_KWH_PER_KG, Floats

TURBINES, HUB, FAR_END = range(3)
_TAPS = {"turbine": TURBINES, "hub": HUB, "far_end": FAR_END, "none": FAR_END}


@dataclass(frozen=True)
class Flows:
    """A chain's yearly amounts, and the ratings that they need."""

    plant: SizedPlant | None
    tap: int
    """The station at which the electrolyser takes its power: `TURBINES`, `HUB` or `FAR_END`."""
    source_mwh: float
    array_mw: float = 0.0
    export_mw: float = 0.0
    passed_mwh: float = 0.0
    """Electricity that reaches the customer without ever being hydrogen."""
    curtailed_share: float = 0.0
    """The share of the farm's energy that neither the electrolyser nor the cable takes."""
    hydrogen_share: float = 0.0
    """The plant's share of the power that is used at the tap. Hydrogen bears this share of all costs before it."""
    plant_mwh: float = 0.0
    operating_hours: float = 0.0
    produced_kg: float = 0.0
    """The constant yearly amount that has the same present value as the output of the ageing stacks."""
    delivered_kg: float = 0.0
    """The amount that is produced, less leaks and what the standby fuel cell burns."""
    standby_mw: float = 0.0
    unmet_standby_mwh: float = 0.0


def flows_of(option: Combination, wind: HourlyPower | None, values: Assumptions) -> Flows:
    """Return a year of one chain. `wind` is None if the chain runs on bought power."""
    tap = _TAPS[option.chain.placement]
    cable = option.chain.cable
    uses_array = wind is not None and (tap > TURBINES or option.passes_power_on)
    array_efficiency = 1 - values["array_loss_share"] if uses_array else 1.0
    cable_efficiency = export_efficiency(cable, values) if cable else 1.0
    # This is the share of the source's power that reaches each station.
    reach = {TURBINES: 1.0, HUB: array_efficiency, FAR_END: array_efficiency * cable_efficiency}
    source, plant = _source_and_plant(option, wind, reach[tap], values)
    source_mwh = float(source.values.sum() * source.scale)
    if plant and option.is_bought and not option.is_buffer:  # nothing is bought while it is out of service
        source_mwh *= values["electrolyser_availability"]
    # Cables are rated for a farm without its losses, which do not occur in every hour.
    headroom = 1 / wind.kept_share(values) if wind else 1.0
    whole_mw = source.values.max() * headroom
    if plant and tap == FAR_END and wind and not option.passes_power_on:
        source = _within_cable(source, plant, values)

    at_tap_mw = source.values * reach[tap]
    taken_mw = np.zeros_like(at_tap_mw)
    flows = Flows(plant, tap, source_mwh)
    if plant:
        taken_mw, flows = _electrolysis(option, flows, plant, HourlyPower(at_tap_mw, source.scale), values)
    passed_mw = np.maximum(at_tap_mw - taken_mw, 0.0) if option.passes_power_on else np.zeros_like(at_tap_mw)
    if plant and wind and tap < FAR_END:  # the cables take the rest of the farm's rating, and no more
        passed_mw = np.minimum(passed_mw, max(values["farm_mw"] - plant.rated_mw, 0.0))

    before_tap_mw = source.values.max() * headroom
    after_tap_mw = passed_mw.max() / reach[tap] * headroom
    if plant and wind:
        after_tap_mw = min(after_tap_mw, max(values["farm_mw"] - plant.rated_mw, 0.0) / reach[tap])
    used_mwh = taken_mw.sum() + passed_mw.sum()
    curtailed = 1 - used_mwh * source.scale / reach[tap] / source_mwh if wind and source_mwh else 0.0
    array_mw = whole_mw if tap > TURBINES else after_tap_mw
    export_mw = (before_tap_mw if tap > HUB else after_tap_mw) * array_efficiency
    return replace(
        flows,
        array_mw=float(array_mw) if uses_array else 0.0,
        export_mw=float(export_mw) if cable else 0.0,
        passed_mwh=float(passed_mw.sum() * source.scale * reach[FAR_END] / reach[tap]),
        curtailed_share=float(curtailed),
        hydrogen_share=float(taken_mw.sum() / used_mwh) if used_mwh else float(plant is not None),
    )


def _source_and_plant(
    option: Combination, wind: HourlyPower | None, reach: float, values: Assumptions
) -> tuple[HourlyPower, SizedPlant | None]:
    """Return the source's power in MW, and the plant. `reach` is the share of that power that reaches the plant.

    Bought power is steady, so one hour stands for the whole year.
    """
    if wind:
        farm_mw = wind.values * values["farm_mw"] * wind.kept_share(values)
        plant = plant_on_farm(option, farm_mw.max() * reach, values) if option.has_electrolyser else None
        return HourlyPower(farm_mw, wind.scale), plant
    plant = plant_on_bought_power(option, values) if option.has_electrolyser else None
    needed_mw = plant.rated_draw_mw if plant and not option.is_buffer else values["delivered_mw"]
    return HourlyPower(np.array([needed_mw / reach]), HOURS_PER_YEAR), plant


def _within_cable(source: HourlyPower, plant: SizedPlant, values: Assumptions) -> HourlyPower:
    """Return the source's power, cut to what the plant draws if the cable is sized only for that."""
    if choice(values, "cable_sized_for") == "farm":
        return source
    return HourlyPower(np.minimum(source.values, plant.rated_draw_mw), source.scale)


def _electrolysis(
    option: Combination, flows: Flows, plant: SizedPlant, supply: HourlyPower, values: Assumptions
) -> tuple[Floats, Flows]:
    """Return the power that the plant takes in each hour (eq. 1 and 2), and the flows with its output filled in."""
    offered_mw = supply.values
    if option.strategy == "electricity_first":
        offered_mw = np.maximum(offered_mw - max(values["farm_mw"] - plant.rated_mw, 0.0), 0.0)
    elif option.is_bought:
        offered_mw = np.minimum(offered_mw, plant.rated_draw_mw)
    nothing = np.zeros_like(offered_mw)
    offer = Offer(nothing, offered_mw, nothing, supply.values - offered_mw, nothing)
    ledger = dispatch(offer, plant.machine, BatteryBank())

    available = values["electrolyser_availability"]
    hours = float(np.count_nonzero(ledger.electrolyser_mw) * supply.scale * available)
    life = min(values[f"{option.technology}_lifetime_years"], values["project_years"])
    by_year = yearly_health(plant.degradation_per_h, plant.machine.stack_hours, hours, life)
    health = float(levelised(by_year, values["wacc"]))
    produced_kg = float(ledger.hydrogen_kg.sum() * supply.scale * available * health)

    unmet_mwh = float(ledger.import_mw.sum() * supply.scale)
    standby_mw = 0.0
    burned_kg = 0.0
    if option.chain.standby:  # Eriksson and Hulting 2023, eq. 10 to 12
        idle_mw = turbine_count(values) * values["turbine_idle_kw"] / 1000
        unmet_mwh += idle_mw * np.count_nonzero(supply.values == 0) * supply.scale
        standby_mw = idle_mw + plant.machine.standby_share * plant.machine.rated_mw
        burned_kg = 1000 * unmet_mwh / values["standby_efficiency"] / LHV_KWH_PER_KG
        unmet_mwh = 0.0
    kept = values["compressor_efficiency"] if plant.gas.compressor_kwh_per_kg else 1.0
    # While the plant is out of service, its power is lost unless there is another use for it.
    taken_mw = ledger.wind_mw * (available if option.passes_power_on else 1.0)
    return taken_mw, replace(
        flows,
        plant_mwh=float(ledger.electrolyser_mw.sum() * supply.scale * available),
        operating_hours=hours,
        produced_kg=produced_kg,
        delivered_kg=max(produced_kg * kept - burned_kg, 0.0),
        standby_mw=standby_mw,
        unmet_standby_mwh=unmet_mwh if unmet_mwh > 1e-3 else 0.0,
    )
