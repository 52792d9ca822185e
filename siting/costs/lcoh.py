"""The levelised cost of hydrogen (Reichartz et al. 2023, eq. 1 and 2), and the ledger that it is the sum of."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from siting.case.preset import Values
from siting.costs.annuity import Cost
from siting.costs.component import Component
from siting.costs.modes import Mode, Scheme, routes_of
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import Floats, Mask, Quantity

Costs = list[tuple[str, Cost]]


class Totals(NamedTuple):
    eur_per_year: Quantity
    delivered_kg_per_year: Quantity
    on_site_kg: Quantity
    revenue_eur_per_year: Quantity = 0.0

    def plus(self, other: "Totals") -> "Totals":
        return Totals(*(a + b for a, b in zip(self, other, strict=True)))


@dataclass(frozen=True)
class Leg:
    """The delivery to one customer, built one way."""

    mode: Mode
    sent: Production
    values: Values
    costs: Costs
    totals: Totals


@dataclass(frozen=True)
class Ledger:
    plant: Costs
    shared: Mapping[str | None, Costs]
    """By carrier."""
    legs: tuple[Leg, ...]

    @property
    def costs(self) -> Costs:
        """Several may have one name."""
        parts = (self.plant, *self.shared.values(), *(leg.costs for leg in self.legs))
        return [entry for part in parts for entry in part]

    @property
    def delivered_kg_per_year(self) -> Quantity:
        return sum(leg.totals.delivered_kg_per_year for leg in self.legs)


def priced(parts: Iterable[Component], production: Production, lengths: Lengths, values: Values) -> Costs:
    """With the power that each draws at the plant."""
    costs = [(part.name, part.cost(production, lengths, values)) for part in parts]
    for part in parts:
        if part.kwh_per_kg:
            mwh = part.kwh_per_kg(production.outlet_bar, values) * production.produced_kg_per_year / 1000
            costs.append(
                (f"{part.name}_energy", Cost(opex_eur_per_year=mwh * production.eur_per_mwh(values)))
            )
    return costs


def yearly_eur(costs: Costs, values: Values) -> Quantity:
    terms = [cost.eur_per_year(values["wacc"]) for _, cost in costs]
    return sum(
        sorted(terms, key=lambda term: getattr(term, "size", 1))
    )  # scalars first: fewer passes over the cells


@dataclass(frozen=True)
class Option:
    """A plant and its deliveries at given prices: all that makes an LCoH, except the place."""

    scheme: Scheme
    production: Production
    values: Values
    builds: Sequence[Values] | None = None
    """For each delivery the values of its variant, once those are chosen."""

    @cached_property
    def mode(self) -> Mode:
        """That of the largest delivery."""
        arrives = (
            self.production.offtake.get(f"{mode.customer} arrives_kg_per_year", 0) for mode in self.scheme
        )
        return self.scheme[int(np.argmax([float(f"{np.mean(kg):.6g}") for kg in arrives]))]

    @cached_property
    def routes(self) -> tuple[str, ...]:
        return routes_of(self.scheme)

    def plant_costs(self, lengths: Lengths) -> Costs:
        parts = {part.name: part for mode in self.scheme for part in mode.plant}
        return priced(parts.values(), self.production, lengths, self.values)

    def shared_costs(
        self, modes: Sequence[Mode], lengths: Lengths, weights: Sequence[Quantity] | None = None
    ) -> Costs:
        """Of modes with one carrier. Each component serves those of them that have it."""
        costs: Costs = []
        for name, part in {part.name: part for mode in modes for part in mode.shared}.items():
            users = {
                mode.customer: weight
                for mode, weight in zip(modes, weights or [1.0] * len(modes), strict=True)
                if mode.shares(name)
            }
            costs += priced([part], self.production.sent_to(users, pooled=True), lengths, self.values)
        return costs

    def legs(self, mode: Mode, lengths: Lengths, shared: Costs) -> Iterator[Leg]:
        """The ways to build one delivery."""
        sent, lengths = self.production.sent_to({mode.customer: 1.0}), lengths.to(mode.customer)
        wanted_kg = self.production.offtake.get(f"{mode.customer} wanted_kg_per_year", 1)
        if mode.carrier and not (np.any(wanted_kg) or np.any(sent.storage_kg)):
            sent = replace(
                sent, storage_kg=None
            )  # no part in the contracts' store, so the buffer between trucks
        if self.builds:
            variants: Iterable[Values] = [self.builds[self.scheme.index(mode)]]
        else:
            values = mode.values_of(self.values)
            variants = mode.variants(sent, lengths, values) if mode.variants else [values]
        kept = math.prod(cost.efficiency for name, cost in shared if mode.shares(name))
        for values in variants:
            costs = priced(mode.own, sent, lengths, values)
            kg = sent.produced_kg_per_year * kept * math.prod(cost.efficiency for _, cost in costs)
            kg = kg - sum(cost.burned_kg_per_year for _, cost in costs)
            eur = (
                np.where(kg < 0, np.inf, yearly_eur(costs, values))
                if np.any(kg < 0)
                else yearly_eur(costs, values)
            )
            on_site_kg = sum(cost.on_site_kg for _, cost in costs)
            yield Leg(
                mode, sent, values, costs, Totals(eur, kg, on_site_kg, kg * (mode.price_eur_per_kg or 0))
            )

    def _choose(self, lengths: Lengths) -> tuple[Ledger, list[list[Leg]], list[Quantity], Totals]:
        """Each delivery in turn takes the variant with the lowest LCoH, while those after it keep their last."""
        carriers = dict.fromkeys(mode.carrier for mode in self.scheme)
        shared = {
            one: self.shared_costs([m for m in self.scheme if m.carrier == one], lengths) for one in carriers
        }
        common = Ledger(self.plant_costs(lengths), shared, ())
        variants = [list(self.legs(mode, lengths, shared[mode.carrier])) for mode in self.scheme]
        totals, picks = Totals(yearly_eur(common.costs, self.values), 0.0, 0.0), []
        is_idle: Any = False  # a customer who gets nothing is not served
        for index, legs in enumerate(variants):
            rest = [totals, *(later[-1].totals for later in variants[index + 1 :])]
            best, pick = self._cheapest([leg.totals for leg in legs], rest)
            totals, is_idle = totals.plus(best), is_idle | (best.delivered_kg_per_year <= 0)
            picks.append(pick)
        if len(variants) > 1 and np.any(is_idle):
            totals = totals._replace(eur_per_year=np.where(is_idle, np.inf, totals.eur_per_year))
        return common, variants, picks, totals

    def _cheapest(self, variants: Sequence[Totals], rest: Sequence[Totals]) -> tuple[Totals, Quantity]:
        """The variant that gives the lowest LCoH together with the rest, and its number."""
        best, *others = variants
        pick: Quantity = np.float64(0)
        if not others:
            return best, pick
        is_alike = all(
            np.array_equal(one.delivered_kg_per_year, best.delivered_kg_per_year) for one in others
        )
        if self.values["max_stored_kg"] or not is_alike:  # else the rest cannot change their order
            beside = reduce(Totals.plus, rest)
            wholes = (beside.plus(one) for one in variants)
        else:
            wholes = (one for one in variants)
        lowest = self._lcoh(next(wholes))
        for number, (one, lcoh) in enumerate(zip(others, map(self._lcoh, wholes), strict=True), 1):
            if (better := lcoh < lowest).any():
                pairs = zip(one, best, strict=True)
                best = Totals(*(new if new is old else np.where(better, new, old) for new, old in pairs))
                pick, lowest = np.where(better, number, pick), np.minimum(lcoh, lowest)
        return best, pick

    def _lcoh(self, totals: Totals) -> Floats:
        lcoh = np.divide(totals.eur_per_year, totals.delivered_kg_per_year)
        feasible = (totals.delivered_kg_per_year > 0) & np.isfinite(lcoh)
        if cap_kg := self.values["max_stored_kg"]:
            feasible = feasible & (totals.on_site_kg <= cap_kg)
        return np.where(feasible, lcoh, np.inf)

    def evaluate(self, lengths: Lengths) -> tuple[Floats, Totals]:
        """The LCoH, and what it is made of. It is infinite where a route is missing, nothing arrives, or more
        hydrogen than the cap would stand on the site."""
        with np.errstate(invalid="ignore", divide="ignore"):
            totals = self._choose(lengths)[3]
            return self._lcoh(totals), totals

    def lcoh_eur_per_kg(self, lengths: Lengths) -> Floats:
        """Total yearly cost over the mass delivered."""
        return self.evaluate(lengths)[0]

    def delivers(self, lengths: Lengths) -> Quantity:
        return self.evaluate(lengths)[1].delivered_kg_per_year

    def ledger(self, lengths: Lengths) -> Ledger:
        """For one cell, with its cheapest variants; or for an option whose variants are chosen."""
        with np.errstate(invalid="ignore", divide="ignore"):
            common, variants, picks, _ = self._choose(lengths)
        return replace(
            common,
            legs=tuple(legs[int(np.ravel(pick)[0])] for legs, pick in zip(variants, picks, strict=True)),
        )

    def choices(self, lengths: Lengths) -> tuple[Ledger, list[list[tuple[Leg, Mask]]]]:
        """The ledger without its legs, and for each delivery the variants in use, with where each is."""
        with np.errstate(invalid="ignore", divide="ignore"):
            common, variants, picks, _ = self._choose(lengths)
        return common, [
            [(leg, np.asarray(pick == number)) for number, leg in enumerate(legs) if np.any(pick == number)]
            for legs, pick in zip(variants, picks, strict=True)
        ]

    def built_at(self, lengths: Lengths) -> "Option":
        """With the variants that are cheapest for one cell."""
        return replace(self, builds=[leg.values for leg in self.ledger(lengths).legs])
