"""What a wider area would save, if the area is a guess and the optimum presses against its outline."""

from collections.abc import Iterator

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.case.guesses import unconfirmed_keys
from siting.case.model import Case
from siting.case.sections.sources import Layer
from siting.errors import SitingError
from siting.findings.finding import Finding, warning
from siting.inputs.memo import Memo, remembered
from siting.search.solution import Solution
from siting.search.solve import solve

_WIDER_BY_M = 500
_LEAST_SAVING_SHARE = 0.02
_MOST_CELLS = 30_000


def wider_area_warning(solution: Solution) -> Iterator[Finding]:
    """Yield a warning if land beyond a guessed outline would lower the LCoH by 2 % or more."""
    if "site.area" not in unconfirmed_keys(solution.case) or solution.unpinned or not _may_gain(solution):
        return
    # The wider site has a memo of its own. It is only a cache, so later runs may share it.
    with solution.memo.in_use():
        memo = remembered("wider area", None, {}, lambda _: Memo())
    try:
        wider = solve(_widened(solution), memo=memo)
    except SitingError:  # The layers may not reach so far.
        return
    saving = solution.best.lcoh_eur_per_kg - wider.best.lcoh_eur_per_kg
    if saving >= _LEAST_SAVING_SHARE * solution.best.lcoh_eur_per_kg:
        yield warning(
            "outline",
            f"The area is a guess, and the optimum lies at its edge. With {_WIDER_BY_M} m more all round, the same electrolyser "
            f"would deliver for about {saving:.2f} €/kg less.",
            "Find out which land can be leased, and set site.area.",
        )


def _may_gain(solution: Solution) -> bool:
    """Return whether the optimum lies at the outline, and the LCoH falls steeply enough on the way there.

    This spares most runs the second search.
    """
    survey = solution.survey
    area = survey.layers.area
    if area.boundary.distance(solution.plot(solution.optimum)) >= 2 * survey.land.grid.cell_m:
        return False
    core = area.buffer(-_WIDER_BY_M)
    if core.is_empty:
        return True
    is_in_core = survey.land.grid.inside(np.array([core])).ravel()[survey.cells]
    best_in_core = solution.prices.lowest.min(initial=np.inf, where=is_in_core)
    return bool(best_in_core >= (1 + _LEAST_SAVING_SHARE) * solution.best.lcoh_eur_per_kg)


def _widened(solution: Solution) -> Case:
    """Return the case on a wider area and coarser cells, with the optimum's size and modes."""
    case = solution.case
    best = solution.best
    layers = solution.survey.layers
    area = shapely.buffer(layers.area, _WIDER_BY_M)
    cell_m = max(case.site.cell_size_m, round((area.envelope.area / _MOST_CELLS) ** 0.5, -1))
    site = {"area": Layer(data=GeoDataFrame(geometry=[area], crs=layers.crs)), "cell_size_m": cell_m}
    modes = {one["customer"]: one["mode"] for one in solution.best.deliveries}
    served = [one for one in case.customers if one.name in modes]
    changes = {
        "site": case.site.model_copy(update=site),
        "electrolyser": case.electrolyser.model_copy(
            update={"power_mw": best.electrolyser_mw, "technology": best.technology}
        ),
        "distribution": case.distribution.model_copy(update={"modes": (solution.best.mode,)}),
        "customers": tuple(
            one.model_copy(update={"modes": (modes[one.name],), "optional": False}) for one in served
        ),
        "prospects": None,
    }
    return case.model_copy(update=changes)
