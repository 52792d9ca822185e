"""Checks that the contracts are met, and that the trailers carry what the plant makes."""

import math
from collections.abc import Callable

from siting.case.guesses import unconfirmed_keys
from siting.design import Delivery
from siting.findings.finding import Finding, failed, passed, unknown
from siting.review.outcomes import as_one_finding, with_customer
from siting.review.proposal import Proposal
from siting.routes.kind import RouteId
from siting.routes.kinds import DRIVE

_LONGEST_FILL_DAYS = {"lh2": 30}
"""Our assumption: by then about 1 % has boiled off a tank, and more off a tanker."""
_FIRM_SHARE = 0.95


def _for_each_delivery(proposal: Proposal, check: Callable[[Delivery], Finding | None]) -> Finding | None:
    outcomes = [with_customer(one, finding) for one in proposal.design.deliveries if (finding := check(one))]
    return as_one_finding(outcomes) if outcomes else None


def contracts(proposal: Proposal) -> Finding | None:
    """Check that each customer with an amount gets nearly all of it."""
    distribution = proposal.case.distribution
    has_store = distribution.storage == "hourly"
    least_share = min(distribution.reliability - 0.01, _FIRM_SHARE) if has_store else _FIRM_SHARE
    is_wind_guessed = any(
        key.startswith("wind.") and "cost" not in key for key in unconfirmed_keys(proposal.case)
    )
    remedy = 'No store bridges a calm or an outage. For firm supply, set distribution.storage = "hourly".'

    def check(delivery: Delivery) -> Finding | None:
        share = delivery["met_share"]
        if share is None:
            return None
        if share >= least_share and is_wind_guessed:
            return unknown("contracts", "whether it gets its amount is not known, since the wind is a guess.")
        if share >= least_share:
            return passed("contracts", f"{share:.1%} of its amount is delivered.")
        return failed(
            "contracts", f"only {share:.0%} of its amount is delivered.", "" if has_store else remedy
        )

    return _for_each_delivery(proposal, check)


def trailers(proposal: Proposal) -> Finding | None:
    """Check that there is room for a load at each end, and for what is made while one travels."""
    return _for_each_delivery(proposal, lambda delivery: _trailers(delivery, proposal))


def _trailers(delivery: Delivery, proposal: Proposal) -> Finding | None:
    load_kg = delivery["trailer_load_kg"]
    if not load_kg:
        return None
    carrier = delivery["mode"].partition("_")[0]
    count = delivery["trailers"]
    values = proposal.values
    number = [one.name for one in proposal.case.buyers].index(delivery["customer"])
    driving_h = proposal.lengths.drive(RouteId(DRIVE, number)).round_trip_h
    made_meanwhile_kg = (
        delivery["peak_kg_per_day"] / 24 * (driving_h + values[f"{carrier}_trailer_handling_h"])
    )
    room_kg = math.floor(count + 1e-9) * load_kg + delivery["storage_kg"] + delivery["customer_storage_kg"]
    fill_days = 365 * load_kg / delivery["sent_kg_per_year"]
    fills = f"A load of {load_kg:,.0f} kg takes {fill_days:,.1f} days to make on average."
    priced = f"{count:.2g} {'trailer' if count == 1 else 'trailers'} and a store of {delivery['storage_kg']:,.0f} kg"
    faults = []
    remedy = ""
    if count < 1 or room_kg < 2 * load_kg + made_meanwhile_kg:
        faults.append(
            f"The price has {priced}: too little to fill one, haul it and leave it with the customer."
        )
        remedy = 'Set the parameter fleet = "hired".'
    if fill_days > _LONGEST_FILL_DAYS.get(carrier, math.inf):
        faults.append("The liquid that boils off in that time is not priced.")
    if faults:
        return failed("trailers", " ".join([fills, *faults]), remedy)
    return passed("trailers", f"{fills} With {priced}, the plant need not wait.")
