"""What the lines above a table's headings say of its clock, its missing values and its place."""

import re
from itertools import pairwise

from siting.inputs.tables.headings import as_text, fold
from siting.inputs.tables.numbers import is_number
from siting.inputs.tables.sheet import Sheet

ZONE_HEADING = r"^(time ?zone|tz|utc ?offset|zeitzone)$"
_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_DEGREES = r"(\d{1,3}\.\d+) ?°? ?"
_SIGNS = {"n": 1, "e": 1, "s": -1, "w": -1}
_IS = r"[\s:=,;]+"
_ZONE = r"(?:utc|gmt) ?[-+] ?\d[\d:]*|utc|gmt|[cew]es?t|mes?z|[a-z]+/\w+"
_MISSING = (
    r"missing|no ?data|fill ?value|invalid|not available|error (code|value)|fehl(wert|kenn|end)|ungültig"
)
_CODING = (
    r"\b(coded?|marked|written|given|set to|replaced|filled|denot\w+|indicat\w+|means?|marks?|gekennz\w+)\b"
)
_SENTINEL = r"-[\d.]*[1-9].*|99(\.9+)?|\d?(\d)\2\2+(\.\d+)?|999\.9+|32767|65535|.*e\+?\d\d"
_HEIGHT = (
    r"(?:(?:hub|measure?ment|measuring|sensor|anemometer)[ -]?height|(?:mess|naben)höhe)(?: ?[(\[]m[)\]])?"
    rf"{_IS}(\d+(?:\.\d+)?)(?![\d.]| ?f)|(?:speeds?|wind|measured) at (\d+(?:\.\d+)?) ?m\b(?!/)|^(\d+(?:\.\d+)?) ?m - "
)


def _lines(sheet: Sheet) -> list[str]:
    """Folded, with decimal points. A row of names above a row of values gives a line for each pair."""
    titles = list(sheet.titles)[:500]
    pairs = [
        f"{name}: {as_text(value)}"
        for names, values in pairwise(titles)
        if len(names) == len(values) > 2 and not any(map(is_number, names)) and any(map(is_number, values))
        for name, value in zip(names, values, strict=True)
    ]
    lines = (fold(line[:500]).replace("−", "-") for line in (*pairs, *sheet.notes.split("\n")[:500]))
    return [re.sub(r"(?<=\d),(?=\d)", ".", line) for line in lines]


def _first(sheet: Sheet, pattern: str) -> re.Match[str] | None:
    return next((found for line in _lines(sheet) if (found := re.search(pattern, line))), None)


def stated_offset(sheet: Sheet) -> str | None:
    """Return a zone such as "UTC+02:00" from a stated number: Open-Meteo's seconds, Vortex's hours, or minutes."""
    found = _first(
        sheet,
        r"(?<!site )(?<!local )(?:(?:utc|gmt) ?offset|offset (?:from|to) (?:utc|gmt)|time ?zone(?: offset)?|zeitzone)"
        rf"(?: ?[(\[]?([a-z]+)[)\]]?)??{_IS}\(?(?:(?:utc|gmt) ?(?=[-+]))?([-+]?) ?(\d+(?:\.\d+)?)(?::(\d\d))? ?([a-z]*)",
    )
    if not found or found[1] not in (None, "s", "seconds", "min", "minutes", "h", "hours"):
        return None
    unit, digits, size = found[1] or found[5], found[3], float(found[3])
    if found[2] and re.fullmatch(r"(0\d|1[0-4])[0-4][05]", digits) and not unit.startswith("s"):
        minutes = 60.0 * int(digits[:2]) + int(digits[2:])
    elif unit in ("s", "seconds") or size > 840:
        minutes = size / 60
    else:
        minutes = size if unit.startswith("min") or size > 14 else 60 * size + int(found[4] or 0)
    if minutes > 840 or minutes % 15:
        return None
    return f"UTC{found[2] or '+'}{int(minutes) // 60:02}:{int(minutes) % 60:02}" if minutes else "UTC"


def stated_zones(sheet: Sheet) -> list[str]:
    """Return the words after "Time zone:" or "All times are in", or in a column of zones."""
    named = re.findall(
        r"(?:time ?zone|zeitzone)\W+(?:local(?: time)?\W+)?([\w/+:-]+)", sheet.notes, re.IGNORECASE
    )
    found = _first(
        sheet,
        rf"\b(?:times|(?:time ?)?stamps?|zeiten|zeitstempel|zeitangaben)(?: are| is| sind| given| in|:)+ ({_ZONE})\b",
    )
    for column in sheet.matching(ZONE_HEADING, range(len(sheet.headings))):
        if len(cells := set(sheet.columns[column])) == 1:
            named.append(re.sub(r"^(?=[-+]\d)", "UTC", as_text(min(cells))))
    return named or ([found[1].replace(" ", "")] if found else [])


def stated_stamps(sheet: Sheet) -> str | None:
    """Return whether a stamp marks the "start" or the "end", if a line says so."""
    for line in _lines(sheet):
        if re.search(r"\b(hour|period|interval)[ -]ending\b(?!\W*(on )?(\w+ )?\d)", line):
            return "end"
        about = re.search(
            r"(?:stamps?|zeitstempel|\btimes? (?:refers?|marks?|indicates?|are|is))\b([^.;]*)", line
        )
        said = (
            re.search(r"\b(?:(?:intervall)?(ende?)|start|beginn?(?:ing)?|anfang)\b(?!\W*\d)", about[1])
            if about
            else None
        )
        if said and not re.search(r"\b(start|begin\w*)\W+(and|to|end)\b", line):
            return "end" if said[1] else "start"
    return None


def stated_missing(sheet: Sheet) -> list[float]:
    """Return the codes for a missing value. "Missing values: 12" is a count, and names none."""
    codes = []
    for line in _lines(sheet):
        for clause in re.split(r";|\. |, (?=[a-z]+ ?[a-z]* ?[:=])", line):
            if re.search(_MISSING, clause):
                numbers = re.findall(rf"(?<![\w.:/-]){_NUMBER}(?![\w:/-]|\.\d| ?%)", clause)
                plain = [number for number in numbers if re.fullmatch(_SENTINEL, number)]
                coded = (
                    re.search(_CODING, clause)
                    and len(numbers) == 1
                    and clause.rstrip(".").endswith(numbers[0])
                )
                codes += plain or (numbers if coded else [])
    return [float(code) for code in codes]


def stated_height_m(sheet: Sheet) -> float | None:
    """Return the height of the wind above ground, if just one is given. A bare "height" may be the ground's."""
    heights = {float("".join(groups)) for line in _lines(sheet) for groups in re.findall(_HEIGHT, line)}
    return min(heights) if len(heights) == 1 and 1 <= min(heights) <= 400 else None


def stated_position(sheet: Sheet) -> tuple[float, float] | None:
    """Return the longitude and latitude that the lines give in decimal degrees, by name or by hemisphere."""
    lon = _angle(sheet, "lon|long|lng|longitude|länge|laenge|längengrad|geolaenge", "ew")
    lat = _angle(sheet, "lat|latitude|breite|breitengrad|geobreite", "ns")
    if lon is not None and lat is not None:
        return lon, lat
    if found := _first(sheet, rf"\b{_DEGREES}([ns])\W+{_DEGREES}([ew])\b"):
        return float(found[3]) * _SIGNS[found[4]], float(found[1]) * _SIGNS[found[2]]
    if found := _first(sheet, rf"(?<![a-z])([ns]) ?{_DEGREES}\W*([ew]) ?{_DEGREES}"):
        return float(found[4]) * _SIGNS[found[3]], float(found[2]) * _SIGNS[found[1]]
    return None


def _angle(sheet: Sheet, names: str, letters: str) -> float | None:
    found = _first(
        sheet,
        rf"\b(?:{names})(?: ?[(\[](?P<said>[^)\]]{{0,30}})[)\]])?[\s:=,;\"']+(?P<before>[{letters}] ?)?"
        rf"(?P<degrees>[-+]?\d{{1,3}}\.\d+)(?!\d) ?°?(?! ?\d)(?: ?(?P<after>[nsewo])\b)?",
    )
    if not found or found["after"] == "o":  # O is east in German, and west in French.
        return None
    said = re.search(r"\b([sw])(?:outh|est)?\b", found["said"] or "")
    letter = (found["before"] or found["after"] or (said[1] if said else "n"))[0]
    return float(found["degrees"]) * _SIGNS[letter]
