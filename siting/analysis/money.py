"""The optimum as an investment."""

from siting.analysis.named import analysis
from siting.analysis.operation import hourly_year
from siting.analysis.rfnbo import qualifying_of
from siting.finance.appraisal import Appraisal, appraise
from siting.finance.from_option import project_of, wind_value_of
from siting.search.solution import Solution


@analysis
def appraisal_of(solution: Solution) -> Appraisal:
    """Return the optimum's cash flow and the figures that follow from it."""
    project = project_of(solution.option, solution.lengths, solution.case.finance, qualifying_of(solution))
    return appraise(project, wind_value_of(hourly_year(solution), solution.factory.supply, solution.values))
