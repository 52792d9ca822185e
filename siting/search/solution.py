"""Everything that a run found. Outputs are made from this alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.case.model import Case
from siting.case.preset import Parameter, Scalars, load_preset
from siting.case.sections.decision import Spread
from siting.costs.lcoh import Option
from siting.costs.modes import Menu
from siting.design import Design
from siting.energy.operation import Year, operate
from siting.finance.appraisal import Appraisal, appraise
from siting.finance.from_option import project_of, wind_value_of
from siting.inputs.geo.crs import WGS84, transformer
from siting.inputs.memo import Memo
from siting.lengths import Lengths, customer_of, kind_of
from siting.review.checks import Review, review
from siting.review.proposal import Proposal
from siting.review.rfnbo.screening import Screening
from siting.search.cells.branch_and_bound import CellTrees
from siting.search.cells.optimum import Pick, Prices
from siting.search.cells.parcels import Wayleave, best_of_parcels, wayleaves
from siting.search.customers.prospects import rank_prospects
from siting.search.design import design_of, ranked
from siting.search.options import OptionFactory, plant_of
from siting.search.rfnbo import qualifying_of, screening_of
from siting.search.risk.as_built import Built, Driver, Results, drivers, feasible
from siting.search.risk.hindsight import MonteCarlo, Swing, monte_carlo, tornado
from siting.search.risk.inputs import at_ends, draw, planned_values, spreads_of, with_the_presets
from siting.search.risk.sampling import Sampler
from siting.search.sweeps import ModeMap, SizeCurve, mode_map, size_curve
from siting.terrain.survey import Survey


@dataclass(frozen=True)
class Unpinned:
    """The optimum without `site.position`."""

    best: Design
    npv_eur: float | None


@dataclass(frozen=True)
class Solution:
    factory: OptionFactory
    survey: Survey
    menu: Menu
    options: tuple[Option, ...]
    """One for each mode, or with several customers the schemes that win somewhere."""
    prices: Prices
    optimum: Pick
    notices: list[str]
    unpinned: Unpinned | None = None
    possible_buyers: GeoDataFrame | None = None
    memo: Memo = field(default_factory=Memo)

    @property
    def option(self) -> Option:
        """The optimum's."""
        return self.options[self.optimum[0]]

    @cached_property
    def lengths(self) -> Lengths:
        """The optimum's."""
        return self.survey.lengths.take(self.optimum[1])

    @property
    def case(self) -> Case:
        return self.factory.supply.case

    @property
    def customers(self) -> list[str]:
        return [customer.name for customer in self.case.buyers]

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
    def _designs(self) -> dict[Pick, Design | None]:
        """Of the picks, whose routes are drawn."""
        return {}

    @cached_property
    def best(self) -> Design:
        return self.design(self.optimum)

    @cached_property
    def modes(self) -> dict[str, Design | None]:
        """Each mode's own best design, cheapest first."""
        return ranked(
            {self.options[pick[0]].mode.name: self.feasible(pick) for pick in self.prices.best_of_mode}
        )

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
        point = survey.land.grid.centres(survey.cells[candidate])
        if pick not in self._designs:
            design = design_of(self.options[index], survey.lengths.take(candidate), point, survey.layers.crs)
            is_enough = design and design.delivered_kg_per_year >= self.case.sizing.min_delivery_kg_per_year
            if candidate not in survey.lengths.exact:
                return design if is_enough else None
            self._designs[pick] = design if is_enough else None
        return self._designs[pick]

    def designs_at(self, lon: float, lat: float) -> dict[str, Design | None]:
        """By mode for the cell under a point, cheapest first."""
        candidate = self.survey.candidate_at(
            np.array(transformer(WGS84, self.survey.layers.crs).transform(lon, lat))
        )
        return ranked(
            {
                mode: None if candidate is None else self.feasible(self.prices.pick(candidate, mode))
                for mode in self.prices.modes
            }
        )

    def design(self, pick: Pick) -> Design:
        design = self.feasible(pick)
        assert design is not None
        return design

    def routes(self, pick: Pick) -> list[tuple[str, float, shapely.LineString]]:
        """Route name, length as priced, and line."""
        names = [
            name
            for name in self.options[pick[0]].routes
            if name != "heat" or self.design(pick).heat_mwh_per_year
        ]
        lines, lengths = self.survey.draw(pick[1], names), self.survey.lengths.take(pick[1])
        metres = lengths.metres()
        for name in (name for name in lines if kind_of(name) == "drive_back"):
            drive = lengths.to(customer_of(name)).drive
            metres[name] = drive.round_trip_m - drive.one_way_m
        return [(name, float(metres[name]), line) for name, line in lines.items()]

    # What follows is computed when first asked for.

    @cached_property
    def ranked_options(self) -> list[Option]:
        """Each mode's best that is feasible, cheapest first."""
        by_name = {
            self.options[index].mode.name: self.options[index] for index, _ in self.prices.best_of_mode
        }
        return [by_name[name] for name, design in self.modes.items() if design]

    @cached_property
    def trees(self) -> CellTrees:
        return CellTrees(self.survey, drop_dominated=self.case.risk is not None)

    @cached_property
    def _operated(self) -> Year:
        """Without a wind series, the hours are those of the duration curve."""
        production = self.option.production
        needs = self.factory.needs(self.option.scheme, production.technology)
        return operate(self.factory.supply, plant_of(production), needs, self.values)

    @property
    def year(self) -> Year | None:
        """The optimum hour by hour, if the case has a wind series."""
        return None if self.factory.supply.times is None else self._operated

    @cached_property
    def appraisal(self) -> Appraisal:
        project = project_of(self.option, self.lengths, self.case.finance, qualifying_of(self.rfnbo))
        return appraise(project, wind_value_of(self.year, self.factory.supply, self.values))

    @cached_property
    def rival_modes(self) -> dict[str, dict[str, float]]:
        """Of several customers: the LCoH if one of them went by another mode, from the same plant and place."""
        scheme, plant, found = self.option.scheme, plant_of(self.option.production), {}
        for index, own in enumerate(scheme if len(self.menu) > 1 else ()):
            modes = next(modes for modes in self.menu if own in modes)
            options = {
                mode.name: self.factory.option((*scheme[:index], mode, *scheme[index + 1 :]), plant)
                for mode in modes
            }
            found[own.customer_name] = {
                name: float(option.lcoh_eur_per_kg(self.lengths)) for name, option in options.items()
            }
        return {name: found[name] for name in self.customers if name in found}

    @cached_property
    def parcels(self) -> list[tuple[str, Design]]:
        """Each parcel's best design, cheapest first."""
        return [
            (name, self.design(self.prices.pick(at)))
            for name, at in best_of_parcels(self.survey, self.prices.lowest)
        ]

    @cached_property
    def wayleaves(self) -> list[Wayleave]:
        return wayleaves(self.survey.layers.parcels, self.routes(self.optimum))

    @cached_property
    def prospects(self) -> GeoDataFrame | None:
        if self.possible_buyers is None:
            return None
        return rank_prospects(self.possible_buyers, self.factory, self.option, self.survey, self.optimum[1])

    @cached_property
    def rfnbo(self) -> Screening | None:
        if self.case.rfnbo is None:
            return None
        return screening_of(self.case.rfnbo, self.factory, self.option, self._operated, self.lengths)

    def plot(self, pick: Pick) -> shapely.Geometry:
        return self.survey.land.plot(self.survey.land.grid.centres(self.survey.cells[pick[1]]))

    @cached_property
    def review(self) -> Review:
        """The design checks of the optimum."""
        survey, lines = self.survey, {kind: line for kind, _, line in self.routes(self.optimum)}
        plot = self.plot(self.optimum)
        return review(
            Proposal(
                self.case,
                self.values,
                self.best,
                self.lengths,
                plot,
                lines,
                survey.layers,
                survey.land,
                survey.features,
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
    def mode_map(self) -> ModeMap | None:
        """For one customer."""
        if len(self.case.buyers) > 1:
            return None
        daily_kg, on_site = self.best.produced_kg_per_year / 365, self.lengths
        distance_km = np.geomspace(min(1, max(self.demand_km, 0.1) / 2), max(1000, 2 * self.demand_km), 240)
        output_kg = np.geomspace(min(200, daily_kg / 2), max(20_000, 2 * daily_kg), 200)
        plant = plant_of(self.option.production)
        options = [self.factory.option(option.scheme, plant) for option in self.ranked_options]
        return mode_map(
            [option for option in options if option.production.produced_kg_per_year],
            on_site,
            distance_km,
            output_kg,
        )

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        return spreads_of(self.case, self.values)

    def _at_ends(self, spreads: Mapping[str, Spread]) -> Sampler:
        return Sampler.over(self.factory, at_ends(spreads, planned_values(self.case, self.values)), 2)

    @cached_property
    def _ends(self) -> Sampler:
        return self._at_ends(self.spreads)

    @cached_property
    def _samples(self) -> Sampler:
        return Sampler.over(self.factory, draw(self.case, self.spreads, self.values))

    @cached_property
    def tornado(self) -> list[Swing]:
        return tornado(self._ends, self.ranked_options, self.trees, self.spreads)

    @cached_property
    def monte_carlo(self) -> MonteCarlo | None:
        if self.case.risk is None:
            return None
        return monte_carlo(self._samples, self.ranked_options, self.trees, self.survey)

    @cached_property
    def built(self) -> Built:
        return Built(self.case, self.option, self.lengths, qualifying_of(self.rfnbo))

    @cached_property
    def as_built(self) -> Results | None:
        """The optimum in those samples in which it can deliver."""
        return None if self.case.risk is None else feasible(self.built.results(self._samples))

    @cached_property
    def drivers(self) -> list[Driver]:
        """Over the case's ranges, and the preset's for all that the case does not vary."""
        spreads = with_the_presets(self.spreads, self.case, self.values)
        return drivers(self.built, spreads, self._ends if spreads == self.spreads else self._at_ends(spreads))
