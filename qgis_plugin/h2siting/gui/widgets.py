"""Small widgets that several dialogs share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from h2siting.language import tr

_MOST_LINES = 10
_SECTION_STYLE = (
    "QToolButton { border: none; border-radius: 3px; padding: 3px; font-weight: 600; "
    "background: rgba(11, 110, 138, 32) }"
)
_ERROR_STYLE = "background: #fdecea; color: #611a15; border-left: 4px solid #d7263d; padding: 6px"


class Note(QLabel):
    """A message in plain text, which takes no room while it is empty."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        if not text:
            self.hide()

    def tell(self, text: str, is_error: bool = False) -> None:
        lines = [line for line in text.splitlines() if line]
        more = [tr("… and {} more lines.", len(lines) - _MOST_LINES)] * (len(lines) > _MOST_LINES)
        self.setText("\n".join(lines[:_MOST_LINES] + more))
        self.setStyleSheet(_ERROR_STYLE if is_error else "")
        self.setVisible(bool(text))


def button(text: str, action: Callable[[], object], tip: str = "") -> Any:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def row_of(*widgets: Any) -> Any:
    """Side by side. None stands for stretching space."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return holder


def stack(layout: Any, *widgets: Any) -> Any:
    for widget in widgets:
        layout.addWidget(widget)
    return layout


class Fold(QWidget):
    """A heading that opens and shuts what is under it."""

    def __init__(self, title: str, *widgets: Any, is_section: bool = False) -> None:
        super().__init__()
        self.head, self.body = QToolButton(text=title, checkable=True), QWidget()
        self.head.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.head.setStyleSheet(
            _SECTION_STYLE if is_section else "QToolButton { border: none; color: #0b6e8a }"
        )
        self.head.setIconSize(QSize(9, 9))
        if is_section:
            self.head.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.head.toggled.connect(self._show)
        column(self.body, *widgets).layout().setContentsMargins(4 * is_section, 0, 0, 6 * is_section)
        column(self, self.head, self.body)
        self._show(False)

    def _show(self, is_open: bool) -> None:
        self.head.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.body.setVisible(is_open)


def column(holder: Any, *widgets: Any) -> Any:
    """Fills the holder from the top down."""
    layout = stack(QVBoxLayout(holder), *widgets)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    return holder


def discard(widget: Any) -> None:
    widget.hide()
    widget.parent().layout().removeWidget(widget)
    widget.deleteLater()


def watch(holder: Any, slot: Callable[..., None]) -> None:
    """Calls the slot on any entry in the holder's widgets."""
    signals = {
        QLineEdit: "textChanged",
        QPlainTextEdit: "textChanged",
        QComboBox: "currentIndexChanged",
        QAbstractButton: "toggled",
    }
    for kind, name in signals.items():
        for widget in holder.findChildren(kind):
            getattr(widget, name).connect(slot)


def hint(text: str) -> Any:
    label = QLabel(text, wordWrap=True)
    label.setStyleSheet("color: #737b84")
    return label
