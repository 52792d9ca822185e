"""Cuts a heading into the units, numbers and other words that it holds."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Literal

from siting.inputs.units import spellings
from siting.inputs.units.spellings import SPELLINGS, Spelling

TokenKind = Literal["unit", "number", "scale", "per", "times", "period", "basis", "filler", "break", "word"]

_END = r"(?![^\W_])"
_ANY_BASIS = "|".join(spellings.HEATING_VALUES.values())
_GLUED = r"(?<=[a-z]{3})(?=(?:kW|KW|MW|GW)h?\b|EUR\b)|(?<=[a-z]{3})(?=eur ?/)|(?<=\b[xX])(?=10)"
_CAMEL_CASE = r"(?<=[a-z2])(?=Per[A-Z]|Kg|Ton(?:ne)?s)|(?<=Per)(?=[A-Z])"
_PARTS_OF_AN_HOUR = {
    "15 min": r"quarter[ -](?:of an )?hour|viertelstunde|1/4[ -]?(?:h|hour|std|stunde)",
    "30 min": r"half[ -](?:an )?hour|halbe stunde|1/2[ -]?(?:h|hour|std|stunde)",
}
_NUMBER = r"10\^[-+]?\d\d?|1e[-+]?\d\d?|1/10+|1(?:[ ,.'’]000)+|\d+(?:[.,]\d+)?"
_EXPONENT = r"(?:\^?(?P<exponent>-[123])|\^(?P<positive>[123])|(?<=[ms])(?P<square>2))?"


@dataclass(frozen=True)
class Token:
    """One word or sign of a heading."""

    kind: TokenKind
    text: str
    is_bracketed: bool
    unit: Spelling | None = None
    value: float = 1
    """A number's value, a scale word's factor, or a unit's exponent."""
    symbol: str = ""
    """The time that a period word names, or the heating value."""


def tokens_of(text: str, is_bracketed: bool = False) -> list[Token]:
    """Return the tokens of a text. With `is_bracketed`, all of it counts as standing in brackets."""
    text = _plain(text)
    tokens = []
    depth = 0
    for match in _scanner().finditer(text):
        depth += match[0] in "([{"
        token = _token(match, is_bracketed or depth > 0)
        if token:
            tokens.append(token)
        if match[0] in ")]}":
            depth = max(depth - 1, 0)
    return tokens


def _plain(text: str) -> str:
    """Return the text with one way to write exponents and spaces, and with glued units set free."""
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    text = (
        text.replace("−", "-").replace("–", "-").replace("**", "^").replace("_", " ").replace("\u2044", "/")
    )
    text = re.sub(r"\^[({](-?\d)[)}]", r"^\1", " ".join(text.split()))
    text = re.sub(_CAMEL_CASE, " ", text)
    for minutes, words in _PARTS_OF_AN_HOUR.items():
        text = re.sub(rf"(?i)\b(?:{words})\b", minutes, text)
    text = re.sub(r"(?i) (?:am|im) (?=(?:tag|monat|jahr)\b)", " per ", text)
    text = re.sub(r"(?i)\bp\. ?a\b\.?|(?<=[gt3]) pa\b", " per a ", text)
    text = re.sub(
        r"(?i) (?:an?|each|every) (?=\d+ ?min|(?:second|minute|hour|day|week|month|year)\b)", " per ", text
    )
    text = re.sub(r"(?i)(?<=[g3t]) p/(?=[hda]\b)", " per ", text)
    text = re.sub(r"(?i)(?<=kg|m3)(?=[shd]\^?-1)", " ", text)
    text = re.sub(r"(?i)\b(?:20\d\d (eur|€)|(eur|€) ?20\d\d)(?= ?/)", "EUR", text)  # The year of the prices.
    text = re.sub(r"(?i)(?<=[a-z])-per-(?=[a-z])", " per ", text)
    text = re.sub(rf"(?i)(?<=[wh])(?=lhv|hhv)|[(\[]({spellings.SUBSTANCE})[)\]]", r" \1 ", text)
    return re.sub(_GLUED, " ", text)


@cache
def _scanner() -> re.Pattern[str]:
    units = "|".join(f"(?P<unit{index}>{one.pattern})" for index, one in enumerate(SPELLINGS))
    kinds = (
        rf"(?P<skipped>(?:{spellings.PER}) ?(?:{spellings.EACH_ROW})|(?:-|of )?{spellings.SUBSTANCE}){_END}",
        rf"(?P<unit>(?:{units})(?:-?{spellings.SUBSTANCE}|(?<=w)[pet]|(?<=wh)[et])?{_EXPONENT})(?:(?<=[%°€])|{_END})",
        rf"(?P<scale>{'|'.join(spellings.SCALE_WORDS.values())}){_END}",
        rf"(?P<number>{_NUMBER})(?!\d)",
        rf"(?P<per>{spellings.PER})",
        rf"(?P<times>[*×]|x{_END})",
        rf"(?P<period>{'|'.join(spellings.PERIOD_WORDS.values())}){_END}",
        rf"(?P<basis>{_ANY_BASIS}){_END}",
        rf"(?P<filler>{spellings.FILLERS}){_END}",
        r"(?P<break>[()\[\]{},;:|=@])",
        r"(?P<word>[^\W_]+|[$£^])",
    )
    return re.compile("|".join(kinds), re.IGNORECASE)


def _token(match: re.Match[str], is_bracketed: bool) -> Token | None:
    text = match[0]
    if match["skipped"]:
        return None
    if match["unit"]:
        unit = next(one for index, one in enumerate(SPELLINGS) if match[f"unit{index}"])
        exponent = match["exponent"] or match["positive"] or match["square"] or "1"
        return Token("unit", text, is_bracketed, unit, int(exponent))
    if match["number"]:
        return Token("number", text, is_bracketed, value=_number(text.lower()))
    if match["scale"]:
        factor = next(key for key, words in spellings.SCALE_WORDS.items() if re.fullmatch(words, text, re.I))
        return Token("scale", text, is_bracketed, value=factor)
    if match["period"] or match["basis"]:
        named = spellings.PERIOD_WORDS | spellings.HEATING_VALUES
        symbol = next(key for key, words in named.items() if re.fullmatch(words, text, re.I))
        return Token("period" if match["period"] else "basis", text, is_bracketed, symbol=symbol)
    others: tuple[TokenKind, ...] = ("per", "times", "filler", "break", "word")
    return Token(next(kind for kind in others if match[kind]), text, is_bracketed)


def _number(text: str) -> float:
    if text.startswith("10^"):
        return float(f"1e{text[3:]}")
    if text.startswith("1/"):
        return 1 / float(text[2:])
    if re.fullmatch(r"1(?:\D000)+", text):
        return float(re.sub(r"\D", "", text))
    return float(text.replace(",", "."))


def is_power_of_ten(value: float) -> bool:
    """Return whether a number could be a factor before a unit, as 1000 and 0.1 can."""
    return 1e-9 <= value <= 1e12 and value != 1 and math.isclose(value, 10 ** round(math.log10(value)))
