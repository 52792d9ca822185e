"""The risk of one design once it is built: its place, its modes and all its sizes stay, whatever comes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from siting.analysis.risk.sampling import Sampler
from siting.case.model import Case
from siting.case.preset import Values
from siting.case.risk_inputs import PRICE, PRICE_FACTOR, VOLUME_FACTOR, own_price, own_volume
from siting.case.sections.decision import Spread
from siting.costs.by_products import ByProduct
from siting.costs.component import Commitments
from siting.costs.lcoh import Build, Option
from siting.costs.ledger import Leg
from siting.costs.modes import Mode
from siting.energy.production import Role
from siting.finance.accounts import accounts_of
from siting.finance.from_option import Qualifying, project_of
from siting.routes.lengths import Lengths
from siting.search.options import rows_of
from siting.units import Floats, Quantity

_SAMPLES_AT_ONCE = 5000


@dataclass(frozen=True)
class SampleResults:
    """The results of each sample. The LCoH is infinite where the design cannot deliver."""

    lcoh_eur_per_kg: Floats
    npv_eur: Floats | None = None
    """None unless every sale has a price."""
    min_dscr: Floats | None = None
    """None unless every sale has a price and the project has a loan."""

    def where_feasible(self) -> "SampleResults":
        """Return the results of those samples in which the design can deliver."""
        kept = np.isfinite(self.lcoh_eur_per_kg)
        return replace(self, **{name: one[kept] for name, one in vars(self).items() if one is not None})


@dataclass(frozen=True)
class Driver:
    """What one input does to the design as built. Each pair holds the result at its low and at its high."""

    input: str
    low: float
    high: float
    lcoh_eur_per_kg: list[float]
    npv_eur: list[float] | None


@dataclass(frozen=True)
class BuiltDesign:
    """One option at one cell, to be priced under samples that it was not planned for."""

    case: Case
    option: Option
    lengths: Lengths
    qualifying: Qualifying | None

    def over(self, sampler: Sampler) -> Option:
        """Return the design as one option over all the samples."""
        ledger = self.option.ledger(self.lengths)
        planned = self.option.production
        sampled = sampler.option(self.option)
        values = sampled.values
        taken_share = {
            mode.customer: values.get(VOLUME_FACTOR, 1.0) * values.get(own_volume(mode.customer), 1.0)
            for mode in sampled.scheme
        }
        production = sampled.production.with_figures(planned.figures(Role.SIZE)).with_volumes(taken_share)
        by_products = frozenset(
            entry.name
            for entry in ledger.plant
            if isinstance(entry.component, ByProduct) and entry.cost.capex_eur
        )
        commitments = Commitments(planned_kg_per_year=planned.produced_kg_per_year, by_products=by_products)
        builds = [_build_of(leg, commitments) for leg in ledger.legs]
        return Option(sampled.scheme, production, values, commitments, builds)

    def results(self, sampler: Sampler) -> SampleResults:
        """Return the LCoH, the NPV and the lowest DSCR in each sample."""
        option = self.over(sampler)
        batches = np.array_split(np.arange(sampler.count), 1 + sampler.count // _SAMPLES_AT_ONCE)
        parts = [self._figures(rows_of(option, rows), len(rows)) for rows in batches]
        return SampleResults(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})

    def _figures(self, option: Option, count: int) -> dict[str, Floats]:
        found = {"lcoh_eur_per_kg": option.lcoh_eur_per_kg(self.lengths)}
        if all(mode.price_eur_per_kg is not None for mode in option.scheme):
            prices = [self._price(mode, option.values) for mode in option.scheme]
            project = project_of(option, self.lengths, self.case.finance, self.qualifying, prices)
            accounts = accounts_of(project.with_prices_times(option.values.get(PRICE_FACTOR, 1.0)))
            found["npv_eur"] = accounts.npv_eur
            if self.case.finance.debt_share:
                found["min_dscr"] = accounts.dscr(accounts.debt_eur).min(0)
        return {name: np.broadcast_to(samples, count) for name, samples in found.items()}

    def _price(self, mode: Mode, values: Values) -> Quantity:
        """Return a customer's price in each sample. One without a price of its own follows the case's."""
        assert mode.price_eur_per_kg is not None
        has_own = self.case.buyers[mode.customer].price_eur_per_kg is not None
        usual = mode.price_eur_per_kg if has_own else values.get(PRICE, mode.price_eur_per_kg)
        return values.get(own_price(mode.customer), usual)


def _build_of(leg: Leg, commitments: Commitments) -> Build:
    haul = leg.mode.haul
    return Build(leg.variant, haul.committed(leg.given, commitments) if haul else commitments)


def drivers(built: BuiltDesign, spreads: Mapping[str, Spread], ends: Sampler) -> list[Driver]:
    """Return the inputs by their effect on the NPV, or without one on the LCoH. Those with no effect are left out."""
    found = built.results(ends)
    lcoh = found.lcoh_eur_per_kg.reshape(-1, 2)
    npv = None if found.npv_eur is None else found.npv_eur.reshape(-1, 2)
    widths = np.ptp(np.minimum(lcoh, 1e9), axis=1) if npv is None else np.ptp(npv, axis=1)
    each = [
        Driver(name, spread.low, spread.high, lcoh[row].tolist(), None if npv is None else npv[row].tolist())
        for row, (name, spread) in enumerate(spreads.items())
    ]
    return [each[row] for row in np.argsort(-widths, kind="stable") if widths[row] > 1e-6]


def percentile_of(value: float, samples: Floats) -> float:
    """Return the percentile at which a value lies among the samples. Samples that equal it count by half."""
    margin = 1e-7 * max(abs(value), 1)
    return 50 * float(np.mean(samples < value - margin) + np.mean(samples <= value + margin))
