"""The electrolyser's size, and with it the pipes and the power that conditioning takes."""

from dataclasses import dataclass

from siting.case.preset import Scalars, choice
from siting.energy.electrolyser import Machine, machine_of, peak_kg_per_h
from siting.studies.engine.assumptions import Assumptions
from siting.studies.engine.combination import Combination
from siting.studies.engine.gas import GasPath, export_pipe, gas_path
from siting.studies.engine.pipes import linepack_kg
from siting.units import LHV_KWH_PER_KG

_SIZING_ROUNDS = 3
"""Size and compression depend on each other, but so weakly that this many rounds settle them."""


@dataclass(frozen=True)
class SizedPlant:
    """An electrolyser of a known size, with its compression and pipes."""

    rated_mw: float
    """What the electrolyser draws at its rating, rectifier included."""
    machine: Machine
    """The electrolyser with a new stack. Ageing is applied later, to the yearly output."""
    degradation_per_h: float
    peak_kg_per_h: float
    gas: GasPath

    @property
    def rated_draw_mw(self) -> float:
        """Return the power that the plant draws at its rating, with the compressor and desalination."""
        return self.rated_mw + self.machine.kg_per_h * self.machine.conditioning_mwh_per_kg


def plant_of(option: Combination, rated_mw: float, values: Assumptions) -> SizedPlant:
    """Return the plant with this rating, and the pipes and the conditioning power that it needs."""
    in_turbine = option.chain.placement == "turbine"
    rectifier = values["turbine_converter_efficiency" if in_turbine else "converter_efficiency"]
    figures = values.changed(converter_efficiency=rectifier)
    machine = machine_of(option.technology, rated_mw * rectifier, 0.0, figures)
    peak = peak_kg_per_h(machine)
    gas = gas_path(option, peak, values)
    kwh_per_kg = gas.compressor_kwh_per_kg
    if option.is_at_sea:
        kwh_per_kg += values["seawater_l_per_kg"] / 1000 * values["desalination_kwh_per_m3"]
    if choice(values, "conditioning_power") != "counted":
        kwh_per_kg = 0.0
    new = machine._replace(conditioning_mwh_per_kg=kwh_per_kg / 1000, degradation_per_h=0.0)
    return SizedPlant(rated_mw, new, machine.degradation_per_h, peak, gas)


def plant_on_farm(option: Combination, peak_supply_mw: float, values: Assumptions) -> SizedPlant:
    """Return the plant that takes `electrolyser_share` of the farm's rating, or of the peak supply."""
    share = values["electrolyser_share"]
    on_peak = choice(values, "electrolyser_sized_on") == "peak"
    rated_mw = share * (peak_supply_mw if on_peak else values["farm_mw"])
    if on_peak:  # The share then includes the power for conditioning.
        for _ in range(_SIZING_ROUNDS):
            rated_mw *= share * peak_supply_mw / plant_of(option, rated_mw, values).rated_draw_mw
    if option.chain.placement != "turbine" and (module_mw := values["electrolyser_module_mw"]):
        rated_mw = max(round(rated_mw / module_mw), 1) * module_mw
    return plant_of(option, rated_mw, values)


def plant_on_bought_power(option: Combination, values: Assumptions) -> SizedPlant:
    """Return the plant that runs steadily and, with new stacks, makes the hydrogen for `delivered_mw`.

    The plant of a buffer only refills the store, and draws at most about `delivered_mw`.
    """
    kg_per_h = link_kg_per_h(option, values)
    rectified = values[f"{option.technology}_efficiency"] * values["converter_efficiency"]
    if not option.is_buffer:
        return plant_of(option, kg_per_h * LHV_KWH_PER_KG / 1000 / rectified, values)
    refill_kg_per_h = buffer_kg(option, values) * values["linepack_cycles_per_day"] / 24
    rated_mw = refill_kg_per_h * LHV_KWH_PER_KG / 1000 / rectified
    plant = plant_of(option, rated_mw, values)
    return plant_of(option, rated_mw * min(values["delivered_mw"] / plant.rated_draw_mw, 1.0), values)


def link_kg_per_h(option: Combination, values: Scalars) -> float:
    """Return the flow of hydrogen that delivers `delivered_mw`, after the losses of any generator."""
    efficiency = 1.0 if option.generator == "none" else values[f"{option.generator}_efficiency"]
    return float(1000 * values["delivered_mw"] / efficiency / LHV_KWH_PER_KG)


def buffer_kg(option: Combination, values: Scalars) -> float:
    """Return the size of a store behind a cable: the linepack of a pipeline in its place (Patel et al., section
    4.5).
    """
    return linepack_kg(export_pipe(link_kg_per_h(option, values), values), values)
