"""The dock's inputs: which field stands where, and when it applies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QScrollArea, QWidget

from h2siting.about import TABLES
from h2siting.case.fields import CURVES, FIELD, OVERRIDES, Choice, Number, needed_text
from h2siting.case.schema import ANY_FIELD, BY_TABLE, CUSTOMERS, PIN, SCHEMA_FIELDS, SWITCHED, Switch
from h2siting.case.wording import TITLES
from h2siting.case.zones import EXCLUSIONS, TERRAIN
from h2siting.errors import PluginError
from h2siting.form.customer_editor import PLACE, CustomerEditor
from h2siting.form.editors import LayerEditor, editor_for
from h2siting.form.overrides_editor import OverridesEditor
from h2siting.form.rows import Rows
from h2siting.form.zone_editor import ZoneEditor
from h2siting.gui.widgets import Fold, column, watch
from h2siting.language import tr


def _family(prefix: str) -> tuple[str, ...]:
    return tuple(name for name in FIELD if name.startswith(prefix))


_AT_HUB = ("SCALE_TO_MEAN_M_S", "HUB_HEIGHT_M", *CURVES)
_WIND_DATA = Choice(
    "WIND_DATA",
    "",
    tr("Wind data"),
    options=(
        ("WEIBULL_SCALE_M_S", tr("Weibull figures")),
        ("WIND_POWER", tr("Measured power")),
        ("WIND_SPEED", tr("Wind speed series")),
        ("CLIMATE", tr("Wind atlas or WAsP file")),
        ("CAPACITY_FACTOR", tr("Known capacity factor")),
    ),
)
_MARKET = Switch("MARKET", "", tr("Compare with market prices"))
# By a choice's name and value: the fields that apply only then.
_APPLY = {
    ("WIND_DATA", "WEIBULL_SCALE_M_S"): (*_family("WEIBULL"), "HUB_HEIGHT_M", *CURVES),
    ("WIND_DATA", "WIND_POWER"): _family("WIND_POWER"),
    ("WIND_DATA", "WIND_SPEED"): (*_family("WIND_SPEED"), *_family("WIND_DIRECTION"), *_AT_HUB),
    ("WIND_DATA", "CLIMATE"): (*_family("CLIMATE"), *_AT_HUB),
    ("WIND_DATA", "CAPACITY_FACTOR"): ("CAPACITY_FACTOR",),
    ("STRATEGY", "price_led"): ("MAX_PRICE_EUR_PER_MWH",),
}
_LEVERS = ("POWER_MW", "ELECTRICITY_COST_EUR_PER_MWH", "HYDROGEN_PRICE_EUR_PER_KG")
_LAYERS = ("NAME", "AREA", "TURBINES", "ROADS", "POCC", "WATER")
_LAND = ("CELL_SIZE_M", "TURBINE_SETBACK_M", "FOOTPRINT_M2")
_FARM = (
    *("RATED_POWER_MW", "WIND_DATA", "CAPACITY_FACTOR", *_family("WEIBULL")),
    *("WIND_POWER", "WIND_SPEED", "WIND_DIRECTION", "CLIMATE", *_AT_HUB),
)
_PLANT = ("TECHNOLOGY", "PRESET")
_OPERATION = ("STRATEGY", "EXPORT_LIMIT_MW", "MAX_PRICE_EUR_PER_MWH", _MARKET.name, "PRICES")
_TITLES = {
    "land": tr("Land and parcels"),
    "exclusions": EXCLUSIONS.label,
    "terrain": TERRAIN.label,
    "heat": tr("Heat and oxygen"),
    "pv": tr("PV and battery"),
    "finance": tr("Finance and risk"),
    "parameters": tr("Parameters"),
}
_MORE = {
    "operation": tr("More on operation"),
    "sizing": tr("Bounds of the size"),
    "routing": tr("More on routes"),
}
_SWITCHES = {
    "heat": tr("Sell heat"),
    "oxygen": tr("Sell oxygen"),
    "prospects": tr("Rank possible customers"),
    "pv": tr("Add PV"),
    "battery": tr("Add a battery"),
    "risk": tr("Sample the risk"),
    "rfnbo": tr("Screen by the EU's rules"),
}
_NEEDED = (
    *("AREA", "POCC", "WATER", "DEMAND", "WEIBULL_SCALE_M_S", "WEIBULL_SHAPE", "WIND_POWER", "WIND_SPEED"),
    *("CLIMATE", "CAPACITY_FACTOR", "POWER_MW"),
)
_PLACEHOLDERS = {
    **{name: tr("from the file") for name in FIELD if name.endswith(("_COLUMN", "_UNIT", "_TIMEZONE"))},
    "CELL_SIZE_M": "10",
    "CLIMATE_HEIGHT_M": tr("from the file"),
    "CLIMATE_ROUGHNESS_M": tr("for .lib"),
    "CLIMATE_WEIBULL_SHAPE": tr("for a GeoTIFF"),
    "CLIMATE_CRS": tr("for .wrg and .rsf"),
    "SCALE_TO_MEAN_M_S": tr("optional"),
    "SPECIFIC_POWER_W_PER_M2": tr("or a curve or type"),
    "TURBINE_TYPE": tr("such as V112/3000"),
    "EXPORT_LIMIT_MW": tr("none"),
    "MAX_PRICE_EUR_PER_MWH": tr("find the best"),
    "HYDROGEN_PRICE_EUR_PER_KG": tr("optional, for the NPV"),
    "CREDIT": tr("whose map data this is"),
    "ELECTRICITY_COST_EUR_PER_MWH": tr("from the preset"),
    "NAME": tr("optional"),
}


class Form(QScrollArea):
    changed = pyqtSignal()
    """Once after a burst of entries, and only if the state is another."""
    wants_point = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self._rows = Rows((*ANY_FIELD.values(), _WIND_DATA, _MARKET))
        self.editors = dict(self._rows.editors)
        self._add_editors()
        self.levers = self._rows.group(_LEVERS)
        """The size and the prices. The dock keeps them in view."""
        self._rows.rows["POWER_MW"].layout().addWidget(self._rows.rows["AUTO_SIZE"])
        self._bodies: dict[str, Any] = {}
        self.sections = self._sections()
        self.setWidget(column(QWidget(), *self.sections.values()))
        self.widget().layout().setContentsMargins(4, 4, 4, 4)
        self.widget().layout().addStretch()
        self.sections["site"].head.setChecked(True)
        self._seen: dict[str, Any] = {}
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self.settle)
        self._connect()
        self.restore({})

    def layer_editors(self) -> list[LayerEditor]:
        return [editor for editor in self.editors.values() if isinstance(editor, LayerEditor)]

    def places(self) -> list[LayerEditor]:
        """Those that apply and can be a point: the customers first."""
        unused = self._unused()
        cards = [card.editors[PLACE] for card in self.editors[CUSTOMERS].cards]
        others = (self.editors[name] for name in ("DEMAND", "heat.at", "POCC", "WATER", PIN))
        return cards + [editor for editor in others if editor.field.name not in unused]

    def state(self) -> dict[str, Any]:
        states = ((name, editor.state()) for name, editor in self.editors.items())
        return {name: state for name, state in states if state is not None}

    def restore(self, state: Mapping[str, Any]) -> None:
        for name, editor in self.editors.items():
            editor.restore(state.get(name))
        self._seen = self.state()
        self._show_what_applies()

    def restore_case(self, state: Mapping[str, Any]) -> None:
        """A case does not name its kind of wind data. A known capacity factor goes before the others."""
        kind = next((name for name, _ in reversed(_WIND_DATA.options) if name in state), None)
        is_led = state.get("STRATEGY") == "price_led"
        self.restore({**state, _WIND_DATA.name: kind, _MARKET.name: "PRICES" in state and not is_led})
        # The engine may read a number that has no place in the form, such as the hub height beside measured power.
        homeless = [
            name for name in sorted(self._unused()) if isinstance(FIELD.get(name), Number) and name in state
        ]
        lines = [state.get(OVERRIDES, ""), *(f"{FIELD[name].key} = {state[name]}" for name in homeless)]
        self.restore({**self.state(), **dict.fromkeys(homeless), OVERRIDES: "\n".join(filter(None, lines))})

    def settle(self) -> None:
        """Take note of the entries so far."""
        state = self.state()
        if state != self._seen:
            self._seen = state
            self._show_what_applies()
            self.changed.emit()

    def values(self) -> dict[str, Any]:
        """Of the fields that apply. All that are needed and empty are named at once."""
        groups, others = self._missing()
        if groups or others:
            raise PluginError(needed_text(groups, [label for label, _ in others]))
        unused = self._unused()
        used = (editor for name, editor in self.editors.items() if name not in unused)
        values = {name: value for editor in used for name, value in editor.values().items()}
        return {name: value for name, value in values.items() if value not in ("", [])}

    def show_missing(self) -> bool:
        """Opens each section that lacks something, and gives the first such field the focus."""
        groups, others = self._missing()
        editors = [self.editors[names[0]] for names in groups] + [editor for _, editor in others]
        for section in self.sections.values():
            if any(map(section.isAncestorOf, editors)):
                section.head.setChecked(True)
        if editors:
            editors[0].setFocus()
            self.ensureWidgetVisible(editors[0])
        return bool(editors)

    def _missing(self) -> tuple[list[tuple[str, ...]], list[tuple[str, Any]]]:
        groups = [names for names in self._needed() if not any(map(self._is_given, names))]
        others = [
            (f"{TITLES[name.partition('.')[0]]}: {ANY_FIELD[name].label}", self.editors[name])
            for name, *_ in groups
            if name not in FIELD
        ]
        return [names for names in groups if names[0] in FIELD], [*others, *self.editors[CUSTOMERS].missing()]

    def _needed(self) -> list[tuple[str, ...]]:
        """Of each group one must be given."""
        unused = self._unused()
        groups = [*((name,) for name in _NEEDED), CURVES]
        if "CAPACITY_FACTOR" in unused:
            groups.insert(_NEEDED.index("DEMAND") + 1, ("RATED_POWER_MW",))
        groups += [("PRICES",)] * (self.editors["STRATEGY"].currentData() == "price_led")
        groups += [(field.name,) for field in SCHEMA_FIELDS if field.required]
        return [names for names in groups if names[0] not in unused]

    def _is_given(self, name: str) -> bool:
        return self._rows.is_given(name) or ANY_FIELD[name].key in (self.editors[OVERRIDES].state() or "")

    def _add_editors(self) -> None:
        self.editors[CUSTOMERS] = CustomerEditor(self.editors["DEMAND"])
        self.editors[EXCLUSIONS.name] = ZoneEditor(EXCLUSIONS, tr("Where the plant may not stand."))
        self.editors[TERRAIN.name] = ZoneEditor(
            TERRAIN, tr("What it costs cables, pipes and roads to cross.")
        )
        self.editors[OVERRIDES] = OverridesEditor(self.editors["PRESET"])
        for name in SWITCHED:
            self.editors[name] = editor_for(
                Switch(name, name, _SWITCHES.get(name, name), help=TABLES[name]["help"])
            )
        for name, text in _PLACEHOLDERS.items():
            self.editors[name].setPlaceholderText(text)
        self.editors["AUTO_SIZE"].setText(tr("Find the best"))

    def _sections(self) -> dict[str, Any]:
        rows, editors, table = self._rows, self.editors, self._table
        land, rare_land = rows.split(BY_TABLE["site"])
        contents = {
            "site": [rows.group(_LAYERS, ("CREDIT",))],
            "customers": [rows.group(("DEMAND",)), editors[CUSTOMERS], table("prospects")],
            "wind": [table("wind", _FARM)],
            "electrolyser": [rows.group(_PLANT), table("operation", _OPERATION), table("sizing")],
            "land": [rows.group((*land, *_LAND), ("DEM", "MAX_SLOPE_DEG", *rare_land))],
            "exclusions": [editors[EXCLUSIONS.name]],
            "terrain": [editors[TERRAIN.name]],
            "distribution": [table("distribution", ("MODES",)), table("routing", ("ROUTING", "TRUCKS"))],
            "heat": [table("heat"), table("oxygen")],
            "pv": [table("pv"), table("battery")],
            "finance": [table("finance"), table("risk")],
            "rfnbo": [table("rfnbo")],
        }
        placed = {*self._bodies, "site", "electrolyser", CUSTOMERS}
        contents.update({name: [table(name)] for name in BY_TABLE if name not in placed})
        contents["parameters"] = [editors[OVERRIDES]]
        titles = {**TITLES, **_TITLES}
        return {
            name: Fold(titles.get(name, name), *parts, is_section=True) for name, parts in contents.items()
        }

    def _table(self, name: str, first: Sequence[str] = ()) -> Any:
        common, rare = self._rows.split(BY_TABLE[name])
        self._bodies[name] = body = self._rows.group((*first, *common), rare, _MORE.get(name, tr("More")))
        return column(QWidget(), self.editors[name], body) if name in SWITCHED else body

    def _connect(self) -> None:
        for holder in (self, self.levers):
            watch(holder, self._note_entry)
        for name in (CUSTOMERS, EXCLUSIONS.name, TERRAIN.name):
            self.editors[name].changed.connect(self._note_entry)
        for editor in (*self.layer_editors(), self.editors[CUSTOMERS]):
            editor.wants_point.connect(self.wants_point)

    def _note_entry(self, *_: Any) -> None:
        self._soon.start()

    def _unused(self) -> set[str]:
        chosen = [
            names for (name, value), names in _APPLY.items() if self.editors[name].currentData() == value
        ]
        unused = set().union(*_APPLY.values()).difference(*chosen) | self._rows.orphans()
        off = (name for name in SWITCHED if not self.editors[name].isChecked())
        unused |= {field.name for name in off for field in BY_TABLE[name]}
        unused |= set() if self._uses_prices() else set(_family("PRICES"))
        unused |= {"DEMAND"} if self.editors[CUSTOMERS].cards else set()
        return unused | ({"POWER_MW"} if self.editors["AUTO_SIZE"].isChecked() else set())

    def _uses_prices(self) -> bool:
        """Grid import and the screening read them too."""
        is_led = self.editors["STRATEGY"].currentData() == "price_led"
        others = (_MARKET.name, "operation.import_limit_mw", "rfnbo")
        return is_led or any(self.editors[name].state() for name in others)

    def _show_what_applies(self) -> None:
        unused = self._unused()
        self._rows.show(unused - {"POWER_MW"}, {names[0] for names in self._needed()})
        self.editors["POWER_MW"].setEnabled("POWER_MW" not in unused)
        price, has_customers = "HYDROGEN_PRICE_EUR_PER_KG", self.editors[CUSTOMERS].cards
        self.editors[price].setPlaceholderText(
            tr("for customers without one") if has_customers else _PLACEHOLDERS[price]
        )
        for name in SWITCHED:
            self._bodies[name].setVisible(self.editors[name].isChecked())
        for card in self.editors[CUSTOMERS].cards:
            card.refresh()
