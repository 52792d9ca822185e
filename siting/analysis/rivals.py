"""What it would cost to serve one of several customers by another mode."""

from siting.analysis.named import analysis
from siting.search.solution import Solution


@analysis
def rival_modes(solution: Solution) -> dict[str, dict[str, float]]:
    """Return the LCoH by customer and mode, with the plant, the place and the other deliveries unchanged."""
    if len(solution.problem.menu) == 1:
        return {}
    scheme = solution.option.scheme
    plant = solution.option.production.plant
    found: dict[str, dict[str, float]] = {}
    for index, chosen in enumerate(scheme):
        found[chosen.customer_name] = {}
        for mode in next(modes for modes in solution.problem.menu if chosen in modes):
            rival = solution.factory.option((*scheme[:index], mode, *scheme[index + 1 :]), plant)
            found[chosen.customer_name][mode.name] = float(rival.lcoh_eur_per_kg(solution.lengths))
    return {name: found[name] for name in solution.customers if name in found}
