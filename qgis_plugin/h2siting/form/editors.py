"""A widget for each kind of field.

`state` is what the project remembers, as JSON, with None for untouched. `values` are those of Processing.
"""

from __future__ import annotations

from html import escape
from itertools import islice
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
)
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QToolButton,
    QWidget,
)

from h2siting.about import PICK_ICON
from h2siting.case.fields import Choice, Choices, Field, File, Flag, Number, Raster, Vector
from h2siting.case.guess import guess_layer
from h2siting.case.parameters import DATA_FILES
from h2siting.case.reader import DEGREES
from h2siting.case.schema import Amount, Column, Switch
from h2siting.case.text import parse_number
from h2siting.errors import PluginError
from h2siting.form.layer_box import OF_A_CASE, LayerBox, shape_of
from h2siting.gui.widgets import column, stack
from h2siting.language import fmt, tr


class TextEditor(QLineEdit):
    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.setPlaceholderText(field.placeholder)

    def state(self) -> Any:
        return self.text().strip() or None

    def restore(self, state: Any) -> None:
        self.setText(state or "")
        self.setCursorPosition(0)

    def values(self) -> dict[str, Any]:
        return {self.field.name: self.state()}


class NumberEditor(TextEditor):
    """A spin box would drop the decimal mark of another locale without a word."""

    def values(self) -> dict[str, Any]:
        if getattr(self.field, "auto", False) and self.text().strip().lower() == "auto":
            return {self.field.name: "auto"}
        return {self.field.name: self.state() and parse_number(self.text(), self.field.label)}


class ColumnEditor(QComboBox):
    """Offers the attributes of the layer in `owner`."""

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.owner: Any = None
        self.setEditable(True)
        self.lineEdit().setPlaceholderText(tr("(none)"))

    def state(self) -> Any:
        return self.currentText().strip() or None

    def restore(self, state: Any) -> None:
        self.setEditText(state or "")

    def values(self) -> dict[str, Any]:
        return {self.field.name: self.state()}

    def showPopup(self) -> None:
        chosen, layer = self.state(), self.owner.box.layer()
        self.clear()
        self.addItems(["", *(layer.fields().names() if layer else ())])
        self.restore(chosen)
        super().showPopup()


class SwitchEditor(QCheckBox):
    def __init__(self, field: Switch) -> None:
        super().__init__(field.label)
        self.field = field

    def state(self) -> Any:
        return None if self.isChecked() == self.field.default else self.isChecked()

    def restore(self, state: Any) -> None:
        self.setChecked(self.field.default if state is None else state)

    def values(self) -> dict[str, Any]:
        return {self.field.name: self.state()}


class FileEditor(QgsFileWidget):
    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.setFilter(DATA_FILES)

    def state(self) -> Any:
        return self.filePath() or None

    def restore(self, state: Any) -> None:
        self.setFilePath(state or "")

    def values(self) -> dict[str, Any]:
        return {self.field.name: self.state()}


class FlagEditor(QCheckBox):
    def __init__(self, field: Field) -> None:
        super().__init__(field.label)
        self.field = field

    def state(self) -> Any:
        return self.isChecked() or None

    def restore(self, state: Any) -> None:
        self.setChecked(bool(state))

    def values(self) -> dict[str, Any]:
        return {self.field.name: self.isChecked()}


class ChoiceEditor(QComboBox):
    def __init__(self, field: Choice) -> None:
        super().__init__()
        self.field = field
        for value, label in field.options:
            self.addItem(tr(label), value)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # scrolling the form must not change the case

    def state(self) -> Any:
        return self.currentData() if self.currentIndex() else None

    def restore(self, state: Any) -> None:
        self.setCurrentIndex(max(self.findData(state), 0))

    def values(self) -> dict[str, Any]:
        return {self.field.name: self.currentIndex()}


class ChoicesEditor(QWidget):
    def __init__(self, field: Choices) -> None:
        super().__init__()
        self.field = field
        self.boxes = {value: QCheckBox(tr(label)) for value, label in field.options}
        column(self, *self.boxes.values())

    def state(self) -> Any:
        ticked = [value for value, box in self.boxes.items() if box.isChecked()]
        return None if len(ticked) == len(self.boxes) else ticked

    def restore(self, state: Any) -> None:
        for value, box in self.boxes.items():
            box.setChecked(state is None or value in state)

    def values(self) -> dict[str, Any]:
        if self.state() == []:
            raise PluginError(tr("{}: tick at least one.", self.field.label))
        return {self.field.name: [list(self.boxes).index(value) for value in self.state() or ()]}


class LayerEditor(QWidget):
    """A layer, all or only its selected features, or for some fields a point."""

    wants_point = pyqtSignal(object)

    def __init__(self, field: Vector | Raster) -> None:
        super().__init__()
        self.field = field
        self._point: list[float] | None = None
        self._is_touched = False
        self.box = LayerBox(getattr(field, "shapes", ("raster",)), "" if field.required else tr("(none)"))
        self.box.activated.connect(self._touch)
        self.place = QLineEdit(readOnly=True)
        self.selected = QToolButton(icon=QgsApplication.getThemeIcon("/mIconSelected.svg"), checkable=True)
        self.selected.setToolTip(tr("Take only the selected features."))
        self.pick = QToolButton(icon=QIcon(PICK_ICON), checkable=True)
        self.pick.setToolTip(tr("Click the point on the map. Press again to go back to a layer."))
        self.pick.clicked.connect(self._toggle_point)
        stack(QHBoxLayout(self), self.box, self.place, self.pick, self.selected).setContentsMargins(
            0, 0, 0, 0
        )
        for widget, is_used in (
            (self.pick, getattr(field, "clickable", False)),
            (self.selected, isinstance(field, Vector)),
        ):
            if not is_used:
                widget.hide()
        self.layout().setSpacing(2)
        self.setFocusProxy(self.box)
        self.set_point(None)

    def set_point(self, point: list[float] | None) -> None:
        self._point = point
        self.place.setText(fmt("{:.5f}°; {:.5f}°", point[0], point[1]) if point else "")
        self.place.setCursorPosition(0)
        self.place.setVisible(point is not None)
        self.box.setVisible(point is None)
        self.pick.setChecked(point is not None)
        self.selected.setEnabled(point is None)

    def point(self) -> list[float] | None:
        """In degrees: the clicked point, or the layer's if it has just one."""
        layer = self.box.layer()
        if self._point or shape_of(layer) != "point":
            return self._point
        features = layer.getSelectedFeatures() if self.selected.isChecked() else layer.getFeatures()
        points = [point for feature in islice(features, 2) for point in feature.geometry().vertices()]
        if len(points) != 1:
            return None
        degrees = QgsCoordinateReferenceSystem(DEGREES)
        try:
            place = QgsCoordinateTransform(layer.crs(), degrees, QgsProject.instance()).transform(
                QgsPointXY(points[0])
            )
        except QgsCsException:
            return None
        return [place.x(), place.y()]

    def refresh(self) -> None:
        """List the layers afresh, and guess one unless the user has chosen."""
        chosen = self.box.layer_id()
        if not (self.box.layer() or self._point) and (chosen or not self._is_touched):
            own = (node for node in self.box.nodes() if not node.layer().customProperty(OF_A_CASE))
            names = {node.layerId(): node.name() for node in own}
            chosen = guess_layer(self.field.name, names) or chosen
        self.box.choose(chosen)

    def state(self) -> Any:
        if self._point:
            return {"point": self._point}
        layer = {"layer": self.box.layer_id(), "selected": self.selected.isChecked()}
        return layer if layer["layer"] or (self._is_touched and not self.field.required) else None

    def restore(self, state: Any) -> None:
        self._is_touched, state = state is not None, state or {}
        self.box.choose(state.get("layer", ""))
        self.selected.setChecked(state.get("selected", False))
        self.set_point(state.get("point"))

    def values(self) -> dict[str, Any]:
        if self._point and isinstance(self.field, Vector):
            return {self.field.point_name: f"{self._point[0]},{self._point[1]} [{DEGREES}]"}
        layer = self.box.layer_id()
        is_part = layer and self.selected.isChecked()
        return {self.field.name: QgsProcessingFeatureSourceDefinition(layer, True) if is_part else layer}

    def _touch(self) -> None:
        self._is_touched = True

    def _toggle_point(self) -> None:
        wanted = self._point is None
        self.set_point(None)
        if wanted:
            self.wants_point.emit(self)


_EDITORS: dict[type, Any] = {
    Vector: LayerEditor,
    Raster: LayerEditor,
    Choice: ChoiceEditor,
    Choices: ChoicesEditor,
    Flag: FlagEditor,
    Number: NumberEditor,
    Amount: NumberEditor,
    Switch: SwitchEditor,
    Column: ColumnEditor,
    File: FileEditor,
}


def editor_for(field: Field) -> Any:
    editor = _EDITORS.get(type(field), TextEditor)(field)
    editor.setToolTip(field.help and f"<p>{escape(field.help)}</p>")
    return editor
