"""The figures of a screening, before they are put into words."""

from dataclasses import dataclass

from siting.case.preset import Scalars
from siting.case.rfnbo_rules import grid_g_per_mj, timeline
from siting.case.sections.rfnbo import Rfnbo
from siting.review.rfnbo.emissions import batches, deliveries_of, delivery_g_per_mj
from siting.review.rfnbo.inputs import PowerFlows, SupplyChain
from siting.review.rfnbo.power import sort_power
from siting.review.rfnbo.years import ProjectYear, RuleStage, project_year


@dataclass(frozen=True)
class ScreenedFacts:
    rfnbo: Rfnbo
    flows: PowerFlows
    chain: SupplyChain
    values: Scalars
    stages: tuple[RuleStage, ...]
    years: tuple[ProjectYear, ...]
    parts_g_per_mj: dict[str, float]
    """The first year's emissions: `power`, `transport` and `at_customer`."""


def find(rfnbo: Rfnbo, flows: PowerFlows, chain: SupplyChain, years: int, values: Scalars) -> ScreenedFacts:
    grid_g, stages = grid_g_per_mj(rfnbo, values), []
    for day, rules in timeline(rfnbo, years, values):
        power = sort_power(flows, rfnbo, rules, values)
        stages.append(
            RuleStage(day, rules, power, batches(flows, chain, power, rules.hourly, grid_g, values))
        )
    deliveries, parts = deliveries_of(flows, chain), {"transport": 0.0, "at_customer": 0.0}
    delivered_kg = max(sum(one.kg_per_year for one in deliveries), 1e-12)
    for one in deliveries:
        for name, g_per_mj in delivery_g_per_mj(one, grid_g, values).items():
            parts[name] += g_per_mj * one.kg_per_year / delivered_kg
    by_year = tuple(project_year(year, flows, stages, sum(parts.values())) for year in range(1, years + 1))
    power_g = max(by_year[0].g_co2e_per_mj - sum(parts.values()), 0.0)
    return ScreenedFacts(rfnbo, flows, chain, values, tuple(stages), by_year, {"power": power_g} | parts)
