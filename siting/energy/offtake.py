"""Who gets the hydrogen of each hour. What nobody takes is not made."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from siting.energy.production import Offtake
from siting.energy.supply import Supply
from siting.units import HOURS_PER_YEAR, Floats

_NOTHING_KG = 1e-6


@dataclass(frozen=True)
class Conditioning:
    """What the delivery chain to one customer asks of the plant."""

    kwh_per_kg: float
    kept_share: float
    """The share of the hydrogen sent that arrives."""
    customer: int = 0


@dataclass(frozen=True)
class Allotment:
    """The hydrogen that is made in each hour, and who gets it."""

    made_kg: Floats
    sent_kg: dict[int, Floats]
    """What leaves the plant's store for each customer."""
    wanted_kg: dict[int, Floats]
    """What would have to leave it to meet each contract in full. A customer who takes any amount has no entry."""
    storage_kg: float | None
    """The store's capacity. It is None without hourly storage, and infinite if no store is large enough."""


def wanted_kg(supply: Supply, need: Conditioning, hours: int) -> Floats | None:
    """Return what must leave the plant in each hour to meet a customer's contract, or None if it takes any amount."""
    if need.customer in supply.wanted_kg:
        return supply.wanted_kg[need.customer] / need.kept_share
    per_day = supply.case.buyers[need.customer].demand_kg_per_day
    return None if per_day is None else np.full(hours, per_day / 24 / need.kept_share)


def mean_conditioning_kwh_per_kg(
    supply: Supply, needs: Sequence[Conditioning], peak_kg_per_h: float
) -> float:
    """Return the mean power for conditioning at the peak output, with the contracts served in their order."""
    if len(needs) == 1:
        return needs[0].kwh_per_kg
    left_kg = peak_kg_per_h
    kwh = 0.0
    for need in needs:
        wanted = wanted_kg(supply, need, 1)
        taken_kg = left_kg if wanted is None else min(float(wanted.mean()), left_kg)
        left_kg -= taken_kg
        kwh += taken_kg * need.kwh_per_kg
    return kwh / max(peak_kg_per_h - left_kg, 1e-12)


def allot(supply: Supply, possible_kg: Floats, up_share: float, needs: Sequence[Conditioning]) -> Allotment:
    """Return how each hour's hydrogen is shared among the customers.

    `possible_kg` is what the plant could make before outages. Contracts go first, and a customer without a limit
    takes the rest. Without a store the contracts are served in their order. With one they share any shortage in
    proportion to their amounts.
    """
    wants = {need.customer: wanted_kg(supply, need, len(possible_kg)) for need in needs}
    wanted = {customer: kg for customer, kg in wants.items() if kg is not None}
    distribution = supply.case.distribution
    sent = {}
    storage_kg: float | None
    if distribution.storage == "hourly" and wanted:
        firm_kg = np.asarray(sum(wanted.values()))
        storage_kg, served_kg, left_kg = _through_store(
            up_share * possible_kg, firm_kg, distribution.reliability
        )
        sent = {customer: served_kg * kg / np.maximum(firm_kg, 1e-12) for customer, kg in wanted.items()}
    else:
        storage_kg = 0.0 if distribution.storage == "hourly" else None
        left_kg = up_share * possible_kg
        for customer, kg in wanted.items():
            sent[customer] = np.minimum(left_kg, up_share * kg)
            left_kg = left_kg - sent[customer]
    for customer in wants.keys() - wanted.keys():
        sent[customer] = left_kg
        left_kg = np.zeros(len(left_kg))
    return Allotment(up_share * possible_kg - left_kg, sent, wanted, storage_kg)


def _through_store(possible_kg: Floats, firm_kg: Floats, reliability: float) -> tuple[float, Floats, Floats]:
    """Return the smallest store that is reliable enough, what it serves in each hour, and what finds no room in it."""
    from siting.energy.store import run_store, store_capacity_kg

    storage_kg = store_capacity_kg(possible_kg, firm_kg, reliability)
    level_kg = np.empty(len(firm_kg))
    run_store(possible_kg - firm_kg, storage_kg if np.isfinite(storage_kg) else 0.0, level_kg)
    at_hand_kg = possible_kg + np.roll(level_kg, 1)
    served_kg = np.minimum(firm_kg, at_hand_kg)
    left_kg = np.clip(at_hand_kg - served_kg - level_kg, 0, possible_kg)
    # A full store takes nothing. A rounding error in its place would count as an hour of running.
    return storage_kg, served_kg, np.where(possible_kg - left_kg < _NOTHING_KG, possible_kg, left_kg)


def offtakes(
    allotted: Allotment, needs: Sequence[Conditioning], peak_kg_per_day: float, stored_kg_per_year: float
) -> dict[int, Offtake]:
    """Return each customer's part of the production. The contracts share the store by their amounts."""
    firm_kg_per_h = sum(float(kg.mean()) for kg in allotted.wanted_kg.values())
    least_firm_kg_per_h = float(np.min(sum(allotted.wanted_kg.values())))
    found = {}
    for need in needs:
        sent_kg = float(allotted.sent_kg[need.customer].mean()) * HOURS_PER_YEAR
        wanted = allotted.wanted_kg.get(need.customer)
        if wanted is None:
            wanted_kg_per_h = 0.0
            store_share = 0.0 if allotted.wanted_kg else 1.0
            own_peak_kg = max(peak_kg_per_day - 24 * least_firm_kg_per_h, 0.0)
        else:
            wanted_kg_per_h = float(wanted.mean())
            store_share = wanted_kg_per_h / max(firm_kg_per_h, 1e-12)
            own_peak_kg = 24 * float(wanted.max())
        if allotted.storage_kg:
            intake_kg = max(own_peak_kg, store_share * peak_kg_per_day)
        else:
            own_peak_kg = min(own_peak_kg, peak_kg_per_day)
            intake_kg = own_peak_kg
        found[need.customer] = Offtake(
            sent_kg_per_year=sent_kg,
            arrives_kg_per_year=sent_kg * need.kept_share,
            wanted_kg_per_year=wanted_kg_per_h * HOURS_PER_YEAR * need.kept_share,
            peak_kg_per_day=own_peak_kg,
            intake_kg_per_day=intake_kg,
            storage_kg=store_share * allotted.storage_kg if store_share and allotted.storage_kg else 0.0,
            stored_share=store_share * stored_kg_per_year / max(sent_kg, 1e-12),
        )
    return found
