"""Why a mode cannot serve, or a customer cannot be served."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from siting.case.model import Case
from siting.costs.lcoh import Option
from siting.costs.modes import Menu, Mode
from siting.errors import InfeasibleError
from siting.feedback import notice
from siting.search.cells.optimum import Prices
from siting.terrain.survey import Survey


def _cut_off(mode: Mode, survey: Survey) -> str:
    lengths = survey.lengths.to(mode.customer)
    if mode.carrier and mode.customer in survey.access.no_drive:
        return survey.access.no_drive[mode.customer]
    if "road" in mode.routes and not np.isfinite(lengths.road.length_m).any():
        return "A barrier cuts the site off from the roads: [[terrain]], water, a motorway or a railway."
    if not mode.carrier and not np.isfinite(lengths.pipeline.length_m).any():
        barrier = "Water in the DEM, or a barrier," if len(survey.land.water) else "A [[terrain]] barrier"
        return f"{barrier} cuts the site off from {survey.layers.customers[mode.customer].key}."
    return ""


def within_reach(case: Case, menu: Menu, survey: Survey) -> Menu:
    """Without the modes that have no route, and the optional customers that none reaches."""
    kept = []
    for modes in menu:
        reasons, customer = {mode: _cut_off(mode, survey) for mode in modes}, case.buyers[modes[0].customer]
        why = " ".join(dict.fromkeys(filter(None, reasons.values())))
        if usable := tuple(mode for mode in modes if not reasons[mode]):
            kept.append(usable)
        elif not customer.optional:
            raise InfeasibleError(
                f'No mode reaches the customer "{customer.name}". {why}\nMend that, or set optional = true.'
            )
        if why:
            notice(
                f'Not feasible for "{customer.name}": {", ".join(mode.name for mode in modes if reasons[mode])}. {why}'
            )
    if not kept:
        raise InfeasibleError(
            "No mode reaches any customer. Check their places, site.roads and the barriers."
        )
    return tuple(kept)


def _why(option: Option, survey: Survey, min_delivery_kg: float) -> str:
    if cut_off := next(filter(None, (_cut_off(mode, survey) for mode in option.scheme)), ""):
        return cut_off
    if not option.production.produced_kg_per_year:
        return "The plant never runs. Check the wind, and the export and price limits in [operation]."
    if option.production.storage_kg == np.inf:
        return "The plant makes too little for the demand at distribution.reliability. Lower either, or build larger."
    for mode in option.scheme:
        if not option.production.sent_to({mode.customer: 1.0}).produced_kg_per_year:
            return f'The other customers leave nothing for "{mode.customer_name}". Build larger, or set optional = true.'
    shortest = survey.lengths.apply(lambda array: array.min(keepdims=True))
    uncapped = replace(option, values={**option.values, "max_stored_kg": 0})
    if (
        np.isinf(option.lcoh_eur_per_kg(shortest)).all()
        and np.isfinite(uncapped.lcoh_eur_per_kg(shortest)).any()
    ):
        return (
            "Its store and trailers would hold more than sizing.max_stored_kg. Raise that, or build smaller."
        )
    if min_delivery_kg:
        return "It cannot deliver sizing.min_delivery_kg_per_year. Lower that, or allow a larger plant."
    if survey.pin is not None:
        return "It has no route from site.position."
    if any(mode.variants and not mode.carrier for mode in option.scheme):
        return "No pipe carries the flow that far within pipeline_max_bar."
    return f"No hydrogen would arrive. Check the efficiencies and the distance to {survey.layers.customers[option.mode.customer].key}."


def report_infeasible(case: Case, options: Sequence[Option], prices: Prices, survey: Survey) -> None:
    reasons: dict[str, list[str]] = {}
    failed = [options[pick[0]] for pick in prices.best_of_mode if np.isinf(prices.best_eur_per_kg[pick[0]])]
    for option in failed:
        reasons.setdefault(_why(option, survey, case.sizing.min_delivery_kg_per_year), []).append(
            option.mode.name
        )
    lines = [f"Not feasible: {', '.join(names)}. {reason}" for reason, names in reasons.items()]
    if len(failed) == len(prices.modes):
        place = "any cell" if survey.pin is None else "site.position"
        raise InfeasibleError("\n".join([f"No mode can deliver the hydrogen from {place}.", *lines]))
    for line in lines:
        notice(line)
