"""The units in which tables state their values, and the factors to ours."""

import re
from dataclasses import dataclass
from typing import Literal

from siting.errors import InputError
from siting.inputs.tables.headings import fold
from siting.inputs.tables.numbers import unit_beside
from siting.inputs.tables.sheet import Sheet

Measure = Literal["power", "wind_speed", "wind_direction", "price", "hydrogen"]

KG_PER_NORMAL_M3 = 0.08988  # hydrogen at 0 °C and 101.325 kPa
UNIT_HEADING = "^(units?|einheit)$"
"""Of a column that gives the unit in every row."""


@dataclass(frozen=True)
class Unit:
    name: str
    spelling: str
    """A regular expression over folded text."""
    factor: float
    """To MW or per unit, m/s, degrees, €/MWh or kg/h."""
    per_step: bool = False
    """An amount in each time step, such as kWh, and not a rate."""


_EURO, _PER = r"(?:€|eur|euros?)", r"(?: ?/ ?| per | pro | )"
UNITS: dict[Measure, tuple[Unit, ...]] = {
    "power": (
        Unit("W", "(?<!kilo )(?<!mega )(?:w|watts?)", 1e-6),
        Unit("kW", "kw(?:p|el)?|kwh/h|kilowatts?", 1e-3),
        Unit("MW", "mw(?:p|el)?|mwh/h|megawatts?", 1),
        Unit("GW", "gw", 1e3),
        Unit("Wh", "wh", 1e-6, per_step=True),
        Unit("kWh", "kwh", 1e-3, per_step=True),
        Unit("MWh", "mwh", 1, per_step=True),
        Unit("pu", r"pu|p\.u\.?|per unit|kw/kwp?|mw/mwp?|capacity factor(?!.*%)", 1),
        Unit("%", "%|percent", 0.01),
    ),
    "wind_speed": (
        Unit("m/s", r"m ?/ ?s(?:ec)?|m ?s(?:\^|\*\*)?[-−]1|m s|ms|mps|met(?:er|re)s(?:/| per )second", 1),
        Unit("km/h", "km ?/ ?h|km h|kmh|kph", 1 / 3.6),
        Unit("knots", "knots?|knoten|kn|kts?", 1852 / 3600),
        Unit("mph", "mph|mp/h", 0.44704),
    ),
    "wind_direction": (
        Unit("degrees", "°|deg|degrees?|grad", 1),
        Unit("rad", "rad|radians?", 57.29577951308232),
    ),
    "price": (
        Unit("EUR/MWh", f"{_EURO}{_PER}mwh", 1),
        Unit("EUR/kWh", f"{_EURO}{_PER}kwh", 1000),
        Unit("ct/kWh", f"{_EURO}? ?(?:ct|cents?|c€?){_PER}kwh", 10),
    ),
    "hydrogen": (
        Unit("kg/h", f"kg{_PER}(?:h|hr|hour)", 1),
        Unit("kg/d", f"kg{_PER}(?:d|day|tag)", 1 / 24),
        Unit("kg/s", "kg/s", 3600),
        Unit("t/h", f"t{_PER}(?:h|hr|hour)", 1000),
        Unit("t/d", f"t{_PER}(?:d|day|tag)", 1000 / 24),
        Unit("Nm3/h", f"nm3{_PER}h", KG_PER_NORMAL_M3),
        Unit("kg", "kg(?! (?:per|pro|h|hr|hour|d|day|tag)\\b)", 1, per_step=True),
    ),
}


def units_in(text: str, measure: Measure) -> list[Unit]:
    """The units of this measure that stand as whole words in the text. "3 MW" is a rating, not a unit."""
    text = re.sub(r"\b([kmg])[ .-]?w(?:[ .·*-]?(h))?\b", r"\1w\2", fold(text))
    text = re.sub(r"\d ?[kmg]?wp?\b", "", text)
    return [u for u in UNITS[measure] if re.search(rf"(?<![^\W\d])(?<!/)(?:{u.spelling})(?![\w/])", text)]


def column_unit(sheet: Sheet, column: int, measure: Measure, given: str | None) -> Unit | None:
    """The unit that the file or the `unit` key states, or None. They must not disagree."""
    stated = _stated_unit(sheet, column, measure)
    if given is None:
        return stated
    unit = next((u for u in UNITS[measure] if re.fullmatch(u.spelling, fold(given))), None)
    if unit is None:
        raise InputError(f'unit = "{given}" is not known here. Choose from: {unit_names(measure)}.')
    if stated and stated != unit:
        raise InputError(
            f'unit = "{given}", but {sheet.name} gives "{sheet.label(column)}" in {stated.name}.\n'
            "Remove unit, or correct the file's heading."
        )
    return unit


def title_unit(sheet: Sheet, measure: Measure) -> Unit | None:
    """The one unit that the lines above the headings give, as in "Wind speeds in km/h"."""
    text = fold(sheet.notes)
    if measure != "price":
        text = " ; ".join(re.findall(r"(?:\bin |[(\[])([^\s,;)\]]+)", text))
    found = units_in(text, measure)
    return found[0] if len(found) == 1 else None


def unit_names(measure: Measure) -> str:
    return ", ".join(unit.name for unit in UNITS[measure])


def _stated_unit(sheet: Sheet, column: int, measure: Measure) -> Unit | None:
    heading = sheet.headings[column]
    beside = {unit_beside(cell) for cell in set(sheet.columns[column])} - {""}
    if len(beside) > 1:
        raise InputError(f'{sheet.name} mixes {" and ".join(sorted(beside))} in "{heading}". Use one unit.')
    name = re.escape(fold(heading))
    places = (
        " ".join(beside),
        " ".join(re.findall(r"[(\[]([^)\]]*)[)\]]", heading)),
        re.sub(r"(?<=[a-z])(?=(?:kW|MW)h?$)", " ", heading),
        " ".join(
            str(cell)
            for units in sheet.matching(UNIT_HEADING, range(len(sheet.headings)))
            for cell in set(sheet.columns[units])
            if sheet.kinds.count("number") == 1
        ),
        " ".join(re.findall(rf"\b{name} in (\S+?)[,;.]?(?:\s|$)", fold(sheet.notes)) if heading else ()),
        " ".join(re.findall(r"\b(?:unit|einheit)\W+(\S+)$", sheet.notes.lower(), re.MULTILINE)),
    )
    return next((found[0] for text in places if len(found := units_in(text, measure)) == 1), None)
