"""Hands the optimum to the design checks."""

from siting.analysis.named import analysis
from siting.findings.finding import Finding
from siting.review.checks import review
from siting.review.proposal import Proposal
from siting.search.solution import Solution
from siting.terrain.evidence import Evidence, gather_evidence


@analysis
def evidence_of(solution: Solution) -> Evidence:
    """Return what the layers show round the site and the optimum's built routes."""
    survey = solution.survey
    lines = [drawn.line for drawn in solution.routes(solution.optimum) if drawn.route.is_built]
    with solution.memo.in_use():
        return gather_evidence(solution.case, survey.layers, survey.features, lines)


@analysis
def design_checks(solution: Solution) -> list[Finding]:
    """Return the outcome of each design check that applies to the optimum."""
    survey = solution.survey
    proposal = Proposal(
        case=solution.case,
        values=solution.values,
        design=solution.best,
        production=solution.option.production,
        lengths=solution.lengths,
        plot=solution.plot(solution.optimum),
        routes={drawn.route: drawn.line for drawn in solution.routes(solution.optimum)},
        layers=survey.layers,
        land=survey.land,
        terrain=survey.features,
        evidence=evidence_of(solution),
    )
    return review(proposal)
