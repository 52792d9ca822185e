"""How many trailers, tractors and stores it takes to carry a plant's output away.

The paper's fleets are sized for the year's trips. A hired fleet is sized for the rated output, so that the plant
never waits. A *turn* lasts from the moment that a load is ready until its trailer is back and empty.
"""

from dataclasses import dataclass, replace

import numpy as np

from siting.case.preset import Values, choice
from siting.costs.annuity import equipment
from siting.costs.component import Commitments, CostInputs
from siting.costs.conditioning import storage_kg, store_cost
from siting.routes.kind import RouteId
from siting.units import Quantity

SWAPPED = ("gh2",)
"""Carriers whose trailers are left standing to be filled and emptied. The others are pumped from tank to tank."""


@dataclass(frozen=True)
class Fleet:
    """The vehicles and tanks of one delivery."""

    trailers: Quantity
    tractors: Quantity
    """The tractors that the plant owns. Hired ones do not count."""
    plant_store_kg: Quantity
    customer_store_kg: Quantity = 0.0
    trailers_at_plant: Quantity = 1.0
    """The most trailers that stand full at the plant."""


@dataclass(frozen=True)
class Haul:
    """Trucking to one customer."""

    carrier: str
    """What the trailers hold: `gh2`, `lh2` or `lohc`."""
    fuel: str
    """What the tractors burn: `diesel` or `hydrogen`."""
    drive: RouteId

    def trips_per_year(self, given: CostInputs) -> Quantity:
        """Return the number of full loads in a year."""
        return given.production.produced_kg_per_year / given.values[f"{self.carrier}_trailer_capacity_kg"]

    def trip_h(self, given: CostInputs) -> Quantity:
        """Return the hours of one round trip, with loading and unloading."""
        values = given.values
        handling_h = values["handlings_per_trip"] * values[f"{self.carrier}_trailer_handling_h"]
        return given.lengths.drive(self.drive).round_trip_h + handling_h

    def fleet(self, given: CostInputs) -> Fleet:
        """Return the fleet by the rule that the parameter `fleet` names."""
        rule = choice(given.values, "fleet")
        if rule == "hired":
            return _swapped_fleet(self, given) if self.carrier in SWAPPED else _pumped_fleet(self, given)
        trips = self.trips_per_year(given)
        planned_trips = given.commitments.planned_trips_per_year
        if rule == "dedicated" and planned_trips is not None:
            trips = np.maximum(trips, planned_trips)  # Idle trucks are not given back.
        busy_trucks = trips * self.trip_h(given) / given.values["truck_hours_per_year"]
        if rule == "dedicated":
            tractors = np.ceil(busy_trucks)
            return Fleet(trailers=tractors + 1, tractors=tractors, plant_store_kg=storage_kg(given))
        return Fleet(trailers=busy_trucks, tractors=busy_trucks, plant_store_kg=storage_kg(given))

    def committed(self, given: CostInputs, commitments: Commitments) -> Commitments:
        """Return the commitments with those that keep this fleet as it was bought for `given`."""
        worth_kg = _trailer_worth_kg(self.carrier, given.values) if self.carrier in SWAPPED else None
        return replace(
            commitments, planned_trips_per_year=self.trips_per_year(given), trailer_worth_kg=worth_kg
        )


def _swapped_fleet(haul: Haul, given: CostInputs) -> Fleet:
    """Return a hired fleet in which one trailer is being filled and one is being emptied at the customer's.

    What is made during a turn needs more trailers. For the last part of a load a store takes the place of a
    trailer, if that is cheaper and keeps within the cap on stored hydrogen.
    """
    values = given.values
    store_kg = storage_kg(given)
    load_kg = values[f"{haul.carrier}_trailer_capacity_kg"]
    turn_kg = given.production.peak_kg_per_day / 24 * (values["tractor_wait_h"] + haul.trip_h(given))
    whole_loads = np.floor(turn_kg / load_kg)
    rest_kg = (turn_kg - whole_loads * load_kg) / values["gh2_store_usable_share"]
    worth_kg = given.commitments.trailer_worth_kg
    if worth_kg is None:
        worth_kg = _trailer_worth_kg(haul.carrier, values)
    needs_one_more = rest_kg > worth_kg
    if cap_kg := values["max_stored_kg"]:
        room_kg = cap_kg - (whole_loads + 1) * load_kg - store_kg
        needs_one_more = (needs_one_more | (rest_kg > room_kg)) & (load_kg <= room_kg)
    filled_in_a_turn = whole_loads + needs_one_more
    return Fleet(
        trailers=filled_in_a_turn + 2,
        tractors=0.0,
        plant_store_kg=store_kg + np.where(needs_one_more, 0, rest_kg),
        trailers_at_plant=filled_in_a_turn + 1,
    )


def _trailer_worth_kg(carrier: str, values: Values) -> Quantity:
    """Return the size of the store that costs as much each year as one trailer."""
    trailer = equipment(f"{carrier}_trailer", values[f"{carrier}_trailer_capex_eur"], values)
    one_kg = store_cost(carrier, 1.0, values)
    return trailer.eur_per_year(values["wacc"]) / one_kg.eur_per_year(values["wacc"])


def _pumped_fleet(haul: Haul, given: CostInputs) -> Fleet:
    """Return a hired fleet of tankers. Each end has a tank for a load, and for what flows while it waits for one."""
    values = given.values
    kg_per_h = given.production.peak_kg_per_day / 24
    load_kg = values[f"{haul.carrier}_trailer_capacity_kg"]
    tank_kg = load_kg + kg_per_h * (values["tractor_wait_h"] + values[f"{haul.carrier}_trailer_handling_h"])
    return Fleet(
        trailers=np.ceil(kg_per_h * haul.trip_h(given) / load_kg),
        tractors=0.0,
        plant_store_kg=storage_kg(given) + tank_kg,
        customer_store_kg=tank_kg,
    )
