"""The optimum's year of operation."""

from siting.analysis.named import analysis
from siting.energy.operation import Year, operate
from siting.search.solution import Solution


@analysis
def operated_year(solution: Solution) -> Year:
    """Return the optimum's year. Without a wind series, its hours are those of the duration curve."""
    factory = solution.factory
    plant = solution.option.production.plant
    return operate(
        factory.supply, plant, factory.needs(solution.option.scheme, plant.technology), factory.values
    )


def hourly_year(solution: Solution) -> Year | None:
    """Return the optimum's year with its hours in their real order, or None if the case has no wind series."""
    return None if solution.factory.supply.times is None else operated_year(solution)
