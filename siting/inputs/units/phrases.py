"""Joins the tokens of a heading to whole units, such as 1000 Nm3/h, and notes what casts doubt on them."""

from dataclasses import dataclass, replace
from itertools import takewhile

from siting.inputs.units.spellings import Spelling
from siting.inputs.units.tokens import Token, is_power_of_ten, tokens_of

_EDGE = Token("break", "", False)
_STATISTICS = ("min", "std")
_JOINS_WITHOUT_SIGN = {
    ("mass", "time"), ("volume", "time"), ("length", "time"), ("energy", "time"), ("money", "energy"),
}  # fmt: skip
"""Names such as `demand_kg_h` have no room for a slash."""


@dataclass(frozen=True)
class Term:
    """A unit with its exponent, and the number before it, as in "per 15 min"."""

    unit: Spelling
    exponent: int = 1
    count: float = 1


@dataclass(frozen=True)
class Phrase:
    """A unit with all that it is divided by."""

    terms: tuple[Term, ...]
    is_bracketed: bool
    is_whole: bool = True
    """False if something beside it may change its meaning, and is not understood."""
    has_loose_end: bool = False
    """Whether an unknown word follows it. After an amount, that word could name a time."""


@dataclass(frozen=True)
class UnitText:
    """All that one text says of units."""

    phrases: tuple[Phrase, ...]
    divisors: tuple[Term, ...]
    """Those that stand apart from their unit, as in "demand per day (kg)"."""
    scale: float
    """From words such as "in thousands" that stand apart."""
    period: str
    """The symbol of the time that a word such as "daily" names."""
    basis: str
    """LHV or HHV, if just one is named."""
    has_stray_factor: bool
    """Whether a number could scale the values in either direction, as in "m/s x 10"."""
    has_unknown_divisor: bool
    has_other_words: bool


def wording_of(text: str, is_bracketed: bool = False) -> UnitText:
    """Return what a text says of units. With `is_bracketed`, it is expected to hold a unit and little else."""
    every = tokens_of(text, is_bracketed)
    bases = {token.symbol for token in every if token.kind == "basis"}
    tokens = [_EDGE, *(token for token in every if token.kind != "basis"), _EDGE, _EDGE]
    phrases: list[Phrase] = []
    divisors: list[Term] = []
    rest: list[int] = []
    at = 1
    while at < len(tokens) - 2:
        if _is_label(tokens, at):
            at += 2
        elif _is_head(tokens, at):
            start = _start_of_factor(tokens, at, rest)
            rest = [index for index in rest if index < start]
            phrase, at = _phrase(tokens, start, at)
            phrases.append(phrase)
        elif (found := _divisor(tokens, at)) and not _is_abbreviation(tokens, at):
            divisors.append(found[0])
            at = found[1]
        else:
            rest.append(at)
            at += 1
    scales = [tokens[index].value for index in rest if tokens[index].kind == "scale"]
    periods = {_period(tokens, index) for index in rest} - {""}
    return UnitText(
        phrases=tuple(phrases),
        divisors=tuple(divisors),
        scale=scales[0] if scales else 1,
        period=min(periods) if len(periods) == 1 else "",
        basis=min(bases) if len(bases) == 1 else "",
        has_stray_factor=len(scales) > 1 or any(_is_stray_factor(tokens, index) for index in rest),
        has_unknown_divisor=any(_is_unknown_divisor(tokens[index]) for index in rest),
        has_other_words=any(tokens[index].kind not in ("break", "scale", "filler") for index in rest),
    )


def _period(tokens: list[Token], at: int) -> str:
    """Return the symbol of the time that a word names, as "daily" and "demand, day (kg)" do, or ""."""
    token = tokens[at]
    if (
        token.unit
        and token.unit.family == "time"
        and len(token.text) > 2
        and token.text.lower() not in _STATISTICS
    ):
        return token.unit.symbol if tokens[at + 1].kind == "break" else ""
    return token.symbol if token.kind == "period" else ""


def _is_label(tokens: list[Token], at: int) -> bool:
    """Return whether a number and its unit describe the column, as "80 m", "10 min" and "3 MW" do."""
    unit = tokens[at + 1].unit
    if tokens[at].kind != "number" or unit is None:
        return False
    if unit.family == "length":
        return not _joined(tokens, at + 2, tokens[at + 1])
    if unit.family == "power":
        is_factor = tokens[at].value < 1 or _announces_factor(tokens[at - 1])
        return not (is_factor and is_power_of_ten(tokens[at].value))
    return (
        unit.family == "time"
        or unit.symbol in ("%", "bar", "°C")
        or (unit.symbol == "degrees" and tokens[at + 2].kind == "word")
    )


def _announces_factor(token: Token) -> bool:
    return token.kind == "times" or token.text.lower() == "in"


def _is_head(tokens: list[Token], at: int) -> bool:
    """Return whether a unit begins here. A single letter amid words is a name, as in "mast W speed"."""
    token = tokens[at]
    if token.unit is None or token.unit.family == "time" or token.value < 0:
        return False
    is_letter = len(token.text) == 1 and token.text.isalpha()
    stands_last = tokens[at + 1].kind == "break" or token.is_bracketed or tokens[at - 1].text.lower() == "in"
    return not is_letter or stands_last or bool(_joined(tokens, at + 1, token))


def _start_of_factor(tokens: list[Token], head: int, unused: list[int]) -> int:
    """Return where the factor before a unit begins, or the unit's own position if it has none."""
    start = head
    while start - 1 in unused and tokens[start - 1].kind in ("number", "scale", "times"):
        start -= 1
    return start


def _phrase(tokens: list[Token], start: int, head: int) -> tuple[Phrase, int]:
    """Return the unit whose first word is at `head`, and the position after it."""
    token = tokens[head]
    assert token.unit
    count = _factor(tokens, start, head)
    terms = [Term(token.unit, int(token.value), count or 1)]
    end = head + 1
    while found := _joined(tokens, end, token if len(terms) == 1 else None):
        terms.append(found[0])
        end = found[1]
    is_whole = count is not None and tokens[end].kind not in ("per", "times") and tokens[end].text != "^"
    phrase = Phrase(tuple(terms), token.is_bracketed, is_whole)
    if not token.is_bracketed:
        following = tokens[end]
        is_time = following.unit is not None and following.unit.family == "time" and len(following.text) > 2
        is_word = following.kind == "word" and token.unit.family != "energy"  # "kWh T1" names a turbine.
        return replace(phrase, has_loose_end=is_time or is_word), end
    before = takewhile(lambda one: one.kind != "break", reversed(tokens[:start]))
    after = takewhile(lambda one: one.kind != "break", tokens[end:])
    return replace(
        phrase,
        is_whole=is_whole and not any(one.kind == "word" for one in before),
        has_loose_end=any(one.kind == "word" for one in after) or tokens[end].text == ":",
    ), end


def _factor(tokens: list[Token], start: int, head: int) -> float | None:
    """Return the factor before a unit, or None if a number there may or may not be one."""
    unit = tokens[head].unit
    assert unit
    parts = [token for token in tokens[start:head] if token.kind != "times"]
    if not parts:
        return 1
    last = parts[-1]
    is_announced = last.is_bracketed or _announces_factor(tokens[head - 2])
    if len(parts) > 1 and any(token.kind == "scale" or is_power_of_ten(token.value) for token in parts[:-1]):
        return None
    if last.kind == "scale":
        return last.value
    if not is_power_of_ten(last.value):
        return (
            None if is_announced and last.value != 1 else 1
        )  # Elsewhere it is a name, as in "depot 2 kg/h".
    if is_announced or not 1 < last.value < 1000:
        return last.value
    return 1 if unit.family in ("length", "speed", "other") else None  # It is a height in "speed 100 m/s".


def _joined(tokens: list[Token], at: int, head: Token | None) -> tuple[Term, int] | None:
    """Return the divisor that continues a unit here. Straight after its `head` it may lack a sign."""
    if found := _divisor(tokens, at):
        return found
    token = tokens[at]
    if tokens[at].kind == "times" and tokens[at + 1].unit and tokens[at + 1].value < 0:
        return _divisor(tokens, at + 1)
    if (
        not (head and head.unit and token.unit)
        or (head.unit.family, token.unit.family) not in _JOINS_WITHOUT_SIGN
    ):
        return None
    is_name = (
        len(token.text) == 1
        and token.text.isupper()
        and not (head.text.isupper() and tokens[at - 2].text.isupper())
    )
    is_statistic = token.text.lower() in _STATISTICS
    is_followed_by_name = tokens[at + 1].kind in ("number", "word") and head.unit.family != "length"
    return (
        None
        if is_name or is_statistic or (is_followed_by_name and len(token.text) > 1)
        else (Term(token.unit, -1), at + 1)
    )


def _divisor(tokens: list[Token], at: int) -> tuple[Term, int] | None:
    """Return the term that "/h", "per 15 min" or "s-1" gives here, and the position after it."""
    token = tokens[at]
    if token.unit and token.value < 0:
        return Term(token.unit, int(token.value)), at + 1
    if token.kind != "per":
        return None
    has_count = tokens[at + 1].kind == "number" and 1e-9 < tokens[at + 1].value < 1e9
    below = tokens[at + 1 + has_count]
    if below.unit is None or below.value < 0:
        return None
    return Term(below.unit, -int(below.value), tokens[at + 1].value if has_count else 1), at + 2 + has_count


def _is_abbreviation(tokens: list[Token], at: int) -> bool:
    """Return whether a slash here belongs to a word such as A/S, or sets off a unit as in "P / kW"."""
    unit = tokens[at + 1].unit
    is_short = len(tokens[at - 1].text) == 1 and tokens[at - 1].text.isalpha()
    return tokens[at].text == "/" and (
        is_short or (unit is not None and unit.family != "time" and _is_only_unit(tokens, at + 1))
    )


def _is_only_unit(tokens: list[Token], at: int) -> bool:
    before = any(token.unit for token in tokens[:at])
    after = any(token.unit and token.is_bracketed for token in tokens[at:])
    return not before and not after


def _is_stray_factor(tokens: list[Token], at: int) -> bool:
    token = tokens[at]
    if token.kind != "number" or not is_power_of_ten(token.value):
        return False
    is_signed = "times" in (tokens[at - 1].kind, tokens[at + 1].kind) or _announces_factor(tokens[at - 1])
    return is_signed or not 1 < token.value < 1000


def _is_unknown_divisor(token: Token) -> bool:
    return token.kind == "per" and (token.is_bracketed or token.text != "/")
