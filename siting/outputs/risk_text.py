"""A summary's risk in words, alike in the terminal and the report."""

from collections.abc import Mapping
from typing import Any

from siting.outputs.finance_text import shown
from siting.outputs.labels import chance, mode_label

Summary = Mapping[str, Any]

FIGURES = {"lcoh_eur_per_kg": ("LCoH", "€/kg"), "npv_eur": ("NPV", "€"), "min_dscr": ("Lowest DSCR", "")}
"""Label and unit."""


def percentile(figure: Summary) -> str:
    """Return where the headline sits among the samples, such as "P40"."""
    return f"P{figure['headline_percentile']:.0f}"


def _cover(built: Summary, target: float) -> str:
    return (
        f"under the target of {target:g} in {chance(built['dscr_under_target_share'])} of the samples, "
        f"and under 1 in {chance(built['dscr_under_one_share'])}"
    )


def held_text(built: Summary) -> str:
    """Return a sentence on what the samples hold fixed, or no text if they vary all."""
    held = [kind for kind in built["held_fixed"] if built["npv_eur"] or kind != "price"]
    return f"The samples do not vary the hydrogen's {' or '.join(held)}." if held else ""


def outlook(summary: Summary) -> str:
    """Return the risk of the design as built, in a few sentences."""
    built = summary["risk"]["as_built"]

    def span(key: str) -> str:
        return " and ".join(shown(built[key][end], FIGURES[key][1]) for end in ("p10", "p90"))

    text = f"As built, eight samples in ten have an LCoH between {span('lcoh_eur_per_kg')}"
    text += f", and an NPV between {span('npv_eur')}." if built["npv_eur"] else "."
    if built["min_dscr"]:
        text += f" The lowest DSCR is {_cover(built, summary['finance']['terms']['target_dscr'])}."
    return f"{text} {held_text(built)}".strip()


def spread_rows(built: Summary) -> list[list[str]]:
    """Return a table of the percentiles as built, with its headings."""
    rows = (
        [name, *(shown(figure[at], unit) for at in ("p10", "p50", "p90", "headline")), percentile(figure)]
        for key, (name, unit) in FIGURES.items()
        if (figure := built[key])
    )
    return [["As built", "P10", "P50", "P90", "Headline", "It sits at"], *rows]


def facts(summary: Summary) -> list[tuple[str, str]]:
    """Return the risk and the renewable status as labelled lines. A summary of release 1.0.0 lacks most keys."""
    found = []
    risk = summary["risk"]
    if built := risk and risk.get("as_built"):
        found += [
            (f"{name} as built", f"P10 {low}, P50 {middle}, P90 {high}")
            for name, low, middle, high, *_ in spread_rows(built)[1:]
        ]
        if built["npv_eur"]:
            found.append(
                ("Chance of a loss", f"{chance(built['loss_share'])}. {held_text(built)}".strip(" ."))
            )
        if built["min_dscr"]:
            found.append(("Debt cover", _cover(built, summary["finance"]["terms"]["target_dscr"])))
    if risk and risk["p50_eur_per_kg"] is not None:
        wins = (f"{mode_label(mode)} {share:.1%}" for mode, share in risk["wins_share"].items() if share)
        percentiles = " / ".join(f"{risk[f'p{p}_eur_per_kg']:.2f}" for p in (10, 50, 90))
        found += [
            ("With hindsight", f"P10 / P50 / P90 {percentiles} €/kg, if all that is made is sold"),
            ("Cheapest in the samples", ", ".join(wins)),
        ]
    if (rfnbo := summary.get("rfnbo")) and rfnbo["verdict"] not in summary["warnings"]:
        found.append(("RFNBO", rfnbo["verdict"].removeprefix("RFNBO: ")))
    return found
