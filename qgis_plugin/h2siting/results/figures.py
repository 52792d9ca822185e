"""A summary's figures as plain text, alike in the dock, the comparison, the print layout and Processing's log.

A summary of release 1.0.0 lacks many keys.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Tuple

from h2siting.about import MODES, OPERATING_MODELS, ROUTES
from h2siting.case.fields import TECHNOLOGIES
from h2siting.language import fmt, tr
from h2siting.results.styles import Summary
from h2siting.wording import Wording, has_customers

Row = Tuple[str, ...]
_EXTRAS = {
    "pv_mw": ("PV", "{:,.4g} MW"),
    "battery_mwh": (tr("Battery"), "{:,.4g} MWh"),
    "max_price_eur_per_mwh": (tr("Runs up to"), "{:,.4g} €/MWh"),
    "heat_mwh_per_year": (tr("Heat sold"), "{:,.0f} MWh/a"),
}

_WORDING = Wording(dict(MODES), fmt, tr, space="\xa0")
euros = _WORDING.euros
metres = _WORDING.metres
mode_label = _WORDING.mode_label
scheme_text = _WORDING.scheme_text


def plant_rows(design: Summary) -> Iterator[Row]:
    """Yield the plant's sizes, output and investment, each with its label."""
    yield tr("Electrolyser"), fmt("{:,.4g} MW", design["electrolyser_mw"])
    if design["technology"]:
        yield tr("Technology"), tr(dict(TECHNOLOGIES)[design["technology"]])
    yield tr("Capacity factor"), fmt("{:.1%}", design["capacity_factor"])
    yield tr("Hydrogen delivered"), fmt("{:,.1f} t/a", design["delivered_kg_per_year"] / 1000)
    for key, (label, style) in _EXTRAS.items():
        if design.get(key):
            yield label, fmt(style, design[key])
    if design.get("oxygen_kg_per_year"):
        yield tr("Oxygen sold"), fmt("{:,.0f} t/a", design["oxygen_kg_per_year"] / 1000)
    trucked = [one for one in design.get("deliveries") or [design] if one.get("trailers")]
    if trucked:
        loads = (fmt("{:.3g} × {:,.0f} kg", one["trailers"], one["trailer_load_kg"]) for one in trucked)
        yield tr("Trailers"), ", ".join(loads)
    yield tr("Investment"), euros(design["capex_eur"])


def route_rows(design: Summary) -> Iterator[Row]:
    """Return the label and length of each route that is used."""
    return (
        (tr(ROUTES[kind][0]), metres(length_m)) for kind, length_m in design["lengths_m"].items() if length_m
    )


def costs_eur_per_kg(design: Summary) -> dict[str, float]:
    """Return each cost per kilogram by its label, with the dearest first. A credit is negative."""
    return _WORDING.breakdown_eur_per_kg(design["costs_eur_per_year"], design["delivered_kg_per_year"])


def model_text(summary: Summary) -> str:
    """Return a sentence that names the operating model, or no text for a summary that has none."""
    label = OPERATING_MODELS.get(summary.get("operating_model"))
    return tr("Operating model: {}.", tr(label)) if label else ""


def finance_rows(summary: Summary) -> Iterator[Row]:
    """Yield the figures of the cash flow, each with its label."""
    money = summary.get("finance") or {}
    if money.get("break_even_eur_per_kg") is not None:
        yield tr("Break-even price"), fmt("{:.2f} €/kg", money["break_even_eur_per_kg"])
    if money.get("npv_eur") is None:
        return
    yield tr("Hydrogen price"), fmt("{:.2f} €/kg", money["hydrogen_price_eur_per_kg"])
    yield tr("NPV"), euros(money["npv_eur"])
    yield tr("Project IRR, real"), _or_none("{:.1%}", money["irr"])
    yield tr("Payback (years)"), _or_none("{:.1f}", money["payback_years"])
    if money.get("debt_eur"):
        yield tr("Loan"), euros(money["debt_eur"])
        yield tr("Equity IRR, real"), _or_none("{:.1%}", money["equity_irr"])
        yield tr("Lowest DSCR"), _or_none("{:.2f}", money["min_dscr"])


def spread_rows(summary: Summary) -> Iterator[Row]:
    """Yield each sampled figure's label with its P10, P50 and P90."""
    risk = summary.get("risk") or {}
    built = risk.get("as_built") or {}
    for key, label, style, scale in (
        ("lcoh_eur_per_kg", tr("LCoH as built (€/kg)"), "{:.2f}", 1),
        ("npv_eur", tr("NPV as built (M€)"), "{:,.2f}", 1e6),
        ("min_dscr", tr("Lowest DSCR as built"), "{:.2f}", 1),
    ):
        if built.get(key):
            yield (label, *(fmt(style, built[key][f"p{percent}"] / scale) for percent in (10, 50, 90)))
    if risk.get("p50_eur_per_kg") is not None:
        figures = (fmt("{:.2f}", risk[f"p{percent}_eur_per_kg"]) for percent in (10, 50, 90))
        yield (tr("LCoH with hindsight (€/kg)"), *figures)


def chance_rows(summary: Summary) -> Iterator[Row]:
    """Yield the chances of a loss and of a low debt cover, each with its label."""
    built = (summary.get("risk") or {}).get("as_built") or {}
    for key, label in (
        ("loss_share", tr("Chance of a loss")),
        ("dscr_under_target_share", tr("Chance of a DSCR under the target")),
    ):
        share = built.get(key)
        if share is not None:
            yield label, _WORDING.chance(share)


def risk_limits(summary: Summary) -> Iterator[str]:
    """Yield a sentence for each thing that the samples hold fixed."""
    built = (summary.get("risk") or {}).get("as_built") or {}
    if "price" in built.get("held_fixed", ()) and built["npv_eur"]:
        yield tr("The samples do not vary the hydrogen's price.")
    if "volume" in built.get("held_fixed", ()):
        yield tr("The samples do not vary the amount that is bought.")


def risk_rows(summary: Summary) -> Iterator[Row]:
    """Yield the spreads and the chances in two columns."""
    yield from ((f"{label}, P10 / P50 / P90", " / ".join(ends)) for label, *ends in spread_rows(summary))
    yield from chance_rows(summary)


def verdict_rows(summary: Summary) -> Iterator[Row]:
    """Yield the RFNBO share and the counts of checks and guesses, each with its label."""
    if summary.get("rfnbo"):
        yield tr("Qualifies as RFNBO"), fmt("{:.1%}", summary["rfnbo"]["share"])
    if summary.get("checks"):
        passed = sum(check["passed"] for check in summary["checks"])
        yield (
            tr("Design checks passed"),
            tr("{} of {}", passed, len(summary["checks"]) + len(summary.get("unchecked", ()))),
        )
    if summary.get("unconfirmed"):
        yield tr("Unconfirmed inputs"), str(len(summary["unconfirmed"]))


def delivery_rows(design: Summary) -> list[Row]:
    """Return each customer's name, mode, amount, share of demand that is met, and cost. `site.demand` has no row."""
    if not has_customers(design):
        return []
    return [_WORDING.delivery_cells(one) for one in design["deliveries"]]


def customer_rows(summary: Summary) -> Iterator[Row]:
    """Return each customer's name and delivery in two columns."""
    rows = delivery_rows(summary["best"])
    return ((name, f"{mode}, {tonnes} t/a, {cost} €/kg") for name, mode, tonnes, _, cost in rows)


def pinned_text(summary: Summary) -> str:
    """Return what the pin costs against the optimum, or no text without a pin."""
    pinned = summary.get("pinned")
    if not pinned:
        return ""
    text = tr(
        "Pinned: {:+.3f} €/kg against the optimum, which is {} away.",
        pinned["extra_eur_per_kg"],
        metres(pinned["distance_m"]),
    )
    lost_eur = pinned["lost_npv_eur"]
    return text if lost_eur is None else f"{text} {tr('That costs {} of NPV.', euros(lost_eur))}"


def digest(summary: Summary) -> list[str]:
    """Return the main figures as lines for Processing's log."""
    best = summary["best"]
    rows = [("LCoH", fmt("{:.3f} €/kg, {}", best["lcoh_eur_per_kg"], scheme_text(best))), *plant_rows(best)]
    rows += [*customer_rows(summary), *finance_rows(summary), *risk_rows(summary), *verdict_rows(summary)]
    notes = [*risk_limits(summary), pinned_text(summary), model_text(summary)]
    return [*(": ".join(row) for row in rows), *filter(None, notes)]


def _or_none(style: str, value: float | None) -> str:
    return "–" if value is None else fmt(style, value)
