"""Names and number formats, alike in the terminal, the map and the report."""

from collections.abc import Mapping, Sequence
from typing import Any

from siting.costs.modes import MODE_LABELS
from siting.energy.operating_model import OperatingModel
from siting.outputs.symbology import route_styles
from siting.routes.kind import RouteId
from siting.wording import Wording
from siting.wording import has_customers as has_customers

_ENGLISH = Wording(MODE_LABELS)
breakdown_eur_per_kg = _ENGLISH.breakdown_eur_per_kg
chance = _ENGLISH.chance
euros = _ENGLISH.euros
label = _ENGLISH.label
metres = _ENGLISH.metres
mode_label = _ENGLISH.mode_label
scheme_text = _ENGLISH.scheme_text

_TECHNOLOGIES = {"pem": "PEM ", "alkaline": "alkaline ", "solid_oxide": "solid oxide ", None: ""}


def route_label(route: RouteId, customers: Sequence[str]) -> str:
    """Return a route's name for a legend, with its customer's name if there are several."""
    if route.customer is None or len(customers) == 1:
        return route.kind.label
    return f"{route.kind.label}: {customers[route.customer]}"


def delivery_lines(design: Mapping[str, Any]) -> list[list[str]]:
    """Return a table of the design's deliveries, with its headings."""
    lines = [["Customer", "Mode", "Way", "t/a", "Demand met", "Cost, €/kg", "Price, €/kg"]]
    for one in design["deliveries"]:
        customer, mode, tonnes, met, cost = _ENGLISH.delivery_cells(one)
        way = metres(one["lengths_m"]["pipeline"] + one["lengths_m"]["drive"])
        price = "-" if one["price_eur_per_kg"] is None else f"{one['price_eur_per_kg']:.2f}"
        lines.append([customer, mode, way, tonnes, met, cost, price])
    return lines


def rival_lines(summary: Mapping[str, Any]) -> list[list[str]]:
    """Return a table of what each other mode for one customer would add to the LCoH, with its headings."""
    rivals = summary["rival_modes"]
    chosen = {one["customer"]: one["mode"] for one in summary["best"]["deliveries"]}
    modes = [mode for mode in MODE_LABELS if any(mode in own for own in rivals.values())]

    def cell(customer: str, mode: str) -> str:
        if mode == chosen[customer]:
            return "chosen"
        lcoh = rivals[customer].get(mode)
        return "-" if lcoh is None else f"{lcoh - summary['best']['lcoh_eur_per_kg']:+.2f}"

    return [
        ["Added €/kg", *map(mode_label, modes)],
        *([name, *(cell(name, mode) for mode in modes)] for name in rivals),
    ]


def parcel_lines(parcels: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    """Return a table of the best design on each parcel, with its headings."""
    rows = (
        [one["name"], position(one["lon"], one["lat"]), scheme_text(one), f"{one['lcoh_eur_per_kg']:.3f}"]
        for one in parcels
    )
    return [["Parcel", "Best position", "Mode", "LCoH, €/kg"], *rows]


def prospect_lines(prospects: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    """Return a table of possible customers, with its headings. A star marks one behind a barrier."""
    rows = (
        [
            f"{one['name']} *" if one["crosses_barrier"] else one["name"],
            mode_label(one["mode"]),
            f"{one['distance_km']:,.1f}",
            f"{one['sent_kg_per_day']:,.0f}",
            f"{one['cost_eur_per_kg']:.2f}",
        ]
        for one in prospects
    )
    return [["Prospect", "Mode", "km", "kg a day", "Cost, €/kg"], *rows]


def prospect_text(prospect: Mapping[str, Any]) -> str:
    """Return the mode, distance and amount for a possible customer."""
    text = f"{mode_label(prospect['mode'])}, {prospect['distance_km']:,.1f} km, {prospect['sent_kg_per_day']:,.0f} kg a day."
    if prospect["crosses_barrier"]:
        text += " Water or a barrier lies between, which is not priced."
    return text


def pinned_text(pinned: Mapping[str, Any]) -> str:
    """Return what the pinned position costs against the optimum."""
    away = metres(pinned["distance_m"])
    if pinned["extra_eur_per_kg"] < -0.0005 and (pinned["lost_npv_eur"] or 0) <= 0:
        return (
            f"The plant is pinned to site.position. That is {-pinned['extra_eur_per_kg']:.3f} €/kg under the optimum, "
            f"which is {away} away and may pass checks that this place fails."
        )
    npv = "" if pinned["lost_npv_eur"] is None else f" and {euros(pinned['lost_npv_eur'])} of NPV"
    return (
        f"The plant is pinned to site.position. That costs {pinned['extra_eur_per_kg']:.3f} €/kg{npv} against the optimum, "
        f"which is {away} away."
    )


def quantity(value: float | str, unit: str) -> str:
    """Return a parameter's value with its unit. A share is given in per cent."""
    if isinstance(value, str):
        return value
    if unit.startswith("share"):
        return f"{100 * value:.4g} %{unit.removeprefix('share')}"
    if unit == "year":
        return f"{value:g}"
    number = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.6g}"
    return number if unit in ("factor", "exponent", "ratio", "count") else f"{number} {unit}"


def position(lon: float, lat: float) -> str:
    """Return a position in degrees, with the latitude first."""
    return f"{abs(lat):.5f}° {'N' if lat >= 0 else 'S'}, {abs(lon):.5f}° {'E' if lon >= 0 else 'W'}"


def plant_text(design: Mapping[str, Any]) -> str:
    """Return the electrolyser's size and kind, with any PV and battery."""
    text = f"{design['electrolyser_mw']:,.4g} MW {_TECHNOLOGIES[design['technology']]}electrolyser"
    extras = []
    if design["pv_mw"]:
        extras.append(f"{design['pv_mw']:,.3g} MW of PV")
    if design["battery_mwh"]:
        extras.append(f"{design['battery_mwh']:,.3g} MWh of battery")
    return f"{text} with {' and '.join(extras)}" if extras else text


def design_facts(design: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return a design of a summary as labelled lines."""
    routes = (
        f"{route_styles()[kind][0].lower()} {metres(m)}" for kind, m in design["lengths_m"].items() if m
    )
    operation = f"capacity factor {design['capacity_factor']:.1%}, {design['kwh_per_kg']:.1f} kWh/kg"
    if design["max_price_eur_per_mwh"] is not None:
        operation += f", takes wind power up to {design['max_price_eur_per_mwh']:,.0f} €/MWh"
    tonnes = [design[f"{which}_kg_per_year"] / 1000 for which in ("produced", "delivered")]
    life_h = design["stack_life_h"]
    there_kg = design["customer_storage_kg"]
    there = f", and {there_kg:,.0f} kg at the customer's" if there_kg else ""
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
