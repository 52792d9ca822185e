"""The pages of the dock: a result, a cell, what the engine understood, and scenarios side by side."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from pathlib import Path

from h2siting.case.wording import dock_words
from h2siting.language import fmt, tr
from h2siting.results import charts, figures
from h2siting.results.figures import Row, metres, mode_label
from h2siting.results.html import Markup, aside, bold, bullets, heading, marked, paragraph, table, warning
from h2siting.results.styles import Summary

_MOST_ROWS = 10
_FAILED = "#d7263d"


def result_page(summary: Summary, pending: str = "") -> str:
    """Return the page of a result. `pending` stands for the size curve and the risk while they are missing."""
    best = summary["best"]
    model = figures.model_text(summary)
    parts = [
        *(warning(dock_words(text)) for text in summary.get("warnings", ())),
        paragraph(bold(figures.pinned_text(summary))) if summary.get("pinned") else "",
        _costs(best),
        _customers(best),
        _finance(summary),
        heading(tr("Plant and routes")) + table([*figures.plant_rows(best), *figures.route_rows(best)]),
        aside(model) if model else "",
        _rivals(summary) if len(best.get("deliveries", ())) > 1 else _modes(summary, summary),
        heading(tr("Size curve")) + (aside(pending) if pending else _size_curve(summary)),
        heading(tr("Risk")) + (aside(pending) if pending else _risk(summary)),
        _checks(summary),
        _rfnbo(summary),
        bullets(tr("Unconfirmed inputs"), map(dock_words, summary.get("unconfirmed", ()))),
        _land(summary),
        _prospects(summary),
        bullets(tr("Notices"), map(dock_words, summary["notices"])),
    ]
    return "".join(parts)


def cell_page(cell: Summary, summary: Summary) -> str:
    best = cell["best"]
    if best is None:
        why = tr("The cell is outside the area, excluded, or cut off.")
        return heading(tr("No plant can stand here")) + paragraph(why)
    extra = round(best["lcoh_eur_per_kg"] - summary["best"]["lcoh_eur_per_kg"], 3) or 0
    return "".join(
        [
            heading(tr("This cell: {:+.3f} €/kg against the star", extra)),
            paragraph(bold(fmt("{:.3f} €/kg, {}", best["lcoh_eur_per_kg"], figures.scheme_text(best)))),
            aside(tr("With the plant as it is sized now. Pin it here for the NPV and the design checks.")),
            _customers(best) if len(best.get("deliveries", ())) > 1 else _modes(cell, summary),
            _costs(best),
            heading(tr("Plant and routes")) + table([*figures.plant_rows(best), *figures.route_rows(best)]),
        ]
    )


def preview_page(answer: Summary, width: int) -> str:
    understood = dict(answer["understood"])
    picture = understood.pop("picture", None)
    rows = ((dock_words(key).strip("“”„"), text) for key, text in understood.items())
    return "".join(
        [
            *(warning(dock_words(text)) for text in answer["problems"]),
            _picture(Path(picture), width) if picture else "",
            heading(tr("What the engine understood")) + table(rows, align="left"),
            bullets(tr("Notices"), map(dock_words, answer["notices"])),
        ]
    )


def _picture(path: Path, width: int) -> str:
    link = f"<a href='{escape(path.as_uri())}'>{tr('Open the picture at full size')}</a>"
    return paragraph(Markup(f"{charts.thumbnail(path, width)}<br>{link}"))


def comparison_page(summaries: Sequence[tuple[str, Summary]]) -> str:
    """A column for each, by its title. A row that only some have is a dash in the others."""
    columns = [_groups(summary) for _, summary in summaries]
    rows: list[Sequence[str]] = []
    for title in columns[0]:
        cells = [{row[0]: row[1] for row in column[title]} for column in columns]
        labels = dict.fromkeys(label for column in cells for label in column)
        rows += [[bold(title), *[""] * len(cells)]] * bool(labels and title)
        rows += [[label, *(column.get(label, "–") for column in cells)] for label in labels]
    warnings = (bullets(f"⚠ {title}", map(dock_words, one.get("warnings", ()))) for title, one in summaries)
    page = table(rows, ["", *(title for title, _ in summaries)])
    return f"<div style='font-size: small'>{page}</div>{''.join(warnings)}"


def _groups(summary: Summary) -> dict[str, Iterable[Row]]:
    best = summary["best"]
    head = [
        ("LCoH (€/kg)", bold(fmt("{:.3f}", best["lcoh_eur_per_kg"]))),
        (tr("Delivery"), figures.scheme_text(best)),
    ]
    if summary.get("pinned"):
        head.append((tr("Cost of the pin (€/kg)"), fmt("{:+.3f}", summary["pinned"]["extra_eur_per_kg"])))
    return {
        "": [*head, *figures.verdict_rows(summary)],
        tr("Finance"): figures.finance_rows(summary),
        tr("Plant and routes"): [*figures.plant_rows(best), *figures.route_rows(best)],
        tr("Customers"): figures.customer_rows(summary),
        tr("Risk"): figures.risk_rows(summary),
        tr("Costs (€/kg)"): [
            (name, fmt("{:.3f}", eur)) for name, eur in figures.costs_eur_per_kg(best).items()
        ],
    }


def _costs(design: Summary) -> str:
    costs = figures.costs_eur_per_kg(design)
    most = max(map(abs, costs.values()))
    rows = [(name, charts.bar(eur / most), fmt("{:.3f}", eur)) for name, eur in costs.items()]
    total = bold(tr("Total")), "", bold(fmt("{:.3f}", sum(costs.values())))
    return table([*rows, total], (tr("Costs"), "", "€/kg"))


def _customers(design: Summary) -> str:
    return table(figures.delivery_rows(design), (tr("Customer"), tr("Delivery"), "t/a", tr("Met"), "€/kg"))


def _finance(summary: Summary) -> str:
    is_priced = (summary.get("finance") or {}).get("npv_eur") is not None
    page = heading(tr("Finance")) + table(figures.finance_rows(summary))
    return page if is_priced else page + aside(tr("Give a hydrogen price for the NPV."))


def _modes(place: Summary, summary: Summary) -> str:
    def rows() -> Iterator[Row]:
        for mode, design in place["modes"].items():
            name = marked("■", colours.get(mode, "#737b84"), mode_label(mode))
            if design is None:
                yield name, "–", tr("not possible")
            else:
                extra = design["lcoh_eur_per_kg"] - place["best"]["lcoh_eur_per_kg"]
                yield name, fmt("{:.3f}", design["lcoh_eur_per_kg"]), fmt("{:+.3f}", extra) if extra else ""

    colours = {entry["mode"]: entry["colour"] for entry in summary["mode_legend"]}
    title = tr("Each mode at its best") if place is summary else tr("Modes at this cell")
    page = table(rows(), (title, "€/kg", tr("Extra")))
    lowest = min(design["lcoh_eur_per_kg"] for design in place["modes"].values() if design)
    is_passed_over = bool(lowest < place["best"]["lcoh_eur_per_kg"] - 1e-6)
    return page + aside(tr("The mode was chosen for the highest NPV, not the lowest LCoH.")) * is_passed_over


def _rivals(summary: Summary) -> str:
    best = summary["best"]
    chosen = {one["customer"]: one["mode"] for one in best["deliveries"]}
    rows = (
        (name, mode_label(mode), fmt("{:+.3f}", lcoh - best["lcoh_eur_per_kg"]))
        for name, own in (summary.get("rival_modes") or {}).items()
        for mode, lcoh in own.items()
        if lcoh is not None and mode != chosen.get(name)
    )
    return table(rows, (tr("Other modes"), "", tr("Added €/kg")))


def _size_curve(summary: Summary) -> str:
    if not summary.get("size_curve"):
        return aside(tr("This result has none."))
    picture, modes = charts.size_curve(summary)
    designs = ((one["mode"], summary["modes"].get(one["mode"])) for one in modes)
    names = (figures.scheme_text(design) if design else mode_label(mode) for mode, design in designs)
    keys = [marked("━", one["colour"], name.replace(" ", "\xa0")) for one, name in zip(modes, names)]
    return paragraph(Markup(picture)) + paragraph(
        Markup(" &nbsp; ".join([*keys, f"●&nbsp;{tr('This case')}"]))
    )


def _risk(summary: Summary) -> str:
    if not summary.get("risk"):
        return aside(tr("Not sampled. Switch it on under Finance and risk."))
    notes = [*figures.risk_limits(summary)]
    notes.append(
        tr("With hindsight, each sample gets its own best place and mode, and all that is made is sold.")
    )
    spreads = table(
        figures.spread_rows(summary), (tr("{:,} samples", summary["risk"]["samples"]), "P10", "P50", "P90")
    )
    return spreads + table(figures.chance_rows(summary)) + aside(" ".join(notes))


def _checks(summary: Summary) -> str:
    checks = sorted(summary.get("checks", ()), key=lambda check: check["passed"])
    lines = [
        marked(*(("✔", charts.CREDIT) if check["passed"] else ("✘", _FAILED)), dock_words(check["message"]))
        for check in checks
    ]
    page = heading(tr("Design checks")) * bool(lines) + "".join(map(paragraph, lines))
    return page + bullets(tr("Not checked"), map(dock_words, summary.get("unchecked", ())))


def _rfnbo(summary: Summary) -> str:
    found = summary.get("rfnbo")
    if not found:
        return heading("RFNBO") + aside(tr("Not screened. Switch it on under RFNBO."))
    reasons = "".join(aside(dock_words(text)) for text in found["reasons"])
    return heading("RFNBO") + paragraph(bold(found["verdict"])) + reasons


def _land(summary: Summary) -> str:
    parcels = (
        (one["name"], figures.scheme_text(one), fmt("{:.3f}", one["lcoh_eur_per_kg"]))
        for one in summary.get("parcels", ())[:_MOST_ROWS]
    )
    crossed = (
        (one["route"], one["parcel"] or tr("on none"), metres(one["length_m"]))
        for one in summary.get("wayleaves", ())
    )
    best = table(parcels, (tr("Best parcels"), tr("Delivery"), "€/kg"))
    return best + table(_once(crossed), (tr("Parcels crossed"), tr("Parcel"), tr("Length")))


def _once(rows: Iterable[Row]) -> Iterator[Row]:
    """Each route is named in its first row only."""
    last = ""
    for route, *cells in rows:
        kind, colon, customer = route.partition(": ")
        yield ((tr(kind) + colon + customer) * (route != last), *cells)
        last = route


def _prospects(summary: Summary) -> str:
    found: Sequence[Mapping[str, object]] = summary.get("prospects", ())[:_MOST_ROWS]
    rows = (
        (
            f"{one['name']}{' *' * bool(one['crosses_barrier'])}",
            mode_label(str(one["mode"])),
            fmt("{:,.1f}", one["distance_km"]),
            fmt("{:.2f}", one["cost_eur_per_kg"]),
        )
        for one in found
    )
    page = table(rows, (tr("Possible customers"), tr("Delivery"), "km", "€/kg"))
    is_barred = any(one["crosses_barrier"] for one in found)
    return page + aside(tr("* Water or a barrier lies between, which is not priced.")) * is_barred
