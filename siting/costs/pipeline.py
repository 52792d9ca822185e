"""The hydrogen pipeline (Reichartz et al. 2023, section 2.2.3)."""

from collections.abc import Iterator

import numpy as np

from siting.case.preset import Values
from siting.costs.annuity import Cost
from siting.energy.hydraulics import inlet_bar
from siting.energy.production import Production
from siting.lengths import Lengths
from siting.units import Quantity

DIAMETERS_MM = (100, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1200)


def radius_mm(electrolyser_mw: Quantity, values: Values) -> Quantity:
    """The paper's fixed radius, widened past its reference power so that the gas keeps its speed."""
    load = np.maximum(electrolyser_mw / values["pipeline_reference_mw"], 1.0)
    return values["pipeline_radius_mm"] * np.sqrt(load)


def pipeline_eur_per_m(radius_mm: Quantity, values: Values) -> Quantity:
    """Table 3."""
    return values["pipeline_capex_eur_per_m"] * np.exp(values["pipeline_radius_exponent_per_mm"] * radius_mm)


def pipeline(production: Production, lengths: Lengths, values: Values) -> Cost:
    return Cost(
        lengths.pipeline.capex_eur(pipeline_eur_per_m(radius_mm(production.electrolyser_mw, values), values)),
        lengths.pipeline.length_m * values["pipeline_opex_eur_per_m_year"],
        values["pipeline_lifetime_years"],
    )


def fixed_inlet_bar(production: Production, length_m: Quantity, values: Values) -> Quantity:
    """The pressure that the paper's pipe would need at rated output."""
    diameter_m = 2 * radius_mm(production.electrolyser_mw, values) / 1000
    return inlet_bar(
        production.peak_kg_per_day / 86_400, diameter_m, length_m, values["pipeline_delivery_bar"], values
    )


def hydraulic_pipes(production: Production, lengths: Lengths, values: Values) -> Iterator[Values]:
    """The values with each standard pipe in turn, and the inlet pressure that it needs; infinite if too high."""
    delivery_bar = values["pipeline_delivery_bar"]
    for diameter_mm in DIAMETERS_MM:
        pipe = {**values, "pipeline_radius_mm": diameter_mm / 2, "pipeline_reference_mw": np.inf}
        needed_bar = fixed_inlet_bar(production, lengths.pipeline.length_m, pipe)
        yield pipe | {"pipeline_bar": np.where(needed_bar <= values["pipeline_max_bar"], needed_bar, np.inf)}
        if np.all(
            (needed_bar <= np.maximum(1.001 * delivery_bar, production.outlet_bar))
            | np.isinf(lengths.pipeline.length_m)
        ):
            return  # a wider pipe would save no compression
