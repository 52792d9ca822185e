"""The risk of one design once it is built: place, modes and all sizes stay, whatever comes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from siting.case.model import Case
from siting.case.preset import Values
from siting.case.risk_inputs import PRICE, PRICE_FACTOR, VOLUME_FACTOR, own_price, own_volume
from siting.case.sections.decision import Spread
from siting.costs.component import as_planned
from siting.costs.fleet import fleet_as_built
from siting.costs.lcoh import Leg, Option
from siting.costs.modes import Mode
from siting.energy.production import Production
from siting.finance.accounts import accounts_of
from siting.finance.from_option import Qualifying, project_of
from siting.lengths import Lengths
from siting.search.options import rows_of
from siting.search.risk.sampling import Sampler
from siting.units import Floats, Quantity

_SAMPLES_AT_ONCE = 5000
_SIZES = ("peak_kg_per_day", "intake_kg_per_day", "storage_kg", "peak_mw", "peak_kg_per_h", "battery_mw")
_FLOWS = (
    "capacity_factor",
    "produced_kg_per_year",
    "electrolysis_mwh_per_year",
    "import_eur_per_year",
    "mean_square_load",
    "heat_mwh_per_year",
    "oxygen_kg_per_year",
)


@dataclass(frozen=True)
class Results:
    """Of each sample. The LCoH is infinite where the design cannot deliver."""

    lcoh_eur_per_kg: Floats
    npv_eur: Floats | None
    """None unless every sale has a price."""
    min_dscr: Floats | None
    """None also without debt."""


@dataclass(frozen=True)
class Driver:
    """What one input does to the design as built: each pair is at its low and at its high."""

    input: str
    low: float
    high: float
    lcoh_eur_per_kg: list[float]
    npv_eur: list[float] | None


@dataclass(frozen=True)
class Built:
    case: Case
    option: Option
    lengths: Lengths
    qualifying: Qualifying | None

    def over(self, sampler: Sampler) -> Option:
        """The design in each sample."""
        ledger, planned = self.option.ledger(self.lengths), self.option.production
        sampled = sampler.option(self.option)
        sizes = {name: size for name, size in planned.numbers().items() if name.endswith(_SIZES)}
        production = _as_taken(sampled.production.with_numbers(sizes), sampled)
        bought = {name: bool(cost.capex_eur) for name, cost in ledger.plant}
        values = {**sampled.values, **as_planned(**bought, kg_per_year=planned.produced_kg_per_year)}
        return Option(sampled.scheme, production, values, [self._build(leg, values) for leg in ledger.legs])

    def _build(self, leg: Leg, values: Values) -> Values:
        """A variant keeps its sizes, and its prices move with the samples."""
        before, now = leg.mode.values_of(self.option.values), leg.mode.values_of(values)
        own = {
            name: value * now[name] / before[name] if name.endswith("_eur") else value
            for name, value in leg.values.items()
            if value != before[name]
        }
        return {**now, **own, **fleet_as_built(leg.mode.carrier, leg.sent, leg.values)}

    def results(self, sampler: Sampler) -> Results:
        option, rows = self.over(sampler), np.arange(sampler.count)
        parts = [
            self._results(rows_of(option, part), len(part))
            for part in np.array_split(rows, 1 + len(rows) // _SAMPLES_AT_ONCE)
        ]
        lcoh, *money = (np.concatenate(column) for column in zip(*parts, strict=True))
        npv, dscr = (*money, None, None)[:2]
        return Results(lcoh, npv, dscr)

    def _results(self, option: Option, count: int) -> list[Floats]:
        found = [option.lcoh_eur_per_kg(self.lengths)]
        if all(mode.price_eur_per_kg is not None for mode in option.scheme):
            prices = [self._price(mode, option.values) for mode in option.scheme]
            project = project_of(option, self.lengths, self.case.finance, self.qualifying, prices)
            accounts = accounts_of(project.with_prices_times(option.values.get(PRICE_FACTOR, 1.0)))
            found.append(accounts.npv_eur)
            if self.case.finance.debt_share:
                found.append(accounts.dscr(accounts.debt_eur).min(0))
        return [np.broadcast_to(one, count) for one in found]

    def _price(self, mode: Mode, values: Values) -> Quantity:
        assert mode.price_eur_per_kg is not None
        has_own = self.case.buyers[mode.customer].price_eur_per_kg is not None
        usual = mode.price_eur_per_kg if has_own else values.get(PRICE, mode.price_eur_per_kg)
        return values.get(own_price(mode.customer), usual)


def _as_taken(production: Production, sampled: Option) -> Production:
    """What a customer leaves is not made, and takes no power. The stacks run as many hours, at a lower load."""
    values = sampled.values
    taken = {
        mode.customer: values.get(VOLUME_FACTOR, 1.0) * values.get(own_volume(mode.customer), 1.0)
        for mode in sampled.scheme
    }
    share, own = taken[sampled.scheme[0].customer], {}
    if production.offtake:
        own = {
            name: production.offtake[name] * factor
            for customer, factor in taken.items()
            for name in (f"{customer} sent_kg_per_year", f"{customer} arrives_kg_per_year")
        }
        sent = [f"{customer} sent_kg_per_year" for customer in taken]
        share = sum(own[name] for name in sent) / np.maximum(
            sum(production.offtake[name] for name in sent), 1e-12
        )
    return production.with_numbers({name: getattr(production, name) * share for name in _FLOWS} | own)


def drivers(built: Built, spreads: Mapping[str, Spread], ends: Sampler) -> list[Driver]:
    """By their effect on the NPV, or without one on the LCoH. Inputs that move neither are left out."""
    found = built.results(ends)
    lcoh = found.lcoh_eur_per_kg.reshape(-1, 2)
    npv = None if found.npv_eur is None else found.npv_eur.reshape(-1, 2)
    widths = np.ptp(np.minimum(lcoh, 1e9), axis=1) if npv is None else np.ptp(npv, axis=1)
    each = [
        Driver(name, spread.low, spread.high, lcoh[row].tolist(), None if npv is None else npv[row].tolist())
        for row, (name, spread) in enumerate(spreads.items())
    ]
    return [each[row] for row in np.argsort(-widths, kind="stable") if widths[row] > 1e-6]


def feasible(results: Results) -> Results:
    kept = np.isfinite(results.lcoh_eur_per_kg)
    return replace(results, **{name: one[kept] for name, one in vars(results).items() if one is not None})


def percentile_of(value: float, samples: Floats) -> float:
    """Samples that equal it count by half."""
    margin = 1e-7 * max(abs(value), 1)
    return 50 * float(np.mean(samples < value - margin) + np.mean(samples <= value + margin))
