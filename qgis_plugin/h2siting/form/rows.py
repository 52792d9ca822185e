"""Fields as labelled rows. Each row is one widget, since a form layout of Qt 5 keeps the room of a hidden one."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from qgis.PyQt.QtWidgets import QCheckBox, QLabel, QWidget

from h2siting.case.fields import Field
from h2siting.case.schema import Column, owner_of
from h2siting.form.editors import editor_for
from h2siting.gui.widgets import Fold, column, row_of
from h2siting.language import tr

_MORE = tr("More")
_LABEL_LINES = 12


def labelled(label: Any, editor: Any) -> Any:
    label.setWordWrap(True)
    label.setFixedWidth(int(_LABEL_LINES * label.fontMetrics().height()))
    row = row_of(label, editor)
    row.layout().setStretch(1, 1)
    return row


class Rows:
    def __init__(self, fields: Iterable[Field]) -> None:
        self.editors: dict[str, Any] = {field.name: editor_for(field) for field in fields}
        self._owners = {name: owner_of(editor.field) for name, editor in self.editors.items()}
        self._labels: dict[str, Any] = {}
        self._folds: list[tuple[Any, str, list[str]]] = []
        self.rows = {name: self._row(name) for name in self.editors}
        for name, owner in self._owners.items():
            if owner and isinstance(self.editors[name].field, Column):
                self.editors[name].owner = self.editors[owner.name]

    def group(self, common: Iterable[str], rare: Iterable[str] = (), title: str = _MORE) -> Any:
        """A layer's or a file's own keys follow it."""
        widgets, folded = [self.rows[name] for name in self._with_parts(common)], self._with_parts(rare)
        if folded:
            widgets.append(Fold(title, *(self.rows[name] for name in folded)))
            self._folds.append((widgets[-1], title, folded))
        return column(QWidget(), *widgets)

    def split(self, fields: Iterable[Field]) -> tuple[list[str], list[str]]:
        """The names of the common fields, and of the rare ones."""
        whole = [field for field in fields if not self._owners[field.name]]
        return [one.name for one in whole if not one.advanced], [one.name for one in whole if one.advanced]

    def orphans(self) -> set[str]:
        """The keys of a layer or a file that is not given."""
        return {name for name, owner in self._owners.items() if owner and not self._has_data(owner.name)}

    def is_given(self, name: str) -> bool:
        state = self.editors[name].state()
        return (
            bool(state.get("layer") or state.get("point")) if isinstance(state, dict) else state is not None
        )

    def show(self, hidden: Collection[str], needed: Collection[str]) -> None:
        """A fold says how many of its fields are set, so that none acts unseen."""
        for name, row in self.rows.items():
            if row.isHidden() != (name in hidden) and row.parent():
                row.setHidden(name in hidden)
        for name, label in self._labels.items():
            label.setText(label.text().rstrip("\xa0*") + "\xa0*" * (name in needed))
        for fold, title, names in self._folds:
            count = sum(self.is_given(name) for name in names if name not in hidden)
            fold.head.setText(tr("{} ({} set)", title, count) if count else title)

    def _has_data(self, name: str) -> bool:
        state = self.editors[name].state()
        return bool(state.get("layer") if isinstance(state, dict) else state)

    def _with_parts(self, names: Iterable[str]) -> list[str]:
        parts = [(owner.name, name) for name, owner in self._owners.items() if owner]
        return [one for name in names for one in (name, *(part for owner, part in parts if owner == name))]

    def _row(self, name: str) -> Any:
        editor = self.editors[name]
        if isinstance(editor, QCheckBox):
            return row_of(editor)
        caption = editor.field.caption.rpartition(": ")[2].replace("/", "/\u2060")  # no break in a unit
        self._labels[name] = label = QLabel(caption[:1].upper() + caption[1:], toolTip=editor.toolTip())
        label.setIndent(14 if self._owners[name] else 0)
        return labelled(label, editor)
