"""Each turbine's rating and rotor, from whatever attributes its source has."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from siting.inputs.tables.numbers import proven_mark, to_number, unit_beside
from siting.inputs.tables.reader import fold
from siting.units import Floats

LARGEST_MW = 30
_RATING = (
    r"\b(power|rating|rated\w*|capacity|(nenn|netto|nettonenn|brutto)?leistung|effekt|kapacitet|vermogen"
    r"|puissance|kw|mw|output electricity)\b"
)
_NO_RATING = r"sound|noise|schall|factor|specific|curve|farm|park|total|\b(db|dba|[kmg]wh|m2|m²)\b"
_ROTOR = r"rotor ?(diam|durchm)|^(rotor|diameter|rotor d)( [(\[]?m[)\]]?)*$"
_MW_PER_UNIT = {"w": 1e-6, "kw": 1e-3, "mw": 1.0}


def rating_columns(table: pd.DataFrame) -> list[str]:
    """Those that may hold the rating. The rating is known only if there is one."""
    named = [name for name in table if re.search(_RATING, _words(name))]
    kept = [name for name in named if not re.search(_NO_RATING, _words(name))]
    return [name for name in kept if np.isfinite(ratings_mw(table[name])).any()]


def ratings_mw(column: pd.Series) -> Floats:
    """NaN where it is missing or absurd. The unit is the cell's, else the heading's, else the plausible one."""
    cells = _cells(column)
    numbers = _numbers(cells)
    stated = re.search(r"\b[km]?w\b", _words(column.name))
    known = numbers[numbers > 0]
    typical = float(np.median(known)) if len(known) else 1.0
    unit = stated[0] if stated else "mw" if typical <= LARGEST_MW else "kw" if typical <= 30_000 else "w"
    mw = numbers * [_MW_PER_UNIT.get(unit_beside(cell).lower() or unit, np.nan) for cell in cells]
    return np.asarray(np.where((mw > 0) & (mw <= LARGEST_MW), mw, np.nan))


def rotors_m(table: pd.DataFrame) -> Floats:
    named = [name for name in table if re.search(_ROTOR, _words(name))]
    metres = _numbers(_cells(table[named[0]])) if len(named) == 1 else np.full(len(table), np.nan)
    return np.where((metres >= 10) & (metres <= 400), metres, np.nan)


def _words(heading: object) -> str:
    return re.sub(r"[:_]", " ", fold(str(heading)))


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
