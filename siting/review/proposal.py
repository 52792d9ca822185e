"""What the design checks judge."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import shapely

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.design import Delivery, Design
from siting.inputs.geo.site import SiteLayers
from siting.routes.kind import RouteId
from siting.routes.lengths import Lengths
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
    routes: Mapping[RouteId, shapely.LineString]
    layers: SiteLayers
    land: Land
    terrain: Sequence["Feature"]
    """The terrain entries that the routes were priced with."""

    @property
    def built_routes(self) -> dict[RouteId, shapely.LineString]:
        """Return the routes without the drives."""
        return {route: line for route, line in self.routes.items() if route.is_built}

    def delivery_by(self, route: RouteId) -> Delivery | None:
        """Return the delivery that a route serves, or None if the route serves the whole plant."""
        if route.customer is None:
            return None
        name = self.case.buyers[route.customer].name
        return next(one for one in self.design.deliveries if one["customer"] == name)

    def whose(self, route: RouteId) -> str:
        """Return the words that tell one customer's route from another's, such as ` to "Depot"`."""
        if route.customer is None or len(self.case.buyers) == 1:
            return ""
        return f' to "{self.case.buyers[route.customer].name}"'
