"""Design checks: each is one small function of the drawn geometry and the design, and this list runs them."""

from collections.abc import Callable

from siting.findings.finding import Finding
from siting.review import access, coverage, crossings, equipment, ground, neighbours, permits, plot
from siting.review.outcomes import as_one_finding, with_customer
from siting.review.proposal import Proposal
from siting.routes.kind import LaidRoute

_CHECKS: tuple[Callable[[Proposal], Finding | None], ...] = (
    access.reachable,
    plot.off_road,
    equipment.contracts,
    equipment.trailers,
    crossings.crossings,
    coverage.coverage,
    plot.plot_size,
    ground.plot_land,
    ground.slope,
    ground.protected,
    permits.seveso,
    permits.permit,
    neighbours.homes,
    neighbours.ice_throw,
)
"""A check that does not apply to the design returns None."""


def review(proposal: Proposal) -> list[Finding]:
    """Return the outcomes of the general checks, and of those that each kind of route declares."""
    general = [finding for check in _CHECKS if (finding := check(proposal))]
    return general + _checks_of_route_kinds(proposal)


def _checks_of_route_kinds(proposal: Proposal) -> list[Finding]:
    by_code: dict[str, list[Finding]] = {}
    for route, line in proposal.built_routes.items():
        delivery = proposal.delivery_by(route)
        laid = LaidRoute(line, proposal.lengths.reach(route), proposal.production, delivery, proposal.values)
        for check in route.works.checks:
            if finding := check(laid):
                by_code.setdefault(finding.code, []).append(with_customer(delivery, finding))
    return [as_one_finding(outcomes) for outcomes in by_code.values()]
