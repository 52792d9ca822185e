"""A name chooses its own column, however the headings are written."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.case.sections.sources import Table
from siting.errors import InputError
from siting.inputs.tables.reader import read_table


def rows(pattern):
    return "".join(f"2023-01-01 0{hour}:00".join(pattern.split("@")) + "\n" for hour in range(6))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('# Site: 1\n# Time,"Speed, max (m/s)",Speed (m/s),Other\n' + rows("@,9,7,3"), "Speed (m/s)"),
        ('# "Time","a, b","Speed"\n' + rows("@,9,7"), "speed"),
        ('# 12" mast\ntime,a,Speed\n' + rows("@,9,7"), "speed"),
        ("time,Speed,Veer\n,m/s,furlongs\n" + rows("@,7,3"), "Speed"),
        ("time,Speed,Speed max\nUTC,meters/second,meters/second\n,Avg,Max\n" + rows("@,7,9"), "Speed"),
        (";Mast A;;Mast B\ntime;Speed;Dir;Speed;Dir\n" + rows("@;9;100;7;200"), "Mast B Speed"),
        ("time,Speed,Speed\n" + rows("@,9,7"), "column 3"),
        ("time;Speed;Other\n" + rows("1;@;7;3"), "Speed"),
        ("#\ttime\tOther\tSpeed\n" + rows("@\t3\t7"), "Speed"),
        ("Timestamp   Other   Speed   Wind direction\n" + rows("@   3   7   200"), "Speed"),
        ("Date Time  Other(x) Speed(m/s)  T(C)\n" + rows("@   3   7   20"), "Speed"),
        ("time,T10,T1 speed\n" + rows("@,9,7"), "T1"),
        ("time,Speed 110 m,Speed 10 m\n" + rows("@,9,7"), "10 m"),
    ],
)
def test_a_name_finds_its_column(read, text, name):
    assert read(text, "wind_speed", column=name).values.tolist() == [7] * 6


@pytest.mark.parametrize(("heading", "name"), [("T10 (kW)", "T1"), ("Reactive power (kW)", "active power")])
def test_a_name_is_no_part_of_another_word_or_number(read, heading, name):
    with pytest.raises(InputError, match="fits no column"):
        read(f"time,{heading}\n" + rows("@,7"), column=name)


def test_twins_are_listed_by_number(read):
    with pytest.raises(InputError, match=r'"column 2" \(kW\), "column 3" \(kW\)'):
        read("time,kW,kW\n" + rows("@,9,7"), column="kW")


@pytest.mark.parametrize(
    "text",
    [
        "time,Speed 10 m,Direction\n,km/h,degrees\n" + rows("@,36,200"),
        "Timestamp     Speed 10 m   Direction\n              km/h         deg\n" + rows("@   36   200"),
    ],
)
def test_heading_and_unit_row_both_count(read, text):
    series = read(text, "wind_speed")
    assert (series.height_m, series.values.mean()) == (10, pytest.approx(10))


def test_a_units_row_hides_no_name(read):
    text = "Date,Hour,v100\n-,h,m/s\n" + "".join(f"2023-01-20,{hour},7\n" for hour in range(24))
    series = read(text, "wind_speed")
    assert (series.step_h, series.height_m) == (1, 100)


def test_titles_and_header_rows_stay_reachable(write):
    sheet = read_table(Table(path=write("t.csv", "Layout;UTM 32\n\nname;x;y\n;m;m\nA;1;2\nB;3;4\n")))
    assert (sheet.titles, sheet.parts[1]) == ([["Layout", "UTM 32"]], ("x", "m"))


NAMES = [
    "Power",
    "Power, max",
    "Power; min",
    "Speed (m/s)",
    "Speed (m/s) std",
    "T1",
    "T10",
    "Dir",
    "Leistung",
]


@given(
    names=st.lists(st.sampled_from(NAMES), min_size=2, max_size=5, unique=True),
    delimiter=st.sampled_from(",;\t"),
    comment=st.sampled_from(["", "#", "# "]),
    unit=st.sampled_from([None, "kW", "degrees", "[-]"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC]),
)
def test_every_heading_chooses_its_own_values(write, names, delimiter, comment, unit, quoting):
    text = io.StringIO()
    body = [[f"2023-01-01 0{hour}:00", *range(10, 10 + len(names))] for hour in range(4)]
    units = [["", *[unit] * len(names)]] if unit else []
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([["time", *names], *units, *body])
    sheet = read_table(Table(path=write("t.csv", comment + text.getvalue())))
    assert [sheet.numbers(sheet.find(name, "column"))[0] for name in names] == body[0][1:]
