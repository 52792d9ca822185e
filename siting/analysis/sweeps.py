"""How the answer changes with size, and with distance (Reichartz et al. 2023, figures 7 to 9)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from siting.analysis.named import analysis
from siting.analysis.site import cell_trees, demand_km
from siting.costs.lcoh import Option
from siting.routes.lengths import Lengths, ways_to_customer
from siting.search.search_space import size_range_mw, whole_modules
from siting.search.solution import Solution
from siting.units import Floats, Ints

_SIZES = 50


@dataclass(frozen=True)
class SizeCurve:
    """Each mode's LCoH at its best place, by size. Technology, PV and battery stay as chosen for that mode."""

    electrolyser_mw: Floats
    lcoh_eur_per_kg: dict[str, Floats]


@analysis
def size_curve_of(solution: Solution) -> SizeCurve | None:
    """Return the LCoH over the range of sizes. A case with a given capacity factor holds for one size, and has none."""
    case = solution.case
    if case.electrolyser.capacity_factor is not None:
        return None
    chosen_mw = [option.production.electrolyser_mw for option in solution.ranked_options]
    sizes_mw = np.unique(np.r_[whole_modules(case, np.geomspace(*size_range_mw(case), _SIZES)), chosen_mw])
    factory = solution.factory
    if case.electrolyser.power_mw != "auto":  # The plot was chosen for the one size that the case builds.
        factory = replace(factory, obeyed=factory.obeyed.without("plot_size"))
    curves = {}
    for option in solution.ranked_options:
        batch = factory.batch(option.scheme, replace(option.production.plant, electrolyser_mw=sizes_mw))
        curves[option.mode.name], _ = cell_trees(solution)[option.routes].cheapest(batch, len(sizes_mw))
    return SizeCurve(sizes_mw, curves)


@dataclass(frozen=True)
class ModeMap:
    """The cheapest mode by daily output and by the straight distance to the customer."""

    distance_km: Floats
    output_kg_per_day: Floats
    modes: tuple[str, ...]
    winner: Ints
    """The number of the cheapest mode, by output and distance; -1 where no mode serves."""


@analysis
def mode_map_of(solution: Solution) -> ModeMap | None:
    """Return the mode map round the optimum's output and distance. A case with several customers has none."""
    if len(solution.case.buyers) > 1:
        return None
    own_km = demand_km(solution)
    own_kg_per_day = solution.best.produced_kg_per_year / 365
    distance_km = np.geomspace(min(1, max(own_km, 0.1) / 2), max(1000, 2 * own_km), 240)
    output_kg_per_day = np.geomspace(min(200, own_kg_per_day / 2), max(20_000, 2 * own_kg_per_day), 200)
    plant = solution.option.production.plant
    options = [solution.factory.option(option.scheme, plant) for option in solution.ranked_options]
    running = [option for option in options if option.production.produced_kg_per_year]
    return cheapest_modes(running, solution.lengths, distance_km, output_kg_per_day)


def cheapest_modes(
    options: Sequence[Option], on_site: Lengths, distance_km: Floats, output_kg_per_day: Floats
) -> ModeMap:
    """Return the cheapest option at each output and distance.

    Each plant is scaled at its capacity factor. It keeps the routes on its site, and the way to the customer takes
    the paper's detour factors.
    """
    prices = []
    for option in options:
        lengths = on_site.with_routes(ways_to_customer(option.routes, 1000 * distance_km, option.values))
        scale = 365 * output_kg_per_day[:, None] / option.production.produced_kg_per_year
        obeyed = option.obeyed.only(
            ["pipe_flow"]
        )  # The plot and the cable are those of this site and size alone.
        prices.append(
            replace(option, production=option.production.scaled(scale), obeyed=obeyed).lcoh_eur_per_kg(
                lengths
            )
        )
    winner = np.where(np.isfinite(np.min(prices, 0)), np.argmin(prices, 0), -1)
    return ModeMap(distance_km, output_kg_per_day, tuple(option.mode.name for option in options), winner)
