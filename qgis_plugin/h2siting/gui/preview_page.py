"""The tab Preview: what was guessed for a drafted case, and what the engine understood of the inputs."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices

from h2siting.form.case_page import CasePage
from h2siting.gui.result_page import Page
from h2siting.language import tr
from h2siting.results.html import Markup, aside, bullets, paragraph
from h2siting.results.pages import preview_page


class PreviewPage(Page):
    confirmed = pyqtSignal()

    def __init__(self, case: CasePage) -> None:
        super().__init__()
        self._case = case
        self.answer: dict[str, Any] | None = None
        self.anchorClicked.connect(self._follow_link)

    def show_answer(self, answer: dict[str, Any] | None, has_failed: bool = False) -> None:
        self.answer = answer
        offer = (
            f"{tr('Results name each guess until you change it.')} <a href='#'>{tr('Confirm them all')}</a>"
        )
        report = "".join(bullets(tr(title), lines) for title, lines in self._case.report.items())
        if answer:
            page = preview_page(answer, self.width() - 34)
        else:
            page = aside(tr("Mend what the message below names.") if has_failed else tr("Being computed…"))
        self.show_html(paragraph(Markup(offer)) * bool(self._case.guesses) + report + page)

    def _follow_link(self, address: Any) -> None:
        if address.isLocalFile():
            QDesktopServices.openUrl(address)
        else:
            self.confirm_guesses()

    def confirm_guesses(self) -> None:
        self._case.guesses = {}
        self.confirmed.emit()
