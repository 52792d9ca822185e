"""The case: one question about one wind farm."""

from typing import Self

from pydantic import model_validator

from siting.case.conflicts import conflicts
from siting.case.preset import Scalars, check_overrides, choice, preset_values
from siting.case.sections.decision import Spread
from siting.case.sections.site import WAY_KINDS, Routing
from siting.case.tables import CaseTables

_KEYED_PARAMETERS = {"electricity_cost_eur_per_mwh": "wind", "max_stored_kg": "sizing"}
"""The parameters that a case can also set as a key, each with the table that holds the key."""


class Case(CaseTables):
    """The content of a case file. In Python, pass each table as a dict: `Case(site={...}, wind={...}, ...)`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_overrides(self.preset, self.parameters)
        for name in _keyed_values(self):
            if name in self.parameters:
                table = _KEYED_PARAMETERS[name]
                raise ValueError(f"{name} is in both [{table}] and [parameters]. Keep the one in [{table}]")
        if problems := list(conflicts(self)):
            raise ValueError(".\n".join(problems))
        return self


def _keyed_values(case: Case) -> dict[str, float]:
    """Return the parameters that the case sets as keys of its tables."""
    given = {name: getattr(getattr(case, table), name) for name, table in _KEYED_PARAMETERS.items()}
    return {name: value for name, value in given.items() if value is not None}


def values_of(case: Case) -> Scalars:
    """Return the values of the case's preset, with the case's overrides in their place."""
    return preset_values(case.preset, case.parameters | _keyed_values(case))


def roads_obstruct(values: Scalars) -> bool:
    """Return whether any route pays to cross a road or railway, or must go round it."""
    priced = any(values[f"{kind}_crossing_eur"] for kind in WAY_KINDS)
    return priced or choice(values, "access_road_crosses") != "anything"


def routing_of(case: Case) -> Routing:
    """Return the case's routing table with its defaults filled in.

    Routes are straight unless the case has terrain, a DEM or roads that obstruct. Trucks follow the road network if
    routes are least-cost, or if truck restrictions are obeyed.
    """
    values = values_of(case)
    has_obstacles = case.terrain or case.site.dem or (case.site.roads and roads_obstruct(values))
    method = case.routing.method or ("least_cost" if has_obstacles else "straight")
    on_roads = method == "least_cost" or choice(values, "truck_restrictions") == "obeyed"
    trucks = case.routing.trucks or ("network" if on_roads else "straight")
    return case.routing.model_copy(update={"method": method, "trucks": trucks})


def with_defaults(case: Case, modes: tuple[str, ...], spreads: dict[str, Spread]) -> Case:
    """Return the same case with nothing left to a default, so that later releases give the same result."""
    values = dict(values_of(case))
    cost_eur_per_mwh = values.pop("electricity_cost_eur_per_mwh")
    cap_kg = values.pop("max_stored_kg")
    filled = {
        "wind": case.wind.model_copy(update={"electricity_cost_eur_per_mwh": float(cost_eur_per_mwh)}),
        "sizing": case.sizing.model_copy(update={"max_stored_kg": cap_kg or None}),
        "distribution": case.distribution.model_copy(update={"modes": modes}),
        "routing": routing_of(case),
        "risk": case.risk and case.risk.model_copy(update={"inputs": spreads}),
        "parameters": values,
    }
    return case.model_copy(update=filled)
