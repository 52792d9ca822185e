"""Fuzzes the parser of dates and times, with one stamp in each line."""

from contextlib import suppress

import numpy as np

from tests.fuzz.runner import fuzz, instrumented

with instrumented():
    from siting.errors import InputError
    from siting.inputs.tables.dates import from_counts, parse_stamps

SEEDS = [
    "2023-01-12T00:00:00.000-05:00\n2023-01-13 24:00Z", "01.02.23 1:30 Uhr\n13.02.23 02.00 (MESZ)",
    "Thu 12-Jan-2023 11:00 PM\nJanuary 13th, 2023", "20230112:0010\n2023011300+01", "44938,041667\n12/01/2023 02:00",
    "01.01.2022 00:00 - 01.01.2022 01:00", "44938.01\n44938.02", "1673481600\n1673485200",
]  # fmt: skip
WORDS = ["utc+", "cest", " a.m.", "mär", "déc", "kl. ", "1st", "9999", "İ", "\u017f", "٣", "nan"]


def read(data: bytes) -> None:
    texts = data.decode(errors="replace").split("\n")
    for day_first in (None, True, False):
        with suppress(InputError):
            readings, offsets_s = parse_stamps(texts, day_first, "f.csv", str)
            assert len(readings) == len(texts)
            assert not (np.abs(offsets_s) > 15 * 3600).any()
    try:
        counts = np.array(texts, dtype=float)
    except ValueError:
        return
    from_counts(counts, "f.csv")


fuzz("dates", read, SEEDS, WORDS)
