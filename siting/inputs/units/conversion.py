"""From the unit in a heading or a key to the factor that gives ours. Every reader converts through here."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.units.phrases import Phrase, Term, UnitText, wording_of
from siting.inputs.units.registry import factor_between
from siting.inputs.units.spellings import SPELLINGS, Family

Measure = Literal["power", "wind_speed", "wind_direction", "price", "hydrogen"]

_TARGETS: dict[Measure, str] = {
    "power": "megawatt",
    "wind_speed": "meter / second",
    "wind_direction": "compass_degree",
    "price": "euro / megawatt_hour",
    "hydrogen": "kilogram / hour",
}
_FAMILIES: dict[Measure, tuple[Family, ...]] = {
    "power": ("power", "energy", "other"),
    "wind_speed": ("length", "speed"),
    "wind_direction": ("other",),
    "price": ("money",),
    "hydrogen": ("mass", "volume", "rate", "power", "energy"),
}
"""What a unit of each measure can begin with."""
EXAMPLES: dict[Measure, str] = {
    "power": "W, kW, MW, GJ/h, kWh, MWh, GJ, pu, %",
    "wind_speed": "m/s, km/h, knots, mph",
    "wind_direction": "degrees, rad",
    "price": "EUR/MWh, EUR/kWh, ct/kWh",
    "hydrogen": "kg/h, kg/d, t/d, t/a, Nm3/h, MW LHV, kg",
}
_BY_SYMBOL = {spelling.symbol: spelling for spelling in SPELLINGS}
_ODD_RATE = r"(?i)[(\[][^)\]]*(/|(?<![a-z])[kmg]?w\b)|[ _]\S+/[sh]\b"
_ODD_PRICE = r"(?i)/ ?[kmg]wh"
_UNKNOWN_UNIT = r"(?i)[(\[](hp|ps|to|toe)[)\]]|(?<![a-z])(mtp[ady]|m{0,2}scf[dhm]?|kgp?[dh]|(mt|to|nl|t|t co2) ?/ ?[a-z]+)(?![a-z])"
"""These look like units, even if no part of them is known."""
_NOT_PLAIN_HYDROGEN = (
    r"(?i)^(?!.*(h[2₂]|hydrog|wasserstoff)).*"
    r"(?<![a-z])(nh[3₃]|co[2₂]e?|ch[4₄]|ammoni(a|ak)|methan(e|ol)?|natural[ _]gas|erdgas|lng|diesel)(?![a-z])"
    r"|[1-6] ?(days?|tage?) ?(a|per|pro|/) ?(week|woche)"
)
"""An amount of another substance, or of only some days in the week. Its unit alone would give a wrong flow."""
_LONGEST_TEXT = 300
_MOST_TERMS = 4


@dataclass(frozen=True)
class Unit:
    """A unit that has been understood."""

    name: str
    factor: float
    """To MW or a share of the rating, m/s, degrees, €/MWh or kg/h. An amount gives MWh or kg."""
    per_step: bool = False
    """Whether it is an amount in each time step, such as kWh, and not a rate."""
    is_share: bool = False
    """Whether it is a share of the rating."""
    period_h: float | None = None
    """The time that a word such as "daily" gives to an amount."""
    key_period_h: float | None = None
    """The time that the `unit` key gives to the heading's amount. The rows must be that far apart."""

    def equals(self, other: "Unit") -> bool:
        """Return whether both units give the same values, however they are spelled."""
        is_alike = (self.per_step, self.is_share) == (other.per_step, other.is_share)
        return is_alike and math.isclose(self.factor, other.factor)


OWN_UNITS: dict[Measure, Unit] = {
    "power": Unit("MW", 1),
    "wind_speed": Unit("m/s", 1),
    "wind_direction": Unit("degrees", 1),
    "price": Unit("EUR/MWh", 1),
    "hydrogen": Unit("kg/h", 1),
}
SHARE = Unit("pu", 1, is_share=True)


@dataclass(frozen=True)
class Statement:
    """What a text says of the unit of one measure. All fields are empty if it says nothing."""

    unit: Unit | None = None
    is_unclear: bool = False
    """Whether the text has a unit that is not understood to its end."""
    other: tuple[Term, ...] = ()
    """A unit that is understood, but is not enough for this measure or belongs to another."""

    def __bool__(self) -> bool:
        return bool(self.unit or self.is_unclear or self.other)


def factor_to(
    wanted: str, measure: Measure, heading: str, name: str, given: str | None = None
) -> float | None:
    """Return the factor from a column's unit to `wanted`, such as "kg/d" or "kW". None means that no unit is stated.

    This is for values without a time step, so a bare amount such as "t" is refused. `name` is the file's, and
    `given` is the value of a `unit` key.
    """
    stated = statement_in(heading, measure)
    if given and stated.unit and stated.unit.per_step and not stated.unit.period_h:
        stated = _completed(stated, given, measure)
    unit = settled_unit(stated, given, measure, heading, name)
    if unit is None:
        return None
    if unit.is_share or (unit.per_step and not unit.period_h):
        raise InputError(
            f'{name} gives "{heading}" in {unit.name}, which cannot be converted to {wanted}.\n'
            f'State the whole unit in the heading, such as "({wanted})".'
        )
    return unit.factor / (unit.period_h or 1) / named_unit(wanted, measure).factor


def _completed(stated: Statement, given: str, measure: Measure) -> Statement:
    """Return the rate that the key gives, if the heading has just its amount, as "t" is that of "t/a"."""
    unit = named_unit(given, measure)
    return Statement(unit) if stated.unit and unit.name.startswith(f"{stated.unit.name}/") else stated


def settled_unit(
    stated: Statement, given: str | None, measure: Measure, heading: str, name: str
) -> Unit | None:
    """Return the unit that the file or the `unit` key states, or None. They must not disagree."""
    what = measure.replace("_", " ")
    if given is None:
        if stated.other:
            raise InputError(
                f'{name} gives "{heading}" in {_name(stated.other)}, which is no known unit for {what}.\n'
                f"{_advice(stated.other, measure)}"
            )
        if stated.is_unclear:
            raise InputError(
                f'{name} states no known unit for "{heading}": a part of it is not understood.\n'
                f'Name the whole unit in the case: unit = "...", such as {EXAMPLES[measure]}.'
            )
        return stated.unit
    unit = named_unit(given, measure)
    if stated.is_unclear:
        notice(
            "unit_not_understood",
            f'{name}: the unit in "{heading}" is not understood. Took {unit.name}, as the case says.',
        )
    elif stated and not _agrees(stated, unit, given, measure):
        if stated.unit and _is_rate_of(unit, stated.unit):
            return replace(stated.unit, key_period_h=stated.unit.factor / unit.factor)
        written = stated.unit.name if stated.unit else _name(stated.other)
        raise InputError(
            f'unit = "{given}", but {name} gives "{heading}" in {written}.\n'
            "Remove unit, or correct the file's heading."
        )
    return unit


def _is_rate_of(rate: Unit, amount: Unit) -> bool:
    """Return whether a unit only adds a time to an amount that has none, as kg/d does to kg."""
    is_bare = amount.per_step and not amount.period_h
    return is_bare and not (rate.per_step or rate.is_share) and rate.name.startswith(f"{amount.name}/")


def _agrees(stated: Statement, unit: Unit, given: str, measure: Measure) -> bool:
    """Return whether the key says the same as the file, or adds what the file leaves open."""
    if own := stated.unit:
        as_rate = replace(own, factor=own.factor / (own.period_h or 1), per_step=False)
        return own.equals(unit) or (own.period_h is not None and as_rate.equals(unit))
    terms = _parsed(f"in {given}", True).phrases[0].terms
    volumes = tuple(
        replace(term, unit=_BY_SYMBOL["m3"]) if term.unit.family == "volume" else term for term in terms
    )
    return stated.other in (terms, volumes) or (measure == "price" and stated.other == terms[:1])


def _advice(terms: tuple[Term, ...], measure: Measure) -> str:
    written = _name(terms)
    if measure == "hydrogen" and terms[0].unit.family in ("power", "energy"):
        return f'Say which heating value is meant: unit = "{written} LHV" or unit = "{written} HHV".'
    if measure == "hydrogen" and terms[0].unit.symbol == "m3":
        return f'If these are normal cubic metres, say so: unit = "{written.replace("m3", "Nm3")}".'
    return f"Check column, or convert the values and their heading to a unit such as {EXAMPLES[measure]}."


def named_unit(given: str, measure: Measure) -> Unit:
    """Return the unit that a `unit` key names. The key may hold nothing else."""
    text = f"in {given}"  # In a key, 1000 kW is a unit and no rating.
    unit = statement_in(text, measure, is_bracketed=True).unit
    wording = _parsed(text, True)
    if unit is None or wording.has_other_words or len(wording.phrases) != 1:
        raise InputError(f'unit = "{given}" is not known here. Give one such as {EXAMPLES[measure]}.')
    return unit


def statement_in(text: str, measure: Measure, is_bracketed: bool = False) -> Statement:
    """Return what a heading says of its unit. Units in brackets hold before those outside."""
    if measure == "wind_speed":
        text = re.sub(r"(?i)(?<![a-z])kt\b", "knots", text)
    if measure == "hydrogen" and re.search(_NOT_PLAIN_HYDROGEN, text[:_LONGEST_TEXT]):
        return Statement(is_unclear=True)
    wording = _parsed(text, is_bracketed)
    fitting = [(phrase, unit) for phrase in wording.phrases if (unit := _unit(phrase, wording, measure))]
    foreign = [
        phrase for phrase in wording.phrases if _is_foreign(phrase, measure) and phrase not in dict(fitting)
    ]
    if any(phrase.is_bracketed for phrase, _ in fitting):
        fitting = [(phrase, unit) for phrase, unit in fitting if phrase.is_bracketed]
    if fitting:
        first = fitting[0][1]
        is_clear = all(_is_clear(phrase, unit, wording) and unit.equals(first) for phrase, unit in fitting)
        return Statement(first) if is_clear and len(text) <= _LONGEST_TEXT else Statement(is_unclear=True)
    if foreign and foreign[0].is_whole:
        return Statement(other=foreign[0].terms)
    if measure == "power" and not foreign and re.search(r"(?i)capacity[ _]factor", text):
        return Statement(SHARE)
    has_odd_rate = re.search(_ODD_PRICE if measure == "price" else _ODD_RATE, text[:_LONGEST_TEXT])
    has_unknown_unit = measure in ("power", "hydrogen") and re.search(_UNKNOWN_UNIT, text[:_LONGEST_TEXT])
    is_scaled = wording.has_stray_factor or wording.scale != 1
    return Statement(is_unclear=bool(foreign or has_odd_rate or has_unknown_unit or is_scaled))


def names_other_time(heading: str) -> bool:
    """Return whether a heading without a unit speaks of another time than a day, as "annual demand" does."""
    wording = _parsed(heading, False)
    times = {term.unit.symbol for term in wording.divisors if term.unit.family == "time"}
    return bool((times | {wording.period}) - {"", "d"})


@lru_cache(maxsize=1000)
def _parsed(text: str, is_bracketed: bool) -> UnitText:
    return wording_of(text[:_LONGEST_TEXT], is_bracketed)


def _is_foreign(phrase: Phrase, measure: Measure) -> bool:
    """Return whether a phrase is surely meant as the column's unit. A lone "(m)" belongs to a height."""
    head = phrase.terms[0].unit
    if (
        len(phrase.terms) == 1
        and phrase.is_whole
        and (head.family == "length" or (head.family, measure) == ("money", "price"))
    ):
        return False
    return (
        phrase.is_bracketed or len(phrase.terms) > 1 or head.family in ("power", "energy", "volume", "other")
    )


def _is_clear(phrase: Phrase, unit: Unit, wording: UnitText) -> bool:
    could_be_rate = unit.per_step and (phrase.has_loose_end or wording.has_unknown_divisor)
    is_scaled_twice = wording.scale != 1 and phrase.terms[0].count != 1
    return phrase.is_whole and not (wording.has_stray_factor or could_be_rate or is_scaled_twice)


def _unit(phrase: Phrase, wording: UnitText, measure: Measure) -> Unit | None:
    """Return the phrase as a unit of the measure, with the parts that stand apart from it."""
    head, *below = phrase.terms
    times = tuple(term for term in wording.divisors if term.unit.family == "time")
    others = tuple(term for term in wording.divisors if term.unit.family != "time")
    terms = (replace(head, count=head.count * wording.scale), *below, *others)
    unit = _converted(terms, wording.basis, measure)
    if times and (unit is None or unit.per_step):  # "Mean power per hour (kW)" is a rate already.
        return _converted((*terms, *times), wording.basis, measure)
    if unit and unit.per_step and wording.period:
        return replace(unit, period_h=factor_between((Term(_BY_SYMBOL[wording.period]),), "hour"))
    return unit


@lru_cache(maxsize=1000)
def _converted(terms: tuple[Term, ...], basis: str, measure: Measure) -> Unit | None:
    if len(terms) > _MOST_TERMS or terms[0].unit.family not in _FAMILIES[measure]:
        return None
    target = _TARGETS[measure]
    name = _name(terms)
    if name == OWN_UNITS[measure].name:  # Most files need no conversion, and so do not wait for pint to load.
        return OWN_UNITS[measure]
    if measure == "hydrogen" and basis and terms[0].unit.family in ("power", "energy"):
        target = f"{target} * {basis}"
        name = f"{name} {basis}"
    if factor := factor_between(terms, target):
        return Unit(name, factor)
    if measure in ("power", "hydrogen") and (factor := factor_between(terms, f"{target} * hour")):
        return Unit(name, factor, per_step=True)
    if measure == "power":
        if factor := factor_between(terms, "share"):
            return Unit(name, factor, is_share=True)
        if factor := factor_between(terms, "hour"):  # as kWh/kWp is
            return Unit(name, factor, per_step=True, is_share=True)
    return None


def _name(terms: tuple[Term, ...]) -> str:
    words = []
    for term in terms:
        count = "" if term.count == 1 else f"{term.count:.10g} "
        exponent = "" if abs(term.exponent) == 1 else str(abs(term.exponent))
        words.append(f"{count}{term.unit.symbol}{exponent}")
    return "/".join(words)
