"""Hands the optimum to the design checks."""

from siting.analysis.named import analysis
from siting.findings.finding import Finding
from siting.review.checks import review
from siting.review.proposal import Proposal
from siting.search.solution import Solution


@analysis
def design_checks(solution: Solution) -> list[Finding]:
    """Return the outcome of each design check that applies to the optimum."""
    survey = solution.survey
    proposal = Proposal(
        case=solution.case,
        values=solution.values,
        design=solution.best,
        lengths=solution.lengths,
        plot=solution.plot(solution.optimum),
        routes={drawn.route: drawn.line for drawn in solution.routes(solution.optimum)},
        layers=survey.layers,
        land=survey.land,
        terrain=survey.features,
    )
    return review(proposal)
