"""One chain's levelised costs and returns."""

from dataclasses import dataclass

from siting.finance.cash_flow import cash_flow, irr, npv_eur, payback_years
from siting.studies.engine.assumptions import Assumptions
from siting.studies.engine.combination import Combination
from siting.studies.engine.cost_items import Item, generated_mwh, items_of, store_kg
from siting.studies.engine.flows import Flows, flows_of
from siting.studies.engine.pipes import linepack_kg
from siting.studies.engine.wind import HourlyPower


@dataclass(frozen=True)
class Priced:
    """One combination with its flows and costs. A levelised cost is None if it delivers none of that product."""

    option: Combination
    values: Assumptions
    flows: Flows
    items: list[Item]
    eur_per_year: dict[str, float]
    """The yearly cost of each component, capital included."""
    hydrogen_kg: float
    electricity_mwh: float
    lcoh_eur_per_kg: float | None
    lcoe_eur_per_mwh: float | None
    storage_kg: float
    lcos_eur_per_kg: float | None
    """The cavern's or tank's part of the LCoH."""
    lcos_eur_per_mwh: float | None
    """All costs, divided by the electricity that leaves storage (Patel et al., section 4)."""

    @property
    def levelised_eur(self) -> float | None:
        """Return the cost that the chain is ranked by: the LCoH if it sells hydrogen, and else the LCoE."""
        return self.lcoh_eur_per_kg if self.option.sells_hydrogen else self.lcoe_eur_per_mwh


@dataclass(frozen=True)
class ChainReturns:
    """What a chain earns at the study's prices. A figure is None if it does not exist."""

    npv_eur: float | None = None
    irr: float | None = None
    payback_years: float | None = None


def _per(eur: float, amount: float) -> float | None:
    return eur / amount if amount > 1e-6 else None


def price(option: Combination, wind: HourlyPower | None, values: Assumptions) -> Priced:
    """Return a combination's flows, components and levelised costs."""
    flows = flows_of(option, wind, values)
    items = items_of(option, flows, values, int(values["project_years"]))

    def wacc(item: Item) -> float:
        return values["wacc"] + (values["storage_wacc_premium"] if item.is_storage else 0)

    yearly = {item.name: float(item.cost.eur_per_year(wacc(item))) for item in items}
    total_eur = sum(yearly.values())
    hydrogen_eur = sum(yearly[item.name] * item.hydrogen_share for item in items)
    storage_eur = sum(yearly[item.name] for item in items if item.is_storage)
    hydrogen_kg = flows.delivered_kg if option.sells_hydrogen else 0.0
    electricity_mwh = flows.passed_mwh + generated_mwh(option, flows.delivered_kg, values)
    held_kg, cycled_kg = _stored_kg(option, flows, values)
    return Priced(
        option,
        values,
        flows,
        items,
        yearly,
        hydrogen_kg,
        electricity_mwh,
        lcoh_eur_per_kg=_per(hydrogen_eur, hydrogen_kg),
        lcoe_eur_per_mwh=_per(total_eur - hydrogen_eur, electricity_mwh),
        storage_kg=held_kg,
        lcos_eur_per_kg=_per(storage_eur, cycled_kg) if option.sells_hydrogen else None,
        lcos_eur_per_mwh=_per(total_eur, generated_mwh(option, cycled_kg, values)),
    )


def _stored_kg(option: Combination, flows: Flows, values: Assumptions) -> tuple[float, float]:
    """Return the hydrogen that the chain can hold, and what leaves storage in a year, which is at most what is made."""
    if option.storage != "none":
        return store_kg(option, flows, values), flows.delivered_kg
    if option.generator != "none" and flows.plant and flows.plant.gas.export:
        held_kg = linepack_kg(flows.plant.gas.export, values)
        return held_kg, min(held_kg * 365 * values["linepack_cycles_per_day"], flows.delivered_kg)
    return 0.0, 0.0


def returns_of(priced: Priced) -> ChainReturns:
    """Return the chain's NPV, IRR and payback. All are None unless every product that it sells has a price."""
    values = priced.values
    years = int(values["cash_flow_years"] or values["project_years"])
    sold = {
        "hydrogen_price_eur_per_kg": priced.hydrogen_kg,
        "electricity_price_eur_per_mwh": priced.electricity_mwh,
    }
    revenues = [amount * values.steady(name, years) for name, amount in sold.items() if amount > 1e-6]
    if not revenues or not all(revenues):
        return ChainReturns()
    costs = (item.cost for item in items_of(priced.option, priced.flows, values, years))
    flow = cash_flow(costs, sum(revenues), values["wacc"], years)
    return ChainReturns(npv_eur(flow.net_eur, values["wacc"]), irr(flow.net_eur), payback_years(flow))
