"""The list of customers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QToolButton, QWidget

from h2siting.case.schema import BY_TABLE, CUSTOMERS, numbered
from h2siting.errors import PluginError
from h2siting.form.rows import Rows
from h2siting.gui.widgets import button, column, discard, row_of, watch
from h2siting.language import tr

NAME, PLACE = f"{CUSTOMERS}.name", f"{CUSTOMERS}.at"


class Card(QFrame):
    def __init__(self, state: Mapping[str, Any]) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.rows = Rows(BY_TABLE[CUSTOMERS])
        self.editors = self.rows.editors
        self.remove = QToolButton(text="×", autoRaise=True, toolTip=tr("Remove"))
        self.rows.rows[NAME].layout().addWidget(self.remove)
        column(self, self.rows.group(*self.rows.split(BY_TABLE[CUSTOMERS])))
        self.layout().setContentsMargins(4, 4, 4, 4)
        for name, editor in self.editors.items():
            editor.restore(state.get(name))
        self.refresh()

    def refresh(self) -> None:
        self.rows.show(self.rows.orphans(), (NAME, PLACE))

    def state(self) -> dict[str, Any]:
        states = ((name, editor.state()) for name, editor in self.editors.items())
        return {name: state for name, state in states if state is not None}

    def values(self) -> dict[str, Any]:
        unused = self.rows.orphans()
        used = (editor for name, editor in self.editors.items() if name not in unused)
        return {
            name: value for editor in used for name, value in editor.values().items() if value not in ("", [])
        }


class CustomerEditor(QWidget):
    changed = pyqtSignal()
    wants_point = pyqtSignal(object)

    def __init__(self, demand: Any) -> None:
        """The first customer takes the place of the editor `demand`."""
        super().__init__()
        self.cards: list[Card] = []
        self._demand = demand
        self.add = button(tr("Add a customer"), self._add_new, tr("With its own amount, price and pressure."))
        column(self, row_of(self.add, None))

    def state(self) -> Any:
        return [card.state() for card in self.cards] or None

    def restore(self, state: Any) -> None:
        for card in list(self.cards):
            self._remove(card)
        for one in state or ():
            self._add(one)

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {CUSTOMERS: len(self.cards)}
        for number, card in enumerate(self.cards, 1):
            try:
                values.update({numbered(name, number): value for name, value in card.values().items()})
            except PluginError as error:
                raise PluginError(f"{tr('Customer {}', number)}: {error}") from None
        return values

    def missing(self) -> Iterator[tuple[str, Any]]:
        """The label and the editor of what is needed and empty."""
        for number, card in enumerate(self.cards, 1):
            for editor in (card.editors[name] for name in (NAME, PLACE) if not card.rows.is_given(name)):
                yield f"{tr('Customer {}', number)}: {editor.field.label}", editor

    def _add_new(self) -> None:
        names = (tr("Customer {}", number) for number in range(len(self.cards) + 1, 2 * len(self.cards) + 2))
        name = next(name for name in names if all(card.state().get(NAME) != name for card in self.cards))
        self._add({NAME: name, PLACE: None if self.cards else self._demand.state()})

    def _add(self, state: Mapping[str, Any]) -> None:
        card = Card(state)
        card.remove.clicked.connect(lambda: self._remove(card))
        card.editors[PLACE].wants_point.connect(self.wants_point)
        watch(card, self.changed)
        self.layout().insertWidget(len(self.cards), card)
        self.cards.append(card)
        self.changed.emit()

    def _remove(self, card: Card) -> None:
        self.cards.remove(card)
        discard(card)
        self.changed.emit()
