"""The figures at the top of the dock. One that is out of date is grey and struck through."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

from h2siting.language import fmt, tr
from h2siting.results.figures import euros, scheme_text
from h2siting.results.html import as_html
from h2siting.results.styles import ACCENT, Summary

_LARGE = "font-size: 18pt; font-weight: 600"
_AMBER = "#b35c00"


class Headline(QLabel):
    """Its links are `#results` and `#example`."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(int(4.3 * self.fontMetrics().height()))  # the fields under it must not jump

    def show_result(self, summary: Summary, is_kept: bool) -> None:
        best, npv_eur = summary["best"], (summary.get("finance") or {}).get("npv_eur")
        facts = [fmt("{:,.4g} MW", best["electrolyser_mw"]), scheme_text(best), *[summary["name"]] * is_kept]
        line = self.fontMetrics().elidedText(", ".join(facts), Qt.TextElideMode.ElideRight, self.width())
        marks = [f"<b>{tr('Kept')}</b>"] * is_kept
        marks += [tr("Pinned")] * bool(summary.get("pinned"))
        for text, key, colour in (
            (tr("⚠ Warnings: {}"), "warnings", _AMBER),
            (tr("Notices: {}"), "notices", "#737b84"),
        ):
            if summary.get(key):
                marks.append(f"<a href='#results' style='color: {colour}'>{fmt(text, len(summary[key]))}</a>")
        money = "" if npv_eur is None else f" &nbsp; {tr('NPV')} <b>{euros(npv_eur)}</b>"
        self.setText(
            f"<span style='{_LARGE}; color: {ACCENT}'>{_price(summary)}</span>{money}"
            f"<br>{' · '.join(marks)}{'<br>' * bool(marks)}{as_html(line)}"
        )

    def show_stale(self, summary: Summary, is_busy: bool) -> None:
        why = tr("Out of date: being computed…") if is_busy else tr("Out of date: the inputs have no result.")
        self.setText(
            f"<s style='{_LARGE}; color: #a5abb1'>{_price(summary)}</s><br><b style='color: {_AMBER}'>{why}</b>"
        )

    def show_empty(self, is_busy: bool) -> None:
        title = tr("Being computed…") if is_busy else tr("No result yet")
        advice = f"{tr('Fill in the fields with * and press Run, or')} <a href='#example'>{tr('load the example')}</a>."
        self.setText(f"<span style='{_LARGE}; color: #737b84'>{title}</span><br>{advice * (not is_busy)}")


def _price(summary: Summary) -> str:
    return fmt("{:.2f} €/kg", summary["best"]["lcoh_eur_per_kg"])
