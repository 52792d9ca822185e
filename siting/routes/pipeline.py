"""The hydrogen pipeline: its size, its price per metre (Reichartz et al. 2023, 2.2.3), and the check of its flow."""

import math

import numpy as np

from siting.case.preset import Scalars, Values
from siting.design import Delivery
from siting.findings.finding import Finding, Severity, failed, passed
from siting.routes.hydraulics import inlet_bar
from siting.routes.kind import LaidRoute, Load
from siting.routes.reach import Reach
from siting.units import Mask, Quantity, metres


def radius_mm(electrolyser_mw: Quantity, values: Values) -> Quantity:
    """Return the paper's fixed radius, widened past its reference power so that the gas keeps its speed."""
    load = np.maximum(electrolyser_mw / values["pipeline_reference_mw"], 1.0)
    return values["pipeline_radius_mm"] * np.sqrt(load)


def pipeline_eur_per_m(load: Load, values: Values) -> Quantity:
    """Return the price of a metre of pipeline, which grows with its radius (table 3)."""
    exponent = values["pipeline_radius_exponent_per_mm"] * radius_mm(load.electrolyser_mw, values)
    return values["pipeline_capex_eur_per_m"] * np.exp(exponent)


def carries_flow(load: Load, reach: Reach, values: Values) -> Mask:
    """Return where the pipe carries the rated flow from the pressure that is priced."""
    diameter_m = 2 * radius_mm(load.electrolyser_mw, values) / 1000
    kg_per_s = load.peak_kg_per_day / 86_400
    needed_bar = inlet_bar(kg_per_s, diameter_m, reach.length_m, values["pipeline_delivery_bar"], values)
    return _is_enough(values["pipeline_bar"], needed_bar)


def _is_enough(priced_bar: Quantity, needed_bar: Quantity) -> Mask:
    """Return where the priced pressure suffices. A hydraulic pipe has just what it needs, so rounding must not count."""
    return np.asarray(needed_bar <= priced_bar * (1 + 1e-6))


def pipe_flow(laid: LaidRoute) -> Finding | None:
    """Check that a pipeline of the optimum carries its rated flow."""
    return pipe_flow_of(laid.delivery, laid.values) if laid.delivery else None


def pipe_flow_of(delivery: Delivery, values: Scalars) -> Finding | None:
    """Check that a delivery's pipe carries the rated flow from the pressure that is priced. Trucks give None."""
    diameter_mm = delivery["pipeline_diameter_mm"]
    priced_bar = delivery["pipeline_inlet_bar"]
    if diameter_mm is None or priced_bar is None:
        return None
    length_m = delivery["lengths_m"]["pipeline"]
    kg_per_s = delivery["peak_kg_per_day"] / 86_400
    end_bar = delivery["pipeline_end_bar"] or 0
    needed_bar = float(inlet_bar(kg_per_s, diameter_mm / 1000, length_m, end_bar, values))
    pipe = f"The {diameter_mm:.0f} mm pipe"
    if _is_enough(priced_bar, needed_bar):
        return passed(
            "pipe_flow", f"{pipe} carries the rated flow from {needed_bar:.1f} bar, and has {priced_bar:.1f}."
        )
    why = f"It needs {needed_bar:.0f} bar" if math.isfinite(needed_bar) else "The gas would be too fast"
    return failed(
        "pipe_flow",
        f"{pipe} cannot carry the rated flow over {metres(length_m)} from {priced_bar:.0f} bar. {why}.",
        'Set distribution.pipeline = "hydraulic".',
        Severity.STOP,
    )
