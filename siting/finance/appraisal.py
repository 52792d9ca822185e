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
    ledger, wacc = option.ledger(lengths), float(option.values["wacc"])
    is_priced = all(mode.price_eur_per_kg is not None for mode in option.scheme)
    price = (
        float(sum(leg.totals.revenue_eur_per_year for leg in ledger.legs) / ledger.delivered_kg_per_year)
        if is_priced
        else None
    )
    price = option.mode.price_eur_per_kg if len(option.scheme) == 1 else price

    def flow_at(eur_per_kg: float) -> CashFlow:
        return cash_flow(
            [cost for _, cost in ledger.costs],
            eur_per_kg * float(ledger.delivered_kg_per_year),
            wacc,
            finance.years,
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
