"""What a file says of itself holds."""

import numpy as np
import pandas as pd
import pytest

from siting.errors import InputError
from siting.inputs.place import Place


def table(title="", head="time,speed (m/s)", cells=(5, 6, 7, 8)):
    return f"{title}\n{head}\n" + "".join(f"2023-07-20 {12 + h}:00,{cell}\n" for h, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("title", "start"),
    [
        ("latitude,longitude,utc_offset_seconds,timezone\n54.1,9.2,3600,Europe/Berlin\n", "11:00"),
        ("latitude,longitude,utc_offset_seconds,timezone\n44.1,-95.2,-18000,America/Chicago\n", "17:00"),
        ("Source,Time Zone,Local Time Zone\nmodel,0,-6", "12:00"),
        ("Lat=54.1  Timezone=-03.5", "15:30"),
        ("UTC offset: +05:30", "06:30"),
        ("UTC offset: +0100", "11:00"),
        ("Offset from UTC (minutes): 120", "10:00"),
        ("Time zone: (UTC+01:00) Amsterdam", "11:00"),
        ("Time zone: UTC -2", "14:00"),
        ("Time zone: Europe/Berlin", "10:00"),
        ("All times are in CET", "10:00"),
        ("Zeitzone: MEZ", "10:00"),
        ("Time stamps mark the end of the interval.", "11:00"),
        ("Zeitstempel: Intervallende", "11:00"),
        ("Values are hour ending", "11:00"),
        ("Time stamps mark the start of the interval, not its end.", "12:00"),
        ("Report for the period ending 31 July 2023", "12:00"),
        ("End time: 2023-07-20 16:00", "12:00"),
        ("Sensor offset: 2", "12:00"),
    ],
)
def test_clock(read, title, start):
    assert read(table(title), "wind_speed").values.index[0] == pd.Timestamp(f"2023-07-20 {start}Z")


def test_the_stamps_key_overrules_the_file_aloud(read, noticed):
    assert read(table("Timestamp: end of step"), "wind_speed", stamps="start").values.index[0].hour == 12
    assert noticed("says that its stamps mark the end")


@pytest.mark.parametrize(
    ("title", "code", "keys", "count"),
    [
        ("Missing value = 8888", 8888, {}, 3),
        ("# NoData: -77.7", -77.7, {}, 3),
        ("Missing value,-55", -55, {}, 3),
        ("Fehlwert: 999", 999, {}, 3),
        ("Missing data are written as 0", 0, {}, 3),
        ("", 1234, {"missing_value": 1234}, 3),
        ("Missing values: 0", 0, {}, 4),
        ("Missing values: 12", 12, {}, 4),
        ("Rated: 3333, missing: -1", 3333, {}, 4),
    ],
)
def test_missing_value_codes(read, title, code, keys, count):
    assert read(table(title, "time,kW", (500, code, 700, 800)), **keys).values.count() == count


@pytest.mark.parametrize(
    ("flag", "cells", "mean"),
    [
        ("Disabled", ("", 1, "", ""), 6),
        ("excluded", ("False", "True", "False", "False"), 6),
        ("Valid", (1, 0, 1, 1), 6),
        ("valid", ("x", "", "x", "x"), 6),
        ("Speed invalid", ("no", "yes", "no", "no"), 6),
        ("Direction disabled", (0, 1, 0, 0), 4.5),
    ],
)
def test_flags(read, flag, cells, mean):
    rows = [f"{speed},{cell}" for speed, cell in zip((5, 0, 6, 7), cells, strict=True)]
    assert read(table("", f"time,speed (m/s),{flag}", rows), "wind_speed").values.mean() == mean


def test_unclear_flags_are_left_to_where(read, noticed):
    text = table("", "time,speed (m/s),Disabled,Status", ["5,0,ok", "1,4,ice", "6,0,ok", "7,0,ok"])
    with pytest.raises(InputError, match="neither yes nor no"):
        read(text, "wind_speed")
    series = read(text, "wind_speed", where="Disabled < 9")
    assert series.values.count() == 4
    assert noticed("\"Status\" has 'ok', 'ice', and was not used")
    series = read(text, "wind_speed", where="Disabled = 0")
    assert series.values.tolist() == pytest.approx([5, np.nan, 6, 7], nan_ok=True)


@pytest.mark.parametrize(
    ("title", "height_m"),
    [
        ("Hub-Height=120", 120),
        ("80.5m - north mast", 80.5),
        ("Messhöhe: 40 m", 40),
        ("Station height: 38 m", None),
    ],
)
def test_height(read, title, height_m):
    assert read(table(title), "wind_speed").height_m == height_m


def test_unit_in_a_title(read):
    assert read(
        table("Hourly means in km/h", "time,wind", [36] * 4), "wind_speed"
    ).values.mean() == pytest.approx(10)


def test_position_far_from_the_farm(read, noticed):
    read(table("Lat=55.0 Lon=9.0"), "wind_speed", place=Place(((9.0, 54.0),)))
    assert noticed("111 km from the farm")


FOREIGN = [
    ("Prices in DKK/MWh", "time,DK1", 750, 7.5),
    ("Currency: SEK", "time,price (kr/MWh)", 1100, 11),
    ("", "time,price (øre/kWh)", 110, 11),
    ("", "time,Price [p/kWh]", 8.5, 0.85),
    ("", "time,Price (£/MWh)", 85, 0.85),
    ("", "time,cena [zł/MWh]", 430, 4.3),
    ("", "time,price (TRY/MWh)", 4000, 40),
    ("", "time,value,unit", "1100,NOK/MWh", 11),
    ("Exchange rate in EUR: see the bank", "time,price (NOK/kWh)", 1.1, 11),
]


@pytest.mark.parametrize(("title", "head", "cell", "rate"), FOREIGN)
def test_another_currency_needs_a_rate(read, title, head, cell, rate):
    text = table(title, head, [cell] * 4)
    for keys in ({}, {"unit": "EUR/MWh"}):
        with pytest.raises(InputError, match="currency_per_eur"):
            read(text, "price", **keys)
    assert read(text, "price", currency_per_eur=rate).values.mean() == pytest.approx(100)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table("", "time,DKK/MWh"), {"currency_per_eur": 0.134}, "inverse"),
        (table("", "time,EUR/MWh"), {"currency_per_eur": 7.46}, "Remove currency_per_eur"),
        (table("", "time,EUR/MWh"), {"currency_per_eur": 7.46, "unit": "DKK/MWh"}, "Correct or remove unit"),
        (
            table("", "time,price,Currency", ["5,EUR", "6,EUR", "7,PLN"]),
            {"unit": "EUR/MWh"},
            "mixes EUR and PLN",
        ),
        (table("Prices in DKK/MWh or EUR/MWh", "time,price"), {}, "Say which"),
    ],
)
def test_doubtful_currencies(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, "price", **keys)


def test_the_headings_currency_outranks_the_titles(read):
    assert read(table("Converted from DKK/MWh", "time,EUR/MWh"), "price").values.mean() == 6.5
    assert read(
        table("", "time,SpotPriceDKK"), "price", unit="DKK/MWh", currency_per_eur=6.5
    ).values.mean() == pytest.approx(1)
