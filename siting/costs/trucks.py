"""The costs of haulage: stores, vehicles, driver and fuel (Reichartz et al. 2023, section 2.2.2)."""

from collections.abc import Iterator
from dataclasses import dataclass

from siting.case.preset import Scalars, Values, choice
from siting.costs.annuity import Cost, equipment
from siting.costs.component import Component, CostInputs, Variant
from siting.costs.conditioning import storage_kg, store_cost
from siting.costs.fleet import SWAPPED, Haul
from siting.routes.kind import RouteId
from siting.units import Quantity


def _is_hired(values: Values) -> bool:
    return choice(values, "fleet") == "hired"


@dataclass(frozen=True)
class HaulagePart(Component):
    """A component of the trucking to one customer."""

    haul: Haul

    @property
    def routes(self) -> tuple[RouteId, ...]:
        return (self.haul.drive,)

    def _billed_h_per_year(self, given: CostInputs) -> Quantity:
        billed_h = self.haul.trip_h(given)
        if _is_hired(given.values):
            billed_h = billed_h + given.values["tractor_callout_h"]
        return self.haul.trips_per_year(given) * billed_h

    def _km_per_year(self, given: CostInputs) -> Quantity:
        return self.haul.trips_per_year(given) / 1000 * given.lengths.drive(self.haul.drive).round_trip_m


@dataclass(frozen=True)
class StoreAtPlant(HaulagePart):
    """The store from which the trailers are filled."""

    name = "storage"

    def cost(self, given: CostInputs) -> Cost:
        kg = self.haul.fleet(given).plant_store_kg if _is_hired(given.values) else storage_kg(given)
        return store_cost(self.haul.carrier, kg, given.values)


@dataclass(frozen=True)
class StoreAtCustomer(HaulagePart):
    """The tank that the plant provides at the customer's."""

    name = "storage_at_customer"

    def cost(self, given: CostInputs) -> Cost:
        kg = self.haul.fleet(given).customer_store_kg
        return store_cost(self.haul.carrier, kg, given.values, is_on_site=False)


@dataclass(frozen=True)
class Tractors(HaulagePart):
    """The tractors, which are bought or hired by the hour."""

    name = "tractors"

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        tractor = f"{self.haul.fuel}_tractor"
        if _is_hired(values):
            return Cost(
                opex_eur_per_year=self._billed_h_per_year(given) * values[f"{tractor}_hire_eur_per_h"]
            )
        return equipment(tractor, self.haul.fleet(given).tractors * values[f"{tractor}_capex_eur"], values)


@dataclass(frozen=True)
class Trailers(HaulagePart):
    """The trailers, which the plant owns."""

    name = "trailers"

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        trailer = f"{self.haul.carrier}_trailer"
        fleet = self.haul.fleet(given)
        return equipment(
            trailer,
            fleet.trailers * values[f"{trailer}_capex_eur"],
            values,
            efficiency=values[f"{trailer}_efficiency"],
            on_site_kg=fleet.trailers_at_plant * values[f"{trailer}_capacity_kg"],
        )

    def variants(self, given: CostInputs) -> Iterator[Variant] | None:
        sizes = int(given.values.get(f"{self.haul.carrier}_trailer_sizes", 1))
        return self._each_size(sizes, given.values) if sizes >= 2 else None

    def _each_size(self, sizes: int, values: Values) -> Iterator[Variant]:
        """Yield the trailer in equal steps of size, largest first. A part of its price does not shrink."""
        trailer = f"{self.haul.carrier}_trailer"
        fixed_share = values["trailer_fixed_price_share"]
        yield Variant()
        for size in range(sizes - 1, 0, -1):
            yield Variant(
                sizes={f"{trailer}_capacity_kg": values[f"{trailer}_capacity_kg"] * size / sizes},
                price_factors={f"{trailer}_capex_eur": fixed_share + (1 - fixed_share) * size / sizes},
            )


@dataclass(frozen=True)
class DriverAndFuel(HaulagePart):
    """Wages and fuel. A hydrogen tractor's fuel is free, bought, or deducted from its load."""

    name = "driver_and_fuel"

    def cost(self, given: CostInputs) -> Cost:
        values = given.values
        wages_eur = self._billed_h_per_year(given) * values["driver_eur_per_h"]
        km = self._km_per_year(given)
        if self.haul.fuel == "diesel":
            eur_per_km = values["diesel_l_per_100km"] / 100 * values["diesel_price_eur_per_l"]
            return Cost(opex_eur_per_year=wages_eur + km * eur_per_km)
        fuel_rule = choice(values, "hydrogen_tractor_fuel")
        kg_per_km = values["hydrogen_kg_per_100km"] / 100
        if fuel_rule == "deducted":
            return Cost(opex_eur_per_year=wages_eur, burned_kg_per_year=km * kg_per_km)
        if fuel_rule == "bought":
            eur_per_km = kg_per_km * values["hydrogen_fuel_eur_per_kg"]
            return Cost(opex_eur_per_year=wages_eur + km * eur_per_km)
        return Cost(opex_eur_per_year=wages_eur)


@dataclass(frozen=True)
class Tolls(HaulagePart):
    """The road tolls."""

    name = "tolls"

    def cost(self, given: CostInputs) -> Cost:
        return Cost(opex_eur_per_year=self._km_per_year(given) * given.values["toll_eur_per_km"])


def haulage(haul: Haul, values: Scalars) -> list[Component]:
    """Return the components of the trucking to one customer."""
    parts: list[Component] = [StoreAtPlant(haul), Tractors(haul), Trailers(haul), DriverAndFuel(haul)]
    if values["toll_eur_per_km"]:
        parts.append(Tolls(haul))
    if _is_hired(values) and haul.carrier not in SWAPPED:
        parts.append(StoreAtCustomer(haul))
    return parts
