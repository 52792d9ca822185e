"""What is judged, and the verdict on one point of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import shapely

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.design import Design
from siting.inputs.geo.site import SiteLayers
from siting.lengths import Lengths, customer_of, kind_of
from siting.terrain.land import Land

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature


@dataclass(frozen=True)
class Proposal:
    """A design as it is drawn and priced, on the land that the case describes."""

    case: Case
    values: Scalars
    design: Design
    lengths: Lengths
    plot: shapely.Geometry
    routes: Mapping[str, shapely.LineString]
    layers: SiteLayers
    land: Land
    terrain: Sequence["Feature"]
    """The entries that the routes were priced with."""

    def whose(self, route: str) -> str:
        """The words that tell one customer's route from another's."""
        is_own = kind_of(route) in ("pipeline", "drive") and len(self.case.customers) > 1
        return f' to "{self.case.customers[customer_of(route)].name}"' if is_own else ""


@dataclass(frozen=True)
class Verdict:
    passed: bool | None
    """None if the case lacks what it takes to tell."""
    message: str
