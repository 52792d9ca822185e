"""The risk analyses of a solution, by name."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from siting.analysis.money import appraisal_of
from siting.analysis.named import analysis
from siting.analysis.rfnbo import qualifying_of
from siting.analysis.risk.as_built import BuiltDesign, Driver, SampleResults, drivers, percentile_of
from siting.analysis.risk.hindsight import MonteCarlo, Swing, monte_carlo, tornado
from siting.analysis.risk.sampling import Sampler
from siting.analysis.site import cell_trees
from siting.case.risk_inputs import market_inputs
from siting.case.sections.decision import Spread
from siting.search.solution import Solution
from siting.search.spreads import at_ends, draw, planned_values, spreads_of, with_the_presets
from siting.units import Floats


@analysis
def risk_spreads(solution: Solution) -> dict[str, Spread]:
    """Return the range of each uncertain input."""
    return spreads_of(solution.case, solution.values)


def _at_ends(solution: Solution, spreads: Mapping[str, Spread]) -> Sampler:
    return Sampler.over(solution.factory, at_ends(spreads, planned_values(solution.case, solution.values)), 2)


@analysis
def _at_ends_of_spreads(solution: Solution) -> Sampler:
    return _at_ends(solution, risk_spreads(solution))


@analysis
def random_samples(solution: Solution) -> Sampler:
    """Return the samples that the case's `[risk]` table asks for."""
    return Sampler.over(solution.factory, draw(solution.case, risk_spreads(solution), solution.values))


@analysis
def tornado_of(solution: Solution) -> list[Swing]:
    """Return the optimum's LCoH with each input in turn at its low and at its high, widest swing first."""
    ends = _at_ends_of_spreads(solution)
    return tornado(ends, solution.ranked_options, cell_trees(solution), risk_spreads(solution))


@analysis
def monte_carlo_of(solution: Solution) -> MonteCarlo | None:
    """Return the optimum of each sample, with place and mode chosen anew. A case without `[risk]` gives None."""
    if solution.case.risk is None:
        return None
    found = monte_carlo(random_samples(solution), solution.ranked_options, cell_trees(solution))
    if solution.obeyed:  # The fit of the regret knows no checks, so it also covers the cells that fail them.
        found.regret_eur_per_kg[np.isinf(solution.prices.lowest)] = np.inf
    return found


def built_design(solution: Solution) -> BuiltDesign:
    """Return the optimum with its place, its modes and all its sizes fixed."""
    return BuiltDesign(solution.case, solution.option, solution.lengths, qualifying_of(solution))


@analysis
def as_built_samples(solution: Solution) -> SampleResults | None:
    """Return the optimum's results in the samples in which it can deliver. A case without `[risk]` gives None."""
    if solution.case.risk is None:
        return None
    return built_design(solution).results(random_samples(solution)).where_feasible()


@analysis
def drivers_of(solution: Solution) -> list[Driver]:
    """Return what moves the design as built: over the case's ranges, and the preset's for all other inputs."""
    own = risk_spreads(solution)
    spreads = with_the_presets(own, solution.case, solution.values)
    ends = _at_ends_of_spreads(solution) if spreads == own else _at_ends(solution, spreads)
    return drivers(built_design(solution), spreads, ends)


def sampled_figures(solution: Solution) -> dict[str, Floats]:
    """Return the samples of each figure that the design as built has, by the figure's name."""
    results = as_built_samples(solution)
    found = vars(results) if results else {}
    return {name: samples for name, samples in found.items() if samples is not None and len(samples)}


def as_built_figures(solution: Solution) -> dict[str, Any] | None:
    """Return the percentiles of the design as built, as a summary holds them; None if it delivers in no sample."""
    if not (sampled := sampled_figures(solution)):
        return None
    headlines = appraisal_of(solution).figures | {"lcoh_eur_per_kg": solution.best.lcoh_eur_per_kg}

    def spread(name: str) -> dict[str, float] | None:
        if name not in sampled or (headline := headlines[name]) is None:
            return None
        return {f"p{percent}": float(np.percentile(sampled[name], percent)) for percent in (10, 50, 90)} | {
            "headline": headline,
            "headline_percentile": percentile_of(headline, sampled[name]),
        }

    def share_under(name: str, limit: float) -> float | None:
        return float(np.mean(sampled[name] < limit)) if name in sampled else None

    market = risk_spreads(solution).keys() & market_inputs(solution.case).keys()
    return {
        **{name: spread(name) for name in ("lcoh_eur_per_kg", "npv_eur", "min_dscr")},
        "loss_share": share_under("npv_eur", 0),
        "dscr_under_target_share": share_under("min_dscr", solution.case.finance.target_dscr),
        "dscr_under_one_share": share_under("min_dscr", 1),
        "held_fixed": [kind for kind in ("price", "volume") if not any(kind in name for name in market)],
    }
