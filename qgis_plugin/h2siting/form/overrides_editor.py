"""Overrides as text, over a list of the preset's parameters to pick from."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QLineEdit, QPlainTextEdit, QTreeWidget, QTreeWidgetItem, QWidget

from h2siting.about import PRESETS
from h2siting.case.fields import OVERRIDES
from h2siting.case.parameters import OVERRIDES_HELP
from h2siting.case.text import value_text
from h2siting.gui.widgets import column, hint
from h2siting.language import tr
from h2siting.results.html import as_html

_NAME = 3


class OverridesEditor(QWidget):
    def __init__(self, preset: Any) -> None:
        """`preset` is the list from which it is chosen."""
        super().__init__()
        self._preset = preset
        self.text = QPlainTextEdit()
        self.text.setFixedHeight(6 * self.fontMetrics().lineSpacing())
        self.search = QLineEdit(placeholderText=tr("Search, and double-click a parameter to override it"))
        self.search.textChanged.connect(self._filter)
        self.list = QTreeWidget(rootIsDecorated=False, alternatingRowColors=True)
        self.list.setHeaderLabels([tr("Parameter"), tr("Default"), tr("Unit"), tr("Name")])
        for index, lines in enumerate((14, 4, 5)):
            self.list.setColumnWidth(index, lines * self.fontMetrics().height())
        self.list.setFixedHeight(14 * self.fontMetrics().lineSpacing())
        self.list.itemDoubleClicked.connect(self._override)
        column(self, hint(OVERRIDES_HELP), self.text, self.search, self.list)
        preset.currentIndexChanged.connect(self._fill)
        self._fill()

    def state(self) -> Any:
        return self.text.toPlainText().strip() or None

    def restore(self, state: Any) -> None:
        self.text.setPlainText(state or "")

    def values(self) -> dict[str, Any]:
        return {OVERRIDES: self.state()}

    def _fill(self) -> None:
        self.list.clear()
        for name, entry in PRESETS[self._preset.currentData()].items():
            item = QTreeWidgetItem(
                self.list, [entry["about"], value_text(entry["value"]), entry["unit"], name]
            )
            item.setToolTip(0, f"<p>{as_html(entry['about'])}</p><p>{as_html(entry['source'])}</p>")
        self._filter()

    def _filter(self) -> None:
        words = self.search.text().lower().split()
        for item in map(self.list.topLevelItem, range(self.list.topLevelItemCount())):
            item.setHidden(not all(word in f"{item.text(0)} {item.text(_NAME)}".lower() for word in words))

    def _override(self, item: Any) -> None:
        self.text.appendPlainText(f"{item.text(_NAME)} = {item.text(1)}")
        self.text.setFocus()
