"""Rows read equal rows used plus rows named as left out."""

import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from siting.case.sections.sources import Layer, Table
from siting.errors import InputError
from siting.feedback import collect_notices
from siting.inputs.geo.feature_account import numbers_of
from siting.inputs.geo.vector.reader import read_layer, read_list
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


@settings(max_examples=80)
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


def saved(write, rows, form):
    """Return the path of a table with these rows, as a workbook or as text with this delimiter."""
    if form != "xlsx":
        return write("list.csv", "".join(form.join(map(str, row)) + "\n" for row in rows))
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    path = write("list.xlsx", b"")
    book.save(path)
    return path


OTHER_CELLS = {
    "end date": ["2041-03-15", "2041-03-15", "", "-", "unknown"],
    "kW": [2100, 2100, "", "tbd", "2-3"],
    "number": [7, 7, "", "A7"],
    "owner": ["Meyer", ""],
}
FATES = ["used"] * 6 + ["no position", "disabled", "comment", "headings", "filtered"]


@st.composite
def lists(draw):
    """Draw headings in any order, and rows that each have a fate."""
    others = draw(st.lists(st.sampled_from(list(OTHER_CELLS)), unique=True))
    headings = draw(st.permutations(["name", "lon", "lat", "Disabled", *others]))
    fates = draw(st.permutations(["used"] * 3 + draw(st.lists(st.sampled_from(FATES), max_size=8))))
    rows = []
    for number, fate in enumerate(fates):
        cells = {heading: draw(st.sampled_from(OTHER_CELLS[heading])) for heading in others}
        cells["name"] = f"{'X' if fate == 'filtered' else 'T'}{number}"
        cells["Disabled"] = "yes" if fate == "disabled" else "no"
        cells["lon"], cells["lat"] = ("", "") if fate == "no position" else (9.25 + number / 16, 54.5)
        row = [cells[heading] for heading in headings]
        if fate == "comment":
            row[0] = f"# {row[0] or 'was'}"
        rows.append(headings if fate == "headings" and number and fates[0] == "used" else row)
    return (
        headings,
        rows,
        [
            line
            for line, row in enumerate(rows, 2)
            if fates[line - 2] in ("used", "headings") and row != headings
        ],
    )


@settings(max_examples=80)
@given(
    lists(), st.sampled_from([",", ";", "\t", "xlsx"]), st.sampled_from([[], [["Total", 12600]], [["By us"]]])
)
def test_the_rows_of_a_list_add_up(write, drawn, form, footer):
    headings, rows, used = drawn
    source = Layer(path=saved(write, [headings, *rows, *footer], form), where="name LIKE 'T%'")
    with collect_notices() as notices:
        frame = read_list(source, "site.turbines", ["point"])
    assert numbers_of(frame).tolist() == used
    assert sorted(used + named_numbers(notices)) == list(range(2, 2 + len(rows) + len(footer)))


BAD_ROWS = ["B,nine,54.5", "B,9.5,", "B,9.5,540", "Meyer, Sons,9.5,54.5", "B,9.5 Q,54.5"]


@pytest.mark.parametrize("bad", BAD_ROWS)
@pytest.mark.parametrize("place", [0, 4, 9])
def test_one_bad_row_is_skipped_only_where_that_is_allowed(write, notices, bad, place):
    rows = [f"P{n},9.{n}1,54.5" for n in range(9)]
    rows.insert(place, bad)
    source = Layer(path=write("t.csv", "\n".join(["name,lon,lat", *rows])))
    assert read_list(source, "key", ["point"], faulty_share=0.2).name.tolist() == [f"P{n}" for n in range(9)]
    assert named_numbers(notices) == [place + 2]
    with pytest.raises(InputError):
        read_list(source, "key", ["point"], faulty_share=0.05)


THREE = "A,9.1,54.1,5\nB,9.2,54.2,6\nC,9.3,54.3,7\n"


@pytest.mark.parametrize(
    ("text", "names", "lines"),
    [
        ("@Total,9.5,54.5,400\n" + THREE, "Total A B C", []),
        ("@" + THREE + "Max,9.15,54.5,4\n", "A B C Max", []),
        ("@" + THREE + "Total,27.6,162.6,18\nMax,9.3,54.3,7\n", "A B C", [5, 6]),
        ("@Total,,,18\n" + THREE + "Mean,9.2,54.2,6\nD,9.4,54.4,1\n", "A B C D", [2, 6]),
        ("@D,tbd,tbd,tbd\n" + THREE * 2, "A B C A B C", [2]),
        ("@D,,,2-3\n" + THREE, "A B C", [2]),
        ("@1,2,3,4\n" + THREE, "A B C", [2]),
        ("@#1,9.1,54,5\n#2,9.2,54,5\n", "#1 #2", []),
        ("what,east,north\nCentre,9.3,54.3\n@" + THREE * 2, "A B C A B C", [2]),
        (",Location,WGS 84,Output\nname,lon,lat,2019\n" + THREE, "A B C", []),
    ],
)
def test_records_are_told_from_headings_and_totals(write, notices, text, names, lines):
    source = Layer(path=write("t.csv", text.replace("@", "name,lon,lat,kg\n")))
    assert read_list(source, "key", ["point"], faulty_share=0.2).name.tolist() == names.split()
    assert sorted(named_numbers(notices)) == lines


def test_a_doubtful_row_among_the_headings_is_named(write, noticed):
    path = write("t.csv", "name,lon,lat,kg\nD,ask,ask,\n" + THREE)
    assert len(read_table(Table(path=path), is_list=True).lines) == 3
    assert noticed("took line 2 as part of the headings")


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("name,lat,lon,kg\nD,54.4,9.4,1\n", "line 11: a second table"),
        ('",9.4,54,1\n",9.5,54,1\n', "line 11: a quotation"),
    ],
)
def test_rows_that_would_be_misread_are_refused(write, rest, message):
    source = Layer(path=write("t.csv", "name,lon,lat,kg\n" + THREE * 3 + rest))
    with pytest.raises(InputError, match=message):
        read_list(source, "key", ["point"], faulty_share=0.2)
