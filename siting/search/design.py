"""Reads one cell's design off an option."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from pyproj import CRS

from siting.case.preset import Values, choice
from siting.case.sections.site import LAYINGS
from siting.costs.by_products import heat_sold_mwh
from siting.costs.cable import cable_for
from siting.costs.fleet import fleet_of
from siting.costs.lcoh import Ledger, Leg, Option, yearly_eur
from siting.costs.pipeline import radius_mm
from siting.design import Delivery, Design
from siting.energy.electrolyser import prefix_of
from siting.energy.production import Production
from siting.inputs.geo.crs import WGS84, transformer
from siting.lengths import Lengths, kind_of
from siting.units import Floats


def design_of(option: Option, lengths: Lengths, point: Floats, crs: CRS) -> Design | None:
    """For the lengths of one cell. None if the mode cannot serve it."""
    lcoh = float(option.lcoh_eur_per_kg(lengths))
    if not np.isfinite(lcoh):
        return None
    production, values, ledger = option.production, option.values, option.ledger(lengths)
    yearly: dict[str, float] = defaultdict(float)
    for name, cost in ledger.costs:
        yearly[name] += float(cost.eur_per_year(values["wacc"]))
    costs = [cost for _, cost in ledger.costs]
    legs = sorted(ledger.legs, key=lambda leg: leg.mode.customer)
    deliveries = [_delivery(leg, ledger, option, lengths) for leg in legs]
    by_size = sorted(deliveries, key=lambda one: -one["delivered_kg_per_year"])
    trucked, piped = (
        next((one for one in by_size if (one["mode"] == "pipeline") == by_pipe), None)
        for by_pipe in (False, True)
    )
    built = [
        name
        for name in option.routes
        if kind_of(name) != "drive" and (name != "heat" or yearly.get("heat_sales"))
    ]

    def by_kind(field: str) -> dict[str, float]:
        kinds = (*LAYINGS, *["heat"] * ("heat" in option.routes))
        return {
            kind: sum((float(getattr(lengths.reach(n), field)) for n in built if kind_of(n) == kind), 0.0)
            for kind in kinds
        }

    lon, lat = transformer(crs, WGS84).transform(float(point[0]), float(point[1]))
    return Design(
        lcoh_eur_per_kg=lcoh,
        mode=option.mode.name,
        x=float(point[0]),
        y=float(point[1]),
        lon=lon,
        lat=lat,
        electrolyser_mw=float(production.electrolyser_mw),
        capacity_factor=float(production.capacity_factor),
        produced_kg_per_year=float(production.produced_kg_per_year),
        delivered_kg_per_year=float(ledger.delivered_kg_per_year),
        capex_eur=float(sum(cost.capex_eur for cost in costs)),
        costs_eur_per_year={name: eur for name, eur in yearly.items() if eur or not name.endswith("_energy")},
        lengths_m=by_kind("length_m") | {"drive": trucked["lengths_m"]["drive"] if trucked else 0.0},
        weighted_lengths_m=by_kind("weighted_m"),
        crossings_eur=by_kind("crossings_eur"),
        connections_eur={kind: eur for kind, eur in by_kind("connection_eur").items() if eur},
        technology=production.technology,
        kwh_per_kg=float(1000 * production.electrolysis_mwh_per_year / production.produced_kg_per_year),
        footprint_m2=float(
            production.electrolyser_mw * values[f"{production.technology}_footprint_m2_per_mw"]
        )
        if production.technology
        else None,
        pv_mw=float(production.pv_mw),
        battery_mwh=float(production.battery_mwh),
        max_price_eur_per_mwh=None if (limit := production.max_price_eur_per_mwh) is None else float(limit),
        same_hour_share=float(production.same_hour_share),
        storage_kg=sum(one["storage_kg"] for one in deliveries),
        on_site_kg=float(sum(cost.on_site_kg for cost in costs)),
        peak_kg_per_day=float(production.peak_kg_per_day),
        stops_per_year=float(production.stops_per_year),
        stack_life_h=_stack_life_h(production, values),
        trailers=sum(one["trailers"] for one in deliveries),
        trailer_load_kg=trucked["trailer_load_kg"] if trucked else 0.0,
        customer_storage_kg=sum(one["customer_storage_kg"] for one in deliveries),
        **_cable(production, values),
        pipeline_diameter_mm=piped["pipeline_diameter_mm"] if piped else None,
        pipeline_inlet_bar=piped["pipeline_inlet_bar"] if piped else None,
        deliveries=deliveries,
        heat_mwh_per_year=float(heat_sold_mwh(production, lengths, values))
        if yearly.get("heat_sales")
        else 0.0,
        oxygen_kg_per_year=float(production.oxygen_kg_per_year) if yearly.get("oxygen_sales") else 0.0,
    )


def _delivery(leg: Leg, ledger: Ledger, option: Option, lengths: Lengths) -> Delivery:
    mode, values, lengths, kg = (
        leg.mode,
        leg.values,
        lengths.to(leg.mode.customer),
        float(leg.totals.delivered_kg_per_year),
    )

    def share_among(legs: Iterable[Leg]) -> float:
        return float(
            leg.sent.produced_kg_per_year / max(sum(one.sent.produced_kg_per_year for one in legs), 1e-12)
        )

    eur = leg.totals.eur_per_year + share_among(ledger.legs) * yearly_eur(ledger.plant, option.values)
    for name, cost in ledger.shared[mode.carrier]:
        users = [
            one
            for one in ledger.legs
            if one.mode.carrier == mode.carrier and one.mode.shares(name.removesuffix("_energy"))
        ]
        eur = eur + (
            share_among(users) * cost.eur_per_year(values["wacc"]) if any(one is leg for one in users) else 0
        )
    fleet = fleet_of(mode.carrier, leg.sent, lengths, values) if mode.carrier else None
    wanted_kg, used = (
        option.production.offtake.get(f"{mode.customer} wanted_kg_per_year"),
        set(map(kind_of, mode.routes)),
    )
    return Delivery(
        customer=mode.customer_name,
        mode=mode.name,
        delivered_kg_per_year=kg,
        sent_kg_per_year=float(leg.sent.produced_kg_per_year),
        met_share=float(kg / wanted_kg) if wanted_kg else None,
        cost_eur_per_kg=float(eur / kg),
        price_eur_per_kg=mode.price_eur_per_kg,
        lengths_m={
            kind: float(lengths.metres()[kind]) if kind in used else 0.0 for kind in (*LAYINGS, "drive")
        },
        peak_kg_per_day=float(leg.sent.peak_kg_per_day),
        trailers=float(fleet.trailers) if fleet else 0.0,
        trailer_load_kg=float(values[f"{mode.carrier}_trailer_capacity_kg"]) if fleet else 0.0,
        storage_kg=float(sum(cost.on_site_kg for name, cost in leg.costs if name == "storage")),
        customer_storage_kg=float(fleet.customer_store_kg) if fleet else 0.0,
        pipeline_diameter_mm=None if fleet else float(2 * radius_mm(leg.sent.electrolyser_mw, values)),
        pipeline_inlet_bar=None if fleet else float(values["pipeline_bar"]),
        pipeline_end_bar=None if fleet else float(values["pipeline_delivery_bar"]),
    )


def _stack_life_h(production: Production, values: Values) -> float | None:
    name = prefix_of(production.technology)
    if not (values[f"{name}_stack_cost_share"] and production.operating_h_per_year):
        return None
    return float(
        values[f"{name}_stack_hours"] * production.operating_h_per_year / production.wear_h_per_year(values)
    )


def _cable(production: Production, values: Values) -> dict[str, Any]:
    if choice(values, "cable_sizing") == "by_power":
        return {}
    built = cable_for(production.peak_mw(values), values)
    return {"cable_circuits": int(built.circuits), "cable_section_mm2": float(built.section_mm2)}


def ranked(designs: dict[str, Design | None]) -> dict[str, Design | None]:
    """Cheapest first, infeasible last."""
    return dict(sorted(designs.items(), key=lambda item: item[1].lcoh_eur_per_kg if item[1] else np.inf))
