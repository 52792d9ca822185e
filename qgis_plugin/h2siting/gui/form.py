"""The tabs of the main dialog: which field stands where, and when it applies."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from qgis.PyQt.QtWidgets import QGroupBox, QHBoxLayout, QLabel, QTabWidget, QVBoxLayout, QWidget

from h2siting.case.fields import CURVES, FIELD, FIELDS, OVERRIDES, Choice, Flag, needed_text
from h2siting.case.zones import EXCLUSIONS, TERRAIN
from h2siting.errors import PluginError
from h2siting.gui.editors import LayerEditor, editor_for
from h2siting.gui.overrides_editor import OverridesEditor
from h2siting.gui.widgets import hint, row_of, stack
from h2siting.gui.zone_editor import ZoneEditor


def _family(prefix: str) -> tuple[str, ...]:
    return tuple(name for name in FIELD if name.startswith(prefix))


_AT_HUB = ("SCALE_TO_MEAN_M_S", "HUB_HEIGHT_M", *CURVES)
_WIND_DATA = Choice(
    "WIND_DATA",
    "",
    "Wind data",
    options=(
        ("WEIBULL_SCALE_M_S", "Weibull figures"),
        ("WIND_POWER", "Measured power"),
        ("WIND_SPEED", "Wind speed series"),
        ("CLIMATE", "Wind atlas or WAsP file"),
        ("CAPACITY_FACTOR", "Known capacity factor"),
    ),
)
# By a choice's name and value: the fields that apply only then.
_APPLY = {
    ("WIND_DATA", "WEIBULL_SCALE_M_S"): (*_family("WEIBULL"), "HUB_HEIGHT_M", *CURVES),
    ("WIND_DATA", "WIND_POWER"): _family("WIND_POWER"),
    ("WIND_DATA", "WIND_SPEED"): (*_family("WIND_SPEED"), *_family("WIND_DIRECTION"), *_AT_HUB),
    ("WIND_DATA", "CLIMATE"): (*_family("CLIMATE"), *_AT_HUB),
    ("WIND_DATA", "CAPACITY_FACTOR"): ("CAPACITY_FACTOR",),
    ("STRATEGY", "price_led"): ("MAX_PRICE_EUR_PER_MWH", *_family("PRICES")),
}
_LAYERS = ("NAME", "AREA", "ROADS", "POCC", "WATER", "DEMAND", "TURBINES", "DEM", "CREDIT")
_LAND = ("CELL_SIZE_M", "TURBINE_SETBACK_M", "FOOTPRINT_M2", "MAX_SLOPE_DEG")
_FARM = (
    *("RATED_POWER_MW", "ELECTRICITY_COST_EUR_PER_MWH", "WIND_DATA", "CAPACITY_FACTOR"),
    *(*_family("WEIBULL"), *_family("WIND_POWER"), *_family("WIND_SPEED"), *_family("WIND_DIRECTION")),
    *(*_family("CLIMATE"), *_AT_HUB),
)
_PLANT = (
    *(
        "POWER_MW",
        "AUTO_SIZE",
        "TECHNOLOGY",
        "PRESET",
        "HYDROGEN_PRICE_EUR_PER_KG",
        "STRATEGY",
        "EXPORT_LIMIT_MW",
    ),
    *("MAX_PRICE_EUR_PER_MWH", *_family("PRICES")),
)
_NEEDED = (
    *("AREA", "POCC", "WATER", "DEMAND", "WEIBULL_SCALE_M_S", "WEIBULL_SHAPE", "WIND_POWER", "WIND_SPEED"),
    *("CLIMATE", "CAPACITY_FACTOR", "POWER_MW", "PRICES"),
)
_PLACEHOLDERS = {
    **{name: "from the file" for name in FIELD if name.endswith(("_COLUMN", "_UNIT", "_TIMEZONE"))},
    "CELL_SIZE_M": "10",
    "CLIMATE_HEIGHT_M": "from the file",
    "CLIMATE_ROUGHNESS_M": "for .lib",
    "CLIMATE_WEIBULL_SHAPE": "for a GeoTIFF",
    "CLIMATE_CRS": "for .wrg and .rsf",
    "SCALE_TO_MEAN_M_S": "optional",
    "SPECIFIC_POWER_W_PER_M2": "or a curve or type",
    "TURBINE_TYPE": "such as V112/3000",
    "EXPORT_LIMIT_MW": "none",
    "MAX_PRICE_EUR_PER_MWH": "find the best",
    "HYDROGEN_PRICE_EUR_PER_KG": "optional",
    "CREDIT": "optional: whose map data this is",
    "ELECTRICITY_COST_EUR_PER_MWH": "from the preset",
    "NAME": "Unnamed site",
}


class Form(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.editors: dict[str, Any] = {field.name: editor_for(field) for field in (*FIELDS, _WIND_DATA)}
        self._rows: dict[str, Any] = {}
        self._labels: dict[str, Any] = {}
        self.editors[EXCLUSIONS.name] = ZoneEditor(EXCLUSIONS, "Exclusions: where the plant may not stand.")
        self.editors[TERRAIN.name] = ZoneEditor(
            TERRAIN, "Terrain: what it costs cables, pipes and roads to cross."
        )
        self.editors[OVERRIDES] = OverridesEditor(self.editors["PRESET"].currentData)
        self._add_tabs()
        for name, text in _PLACEHOLDERS.items():
            self.editors[name].setPlaceholderText(text)
        self.editors["AUTO_SIZE"].toggled.connect(self._show_what_applies)
        for name in {name for name, _ in _APPLY}:
            self.editors[name].currentIndexChanged.connect(self._show_what_applies)
        self.restore({})

    def layer_editors(self) -> list[LayerEditor]:
        return [editor for editor in self.editors.values() if isinstance(editor, LayerEditor)]

    def state(self) -> dict[str, Any]:
        states = ((name, editor.state()) for name, editor in self.editors.items())
        return {name: state for name, state in states if state is not None}

    def restore(self, state: Mapping[str, Any]) -> None:
        for name, editor in self.editors.items():
            editor.restore(state.get(name))
        self._show_what_applies()

    def restore_case(self, state: Mapping[str, Any]) -> None:
        """A case does not name its kind of wind data. A known capacity factor goes before the others."""
        kind = next((name for name, _ in reversed(_WIND_DATA.options) if name in state), None)
        self.restore({**state, _WIND_DATA.name: kind})

    def values(self) -> dict[str, Any]:
        """Of the fields that apply. All that are needed and empty are named at once, and the first gets the focus."""
        unused = self._unused()
        missing = [names for names in self._needed() if not any(map(self._is_given, names))]
        if missing:
            self._focus(self.editors[missing[0][0]])
            raise PluginError(needed_text(missing))
        used = (editor for name, editor in self.editors.items() if name not in unused)
        return {name: value for editor in used for name, value in editor.values().items()}

    def _needed(self) -> list[tuple[str, ...]]:
        """Of each group one must be given."""
        unused = self._unused()
        groups = [*((name,) for name in _NEEDED), CURVES]
        if "CAPACITY_FACTOR" in unused:
            groups.insert(_NEEDED.index("DEMAND") + 1, ("RATED_POWER_MW",))
        return [names for names in groups if names[0] not in unused]

    def _is_given(self, name: str) -> bool:
        return self.editors[name].state() is not None or FIELD[name].key in (
            self.editors[OVERRIDES].state() or ""
        )

    def _add_tabs(self) -> None:
        site = _page(QVBoxLayout, self._group("Layers", _LAYERS), self._group("Land", _LAND, with_help=True))
        energy = _page(QHBoxLayout, self._group("Wind farm", _FARM), self._group("Electrolyser", _PLANT))
        energy.layout().setStretch(0, 1)
        energy.layout().setStretch(1, 1)
        zones = _page(QVBoxLayout, self.editors[EXCLUSIONS.name], self.editors[TERRAIN.name])
        modes = QGroupBox("Delivery modes to compare")
        stack(QVBoxLayout(modes), self.editors["MODES"], hint(FIELD["MODES"].help))
        delivery = _page(QVBoxLayout, modes, self._group("Routes", ("ROUTING", "TRUCKS"), with_help=True))
        delivery.layout().setStretch(1, 1)
        self.addTab(site, "Site")
        self.addTab(energy, "Wind and plant")
        self.addTab(zones, "Exclusions and terrain")
        self.addTab(delivery, "Delivery")
        self.addTab(self.editors[OVERRIDES], "Parameters")

    def _group(self, title: str, names: Iterable[str], with_help: bool = False) -> Any:
        group = QGroupBox(title)
        stack(QVBoxLayout(group), *(self._row(name, with_help) for name in names)).addStretch()
        return group

    def _row(self, name: str, with_help: bool) -> Any:
        """One widget, since a form layout of Qt 5 keeps the room of a hidden row."""
        editor = self.editors[name]
        caption = "" if isinstance(editor.field, Flag) else editor.field.caption.rpartition(": ")[2]
        label = QLabel(caption[:1].upper() + caption[1:], wordWrap=True, toolTip=editor.field.help)
        label.setFixedWidth(
            self.fontMetrics().horizontalAdvance(FIELD["ELECTRICITY_COST_EUR_PER_MWH"].caption) + 8
        )
        self._labels[name] = label
        label.setIndent(14 if ": " in editor.field.label else 0)
        self._rows[name] = row = row_of(label, editor)
        if with_help:
            editor.setFixedWidth(9 * self.fontMetrics().height())
            row.layout().addWidget(hint(editor.field.help), 1)
        return row

    def _unused(self) -> set[str]:
        chosen = [
            names for (name, value), names in _APPLY.items() if self.editors[name].currentData() == value
        ]
        unused = set().union(*_APPLY.values()).difference(*chosen)
        return unused | ({"POWER_MW"} if self.editors["AUTO_SIZE"].isChecked() else set())

    def _show_what_applies(self) -> None:
        unused = self._unused()
        for name in set().union(*_APPLY.values()):
            self._rows[name].setVisible(name not in unused)
        self._rows["POWER_MW"].setEnabled("POWER_MW" not in unused)
        needed = {names[0] for names in self._needed()}
        for name, label in self._labels.items():
            label.setText(label.text().rstrip(" *") + " *" * (name in needed))

    def _focus(self, editor: Any) -> None:
        self.setCurrentIndex(
            next(index for index in range(self.count()) if self.widget(index).isAncestorOf(editor))
        )
        editor.setFocus()


def _page(layout: Any, *widgets: Any) -> Any:
    page = QWidget()
    stack(layout(page), *widgets)
    return page
