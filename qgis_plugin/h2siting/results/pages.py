"""The text of the results panel, in the HTML that Qt can show."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from h2siting.about import ROUTES
from h2siting.case.fields import TECHNOLOGIES
from h2siting.case.wording import plain_words
from h2siting.results.styles import ACCENT, Summary

_SPELLINGS = {"Lh2": "LH2", "Lohc": "LOHC", "Pv": "PV"}
_WARNING = "<p style='background-color: #fdf3e1; color: #1d2733; margin: 3px 0'>⚠ {}</p>"
_EXTRAS = {
    "pv_mw": ("PV", "MW"),
    "battery_mwh": ("Battery", "MWh"),
    "max_price_eur_per_mwh": ("Runs up to", "€/MWh"),
}


def optimum_page(summary: Summary) -> str:
    page = _design("Optimum", summary, summary, "Each mode at its best")
    page += bullets("Not checked", map(plain_words, summary.get("unchecked", ())))
    return page + bullets("Notices", map(plain_words, summary["notices"]))


def cell_page(cell: Summary, summary: Summary) -> str:
    if cell["best"] is None:
        return "<h3>No plant can stand here</h3><p>The cell is outside the area, excluded, or cut off.</p>"
    extra = cell["best"]["lcoh_eur_per_kg"] - summary["best"]["lcoh_eur_per_kg"]
    return _design(
        f"This cell: {round(extra, 3) or 0:+.3f} €/kg against the optimum",
        cell,
        summary,
        "Modes at this cell",
    )


def bullets(heading: str, lines: Iterable[str]) -> str:
    items = "".join(f"<li>{as_html(line)}</li>" for line in lines)
    return items and f"<h4>{heading}</h4><ul style='-qt-list-indent: 0; margin-left: 16px'>{items}</ul>"


def as_html(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def _design(caption: str, place: Summary, summary: Summary, ranking: str) -> str:
    best, legend = place["best"], {entry["mode"]: entry for entry in summary["mode_legend"]}
    return (
        f"<div>{caption}</div><div><span style='font-size: 18pt; font-weight: 600'>"
        f"{best['lcoh_eur_per_kg']:.3f} €/kg</span>&nbsp; {escape(legend[best['mode']]['label'])}</div>"
        + "".join(_WARNING.format(as_html(plain_words(text))) for text in place.get("warnings", ()))
        + _table(_facts(best))
        + _table(_ranking(place, legend), (ranking, "€/kg", "Extra"))
        + _table(_breakdown(best), ("Costs", "€/kg", "Share"))
    )


def _facts(design: Summary) -> Iterable[Sequence[str]]:
    yield "Electrolyser", f"{design['electrolyser_mw']:,.4g} MW"
    if design["technology"]:
        yield "Technology", dict(TECHNOLOGIES)[design["technology"]]
    for key, (label, unit) in _EXTRAS.items():
        if design[key]:
            yield label, f"{design[key]:,.4g} {unit}"
    yield "Capacity factor", f"{design['capacity_factor']:.1%}"
    yield "Hydrogen delivered", f"{design['delivered_kg_per_year'] / 1000:,.1f} t/a"
    if design.get("trailers"):  # results of release 1.0 have none
        yield "Trailers", f"{design['trailers']:.3g} of {design['trailer_load_kg']:,.0f} kg"
    yield "Investment", f"{design['capex_eur'] / 1e6:,.2f} M€"
    for kind, length_m in design["lengths_m"].items():
        if length_m:
            yield (
                ROUTES[kind][0],
                f"{length_m / 1000:,.1f} km" if length_m >= 10_000 else f"{length_m:,.0f} m",
            )


def _ranking(place: Summary, legend: Mapping[str, Any]) -> Iterable[Sequence[str]]:
    for mode, design in place["modes"].items():
        name = (
            f"<span style='color: {escape(legend[mode]['colour'])}'>■</span> {escape(legend[mode]['label'])}"
        )
        if design is None:
            yield name, "–", "not possible"
        else:
            extra = design["lcoh_eur_per_kg"] - place["best"]["lcoh_eur_per_kg"]
            yield name, f"{design['lcoh_eur_per_kg']:.3f}", f"{extra:+.3f}" if extra else ""


def _breakdown(design: Summary) -> Iterable[Sequence[str]]:
    costs = {
        name: eur / design["delivered_kg_per_year"] for name, eur in design["costs_eur_per_year"].items()
    }
    total = sum(costs.values())
    for name in sorted(filter(costs.get, costs), key=lambda name: -costs[name]):
        first, *rest = name.capitalize().split("_")
        label = escape(" ".join([_SPELLINGS.get(first, first), *rest]))
        yield label, f"{costs[name]:.3f}", f"{costs[name] / total:.0%}"
    yield "<b>Total</b>", f"<b>{total:.3f}</b>", ""


def _table(rows: Iterable[Sequence[str]], headings: Sequence[str] = ()) -> str:
    def row(cells: Sequence[str], style: str = "") -> str:
        numbers = "".join(f"<td align='right' style='white-space: pre; {style}'> {c}</td>" for c in cells[1:])
        return f"<tr><td style='white-space: nowrap; {style}'>{cells[0]}</td>{numbers}</tr>"

    head = row(headings, f"background-color: {ACCENT}; color: white") if headings else ""
    body = "".join(map(row, rows))
    return f"<table width='100%' cellspacing='0' cellpadding='1' style='margin-top: 8px'>{head}{body}</table>"
