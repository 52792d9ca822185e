"""What the search found. All that follows from it is an analysis, which is called by name (see `siting.analysis`)."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.costs.lcoh import Option
from siting.design import Design
from siting.findings.finding import Finding
from siting.inputs.geo.crs import WGS84, transformer
from siting.inputs.memo import Memo
from siting.routes.kind import RouteId
from siting.routes.kinds import DRIVE, DRIVE_BACK
from siting.routes.lengths import Lengths
from siting.search.cells.index import CellIndex
from siting.search.cells.optimum import Pick, Prices
from siting.search.design import design_of, ranked, routes_in_use
from siting.search.options import OptionFactory
from siting.search.problem import Problem
from siting.terrain.survey import Survey


class DrawnRoute(NamedTuple):
    """One route of a design, for a map."""

    route: RouteId
    priced_m: float
    """The length that is priced, which has the detour factor or the slack in it."""
    line: shapely.LineString


@dataclass(frozen=True)
class Solution:
    """The options that were priced, their prices at every candidate, and the optimum."""

    problem: Problem
    factory: OptionFactory
    """The problem's factory, whose options obey the checks that steered this search."""
    index: CellIndex
    options: tuple[Option, ...]
    """One option for each mode, or with several customers the schemes that win somewhere."""
    prices: Prices
    optimum: Pick
    notices: tuple[Finding, ...] = ()
    """What the reading of the inputs and the search had to say. `analysis.findings` adds the rest."""
    unpinned: "Solution | None" = None
    """The solution without `site.position`, if the case has that key."""
    possible_buyers: GeoDataFrame | None = None
    memo: Memo = field(default_factory=Memo)
    analyses: dict[str, Any] = field(default_factory=dict, init=False)
    """The results of the analyses that were called so far, by name."""

    @property
    def case(self) -> Case:
        """Return the case that was solved."""
        return self.factory.supply.case

    @property
    def obeyed(self) -> frozenset[str]:
        """Return the codes of the design checks that steered the search. No reported design fails one of them."""
        return self.factory.obeyed.codes

    @property
    def values(self) -> Scalars:
        """Return the preset's parameter values with the case's overrides."""
        return self.factory.values

    @property
    def customers(self) -> list[str]:
        """Return the names of the customers, in the case's order."""
        return [customer.name for customer in self.case.buyers]

    @property
    def survey(self) -> Survey:
        """Return the survey, with the routes of each mode's best place and of the alternatives drawn."""
        return self.prices.survey

    @property
    def option(self) -> Option:
        """Return the optimum's option."""
        return self.options[self.optimum.option]

    @cached_property
    def lengths(self) -> Lengths:
        """Return the figures of the optimum's routes."""
        return self.survey.lengths_at(self.optimum.candidate)

    @cached_property
    def best(self) -> Design:
        """Return the optimum's design."""
        return self.design(self.optimum)

    @cached_property
    def modes(self) -> dict[str, Design | None]:
        """Return each mode's own best design, cheapest first. An infeasible mode has None."""
        picks = zip(self.prices.modes, self.prices.best_of_mode, strict=True)
        return ranked({mode: self.design_if_feasible(pick) for mode, pick in picks})

    @cached_property
    def ranked_options(self) -> list[Option]:
        """Return the best option of each feasible mode, cheapest first."""
        picks = dict(zip(self.prices.modes, self.prices.best_of_mode, strict=True))
        return [self.options[picks[mode].option] for mode, design in self.modes.items() if design]

    @cached_property
    def alternatives(self) -> tuple[Design, ...]:
        """Return the designs at the next best places that lie well apart."""
        return tuple(self.design(pick) for pick in self.prices.alternatives)

    def design_if_feasible(self, pick: Pick) -> Design | None:
        """Return the design of an option at a place, or None if it cannot deliver enough from there."""
        survey = self.survey
        lengths = survey.lengths_at(pick.candidate)
        design = design_of(
            self.options[pick.option], lengths, survey.centre(pick.candidate), survey.layers.crs
        )
        if design and design.delivered_kg_per_year >= self.case.sizing.min_delivery_kg_per_year:
            return design
        return None

    def design(self, pick: Pick) -> Design:
        """Return the design of a pick that is known to be feasible."""
        design = self.design_if_feasible(pick)
        assert design is not None
        return design

    def designs_at(self, lon: float, lat: float) -> dict[str, Design | None]:
        """Return each mode's design in the cell under a point, cheapest first."""
        point = np.array(transformer(WGS84, self.survey.layers.crs).transform(lon, lat))
        candidate = self.survey.candidate_at(point)
        if candidate is None:
            return dict.fromkeys(self.prices.modes)
        return ranked(
            {mode: self.design_if_feasible(self.prices.pick(candidate, mode)) for mode in self.prices.modes}
        )

    def routes(self, pick: Pick) -> list[DrawnRoute]:
        """Return the routes that a pick builds or drives."""
        option = self.options[pick.option]
        lengths = self.survey.lengths_at(pick.candidate)
        lines = self.survey.lines(pick.candidate, routes_in_use(option, option.ledger(lengths)))
        return [DrawnRoute(route, _priced_m(route, lengths), line) for route, line in lines.items()]

    def plot(self, pick: Pick) -> shapely.Geometry:
        """Return the land that the plant takes at a pick. It is a point if the case gives no footprint."""
        return self.survey.land.plot(self.survey.centre(pick.candidate))


def _priced_m(route: RouteId, lengths: Lengths) -> float:
    if route.kind == DRIVE_BACK:
        drive = lengths.drive(RouteId(DRIVE, route.number))
        return float(drive.round_trip_m - drive.one_way_m)
    return float(lengths.metres(route))
