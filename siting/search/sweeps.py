"""How the answer changes with size, and with distance (Reichartz et al. 2023, figures 7 to 9)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from siting.costs.lcoh import Option
from siting.lengths import Lengths
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.options import OptionFactory, plant_of
from siting.search.sizing import size_range_mw, whole_modules
from siting.units import Floats, Ints

_SIZES = 50


@dataclass(frozen=True)
class SizeCurve:
    """Each mode's LCoH at its best place. Technology, PV and battery stay as chosen for that mode."""

    electrolyser_mw: Floats
    lcoh_eur_per_kg: dict[str, Floats]


def size_curve(factory: OptionFactory, options: Sequence[Option], trees: CellTrees) -> SizeCurve | None:
    case = factory.supply.case
    if case.electrolyser.capacity_factor is not None:  # it holds for one size only
        return None
    sizes_mw = whole_modules(case, np.geomspace(*size_range_mw(case), _SIZES))
    sizes_mw, curves = (
        np.unique(np.r_[sizes_mw, [option.production.electrolyser_mw for option in options]]),
        {},
    )
    for option in options:
        batch = factory.batch(option.scheme, replace(plant_of(option.production), electrolyser_mw=sizes_mw))
        curves[option.mode.name] = trees[option.routes].cheapest(batch, len(sizes_mw))[0]
    return SizeCurve(sizes_mw, curves)


@dataclass(frozen=True)
class ModeMap:
    distance_km: Floats
    """In a straight line to the demand."""
    output_kg_per_day: Floats
    modes: tuple[str, ...]
    winner: Ints
    """By output and distance; -1 where no mode serves."""


def mode_map(
    options: Sequence[Option], on_site: Lengths, distance_km: Floats, output_kg_per_day: Floats
) -> ModeMap:
    """Each option scaled at its capacity factor, with the paper's detours beyond the site's own routes."""
    prices = []
    for option in options:
        values, metres = option.values, 1000 * distance_km
        beyond = Lengths.straight(
            0,
            0,
            0,
            metres * values["pipeline_detour"],
            metres * values["drive_detour"],
            values["truck_speed_km_h"],
        )
        lengths = replace(on_site, pipeline=beyond.pipeline, drive=beyond.drive)
        production = option.production.scaled(
            365 * output_kg_per_day[:, None] / option.production.produced_kg_per_year
        )
        prices.append(replace(option, production=production).lcoh_eur_per_kg(lengths))
    winner = np.where(np.isfinite(np.min(prices, 0)), np.argmin(prices, 0), -1)
    return ModeMap(distance_km, output_kg_per_day, tuple(option.mode.name for option in options), winner)
