"""Everything that a run found. Outputs are made from this alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from siting.case.decision import Spread
from siting.case.model import Case
from siting.case.preset import Parameter, Scalars, load_preset
from siting.costs.lcoh import Option
from siting.design import Design
from siting.energy.operation import Year, operate
from siting.finance.appraisal import Appraisal, appraise
from siting.review.checks import Review, review
from siting.review.proposal import Proposal
from siting.review.rfnbo.screening import Screening
from siting.search.branch_and_bound import CellTree, cell_trees
from siting.search.design import design_of, ranked
from siting.search.optimum import Pick, Prices
from siting.search.options import OptionFactory, plant_of
from siting.search.rfnbo import screening_of
from siting.search.risk import MonteCarlo, Swing, monte_carlo, tornado
from siting.search.sampling import spreads_of
from siting.search.sweeps import ModeMap, SizeCurve, mode_map, size_curve
from siting.terrain.survey import Survey


@dataclass(frozen=True)
class Solution:
    factory: OptionFactory
    survey: Survey
    options: tuple[Option, ...]
    """One for each mode."""
    prices: Prices
    optimum: Pick
    notices: list[str]

    @property
    def case(self) -> Case:
        return self.factory.supply.case

    @property
    def values(self) -> Scalars:
        return self.factory.values

    @property
    def preset(self) -> Mapping[str, Parameter]:
        return load_preset(self.case.preset)

    @property
    def overridden(self) -> set[str]:
        """The parameters that the case changes."""
        return {name for name, value in self.values.items() if value != self.preset[name].value}

    @cached_property
    def best(self) -> Design:
        return self.design(self.optimum)

    @cached_property
    def modes(self) -> dict[str, Design | None]:
        """Each mode's own best design, cheapest first."""
        found = {
            self.options[i].mode.name: self.feasible((i, at)) for i, at in enumerate(self.prices.best_of_mode)
        }
        return ranked(found)

    @cached_property
    def alternatives(self) -> tuple[Design, ...]:
        return tuple(self.design(pick) for pick in self.prices.alternatives)

    @cached_property
    def worst_eur_per_kg(self) -> float:
        """Of the dearest cell that some mode serves, by its cheapest mode."""
        return float(self.prices.lowest[np.isfinite(self.prices.lowest)].max())

    @property
    def saving_share(self) -> float:
        return max(1 - self.best.lcoh_eur_per_kg / self.worst_eur_per_kg, 0.0)

    @cached_property
    def near_optimum(self) -> shapely.MultiPolygon:
        lowest = float(self.prices.lowest.min())
        near = self.survey.raster(
            self.prices.lowest <= lowest + abs(lowest) * self.values["near_optimum_share"], False
        )
        return shapely.MultiPolygon(list(self.survey.land.grid.outlines(near)))

    def feasible(self, pick: Pick) -> Design | None:
        survey, (index, candidate) = self.survey, pick
        if not np.isfinite(self.prices.by_mode[pick]):
            return None
        point = survey.land.grid.centres(survey.cells[candidate])
        return design_of(self.options[index], survey.lengths.take(candidate), point, survey.layers.crs)

    def design(self, pick: Pick) -> Design:
        design = self.feasible(pick)
        assert design is not None
        return design

    def routes(self, pick: Pick) -> list[tuple[str, float, shapely.LineString]]:
        """Kind, length as priced, and line."""
        lines = self.survey.draw(pick[1], self.options[pick[0]].mode.routes)
        lengths = self.survey.lengths.take(pick[1])
        metres = lengths.metres()
        metres["drive_back"] = lengths.drive.round_trip_m - metres["drive"] if "drive" in lines else 0
        return [(kind, float(metres[kind]), line) for kind, line in lines.items()]

    # What follows is computed when first asked for.

    @cached_property
    def ranked_options(self) -> list[Option]:
        """The feasible ones, cheapest first."""
        by_name = {option.mode.name: option for option in self.options}
        return [by_name[name] for name, design in self.modes.items() if design]

    @cached_property
    def trees(self) -> dict[tuple[str, ...], CellTree]:
        return cell_trees(self.survey, [option.mode for option in self.ranked_options], drop_dominated=True)

    @cached_property
    def year(self) -> Year | None:
        """The optimum hour by hour, if the case has a wind series."""
        option, supply = self.options[self.optimum[0]], self.factory.supply
        if supply.times is None:
            return None
        needs = self.factory.conditioning(option.mode, option.made.technology)
        return operate(supply, plant_of(option.made), needs, self.values)

    @cached_property
    def appraisal(self) -> Appraisal:
        index, candidate = self.optimum
        return appraise(self.options[index], self.survey.lengths.take(candidate), self.case.finance)

    @cached_property
    def rfnbo(self) -> Screening | None:
        if self.case.rfnbo is None:
            return None
        option, lengths = self.options[self.optimum[0]], self.survey.lengths.take(self.optimum[1])
        return screening_of(self.case.rfnbo, self.factory, option, lengths)

    def plot(self, pick: Pick) -> shapely.Geometry:
        return self.survey.land.plot(self.survey.land.grid.centres(self.survey.cells[pick[1]]))

    @cached_property
    def review(self) -> Review:
        """The design checks of the optimum."""
        survey, lines = self.survey, {kind: line for kind, _, line in self.routes(self.optimum)}
        plot = self.plot(self.optimum)
        return review(
            Proposal(
                self.case, self.values, self.best, plot, lines, survey.layers, survey.land, survey.features
            )
        )

    @cached_property
    def size_curve(self) -> SizeCurve | None:
        return size_curve(self.factory, self.ranked_options, self.trees)

    @property
    def demand_km(self) -> float:
        """From the optimum, in a straight line."""
        return float(self.survey.layers.demand.distance(shapely.Point(self.best.x, self.best.y))) / 1000

    @cached_property
    def mode_map(self) -> ModeMap:
        daily_kg, on_site = self.best.produced_kg_per_year / 365, self.survey.lengths.take(self.optimum[1])
        distance_km = np.geomspace(min(1, max(self.demand_km, 0.1) / 2), max(1000, 2 * self.demand_km), 240)
        output_kg = np.geomspace(min(200, daily_kg / 2), max(20_000, 2 * daily_kg), 200)
        plant = plant_of(self.options[self.optimum[0]].made)
        options = [self.factory.option(option.mode, plant) for option in self.ranked_options]
        return mode_map(
            [option for option in options if option.made.produced_kg_per_year],
            on_site,
            distance_km,
            output_kg,
        )

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        return spreads_of(self.case, self.values)

    @cached_property
    def tornado(self) -> list[Swing]:
        return tornado(self.factory, self.ranked_options, self.trees, self.spreads)

    @cached_property
    def monte_carlo(self) -> MonteCarlo | None:
        if self.case.risk is None:
            return None
        return monte_carlo(self.factory, self.ranked_options, self.trees, self.spreads, self.survey)
