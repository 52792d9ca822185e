"""The best plant for each mode: size, technology, PV, battery and price limit (Reichartz et al. 2023, 3.2)."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from siting.case.model import Case
from siting.case.preset import Scalars
from siting.case.sections.energy import TECHNOLOGIES
from siting.costs.annuity import capital_recovery_factor
from siting.costs.lcoh import Option
from siting.costs.modes import Mode, Scheme, routes_of
from siting.energy.production import Plant
from siting.energy.supply import Supply
from siting.finance.accounts import accounts_of
from siting.finance.appraisal import terms_in_use
from siting.finance.from_option import project_of
from siting.lengths import Lengths
from siting.search.cells.branch_and_bound import CellTree, CellTrees
from siting.search.options import OptionFactory, as_column
from siting.terrain.survey import Survey
from siting.units import Floats

_FIRST_SIZES = 40
_TOLERANCE = 2e-4
_STEEPEST = (
    0.4  # between jumps, the most that the cost is taken to change with size near its minimum, in % per %
)
_MOST_ROUNDS = 12


@dataclass(frozen=True)
class SearchSpace:
    """What the case leaves to be chosen."""

    fixed: Plant
    """With a typical value for whatever is free."""
    technologies: tuple[str | None, ...]
    sizes_mw: tuple[float, float] | None
    extras: dict[str, Floats]
    """For PV, battery and price limit: rising values that span the range."""

    @property
    def is_empty(self) -> bool:
        return not (self.sizes_mw or self.extras or len(self.technologies) > 1)

    def running(self, plant: Plant) -> Plant:
        """With the highest price limit, if that is still to be chosen."""
        if plant.max_price_eur_per_mwh == 0 and "max_price_eur_per_mwh" in self.extras:
            return replace(plant, max_price_eur_per_mwh=float(self.extras["max_price_eur_per_mwh"][-1]))
        return plant


def size_range_mw(case: Case) -> tuple[float, float]:
    sizing = case.sizing
    high = sizing.max_mw or case.wind.rated_power_mw
    assert high
    low = sizing.min_mw or min(high, case.wind.rated_power_mw or high) / 100
    if module := sizing.module_mw:
        high = float(np.floor(high / module + 1e-9) * module)
        low = float(np.ceil(low / module - 1e-9) * module)
    return low, high


def whole_modules(case: Case, sizes_mw: Floats) -> Floats:
    module = case.sizing.module_mw
    return np.rint(sizes_mw / module) * module if module else sizes_mw


def search_space_of(supply: Supply, values: Scalars) -> SearchSpace:
    case, farm_mw = supply.case, supply.case.wind.rated_power_mw or 0
    asked = {"pv_mw": case.pv.rated_power_mw if case.pv else 0.0}
    asked["battery_mwh"] = case.battery.capacity_mwh if case.battery else 0.0
    ranges: dict[str, Floats] = {
        "pv_mw": np.r_[0, np.geomspace(0.005, 2, 20) * farm_mw],
        "battery_mwh": np.r_[0, np.geomspace(0.005, 8, 20) * farm_mw],
    }
    if case.operation.strategy == "price_led":
        prices = supply.prices(values)
        assert prices is not None
        asked["max_price_eur_per_mwh"] = case.operation.max_price_eur_per_mwh
        ranges["max_price_eur_per_mwh"] = np.quantile(prices, np.linspace(0, 1, 41))
    power_mw, technology = case.electrolyser.power_mw, case.electrolyser.technology
    technologies: tuple[str | None, ...] = TECHNOLOGIES if technology == "auto" else (technology,)
    fixed = Plant(
        electrolyser_mw=float(np.clip(farm_mw / 10, *size_range_mw(case)))
        if power_mw == "auto"
        else power_mw,
        technology=technologies[0],
        **{name: 0.0 if value == "auto" else value for name, value in asked.items()},
    )
    extras = {name: ranges[name] for name, value in asked.items() if value == "auto"}
    return SearchSpace(fixed, technologies, size_range_mw(case) if power_mw == "auto" else None, extras)


def merit(case: Case, option: Option, lengths: Lengths) -> tuple[Floats, Floats]:
    """What sizing minimises (LCoH, or minus NPV), and the scale of the money behind it."""
    (lcoh, totals), sizing = option.evaluate(lengths), case.sizing
    if sizing.objective == "lcoh" and not sizing.min_delivery_kg_per_year:
        return lcoh, np.abs(lcoh)
    with np.errstate(invalid="ignore", divide="ignore"):
        score, scale = lcoh, np.abs(lcoh)
        if sizing.objective == "npv":
            years = 1 / capital_recovery_factor(option.values["wacc"], case.finance.years)
            score, scale = (
                np.asarray(totals.eur_per_year - totals.revenue_eur_per_year) * years,
                np.abs(totals.eur_per_year) * years,
            )
            if terms_in_use(case.finance):  # without any, the above is the NPV's closed form
                score = -accounts_of(project_of(option, lengths, case.finance)).npv_eur
        return np.where(
            np.isfinite(lcoh) & (totals.delivered_kg_per_year >= sizing.min_delivery_kg_per_year),
            score,
            np.inf,
        ), scale


def best_plant(
    factory: OptionFactory, scheme: Scheme, space: SearchSpace, trees: CellTrees
) -> tuple[float, Plant]:
    """With its merit at its best place."""
    tree = trees[routes_of(scheme)]
    plants = (replace(space.fixed, technology=technology) for technology in space.technologies)
    return min(
        (_Search(factory, scheme, tree, space).best(plant) for plant in plants), key=lambda pair: pair[0]
    )


def best_options(
    factory: OptionFactory, modes: Sequence[Mode], space: SearchSpace, survey: Survey
) -> tuple[Option, ...]:
    """For one customer: each mode with its best plant."""
    if space.is_empty:
        return tuple(factory.option((mode,), space.fixed) for mode in modes)
    trees = CellTrees(survey)
    best = [best_plant(factory, (mode,), space, trees) for mode in modes]
    if factory.supply.case.sizing.objective == "npv":  # the LCoH of plants sized for profit would not compare
        best = [min(best, key=lambda pair: pair[0])] * len(modes)
    return tuple(factory.option((mode,), plant) for mode, (_, plant) in zip(modes, best, strict=True))


class _Search:
    """A first spread of plants is priced over the whole site; the cells that win there serve for the rest."""

    def __init__(self, factory: OptionFactory, scheme: Scheme, tree: CellTree, space: SearchSpace) -> None:
        self._factory, self._scheme, self._tree, self._space = factory, scheme, tree, space
        self._case = factory.supply.case
        self._axes = dict(space.extras)
        if space.sizes_mw:
            self._axes["electrolyser_mw"] = np.geomspace(*space.sizes_mw, _FIRST_SIZES)

    def best(self, plant: Plant) -> tuple[float, Plant]:
        self._shortlist(plant)
        if self._space.extras:
            plant = self._pattern_search(plant)
            self._shortlist(plant)
        if self._space.sizes_mw:
            return self._sweep(plant)
        return float(self._scores(plant, electrolyser_mw=np.array([plant.electrolyser_mw]))[0][0]), plant

    def _shortlist(self, plant: Plant) -> None:
        sizes_mw = self._axes.get("electrolyser_mw", np.array([plant.electrolyser_mw]))
        batch = self._factory.batch(
            self._scheme, replace(self._space.running(plant), electrolyser_mw=sizes_mw)
        )
        self._lengths = self._tree.survey.lengths.take(
            as_column(np.unique(self._tree.cheapest(batch, len(sizes_mw))[1].clip(0)))
        )

    def _scores(self, plant: Plant, **varied: Floats) -> tuple[Floats, Floats]:
        batch = self._factory.batch(self._scheme, replace(plant, **varied))  # type: ignore[arg-type]
        score, scale = merit(self._case, batch, self._lengths)
        pick = score.argmin(0), np.arange(score.shape[1])
        return score[pick], np.broadcast_to(scale, score.shape)[pick]

    def _pattern_search(self, plant: Plant) -> Plant:
        """A coarse grid over all free values at once, then ever smaller steps round the best point."""

        def values_at(points: Floats) -> dict[str, Any]:
            found = {
                name: np.interp(share, np.linspace(0, 1, len(axis)), axis)
                for (name, axis), share in zip(self._axes.items(), points.T, strict=True)
            }
            return found | {
                name: whole_modules(self._case, found[name]) for name in found if name == "electrolyser_mw"
            }

        def best(points: Floats) -> Floats:
            return np.asarray(points[self._scores(plant, **values_at(points))[0].argmin()])

        point = best(np.array(list(itertools.product(np.linspace(0, 1, 5), repeat=len(self._axes)))))
        moves = np.array(list(itertools.product((0, -1, 1), repeat=len(self._axes))))
        step = 1 / 8
        while step > 1 / 400:
            before, point = point, best(np.clip(point + step * moves, 0, 1))
            step /= 2 if (point == before).all() else 1
        return replace(plant, **{name: value.item() for name, value in values_at(point[None]).items()})

    def _sweep(self, plant: Plant) -> tuple[float, Plant]:
        """Whole trucks and stacks make the curve jump. So split every interval that could hide a better size."""
        sizes_mw, scores, scales = np.empty((3, 0))
        new_mw = np.unique(
            whole_modules(self._case, np.r_[self._axes["electrolyser_mw"], plant.electrolyser_mw])
        )
        for _ in range(_MOST_ROUNDS):
            new_scores, new_scales = self._scores(plant, electrolyser_mw=new_mw)
            order = np.argsort(np.r_[sizes_mw, new_mw])
            sizes_mw, scores = np.r_[sizes_mw, new_mw][order], np.r_[scores, new_scores][order]
            scales = np.r_[scales, new_scales][order]
            if not np.isfinite(scores.min()):
                break
            lower = np.arange(len(scores) - 1) + (scores[1:] < scores[:-1])
            width = np.diff(np.log(sizes_mw))
            with np.errstate(invalid="ignore"):
                hope = scores[lower] - _STEEPEST * width * scales[lower]
            open_ = (hope < scores.min() - _TOLERANCE * abs(scores.min())) & (width > _TOLERANCE)
            thirds = sizes_mw[:-1][open_, None] * np.exp(width[open_, None] * np.array([1, 2]) / 3)
            new_mw = np.setdiff1d(whole_modules(self._case, thirds), sizes_mw)
            if not len(new_mw):
                break
        return float(scores.min()), replace(plant, electrolyser_mw=float(sizes_mw[scores.argmin()]))
