"""The content of `summary.json`."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np
from pyproj import CRS

from siting.analysis.check_costs import check_costs
from siting.analysis.findings import findings_of
from siting.analysis.money import appraisal_of
from siting.analysis.parcels import parcel_designs
from siting.analysis.prospects import ranked_prospects
from siting.analysis.rfnbo import screening_of
from siting.analysis.risk.study import as_built_figures, drivers_of, monte_carlo_of, tornado_of
from siting.analysis.rivals import rival_modes
from siting.analysis.site import near_optimum, saving_share, worst_eur_per_kg
from siting.analysis.sweeps import size_curve_of
from siting.case.document import FORMAT_VERSION
from siting.energy.operating_model import operating_model
from siting.findings.views import summary_views
from siting.outputs.files.tables import prospect_table, wayleave_rows
from siting.outputs.labels import mode_label
from siting.outputs.symbology import mode_colour
from siting.search.solution import Solution
from siting.version import VERSION

_MOST_PROSPECTS = 20


def crs_text(crs: CRS) -> str:
    code = crs.to_epsg(min_confidence=90)
    return f"EPSG:{code}" if code else crs.to_wkt()


def heading(kind: str, name: str) -> dict[str, Any]:
    """What every summary starts with."""
    return {"format_version": FORMAT_VERSION, "kind": kind, "version": VERSION, "name": name}


def summary_of(solution: Solution, with_sweeps: bool = True) -> dict[str, Any]:
    """The sweeps are the size curve and the tornado, which take a search each."""
    land = solution.survey.land
    return {
        **heading("run", solution.case.name),
        "credit": solution.case.credit,
        "crs": crs_text(solution.survey.layers.crs),
        "cell_size_m": land.grid.cell_m,
        "candidates": len(solution.survey.cells),
        **summary_views(findings_of(solution)),
        "operating_model": operating_model(solution.case).value,
        "obeyed_checks": sorted(solution.obeyed),
        "check_costs": [asdict(cost) for cost in check_costs(solution)],
        "best": asdict(solution.best),
        "modes": {name: design and asdict(design) for name, design in solution.modes.items()},
        "alternatives": [asdict(design) for design in solution.alternatives],
        "worst_lcoh_eur_per_kg": worst_eur_per_kg(solution),
        "saving_share": saving_share(solution),
        "near_optimum_m2": near_optimum(solution).area,
        "exclusions": [asdict(removal) for removal in land.removals],
        "mode_legend": [
            {"value": value, "mode": mode, "label": mode_label(mode), "colour": mode_colour(mode)}
            for value, mode in enumerate(solution.prices.modes, 1)
        ],
        "production": {
            option.mode.name: _plain(option.production.as_saved()) for option in solution.ranked_options
        },
        "rival_modes": _plain(rival_modes(solution)),
        "schemes": _schemes(solution),
        "pinned": pinned_of(solution),
        "parcels": [{"name": name, **asdict(design)} for name, design in parcel_designs(solution)],
        "wayleaves": wayleave_rows(solution),
        "prospects": []
        if ranked_prospects(solution) is None
        else _plain(prospect_table(solution).head(_MOST_PROSPECTS).to_dict("records")),
        "finance": appraisal_of(solution).summary,
        "rfnbo": screening.figures if (screening := screening_of(solution)) else None,
        "size_curve": _plain(vars(curve)) if with_sweeps and (curve := size_curve_of(solution)) else None,
        "tornado": [asdict(swing) for swing in tornado_of(solution)] if with_sweeps else [],
        "drivers": _plain([asdict(driver) for driver in drivers_of(solution)]) if with_sweeps else [],
        "risk": _risk(solution),
    }


def _schemes(solution: Solution) -> list[dict[str, Any]] | None:
    """What `inspect` needs beyond `production`, if there are several customers."""
    if len(solution.case.buyers) == 1:
        return None
    return [
        {
            "modes": {mode.customer_name: mode.name for mode in option.scheme},
            "production": _plain(option.production.as_saved()),
        }
        for option, lcoh in zip(solution.options, solution.prices.best_eur_per_kg, strict=True)
        if np.isfinite(lcoh)
    ]


def pinned_of(solution: Solution) -> dict[str, Any] | None:
    if (free := solution.unpinned) is None:
        return None
    best = solution.best
    npv_eur = appraisal_of(solution).npv_eur
    free_npv_eur = appraisal_of(free).npv_eur
    return {
        "extra_eur_per_kg": best.lcoh_eur_per_kg - free.best.lcoh_eur_per_kg,
        "lost_npv_eur": None if npv_eur is None or free_npv_eur is None else free_npv_eur - npv_eur,
        "distance_m": math.hypot(best.x - free.best.x, best.y - free.best.y),
        "optimum": asdict(free.best),
    }


def _risk(solution: Solution) -> dict[str, Any] | None:
    risk, settings = monte_carlo_of(solution), solution.case.risk
    if risk is None or settings is None:
        return None
    figures = {
        "samples": settings.samples,
        "seed": settings.seed,
        "as_built": as_built_figures(solution),
        **risk.headline,
        "wins_share": risk.wins_share,
        "regret_at_optimum_eur_per_kg": risk.regret_eur_per_kg[solution.optimum.candidate],
    }
    return dict(_plain(figures))


def _plain(value: Any) -> Any:
    """As JSON holds it: lists for arrays, and None for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value
