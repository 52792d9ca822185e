"""Design checks: each is one small function of the drawn geometry and the ledger, and this list runs them."""

from collections.abc import Callable
from dataclasses import dataclass

from siting.review import access, equipment, permits, plot, routes
from siting.review.proposal import Proposal, Verdict

_CHECKS: tuple[Callable[[Proposal], Verdict | None], ...] = (
    access.reachable,
    plot.off_road,
    equipment.contracts,
    equipment.trailers,
    equipment.pipe_flow,
    equipment.cable_voltage,
    routes.crossings,
    routes.coverage,
    plot.plot_size,
    plot.outline,
    permits.seveso,
    permits.permit,
    permits.homes,
    permits.ice_throw,
)
"""One that does not apply to the design gives None."""


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    message: str


@dataclass(frozen=True)
class Review:
    checks: tuple[Check, ...]
    unchecked: tuple[str, ...]
    """A sentence for each check that the case has no data for."""


def review(proposal: Proposal) -> Review:
    verdicts = {check.__name__: verdict for check in _CHECKS if (verdict := check(proposal))}
    return Review(
        tuple(
            Check(name, bool(one.passed), one.message)
            for name, one in verdicts.items()
            if one.passed is not None
        ),
        tuple(one.message for one in verdicts.values() if one.passed is None),
    )
