"""Haulage and the access road (Reichartz et al. 2023, section 2.2.2)."""

from dataclasses import replace

import numpy as np

from siting.case.preset import Values, choice
from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import Quantity


def road_eur_per_m(values: Values) -> Quantity:
    return values["road_capex_eur_per_m2"] * values["road_width_m"]


def road(made: Production, lengths: Lengths, values: Values) -> Cost:
    return equipment("road", lengths.road.capex_eur(road_eur_per_m(values)), values)


def haulage(carrier: str, fuel: str) -> tuple[Component, ...]:
    """Road, vehicles, driver and fuel for one kind of trailer behind one kind of tractor."""
    trailer, tractor = f"{carrier}_trailer", f"{fuel}_tractor"

    def trips_per_year(made: Production, values: Values) -> Quantity:
        return made.produced_kg_per_year / values[f"{trailer}_capacity_kg"]

    def hours_per_year(made: Production, lengths: Lengths, values: Values) -> Quantity:
        return trips_per_year(made, values) * (lengths.drive.round_trip_h + values[f"{trailer}_handling_h"])

    def vehicles(made: Production, lengths: Lengths, values: Values) -> Quantity:
        busy = hours_per_year(made, lengths, values) / values["truck_hours_per_year"]
        return np.ceil(busy) if choice(values, "fleet") == "dedicated" else busy

    def tractors(made: Production, lengths: Lengths, values: Values) -> Cost:
        return equipment(tractor, vehicles(made, lengths, values) * values[f"{tractor}_capex_eur"], values)

    def trailers(made: Production, lengths: Lengths, values: Values) -> Cost:
        standing = 1 if choice(values, "fleet") == "dedicated" else 0
        capex_eur = (vehicles(made, lengths, values) + standing) * values[f"{trailer}_capex_eur"]
        return replace(equipment(trailer, capex_eur, values), efficiency=values[f"{trailer}_efficiency"])

    def driver_and_fuel(made: Production, lengths: Lengths, values: Values) -> Cost:
        wages_eur = hours_per_year(made, lengths, values) * values["driver_eur_per_h"]
        hundred_km = trips_per_year(made, values) / 100_000 * lengths.drive.round_trip_m
        if fuel == "diesel":
            eur_per_100km = values["diesel_l_per_100km"] * values["diesel_price_eur_per_l"]
            return Cost(opex_eur_per_year=wages_eur + hundred_km * eur_per_100km)
        if choice(values, "hydrogen_tractor_fuel") == "free":
            return Cost(opex_eur_per_year=wages_eur)
        burned_kg = hundred_km * values["hydrogen_kg_per_100km"]
        return Cost(opex_eur_per_year=wages_eur, burned_kg_per_year=burned_kg)

    return tuple(Component(cost.__name__, cost) for cost in (road, tractors, trailers, driver_and_fuel))
