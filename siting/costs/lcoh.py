"""The levelised cost of hydrogen of one option (Reichartz et al. 2023, eq. 1 and 2)."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from siting.case.preset import Values
from siting.costs.component import NO_COMMITMENTS, Commitments, CostInputs, Variant
from siting.costs.ledger import Entry, Ledger, Leg, Totals, priced, yearly_eur
from siting.costs.limits import NOTHING_OBEYED, Obeyed, where_passing
from siting.costs.modes import Mode, Scheme, routes_of
from siting.energy.production import Production
from siting.routes.kind import RouteId
from siting.routes.lengths import Lengths
from siting.units import Floats, Mask, Quantity


@dataclass(frozen=True)
class Build:
    """How one delivery was built."""

    variant: Variant
    commitments: Commitments


@dataclass(frozen=True)
class _Choice:
    """Every variant of every delivery, and which of them each cell takes."""

    common: Ledger
    """The ledger without its deliveries."""
    variants: list[list[Leg]]
    picks: list[Quantity]
    """For each delivery, the number of the variant that each cell takes."""
    totals: Totals


@dataclass(frozen=True)
class Option:
    """A plant and its deliveries at given prices: all that makes an LCoH, except the place."""

    scheme: Scheme
    production: Production
    values: Values
    commitments: Commitments = NO_COMMITMENTS
    builds: Sequence[Build] | None = None
    """How each delivery was built. While this is None, each cell takes its cheapest variants."""
    obeyed: Obeyed = NOTHING_OBEYED

    @cached_property
    def mode(self) -> Mode:
        """Return the mode of the largest delivery. Of two that are equal within rounding, the first counts."""
        offtake = self.production.offtake
        if not offtake:
            return self.scheme[0]
        arriving_kg = [np.mean(offtake[mode.customer].arrives_kg_per_year) for mode in self.scheme]
        return self.scheme[int(np.argmax([float(f"{kg:.6g}") for kg in arriving_kg]))]

    @cached_property
    def routes(self) -> tuple[RouteId, ...]:
        """Return the routes whose figures the LCoH depends on."""
        return routes_of(self.scheme)

    def evaluate(self, lengths: Lengths) -> tuple[Floats, Totals]:
        """Return the LCoH and the totals that it is the ratio of.

        The LCoH is infinite where a route is missing, nothing arrives, the site would hold more than the cap, or
        an obeyed check fails.
        """
        totals = self._choose(lengths).totals
        return self._lcoh(totals), totals

    def lcoh_eur_per_kg(self, lengths: Lengths) -> Floats:
        """Return the yearly cost over the mass that is delivered in a year (eq. 1)."""
        return self.evaluate(lengths)[0]

    def delivered_kg_per_year(self, lengths: Lengths) -> Quantity:
        """Return the mass that arrives at all customers together."""
        return self._choose(lengths).totals.delivered_kg_per_year

    def ledger(self, lengths: Lengths) -> Ledger:
        """Return the ledger of one cell with its cheapest variants, or that of an option that is built."""
        choice = self._choose(lengths)
        pairs = zip(choice.variants, choice.picks, strict=True)
        return replace(choice.common, legs=tuple(legs[int(np.ravel(pick)[0])] for legs, pick in pairs))

    def choices(self, lengths: Lengths) -> tuple[Ledger, list[list[tuple[Leg, Mask]]]]:
        """Return the ledger without deliveries, and each delivery's variants with the cells that take them."""
        choice = self._choose(lengths)
        in_use = [
            [(leg, np.asarray(pick == number)) for number, leg in enumerate(legs) if np.any(pick == number)]
            for legs, pick in zip(choice.variants, choice.picks, strict=True)
        ]
        return choice.common, in_use

    def built_at(self, lengths: Lengths) -> "Option":
        """Return the option with the variants fixed that are cheapest for one cell."""
        return replace(
            self, builds=[Build(leg.variant, self.commitments) for leg in self.ledger(lengths).legs]
        )

    def cost_inputs(self, lengths: Lengths) -> CostInputs:
        """Return what the components of the whole plant are priced with."""
        return CostInputs(self.production, lengths, self.values, self.commitments)

    def plant_entries(self, lengths: Lengths) -> list[Entry]:
        """Return the lines of the components that serve all customers."""
        parts = dict.fromkeys(part for mode in self.scheme for part in mode.plant)
        return priced(list(parts), self.cost_inputs(lengths))

    def shared_entries(
        self, modes: Sequence[Mode], lengths: Lengths, weights: Sequence[Quantity] | None = None
    ) -> list[Entry]:
        """Return the lines that modes of one carrier share. Each component is sized for the modes that have it.

        A weight of 0 leaves a mode's customer out. Arrays of weights price many sets of customers at once.
        """
        weights = weights or [1.0] * len(modes)
        entries = []
        for part in dict.fromkeys(part for mode in modes for part in mode.shared):
            users = {
                mode.customer: weight
                for mode, weight in zip(modes, weights, strict=True)
                if part in mode.shared
            }
            handled = self.production.sent_to(users, pooled=True)
            entries += priced([part], CostInputs(handled, lengths, self.values, self.commitments))
        return entries

    def legs(self, mode: Mode, lengths: Lengths, shared: Iterable[Entry]) -> Iterator[Leg]:
        """Yield one delivery in each variant that is open to it. `shared` holds the lines of its carrier."""
        given = CostInputs(self._sent_by(mode), lengths, mode.values_of(self.values), self.commitments)
        if self.builds:
            build = self.builds[self.scheme.index(mode)]
            given = replace(given, commitments=build.commitments)
            variants: Iterable[Variant] = [build.variant]
        else:
            variants = mode.variants(given)
        kept_share = math.prod(entry.cost.efficiency for entry in shared if entry.component in mode.shared)
        for variant in variants:
            yield _priced_leg(mode, variant, given, kept_share, self.obeyed)

    def _sent_by(self, mode: Mode) -> Production:
        sent = self.production.sent_to({mode.customer: 1.0})
        offtake = self.production.offtake.get(mode.customer)
        if mode.carrier and offtake and not (np.any(offtake.wanted_kg_per_year) or np.any(sent.storage_kg)):
            # This customer has no part in the contracts' store, so its trucks need the usual buffer.
            return replace(sent, storage_kg=None)
        return sent

    @np.errstate(invalid="ignore", divide="ignore")
    def _choose(self, lengths: Lengths) -> _Choice:
        """Let each delivery in turn take the variant with the lowest LCoH, while those after it keep their last."""
        shared = {}
        for carrier in dict.fromkeys(mode.carrier for mode in self.scheme):
            shared[carrier] = self.shared_entries(
                [mode for mode in self.scheme if mode.carrier == carrier], lengths
            )
        common = Ledger(self.plant_entries(lengths), shared, ())
        variants = [list(self.legs(mode, lengths, shared[mode.carrier])) for mode in self.scheme]
        verdicts = self.obeyed.verdicts_on_plant(self.routes, self.cost_inputs(lengths))
        totals = Totals(where_passing(yearly_eur(common.entries, self.values), verdicts), 0.0, 0.0)
        picks = []
        someone_gets_nothing: Any = False
        for index, legs in enumerate(variants):
            rest = [totals, *(later[-1].totals for later in variants[index + 1 :])]
            best, pick = self._cheapest([leg.totals for leg in legs], rest)
            totals = totals.plus(best)
            picks.append(pick)
            someone_gets_nothing = someone_gets_nothing | (best.delivered_kg_per_year <= 0)
        if len(variants) > 1 and np.any(someone_gets_nothing):
            totals = totals._replace(eur_per_year=np.where(someone_gets_nothing, np.inf, totals.eur_per_year))
        return _Choice(common, variants, picks, totals)

    def _cheapest(self, variants: Sequence[Totals], rest: Sequence[Totals]) -> tuple[Totals, Quantity]:
        """Return the totals and the number of the variant that gives the lowest LCoH together with the rest."""
        best, *others = variants
        pick: Quantity = np.float64(0)
        if not others:
            return best, pick
        deliver_alike = all(
            np.array_equal(one.delivered_kg_per_year, best.delivered_kg_per_year) for one in others
        )
        # If all deliver the same mass and nothing caps the store, the rest cannot change their order.
        beside = reduce(Totals.plus, rest) if self.values["max_stored_kg"] or not deliver_alike else None

        def lcoh_with(variant: Totals) -> Floats:
            return self._lcoh(variant if beside is None else beside.plus(variant))

        lowest = lcoh_with(best)
        for number, variant in enumerate(others, 1):
            lcoh = lcoh_with(variant)
            is_better = lcoh < lowest
            if is_better.any():
                pairs = zip(variant, best, strict=True)
                best = Totals(*(new if new is old else np.where(is_better, new, old) for new, old in pairs))
                pick = np.where(is_better, number, pick)
                lowest = np.minimum(lcoh, lowest)
        return best, pick

    @np.errstate(invalid="ignore", divide="ignore")
    def _lcoh(self, totals: Totals) -> Floats:
        lcoh = np.divide(totals.eur_per_year, totals.delivered_kg_per_year)
        is_feasible = (totals.delivered_kg_per_year > 0) & np.isfinite(lcoh)
        if cap_kg := self.values["max_stored_kg"]:
            is_feasible = is_feasible & (totals.on_site_kg <= cap_kg)
        return np.where(is_feasible, lcoh, np.inf)


def _priced_leg(mode: Mode, variant: Variant, given: CostInputs, kept_share: Quantity, obeyed: Obeyed) -> Leg:
    """Return a delivery in one variant. `kept_share` is the hydrogen that the shared components pass on."""
    given = replace(given, values=variant.applied_to(given.values))
    entries = priced(mode.own, given)
    costs = [entry.cost for entry in entries]
    loaded_kg = (
        given.production.produced_kg_per_year * kept_share * math.prod(cost.efficiency for cost in costs)
    )
    delivered_kg = loaded_kg - sum(cost.burned_kg_per_year for cost in costs)
    own_routes = (route for route in mode.routes if route.customer is not None)
    eur = where_passing(yearly_eur(entries, given.values), obeyed.verdicts_on_routes(own_routes, given))
    if np.any(delivered_kg < 0):  # The tractor would burn more than its load.
        eur = np.where(delivered_kg < 0, np.inf, eur)
    on_site_kg = sum(cost.on_site_kg for cost in costs)
    revenue_eur = delivered_kg * (mode.price_eur_per_kg or 0)
    return Leg(mode, variant, given, entries, Totals(eur, delivered_kg, on_site_kg, revenue_eur))
