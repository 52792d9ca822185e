import datetime as dt

import numpy as np
import openpyxl
import pandas as pd
import pytest

from siting.case.sections.sources import Series
from siting.errors import InputError
from siting.inputs.series.reader import read_series

HOURS = pd.date_range("2023-01-12", periods=48, freq="h")
KW = [1234.5 + 10 * hour for hour in range(48)]


def table(stamp="%Y-%m-%d %H:%M", sep=",", number="{}".format, head="time{}power (kW)", hours=HOURS):
    rows = [f"{time.strftime(stamp)}{sep}{number(kw)}" for time, kw in zip(hours, KW, strict=False)]
    return "\n".join([head.format(sep), *rows]) + "\n"


def german(kw):
    return f"{kw:,.2f}".translate(str.maketrans(",.", ".,"))


def assert_clean(series):
    assert list(series.values.index) == list(HOURS.tz_localize("UTC"))
    assert series.values.to_numpy() == pytest.approx(np.array(KW) / 1000)


SAVED = {
    "semicolons and decimal commas": table("%d.%m.%Y %H:%M", ";", german),
    "quoted thousands": table(number='"{:,.2f}"'.format),
    "spaces as thousands": table(sep="\t", number=lambda kw: f"{kw:,.1f}".replace(",", "\u00a0")),
    "aligned columns": table("%Y-%m-%dT%H:%M", "   "),
    "date and time split by a space": table(sep=" ", head="date time power(kW)"),
    "sep line": "sep=|\n" + table(sep="|"),
    "titles": "Farm report, 2023\nRating;3000\nCreated;01.02.2023\n\n" + table(sep=";"),
    "metadata table": "lat,lon,height\n52.5,13.4,38\n\n" + table(),
    "footer": table() + "\nTotal,70536\nSource: our own, 2023\n",
    "total without a label": table() + ",70536\n",
    "empty rows": table().replace("\n", "\n,\r\n"),
    "repeated header": table().replace("2023-01-13 00", "time,power (kW)\n2023-01-13 00"),
    "units row": table(head="time,power\n,kW"),
    "units in a comment": table(head="# power in kW\ntime,power"),
    "header as a comment": table(head="# exported\n# time,Power (kW)"),
    "units in the cells": table(head="time,power", number="{} kW".format),
    "shouted header": table(head="TIME,POWER_KW"),
    "spaced unit": table(head="time,Power (K W)"),
    "watts": table(head="time,P [W]", number=lambda kw: kw * 1000),
    "energy": table(head="time,Energy (MWh)", number=lambda kw: kw / 1000),
    "month first": table("%m/%d/%Y %I:%M:%S %p"),
    "day first": table("%d/%m/%Y %H.%M"),
    "two-digit year": table("%d.%m.%y %H:%M"),
    "two-digit year first": table("%y-%m-%d %H:%M"),
    "month names": table("%a %d-%b-%Y %H:%M"),
    "German month": table("%d. Januar %Y %H:%M Uhr"),
    "compact": table("%Y%m%d:%H%M"),
    "offsets": table("%Y-%m-%dT%H:%M:%S.000-05:00", hours=HOURS - pd.Timedelta(hours=5)),
    "zone in the heading": table(head="time (UTC+1),kW", hours=HOURS + pd.Timedelta(hours=1)),
    "interval ends": table(head="interval end,kW", hours=HOURS + pd.Timedelta(hours=1)),
    "date and time columns": table("%d.%m.%Y;%H:%M", ";", head="Datum;Uhrzeit;Leistung [kW]"),
    "a column for each part": table("%Y,%m,%d,%H", head="YEAR,MO,DY,HR,power (kW)"),
    "hour ranges": "Date;Hours;kW\n"
    + "".join(f"{12 + h // 24}-01-2023;{h % 24:02} - {(h + 1) % 24:02};{KW[h]}\n" for h in range(48)),
    "days that end at 24:00": "time,kW\n"
    + "".join(f"2023-01-{12 + h // 24} {h % 24 + 1:02}:00,{KW[h]}\n" for h in range(48)),
    "newest first": "time,kW\n" + "\n".join(reversed(table().splitlines()[1:])),
    "repeated row": table() + table().splitlines()[3],
    "Unix time": "timestamp,kW\n" + "".join(f"{1673481600 + 3600 * h},{KW[h]}\n" for h in range(48)),
    "serial dates": "date,kW\n" + "".join(f"{44938 + h / 24:.6f},{KW[h]}\n" for h in range(48)),
    "hours 1 to 24": "date,hour,kW\n"
    + "".join(f"2023-01-{12 + h // 24},{h % 24 + 1},{KW[h]}\n" for h in range(48)),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(read, name):
    assert_clean(read(SAVED[name]))


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, codec):
    assert_clean(read(table(head="Zeit,Mühle (kW)").replace("\n", "\r\n"), codec=codec, column="MÜHLE"))


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title in ("2023", "2024"):
        sheet = book.create_sheet(title)
        for row in [["Farm"], [], [None, "Date", "Time", "Power (kW)"]]:
            sheet.append(row)
        for time, kw in zip(HOURS, KW, strict=True):
            sheet.append([None, time.date(), dt.time(time.hour), kw])
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(InputError, match='sheet = "2023"'):
        read_series(Series(path=tmp_path / "s.xlsx"), "x", "power")
    assert_clean(read_series(Series(path=tmp_path / "s.xlsx", sheet="2023"), "x", "power"))


def test_day_and_month_are_not_guessed(read):
    text = table("%d/%m/%Y %H:%M", hours=pd.date_range("2023-02-01", periods=24, freq="h"))
    with pytest.raises(InputError, match=r"line 2.*\n.*day_first"):
        read(text)
    assert read(text, day_first=True).values.index[0].month == 2
    assert read(text, day_first=False).values.index[0].month == 1
    with pytest.raises(InputError, match="day_first sets"):
        read(table("%d/%m/%Y %H:%M"), day_first=False)


def test_dates_that_a_spreadsheet_half_swapped_are_refused(read):
    days = pd.date_range("2023-01-01", "2023-12-31")
    rows = [f"{day:%Y-%d-%m},50" if day.day <= 12 else f"{day:%d/%m/%Y},50" for day in days]
    with pytest.raises(InputError, match="day and month were swapped"):
        read("date,EUR/MWh\n" + "\n".join(rows), "price")


@pytest.mark.parametrize("start", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize("keys", [{"timezone": "europe/berlin"}, {}])
def test_skipped_and_doubled_hours_become_instants(read, start, keys):
    instants = pd.date_range(start, periods=48, freq="h", tz="UTC")
    series = read(table(hours=instants.tz_convert("Europe/Berlin")), **keys)
    assert list(series.values.index) == list(instants)
    assert series.values.is_monotonic_increasing


def test_logger_without_summer_time(read, noticed):
    series = read(table(hours=pd.date_range("2023-03-26", periods=48, freq="h")), timezone="Europe/Berlin")
    assert (series.coverage, series.values.index[-1]) == (1, pd.Timestamp("2023-03-27 22:00Z"))
    assert noticed("standard time all year")


def test_step_may_change_from_hours_to_quarters(read):
    stamps = [*HOURS, *pd.date_range("2023-01-14", periods=96, freq="15min")]
    rows = [f"{stamp},{2 if row < 48 else 0.5}" for row, stamp in enumerate(stamps)]
    series = read("time,energy (MWh)\n" + "\n".join(rows))
    assert (series.step_h, series.values.tolist()) == (0.25, [2] * 288)


def test_negative_power_is_zero_and_marks_are_missing(read):
    series = read(table(number=lambda kw: {KW[0]: -3, KW[1]: -999, KW[2]: "#N/A", KW[3]: ""}.get(kw, kw)))
    assert series.values.iloc[:4].tolist() == pytest.approx([0, np.nan, np.nan, np.nan], nan_ok=True)
    assert series.coverage == 45 / 48


def test_single_column_with_decimal_commas_and_holes(read):
    series = read("Leistung (MW)\nn/a\n1,5\n\n2,25\n3\n", step_minutes=10)
    assert not series.dated
    assert series.values.tolist() == pytest.approx([np.nan, 1.5, 2.25, 3], nan_ok=True)


def test_empty_lines_that_complete_a_year_are_missing_values(read):
    series = read("MW\n" + "1\n" * 100 + "\n" * 876 + "2\n" * 7784)
    assert (len(series.values), series.coverage) == (8760, 0.9)


@pytest.mark.parametrize(
    ("heading", "quantity", "written", "expected"),
    [
        ("wind (km/h)", "wind_speed", 36, 10),
        ("wind [kn]", "wind_speed", 10, 5.14444),
        ("direction (°)", "wind_direction", 360, 0),
        ("Preis (ct/kWh)", "price", 8, 80),
        ("price_eur_per_mwh", "price", -8, -8),
        ("demand (t/d)", "hydrogen", 2.4, 100),
        ("demand_kg_h", "hydrogen", 7, 7),
        ("output (%)", "power", 50, 0.5),
    ],
)
def test_units(read, heading, quantity, written, expected):
    series = read(table(head=f"time,{heading}", number=lambda _: written), quantity)
    assert series.values.mean() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table(head="time,power"), {}, "unit ="),
        (table(head="time,power of the 3 MW turbine"), {}, "unit ="),
        (table(), {"unit": "MW"}, "in kW"),
        (table(head="time,power"), {"unit": "MW", "rated_power_mw": 2}, "kW given as MW"),
        (table(head="time,MW", number=lambda kw: kw * 10), {}, "kW given as MW"),
        (table(sep=";", number=lambda kw: german(kw)[:-3]), {}, "decimal ="),
        (table(number=lambda kw: str(kw).replace(".", ",")), {}, "3 values under 2 headings"),
        (table().replace("1244.5", "12x4"), {}, 'line 3: "12x4"'),
        (table().replace("01-12 00", "01-32 00"), {}, "line 2.* not a date"),
        (table().replace("01-12 00:00", "01-12 00:00-55"), {}, "line 2.* no clock has"),
        (table().replace("1244.5", '"1244.5'), {}, "line 3.*quotation"),
        (table(head="time,T1 (kW),T2 (kW)", number="{0},{0}".format), {}, "column ="),
        (table(head="time,wind speed (m/s)"), {"unit": "kW"}, "column ="),
        (table() + "2023-01-12 05:00,7\n", {}, "different values"),
        (table(), {"timezone": "Europe/Berln"}, "Europe/Berlin"),
        (table(number=lambda kw: -kw), {}, "mostly negative"),
        ("kW\n1\n2\n3\n", {}, "step_minutes"),
        ("time,kW\n", {}, "no rows"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_doubtful_files_name_the_remedy(read, text, keys, message):
    with pytest.raises(InputError, match=f"(?s)^wind.power: .*{message}"):
        read(text, **keys)


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ("Demand in kg H2 per day\ntime,depot", 2),
        ("# depot in 1000 kg/d; rain in mm\ntime,depot", 2000),
        ("Unit: t H2/day\ntime,depot", 2000),
        ("All values in thousands\ntime,depot (kg/d)", 2000),
        ("time,depot\n,kg s-1", 48 * 3600),
    ],
)
def test_a_unit_above_the_values_is_read_whole(read, head, expected):
    assert read(table(head=head, number=lambda _: 48), "hydrogen").values.mean() == pytest.approx(expected)


def test_column_that_ends_early(read):
    assert read(table(number=lambda kw: kw if kw < KW[12] else "")).coverage == 0.25


def test_unknown_unit_is_not_taken_for_the_usual_one(read):
    with pytest.raises(InputError, match="no known unit"):
        read(table(head="time,speed (rods/s)", number=lambda _: 20), "wind_speed")


def test_other_currencies_are_refused(read):
    with pytest.raises(InputError, match="DKK"):
        read(table(head="time,SpotPriceDKK"), "price", unit="EUR/MWh")
