"""Reads one cell's design off an option."""

from typing import Any

import numpy as np
from pyproj import CRS

from siting.case.preset import Values, choice
from siting.case.site import ROUTE_KINDS
from siting.costs.cable import cable_for
from siting.costs.fleet import fleet_of
from siting.costs.lcoh import Option
from siting.costs.pipeline import radius_mm
from siting.design import Design
from siting.energy.electrolyser import prefix_of
from siting.energy.production import Production
from siting.inputs.geo.crs import WGS84, transformer
from siting.lengths import Lengths
from siting.units import Floats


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
        storage_kg=float(costs["storage"].on_site_kg) if "storage" in costs else 0.0,
        on_site_kg=float(sum(cost.on_site_kg for cost in costs.values())),
        peak_kg_per_day=float(made.peak_kg_per_day),
        stops_per_year=float(made.stops_per_year),
        stack_life_h=_stack_life_h(made, values),
        **_fleet(option, lengths),
        **_cable(made, values),
        pipeline_diameter_mm=float(2 * radius_mm(made.electrolyser_mw, values)) if is_piped else None,
        pipeline_inlet_bar=float(values["pipeline_bar"]) if is_piped else None,
    )


def _stack_life_h(made: Production, values: Values) -> float | None:
    name = prefix_of(made.technology)
    if not (values[f"{name}_stack_cost_share"] and made.operating_h_per_year):
        return None
    return float(values[f"{name}_stack_hours"] * made.operating_h_per_year / made.wear_h_per_year(values))


def _fleet(option: Option, lengths: Lengths) -> dict[str, Any]:
    if (carrier := option.mode.carrier) is None:
        return {}
    fleet = fleet_of(carrier, option.made, lengths, option.values)
    return {
        "trailers": float(fleet.trailers),
        "trailer_load_kg": float(option.values[f"{carrier}_trailer_capacity_kg"]),
        "customer_storage_kg": float(fleet.customer_store_kg),
    }


def _cable(made: Production, values: Values) -> dict[str, Any]:
    if choice(values, "cable_sizing") == "by_power":
        return {}
    built = cable_for(made.peak_mw(values), values)
    return {"cable_circuits": int(built.circuits), "cable_section_mm2": float(built.section_mm2)}


def ranked(designs: dict[str, Design | None]) -> dict[str, Design | None]:
    """Cheapest first, infeasible last."""
    return dict(sorted(designs.items(), key=lambda item: item[1].lcoh_eur_per_kg if item[1] else np.inf))
