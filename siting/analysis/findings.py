"""Gathers all that a run has to tell the user."""

from siting.analysis.caveats import caveats
from siting.analysis.check_costs import barred_land_notes, check_cost_notes, unmet_check_notes
from siting.analysis.checks import design_checks
from siting.analysis.headline import headline_warnings, unconfirmed
from siting.analysis.named import analysis
from siting.findings.finding import Finding, gravest_first
from siting.search.solution import Solution


@analysis
def findings_of(solution: Solution) -> list[Finding]:
    """Return every finding of a solution, gravest first. This calls the analyses that the findings are about."""
    return gravest_first(
        [
            *unconfirmed(solution),
            *design_checks(solution),
            *headline_warnings(solution),
            *check_cost_notes(solution),
            *unmet_check_notes(solution),
            *barred_land_notes(solution),
            *solution.notices,
            *caveats(solution),
        ]
    )
