"""Which parameters a case changes, and which it can use."""

from siting.case.model import Case
from siting.case.preset import load_preset
from siting.case.rfnbo_rules import grid_parameter
from siting.case.sections.energy import TECHNOLOGIES
from siting.energy.electrolyser import prefix_of
from siting.energy.operating_model import operating_model
from siting.search.solution import Solution


def overridden(solution: Solution) -> set[str]:
    """Return the names of the parameters whose value is not the preset's."""
    preset = load_preset(solution.case.preset)
    return {name for name, value in solution.values.items() if value != preset[name].value}


def relevant_parameters(case: Case) -> set[str]:
    """Return all parameters but those of technologies, models and grids that the case does not use."""
    technology = case.electrolyser.technology
    tried = TECHNOLOGIES if technology == "auto" else [prefix_of(technology)]
    unused_prefixes = [f"{name}_" for name in (*TECHNOLOGIES, prefix_of(None)) if name not in tried]
    unused_prefixes.append("rfnbo_grid_" if case.rfnbo else "rfnbo_")
    unused_groups = () if operating_model(case).is_hourly else ("technologies", "hybrid")
    relevant = {
        name
        for name, parameter in load_preset(case.preset).items()
        if not name.startswith(tuple(unused_prefixes)) and parameter.group not in unused_groups
    }
    if case.rfnbo and case.rfnbo.grid_g_co2e_per_mj is None:
        relevant |= {grid_parameter(case.rfnbo.country)} & load_preset(case.preset).keys()
    return relevant
