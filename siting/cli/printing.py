"""Summaries as the terminal shows them."""

from collections.abc import Mapping
from typing import Any

from siting.cli.console import show, show_table
from siting.outputs import finance_text, findings_text, labels, risk_text

Summary = Mapping[str, Any]


def _show_rows(rows: list[list[str]]) -> None:
    show_table(rows[0], rows[1:])


def show_run(summary: Summary) -> None:
    show(f"\n{summary['name']}", "bold")
    show_cell(summary)
    if facts := finance_text.facts(summary) + risk_text.facts(summary):
        show_table(["", ""], facts)
    if summary["alternatives"]:
        rows = (
            (
                rank,
                f"{d['lcoh_eur_per_kg']:.3f}",
                labels.scheme_text(d),
                labels.position(d["lon"], d["lat"]),
            )
            for rank, d in enumerate(summary["alternatives"], 2)
        )
        show_table(["Alternative", "€/kg", "Mode", "Position"], rows)
    if summary["parcels"]:
        _show_rows(labels.parcel_lines(summary["parcels"][:5]))
    if summary["prospects"]:
        _show_rows(labels.prospect_lines(summary["prospects"][:10]))
    if taken := [entry for entry in summary["exclusions"] if entry["removed_m2"]]:
        removed = ((entry["name"], f"{entry['removed_m2'] / 1e4:,.1f}") for entry in taken)
        show_table(["Excluded", "ha"], removed)
    worst = summary["worst_lcoh_eur_per_kg"]
    saved = max(worst - summary["best"]["lcoh_eur_per_kg"], 0)
    show(
        f"\nThe best of {summary['candidates']:,} cells saves {saved:.3f} €/kg ({summary['saving_share']:.1%}) "
        f"against the worst, at {worst:.3f} €/kg."
    )
    show(" ".join([findings_text.checks_count_text(summary), *findings_text.check_cost_texts(summary)]))
    for text in summary["unchecked"]:
        show(f"? {text}")


def show_cell(summary: Summary) -> None:
    best = summary["best"]
    if best is None:
        show("No plant can stand there.")
        return
    show(f"{best['lcoh_eur_per_kg']:.3f} €/kg by {labels.scheme_text(best)}", "bold cyan")
    for text in summary.get("warnings", ()):
        show(f"! {text}", "yellow")
    if summary.get("pinned"):
        show(labels.pinned_text(summary["pinned"]))
    show_table(["", ""], labels.design_facts(best) + labels.model_facts(summary))
    if labels.has_customers(best):
        _show_rows(labels.delivery_lines(best))
    ranking = (
        (
            labels.mode_label(mode),
            f"{d['lcoh_eur_per_kg']:.3f}",
            f"{d['lcoh_eur_per_kg'] - best['lcoh_eur_per_kg']:+.3f}",
        )
        if d
        else (labels.mode_label(mode), "-", "-")
        for mode, d in summary["modes"].items()
    )
    if summary.get("rival_modes"):
        _show_rows([list(row) for row in zip(*labels.rival_lines(summary), strict=True)])
    else:
        show_table(["Mode", "€/kg", "Difference"], ranking)
    parts = labels.breakdown_eur_per_kg(best["costs_eur_per_year"], best["delivered_kg_per_year"])
    show_table(
        ["Cost", "€/kg"],
        [*((name, f"{v:.3f}") for name, v in parts.items()), ("Total", f"{sum(parts.values()):.3f}")],
    )


def show_ranking(summary: Summary) -> None:
    rows = (
        (
            entry["rank"],
            entry["case"],
            f"{entry['best']['lcoh_eur_per_kg']:.3f}",
            labels.scheme_text(entry["best"]),
            f"{entry['best']['electrolyser_mw']:,.4g}",
            f"{entry['best']['delivered_kg_per_year'] / 1000:,.0f}",
            labels.euros(entry["best"]["capex_eur"]),
            len(entry["warnings"]),
            len(entry["notices"]),
        )
        for entry in summary["ranking"]
    )
    show_table(["Rank", "Case", "€/kg", "Mode", "MW", "t/a", "Investment", "Warnings", "Notices"], rows)
