"""Does what was priced carry what the plant makes?"""

import math
from collections.abc import Callable

from siting.case.preset import Scalars
from siting.costs.cable import voltage_drop_share
from siting.design import Delivery
from siting.energy.hydraulics import inlet_bar
from siting.review.proposal import Proposal, Verdict
from siting.units import metres

_LONGEST_FILL_DAYS = {"lh2": 30}
"""Our assumption: by then about 1 % has boiled off a tank, and more off a tanker."""


_FIRM_SHARE = 0.95


def _each(proposal: Proposal, check: Callable[[Delivery, Scalars], Verdict | None]) -> Verdict | None:
    """Of several deliveries, those that fail speak."""
    found = {
        one["customer"]: verdict
        for one in proposal.design.deliveries
        if (verdict := check(one, proposal.values))
    }
    failed = {name: verdict for name, verdict in found.items() if not verdict.passed}
    texts = (
        f"{name}: " * bool(proposal.case.customers) + verdict.message
        for name, verdict in (failed or found).items()
    )
    return Verdict(not failed, " ".join(texts)) if found else None


def contracts(proposal: Proposal) -> Verdict | None:
    distribution = proposal.case.distribution
    is_stored = distribution.storage == "hourly"

    def check(one: Delivery, values: Scalars) -> Verdict | None:
        if (share := one["met_share"]) is None:
            return None
        if share >= (min(distribution.reliability - 0.01, _FIRM_SHARE) if is_stored else _FIRM_SHARE):
            return Verdict(True, f"{share:.1%} of its amount is delivered.")
        return Verdict(False, f"only {share:.0%} of its amount is delivered.")

    verdict = _each(proposal, check)
    if verdict and not verdict.passed and not is_stored:
        return Verdict(
            False,
            f'{verdict.message} No store bridges a calm or an outage. For firm supply, set distribution.storage = "hourly".',
        )
    return verdict


def trailers(proposal: Proposal) -> Verdict | None:
    return _each(proposal, _trailers)


def pipe_flow(proposal: Proposal) -> Verdict | None:
    return _each(proposal, _pipe_flow)


def _trailers(one: Delivery, values: Scalars) -> Verdict | None:
    """Whatever the fleet rule: there must be room for a load at each end, and for what is made while one travels."""
    if not (load_kg := one["trailer_load_kg"]):
        return None
    carrier, kg_per_h = one["mode"].partition("_")[0], one["peak_kg_per_day"] / 24
    away_h = (
        2 * one["lengths_m"]["drive"] / 1000 / values["truck_speed_motorway_km_h"]
        + values[f"{carrier}_trailer_handling_h"]
    )
    fill_days = 365 * load_kg / one["sent_kg_per_year"]
    fills = f"A load of {load_kg:,.0f} kg takes {fill_days:,.1f} days to make on average."
    priced = f"{one['trailers']:.2g} trailer{'s' * (one['trailers'] != 1)} and a store of {one['storage_kg']:,.0f} kg"
    room_kg = math.floor(one["trailers"] + 1e-9) * load_kg + one["storage_kg"] + one["customer_storage_kg"]
    if one["trailers"] < 1 or room_kg < 2 * load_kg + kg_per_h * away_h:
        return Verdict(
            False,
            f"{fills} The price has {priced}: too little to fill one, haul it and leave it with the customer. "
            'Set the parameter fleet = "hired".',
        )
    if fill_days > _LONGEST_FILL_DAYS.get(carrier, math.inf):
        return Verdict(False, f"{fills} The liquid that boils off in that time is not priced.")
    return Verdict(True, f"{fills} With {priced}, the plant need not wait.")


def _pipe_flow(one: Delivery, values: Scalars) -> Verdict | None:
    if one["pipeline_diameter_mm"] is None or one["pipeline_inlet_bar"] is None:
        return None
    diameter_m, length_m = one["pipeline_diameter_mm"] / 1000, one["lengths_m"]["pipeline"]
    needed_bar = float(
        inlet_bar(one["peak_kg_per_day"] / 86_400, diameter_m, length_m, one["pipeline_end_bar"] or 0, values)
    )
    pipe = f"The {one['pipeline_diameter_mm']:.0f} mm pipe"
    if needed_bar <= one["pipeline_inlet_bar"] * (1 + 1e-6):
        return Verdict(
            True,
            f"{pipe} carries the rated flow from {needed_bar:.1f} bar, and has {one['pipeline_inlet_bar']:.1f}.",
        )
    why = f"It needs {needed_bar:.0f} bar" if math.isfinite(needed_bar) else "The gas would be too fast"
    return Verdict(
        False,
        f"{pipe} cannot carry the rated flow over {metres(length_m)} from {one['pipeline_inlet_bar']:.0f} bar. {why}. "
        'Set distribution.pipeline = "hydraulic".',
    )


def cable_voltage(proposal: Proposal) -> Verdict | None:
    design, values = proposal.design, proposal.values
    if not (design.cable_circuits and design.cable_section_mm2):
        return None
    each_mw = design.electrolyser_mw / design.cable_circuits
    drop = voltage_drop_share(each_mw, design.cable_section_mm2, design.lengths_m["cable"], values)
    loses = f"The {values['cable_kv']:g} kV cable loses {drop:.1%} of its voltage at full load."
    if drop > values["cable_max_drop_share"]:
        return Verdict(False, f"{loses} It needs thicker cores or a higher voltage than are priced.")
    return Verdict(True, loses)
