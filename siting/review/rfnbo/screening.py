"""The screening: a pure function of the declared facts, the hourly flows and the delivery chain."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from siting.case.preset import Scalars
from siting.case.sections.rfnbo import Rfnbo
from siting.findings.finding import Finding, warning
from siting.review.rfnbo.facts import ScreenedFacts, find
from siting.review.rfnbo.inputs import PowerFlows, SupplyChain
from siting.review.rfnbo.power import ROUTES
from siting.review.rfnbo.reasons import reasons
from siting.review.rfnbo.verdict import verdict
from siting.review.rfnbo.years import stage_by_hour
from siting.units import Floats

LAW = (
    "Regulations (EU) 2023/1184 and 2023/1185 of 10 February 2023, as in force in December 2026, "
    "and the Commission's Q&A of 14 March 2024"
)
_ONE_PRICE = warning(
    "rfnbo_one_price",
    "Hydrogen that does not qualify is sold at the same price as the rest.",
    "Set rfnbo.non_qualifying_price_eur_per_kg.",
)


@dataclass(frozen=True)
class Screening:
    """The result of a screening, as shares, prices, words and hourly columns."""

    found: ScreenedFacts

    @property
    def shares(self) -> Floats:
        """Return the share of the hydrogen that qualifies in each project year."""
        return np.array([year.share for year in self.found.years])

    def prices_eur_per_kg(self, price_eur_per_kg: float, customer: str | None = None) -> Floats:
        """Return the mean price in each project year, of all hydrogen or of one customer's.

        `price_eur_per_kg` is the price of hydrogen that qualifies. Hydrogen that does not qualify never sells for
        more.
        """
        other = self.found.rfnbo.non_qualifying_price_eur_per_kg
        loss = 0.0 if other is None else max(price_eur_per_kg - other, 0.0)
        shares = (
            self.shares if customer is None else [year.customer_shares[customer] for year in self.found.years]
        )
        return np.asarray(price_eur_per_kg - (1 - np.array(shares)) * loss)

    @property
    def verdict(self) -> str:
        """Return the result in one line."""
        return verdict(self.found)

    def warnings(self, is_sold: bool) -> Iterator[Finding]:
        """Yield the verdict, unless all hydrogen qualifies in every year. `is_sold` says that the case gives a price."""
        if (self.shares >= 1).all():
            return
        yield warning("rfnbo", self.verdict)
        if is_sold and self.found.rfnbo.non_qualifying_price_eur_per_kg is None and self.shares.min() < 0.999:
            yield _ONE_PRICE

    @property
    def figures(self) -> dict[str, Any]:
        """Return the result as `summary.json` holds it."""
        first = self.found.years[0]
        return {
            "share": first.share,
            "g_co2e_per_mj": first.g_co2e_per_mj,
            "reasons": reasons(self.found),
            "verdict": self.verdict,
            "law": LAW,
            "parts_g_co2e_per_mj": dict(self.found.parts_g_per_mj),
            "years": [asdict(year) for year in self.found.years],
        }

    def hourly_columns(self) -> dict[str, Floats]:
        """Return the hourly records that art. 8 asks for, in the first project year. There are none without a series."""
        flows = self.found.flows
        stages = self.found.stages
        parts = self.found.parts_g_per_mj
        if flows.times is None:
            return {}
        by_hour = flows.by_hour
        in_force = stage_by_hour(flows.times, stages[0].start, stages)

        def pick(of_each_stage: list[Floats]) -> Floats:
            return np.asarray(np.choose(in_force, of_each_stage))

        kg = by_hour.hydrogen_kg * pick([stage.batches.share for stage in stages])
        g_per_mj = (
            pick([stage.batches.power_g_per_mj for stage in stages])
            + parts["transport"]
            + parts["at_customer"]
        )
        fed_in_mw = np.minimum(np.add(*flows.left_mw), flows.export_limit_mw)
        return {
            **{
                f"rfnbo_{route}_mw": pick([stage.power.by_route_mw[row] for stage in stages])
                for row, route in enumerate(ROUTES)
            },
            "rfnbo_other_renewable_share": pick([stage.power.other_renewable_share for stage in stages]),
            "rfnbo_generated_mw": by_hour.wind_mw + by_hour.pv_mw + fed_in_mw,
            "rfnbo_g_co2e_per_mj": np.where(by_hour.hydrogen_kg > 0, g_per_mj, np.nan),
            "rfnbo_kg": kg,
            "non_rfnbo_kg": by_hour.hydrogen_kg - kg,
        }


def screen(rfnbo: Rfnbo, flows: PowerFlows, chain: SupplyChain, years: int, values: Scalars) -> Screening:
    """Return how much of the hydrogen qualifies as renewable in each of so many project years, and why."""
    return Screening(find(rfnbo, flows, chain, years, values))
