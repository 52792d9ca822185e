"""Reads one cell's design off the ledger of an option."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from pyproj import CRS

from siting.case.preset import Values, choice
from siting.costs.by_products import heat_sold_mwh
from siting.costs.lcoh import Option
from siting.costs.ledger import Ledger, Leg, yearly_eur
from siting.design import Delivery, Design
from siting.energy.electrolyser import prefix_of
from siting.energy.production import Production
from siting.inputs.geo.crs import WGS84, transformer
from siting.routes.cable import cable_for
from siting.routes.kind import RouteId
from siting.routes.kinds import DRIVE, always_listed, in_file_order
from siting.routes.lengths import Lengths
from siting.routes.pipeline import radius_mm
from siting.routes.reach import Reach
from siting.units import Floats, Quantity


def design_of(option: Option, lengths: Lengths, point: Floats, crs: CRS) -> Design | None:
    """Return the design at a point, given that cell's lengths. Return None if the option cannot serve it."""
    lcoh = float(option.lcoh_eur_per_kg(lengths))
    if not np.isfinite(lcoh):
        return None
    production = option.production
    values = option.values
    ledger = option.ledger(lengths)
    yearly = _yearly_eur_by_name(ledger, values)
    costs = [entry.cost for entry in ledger.entries]
    legs = sorted(ledger.legs, key=lambda leg: leg.mode.customer)
    deliveries = [_delivery(leg, ledger, option) for leg in legs]
    largest_first = sorted(deliveries, key=lambda one: -one["delivered_kg_per_year"])
    trucked = next((one for one in largest_first if one["mode"] != "pipeline"), None)
    piped = next((one for one in largest_first if one["mode"] == "pipeline"), None)
    in_use = routes_in_use(option, ledger)

    def by_kind(figure: Callable[[Reach], Quantity]) -> dict[str, float]:
        """Return the sum of a figure over the built routes of each kind."""
        routes = in_file_order([*always_listed(), *option.routes])
        sums = {route.kind.name: 0.0 for route in routes if route.is_built}
        for route in in_use:
            if route.is_built:
                sums[route.kind.name] += float(figure(lengths.reach(route)))
        return sums

    x, y = point.tolist()
    lon, lat = transformer(crs, WGS84).transform(x, y)
    price_limit = production.max_price_eur_per_mwh
    cable = (
        cable_for(production.peak_mw(values), values)
        if choice(values, "cable_sizing") == "by_current"
        else None
    )
    drive_m = trucked["lengths_m"][DRIVE.name] if trucked else 0.0
    return Design(
        lcoh_eur_per_kg=lcoh,
        mode=option.mode.name,
        x=x,
        y=y,
        lon=lon,
        lat=lat,
        electrolyser_mw=float(production.electrolyser_mw),
        capacity_factor=float(production.capacity_factor),
        produced_kg_per_year=float(production.produced_kg_per_year),
        delivered_kg_per_year=float(ledger.delivered_kg_per_year),
        capex_eur=float(sum(cost.capex_eur for cost in costs)),
        costs_eur_per_year=yearly,
        lengths_m=by_kind(lambda reach: reach.length_m) | {DRIVE.name: drive_m},
        weighted_lengths_m=by_kind(lambda reach: reach.paid_m),
        crossings_eur=by_kind(lambda reach: reach.crossings_eur),
        connections_eur={
            kind: eur for kind, eur in by_kind(lambda reach: reach.connection_eur).items() if eur
        },
        technology=production.technology,
        kwh_per_kg=float(1000 * production.electrolysis_mwh_per_year / production.produced_kg_per_year),
        footprint_m2=_footprint_m2(production, values),
        pv_mw=float(production.pv_mw),
        battery_mwh=float(production.battery_mwh),
        max_price_eur_per_mwh=None if price_limit is None else float(price_limit),
        same_hour_share=float(production.same_hour_share),
        storage_kg=sum(one["storage_kg"] for one in deliveries),
        on_site_kg=float(sum(cost.on_site_kg for cost in costs)),
        peak_kg_per_day=float(production.peak_kg_per_day),
        stops_per_year=float(production.stops_per_year),
        stack_life_h=_stack_life_h(production, values),
        trailers=sum(one["trailers"] for one in deliveries),
        trailer_load_kg=trucked["trailer_load_kg"] if trucked else 0.0,
        customer_storage_kg=sum(one["customer_storage_kg"] for one in deliveries),
        cable_circuits=int(cable.circuits) if cable else None,
        cable_section_mm2=float(cable.section_mm2) if cable else None,
        pipeline_diameter_mm=piped["pipeline_diameter_mm"] if piped else None,
        pipeline_inlet_bar=piped["pipeline_inlet_bar"] if piped else None,
        deliveries=deliveries,
        heat_mwh_per_year=float(heat_sold_mwh(option.cost_inputs(lengths)))
        if yearly.get("heat_sales")
        else 0.0,
        oxygen_kg_per_year=float(production.oxygen_kg_per_year) if yearly.get("oxygen_sales") else 0.0,
    )


def routes_in_use(option: Option, ledger: Ledger) -> list[RouteId]:
    """Return the routes that one cell's design builds or drives. An optional route counts only if it is paid for."""
    paid_for = {route for entry in ledger.entries if entry.cost.capex_eur for route in entry.component.routes}
    return [route for route in option.routes if route in paid_for or not route.is_optional]


def _yearly_eur_by_name(ledger: Ledger, values: Values) -> dict[str, float]:
    """Return the yearly cost under each name. A component that draws no power has no line for it."""
    yearly: dict[str, float] = defaultdict(float)
    for entry in ledger.entries:
        eur = float(entry.cost.eur_per_year(values["wacc"]))
        if eur or not entry.is_power:
            yearly[entry.name] += eur
    return dict(yearly)


def _delivery(leg: Leg, ledger: Ledger, option: Option) -> Delivery:
    mode = leg.mode
    sent = leg.given.production
    values = leg.given.values
    delivered_kg = float(leg.totals.delivered_kg_per_year)
    fleet = mode.haul.fleet(leg.given) if mode.haul else None
    offtake = option.production.offtake.get(mode.customer)
    wanted_kg = offtake.wanted_kg_per_year if offtake else 0
    lengths_m = {route.kind.name: 0.0 for route in always_listed()}
    for route in mode.routes:
        if not route.is_optional:
            lengths_m[route.kind.name] = float(leg.given.lengths.metres(route))
    return Delivery(
        customer=mode.customer_name,
        mode=mode.name,
        delivered_kg_per_year=delivered_kg,
        sent_kg_per_year=float(sent.produced_kg_per_year),
        met_share=float(delivered_kg / wanted_kg) if wanted_kg else None,
        cost_eur_per_kg=_borne_eur_per_year(leg, ledger, option.values) / delivered_kg,
        price_eur_per_kg=mode.price_eur_per_kg,
        lengths_m=lengths_m,
        peak_kg_per_day=float(sent.peak_kg_per_day),
        trailers=float(fleet.trailers) if fleet else 0.0,
        trailer_load_kg=float(values[f"{mode.carrier}_trailer_capacity_kg"]) if fleet else 0.0,
        storage_kg=float(sum(entry.cost.on_site_kg for entry in leg.entries if entry.name == "storage")),
        customer_storage_kg=float(fleet.customer_store_kg) if fleet else 0.0,
        pipeline_diameter_mm=None if fleet else float(2 * radius_mm(sent.electrolyser_mw, values)),
        pipeline_inlet_bar=None if fleet else float(values["pipeline_bar"]),
        pipeline_end_bar=None if fleet else float(values["pipeline_delivery_bar"]),
        surplus_counts_as_sold=mode.surplus_counts_as_sold,
    )


def _borne_eur_per_year(leg: Leg, ledger: Ledger, values: Values) -> float:
    """Return a delivery's own cost, plus its share by mass of the plant and of each component that it shares."""

    def share_among(users: Iterable[Leg]) -> Quantity:
        total_kg = sum(one.given.production.produced_kg_per_year for one in users)
        return leg.given.production.produced_kg_per_year / np.maximum(total_kg, 1e-12)

    eur = leg.totals.eur_per_year + share_among(ledger.legs) * yearly_eur(ledger.plant, values)
    for entry in ledger.shared[leg.mode.carrier]:
        if entry.component in leg.mode.shared:
            users = (one for one in ledger.legs if entry.component in one.mode.shared)
            eur = eur + share_among(users) * entry.cost.eur_per_year(values["wacc"])
    return float(eur)


def _footprint_m2(production: Production, values: Values) -> float | None:
    if production.technology is None:
        return None
    return float(production.electrolyser_mw * values[f"{production.technology}_footprint_m2_per_mw"])


def _stack_life_h(production: Production, values: Values) -> float | None:
    name = prefix_of(production.technology)
    if not (values[f"{name}_stack_cost_share"] and production.operating_h_per_year):
        return None
    running_share = production.operating_h_per_year / production.wear_h_per_year(values)
    return float(values[f"{name}_stack_hours"] * running_share)


def ranked(designs: dict[str, Design | None]) -> dict[str, Design | None]:
    """Return the designs with the cheapest first, and the infeasible last."""
    return dict(sorted(designs.items(), key=lambda item: item[1].lcoh_eur_per_kg if item[1] else np.inf))
