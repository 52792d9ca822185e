"""One plant at one place with one mode, in plain numbers."""

from dataclasses import dataclass

import numpy as np
from pyproj import CRS

from siting.case.site import ROUTE_KINDS
from siting.costs.conditioning import storage_kg
from siting.costs.lcoh import Option
from siting.costs.pipeline import radius_mm
from siting.inputs.geo.crs import WGS84, transformer
from siting.lengths import Lengths
from siting.units import Floats


@dataclass(frozen=True, kw_only=True)
class Design:
    """A plant, its place and its mode. The fields are the keys of a design in `summary.json`."""

    lcoh_eur_per_kg: float
    mode: str
    x: float
    y: float
    lon: float
    lat: float
    electrolyser_mw: float
    capacity_factor: float
    produced_kg_per_year: float
    delivered_kg_per_year: float
    capex_eur: float
    costs_eur_per_year: dict[str, float]
    """By component. Their sum over the delivered mass is the LCoH."""
    lengths_m: dict[str, float]
    """As built, or driven one way; 0 where unused."""
    weighted_lengths_m: dict[str, float]
    """Built metres times their terrain factors: what construction is paid for."""
    crossings_eur: dict[str, float]
    """Fixed prices of the lines that each route crosses."""
    technology: str | None
    """None for the paper's constant efficiency."""
    kwh_per_kg: float
    """Electricity for electrolysis per kg produced, converter and standby included."""
    footprint_m2: float | None
    """Of the electrolyser, if its technology is named."""
    pv_mw: float
    battery_mwh: float
    max_price_eur_per_mwh: float | None
    """The price up to which a price-led plant runs."""
    same_hour_share: float
    """Of the hydrogen, made from on-site power in the same hour."""
    storage_kg: float
    pipeline_diameter_mm: float | None
    pipeline_inlet_bar: float | None


def design_of(option: Option, lengths: Lengths, point: Floats, crs: CRS) -> Design | None:
    """For the lengths of one cell. None if the mode cannot serve it."""
    lcoh = float(option.lcoh_eur_per_kg(lengths))
    if not np.isfinite(lcoh):
        return None
    option = option.built_at(lengths)
    values, is_piped = option.values, "pipeline" in option.mode.routes
    costs, made, used = option.costs(lengths), option.made, option.mode.routes
    yearly_eur = {name: float(cost.eur_per_year(option.values["wacc"])) for name, cost in costs.items()}
    reach = {kind: lengths.reach(kind) for kind in ROUTE_KINDS}
    lon, lat = transformer(crs, WGS84).transform(float(point[0]), float(point[1]))
    return Design(
        lcoh_eur_per_kg=lcoh,
        mode=option.mode.name,
        x=float(point[0]),
        y=float(point[1]),
        lon=lon,
        lat=lat,
        electrolyser_mw=float(made.electrolyser_mw),
        capacity_factor=float(made.capacity_factor),
        produced_kg_per_year=float(made.produced_kg_per_year),
        delivered_kg_per_year=float(option.delivered_kg_per_year(costs)),
        capex_eur=float(sum(cost.capex_eur for cost in costs.values())),
        costs_eur_per_year={
            name: eur for name, eur in yearly_eur.items() if eur or not name.endswith("_energy")
        },
        lengths_m={kind: float(metres) if kind in used else 0.0 for kind, metres in lengths.metres().items()},
        weighted_lengths_m={kind: float(reach[kind].weighted_m) if kind in used else 0.0 for kind in reach},
        crossings_eur={kind: float(reach[kind].crossings_eur) if kind in used else 0.0 for kind in reach},
        technology=made.technology,
        kwh_per_kg=float(1000 * made.electrolysis_mwh_per_year / made.produced_kg_per_year),
        footprint_m2=float(made.electrolyser_mw * values[f"{made.technology}_footprint_m2_per_mw"])
        if made.technology
        else None,
        pv_mw=float(made.pv_mw),
        battery_mwh=float(made.battery_mwh),
        max_price_eur_per_mwh=None if (limit := made.max_price_eur_per_mwh) is None else float(limit),
        same_hour_share=float(made.same_hour_share),
        storage_kg=float(storage_kg(made, values)) if "storage" in costs else 0.0,
        pipeline_diameter_mm=float(2 * radius_mm(made.electrolyser_mw, values)) if is_piped else None,
        pipeline_inlet_bar=float(values["pipeline_bar"]) if is_piped else None,
    )


def ranked(designs: dict[str, Design | None]) -> dict[str, Design | None]:
    """Cheapest first, infeasible last."""
    return dict(sorted(designs.items(), key=lambda item: item[1].lcoh_eur_per_kg if item[1] else np.inf))
