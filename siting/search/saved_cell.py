"""Prices one cell of saved results from its stored lengths, without the layers."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pyproj import CRS

from siting.case.document import load_document
from siting.case.model import Case, values_of
from siting.costs.lcoh import Option
from siting.costs.limits import Obeyed
from siting.costs.modes import modes_of
from siting.design import Design
from siting.energy.production import Production
from siting.inputs.saved_results import of_one_run, read_cell, read_summary
from siting.routes.lengths import lengths_from_bands
from siting.search.design import design_of, ranked


def inspect_cell(folder: Path, lon: float, lat: float) -> dict[str, Any]:
    """Return `best` and `modes` as a summary has them, for the cell under a point."""
    with of_one_run(folder):
        summary = read_summary(folder)
        case = load_document(Case, folder / "case.toml")
        crs = CRS(summary["crs"])
        bands, centre = read_cell(folder / "lengths.tif", crs, lon, lat) or ({}, None)
    bands = {name: math.inf if math.isnan(value) else value for name, value in bands.items()}
    designs: dict[str, Design | None] = {}
    for option in _saved_options(summary, case):
        best_so_far = designs.setdefault(option.mode.name, None)
        if centre is None:
            continue
        design = design_of(option, lengths_from_bands(option.routes, bands), centre, crs)
        if design and (best_so_far is None or design.lcoh_eur_per_kg < best_so_far.lcoh_eur_per_kg):
            designs[option.mode.name] = design
    modes = {mode: design and asdict(design) for mode, design in ranked(designs).items()}
    return {"best": next(iter(modes.values())), "modes": modes}


def _saved_options(summary: Mapping[str, Any], case: Case) -> Iterator[Option]:
    """Yield the options that a run priced. With one customer, the summary gives only each mode's production."""
    values = values_of(case)
    modes = {(mode.customer_name, mode.name): mode for own in modes_of(case) for mode in own}
    obeyed = Obeyed(frozenset(summary.get("obeyed_checks", ())), case.site.footprint_m2 or values["plot_m2"])
    schemes = summary.get("schemes") or [
        {"modes": {case.buyers[0].name: mode}, "production": production}
        for mode, production in summary["production"].items()
    ]
    for saved in schemes:
        scheme = tuple(modes[customer, mode] for customer, mode in saved["modes"].items())
        yield Option(scheme, Production.from_saved(saved["production"]), values, obeyed=obeyed)
