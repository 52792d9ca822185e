"""Checks that the plot is off the roads, and large enough."""

from siting.costs.limits import fits_plot, land_needed_m2
from siting.findings.finding import Finding, Severity, failed, passed, unknown
from siting.review.proposal import Proposal
from siting.terrain.roads.rules import by_kind
from siting.units import metres

_HALF_WIDTH_M = {"motorway": 6, "railway": 3, "main_road": 4, "minor_road": 3, "track": 2}  # our assumption
_LEAST_HALF_SIDE_M = 10  # of a plant whose case gives it no plot


def off_road(proposal: Proposal) -> Finding:
    """Check that the plant stands on no road or railway."""
    not_known = "Whether the plant stands on a road is not known"
    gaps_m = {kind: min(proposal.plot.distance(lines)) for kind, lines in by_kind(proposal.layers.ways)}
    if not gaps_m:
        return unknown("off_road", f"{not_known}: the case has no roads.", "Add site.roads.")
    kind = min(gaps_m, key=lambda kind: gaps_m[kind] - _HALF_WIDTH_M[kind])
    what = kind.replace("_", " ")
    reach_m = 0 if proposal.plot.area else _LEAST_HALF_SIDE_M
    if gaps_m[kind] < _HALF_WIDTH_M[kind] + reach_m:
        return failed(
            "off_road",
            f"The plant stands on a {what}.",
            f"Set the parameter {kind}_clearance_m, and site.footprint_m2.",
            Severity.STOP,
        )
    if why := proposal.why_not_shown(("roads",), proposal.plot):
        return unknown("off_road", f"{not_known}: {why}.", "Give site.roads for the whole area.")
    return passed(
        "off_road", f"The plant stands {metres(gaps_m[kind])} from the middle of the nearest {what}."
    )


def plot_size(proposal: Proposal) -> Finding:
    """Check that the plot holds the plant and its yard."""
    plot_m2 = proposal.plot.area
    needed_m2 = land_needed_m2(proposal.production, proposal.values)
    needs = f"The plant and its yard need about {needed_m2:,.0f} m²"
    if not plot_m2:
        return unknown(
            "plot_size",
            f"{needs}. Whether they fit is not known: the case gives no size for the plot.",
            "Set site.footprint_m2.",
        )
    if not fits_plot(proposal.production, plot_m2, proposal.values):
        return failed(
            "plot_size", f"{needs}, but the plot has {plot_m2:,.0f} m².", "Raise site.footprint_m2."
        )
    return passed("plot_size", f"{needs}, and the plot has {plot_m2:,.0f} m².")
