"""Each turbine's rating, rotor and hub height, from whatever attributes its source has."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from siting.inputs.tables.headings import fold
from siting.inputs.tables.numbers import proven_mark, to_number, unit_beside
from siting.units import Floats

LARGEST_MW = 30
_RATING = (
    r"\b(power|rating|rated\w*|(max|installed)?capacity|(nenn|netto|nettonenn|brutto|max)?leistung"
    r"|(max|märk|mærke|merke)?effekt|kapa[cs]itet|vermogen|puissance|pot[eê]ncia|potenza|moc|teho|kw|mw"
    r"|output electricity)\b|^(t cap|p ?nom|nennleistu|nettonennl|bruttoleis)$"  # shapefiles cut names short
)
_NO_RATING = (
    r"sound|noise|schall|ljud|støj|geluid|acousti|factor|specific|curve|farm|park|\bparc\b|parque|project|total"
    r"|gesamt|\b(db|dba|[kmg]wh|m2|m²)\b"
)
_ROTOR = (
    r"rot(or)? ?(diam|durchm)|^rotor ?(dia|durch)$|\bdi[aá]m\w* (d\w+ )?rotore?\b"
    r"|^(rotor|diameter|diam|dia|rotor d|rotor dia|rd|t rd)( [(\[]?(in )?m[)\]]?)*$"
)
_HUB = (
    r"hub ?h(eight|t)?\b|height hub|nabenh|navh[öøo]|ashoogte|hauteur (d\w+ )?moyeu|altura (de )?buje|^t hh$"
)
_FOOT_M = 0.3048
_MW_PER_UNIT = {"w": 1e-6, "kw": 1e-3, "mw": 1.0}


def rating_columns(table: pd.DataFrame) -> list[str]:
    """Those that may hold the rating."""
    named = [name for name in table if re.search(_RATING, heading_words(name))]
    kept = [name for name in named if not re.search(_NO_RATING, heading_words(name))]
    return [name for name in kept if np.isfinite(ratings_mw(table[name])).any()]


def ratings_mw(column: pd.Series) -> Floats:
    """NaN where it is missing or absurd. The unit is the cell's, else the heading's, else the plausible one."""
    cells = _cells(column)
    numbers = _numbers(cells)
    stated = re.search(r"\b[km]?w\b", heading_words(column.name))
    known = numbers[numbers > 0]
    typical = float(np.median(known)) if len(known) else 1.0
    unit = stated[0] if stated else "mw" if typical <= LARGEST_MW else "kw" if typical <= 30_000 else "w"
    mw = numbers * [_MW_PER_UNIT.get(unit_beside(cell).lower() or unit, np.nan) for cell in cells]
    return np.asarray(np.where((mw > 0) & (mw <= LARGEST_MW), mw, np.nan))


def agreed_ratings_mw(table: pd.DataFrame) -> Floats:
    return _agreed([ratings_mw(table[name]) for name in rating_columns(table)], len(table))


def rotors_m(table: pd.DataFrame) -> Floats:
    return _lengths_m(table, _ROTOR, 400)


def hubs_m(table: pd.DataFrame) -> Floats:
    return _lengths_m(table, _HUB, 300)


def _lengths_m(table: pd.DataFrame, heading: str, most_m: float) -> Floats:
    columns = []
    for name in table:
        if re.search(heading, words := heading_words(name)):
            metres = _numbers(_cells(table[name])) * (_FOOT_M if re.search(r"\b(ft|feet)\b", words) else 1)
            columns.append(np.where((metres >= 10) & (metres <= most_m), metres, np.nan))
    return _agreed([column for column in columns if np.isfinite(column).any()], len(table))


def _agreed(columns: list[Floats], rows: int) -> Floats:
    """Each row's value if all columns give the same, as gross and net power mostly do. Else NaN."""
    if not columns:
        return np.full(rows, np.nan)
    return np.where(np.isclose(columns, columns[0], rtol=1e-6).all(axis=0), columns[0], np.nan)


def heading_words(heading: object) -> str:
    """In lower case and apart, also from RatedPower and rotor-diameter."""
    apart = re.sub(r"(?<=[a-z]{2})(?=kW|(?<!k)[A-Z])|(?<=[a-z]k)(?=[A-VX-Z])", " ", str(heading))
    return " ".join(re.sub(r"[:_-]", " ", fold(apart)).split())


def _cells(column: pd.Series) -> list[str | float]:
    if pd.api.types.is_numeric_dtype(column):
        return list(column.astype(float))
    return [str(cell).strip().replace("KW", "kW").replace("kw", "kW").replace("mw", "MW") for cell in column]


def _numbers(cells: Iterable[str | float]) -> Floats:
    """Cell by cell, since mappers write both marks. Of 2,300 kW and 2.300 MW the large turbine is meant."""
    numbers = []
    for cell in cells:
        readings = [to_number(cell, mark) for mark in proven_mark([cell]) or ".,"]
        pick = min if unit_beside(cell) == "MW" else max
        numbers.append(pick((value for value in readings if value is not None), default=np.nan))
    return np.array(numbers, float)
