"""An electrolyser technology: its output over load (Singlitico et al. 2021, supplement 1.3.3)."""

from typing import NamedTuple

import numpy as np

from siting.case.preset import Scalars
from siting.units import LHV_KWH_PER_KG, Quantity


class Machine(NamedTuple):
    """An electrolyser as the dispatch sees it. The defaults describe an ideal one, and loads are shares of the rating."""

    rated_mw: float
    kg_per_h: float
    """The output of a new stack at rated load."""
    converter_efficiency: float = 1.0
    conditioning_mwh_per_kg: float = 0.0
    """The power for compression and the like, which comes from the same supply."""
    min_load: float = 0.0
    max_load: float = 1.0
    parasitic_share: float = 0.0
    part_load_gain: float = 0.0
    standby_share: float = 0.0
    cold_after_h: float = np.inf
    cold_start_share: float = 0.0
    """The share of an hour's output that a cold start loses."""
    degradation_per_h: float = 0.0
    stack_hours: float = np.inf
    stop_wear_h: float = 0.0
    """The running hours that age a stack as much as one stop."""


def prefix_of(technology: str | None) -> str:
    """Return the word with which the names of a technology's parameters start."""
    return technology or "electrolyser"


def machine_of(
    technology: str | None, rated_mw: float, conditioning_kwh_per_kg: float, values: Scalars
) -> Machine:
    """Return an electrolyser of this technology and rating. Without a technology its efficiency is constant."""
    ideal = Machine(
        rated_mw=float(rated_mw),
        kg_per_h=float(1000 * rated_mw * values[f"{prefix_of(technology)}_efficiency"] / LHV_KWH_PER_KG),
        converter_efficiency=float(values["converter_efficiency"]),
        conditioning_mwh_per_kg=float(conditioning_kwh_per_kg / 1000),
    )
    if not technology:
        return ideal

    def own(name: str) -> float:
        return float(values[f"{technology}_{name}"])

    return ideal._replace(
        min_load=own("min_load"),
        max_load=own("max_load"),
        parasitic_share=own("parasitic_share"),
        part_load_gain=own("part_load_gain"),
        standby_share=own("standby_share"),
        cold_after_h=float(values["cold_after_h"]),
        cold_start_share=own("cold_start_minutes") / 60,
        degradation_per_h=own("degradation_per_1000h") / 1000,
        stack_hours=own("stack_hours"),
    )


def output_share(load: Quantity, parasitic_share: float, part_load_gain: float) -> Quantity:
    """Return the output at a load, as a share of the rated output.

    The cells gain efficiency at part load, while pumps and controls draw the same power at any load.
    """
    return (load - parasitic_share) / (1 - parasitic_share) * (1 + part_load_gain * (1 - load))


def full_draw_mw(machine: Machine) -> float:
    """Return the power that the plant draws at its highest load, with the converter's loss and the conditioning."""
    electrolysis_mw = machine.max_load * machine.rated_mw / machine.converter_efficiency
    return electrolysis_mw + peak_kg_per_h(machine) * machine.conditioning_mwh_per_kg


def peak_kg_per_h(machine: Machine) -> float:
    """Return the output of a new stack at its highest load."""
    return float(
        machine.kg_per_h * output_share(machine.max_load, machine.parasitic_share, machine.part_load_gain)
    )
