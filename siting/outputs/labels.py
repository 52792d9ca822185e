"""Names and number formats, alike in the terminal, the map and the report."""

from collections.abc import Mapping, Sequence
from typing import Any

from siting.costs.modes import MODE_LABELS
from siting.energy.operating_model import OperatingModel
from siting.outputs.symbology import route_styles
from siting.routes.kind import RouteId
from siting.units import euros as euros
from siting.units import metres as metres

_SPELLINGS = {"Lh2": "LH2", "Lohc": "LOHC", "Pv": "PV"}


def mode_label(name: str) -> str:
    return MODE_LABELS[name]


def route_label(route: RouteId, customers: Sequence[str]) -> str:
    """Return a route's name for a legend, with its customer's name if there are several."""
    if route.customer is None or len(customers) == 1:
        return route.kind.label
    return f"{route.kind.label}: {customers[route.customer]}"


def scheme_text(design: Mapping[str, Any]) -> str:
    """The modes of a design, largest first."""
    by_size = sorted(design["deliveries"], key=lambda one: -one["delivered_kg_per_year"])
    return " + ".join(dict.fromkeys(mode_label(one["mode"]) for one in by_size))


def has_customers(design: Mapping[str, Any]) -> bool:
    """Whether its deliveries say more than the design itself."""
    return len(design["deliveries"]) > 1 or not design["deliveries"][0]["surplus_counts_as_sold"]


def delivery_lines(design: Mapping[str, Any]) -> list[list[str]]:
    """A table with its headings."""
    rows = [
        [
            one["customer"],
            mode_label(one["mode"]),
            metres(one["lengths_m"]["pipeline"] + one["lengths_m"]["drive"]),
            f"{one['delivered_kg_per_year'] / 1000:,.1f}",
            "any" if one["met_share"] is None else f"{one['met_share']:.0%}",
            f"{one['cost_eur_per_kg']:.2f}",
            "-" if one["price_eur_per_kg"] is None else f"{one['price_eur_per_kg']:.2f}",
        ]
        for one in design["deliveries"]
    ]
    return [["Customer", "Mode", "Way", "t/a", "Demand met", "Cost, €/kg", "Price, €/kg"], *rows]


def rival_lines(summary: Mapping[str, Any]) -> list[list[str]]:
    """What each other mode for one customer would add to the LCoH."""
    rivals, chosen = (
        summary["rival_modes"],
        {one["customer"]: one["mode"] for one in summary["best"]["deliveries"]},
    )
    modes = [mode for mode in MODE_LABELS if any(mode in own for own in rivals.values())]

    def cell(customer: str, mode: str) -> str:
        lcoh = rivals[customer].get(mode)
        return (
            "chosen"
            if mode == chosen[customer]
            else "-"
            if lcoh is None
            else f"{lcoh - summary['best']['lcoh_eur_per_kg']:+.2f}"
        )

    return [
        ["Added €/kg", *map(mode_label, modes)],
        *([name, *(cell(name, mode) for mode in modes)] for name in rivals),
    ]


def parcel_lines(parcels: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    rows = (
        [one["name"], position(one["lon"], one["lat"]), scheme_text(one), f"{one['lcoh_eur_per_kg']:.3f}"]
        for one in parcels
    )
    return [["Parcel", "Best position", "Mode", "LCoH, €/kg"], *rows]


def prospect_lines(prospects: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    rows = (
        [
            one["name"] + " *" * one["crosses_barrier"],
            mode_label(one["mode"]),
            f"{one['distance_km']:,.1f}",
            f"{one['sent_kg_per_day']:,.0f}",
            f"{one['cost_eur_per_kg']:.2f}",
        ]
        for one in prospects
    )
    return [["Prospect", "Mode", "km", "kg a day", "Cost, €/kg"], *rows]


def prospect_text(prospect: Mapping[str, Any]) -> str:
    barrier = " Water or a barrier lies between, which is not priced." * prospect["crosses_barrier"]
    return f"{mode_label(prospect['mode'])}, {prospect['distance_km']:,.1f} km, {prospect['sent_kg_per_day']:,.0f} kg a day.{barrier}"


def pinned_text(pinned: Mapping[str, Any]) -> str:
    npv = "" if pinned["lost_npv_eur"] is None else f" and {euros(pinned['lost_npv_eur'])} of NPV"
    return (
        f"The plant is pinned to site.position. That costs {pinned['extra_eur_per_kg']:.3f} €/kg{npv} against the optimum, "
        f"which is {metres(pinned['distance_m'])} away."
    )


def label(key: str) -> str:
    """`driver_and_fuel` as "Driver and fuel"."""
    first, *rest = key.capitalize().split("_")
    return " ".join([_SPELLINGS.get(first, first), *rest])


def quantity(value: float | str, unit: str) -> str:
    """A parameter's value with its unit; shares as per cent."""
    if isinstance(value, str):
        return value
    if unit.startswith("share"):
        return f"{100 * value:.4g} %{unit.removeprefix('share')}"
    if unit == "year":
        return f"{value:g}"
    number = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.6g}"
    return number if unit in ("factor", "exponent", "ratio", "count") else f"{number} {unit}"


def position(lon: float, lat: float) -> str:
    return f"{abs(lat):.5f}° {'N' if lat >= 0 else 'S'}, {abs(lon):.5f}° {'E' if lon >= 0 else 'W'}"


def breakdown_eur_per_kg(
    costs_eur_per_year: dict[str, float], delivered_kg_per_year: float
) -> dict[str, float]:
    """By label, dearest first."""
    ranked = sorted(costs_eur_per_year.items(), key=lambda item: -item[1])
    return {label(name): eur / delivered_kg_per_year for name, eur in ranked if eur}


def plant_text(design: Mapping[str, Any]) -> str:
    kind = {"pem": "PEM ", "alkaline": "alkaline ", "solid_oxide": "solid oxide ", None: ""}[
        design["technology"]
    ]
    parts = [f"{design['pv_mw']:,.3g} MW of PV"] * bool(design["pv_mw"])
    parts += [f"{design['battery_mwh']:,.3g} MWh of battery"] * bool(design["battery_mwh"])
    return f"{design['electrolyser_mw']:,.4g} MW {kind}electrolyser" + f" with {' and '.join(parts)}" * bool(
        parts
    )


def design_facts(design: Mapping[str, Any]) -> list[tuple[str, str]]:
    """A design of a summary, as labelled lines."""
    routes = (
        f"{route_styles()[kind][0].lower()} {metres(m)}" for kind, m in design["lengths_m"].items() if m
    )
    operation = f"capacity factor {design['capacity_factor']:.1%}, {design['kwh_per_kg']:.1f} kWh/kg"
    if design["max_price_eur_per_mwh"] is not None:
        operation += f", takes wind power up to {design['max_price_eur_per_mwh']:,.0f} €/MWh"
    tonnes = [design[f"{which}_kg_per_year"] / 1000 for which in ("produced", "delivered")]
    life_h, there_kg = design["stack_life_h"], design["customer_storage_kg"]
    there = f", and {there_kg:,.0f} kg at the customer's" * bool(there_kg)
    trucked = [one for one in design["deliveries"] if one["trailers"]]
    facts = {
        "Position": position(design["lon"], design["lat"]),
        "Plant": plant_text(design),
        "Operation": operation,
        "Hydrogen": f"{tonnes[0]:,.1f} t/a produced, {tonnes[1]:,.1f} t/a delivered",
        "Origin": design["same_hour_share"] < 0.9995
        and f"{design['same_hour_share']:.1%} from on-site power in the same hour",
        "Stacks": life_h
        and f"{round(life_h, -2):,.0f} h each, with {design['stops_per_year']:,.0f} stops a year",
        "Heat": design["heat_mwh_per_year"] and f"{design['heat_mwh_per_year']:,.0f} MWh/a sold",
        "Oxygen": design["oxygen_kg_per_year"] and f"{design['oxygen_kg_per_year'] / 1000:,.0f} t/a sold",
        "Trailers": ", ".join(
            f"{one['trailers']:.3g} of {one['trailer_load_kg']:,.0f} kg" for one in trucked
        ),
        "Storage": design["storage_kg"] and f"{design['storage_kg']:,.0f} kg{there}",
        "Cable": design["cable_circuits"]
        and f"{design['cable_circuits']} × 3 cores of {design['cable_section_mm2']:.0f} mm²",
        "Pipe": design["pipeline_diameter_mm"]
        and f"{design['pipeline_diameter_mm']:.0f} mm, {design['pipeline_inlet_bar']:.0f} bar at the inlet",
        "Routes": ", ".join(routes),
        "Connections": ", ".join(
            f"{route_styles()[kind][0].lower()} {euros(eur)}"
            for kind, eur in design["connections_eur"].items()
        ),
        "Investment": euros(design["capex_eur"]),
    }
    return [(name, text) for name, text in facts.items() if text]


def model_facts(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return the operating model as a labelled line. The summary of a single cell has none."""
    name = summary.get("operating_model")
    return [("Model", OperatingModel(name).label)] if name else []
