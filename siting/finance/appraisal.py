"""The optimum as an investment."""

from dataclasses import dataclass

from siting.case.decision import Finance
from siting.costs.lcoh import Option
from siting.finance.cash_flow import CashFlow, cash_flow, irr, npv_eur, payback_years
from siting.lengths import Lengths


@dataclass(frozen=True)
class Appraisal:
    years: int
    break_even_eur_per_kg: float
    hydrogen_price_eur_per_kg: float | None
    npv_eur: float | None
    irr: float | None
    payback_years: float | None
    flow: CashFlow
    """At the given price, or else at the break-even price."""

    @property
    def figures(self) -> dict[str, float | None]:
        """All but the yearly flow."""
        return {name: value for name, value in vars(self).items() if name != "flow"}


def appraise(option: Option, lengths: Lengths, finance: Finance) -> Appraisal:
    built = option.built_at(lengths)
    costs, wacc, price = built.costs(lengths), float(option.values["wacc"]), finance.hydrogen_price_eur_per_kg

    def flow_at(eur_per_kg: float) -> CashFlow:
        return cash_flow(
            costs.values(), eur_per_kg * float(built.delivered_kg_per_year(costs)), wacc, finance.years
        )

    break_even = -npv_eur(flow_at(0).net_eur, wacc) / npv_eur(flow_at(1).revenue_eur, wacc)
    if price is None:
        return Appraisal(finance.years, break_even, None, None, None, None, flow_at(break_even))
    flow = flow_at(price)
    return Appraisal(
        finance.years,
        break_even,
        price,
        npv_eur(flow.net_eur, wacc),
        irr(flow.net_eur),
        payback_years(flow),
        flow,
    )
