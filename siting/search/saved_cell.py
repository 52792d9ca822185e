"""Prices one cell of saved results from its stored lengths, without the layers."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pyproj import CRS

from siting.case.document import load_document
from siting.case.model import Case, values_of
from siting.costs.lcoh import Option
from siting.costs.modes import modes_of
from siting.design import Design
from siting.energy.production import Production
from siting.inputs.saved_results import read_cell, read_summary
from siting.lengths import Lengths
from siting.search.design import design_of, ranked


def inspect_cell(folder: Path, lon: float, lat: float) -> dict[str, Any]:
    """`best` and `modes` as in a summary, for the cell under a point."""
    summary, case = read_summary(folder), load_document(Case, folder / "case.toml")
    values, chains = (
        values_of(case),
        {(mode.customer_name, mode.name): mode for modes in modes_of(case) for mode in modes},
    )
    schemes = summary.get("schemes") or [
        {"modes": {case.buyers[0].name: mode}, "production": production}
        for mode, production in summary["production"].items()
    ]
    crs = CRS(summary["crs"])
    bands, centre = read_cell(folder / "lengths.tif", crs, lon, lat) or ({}, None)
    lengths = Lengths.from_named(
        {name: math.inf if math.isnan(value) else value for name, value in bands.items()}
    )
    designs: dict[str, Design | None] = {}
    for saved in schemes:
        option = Option(
            tuple(chains[pair] for pair in saved["modes"].items()), Production(**saved["production"]), values
        )
        found = [
            designs.get(option.mode.name),
            None if centre is None else design_of(option, lengths, centre, crs),
        ]
        designs[option.mode.name] = min(
            filter(None, found), key=lambda design: design.lcoh_eur_per_kg, default=None
        )
    modes = {mode: design and asdict(design) for mode, design in ranked(designs).items()}
    return {"best": next(iter(modes.values())), "modes": modes}
