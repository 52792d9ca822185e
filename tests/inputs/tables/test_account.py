"""Rows read equal rows used plus rows named as left out."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from siting.case.sections.sources import Layer, Table
from siting.feedback import collect_notices
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.tables.account import Reason, listed
from siting.inputs.tables.reader import read_table


def named_numbers(notices):
    """Return each line or feature that a notice names as left out, as often as it is named."""
    numbers = []
    for notice in notices:
        if found := re.search(r"left out .*\((?:line|feature)s? ([\d–, ]+)\)", notice.statement):
            for span in found[1].split(", "):
                numbers += range(int(span.split("–")[0]), int(span.split("–")[-1]) + 1)
    return numbers


def test_lines_are_listed_in_ranges():
    assert listed([9, 2, 3, 4]) == "lines 2–4, 9"
    assert listed([5], in_lines=False) == "feature 5"
    assert listed(range(0, 40, 2)) == "lines 0, 2, 4, 6, 8, 10, 12, 14 and 12 more"


def test_a_sheet_names_what_it_goes_without(write, notices):
    sheet = read_table(Table(path=write("t.csv", "a,b\n1,5\n2,6\n3,7\n")))
    kept = sheet.without(sheet.numbers(1) > 5, Reason("too_high", "above 5"))
    assert kept.lines == [2]
    assert [one.message for one in notices] == ["t.csv: left out 2 rows above 5 (lines 3–4)."]


@pytest.mark.parametrize("empty", [range(3), range(3, 6), range(5), range(1, 6)])
@pytest.mark.parametrize("mark", ["", "-", "unknown"])
def test_a_list_keeps_rows_without_their_date(write, empty, mark):
    rows = [f"{mark if n in empty else '2041-03-15'},T{n},9.3{n},54.3,2100\n" for n in range(6)]
    path = write("t.csv", "Date of decommissioning,name,lon,lat,kW\n" + "".join(rows))
    assert read_layer(Layer(path=path), "layer", ["point"]).name.tolist() == [f"T{n}" for n in range(6)]


def test_years_below_a_group_stay_headings(write):
    path = write("t.csv", "name;lon;lat;Output;Output\n;;;2019;2020\nA;9.1;54;5;6\nB;9.2;54;7;8\n")
    assert read_table(Table(path=path), is_list=True).headings[3:] == ["Output 2019", "Output 2020"]


SERIES_ROWS = ["2023-01-01 {n:02}:00,7.{n},200"] * 4 + [",7.{n},200", "# paused", "time,speed,direction"]


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from(SERIES_ROWS), max_size=10),
    st.sampled_from(["", "Total,70,2\n", "Source: ours\n"]),
)
def test_the_rows_of_a_series_add_up(write, patterns, footer):
    patterns = [
        SERIES_ROWS[0] if patterns[:1] != SERIES_ROWS[4:5] else SERIES_ROWS[4],
        *patterns,
        SERIES_ROWS[0],
    ]
    rows = [pattern.format(n=n) + "\n" for n, pattern in enumerate([*patterns, *SERIES_ROWS[:3]])]
    with collect_notices() as notices:
        sheet = read_table(Table(path=write("t.csv", "time,speed,direction\n" + "".join(rows) + footer)))
    assert sheet.headings == ["time", "speed", "direction"]
    assert sorted(sheet.lines + named_numbers(notices)) == list(range(2, 2 + len(rows) + bool(footer)))
