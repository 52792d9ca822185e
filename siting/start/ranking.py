"""The order of a draft's questions, by what their answers could change.

Each question's `WhatIf` is priced by the cost model itself, on a sketch of the case: one cell, straight routes
of the draft's lengths, and the guessed Weibull wind. That is quick, and good enough for an order.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import shapely

from siting.case.model import Case
from siting.case.preset import PLANNING_PRESET, preset_values
from siting.costs.lcoh import Option
from siting.costs.limits import NOTHING_OBEYED
from siting.errors import InfeasibleError, InputError
from siting.feedback import collect_notices
from siting.inputs.memo import Memo
from siting.routes.kind import RouteId
from siting.routes.kinds import CABLE, WATER
from siting.routes.lengths import Lengths, even_route, ways_to_customer
from siting.search.solve import solve
from siting.start.report import Question, WhatIf
from siting.start.wind import WEIBULL_SCALE_M_S, WEIBULL_SHAPE

SHORT_LIST = 6
"""How many questions a draft opens with."""
HOW_RANKED = (
    "First comes what could rule the place out. The rest is ranked by how far a plausible other answer moves the "
    "cost, priced on a sketch of this case with straight routes. The figures are rough."
)

_CRS = "EPSG:32632"
_EAST_M, _NORTH_M = 500_000, 5_500_000
_HALF_SIDE_M = 300


@dataclass(frozen=True)
class Sketch:
    """The few figures of a draft that decide its cost."""

    rated_mw: float
    electrolyser_mw: float
    w_per_m2: int
    water_m: float
    delivery_m: float
    has_roads: bool


@dataclass(frozen=True)
class RankedQuestion:
    """A question, and what its answer could change."""

    question: Question
    stake_eur_per_kg: float | None
    """It is None if the question has no price."""

    @property
    def sentences(self) -> str:
        """Return the doubt, its remedy, and what is at stake."""
        if self.question.is_decisive:
            return f"{self.question.sentences} [could rule the place out]"
        if self.stake_eur_per_kg is None:
            return self.question.sentences
        if self.stake_eur_per_kg < 0.1:
            return f"{self.question.sentences} [under 0.1 €/kg]"
        return f"{self.question.sentences} [about {float(f'{self.stake_eur_per_kg:.1g}'):g} €/kg]"


def rank_questions(questions: Sequence[Question], sketch: Sketch) -> tuple[RankedQuestion, ...]:
    """Return the decisive questions first, then the priced ones by their stake, and then the others."""
    memo = Memo()
    ranked = [RankedQuestion(one, _stake_eur_per_kg(one.what_if, sketch, memo)) for one in questions]
    return tuple(sorted(ranked, key=lambda one: (not one.question.is_decisive, -(one.stake_eur_per_kg or 0))))


def _stake_eur_per_kg(change: WhatIf | None, sketch: Sketch, memo: Memo) -> float | None:
    if change is None:
        return None
    stake = abs(_lcoh_eur_per_kg(sketch, change, memo) - _lcoh_eur_per_kg(sketch, WhatIf(), memo))
    return stake if math.isfinite(stake) else None


def _lcoh_eur_per_kg(sketch: Sketch, change: WhatIf, memo: Memo) -> float:
    """Return the cost of the sketch's cheapest mode after the change, or NaN if the model cannot build it."""
    plant = replace(sketch, water_m=0, delivery_m=0)
    options = _options(_Problem(plant, replace(change, cable_m=0, water_m=0, delivery_m=0), memo))
    own_m = {RouteId(CABLE): change.cable_m, RouteId(WATER): sketch.water_m + change.water_m}
    delivery_m = _HALF_SIDE_M + sketch.delivery_m + change.delivery_m
    costs = []
    for option in options:
        own = {route: even_route(route, _HALF_SIDE_M + own_m.get(route, 0)) for route in option.routes}
        lengths = Lengths({**own, **ways_to_customer(option.routes, delivery_m, option.values)})
        costs.append(float(option.lcoh_eur_per_kg(lengths)))
    return min(costs, default=math.nan)


@dataclass(frozen=True)
class _Problem:
    """A sketch and a change without their lengths, which are priced afterwards."""

    sketch: Sketch
    change: WhatIf
    memo: Memo = field(compare=False)


@lru_cache(maxsize=32)
def _options(problem: _Problem) -> tuple[Option, ...]:
    try:
        with collect_notices():  # They are about the sketch, and not about the user's case.
            solution = solve(_case(problem.sketch, problem.change), memo=problem.memo)
    except (InfeasibleError, InputError):
        return ()
    return tuple(replace(option, obeyed=NOTHING_OBEYED) for option in solution.options)


def _case(sketch: Sketch, change: WhatIf) -> Case:
    def at(east_m: float, north_m: float) -> dict[str, object]:
        return {"x": _EAST_M + east_m, "y": _NORTH_M + north_m, "crs": _CRS}

    centre = shapely.Point(_EAST_M, _NORTH_M)
    site = {
        "area": {"data": centre.buffer(_HALF_SIDE_M).envelope, "crs": _CRS},
        "cell_size_m": 2 * _HALF_SIDE_M,
        "pocc": at(-_HALF_SIDE_M, 0),
        "water": at(0, _HALF_SIDE_M),
        "demand": at(2 * _HALF_SIDE_M, 0),
    }
    if sketch.has_roads:
        road = [(_EAST_M + east_m, _NORTH_M - _HALF_SIDE_M) for east_m in (-1000, 1000)]
        site["roads"] = {"data": shapely.LineString(road), "crs": _CRS}
    cost_eur_per_mwh = preset_values(PLANNING_PRESET)["electricity_cost_eur_per_mwh"]
    wind = {
        "rated_power_mw": sketch.rated_mw * change.rating_share,
        "weibull_scale_m_s": WEIBULL_SCALE_M_S * change.wind_share,
        "weibull_shape": WEIBULL_SHAPE,
        "specific_power_w_per_m2": sketch.w_per_m2,
        "electricity_cost_eur_per_mwh": cost_eur_per_mwh * change.electricity_share,
    }
    return Case.model_validate(
        {
            "preset": PLANNING_PRESET,
            "site": site,
            "wind": wind,
            "electrolyser": {"power_mw": sketch.electrolyser_mw},
            "routing": {"method": "straight", "trucks": "straight"},
        }
    )
