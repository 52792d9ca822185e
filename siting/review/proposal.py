"""What the design checks judge."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import shapely

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.design import Delivery, Design
from siting.energy.production import Production
from siting.feedback import collect_notices
from siting.inputs.geo.country import country_at
from siting.inputs.geo.raster.reader import read_slope
from siting.inputs.geo.site import SiteLayers
from siting.routes.kind import RouteId
from siting.routes.lengths import Lengths
from siting.terrain.evidence import Evidence, Subject
from siting.terrain.grid import Grid
from siting.terrain.land import Land
from siting.units import Floats

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature

GRAZE_M = 25
"""A route that runs no farther than this through something only grazes it, within the accuracy of the layers."""
_LEAST_M = 0.1
_STEP_M = 100
_WORDS: dict[Subject, str] = {
    "buildings": "buildings",
    "water": "water",
    "land_cover": "woods",
    "protected": "protected areas",
    "roads": "roads",
}


@dataclass(frozen=True)
class Proposal:
    """A design as it is drawn and priced, on the land that the case describes."""

    case: Case
    values: Scalars
    design: Design
    production: Production
    lengths: Lengths
    plot: shapely.Geometry
    routes: Mapping[RouteId, shapely.LineString]
    layers: SiteLayers
    land: Land
    terrain: Sequence["Feature"]
    """The terrain entries that the routes were priced with."""
    evidence: Evidence

    @cached_property
    def country(self) -> str | None:
        """Return the two-letter code of the plant's country, or None if it lies at sea or too near a border to tell."""
        return self.case.site.country or country_at(self.design.lon, self.design.lat)

    @property
    def laid_routes(self) -> dict[RouteId, shapely.LineString]:
        """Return the built routes that have any length."""
        return {route: line for route, line in self.built_routes.items() if line.length > _LEAST_M}

    def called(self, route: RouteId) -> str:
        """Return a built route's name within a sentence, with its customer if there are several."""
        return route.works.called + self.whose(route)

    def why_not_shown(self, subjects: Sequence[Subject], shape: shapely.Geometry) -> str:
        """Return a clause that says why the layers cannot show these subjects all over a shape, or "" if they can."""
        for subject in subjects:
            for gap in self.evidence.gaps_in(subject):
                if gap.land.intersects(shape):
                    return f'the layers have a gap there, "{gap.name}"'
        points = shapely.points(shapely.get_coordinates(shapely.segmentize(shape, _STEP_M)))
        if not shapely.intersects(self.evidence.extent, points).all():
            return "the layers end before it"
        missing = [
            _WORDS[subject] for subject in subjects if not self.evidence.is_mapped_near(subject, points)
        ]
        if not missing:
            return ""
        listed = missing[0] if len(missing) == 1 else f"{', '.join(missing[:-1])} or {missing[-1]}"
        return f"no layer shows {listed} near {'it' if shape.area or not shape.length else 'some of it'}"

    def slopes_on(self, grid: Grid) -> Floats:
        """Return the DEM's slope in each cell of a grid, as rise over run. It is NaN where the DEM has no height."""
        assert self.case.site.dem is not None
        with collect_notices():  # The run has given them already.
            return read_slope(self.case.site.dem, "site.dem", self.layers.crs, grid.transform, grid.shape)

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
