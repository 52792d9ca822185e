"""The trade's spellings of units. Each pattern is a regular expression that ignores letter case."""

from dataclasses import dataclass
from typing import Literal

Family = Literal["power", "energy", "mass", "volume", "length", "speed", "time", "money", "rate", "other"]


@dataclass(frozen=True)
class Spelling:
    """One unit that a heading may name."""

    symbol: str
    """How messages write it."""
    definition: str
    """What pint calls it, with the additions in `registry`."""
    family: Family
    pattern: str


_PREFIXES = {"": "", "k": "kilo", "M": "mega", "G": "giga", "T": "tera"}
_WATT = r"(?:w|watts?)"
_HOUR = r"[ .·*-]?(?:h|hours?|stunden?)"
_CUBIC_METRE = r"(?:m\^?3|cbm|cubic met(?:er|re)s?|kubikmeter)"
_NORMAL = rf"(?:n ?|normal ?|norm){_CUBIC_METRE}|m\^?3 ?(?:\(n\)|n|i\. ?n\.?)"
_EURO = r"(?:€|eur|euros?)"


def _with_prefixes(symbol: str, definition: str, family: Family, pattern: str) -> list[Spelling]:
    """Return a unit with each prefix. The letter m means mega, since nothing here comes in milliwatts."""
    return [
        Spelling(short + symbol, long + definition, family, rf"(?:{short}[ .-]?|{long}[ -]?){pattern}")
        if short
        else Spelling(symbol, definition, family, pattern)
        for short, long in reversed(_PREFIXES.items())
    ]


SPELLINGS: tuple[Spelling, ...] = (
    *_with_prefixes("Wh", "watt_hour", "energy", _WATT + _HOUR),
    *_with_prefixes("W", "watt", "power", _WATT),
    *_with_prefixes("J", "joule", "energy", "(?:j|joules?)"),
    Spelling("kcal", "kilointernational_calorie", "energy", "kcal"),
    Spelling("Mcal", "megainternational_calorie", "energy", "mcal"),
    Spelling("Gcal", "gigainternational_calorie", "energy", "gcal"),
    Spelling("MMBtu", "megaBtu", "energy", "mm ?btu"),
    Spelling("kBtu", "kiloBtu", "energy", "kbtu"),
    Spelling("Btu", "Btu", "energy", "btu"),
    Spelling("therm", "therm", "energy", "therms"),
    Spelling("kNm3", "kilonormal_m3", "volume", rf"k(?:{_NORMAL})"),
    Spelling("Nm3", "normal_m3", "volume", _NORMAL),
    Spelling("Sm3", "standard_m3", "volume", rf"(?:s|std\.? ?|standard ){_CUBIC_METRE}"),
    Spelling("m3", "meter ** 3", "volume", _CUBIC_METRE),
    Spelling("l", "liter", "volume", "lit(?:er|re)s?|l(?= ?/)"),
    Spelling("kg", "kilogram", "mass", "kgs?|kilogramm?e?s?|kilos"),
    Spelling("g", "gram", "mass", "g(?= ?/)|gramm?s?"),
    Spelling("short tons", "short_ton", "mass", "(?:short|us) tons?"),
    Spelling("t", "metric_ton", "mass", "t|(?:metric )?ton(?:ne)?s?|tonnen|toneladas"),
    Spelling("kt", "kilometric_ton", "mass", "kt|k(?:ilo)?ton(?:ne)?s?|kilotonnen"),
    Spelling("lb", "pound", "mass", "lbs?"),
    Spelling("t/h", "metric_ton / hour", "rate", "tph"),
    Spelling("t/d", "metric_ton / day", "rate", "tpd|tato"),
    Spelling("t/a", "metric_ton / plant_year", "rate", "tp[ay]|jato"),
    Spelling("kt/a", "kilometric_ton / plant_year", "rate", "ktp[ay]"),
    Spelling("m/s", "meter / second", "speed", r"mps|ms(?:\^?-1)?"),
    Spelling("km/h", "kilometer / hour", "speed", r"kmh(?:\^?-1)?|km?ph"),
    Spelling("mph", "mile / hour", "speed", "mph|mp/h"),
    Spelling("ft/s", "foot / second", "speed", "fps"),
    Spelling("knots", "knot", "speed", "knots?|knoten|knob|kn|kts"),
    Spelling("km", "kilometer", "length", "km|kilomet(?:er|re)s?"),
    Spelling("m", "meter", "length", "m|met(?:er|re)s?"),
    Spelling("dm", "decimeter", "length", "dm"),
    Spelling("cm", "centimeter", "length", "cm"),
    Spelling("ft", "foot", "length", "ft|feet|foot"),
    Spelling("mi", "mile", "length", "mi|miles?"),
    Spelling("s", "second", "time", "s|secs?|seconds?|sek|sekunde"),
    Spelling("min", "minute", "time", "mins?|minutes?|minuten?"),
    Spelling("h", "hour", "time", "h|hrs?|hours?|std|stunden?|heure|hora|uur"),
    Spelling("d", "day", "time", "d|days?|tage?|dag|døgn|dygn|jour|d[ií]a|giorno"),
    Spelling("week", "week", "time", "wk|weeks?|woche|uge|semaine|semana"),
    Spelling("month", "plant_year / 12", "time", "mo|mth|months?|monat|måned|mois|maand"),
    Spelling("a", "plant_year", "time", "a|y|yrs?|years?|annum|jahr|år|an|année|año|anno|jaar"),
    Spelling(
        "ct",
        "euro / 100",
        "money",
        rf"(?:{_EURO}[ -]?)?(?:cts?|cents?)(?: ?{_EURO})?|c{_EURO}|c(?= ?/| per )",
    ),
    Spelling("kEUR", "kiloeuro", "money", rf"[kt]{_EURO}"),
    Spelling("EUR", "euro", "money", _EURO),
    Spelling("pu", "share", "other", r"pu|p\.u\.?|per unit"),
    Spelling("%", "share / 100", "other", "%|per ?cent|prozent|pct"),
    Spelling("°C", "kelvin", "other", r"(?:°|deg(?:rees?)?|grad) ?(?:[cf]|celsius)"),
    Spelling("degrees", "compass_degree", "other", "°[nt]?|deg|degrees?|grad"),
    Spelling("rad", "compass_degree * 180 / pi", "other", "rad|radians?"),
    Spelling("Beaufort", "beaufort", "other", "bft|beaufort"),
    Spelling("bar", "bar", "other", "barg?"),
    Spelling("kVA", "apparent_power", "other", "[km]va"),
    Spelling("kvar", "reactive_power", "other", "[km]varh?"),
)
"""Of two that fit at one place in a text, the first holds."""

SUBSTANCE = r"(?:[gcl]?h2|hydrogen|wasserstoff|th|therm(?:al|isch)?|el|elec|ac|dc|peak)"
"""Says what is measured, as in MWth and kg H2, and changes no factor."""
HEATING_VALUES = {"LHV": r"lhv|ncv|pci|heizwert|h[ui]", "HHV": r"hhv|gcv|pcs|brennwert|h[so]"}
PER = r"/|\b(?:per|pro|je|par|por|pr)\b\.?"
SCALE_WORDS = {
    1e-1: "tenths?|zehntel",
    1e2: "hundreds?",
    1e3: r"thousands?|tsd\.?|tausend|milliers?|['’]?000s?|1[,.]?000['’]?s",
    1e6: r"millions?|millionen|mio\.?|mill\.|mln",
    1e9: r"billions?|mrd\.?|milliarden?|bn",
}
_AMOUNT = r"\w{0,20}(?:bedarf|verbrauch|menge|abnahme|absatz|summe)"
PERIOD_WORDS = {
    "h": rf"hourly|stündlich\w*|stunden{_AMOUNT}",
    "d": rf"daily|täglich\w*|tages{_AMOUNT}|daglig\w?|dagelijkse?|dagverbruik|journali[eè]re?|diari[oa]",
    "week": rf"weekly|wöchentlich\w*|wochen{_AMOUNT}|hebdomadaire|semanal",
    "month": rf"monthly|monatlich\w*|monats{_AMOUNT}|mensuel(?:le)?|mensual",
    "a": rf"annual(?:ly)?|yearly|jährlich\w*|jahres{_AMOUNT}|annuel(?:le)?|anual|årlig\w?|jaarlijkse?"
    r"|jaarverbruik",
}
"""Words that may name the time in which an amount falls, by the symbol of that time."""
EACH_ROW = r"(?:time ?)?step|interval+|period|row|zeitschritt|turbine|wtg|wea"
"""What may follow "per" without being a part of the unit."""
FILLERS = (
    r"in|of|at|bei|unit|einheit|avg|ave|average|mean|mittel(?:wert)?|sum|summe|total|net|netto|gross|brutto|rated"
    r"|nominal|real|actual|active|measured|wind|speed|direction|power|leistung|energy|heat|wärme|price|preis|demand"
    r"|bedarf|gas|green|delivered"
)
"""Words that may share a bracket with a unit. Any other word there could change its meaning."""
