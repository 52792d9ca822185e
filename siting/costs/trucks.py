"""Haulage and the access road (Reichartz et al. 2023, section 2.2.2)."""

from siting.case.preset import Scalars, Values, choice
from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component
from siting.costs.conditioning import storage_kg, store_cost
from siting.costs.fleet import SWAPPED, fleet_of, trip_h, trips_per_year
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import Quantity


def road_eur_per_m(values: Values) -> Quantity:
    return values["road_capex_eur_per_m2"] * values["road_width_m"]


def road(production: Production, lengths: Lengths, values: Values) -> Cost:
    return equipment("road", lengths.road.capex_eur(road_eur_per_m(values)), values)


def haulage(carrier: str, fuel: str, chosen: Scalars) -> tuple[Component, ...]:
    """Stores, vehicles, driver and fuel for one kind of trailer behind one kind of tractor."""
    trailer, tractor, is_hired = f"{carrier}_trailer", f"{fuel}_tractor", choice(chosen, "fleet") == "hired"

    def hours_per_year(production: Production, lengths: Lengths, values: Values) -> Quantity:
        billed_h = trip_h(carrier, lengths, values)
        return trips_per_year(carrier, production, values) * (
            billed_h + values["tractor_callout_h"] if is_hired else billed_h
        )

    def hundred_km(production: Production, lengths: Lengths, values: Values) -> Quantity:
        return trips_per_year(carrier, production, values) / 100_000 * lengths.drive.round_trip_m

    def storage(production: Production, lengths: Lengths, values: Values) -> Cost:
        kg = (
            fleet_of(carrier, production, lengths, values).plant_store_kg
            if is_hired
            else storage_kg(production, values)
        )
        return store_cost(carrier, kg, values)

    def storage_at_customer(production: Production, lengths: Lengths, values: Values) -> Cost:
        return store_cost(
            carrier,
            fleet_of(carrier, production, lengths, values).customer_store_kg,
            values,
            is_on_site=False,
        )

    def tractors(production: Production, lengths: Lengths, values: Values) -> Cost:
        if is_hired:
            return Cost(
                opex_eur_per_year=hours_per_year(production, lengths, values)
                * values[f"{tractor}_hire_eur_per_h"]
            )
        return equipment(
            tractor,
            fleet_of(carrier, production, lengths, values).tractors * values[f"{tractor}_capex_eur"],
            values,
        )

    def trailers(production: Production, lengths: Lengths, values: Values) -> Cost:
        fleet = fleet_of(carrier, production, lengths, values)
        return equipment(
            trailer,
            fleet.trailers * values[f"{trailer}_capex_eur"],
            values,
            efficiency=values[f"{trailer}_efficiency"],
            on_site_kg=fleet.at_plant * values[f"{trailer}_capacity_kg"],
        )

    def driver_and_fuel(production: Production, lengths: Lengths, values: Values) -> Cost:
        wages_eur = hours_per_year(production, lengths, values) * values["driver_eur_per_h"]
        driven = hundred_km(production, lengths, values)
        if fuel == "diesel":
            eur_per_100km = values["diesel_l_per_100km"] * values["diesel_price_eur_per_l"]
        elif (supply := choice(values, "hydrogen_tractor_fuel")) == "deducted":
            return Cost(
                opex_eur_per_year=wages_eur, burned_kg_per_year=driven * values["hydrogen_kg_per_100km"]
            )
        elif supply == "bought":
            eur_per_100km = values["hydrogen_kg_per_100km"] * values["hydrogen_fuel_eur_per_kg"]
        else:
            return Cost(opex_eur_per_year=wages_eur)
        return Cost(opex_eur_per_year=wages_eur + driven * eur_per_100km)

    def tolls(production: Production, lengths: Lengths, values: Values) -> Cost:
        return Cost(
            opex_eur_per_year=hundred_km(production, lengths, values) * (100 * values["toll_eur_per_km"])
        )

    parts = [storage, tractors, trailers, driver_and_fuel]
    parts += [tolls] * bool(chosen["toll_eur_per_km"])
    parts += [storage_at_customer] * (is_hired and carrier not in SWAPPED)
    return tuple(Component(cost.__name__, cost) for cost in parts)
