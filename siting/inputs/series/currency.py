"""The currency of a price series. Only euros are used, so any other needs a stated rate."""

import re
from dataclasses import replace

import numpy as np

from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.headings import fold
from siting.inputs.tables.numbers import unit_beside
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.value_units import UNIT_HEADING, column_unit, title_unit
from siting.inputs.units.conversion import EXAMPLES, OWN_UNITS, Unit
from siting.units import Floats

_ROUGHLY_PER_EUR = {
    "DKK": 7, "SEK": 11, "NOK": 11, "KR": 9, "PLN": 4, "CZK": 25, "HUF": 350, "RON": 5, "BGN": 2, "ISK": 140,
    "RSD": 120, "GBP": 1, "USD": 1, "CHF": 1, "AUD": 1.5, "CAD": 1.5, "NZD": 1.7,
}  # fmt: skip
"""Our assumption, good to a factor of two. It only tells a rate from its inverse, and converts nothing."""
_CODES = "|".join(code.lower() for code in _ROUGHLY_PER_EUR)
_WORDS = "kroner|kronor|dollars?|pounds?|z[łl]oty|francs?|forints?"
_SYMBOLS = {
    "kroner": "KR",
    "kronor": "KR",
    "$": "USD",
    "us": "USD",
    "£": "GBP",
    "zł": "PLN",
    "kč": "CZK",
    "øre": "KR",
    "öre": "KR",
    "ore": "KR",
    "p": "GBP",
}
_HUNDREDTHS = r"(?<![a-z])(?:øre|öre|(?:ore|p)(?= ?/ ?kwh))\b"
_OTHER = (
    rf"{_HUNDREDTHS}|[$£]|(?<![a-z])(?:{_CODES}|{_WORDS}|zł|kč)\b|(?:dkk|sek|nok|gbp|usd|pln|chf)\b"
    r"|\b(?!eur|cts|net|vat|per)[a-z]{3}(?= ?/ ?[km]wh)|(?<![a-z])us(?=[ _-]?(?:cents?|ct)(?![a-z]))"
)
_EURO = r"€|eur\b|\beuros?\b"


def price_unit(sheet: Sheet, column: int, source: Series, values: Floats) -> Unit:
    """Return the unit of a price column, with the factor to €/MWh."""
    label, rate = sheet.label(column), source.currency_per_eur
    given = _currencies(source.unit or "")
    stated = _stated(sheet, column, given)
    currency = next(iter(sorted((stated or given) - {"EUR"})), None)
    if currency and not rate:
        raise InputError(
            f'{sheet.name} gives "{label}" in {currency}.\nConvert the prices to euros, or state the rate in the '
            f"case: currency_per_eur = ..., the {currency} that one euro buys."
        )
    if stated and given and ("EUR" in stated) != ("EUR" in given):
        raise InputError(
            f'unit = "{source.unit}", but {sheet.name} gives "{label}" in {min(stated)}. Correct or remove unit.'
        )
    if rate and "EUR" in stated | given:
        raise InputError(
            f'"{label}" of {sheet.name} is given in euros. Remove currency_per_eur, or correct unit.'
        )
    plain = _in_euros(sheet) if currency else sheet
    unit = column_unit(plain, column, "price", source.unit and _as_euros(source.unit))
    if not unit and (unit := title_unit(plain, "price")):
        notice(
            "unit_from_title",
            f'{sheet.name}: took the unit of "{label}" from the lines above the headings.',
            "If that is wrong, set unit.",
        )
    if not unit and _currencies(label) and 5 < np.nanmedian(np.abs(values)) / (rate or 1) < 1000:
        unit = OWN_UNITS["price"]
        notice(
            "unit_assumed",
            f'{sheet.name}: took "{label}" to be per MWh, by the size of its values.',
            "If that is wrong, set unit.",
        )
    if not unit:
        names = EXAMPLES["price"].replace("EUR", currency or "EUR")
        raise InputError(
            f'{sheet.name} states no known unit for "{label}".\nName it in the case: unit = "...", such as {names}.'
        )
    return _converted(unit, currency or "its currency", rate, sheet.name) if rate else unit


def in_wanted_currency(sheet: Sheet, columns: list[int], source: Series) -> list[int]:
    """Return the column in euros if one price comes in several currencies, or the other if the case states a rate."""
    if len({_as_euros(sheet.headings[column]).lower() for column in columns}) > 1:
        return columns
    wants_euros = not source.currency_per_eur
    return [c for c in columns if ("EUR" in _currencies(sheet.headings[c])) == wants_euros] or columns


def _converted(unit: Unit, currency: str, rate: float, name: str) -> Unit:
    if not 0.4 < rate / _ROUGHLY_PER_EUR.get(currency, rate) < 2.5:
        raise InputError(
            f"currency_per_eur = {rate:g} is far from the {currency} that one euro buys, "
            f"roughly {_ROUGHLY_PER_EUR[currency]:g}. Is it the inverse?"
        )
    notice("currency_converted", f"{name}: converted the prices at 1 EUR = {rate:g} {currency}.")
    return replace(unit, name=unit.name.replace("EUR", currency), factor=unit.factor / rate)


def _currencies(text: str) -> set[str]:
    text = fold(text)
    others = {_SYMBOLS.get(word, word.upper()) for word in re.findall(_OTHER, text)}
    if others & {"DKK", "SEK", "NOK", "ISK"}:
        others.discard("KR")
    return others | ({"EUR"} if re.search(_EURO, text) else set())


def _stated(sheet: Sheet, column: int, given: set[str]) -> set[str]:
    """By a column of currencies, else the cells or the heading, else the titles. One currency at most."""
    beside = sheet.matching(f"currency|währung|valuta|{UNIT_HEADING}", range(len(sheet.headings)))
    listed = {str(cell) for c in beside if sheet.kinds[c] == "word" for cell in set(sheet.columns[c])}
    rows = _currencies(" ; ".join(listed | {unit_beside(cell) for cell in set(sheet.columns[column])}))
    if len(rows) > 1:
        raise InputError(
            f"{sheet.name} mixes {' and '.join(sorted(rows))}. Choose the rows of one with where."
        )
    if own := rows | _currencies(sheet.headings[column]):
        return own - {"EUR"} or own
    said = re.findall(
        r"(?:\bin |currency\W+|währung\W+|valuta\W+|[(\[])\S+|\S+(?: ?/ ?| per )[km]wh", fold(sheet.notes)
    )
    said += re.findall(rf"\b(?:EUR|{_CODES.upper()})\b|(?i:\b(?:{_WORDS})\b)", sheet.notes)
    titled = _currencies(" ; ".join(said))
    if len(titled) > 1 and not titled & given:
        raise InputError(
            f"{sheet.name} mentions {' and '.join(sorted(titled))} above its headings.\n"
            f'Say which "{sheet.label(column)}" is in, such as unit = "{min(titled)}/MWh".'
        )
    return titled & given or titled


def _in_euros(sheet: Sheet) -> Sheet:
    columns = list(sheet.columns)
    for column in sheet.matching(UNIT_HEADING, range(len(columns))):
        cells = {cell: _as_euros(str(cell)) for cell in set(columns[column])}
        columns[column] = [cells[cell] for cell in columns[column]]
    return replace(
        sheet, headings=list(map(_as_euros, sheet.headings)), notes=_as_euros(sheet.notes), columns=columns
    )


def _as_euros(text: str) -> str:
    """The text with euros and cents for any other currency, so that the units of prices fit it."""
    lines = (re.sub(_OTHER, "eur", re.sub(_HUNDREDTHS, "ct", fold(line))) for line in text.split("\n"))
    return "\n".join(lines) if _currencies(text) - {"EUR"} else text
