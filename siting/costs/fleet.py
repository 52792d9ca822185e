"""The trailers, tractors and stores that carry a plant's output away.

The paper's fleets are sized for the year's trips. A hired fleet is sized for the rated output, so that the plant
never waits. A *turn* lasts from the moment that a load is ready until its trailer is back and empty.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from siting.case.preset import Values, choice
from siting.costs.annuity import equipment
from siting.costs.component import as_planned, planned
from siting.costs.conditioning import storage_kg, store_cost
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import Quantity

SWAPPED = ("gh2",)
"""Carriers whose trailers are left standing to be filled and emptied. The others are pumped from tank to tank."""


@dataclass(frozen=True)
class Fleet:
    trailers: Quantity
    tractors: Quantity
    """Those that the plant owns."""
    plant_store_kg: Quantity
    customer_store_kg: Quantity = 0.0
    at_plant: Quantity = 1.0
    """The most trailers that stand full at the plant."""


def trips_per_year(carrier: str, production: Production, values: Values) -> Quantity:
    return production.produced_kg_per_year / values[f"{carrier}_trailer_capacity_kg"]


def trip_h(carrier: str, lengths: Lengths, values: Values) -> Quantity:
    return lengths.drive.round_trip_h + values["handlings_per_trip"] * values[f"{carrier}_trailer_handling_h"]


def fleet_of(carrier: str, production: Production, lengths: Lengths, values: Values) -> Fleet:
    kind, store_kg = choice(values, "fleet"), storage_kg(production, values)
    if kind == "hired":
        return (_swapped if carrier in SWAPPED else _pumped)(carrier, production, lengths, store_kg, values)
    trips = trips_per_year(carrier, production, values)
    if kind == "dedicated":  # idle trucks are not given back
        trips = np.maximum(trips, planned(values, "trips", trips))
    busy = trips * trip_h(carrier, lengths, values) / values["truck_hours_per_year"]
    return (
        Fleet(np.ceil(busy) + 1, np.ceil(busy), store_kg)
        if kind == "dedicated"
        else Fleet(busy, busy, store_kg)
    )


def _swapped(
    carrier: str, production: Production, lengths: Lengths, store_kg: Quantity, values: Values
) -> Fleet:
    """One trailer fills and one is emptied at the customer's. What is made during a turn needs more trailers.
    For the last part of a load a store takes the place of one, if that is cheaper and within the cap."""
    load_kg = values[f"{carrier}_trailer_capacity_kg"]
    turn_kg = production.peak_kg_per_day / 24 * (values["tractor_wait_h"] + trip_h(carrier, lengths, values))
    loads = np.floor(turn_kg / load_kg)
    rest_kg = (turn_kg - loads * load_kg) / values["gh2_store_usable_share"]
    one_more = rest_kg > planned(values, "worth_kg", _trailer_worth_kg(carrier, values))
    if cap_kg := values["max_stored_kg"]:
        room_kg = cap_kg - (loads + 1) * load_kg - store_kg
        one_more = (one_more | (rest_kg > room_kg)) & (load_kg <= room_kg)
    away = loads + one_more
    return Fleet(away + 2, 0.0, store_kg + np.where(one_more, 0, rest_kg), at_plant=away + 1)


def _trailer_worth_kg(carrier: str, values: Values) -> Quantity:
    """The store that costs as much."""
    trailer = equipment(f"{carrier}_trailer", values[f"{carrier}_trailer_capex_eur"], values)
    return trailer.eur_per_year(values["wacc"]) / store_cost(carrier, 1.0, values).eur_per_year(
        values["wacc"]
    )


def fleet_as_built(carrier: str | None, production: Production, values: Values) -> Values:
    """Values that keep a fleet as it was bought, when prices or the output change."""
    if carrier is None:
        return {}
    worth_kg = _trailer_worth_kg(carrier, values) if carrier in SWAPPED else 0.0
    return as_planned(trips=trips_per_year(carrier, production, values), worth_kg=worth_kg)


def _pumped(
    carrier: str, production: Production, lengths: Lengths, store_kg: Quantity, values: Values
) -> Fleet:
    """Each end has a tank for a load, and for what flows while a tanker is awaited and handled."""
    load_kg, wait_h = values[f"{carrier}_trailer_capacity_kg"], values["tractor_wait_h"]
    tank_kg = load_kg + production.peak_kg_per_day / 24 * (wait_h + values[f"{carrier}_trailer_handling_h"])
    tankers = np.ceil(production.peak_kg_per_day / 24 * trip_h(carrier, lengths, values) / load_kg)
    return Fleet(tankers, 0.0, store_kg + tank_kg, tank_kg)


def trailer_sizes(production: Production, lengths: Lengths, values: Values) -> Iterator[Values]:
    """The values with each size of GH2 trailer in turn, largest first."""
    sizes, fixed = int(values["gh2_trailer_sizes"]), values["trailer_fixed_price_share"]
    for size in range(sizes, 0, -1):
        yield {
            **values,
            "gh2_trailer_capacity_kg": values["gh2_trailer_capacity_kg"] * size / sizes,
            "gh2_trailer_capex_eur": values["gh2_trailer_capex_eur"] * (fixed + (1 - fixed) * size / sizes),
        }
