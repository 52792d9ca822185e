"""Fuzzes the parser of units, with a heading and the value of a `unit` key."""

import math
from contextlib import suppress
from typing import get_args

from tests.fuzz.runner import fuzz, instrumented

with instrumented():
    from siting.errors import InputError
    from siting.inputs.units.conversion import Measure, settled_unit, statement_in
    from siting.inputs.units.spellings import SPELLINGS

SEEDS = [
    "demand (kg H2/day)", "1000 Nm³/h\nNm3/h", "Daily heat [GJ]\nGJ/24 h", "ws_100 m s**-1", "Preis je kWh in Cent",
    "P / kW_th", "in thousands (MWh LHV) per 15 min", "10³ t·a⁻¹", "kWh/kWp", "1/10 m/s x 10", "m3/h\nSm3/h", "dir (°)",
]  # fmt: skip
WORDS = [
    *(spelling.symbol for spelling in SPELLINGS),
    " per ",
    "^-1",
    "1000",
    "Mio.",
    "HHV",
    "İ",
    "\u017f",
    "٣",
]


def read(data: bytes) -> None:
    heading, _, given = data.decode(errors="replace").partition("\n")
    for measure in get_args(Measure):
        with suppress(InputError):
            unit = settled_unit(statement_in(heading, measure), given or None, measure, heading, "f.csv")
            assert unit is None or 0 < unit.factor < math.inf


fuzz("units", read, SEEDS, WORDS)
