"""Each row of a series or a power curve is used, or named as left out. Its date may be a serial number."""

import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.case.sections.sources import Table
from siting.feedback import collect_notices
from siting.inputs.wind.power_curve import read_power_curve

STEPS = pd.date_range("2023-01-12", periods=300, freq="10min")
SERIALS = [44938 + step / 144 for step in range(300)]


def left_out(notices):
    counts = (re.search(r"left out ([\d,]+) rows?", finding.statement) for finding in notices)
    return sum(int(count[1].replace(",", "")) for count in counts if count)


FAULTS = {
    "empty": "{time},,A,1",
    "code": "{time},-999,A,1",
    "disabled": "{time},5,A,0",
    "disabled and empty": "{time},,A,0",
    "no time": ",5,A,1",
    "no time and a code": ",-999,A,1",
    "another turbine": "{time},5,B,1",
    "twice": "{time},5,A,1\n{time},5,A,1",
    "twice, once empty": "{time},,A,1\n{time},5,A,1",
    "a second later": "{time},5,A,1\n{time}:01,6,A,1",
}


@given(faults=st.dictionaries(st.integers(0, 59), st.sampled_from(sorted(FAULTS)), max_size=8))
def test_the_rows_of_a_series_add_up(read, faults):
    patterns = (FAULTS.get(faults.get(row), "{time},5,A,1") for row in range(60))
    body = "\n".join(
        pattern.format(time=f"{time:%Y-%m-%d %H:%M}") for pattern, time in zip(patterns, STEPS, strict=False)
    )
    with collect_notices() as notices:
        series = read(f"time,power (MW),turbine,valid\n{body}\n", where="turbine = 'A'")
    assert series.values.count() + left_out(notices) == body.count("\n") + 1


def test_the_rows_of_a_curve_add_up(write, notices):
    text = "speed (m/s),power (kW)\n1,\n2,\n3,0\n5,\n8,900\n8,900\n12,2000\n25,2000\n26,\n"
    curve = read_power_curve(Table(path=write("curve.csv", text)), "wind.power_curve")
    assert (len(curve.power_kw), left_out(notices)) == (4, 5)
    assert "(lines 2–3, 10)" in notices[0].statement


SAVED = {
    "four decimals": ("Date", [f"{day:.4f}" for day in SERIALS]),
    "three decimals": ("Date", [f"{day:.3f}" for day in SERIALS]),
    "decimal commas": ("Datum", [f"{day:.8f}".replace(".", ",") for day in SERIALS]),
    "thousands": ("Date", [f"{day:,.6f}" for day in SERIALS]),
    "spaced thousands": ("Date", [f"{day:,.6f}".replace(",", " ") for day in SERIALS]),
    "exponents": ("Date", [f"{day:.10e}" for day in SERIALS]),
    "any heading": ("Periode", [f"{day:.6f}" for day in SERIALS]),
    "no heading": ("", [f"{day:.6f}" for day in SERIALS]),
    "MATLAB": ("time", [f"{day + 693_960:.7f}" for day in SERIALS]),
    "time apart": ("Date;Time", [f"{day // 1:.0f};{day % 1:.6f}" for day in SERIALS]),
    "clock apart": ("Date;Time", [f"{day // 1:.0f};{time:%H:%M}" for day, time in zip(SERIALS, STEPS, strict=True)]),
    "text date and part of a day": (
        "Date;Time", [f"{time:%Y-%m-%d};{day % 1:.6f}" for day, time in zip(SERIALS, STEPS, strict=True)]
    ),
    "first day converted": ("Date", [*(f"{day:.6f}" for day in SERIALS[:100]), *map(str, STEPS[100:])]),
    "last days converted": ("Date", [*map(str, STEPS[:100]), *(f"{day:.6f}" for day in SERIALS[100:])]),
}  # fmt: skip


@pytest.mark.parametrize("name", SAVED)
def test_serial_dates(read, name):
    heading, stamps = SAVED[name]
    series = read(
        f"{heading};power (MW)\n" + "".join(f"{stamp};{row % 7}\n" for row, stamp in enumerate(stamps))
    )
    assert list(series.values.index) == list(STEPS.tz_localize("UTC"))
    assert series.values.tolist() == [row % 7 for row in range(300)]
