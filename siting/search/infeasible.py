"""Why a mode cannot serve, or a customer cannot be served."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from siting.case.model import Case
from siting.costs.lcoh import Option
from siting.costs.modes import Menu, Mode
from siting.costs.pipeline import HydraulicPipe
from siting.errors import InfeasibleError
from siting.feedback import notice, report
from siting.findings.finding import note
from siting.findings.views import messages
from siting.search.cells.optimum import Prices
from siting.terrain.survey import Survey
from siting.terrain.surveying import destination_of


def _cut_off(mode: Mode, survey: Survey) -> str:
    """Return why no cell has all the routes that a mode needs, or "" if some cell may."""
    if mode.carrier and mode.customer in survey.access.no_drive:
        return survey.access.no_drive[mode.customer]
    for route in mode.routes:
        if not route.is_built or route.is_optional or np.isfinite(survey.estimates.metres(route)).any():
            continue
        end = destination_of(route, survey.layers)
        if end is None:
            return (
                "A barrier cuts the site off from the roads: a terrain entry, water, a motorway or a railway."
            )
        barrier = "Water in the DEM, or a barrier," if len(survey.land.water) else "A terrain barrier"
        return f"{barrier} cuts the site off from {end.key}."
    return ""


def within_reach(case: Case, menu: Menu, survey: Survey) -> Menu:
    """Return the menu without the modes that have no route, and without optional customers that no mode reaches."""
    kept = []
    for modes in menu:
        customer = case.buyers[modes[0].customer]
        reasons = {mode.name: reason for mode in modes if (reason := _cut_off(mode, survey))}
        why = " ".join(dict.fromkeys(reasons.values()))
        if usable := tuple(mode for mode in modes if mode.name not in reasons):
            kept.append(usable)
        elif not customer.optional:
            raise InfeasibleError(
                f'No mode reaches the customer "{customer.name}". {why}\nMend that, or set optional = true.'
            )
        if reasons:
            notice("mode_infeasible", f'Not feasible for "{customer.name}": {", ".join(reasons)}.', why)
    if not kept:
        raise InfeasibleError(
            "No mode reaches any customer. Check their places, site.roads and the barriers."
        )
    return tuple(kept)


def _why(option: Option, survey: Survey, min_delivery_kg: float) -> str:
    """Return why an option is infeasible at every cell, and what to do about it."""
    if cut_off := next(filter(None, (_cut_off(mode, survey) for mode in option.scheme)), ""):
        return cut_off
    if not option.production.produced_kg_per_year:
        return "The plant never runs. Check the wind, and the export and price limits in [operation]."
    if option.production.storage_kg == np.inf:
        return "The plant makes too little for the demand at distribution.reliability. Lower either, or build larger."
    for mode in option.scheme:
        if not option.production.sent_to({mode.customer: 1.0}).produced_kg_per_year:
            return f'The other customers leave nothing for "{mode.customer_name}". Build larger, or set optional = true.'
    shortest = survey.estimates.apply(lambda array: array.min(keepdims=True))
    if survey.pin is not None:
        shortest = survey.lengths_at(survey.pin)
    for code in sorted(option.obeyed.codes):
        waived = replace(option, obeyed=option.obeyed.without(code))
        if (
            np.isinf(option.lcoh_eur_per_kg(shortest)).all()
            and np.isfinite(waived.lcoh_eur_per_kg(shortest)).any()
        ):
            return f'It fails the check of its {code.replace("_", " ")}. To waive that, set parameters.obey_{code} = "no".'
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
    if any(isinstance(part, HydraulicPipe) for mode in option.scheme for part in mode.own):
        return "No pipe carries the flow that far within pipeline_max_bar."
    return f"No hydrogen would arrive. Check the efficiencies and the distance to {survey.layers.customers[option.mode.customer].key}."


def report_infeasible(case: Case, options: Sequence[Option], prices: Prices) -> None:
    """Give a notice for the modes that cannot serve, or raise an error if none can."""
    infeasible = [
        options[pick.option] for pick in prices.best_of_mode if np.isinf(prices.best_eur_per_kg[pick.option])
    ]
    modes_by_reason: dict[str, list[str]] = {}
    for option in infeasible:
        reason = _why(option, prices.survey, case.sizing.min_delivery_kg_per_year)
        modes_by_reason.setdefault(reason, []).append(option.mode.name)
    findings = [
        note("mode_infeasible", f"Not feasible: {', '.join(modes)}.", reason)
        for reason, modes in modes_by_reason.items()
    ]
    if len(infeasible) == len(prices.modes):
        place = "any cell" if prices.survey.pin is None else "site.position"
        raise InfeasibleError(
            "\n".join([f"No mode can deliver the hydrogen from {place}.", *messages(findings)])
        )
    report(findings)
