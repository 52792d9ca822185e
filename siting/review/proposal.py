"""What is judged, and the verdict on one point of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import shapely

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.design import Design
from siting.inputs.geo.site import SiteLayers
from siting.terrain.land import Land

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature


@dataclass(frozen=True)
class Proposal:
    """A design as it is drawn and priced, on the land that the case describes."""

    case: Case
    values: Scalars
    design: Design
    plot: shapely.Geometry
    routes: Mapping[str, shapely.LineString]
    layers: SiteLayers
    land: Land
    terrain: Sequence["Feature"]
    """The entries that the routes were priced with."""


@dataclass(frozen=True)
class Verdict:
    passed: bool | None
    """None if the case lacks what it takes to tell."""
    message: str
