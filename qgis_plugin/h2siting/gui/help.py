"""The manual that comes with the plugin, and so needs no network."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QTextBrowser, QVBoxLayout

from h2siting.about import TITLE
from h2siting.gui.widgets import button, row_of, stack
from h2siting.language import LANGUAGE, WORDS, tr


def show_help(parent: Any) -> None:
    window, page = QDialog(parent, objectName="h2siting_help"), QTextBrowser(openLinks=False)
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    window.setWindowTitle(f"{TITLE}: {tr('Help')}")
    page.setHtml((WORDS / f"help_{LANGUAGE}.html").read_text(encoding="utf-8"))
    page.document().setDocumentMargin(14)
    stack(QVBoxLayout(window), page, row_of(None, button(tr("Close"), window.close)))
    window.resize(44 * window.fontMetrics().height(), 42 * window.fontMetrics().height())
    window.show()
