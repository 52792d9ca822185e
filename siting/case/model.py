"""The case: one question about one wind farm."""

from typing import Self

from pydantic import model_validator

from siting.case.conflicts import conflicts
from siting.case.decision import Spread
from siting.case.preset import Scalars, check_overrides, preset_values
from siting.case.site import Routing
from siting.case.tables import CaseTables

ELECTRICITY_COST = "electricity_cost_eur_per_mwh"


class Case(CaseTables):
    """A case file's content. In Python, pass each table as a dict: `Case(site={...}, wind={...}, ...)`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_overrides(self.preset, self.parameters)
        if self.wind.electricity_cost_eur_per_mwh is not None and ELECTRICITY_COST in self.parameters:
            raise ValueError(f"{ELECTRICITY_COST} is in both [wind] and [parameters]. Keep the one in [wind]")
        if problems := list(conflicts(self)):
            raise ValueError(".\n".join(problems))
        return self


def values_of(case: Case) -> Scalars:
    """The preset's values with the case's overrides."""
    values = preset_values(case.preset, case.parameters)
    if case.wind.electricity_cost_eur_per_mwh is not None:
        values[ELECTRICITY_COST] = case.wind.electricity_cost_eur_per_mwh
    return values


def routing_of(case: Case) -> Routing:
    """The routing table with its defaults filled in."""
    method = case.routing.method or ("least_cost" if case.terrain or case.site.dem else "straight")
    trucks = case.routing.trucks or ("network" if method == "least_cost" else "straight")
    return case.routing.model_copy(update={"method": method, "trucks": trucks})


def with_defaults(case: Case, modes: tuple[str, ...], spreads: dict[str, Spread]) -> Case:
    """The same case with nothing left to a default, so that later releases give the same result."""
    values = dict(values_of(case))
    filled = {
        "wind": case.wind.model_copy(update={ELECTRICITY_COST: float(values.pop(ELECTRICITY_COST))}),
        "distribution": case.distribution.model_copy(update={"modes": modes}),
        "routing": routing_of(case),
        "risk": case.risk and case.risk.model_copy(update={"inputs": spreads}),
        "parameters": values,
    }
    return case.model_copy(update=filled)
