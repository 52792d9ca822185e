"""The notes that a reader should know before relying on a result."""

from collections.abc import Iterator

import numpy as np

from siting.analysis.money import appraisal_of
from siting.analysis.parameters import overridden, relevant_parameters
from siting.analysis.parcels import overlapping
from siting.analysis.prospects import ranked_prospects
from siting.analysis.risk.study import as_built_samples, drivers_of, monte_carlo_of, risk_spreads, tornado_of
from siting.case.preset import DEFAULT_PRESET
from siting.case.risk_inputs import market_inputs
from siting.case.sections.distribution import Distribution
from siting.energy.electrolyser import prefix_of
from siting.findings.finding import Finding, Severity, note
from siting.routes.kinds import HEAT_MAIN
from siting.routes.pipeline import pipe_flow_of
from siting.search.search_space import size_range_mw
from siting.search.solution import Solution
from siting.search.spreads import preset_spreads

_MOST_NAMES = 6


def caveats(solution: Solution) -> Iterator[Finding]:
    """Yield a note for each limit of the model that touches this case."""
    for topic in (_rival_pipe, _plant, _operation, _customers, _by_products, _contracts, _parcels, _risk):
        yield from topic(solution)


def _rival_pipe(solution: Solution) -> Iterator[Finding]:
    """Say if a pipeline that lost is priced too low. The optimum's own pipes have a design check."""
    rival = solution.modes.get("pipeline")
    if rival is None or solution.best.mode == "pipeline" or len(rival.deliveries) > 1:
        return
    flow = pipe_flow_of(rival.deliveries[0], solution.values)
    if flow and flow.severity != Severity.PASSED:
        yield note("rival_pipe_flow", f"{flow.statement} So the pipeline's cost is too low.", flow.remedy)


def _plant(solution: Solution) -> Iterator[Finding]:
    case = solution.case
    best = solution.best
    changed = overridden(solution)
    if case.electrolyser.power_mw == "auto":
        for key, bound_mw in zip(("min_mw", "max_mw"), size_range_mw(case), strict=True):
            if np.isclose(best.electrolyser_mw, bound_mw) and bound_mw != case.sizing.module_mw:
                yield note(
                    "size_at_edge",
                    f"The best size, {bound_mw:g} MW, is at the edge of the range searched.",
                    f"See sizing.{key}.",
                )
    elif case.sizing.min_mw or case.sizing.max_mw or case.sizing.module_mw:
        yield note(
            "size_range_unused",
            "The range of sizes shapes only the size curve, since the electrolyser's size is fixed.",
            'To search it, set electrolyser.power_mw = "auto".',
        )
    if (
        best.technology
        and case.preset == DEFAULT_PRESET
        and f"{best.technology}_capex_eur_per_kw" not in changed
    ):
        yield note(
            "projected_cost",
            "The electrolyser's cost is a projection for 2030.",
            'For today\'s, set preset = "planning2026".',
            keys=["preset"],
        )
    if case.electrolyser.capacity_factor and (outage := solution.values["outage_share"]):
        yield note(
            "outages_on_capacity_factor",
            f"Outages take {outage:.1%} off electrolyser.capacity_factor.",
            "If it allows for them, set parameters.outage_share = 0.",
        )
    if unused := sorted(changed - relevant_parameters(case)):
        yield note(
            "unused_parameters",
            "Some parameters are changed, but this case's technology and options do not use them.",
            f"Remove or correct: {', '.join(unused)}.",
            keys=[f"parameters.{name}" for name in unused],
        )


def _operation(solution: Solution) -> Iterator[Finding]:
    case = solution.case
    strategy = case.operation.strategy
    has_store = case.distribution.storage == "hourly"
    if strategy == "electricity_first" and (cost := solution.values["electricity_cost_eur_per_mwh"]):
        yield note(
            "curtailed_power_charged",
            f"Power that would be curtailed is charged at {cost:g} €/MWh.",
            "If it is free, set wind.electricity_cost_eur_per_mwh = 0.",
        )
    if case.operation.prices and strategy != "price_led":
        yield note(
            "prices_for_import_only",
            "operation.prices only prices grid import.",
            'To value the wind power by it, set operation.strategy = "price_led".',
        )
    if case.electrolyser.technology and solution.factory.supply.times is None:
        yield note(
            "no_cold_starts",
            "Without a wind series there are no cold starts: the electrolyser is kept warm through every calm.",
        )
    if has_store and solution.values["outage_share"]:
        yield note(
            "outages_spread_evenly",
            "Outages are taken off every hour alike. The store does not bridge a shutdown of several days.",
        )
    if not has_store and case.distribution.reliability != Distribution().reliability:
        yield note(
            "reliability_unused",
            "distribution.reliability is not used.",
            'It needs distribution.storage = "hourly".',
        )


def _customers(solution: Solution) -> Iterator[Finding]:
    case = solution.case
    deliveries = solution.best.deliveries
    served = {one["customer"] for one in deliveries}
    if dropped := [
        modes[0].customer_name for modes in solution.problem.menu if modes[0].customer_name not in served
    ]:
        effect = "lower the NPV" if case.sizing.objective == "npv" else "raise the LCoH"
        yield note("customers_not_served", f"Not served, since that would {effect}: {', '.join(dropped)}.")
    if sum(one["mode"] == "pipeline" for one in deliveries) > 1:
        yield note(
            "separate_trenches",
            "Each pipeline is priced in a trench of its own. Where they run together, one pipe would cost less.",
        )
    if any(case.price_of(one) is not None for one in case.buyers) and appraisal_of(solution).npv_eur is None:
        yield note(
            "customer_without_price",
            "There is no NPV, since a customer has no price.",
            "Give it one, or set finance.hydrogen_price_eur_per_kg.",
        )
    prospects = ranked_prospects(solution)
    if prospects is not None and solution.possible_buyers is not None:
        listed = set(prospects["name"])
        unserved = [name for name in solution.possible_buyers["name"] if name not in listed]
        if count := len(solution.possible_buyers) - len(prospects):
            examples = f", such as {', '.join(unserved[:_MOST_NAMES])}" if unserved else ""
            yield note(
                "prospects_not_served",
                f"No mode can serve {count:,} of the prospects{examples}. They are not ranked.",
            )
    if prospects is not None and (barred := int(prospects.crosses_barrier.sum())):
        yield note(
            "prospects_across_barrier",
            f"{barred:,} prospects, marked *, lie across water or a large barrier. No ferry, bridge or way round is in "
            "their cost.",
        )


def _by_products(solution: Solution) -> Iterator[Finding]:
    case = solution.case
    best = solution.best
    if HEAT_MAIN in solution.survey.ways and not best.heat_mwh_per_year:
        yield note(
            "no_heat_sold", "No heat is sold: from the optimum, the main would cost more than it earns."
        )
    if case.oxygen and not best.oxygen_kg_per_year:
        yield note("no_oxygen_sold", "No oxygen is sold: its equipment would cost more than it earns.")
    if case.heat and case.heat.demand_mwh_per_year and case.heat.season == "heating" and best.lat < 0:
        yield note(
            "northern_heating_season",
            "The heating season follows a northern winter.",
            "Give heat.demand as a series.",
            keys=["heat.season"],
        )


def _contracts(solution: Solution) -> Iterator[Finding]:
    case = solution.case
    best = solution.best
    is_limited = [one["met_share"] is not None for one in best.deliveries]
    caps_a_by_product = (case.heat and case.heat.demand_mwh_per_year) or (
        case.oxygen and case.oxygen.demand_t_per_year
    )
    if case.electrolyser.capacity_factor and (any(is_limited) or caps_a_by_product):
        yield note(
            "no_part_load",
            "electrolyser.capacity_factor is taken as hours at full load, and none at part load. A buyer with a limit "
            "then gets less than a real wind would give it.",
            "Give the wind instead.",
        )
    min_load = solution.values[f"{prefix_of(best.technology)}_min_load"]
    most_share = sum(one["peak_kg_per_day"] for one in best.deliveries) / best.peak_kg_per_day
    if all(is_limited) and not solution.option.production.storage_kg and most_share < min_load:
        yield note(
            "contracts_under_min_load",
            f"The contracts take at most {most_share:.0%} of the rated output, under the lowest load of {min_load:.0%}. "
            "The plant would stop and start in every hour, which is not priced.",
            "Build smaller.",
            keys=["electrolyser.power_mw"],
        )


def _parcels(solution: Solution) -> Iterator[Finding]:
    if names := overlapping(solution.survey, solution.prices.lowest):
        listed = ", ".join(names[:_MOST_NAMES]) + (" and more" if len(names) > _MOST_NAMES else "")
        yield note(
            "parcels_overlap",
            f"These parcels overlap: {listed}. Land that they share is ranked with the last of them alone, and a route "
            "across it is in the wayleaves of each.",
            keys=["site.parcels"],
        )


def _risk(solution: Solution) -> Iterator[Finding]:
    case = solution.case
    hindsight = monte_carlo_of(solution)
    as_built = as_built_samples(solution)
    if case.risk is None or hindsight is None or as_built is None:
        return
    infeasible_share = 1 - sum(hindsight.wins_share.values())
    if infeasible_share > 1e-9:
        yield note(
            "samples_infeasible",
            f"In {infeasible_share:.1%} of the samples no mode is feasible. The percentiles leave them out.",
        )
    lost_share = 1 - len(as_built.lcoh_eur_per_kg) / case.risk.samples
    if lost_share > infeasible_share + 1e-9:
        yield note(
            "samples_undeliverable",
            f"In {lost_share:.1%} of the samples the design as built cannot deliver. Its percentiles leave them out.",
        )
    yield from _idle_risk_inputs(solution)
    is_short = hindsight.delivered_kg_per_year < case.sizing.min_delivery_kg_per_year
    if is_short.any():
        yield note(
            "samples_under_min_delivery",
            f"{is_short.mean():.0%} of the samples deliver less than sizing.min_delivery_kg_per_year. They are counted "
            "all the same.",
        )
    if case.distribution.storage == "hourly":
        yield note(
            "store_fixed_in_samples",
            "The store keeps its size in all samples. A poor one would miss distribution.reliability, which is not priced.",
        )
    if (error := hindsight.regret_error_eur_per_kg) > 0.005:
        yield note("regret_is_a_fit", f"The regret map is a fit, off by up to about {error:.2f} €/kg.")


def _idle_risk_inputs(solution: Solution) -> Iterator[Finding]:
    """Name the risk inputs that the user chose, and that move nothing."""
    usual = preset_spreads(
        solution.case, solution.values
    )  # A saved case lists these too, though nobody chose them.
    chosen = {name for name, spread in risk_spreads(solution).items() if spread != usual.get(name)}
    of_sales = chosen & market_inputs(solution.case).keys()
    of_costs = chosen - of_sales
    if of_sales and (idle := of_sales - {driver.input for driver in drivers_of(solution)}):
        yield note(
            "idle_sales_risk",
            "Some risk inputs move no sale of this design, or it has no NPV.",
            f"Remove or correct: {', '.join(sorted(idle))}.",
            keys=["risk.inputs"],
        )
    if of_costs and (idle := of_costs - {swing.parameter for swing in tornado_of(solution)}):
        yield note(
            "idle_cost_risk",
            "Some risk inputs do not move this case's LCoH, so their risk is not in the result.",
            f"Remove or correct: {', '.join(sorted(idle))}.",
            keys=["risk.inputs"],
        )
