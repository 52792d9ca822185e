"""Does the plant stand where it can, on enough land?"""

from siting.case.guesses import unconfirmed_keys
from siting.findings.finding import Finding, Severity, failed, passed, unknown
from siting.review.proposal import Proposal
from siting.terrain.roads.rules import by_kind
from siting.units import metres

_HALF_WIDTH_M = {"motorway": 6, "railway": 3, "main_road": 4, "minor_road": 3, "track": 2}  # our assumption
_LEAST_HALF_SIDE_M = 10  # of a plant whose case gives it no plot


def off_road(proposal: Proposal) -> Finding:
    reach_m = 0 if proposal.plot.area else _LEAST_HALF_SIDE_M
    gaps_m = {kind: min(proposal.plot.distance(lines)) for kind, lines in by_kind(proposal.layers.ways)}
    if not gaps_m:
        return unknown(
            "off_road",
            "Whether the plant stands on a road is not checked: the case has no roads.",
            "Add site.roads.",
        )
    kind = min(gaps_m, key=lambda kind: gaps_m[kind] - _HALF_WIDTH_M[kind])
    what = kind.replace("_", " ")
    if gaps_m[kind] < _HALF_WIDTH_M[kind] + reach_m:
        return failed(
            "off_road",
            f"The plant stands on a {what}.",
            f"Set the parameter {kind}_clearance_m, and site.footprint_m2.",
            Severity.STOP,
        )
    return passed(
        "off_road", f"The plant stands {metres(gaps_m[kind])} from the middle of the nearest {what}."
    )


def plot_size(proposal: Proposal) -> Finding:
    design, values, plot_m2 = proposal.design, proposal.values, proposal.plot.area
    plant_m2 = design.footprint_m2 or design.electrolyser_mw * values["plant_m2_per_mw"]
    needed_m2 = plant_m2 + values["yard_m2"]
    needs = f"The plant and its yard need about {round(needed_m2, -2):,.0f} m²"
    if not plot_m2:
        return unknown(
            "plot_size",
            f"{needs}. Whether they fit is not checked: the case gives no size for the plot.",
            "Set site.footprint_m2.",
        )
    if round(needed_m2, -2) > plot_m2 + 1:
        return failed(
            "plot_size", f"{needs}, but the plot has {plot_m2:,.0f} m².", "Raise site.footprint_m2."
        )
    return passed("plot_size", f"{needs}, and the plot has {plot_m2:,.0f} m².")


def outline(proposal: Proposal) -> Finding | None:
    if "site.area" not in unconfirmed_keys(proposal.case):
        return None
    gap_m = proposal.layers.area.boundary.distance(proposal.plot)
    if gap_m < 2 * proposal.land.grid.cell_m:
        return failed(
            "outline",
            "The optimum presses against the outline of the area, which is a guess. Land beyond it may be cheaper, and "
            "land at it may not be yours.",
            "Set site.area.",
        )
    return passed("outline", f"The plant stands {metres(gap_m)} inside the guessed outline of the area.")
