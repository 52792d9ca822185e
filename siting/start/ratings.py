"""Each turbine's rating, rotor and hub height, from whatever attributes its source has."""

import re

import numpy as np
import pandas as pd

from siting.feedback import notice
from siting.inputs.tables.headings import fold
from siting.inputs.tables.numbers import proven_mark, to_number
from siting.inputs.tables.quantities import likely_rating_unit, rate_in, split_unit
from siting.inputs.units.conversion import statement_in
from siting.units import Floats

LARGEST_MW = 30
_RATING = (
    r"\b(power|rating|rated\w*|(max|installed)?capacity|(nenn|netto|nettonenn|brutto|max)?leistung"
    r"|(max|märk|mærke|merke)?effekt|kapa[cs]itet|vermogen|puissance|pot[eê]ncia|potenza|moc|teho|[km]w(el?)?"
    r"|output electricity)\b|^(t cap|p ?nom|nennleistu|nettonennl|bruttoleis)$"  # shapefiles cut names short
)
_NO_RATING = (
    r"sound|noise|schall|ljud|støj|geluid|acousti|factor|specific|curve|farm|park|\bparc\b|parque|project|total"
    r"|gesamt|\b(db|dba|[kmg]wh|m2|m²|hp|ps|rpm)\b"
    r"|speed|voltage|rated current|frequency|torque|thrust|density|reactive|\bmode$"
)
_ROTOR = (
    r"rot(or)? ?(diam|durchm)|^rotor ?(dia|durch)$|\bdi[aá]m\w* (d\w+ )?rotore?\b"
    r"|^(rotor|diameter|diam|dia|rotor d|rotor dia|rd|t rd)( [(\[]?(in )?m[)\]]?)*$"
)
_HUB = (
    r"hub ?h(eight|t)?\b|height hub|nabenh|navh[öøo]|ashoogte|hauteur (d\w+ )?moyeu|altura (de )?buje|^t hh$"
)
_NO_LENGTH = r"speed|geschwindigkeit|m/s|sea level|\b(a?m?sl|nh?n)\b"
"""The wind at the hub, or the hub's height above the sea."""
_FOOT_M = 0.3048


def rating_columns(table: pd.DataFrame) -> list[str]:
    """Return the columns that may hold the rating."""
    named = [name for name in table if re.search(_RATING, heading_words(name))]
    kept = [name for name in named if not re.search(_NO_RATING, heading_words(name))]
    return [name for name in kept if np.isfinite(ratings_mw(table[name])).any()]


def ratings_mw(column: pd.Series) -> Floats:
    """Return the ratings, with NaN where one is missing or absurd.

    The unit is the cell's, else the heading's, else the plausible one.
    """
    cells = [split_unit(cell) for cell in _cells(column)]
    bare = [number for number, unit in cells if not unit and _number(number) > 0]
    factors = {"": _heading_factor(str(column.name), bare)}
    for text in {unit for _, unit in cells if unit}:
        unit = rate_in(text, "power")
        factors[text] = unit.factor if unit else np.nan
    mw = np.array([_number(number, factors[unit] < 1) * factors[unit] for number, unit in cells], float)
    return np.asarray(np.where((mw > 0) & (mw <= LARGEST_MW), mw, np.nan))


def _heading_factor(heading: str, cells: list[str | float]) -> float:
    """Return the factor to MW of the numbers that have no unit of their own, or NaN if the heading rules them out."""
    if not cells:
        return np.nan
    stated = statement_in(heading_words(heading), "power")
    if not stated:
        clear = [cell for cell in cells if proven_mark([cell])]  # Beside 4.2, 3.450 is in MW too.
        has_decimals = bool(clear) and max(map(_number, clear)) <= LARGEST_MW
        numbers = [_number(cell, may_be_thousands=not has_decimals) for cell in cells]
        return likely_rating_unit(float(np.median(numbers))).factor
    if stated.unit and not (stated.unit.per_step or stated.unit.is_share):
        return stated.unit.factor
    notice(
        "rating_unit_unknown",
        f'The column "{heading}" is in no known unit of power, and was not taken as the rating.',
        'If it holds the ratings, head it such as "Rated power (kW)".',
    )
    return np.nan


def agreed_ratings_mw(table: pd.DataFrame) -> Floats:
    """Return each turbine's rating where all columns of ratings agree, and else NaN."""
    return _agreed([ratings_mw(table[name]) for name in rating_columns(table)], len(table))


def rotors_m(table: pd.DataFrame) -> Floats:
    """Return each turbine's rotor diameter, or NaN."""
    return _lengths_m(table, _ROTOR, 400)


def hubs_m(table: pd.DataFrame) -> Floats:
    """Return each turbine's hub height, or NaN."""
    return _lengths_m(table, _HUB, 300)


def _lengths_m(table: pd.DataFrame, heading: str, most_m: float) -> Floats:
    columns = []
    for name in table:
        if re.search(heading, words := heading_words(name)) and not re.search(_NO_LENGTH, words):
            metres = np.array([_number(cell, may_be_thousands=False) for cell in _cells(table[name])]) * (
                _FOOT_M if re.search(r"\b(ft|feet)\b", words) else 1
            )
            columns.append(np.where((metres >= 10) & (metres <= most_m), metres, np.nan))
    return _agreed([column for column in columns if np.isfinite(column).any()], len(table))


def _agreed(columns: list[Floats], rows: int) -> Floats:
    """Each row's value if all columns give the same, as gross and net power mostly do. Else NaN."""
    if not columns:
        return np.full(rows, np.nan)
    return np.where(np.isclose(columns, columns[0], rtol=1e-6).all(axis=0), columns[0], np.nan)


def heading_words(heading: object) -> str:
    """Return a heading in lower case with its words apart, also those of RatedPower and rotor-diameter."""
    apart = re.sub(r"(?<=[a-z]{2})(?=kW|(?<!k)[A-Z])|(?<=[a-z]k)(?=[A-VX-Z])", " ", str(heading))
    return " ".join(re.sub(r"[:_-]", " ", fold(apart)).split())


def _cells(column: pd.Series) -> list[str | float]:
    if pd.api.types.is_numeric_dtype(column):
        return list(column.astype(float))
    return [cell if isinstance(cell, float) else str(cell).strip() for cell in column]


def _number(cell: str | float, may_be_thousands: bool = True) -> float:
    """Return one cell's number, since mappers write both marks. 2,300 kW and 2.300 MW mean the large turbine."""
    readings = [to_number(cell, mark) for mark in proven_mark([cell]) or ".,"]
    pick = max if may_be_thousands else min
    return pick((value for value in readings if value is not None), default=np.nan)
