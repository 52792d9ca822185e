"""What a reader should know before relying on a result."""

from collections.abc import Iterator

import numpy as np

from siting.case.preset import DEFAULT_PRESET
from siting.case.risk_inputs import market_inputs
from siting.case.sections.distribution import Distribution
from siting.costs.pipeline import fixed_inlet_bar, radius_mm
from siting.energy.electrolyser import prefix_of
from siting.search.cells.parcels import overlapping
from siting.search.options import relevant_parameters
from siting.search.risk.inputs import preset_spreads
from siting.search.sizing import size_range_mw
from siting.search.solution import Solution


def caveats(solution: Solution) -> Iterator[str]:
    yield from _pipe(solution)
    yield from _plant(solution)
    yield from _operation(solution)
    yield from _customers(solution)
    yield from _contracts(solution)
    yield from _parcels(solution)
    yield from _risk(solution)


def _pipe(solution: Solution) -> Iterator[str]:
    prices, values = solution.prices, solution.values
    if (
        "pipeline" not in prices.modes
        or solution.case.distribution.pipeline != "fixed"
        or solution.case.customers
    ):
        return  # a customer's pipe has its design check
    if (design := solution.feasible(prices.best_of_mode[prices.modes.index("pipeline")])) is None:
        return
    production = next(option.production for option in solution.options if option.mode.name == "pipeline")
    needed_bar = float(fixed_inlet_bar(production, design.lengths_m["pipeline"], values))
    if needed_bar > values["pipeline_bar"]:
        why = (
            f"It would need {needed_bar:.0f} bar" if np.isfinite(needed_bar) else "The gas would be too fast"
        )
        yield (
            f"The fixed {2 * radius_mm(production.electrolyser_mw, values):.0f} mm pipe cannot carry the rated flow over "
            f"{design.lengths_m['pipeline'] / 1000:,.1f} km from {values['pipeline_bar']:g} bar. {why}, so the "
            'pipeline\'s cost is too low. Set distribution.pipeline = "hydraulic".'
        )


def _plant(solution: Solution) -> Iterator[str]:
    case, best = solution.case, solution.best
    if case.electrolyser.power_mw == "auto":
        for key, bound_mw in zip(("min_mw", "max_mw"), size_range_mw(case), strict=True):
            if np.isclose(best.electrolyser_mw, bound_mw) and bound_mw != case.sizing.module_mw:
                yield f"The best size, {bound_mw:g} MW, is at the edge of the range searched. See sizing.{key}."
    elif case.sizing.min_mw or case.sizing.max_mw or case.sizing.module_mw:
        yield 'The sizes in [sizing] shape only the size curve, since electrolyser.power_mw is not "auto".'
    if (
        best.technology
        and case.preset == DEFAULT_PRESET
        and f"{best.technology}_capex_eur_per_kw" not in solution.overridden
    ):
        yield "The electrolyser's cost is a projection for 2030. For today's, set preset = \"planning2025\"."
    if case.electrolyser.capacity_factor and (outage := solution.values["outage_share"]):
        yield f"Outages take {outage:.1%} off electrolyser.capacity_factor. If it allows for them, set parameters.outage_share = 0."
    if idle := sorted(solution.overridden - relevant_parameters(case)):
        yield f"These parameters are changed, but this case's technology and options do not use them: {', '.join(idle)}."


def _operation(solution: Solution) -> Iterator[str]:
    case, operation = solution.case, solution.case.operation
    if operation.strategy == "electricity_first" and (
        cost := solution.values["electricity_cost_eur_per_mwh"]
    ):
        yield f"Power that would be curtailed is charged at {cost:g} €/MWh. If it is free, set wind.electricity_cost_eur_per_mwh = 0."
    if operation.prices and operation.strategy != "price_led":
        yield 'operation.prices only prices grid import. Wind power is valued by them with strategy = "price_led".'
    if case.electrolyser.technology and solution.factory.supply.times is None:
        yield "Without a wind series there are no cold starts: the electrolyser is kept warm through every calm."
    if case.distribution.storage == "hourly" and solution.values["outage_share"]:
        yield "Outages are taken off every hour alike. The store does not bridge a shutdown of several days."
    if case.distribution.storage != "hourly" and case.distribution.reliability != Distribution().reliability:
        yield 'distribution.reliability is not used. It needs storage = "hourly".'
    year = solution.year if case.distribution.storage == "hourly" else None  # else it need not be run yet
    if (
        year
        and not year.sent_kg
        and year.store_out_kg is not None
        and (surplus := 1 - year.store_out_kg.sum() / year.store_in_kg.sum()) > 0.05
    ):
        yield f"The demand takes only {1 - surplus:.0%} of the hydrogen. The LCoH assumes that the rest is sold too."


def _customers(solution: Solution) -> Iterator[str]:
    case, best = solution.case, solution.best
    served = {one["customer"] for one in best.deliveries}
    aim = "lower the NPV" if case.sizing.objective == "npv" else "raise the LCoH"
    if dropped := [modes[0].customer_name for modes in solution.menu if modes[0].customer_name not in served]:
        yield f"Not served, since that would {aim}: {', '.join(dropped)}."
    if sum(one["mode"] == "pipeline" for one in best.deliveries) > 1:
        yield "Each pipeline is priced in a trench of its own. Where they run together, one pipe would cost less."
    if (
        case.customers
        and any(case.price_of(one) is not None for one in case.customers)
        and solution.appraisal.npv_eur is None
    ):
        yield "There is no NPV, since a customer has no price. Give it one, or set finance.hydrogen_price_eur_per_kg."
    if solution.prospects is not None and (barred := int(solution.prospects.crosses_barrier.sum())):
        yield f"{barred:,} prospects, marked *, lie across water or a large barrier. No ferry, bridge or way round is in their cost."
    if case.heat and "heat" in solution.survey.ways and not best.heat_mwh_per_year:
        yield "No heat is sold: from the optimum, the main would cost more than it earns."
    if case.oxygen and not best.oxygen_kg_per_year:
        yield "No oxygen is sold: its equipment would cost more than it earns."
    if case.heat and case.heat.demand_mwh_per_year and case.heat.season == "heating" and best.lat < 0:
        yield "heat.season follows a northern winter. Give heat.demand as a series."


def _contracts(solution: Solution) -> Iterator[str]:
    case, best = solution.case, solution.best
    is_limited = [one["met_share"] is not None for one in best.deliveries]
    is_capped = (case.heat and case.heat.demand_mwh_per_year) or (
        case.oxygen and case.oxygen.demand_t_per_year
    )
    if case.electrolyser.capacity_factor and (any(is_limited) or is_capped):
        yield (
            "electrolyser.capacity_factor is taken as hours at full load, and none at part load. A buyer with a limit "
            "then gets less than a real wind would give it. Give the wind instead."
        )
    lowest = solution.values[f"{prefix_of(best.technology)}_min_load"]
    most_share = sum(one["peak_kg_per_day"] for one in best.deliveries) / best.peak_kg_per_day
    if all(is_limited) and not solution.option.production.storage_kg and most_share < lowest:
        yield (
            f"The contracts take at most {most_share:.0%} of the rated output, under the lowest load of {lowest:.0%}. "
            "The plant would stop and start in every hour, which is not priced. Build smaller."
        )


def _parcels(solution: Solution) -> Iterator[str]:
    if names := overlapping(solution.survey, solution.prices.lowest):
        yield (
            f"These parcels overlap: {', '.join(names[:6])}{' and more' * (len(names) > 6)}. Land that they share is ranked with "
            "the last of them alone, and a route across it is in the wayleaves of each."
        )


def _risk(solution: Solution) -> Iterator[str]:
    if (risk := solution.monte_carlo) is None:
        return
    if (failed := 1 - sum(risk.wins_share.values())) > 1e-9:
        yield f"In {failed:.1%} of the samples no mode is feasible. The percentiles leave them out."
    case = solution.case
    usual = preset_spreads(case, solution.values)  # a saved case lists these too, though nobody chose them
    chosen = {name for name, spread in solution.spreads.items() if spread != usual.get(name)}
    market = chosen & market_inputs(case).keys()
    if market and (idle := market - {driver.input for driver in solution.drivers}):
        yield f"These risk inputs move no sale of this design, or it has no NPV: {', '.join(sorted(idle))}."
    assert case.risk
    assert solution.as_built
    if (lost := 1 - len(solution.as_built.lcoh_eur_per_kg) / case.risk.samples) > failed + 1e-9:
        yield f"In {lost:.1%} of the samples the design as built cannot deliver. Its percentiles leave them out."
    if chosen - market and (idle := chosen - market - {swing.parameter for swing in solution.tornado}):
        yield f"These risk inputs do not move this case's LCoH, so their risk is not in the result: {', '.join(sorted(idle))}."
    if (short := risk.delivered_kg_per_year < case.sizing.min_delivery_kg_per_year).any():
        yield f"{short.mean():.0%} of the samples deliver less than sizing.min_delivery_kg_per_year. They are counted all the same."
    if case.distribution.storage == "hourly":
        yield "The store keeps its size in all samples. A poor one would miss distribution.reliability, which is not priced."
    if risk.regret_error_eur_per_kg > 0.005:
        yield f"The regret map is a fit, off by up to about {risk.regret_error_eur_per_kg:.2f} €/kg."
