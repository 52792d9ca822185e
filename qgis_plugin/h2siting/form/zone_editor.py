"""The list of exclusions, or of terrain."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLabel, QLineEdit, QToolButton, QWidget

from h2siting.case.fields import Choice
from h2siting.case.zones import EFFECTS, FLAGS, ZoneTable
from h2siting.form.editors import ChoiceEditor
from h2siting.form.layer_box import LayerBox, shape_of
from h2siting.form.rows import labelled
from h2siting.gui.widgets import button, column, discard, hint, row_of, watch
from h2siting.language import tr

_COMMON = ("layer", "setback_m", "effect", "value")


class ZoneRow(QWidget):
    """The common cells in a line, and the others folded under it."""

    def __init__(self, table: ZoneTable, texts: dict[str, str]) -> None:
        super().__init__()
        self.cells = {one.key: _cell(one.key, texts.get(one.key, "")) for one in table.columns}
        for one in table.columns:
            cell = self.cells[one.key]
            cell.setToolTip(one.help)
            if isinstance(cell, QComboBox):
                cell.activated.connect(self._enable)
            elif one.key in _COMMON:
                cell.setPlaceholderText(one.heading)
                cell.setFixedWidth(self.fontMetrics().horizontalAdvance(one.heading + "000"))
        rare = [one for one in table.columns if one.key not in _COMMON]
        folded = column(
            QWidget(), *(labelled(QLabel(one.heading, indent=14), self.cells[one.key]) for one in rare)
        )
        more = QToolButton(text="…", checkable=True, autoRaise=True, toolTip=tr("More"))
        more.toggled.connect(folded.setVisible)
        self.remove = QToolButton(text="×", autoRaise=True, toolTip=tr("Remove"))
        common = [cell for key, cell in self.cells.items() if key in _COMMON]
        unit = [QLabel("m")] * ("setback_m" in self.cells)
        column(self, row_of(*common, *unit, more, self.remove), folded)
        folded.hide()
        more.setChecked(any(texts.get(one.key) for one in rare))
        self._enable()

    def texts(self) -> list[str]:
        return [_text(cell) for cell in self.cells.values()]

    def _enable(self) -> None:
        """Blank the cells that do not apply. A missing layer leaves them as they are."""
        shape = shape_of(self.cells["layer"].layer())
        applies = {"classes": shape == "raster", "selected": shape != "raster"} if shape else {}
        if "effect" in self.cells:
            applies["value"] = self.cells["effect"].currentData() != "barrier"
        for key, is_used in applies.items():
            cell = self.cells[key]
            cell.setEnabled(is_used)
            if not is_used:
                cell.setChecked(False) if isinstance(cell, QCheckBox) else cell.clear()


class ZoneEditor(QWidget):
    changed = pyqtSignal()

    def __init__(self, table: ZoneTable, about: str) -> None:
        super().__init__()
        self.table = table
        self.rows: list[ZoneRow] = []
        self.add = button(tr("Add a layer"), lambda: self.add_row({}))
        column(self, hint(about), row_of(self.add, None))

    def add_row(self, texts: dict[str, str]) -> None:
        row = ZoneRow(self.table, texts)
        row.remove.clicked.connect(lambda: self._remove(row))
        watch(row, self.changed)
        self.rows.append(row)
        self.layout().insertWidget(len(self.rows), row)
        self.changed.emit()

    def state(self) -> Any:
        return [text for row in self.rows for text in row.texts()] or None

    def restore(self, state: Any) -> None:
        for row in list(self.rows):
            self._remove(row)
        for texts in self.table.rows(state or []):
            self.add_row(texts)

    def values(self) -> dict[str, Any]:
        return {self.table.name: self.state()}

    def _remove(self, row: ZoneRow) -> None:
        self.rows.remove(row)
        discard(row)
        self.changed.emit()


def _cell(key: str, text: str) -> Any:
    if key == "layer":
        cell: Any = LayerBox(("point", "line", "polygon", "raster"), "")
        cell.choose(text)
    elif key == "effect":
        cell = ChoiceEditor(Choice(key, key, "", options=tuple(EFFECTS.items())))
        cell.setMinimumContentsLength(8)
        cell.restore(text)
    elif key in FLAGS:
        cell = QCheckBox(checked=bool(text))
    else:
        cell = QLineEdit(text)
    return cell


def _text(cell: Any) -> str:
    if isinstance(cell, QCheckBox):
        return "yes" if cell.isChecked() else ""
    return str(cell.currentData() if isinstance(cell, QComboBox) else cell.text())
