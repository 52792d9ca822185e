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
    """What the screening was given, and what it found for each stage of the rules and each project year."""

    rfnbo: Rfnbo
    flows: PowerFlows
    chain: SupplyChain
    values: Scalars
    stages: tuple[RuleStage, ...]
    years: tuple[ProjectYear, ...]
    parts_g_per_mj: dict[str, float]
    """The first year's emissions: `power`, `transport` and `at_customer`."""


def find(rfnbo: Rfnbo, flows: PowerFlows, chain: SupplyChain, years: int, values: Scalars) -> ScreenedFacts:
    """Return the figures of a screening over so many project years."""
    grid_g = grid_g_per_mj(rfnbo, values)
    stages = []
    for day, rules in timeline(rfnbo, years, values):
        power = sort_power(flows, rfnbo, rules, values)
        stages.append(
            RuleStage(day, rules, power, batches(flows, chain, power, rules.hourly, grid_g, values))
        )
    deliveries = deliveries_of(flows, chain)
    parts = {"transport": 0.0, "at_customer": 0.0}
    delivered_kg = max(sum(delivery.kg_per_year for delivery in deliveries), 1e-12)
    for delivery in deliveries:
        for name, g_per_mj in delivery_g_per_mj(delivery, grid_g, values).items():
            parts[name] += g_per_mj * delivery.kg_per_year / delivered_kg
    by_year = tuple(project_year(year, flows, stages, sum(parts.values())) for year in range(1, years + 1))
    power_g = max(by_year[0].g_co2e_per_mj - sum(parts.values()), 0.0)
    return ScreenedFacts(rfnbo, flows, chain, values, tuple(stages), by_year, {"power": power_g} | parts)
