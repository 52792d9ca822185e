"""An electrolyser technology: its output over load (Singlitico et al. 2021, supplement 1.3.3)."""

from typing import NamedTuple

import numpy as np

from siting.case.preset import Scalars
from siting.units import LHV_KWH_PER_KG, Quantity


class Machine(NamedTuple):
    """What dispatch needs of an electrolyser. The defaults are an ideal one; loads are shares of rating."""

    rated_mw: float
    kg_per_h: float
    """New, at rated load."""
    converter_efficiency: float = 1.0
    conditioning_mwh_per_kg: float = 0.0
    """Drawn from the same supply."""
    min_load: float = 0.0
    max_load: float = 1.0
    parasitic_share: float = 0.0
    part_load_gain: float = 0.0
    standby_share: float = 0.0
    cold_after_h: float = np.inf
    cold_start_share: float = 0.0
    """Of an hour's output, lost in a cold start."""
    degradation_per_h: float = 0.0
    stack_hours: float = np.inf
    stop_wear_h: float = 0.0
    """The running hours that age a stack as much as one stop."""


def prefix_of(technology: str | None) -> str:
    """What the names of its parameters start with."""
    return technology or "electrolyser"


def machine_of(
    technology: str | None, rated_mw: float, conditioning_kwh_per_kg: float, values: Scalars
) -> Machine:
    kg_per_h = 1000 * rated_mw * values[f"{prefix_of(technology)}_efficiency"] / LHV_KWH_PER_KG
    figures = [rated_mw, kg_per_h, values["converter_efficiency"], conditioning_kwh_per_kg / 1000]
    if technology:
        names = ("min_load", "max_load", "parasitic_share", "part_load_gain", "standby_share")
        figures += [values[f"{technology}_{name}"] for name in names]
        figures += [values["cold_after_h"], values[f"{technology}_cold_start_minutes"] / 60]
        figures += [values[f"{technology}_degradation_per_1000h"] / 1000, values[f"{technology}_stack_hours"]]
    return Machine(*map(float, figures))


def output_share(load: Quantity, parasitic_share: float, part_load_gain: float) -> Quantity:
    """Output over rated output. Cells gain efficiency at part load, while pumps and controls draw the same."""
    return (load - parasitic_share) / (1 - parasitic_share) * (1 + part_load_gain * (1 - load))


def full_draw_mw(machine: Machine) -> float:
    """At the highest load, with converter and conditioning."""
    electrolysis_mw = machine.max_load * machine.rated_mw / machine.converter_efficiency
    return electrolysis_mw + peak_kg_per_h(machine) * machine.conditioning_mwh_per_kg


def peak_kg_per_h(machine: Machine) -> float:
    """With a new stack at the highest load."""
    return float(
        machine.kg_per_h * output_share(machine.max_load, machine.parasitic_share, machine.part_load_gain)
    )
