"""Names and number formats, alike in the terminal, the map and the report."""

from collections.abc import Mapping, Sequence
from typing import Any

from siting.costs.modes import MODE_LABELS
from siting.outputs.symbology import ROUTES
from siting.units import metres as metres

_SPELLINGS = {"Lh2": "LH2", "Lohc": "LOHC", "Pv": "PV"}
_GUESSES = {
    "site.area": "the area",
    "site.pocc": "the grid connection",
    "site.water": "the water supply",
    "site.demand": "the customer",
    "wind.rated_power_mw": "the farm's rating",
    "wind.weibull_scale_m_s": "the wind",
    "wind.weibull_shape": "the wind",
    "wind.specific_power_w_per_m2": "the power curve",
    "wind.electricity_cost_eur_per_mwh": "the cost of electricity",
}


def mode_label(name: str) -> str:
    return MODE_LABELS[name]


def label(key: str) -> str:
    """`driver_and_fuel` as "Driver and fuel"."""
    first, *rest = key.capitalize().split("_")
    return " ".join([_SPELLINGS.get(first, first), *rest])


def euros(amount_eur: float) -> str:
    return f"{amount_eur / 1e6:,.2f} M€" if abs(amount_eur) >= 1e5 else f"{amount_eur:,.0f} €"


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
    routes = (f"{ROUTES[kind][0].lower()} {metres(m)}" for kind, m in design["lengths_m"].items() if m)
    operation = f"capacity factor {design['capacity_factor']:.1%}, {design['kwh_per_kg']:.1f} kWh/kg"
    if design["max_price_eur_per_mwh"] is not None:
        operation += f", takes wind power up to {design['max_price_eur_per_mwh']:,.0f} €/MWh"
    tonnes = [design[f"{which}_kg_per_year"] / 1000 for which in ("produced", "delivered")]
    life_h, there_kg = design["stack_life_h"], design["customer_storage_kg"]
    there = f", and {there_kg:,.0f} kg at the customer's" * bool(there_kg)
    facts = {
        "Position": position(design["lon"], design["lat"]),
        "Plant": plant_text(design),
        "Operation": operation,
        "Hydrogen": f"{tonnes[0]:,.1f} t/a produced, {tonnes[1]:,.1f} t/a delivered",
        "Origin": design["same_hour_share"] < 0.9995
        and f"{design['same_hour_share']:.1%} from on-site power in the same hour",
        "Stacks": life_h
        and f"{round(life_h, -2):,.0f} h each, with {design['stops_per_year']:,.0f} stops a year",
        "Trailers": design["trailers"] and f"{design['trailers']:.3g} of {design['trailer_load_kg']:,.0f} kg",
        "Storage": design["storage_kg"] and f"{design['storage_kg']:,.0f} kg{there}",
        "Cable": design["cable_circuits"]
        and f"{design['cable_circuits']} × 3 cores of {design['cable_section_mm2']:.0f} mm²",
        "Pipe": design["pipeline_diameter_mm"]
        and f"{design['pipeline_diameter_mm']:.0f} mm, {design['pipeline_inlet_bar']:.0f} bar at the inlet",
        "Routes": ", ".join(routes),
        "Investment": euros(design["capex_eur"]),
    }
    return [(name, text) for name, text in facts.items() if text]


def guessed_text(keys: Sequence[str]) -> str:
    """The unconfirmed inputs in a sentence; "" if there are none."""
    *others, last = dict.fromkeys(_GUESSES.get(key, key) for key in keys) or [""]
    return last and f"Still a guess: {', '.join(others)}{' and ' * bool(others)}{last}."


def decision_facts(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """A summary's finance and risk, as labelled lines."""
    facts, money, risk = [], summary["finance"], summary["risk"]
    if money["npv_eur"] is not None:
        facts += [
            (
                "NPV",
                f"{euros(money['npv_eur'])} at {money['hydrogen_price_eur_per_kg']:.2f} €/kg over {money['years']} years",
            ),
            ("IRR", "none" if money["irr"] is None else f"{money['irr']:.1%}"),
            (
                "Payback",
                f"not within {money['years']} years"
                if money["payback_years"] is None
                else f"{money['payback_years']:.1f} years",
            ),
        ]
    if risk and risk["p50_eur_per_kg"] is not None:
        wins = (f"{mode_label(mode)} {share:.1%}" for mode, share in risk["wins_share"].items() if share)
        percentiles = " / ".join(f"{risk[f'p{p}_eur_per_kg']:.2f}" for p in (10, 50, 90))
        facts += [("P10 / P50 / P90", f"{percentiles} €/kg"), ("Cheapest in the samples", ", ".join(wins))]
    if (rfnbo := summary.get("rfnbo")) and rfnbo["verdict"] not in summary["warnings"]:
        facts.append(("RFNBO", rfnbo["verdict"].removeprefix("RFNBO: ")))
    return facts
