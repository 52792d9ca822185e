"""The shape that all components share."""

from collections.abc import Callable
from dataclasses import dataclass

from siting.case.preset import Values
from siting.costs.annuity import Cost
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import Quantity


@dataclass(frozen=True)
class Component:
    name: str
    """Its key in `costs_eur_per_year`."""
    cost: Callable[[Production, Lengths, Values], Cost]
    kwh_per_kg: Callable[[Quantity, Values], Quantity] | None = None
    """Electricity per kg produced, given the electrolyser's outlet pressure in bar."""


def planned(sampled: Values, what: str, otherwise: Quantity) -> Quantity:
    """What a purchase rested on, in the samples of a design as built. Elsewhere the choice is still open."""
    return sampled.get(f"planned {what}", otherwise)


def as_planned(**facts: Quantity) -> Values:
    """To be added to the values, for `planned` to find."""
    return {f"planned {what}": fact for what, fact in facts.items()}
